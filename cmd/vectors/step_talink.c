/* Steps for key sets, and for the history that a tracker makes of them. */
#include "drafts/talink/tracker.h"
#include "vectors/step.h"

/* A DNSKEY RRset, which by= signs as if it stood at the keys' own name. */
int
zw_do_keyset(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	struct zw_fields signing = *f;

	signing.type = ZW_DNSKEY;
	if (signing.as == NULL)
		signing.as = f->keys.at[0]->key->owner;
	if (zw_do_publish(s, f, e) != 0)
		return -1;
	return zw_do_sign(s, &signing, e);
}

static int
add_polls(struct zw_case_data *b, struct zw_tracker *t, struct zw_text names,
    struct zw_error *e)
{
	struct zw_snapshot polls[ZW_CASE_FILES_MAX];
	struct zw_text name;
	size_t count = 0;

	while (count < ZW_COUNT(polls) && zw_text_word(&names, &name)) {
		const struct zw_case_file *file = zw_case_find_file(b, name, e);
		const struct zw_rrset *keys = file != NULL ?
		    zw_case_set(b, file, t->zone, ZW_DNSKEY, e) :
		    NULL;

		if (keys == NULL ||
		    zw_snapshot_make(&polls[count++], t->zone, file->name, keys,
			&b->arena, e) != 0)
			return -1;
	}
	return zw_tracker_add(t, polls, count, e);
}

/* Makes the file a provider's history of a zone, from the files named. */
int
zw_do_track(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	const struct zw_style style = { &s->ctx.codes, ZW_FORM_NATIVE };
	struct zw_tracker t = { &s->ctx, f->name, f->as, ZW_TTL_DEFAULT };
	struct zw_case_data *b = &s->current;
	int status = add_polls(b, &t, f->rest, e);

	if (status == 0) {
		zw_tracker_print_ends(&b->data, style, &t, t.provider);
		zw_tracker_print_entries(&b->data, style, &t);
	}
	zw_tracker_free(&t);
	return status != 0 ? -1 : zw_case_file_reload(b->file, s, e);
}
