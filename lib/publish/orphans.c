/*
 * Zones of the state whose source has gone, or no longer says which zone it is.
 */
#include <stdlib.h>

#include "base/file.h"
#include "publish/members.h"

/* An operand, or a member without a zone. */
struct place {
	const char *path;
	size_t member; /* 1 + its index; or 0 */
};

struct search {
	struct zw_members *m;
	ZW_VECTOR(struct place) places; /* sorted */
	bool has_folder;
};

/* The one name of PATH, which need not exist any more. */
static void
settle_path(const struct zw_members *m, const char *path, char real[PATH_MAX])
{
	struct zw_buf absolute = { 0 };

	if (realpath(path, real) != NULL)
		return;
	zw_put_absolute(&absolute, m->cwd, path);
	strlcpy(real, zw_buf_text(&absolute), PATH_MAX);
	zw_buf_free(&absolute);
}

static int
add_place(struct search *s, const char *path, size_t member, struct zw_error *e)
{
	char real[PATH_MAX];

	settle_path(s->m, path, real);
	return (path = zw_members_text(s->m, e, "%s", real)) == NULL ?
	    -1 :
	    ZW_APPEND(&s->places, e, (struct place){ path, member });
}

static int
compare(const void *x, const void *y)
{
	const struct place *a = x, *b = y;
	const int order = ZW_ORDER(a->member != 0, b->member != 0);

	return order != 0 ? order : strcmp(a->path, b->path);
}

static const struct place *
find(const struct search *s, const char *path, bool of_member)
{
	char real[PATH_MAX];

	settle_path(s->m, path, real);
	return s->places.count == 0 ?
	    NULL :
	    bsearch(&(struct place){ real, of_member }, s->places.at,
		s->places.count, sizeof(*s->places.at), compare);
}

/* A folder that is no longer there has probably moved to a given one. */
static bool
was_given(const struct search *s, const char *source)
{
	char dir[PATH_MAX];

	strlcpy(dir, source, sizeof(dir));
	dir[ZW_MAX(zw_dir_length(dir) - 1, 1)] = '\0';
	return find(s, source, false) != NULL || find(s, dir, false) != NULL ||
	    (s->has_folder && !zw_is_folder(dir));
}

/* Adds ZONE, which no source names, if it came from one of this run's. */
static int
add_orphan(struct search *s, const uint8_t *zone, const char *source,
    struct zw_error *e)
{
	const struct place *nameless =
	    source[0] != '\0' ? find(s, source, true) : NULL;
	struct zw_member orphan = { .source = source, .is_gone = true };
	struct zw_members *m = s->m;

	if (nameless != NULL) {
		orphan = m->list.at[nameless->member - 1];
		orphan.is_claimed = false;
		m->list.at[nameless->member - 1].is_claimed = true;
		return zw_members_add(m, zone, orphan, e);
	}
	/* With its inputs, the zone has lost all that could tell. */
	if (source[0] != '\0' ? !was_given(s, source) : !s->has_folder)
		return 0;
	orphan.cause = ZW_RULE_SOURCE_GONE;
	orphan.no_source = zw_members_text(m, e,
	    "its source %s%shas gone, or now holds another zone", source,
	    source[0] != '\0' ? " " : "");
	return orphan.no_source != NULL ? zw_members_add(m, zone, orphan, e) :
					  -1;
}

static int
add_all(struct search *s, struct zw_error *e)
{
	struct zw_members *m = s->m;
	const size_t given = m->list.count;
	struct zw_buf zones = { 0 };
	int status = zw_state_zones(m->params->state, &zones, e);

	ZW_EACH_NAME(zone, &zones) {
		struct zw_inputs inputs = { 0 };
		struct zw_zone_paths paths;
		char file[PATH_MAX];

		if (status != 0 || zw_members_lookup(m, given, zone) != NULL)
			continue;
		if (zw_zone_paths(&paths, m->params->state, zone, e) != 0 ||
		    zw_inputs_read(&inputs, paths.dir, e) < 0 ||
		    zw_published_path(file, m->params->out, zone, e) != 0)
			status = -1;
		else if (inputs.source.len > 0 || zw_file_size(file) >= 0)
			status =
			    add_orphan(s, zone, zw_buf_text(&inputs.source), e);
		zw_inputs_free(&inputs);
	}
	zw_buf_free(&zones);
	return status != 0 ? -1 : zw_members_sort(m, e);
}

int
zw_members_add_orphans(struct zw_members *m, struct zw_error *e)
{
	const struct zw_publish_params *p = m->params;
	struct search s = { m };
	bool has_new = false;
	int status = 0;

	for (size_t i = 0; status == 0 && i < p->nsources; i++) {
		s.has_folder |= zw_is_folder(p->sources[i]);
		status = add_place(&s, p->sources[i], 0, e);
	}
	for (size_t i = 0; status == 0 && i < m->list.count; i++) {
		const struct zw_member *member = &m->list.at[i];

		has_new |= member->zone == NULL ||
		    !zw_members_has_state(m, member->zone);
		if (member->zone == NULL)
			status = add_place(&s, member->source, 1 + i, e);
	}
	/* Files that all hold a known zone can have left none behind. */
	if (status == 0 && (s.has_folder || has_new) &&
	    zw_is_folder(p->state)) {
		if (s.places.count > 0)
			qsort(s.places.at, s.places.count, sizeof(*s.places.at),
			    compare);
		status = add_all(&s, e);
	}
	free(s.places.at);
	return status;
}
