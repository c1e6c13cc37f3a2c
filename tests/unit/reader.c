/* What only the library's callers ask of a source: roots, remarks, findings. */
#include <sys/stat.h>

#include <unistd.h>

#include "base/file.h"
#include "check.h"
#include "check/loadable.h"
#include "check/remarks.h"
#include "dnssec/mistakes.h"

#define HEAD "$ORIGIN x.test.\n$TTL 60\n@ SOA ns h 1 1 1 1 1\n@ NS y.test.\n"

static struct zw_ctx ctx;
static struct zw_findings heard;
static struct zw_error e;

static void
write_file(const char *path, const char *text)
{
	FILE *f = fopen(path, "w");

	CHECK(f != NULL && fputs(text, f) >= 0 && fclose(f) == 0);
}

static int
review(void *zone, struct zw_part *part, struct zw_error *error)
{
	return zw_mistakes_review(zone, part, error);
}

/* Reads TEXT as the file zones/z, and leaves its warnings in HEARD. */
static bool
loads(const char *text, struct zw_input in)
{
	const struct zw_bytes bytes = { (const uint8_t *)text, strlen(text) };
	struct zw_store *zone;

	in.paths = (const char *[]){ "zones/z" };
	in.texts = &bytes;
	in.count = 1;
	zw_findings_free(&heard);
	if ((zone = zw_store_load(&ctx, &in, ZW_STORE_ZONE, &e)) == NULL)
		return false;
	CHECK(zw_walk_check(zone, NULL, review, zone, &e) == 0);
	CHECK(zw_loadable_check(zone, &e) == 0);
	zw_store_free(zone);
	return true;
}

static void
includes_stay_under_the_roots(void)
{
	static const char *const files[] = { "zones/in", "zones/fifo",
		"zones/link", "zones2/out", "zones2/bad", "zones", "zones2" };
	const struct zw_proofreader proofreader =
	    zw_remarks_reader(&(struct zw_remarks){ &ctx });
	struct zw_input in = { .roots = (const char *[]){ "absent", "zones/",
				   NULL } };

	CHECK(mkdir("zones", 0700) == 0 && mkdir("zones2", 0700) == 0);
	CHECK(mkfifo("zones/fifo", 0600) == 0);
	CHECK(symlink("../zones2/out", "zones/link") == 0);
	write_file("zones/in", "a TXT t");
	write_file("zones2/out", "b TXT t\n");
	write_file("zones2/bad", "b A quoted\n");
	CHECK(loads(HEAD "$INCLUDE in\n", in) && heard.count == 0);
	in.proofreader = &proofreader;
	CHECK(loads(HEAD "$INCLUDE in\n", in) && heard.count == 1 &&
	    heard.at->code == ZW_RULE_LAST_LINE &&
	    strcmp(heard.at->at.file, "zones/in") == 0);
	CHECK(!loads(HEAD "$INCLUDE ../zones2/out\n", in) &&
	    e.code == ZW_E_OUTSIDE);
	CHECK(!loads(HEAD "$INCLUDE link\n", in) && e.code == ZW_E_OUTSIDE);
	CHECK(!loads(HEAD "$INCLUDE fifo\n", in) && e.code == ZW_E_OUTSIDE);
	CHECK(e.place.line == 5);
	in.roots = (const char *[]){ "zones2", NULL };
	CHECK(loads(HEAD "$INCLUDE link\n", in));
	CHECK(!loads(HEAD "$INCLUDE in\n", in) && e.code == ZW_E_OUTSIDE);
	CHECK(!loads(HEAD "$INCLUDE ../zones2/bad\n", in) &&
	    strstr(e.text, "quoted") != NULL);
	CHECK(zw_path_is_under("zones/in", (const char *[]){ "/", NULL }));
	CHECK(!zw_path_is_under("zones/none",
	    (const char *[]){ "zones", NULL }));
	CHECK(!zw_path_is_under("zones/in", NULL));
	for (size_t i = 0; i < ZW_COUNT(files); i++)
		CHECK(remove(files[i]) == 0);
}

static void
a_strict_proofreader_adds_only_remarks_and_the_last_line(void)
{
	struct zw_remarks remarks = { &ctx };
	const struct zw_proofreader proofreader = zw_remarks_reader(&remarks);
	const struct zw_input in = { .proofreader = &proofreader };

	CHECK(!loads(HEAD "d NS ns\nd DS 1 13 2 00\n", in));
	CHECK(loads("x.test. 60 SOA ns h 1 1 1 1 1\n NS y.test.\na TXT t\n",
		  in) &&
	    heard.count == 0);
	CHECK(loads(HEAD "\\052 TXT t ; zone-lint: allow svcb,octal-star\n"
			 "\\052 TXT u ; zone-lint: allow svcb\na TXT t",
	    in));
	if (CHECK(heard.count == 3)) {
		CHECK(zw_remarks_allow(&remarks, &heard.at[0]));
		CHECK(!zw_remarks_allow(&remarks, &heard.at[1]));
		CHECK(heard.at[2].code == ZW_RULE_LAST_LINE);
	}
	zw_remarks_free(&remarks);
}

/* The texts of the warnings for LINES, each of which must name "own.". */
static void
put_warnings(struct zw_buf *b, enum zw_code rule, const char *lines,
    const char *more)
{
	struct zw_buf text = { 0 };

	zw_putf(&text, HEAD "%s\n%s\n", lines, more);
	CHECK(loads(zw_buf_text(&text), (struct zw_input){ 0 }) &&
	    heard.count > 0);
	for (size_t i = 0; i < heard.count; i++) {
		CHECK(heard.at[i].code == rule &&
		    strstr(heard.at[i].text, "own.") != NULL);
		zw_puts(b, heard.at[i].text);
	}
	zw_buf_free(&text);
}

static void
findings_change_with_records_and_not_with_lines(void)
{
	static const struct {
		enum zw_code rule;
		const char *first, *second;
	} slips[] = {
		{ ZW_RULE_MISSING_DOT, "own.x.test TXT a", " TXT b" },
		{ ZW_RULE_MISSING_DOT, "own MX 1 a.x.test", " MX 2 a.x.test" },
		{ ZW_RULE_MISSING_DOT, "own MX 1 a.example.net",
		    " MX 2 a.example.net" },
		{ ZW_RULE_MISSING_DOT, "$GENERATE 1-3 h$.own.x.test TXT a",
		    "$GENERATE 4-5 h$.own.x.test TXT a" },
		{ ZW_RULE_TXT_SEMICOLON, "own TXT a;b", " TXT c;d" },
		{ ZW_RULE_UNLOADABLE, "own MD a", " MD b" },
		{ ZW_RULE_UNLOADABLE, "@ NS a.own", " NS b.own" },
		{ ZW_RULE_HOST_NAME, "a_b.own A 192.0.2.1", " AAAA ::1" },
		{ ZW_RULE_OCTAL_STAR, "\\052.own TXT a", " TXT b" },
		{ ZW_RULE_OUT_OF_ZONE, "own.y.test. TXT a", " TXT b" },
	};

	for (size_t i = 0; i < ZW_COUNT(slips); i++) {
		struct zw_buf one = { 0 }, moved = { 0 }, two = { 0 };

		put_warnings(&one, slips[i].rule, slips[i].first, "");
		put_warnings(&moved, slips[i].rule, "\n\n", slips[i].first);
		put_warnings(&two, slips[i].rule, slips[i].first,
		    slips[i].second);
		CHECK(zw_bytes_equal(zw_buf_bytes(&one), zw_buf_bytes(&moved)));
		CHECK(two.len > one.len);
		CHECK(zw_rule_is(slips[i].rule, ZW_OF_SLIP) ==
		    (slips[i].rule != ZW_RULE_UNLOADABLE &&
			slips[i].rule != ZW_RULE_HOST_NAME));
		zw_buf_free(&one);
		zw_buf_free(&moved);
		zw_buf_free(&two);
	}
}

int
main(void)
{
	char folder[] = "/tmp/zw-reader-XXXXXX";

	if (mkdtemp(folder) == NULL || chdir(folder) != 0)
		return 1;
	ctx = zw_ctx_default(0);
	ctx.report = zw_findings_add;
	ctx.listener = &heard;
	RUN(includes_stay_under_the_roots);
	RUN(a_strict_proofreader_adds_only_remarks_and_the_last_line);
	RUN(findings_change_with_records_and_not_with_lines);
	zw_findings_free(&heard);
	return rmdir(folder) != 0 || check_failures > 0;
}
