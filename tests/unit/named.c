/*
 * The zones of a named.conf.  Given a file, and perhaps a view, this prints
 * them instead, for tests/zone/named-conf.bats.
 */
#include "state/named.h"

#include "check.h"
#include "dns/name.h"

static struct zw_error e;

static void
print_zone(const struct zw_named_zone *z)
{
	printf("%s %s %s %s %s %s %s:%u", ZW_NAME(z->name), z->view,
	    z->is_primary ? "primary" : "-", z->file != NULL ? z->file : "-",
	    z->policy != NULL	   ? z->policy :
		z->declines_policy ? "none" :
				     "-",
	    z->key_directory, z->at.file, z->at.line);
	for (const char *const *store = z->key_stores; *store != NULL; store++)
		printf(" %s", *store);
	printf("\n");
}

static int
print_zones(const char *path, const char *view)
{
	struct zw_named_zones zones = { 0 };
	struct zw_arena arena = { 0 };
	struct zw_statement *first;
	bool good = zw_conf_read(&first, path, NULL, &arena, &e) == 0 &&
	    zw_named_zones_read(&zones, first, path, view, &e) == 0;

	for (size_t i = 0; good && i < zones.count; i++)
		print_zone(&zones.at[i]);
	if (!good)
		(void)fprintf(stderr, "%s\n", e.text);
	zw_named_zones_free(&zones);
	zw_arena_free(&arena);
	return good ? 0 : 2;
}

static void
many_zones_are_found_by_name(void)
{
	enum {
		ZONES = 10000
	};
	struct zw_named_zones zones = { 0 };
	const struct zw_named_zone *found;
	struct zw_arena arena = { 0 };
	struct zw_buf b = { 0 };
	struct zw_statement *first;
	struct zw_text text;

	for (int view = 1; view <= 2; view++) {
		zw_putf(&b, "view v%d { dnssec-policy p%d;", view, view);
		for (int i = 0; i < ZONES; i += view)
			zw_putf(&b, "zone z%d { type primary; file \"/f\"; };",
			    i);
		zw_putf(&b, "}; dnssec-policy p%d { };", view);
	}
	text = zw_text_of(zw_buf_bytes(&b));
	CHECK(zw_conf_read(&first, "c", &text, &arena, &e) == 0 &&
	    zw_named_zones_read(&zones, first, "c", NULL, &e) == 0);
	for (int i = 0; i < ZONES; i++) {
		uint8_t name[ZW_NAME_MAX];
		char label[8];

		(void)snprintf(label, sizeof(label), "Z%d", i);
		zw_name_child(name, zw_text(label), ZW_ROOT);
		CHECK(zw_named_zones_find(&zones, name, &found) ==
			(i % 2 == 0 ? 2 : 1) &&
		    zw_name_equal(found->name, name) &&
		    strcmp(found->policy, "p1") == 0);
	}
	CHECK(zw_named_zones_find(&zones, ZW_ROOT, &found) == 0 &&
	    found == NULL);
	zw_named_zones_free(&zones);
	zw_arena_free(&arena);
	zw_buf_free(&b);
}

int
main(int argc, char **argv)
{
	if (argc > 1)
		return print_zones(argv[1], argv[2]);
	RUN(many_zones_are_found_by_name);
	return check_failures > 0;
}
