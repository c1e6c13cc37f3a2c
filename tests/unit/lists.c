/*
 * Lists of zones and catalogs.  Given a format or "catalog", and then a name, a
 * file and a policy or "" for each zone, this prints one instead, for
 * tests/publish/list-formats.bats.
 */
#include "check.h"
#include "publish/catalog.h"

#define NAME(wire) ((const uint8_t *)(wire))
#define ZONES_MAX 16

static struct zw_error e;

static int
print_list(const char *kind, char **words)
{
	static uint8_t names[ZONES_MAX][ZW_NAME_MAX];
	const struct zw_ctx ctx = zw_ctx_default(1);
	struct zw_listed_zone zones[ZONES_MAX];
	struct zw_findings left_out = { 0 };
	struct zw_buf b = { 0 };
	uint32_t format;
	size_t n = 0;

	for (; n < ZONES_MAX && words[0] != NULL; n++, words += 3) {
		CHECK(zw_name_parse_loose(names[n], zw_text(words[0]), &e) ==
		    0);
		zones[n] = (struct zw_listed_zone){ names[n], words[1],
			words[2][0] != '\0' ? words[2] : NULL };
	}
	if (zw_mnemonic_parse(zw_list_formats, zw_text(kind), ZW_LIST_NAMED,
		&format))
		zw_list_print(&b, format, true, zones, n, &left_out);
	else
		CHECK(zw_catalog_print(&b, &ctx, NAME("\7catalog\4test"), zones,
			  n, (struct zw_bytes){ 0 }, &e) == 1);
	printf("%s", zw_buf_text(&b));
	for (size_t i = 0; i < left_out.count; i++)
		(void)fprintf(stderr, "%s: %s\n",
		    zw_rule_name(left_out.at[i].code), left_out.at[i].text);
	zw_findings_free(&left_out);
	zw_buf_free(&b);
	return check_failures > 0;
}

static const struct zw_listed_zone some[] = { { NAME("\1a"), "/a", "policy" },
	{ NAME("\1b") }, { NAME("\1A") }, { NAME("\1c") }, { NAME("\1d") } };

/*
 * Whether the catalog "c." in TEXT, made anew at NOW, has CHANGED and has
 * SERIAL.
 */
static bool
becomes(struct zw_buf *text, size_t first, size_t count, int64_t now,
    int changed, const char *serial)
{
	const struct zw_ctx ctx = zw_ctx_default(now);
	struct zw_buf next = { 0 };
	int got = zw_catalog_print(&next, &ctx, NAME("\1c"), some + first,
	    count, zw_buf_bytes(text), &e);

	zw_buf_free(text);
	*text = next;
	return got == changed && strstr(zw_buf_text(text), serial) != NULL;
}

static void
the_serial_moves_just_when_the_members_change(void)
{
	struct zw_buf text = { 0 };

	CHECK(becomes(&text, 0, 2, 1000, 1, " 1000 "));
	CHECK(becomes(&text, 0, 2, 2000, 0, " 1000 "));
	/* Order, case, a repeat and the catalog itself make no difference. */
	CHECK(becomes(&text, 1, 2, 2000, 0, " 1000 "));
	CHECK(becomes(&text, 0, 4, 2000, 0, " 1000 "));
	zw_puts(&text, "; a comment\n");
	CHECK(becomes(&text, 0, 2, 2000, 0, " 1000 "));
	CHECK(becomes(&text, 0, 5, 2000, 1, " 2000 "));
	CHECK(becomes(&text, 0, 0, 2000, 1, " 2001 "));
	CHECK(becomes(&text, 0, 2, 5, 1, " 2002 "));
	zw_puts(&text, "damage\n");
	CHECK(becomes(&text, 0, 2, 5, 1, " 2003 "));
	text.len = 9;
	CHECK(becomes(&text, 0, 2, UINT32_MAX, 1, " 4294967295 "));
	CHECK(becomes(&text, 0, 1, UINT32_MAX, 1, "invalid. 0 "));
	zw_buf_free(&text);
}

static void
a_catalog_needs_room_for_its_members(void)
{
	const struct zw_ctx ctx = zw_ctx_default(1);
	uint8_t name[ZW_NAME_MAX] = "\2xx";
	struct zw_buf b = { 0 };

	while (zw_name_len(name) < 208)
		zw_name_child(name, zw_text("x"), name);
	CHECK(zw_catalog_print(&b, &ctx, name, some, 1, (struct zw_bytes){ 0 },
		  &e) == 1);
	zw_name_child(name, zw_text("xx"), zw_name_parent(name));
	CHECK(zw_catalog_print(&b, &ctx, name, some, 1, (struct zw_bytes){ 0 },
		  &e) < 0);
	zw_buf_free(&b);
}

static void
templates_are_named_only_on_request(void)
{
	struct zw_buf b = { 0 };

	zw_list_print(&b, ZW_LIST_KNOT, false, some, 1,
	    &(struct zw_findings){ 0 });
	CHECK(strstr(zw_buf_text(&b), "/a") != NULL &&
	    strstr(zw_buf_text(&b), "policy") == NULL);
	zw_buf_free(&b);
}

int
main(int argc, char **argv)
{
	if (argc > 1)
		return print_list(argv[1], argv + 2);
	RUN(the_serial_moves_just_when_the_members_change);
	RUN(a_catalog_needs_room_for_its_members);
	RUN(templates_are_named_only_on_request);
	return check_failures > 0;
}
