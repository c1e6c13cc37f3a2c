#include "vectors/vectors.h"
#include "keys/algorithm.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/output.h"
#include "vectors/dnssec.h"
#include "vectors/step.h"

/* The times of the five documents' signatures then fit 32 bits. */
#define EARLIEST INT64_C(315532800)  /* 1980 */
#define TOO_LATE INT64_C(4102444800) /* 2100 */

static const struct zw_document *const documents[] = { &zw_sigonly_cases,
	&zw_sig0_cases, &zw_talink_cases, &zw_deleg_cases, &zw_nsec2_cases,
	&zw_ietf_deleg_cases, &zw_response_cases };

/* Among the ARGUMENTS of a check, the question has the only absolute name. */
static int
find_question(struct zw_suite *s, const char *arguments, struct zw_error *e)
{
	struct zw_test_question *q = &s->current.question;
	struct zw_text rest = zw_text(arguments), name, type;

	while (zw_text_word(&rest, &name))
		if (name.at[name.len - 1] == '.' &&
		    zw_text_word(&rest, &type) &&
		    zw_case_type_parse(s, type, &q->type))
			return zw_name_parse(q->name, name, NULL, e);
	return zw_fail(e, "%s: the check has no question", s->current.dir);
}

static int
write_case(struct zw_suite *s, const struct zw_document *document,
    const struct zw_case *c, struct zw_error *e)
{
	struct zw_case_data *b = &s->current;
	const char *arguments =
	    c->arguments != NULL ? c->arguments : document->arguments;

	if (zw_case_begin(s, document->name, c->name, e) != 0 ||
	    zw_name_parse(b->origin, zw_text(document->origin), NULL, e) != 0)
		return -1;
	b->document = document;
	if ((document->question != NULL || document->rules != NULL) &&
	    find_question(s,
		document->question != NULL ? document->question : arguments,
		e) != 0)
		return -1;
	for (size_t i = 0; i < ZW_STEPS_MAX && c->steps[i] != NULL; i++)
		if (zw_step_run(s, c->steps[i], e) != 0)
			return zw_fail_within(e, "%s", b->dir);
	return zw_case_end(s, document, c, e);
}

static int
write_cases(struct zw_suite *s, const struct zw_document *document,
    struct zw_error *e)
{
	for (size_t i = 0; i < document->count; i++)
		if (write_case(s, document, &document->cases[i], e) != 0)
			return -1;
	return 0;
}

static int
write_documents(struct zw_suite *s, struct zw_error *e)
{
	for (size_t d = 0; d < ZW_COUNT(documents); d++)
		if (zw_folder_nest(&s->folder, documents[d]->name, e) == NULL ||
		    write_cases(s, documents[d], e) != 0)
			return -1;
	return 0;
}

static int
write_scenarios(struct zw_suite *s, const char *dir, struct zw_error *e)
{
	s->scenarios = true;
	if (zw_folder_open(&s->folder, dir, zw_response_cases.name, e) != 0 ||
	    zw_suite_keys_make(s, e) != 0 || zw_shared_keys_make(s, e) != 0 ||
	    write_cases(s, &zw_response_cases, e) != 0 ||
	    zw_dnssec_write(s, e) != 0)
		return -1;
	return zw_folder_write_text(&s->folder, "README", zw_scenarios_readme,
	    e);
}

static int
write_suite(struct zw_suite *s, const char *dir, struct zw_error *e)
{
	struct zw_folder *f = &s->folder;
	const char *path;

	if (zw_folder_open(f, dir, "keys", e) != 0 ||
	    zw_suite_keys_make(s, e) != 0 || zw_shared_keys_make(s, e) != 0 ||
	    zw_suite_keys_write(s, e) != 0)
		return -1;
	s->cases = json_array();
	if (write_documents(s, e) != 0 || zw_dnssec_write(s, e) != 0 ||
	    zw_parsing_write(s, e) != 0)
		return -1;
	if (zw_folder_write_text(f, "README", zw_suite_readme, e) != 0 ||
	    zw_folder_write_text(f, "manifest.schema.json", zw_suite_schema,
		e) != 0 ||
	    (path = zw_folder_claim(f, "manifest.json", e)) == NULL)
		return -1;
	return zw_manifest_write(s, path, e);
}

int
zw_vectors_write(const struct zw_ctx *ctx,
    const struct zw_vectors_options *options, const char *dir,
    struct zw_error *e)
{
	static int (*const writers[])(struct zw_suite *, const char *,
	    struct zw_error *) = { [ZW_VECTORS_SUITE] = write_suite,
		[ZW_VECTORS_TREE] = zw_tree_write,
		[ZW_VECTORS_SCENARIOS] = write_scenarios };
	struct zw_suite *s;
	int status;

	if (options->kind != ZW_VECTORS_TREE &&
	    (ctx->now < EARLIEST || ctx->now >= TOO_LATE))
		return zw_fail(e, "the time must be in the years 1980 to 2099");
	if ((s = zw_alloc(1, sizeof(*s), e)) == NULL)
		return -1;
	/* It has no callbacks, since bad cases draw warnings by design. */
	s->ctx = zw_ctx_default(ctx->now);
	s->ctx.codes = ctx->codes;
	/* The cases are written with our DELEG under its first name. */
	s->ctx.codes.ietf_names = false;
	/* Some cases need what the signer would refuse. */
	s->ctx.waived[ZW_RULE_KEYLESS_DELEG] =
	    s->ctx.waived[ZW_RULE_MISPLACED_KEYS] = true;
	s->seed = options->seed;
	s->style = (struct zw_style){ &s->ctx.codes,
		options->generic ? ZW_FORM_GENERIC : ZW_FORM_NATIVE };
	status = writers[options->kind](s, dir, e);
	if (status == 0 && s->left_out > 0)
		zw_warn(ctx, ZW_RULE_ALGORITHM_UNKNOWN, NULL,
		    "%zu cases are left out, since this system cannot sign "
		    "with their algorithms%s",
		    s->left_out,
		    zw_algorithm_needs(&ctx->codes, (uint8_t)ctx->codes.mldsa));
	if (status == 0)
		zw_note(ctx, "%zu cases for the time %s in %s", s->ncases,
		    ZW_TIME(ctx->now), dir);
	zw_folder_close(&s->folder, status == 0);
	zw_case_clear(&s->current);
	for (size_t i = 0; i < s->nkeys; i++)
		zw_key_free(s->keys[i].key);
	json_decref(s->cases);
	free(s);
	return status;
}
