#include "dns/name.h"

#include "check.h"

#define ROUNDS 20000
#define N(text) parsed((uint8_t[ZW_NAME_MAX]){ 0 }, text)

static const uint8_t *
parsed(uint8_t *name, const char *text)
{
	struct zw_error e;

	CHECK(zw_name_parse(name, zw_text(text), ZW_ROOT, &e) == 0);
	return name;
}

static bool
reads_as(const char *text, const char *origin, const char *wanted)
{
	uint8_t name[ZW_NAME_MAX];
	struct zw_error e;

	return zw_name_parse(name, zw_text(text), N(origin), &e) == 0 &&
	    strcmp(ZW_NAME(name), wanted) == 0;
}

static bool
refused(const char *text, const uint8_t *origin, const char *cause)
{
	uint8_t name[ZW_NAME_MAX];
	struct zw_error e;

	return zw_name_parse(name, zw_text(text), origin, &e) != 0 &&
	    strstr(e.text, cause) != NULL;
}

/* From few octets, so that names often share labels. */
static void
random_name(uint8_t *name, bool any_octet)
{
	static const uint8_t few[] = { 0, 1, 2, 'a', 'A', 'Z', '[', '.', 255 };

	for (uint32_t labels = random_below(5); labels > 0; labels--) {
		uint32_t len = 1 + random_below(any_octet ? 60 : 2);

		for (*name++ = (uint8_t)len; len > 0; len--)
			*name++ = any_octet ? (uint8_t)random_below(256) :
					      few[random_below(sizeof(few))];
	}
	*name = 0;
}

static void
text_forms(void)
{
	CHECK(reads_as("@", "Example", "Example."));
	CHECK(reads_as(".", "example", "."));
	CHECK(reads_as("a.B", "example", "a.B.example."));
	CHECK(reads_as("a.B.", "example", "a.B."));
	CHECK(reads_as("a\\.", "example", "a\\..example."));
	CHECK(reads_as("\\@", "example", "\\@.example."));
	CHECK(reads_as("\\065\\ \\200", ".", "A\\032\\200."));
	CHECK(reads_as("\\035a.#", ".", "\\#a.#."));
	CHECK(reads_as("\\//", ".", "\\//."));
	CHECK(reads_as("0/25", ".", "0/25."));
}

static void
bad_text(void)
{
	CHECK(refused("", ZW_ROOT, "is empty"));
	CHECK(refused("a..b", ZW_ROOT, "empty label"));
	CHECK(refused(".a", ZW_ROOT, "empty label"));
	CHECK(refused("a\\256", ZW_ROOT, "bad escape"));
	CHECK(refused("a\\25", ZW_ROOT, "bad escape"));
	CHECK(refused("a\\", ZW_ROOT, "bad escape"));
	CHECK(refused("\xc3\xbc", ZW_ROOT, "xn--"));
	CHECK(refused("a\x1a", ZW_ROOT, "control character"));
	CHECK(refused("#a", ZW_ROOT, "comment"));
	CHECK(refused("a", NULL, "no origin"));
	CHECK(refused("@", NULL, "no origin"));
}

static void
lengths(void)
{
	char text[300] = { 0 };
	uint8_t name[ZW_NAME_MAX];

	memset(text, 'a', 64);
	CHECK(refused(text, ZW_ROOT, "more than 63"));
	memset(text, 'a', 253);
	text[63] = text[127] = text[191] = '.';
	CHECK(zw_name_len(parsed(name, text)) == ZW_NAME_MAX);
	CHECK(!zw_name_child(name, zw_text("a"), N(text)));
	CHECK(!zw_name_rebase(name, N(text), ZW_ROOT, N("a")));
	CHECK(refused(text, N("a"), "longer than 255"));
	text[253] = 'a';
	CHECK(refused(text, ZW_ROOT, "longer than 255"));
}

static void
text_loses_nothing(void)
{
	uint8_t name[ZW_NAME_MAX];

	for (int i = 0; i < ROUNDS; i++) {
		random_name(name, i % 2 == 0);
		CHECK(zw_bytes_equal(zw_name_bytes(name),
		    zw_name_bytes(N(ZW_NAME(name)))));
	}
}

/* RFC 4034 6.1 */
static void
canonical_order(void)
{
	static const char *const names[] = { "example", "a.example",
		"yljkjljk.a.example", "Z.a.example", "zABC.a.EXAMPLE",
		"z.example", "\\001.z.example", "*.z.example",
		"\\200.z.example" };

	for (size_t i = 0; i < ZW_COUNT(names); i++)
		for (size_t k = 0; k < ZW_COUNT(names); k++) {
			int order = zw_name_compare(N(names[i]), N(names[k]));

			CHECK(ZW_ORDER(order, 0) == ZW_ORDER(i, k));
		}
}

static void
keys_sort_as_names_do(void)
{
	uint8_t a[ZW_NAME_MAX], b[ZW_NAME_MAX];
	uint8_t key_a[ZW_SORT_KEY_MAX], key_b[ZW_SORT_KEY_MAX];

	for (int i = 0; i < ROUNDS; i++) {
		struct zw_bytes x = { key_a, 0 }, y = { key_b, 0 };
		int by_key, by_name;

		random_name(a, false);
		random_name(b, false);
		x.len = zw_name_key(key_a, a);
		y.len = zw_name_key(key_b, b);
		by_key = zw_bytes_compare(x, y);
		by_name = zw_name_compare(a, b);
		CHECK(ZW_ORDER(by_key, 0) == ZW_ORDER(by_name, 0));
		CHECK(zw_name_equal(a, b) == (by_name == 0));
		CHECK(zw_name_within(a, b) ==
		    (y.len <= x.len && memcmp(key_a, key_b, y.len) == 0));
	}
}

static void
relations(void)
{
	uint8_t name[ZW_NAME_MAX];

	CHECK(zw_name_labels(ZW_ROOT) == 0 && zw_name_labels(N("a.b")) == 2);
	CHECK(zw_name_equal(zw_name_suffix(N("a.b.c"), 2), N("B.c")));
	CHECK(zw_name_equal(zw_name_suffix(N("a"), 2), N("a")));
	CHECK(zw_name_below(N("a.B"), N("b")) &&
	    !zw_name_below(N("b"), N("b")));
	CHECK(!zw_name_within(N("a\\001b"), N("b")));
	CHECK(zw_name_shared(N("a.x.C.d"), N("a.y.c.d")) == 2);
	CHECK(zw_name_is_wildcard(N("*.a")) && !zw_name_is_wildcard(N("**.a")));
	zw_name_lower(name, N("A\\193[.Z"));
	CHECK(strcmp(ZW_NAME(name), "a\\193[.z.") == 0);
	CHECK(zw_name_child(name, zw_text("*"), name) &&
	    zw_name_rebase(name, name, N("Z"), N("y.x")) &&
	    strcmp(ZW_NAME(name), "*.a\\193[.y.x.") == 0);
}

static bool
scans(const char *wire, size_t len)
{
	struct zw_cursor c =
	    zw_cursor((struct zw_bytes){ (const uint8_t *)wire, len });

	zw_take_name(&c);
	return zw_cursor_done(&c);
}

static void
wire_form(void)
{
	char wire[ZW_NAME_MAX + 2] = { 0 };

	CHECK(scans("\1a", 3));
	CHECK(!scans("\1a", 2));
	CHECK(!scans("\1a\xc0\0", 4));
	memset(wire, 1, ZW_NAME_MAX - 1);
	CHECK(scans(wire, ZW_NAME_MAX));
	memset(wire, 1, ZW_NAME_MAX + 1);
	CHECK(!scans(wire, ZW_NAME_MAX + 2));
}

int
main(void)
{
	RUN(text_forms);
	RUN(bad_text);
	RUN(lengths);
	RUN(text_loses_nothing);
	RUN(canonical_order);
	RUN(keys_sort_as_names_do);
	RUN(relations);
	RUN(wire_form);
	return check_failures > 0;
}
