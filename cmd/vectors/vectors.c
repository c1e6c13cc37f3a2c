#include "vectors/vectors.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/output.h"
#include "vectors/step.h"

/* Every signature's times then fit 32 bits without wrapping. */
#define EARLIEST INT64_C(315532800)  /* 1980 */
#define TOO_LATE INT64_C(4102444800) /* 2100 */

static const struct zw_document *const documents[] = { &zw_sigonly_cases,
	&zw_sig0_cases, &zw_talink_cases, &zw_deleg_cases, &zw_nsec2_cases };

/* What the signer would refuse, and cases need. */
static const char *const waived[] = { "keyless-deleg", "misplaced-keys", NULL };

static int
write_file(struct zw_suite *s, const char *dir, struct zw_case_file *file,
    struct zw_error *e)
{
	char text[PATH_MAX], wire[PATH_MAX];

	zw_case_file_print(file, &s->ctx.codes);
	if (zw_path(text, e, "%s/%s.%s", dir, file->name,
		zw_case_file_text_suffix(file)) != 0 ||
	    zw_path(wire, e, "%s/%s.wire", dir, file->name) != 0 ||
	    zw_folder_write(&s->folder, text, &file->text, e) != 0)
		return -1;
	return zw_folder_write(&s->folder, wire, &file->wire, e);
}

static int
write_case(struct zw_suite *s, const struct zw_document *document,
    const struct zw_case *c, struct zw_error *e)
{
	struct zw_case_data *b = &s->current;
	char dir[PATH_MAX];

	zw_case_clear(b);
	for (size_t i = 0; i < s->nkeys; i++)
		s->keys[i].used = false;
	if (zw_name_parse(b->origin, zw_text(document->origin), NULL, e) != 0 ||
	    zw_path(dir, e, "%s/%s", document->name, c->name) != 0 ||
	    zw_folder_nest(&s->folder, dir, e) == NULL)
		return -1;
	for (size_t i = 0; i < ZW_STEPS_MAX && c->steps[i] != NULL; i++)
		if (zw_step_run(s, c->steps[i], e) != 0)
			return zw_fail(e, "%s: %s", dir, e->text);
	for (size_t i = 0; i < b->count; i++)
		if (write_file(s, dir, &b->files[i], e) != 0)
			return -1;
	zw_manifest_add(s, document, c);
	s->ncases++;
	return 0;
}

static int
write_suite(struct zw_suite *s, const char *dir, struct zw_error *e)
{
	const char *path;

	if (zw_folder_open(&s->folder, dir, e) != 0 ||
	    zw_suite_keys_make(s, e) != 0)
		return -1;
	zw_manifest_open(s);
	for (size_t d = 0; d < ZW_COUNT(documents); d++) {
		const struct zw_document *document = documents[d];

		if (zw_folder_nest(&s->folder, document->name, e) == NULL)
			return -1;
		for (size_t i = 0; i < document->count; i++)
			if (write_case(s, document, &document->cases[i], e) !=
			    0)
				return -1;
	}
	zw_manifest_close(s);
	if (zw_buf_check(&s->manifest, e) != 0 ||
	    (path = zw_folder_claim(&s->folder, "manifest.json", e)) == NULL)
		return -1;
	return zw_output_replace(path, zw_buf_bytes(&s->manifest), e);
}

int
zw_vectors_write(const struct zw_ctx *ctx, const char *seed, const char *dir,
    struct zw_error *e)
{
	struct zw_suite *s;
	int status;

	if (ctx->now < EARLIEST || ctx->now >= TOO_LATE)
		return zw_fail(e, "the time must be in the years 1980 to 2099");
	if ((s = zw_alloc(1, sizeof(*s), e)) == NULL)
		return -1;
	/* It has no callbacks, since bad cases draw warnings by design. */
	s->ctx = zw_ctx_default(ctx->now);
	s->ctx.codes = ctx->codes;
	/* The cases are written with our DELEG under its first name. */
	s->ctx.codes.ietf_names = false;
	s->ctx.allowed = waived;
	s->seed = seed;
	if ((status = write_suite(s, dir, e)) == 0)
		zw_note(ctx, "%zu cases for the time %s in %s", s->ncases,
		    ZW_STAMP(ctx->now), dir);
	zw_folder_close(&s->folder, status == 0);
	zw_case_clear(&s->current);
	for (size_t i = 0; i < s->nkeys; i++)
		zw_key_free(s->keys[i].key);
	zw_buf_free(&s->manifest);
	free(s);
	return status;
}
