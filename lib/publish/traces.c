/* Signs that a zone has keys, though its state has none. */
#include <search.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/same.h"
#include "dnssec/lookup.h"
#include "publish/members.h"

/* Many zones share a folder, which is listed once. */
struct folder {
	const char *path;
	struct zw_key_listing keys;
	const char *trouble; /* why it cannot be listed; or NULL */
};

struct search {
	struct zw_members *m;
	void *folders; /* a tree */
	ZW_VECTOR(const char *) found;
	const char *trouble; /* with any of the folders */
};

static int
by_path(const void *a, const void *b)
{
	return strcmp(((const struct folder *)a)->path,
	    ((const struct folder *)b)->path);
}

static void
free_folder(void *folder)
{
	zw_key_listing_free(&((struct folder *)folder)->keys);
}

static int
add_path(void *arg, const char *path, struct zw_error *e)
{
	struct search *s = arg;

	return (path = zw_members_text(s->m, e, "%s", path)) != NULL ?
	    ZW_APPEND(&s->found, e, path) :
	    -1;
}

/*
 * Adds the files of ZONE's keys in DIR to those found.  A folder that is not
 * there has none.
 */
static int
list_keys(struct search *s, const char *dir, const uint8_t *zone,
    struct zw_error *e)
{
	struct folder *const *known =
	    tfind(&(struct folder){ dir }, &s->folders, by_path);
	struct folder *folder = known != NULL ? *known : NULL;

	if (folder == NULL) {
		if ((dir = zw_members_text(s->m, e, "%s", dir)) == NULL ||
		    (folder = zw_arena_copy(&s->m->arena,
			 &(struct folder){ dir }, sizeof(*folder), e)) == NULL)
			return -1;
		if (tsearch(folder, &s->folders, by_path) == NULL)
			return zw_fail_memory(e);
		if (zw_key_listing_load(&folder->keys, dir, e) != 0 &&
		    (e->code == ZW_E_MEMORY ||
			(!zw_is_missing(dir) &&
			    (folder->trouble = zw_members_text(s->m, e, "%s",
				 e->text)) == NULL)))
			return -1;
	}
	if (folder->trouble != NULL)
		s->trouble = folder->trouble;
	return zw_key_listing_each(&folder->keys, zone, add_path, s, e);
}

/* Those of named's folders are the zone's for certain, and are copied in. */
static int
find_named_keys(struct search *s, struct zw_member *z, struct zw_error *e)
{
	s->found.count = 0;
	s->trouble = NULL;
	if (z->named != NULL &&
	    list_keys(s, z->named->key_directory, z->zone, e) != 0)
		return -1;
	for (size_t i = 0; z->named != NULL && z->named->key_stores != NULL &&
	     z->named->key_stores[i] != NULL;
	     i++)
		if (list_keys(s, z->named->key_stores[i], z->zone, e) != 0)
			return -1;
	for (size_t i = 0;
	     z->named == NULL && z->policy != NULL && i < z->policy->nkeys; i++)
		if (z->policy->keys[i].directory != NULL &&
		    list_keys(s, z->policy->keys[i].directory, z->zone, e) != 0)
			return -1;
	if (s->trouble != NULL)
		z->old_keys = s->trouble;
	if (s->found.count == 0)
		return 0;
	if (ZW_APPEND(&s->found, e, NULL) != 0)
		return -1;
	z->key_files = zw_arena_copy(&s->m->arena, s->found.at,
	    s->found.count * sizeof(*s->found.at), e);
	return z->key_files != NULL ? 0 : -1;
}

/* As dnssec-signzone and named leave them. */
static int
find_beside_source(struct search *s, struct zw_member *z, struct zw_error *e)
{
	char dir[PATH_MAX], files[2][PATH_MAX];
	const char *sign;

	s->found.count = 0;
	if (zw_path(dir, e, "%.*s.", zw_dir_length(z->source), z->source) !=
		0 ||
	    list_keys(s, dir, z->zone, e) != 0 ||
	    zw_path(files[0], e, "%s.signed", z->source) != 0 ||
	    zw_published_path(files[1], dir, z->zone, e) != 0)
		return -1;
	sign = s->found.count > 0 ? s->found.at[0] : NULL;
	for (size_t i = 0;
	     i < ZW_COUNT(files) && !zw_same_folder(dir, s->m->params->out);
	     i++)
		if (sign == NULL && zw_file_size(files[i]) > 0)
			sign = files[i];
	if (sign != NULL &&
	    (z->old_keys = zw_members_text(s->m, e, "%s lies beside its source",
		 sign)) == NULL)
		return -1;
	return 0;
}

struct reading {
	struct zw_members *m;
	const struct zw_member *parent;
};

static int
take_ds(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	const struct reading *r = arg;
	struct zw_member *child = zw_is_parental(&r->m->ctx->codes, rr->type) ?
	    zw_members_lookup(r->m, r->m->list.count, rr->owner) :
	    NULL;

	if (child == NULL || child->parent != r->parent ||
	    child->old_keys != NULL)
		return 0;
	return (child->old_keys = zw_members_text(r->m, e, "%s has a DS for it",
		    r->parent->source)) != NULL ?
	    0 :
	    -1;
}

/* A parent whose source is bad fails for that, in its own turn. */
static void
find_in_parent(struct zw_members *m, const struct zw_member *parent)
{
	const struct zw_ctx silent = { .now = m->ctx->now,
		.codes = m->ctx->codes,
		.jobs = m->ctx->jobs };
	const struct zw_input in = zw_member_input(parent, m->params);
	struct zw_error ignored;

	if (parent->no_source == NULL && zw_file_size(parent->source) >= 0)
		(void)zw_read(&silent, &in, take_ds,
		    &(struct reading){ m, parent }, &ignored);
}

static int
find_any(void *arg, const char *path, struct zw_error *e)
{
	(void)arg, (void)e;
	return zw_is_key_path(path, ".key");
}

static bool
has_keys(const struct zw_members *m, const uint8_t *zone)
{
	struct zw_zone_paths paths;
	struct zw_error ignored;

	return zw_zone_paths(&paths, m->params->state, zone, &ignored) == 0 &&
	    zw_dir_each(paths.keys, find_any, NULL, &ignored) > 0;
}

/* Children come before their parent. */
int
zw_members_trace_keys(struct zw_members *m, struct zw_error *e)
{
	struct search s = { m };
	int status = 0;

	for (struct zw_member *z = m->list.at;
	     status == 0 && z != NULL && z < m->list.at + m->list.count; z++) {
		if (z->has_new_child)
			find_in_parent(m, z);
		if (z->zone == NULL || z->no_source != NULL ||
		    (z->policy != NULL && z->policy->nkeys == 0) ||
		    has_keys(m, z->zone))
			continue;
		if (find_named_keys(&s, z, e) != 0 ||
		    find_beside_source(&s, z, e) != 0)
			status = -1;
		if (z->parent != NULL)
			z->parent->has_new_child = true;
	}
	tdestroy(s.folders, free_folder);
	free(s.found.at);
	return status;
}
