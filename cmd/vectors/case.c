/* The beginning and the end of a case. */
#include "base/file.h"
#include "vectors/suite.h"

static int
write_file(struct zw_suite *s, struct zw_case_file *file, struct zw_error *e)
{
	const char *dir = s->current.dir;
	char text[PATH_MAX], wire[PATH_MAX];

	zw_case_file_print(file, s->style);
	if (zw_path(text, e, "%s/%s.%s", dir, file->name,
		zw_case_file_text_suffix(file)) != 0 ||
	    zw_path(wire, e, "%s/%s.wire", dir, file->name) != 0 ||
	    zw_folder_write(&s->folder, text, &file->text, e) != 0)
		return -1;
	return zw_folder_write(&s->folder, wire, &file->wire, e);
}

void
zw_case_reset(struct zw_suite *s)
{
	zw_case_clear(&s->current);
	s->current.now = s->ctx.now;
	for (size_t i = 0; i < s->nkeys; i++)
		s->keys[i].used = false;
}

int
zw_case_begin(struct zw_suite *s, const char *part, const char *name,
    struct zw_error *e)
{
	struct zw_case_data *b = &s->current;

	zw_case_reset(s);
	if (zw_path(b->dir, e, "%s/%s", part, name) != 0)
		return -1;
	return s->scenarios || zw_folder_nest(&s->folder, b->dir, e) != NULL ?
	    0 :
	    -1;
}

int
zw_case_end(struct zw_suite *s, const struct zw_document *document,
    const struct zw_case *c, struct zw_error *e)
{
	struct zw_case_data *b = &s->current;

	b->document = document;
	s->ncases++;
	if (document->rules != NULL &&
	    (zw_case_resolve(s, e) != 0 || zw_case_exchange(s, e) != 0))
		return zw_fail_within(e, "%s", b->dir);
	if (s->scenarios)
		return zw_scenario_write(s, c, e);
	for (size_t i = 0; i < b->count; i++)
		if (write_file(s, &b->files[i], e) != 0)
			return -1;
	zw_manifest_add(s, document, c);
	return 0;
}
