/* From files and folders to zones.  A folder hides nothing that has an SOA. */
#include <ctype.h>
#include <fnmatch.h>
#include <search.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/same.h"
#include "publish/members.h"

#define DEPTH_MAX 8
#define DIGIT "[0-9]"

struct search {
	struct zw_members *m;
	const char *const *roots; /* of the operand in hand */
	/* A tree of the real paths that give another source its SOA. */
	void *included;
	unsigned depth;
};

/* Whether the file is named like a zone's, and then which STEM it has. */
static bool
has_stem(const char *path, struct zw_text *stem)
{
	const char *name = path + zw_dir_length(path);

	*stem = zw_text(name);
	if (fnmatch("?*.zone", name, 0) != 0 && fnmatch("?*.db", name, 0) != 0)
		return zw_text_skip(stem, "db.");
	stem->len = (size_t)(strrchr(name, '.') - name);
	return true;
}

/*
 * Names like db.192.168.1, forward.zone and those in UTF-8 stand for other
 * zones.
 */
static bool
is_plausible(struct zw_text stem, const uint8_t *zone)
{
	const uint8_t *last = zone;
	uint32_t number;

	for (size_t i = 0; i < stem.len; i++)
		if (!isascii((uint8_t)stem.at[i]))
			return false;
	while (last[0] != 0 && zw_name_parent(last)[0] != 0)
		last = zw_name_parent(last);
	return zone[0] == 0 ||
	    (last != zone &&
		!zw_number_parse((struct zw_text){ (const char *)last + 1,
				     last[0] },
		    UINT32_MAX, &number));
}

/* Returns ZONE if the name of the file gives it, and else NULL. */
static const uint8_t *
guess_zone(const struct search *s, const char *path, uint8_t *zone)
{
	struct zw_text stem;

	return has_stem(path, &stem) && zw_stem_parse(zone, stem) &&
		(is_plausible(stem, zone) || zw_members_has_state(s->m, zone)) ?
	    zone :
	    NULL;
}

/* A pipe could be read only once, and might never end. */
static bool
peek(const struct search *s, const char *path, const uint8_t *origin,
    struct zw_first_soa *soa)
{
	const struct zw_member member = { .source = path,
		.origin = origin,
		.roots = s->roots };
	const struct zw_input in = zw_member_input(&member, s->m->params);

	soa->found = false;
	return zw_file_size(path) >= 0 &&
	    zw_first_soa_read(soa, s->m->ctx, &in);
}

/* What editors, patch(1) and signers leave beside a source. */
static bool
is_by_product(const char *path)
{
	static const char *const patterns[] = { "*~", "*#", "*.bak", "*.orig",
		"*.rej", "*.signed", "*.jnl", "*.catalog" };

	for (size_t i = 0; i < ZW_COUNT(patterns); i++)
		if (fnmatch(patterns[i], path, 0) == 0)
			return true;
	return false;
}

/*
 * Some of these endings are top-level domains too, so a zone of its own is no
 * copy.
 */
static bool
is_copy(const struct search *s, const char *path)
{
	static const char *const endings[] = { ".save", ".save.*", ".old",
		".new", ".backup", ".bk", ".copy", ".prev", ".tmp", ".swp",
		".dist", ".dpkg-*", ".ucf-*", ".rpm*", " copy",
		"[-._]" DIGIT DIGIT DIGIT DIGIT "*" DIGIT DIGIT };
	uint8_t own[ZW_NAME_MAX], guess[ZW_NAME_MAX];
	struct zw_first_soa soa, first;
	char original[PATH_MAX];

	for (const char *end = path + zw_dir_length(path) + 1; *end != '\0';
	     end++)
		for (size_t i = 0; i < ZW_COUNT(endings); i++) {
			if (fnmatch(endings[i], end, 0) != 0)
				continue;
			(void)snprintf(original, sizeof(original), "%.*s",
			    (int)(end - path), path);
			if (zw_file_size(original) < 0)
				continue;
			if (!peek(s, path, NULL, &soa))
				return guess_zone(s, path, own) == NULL ||
				    !zw_members_has_state(s->m, own);
			return !peek(s, original,
				   guess_zone(s, original, guess), &first) ||
			    zw_name_equal(first.apex, soa.apex);
		}
	return false;
}

static int
by_text(const void *a, const void *b)
{
	return strcmp(a, b);
}

static int
note_included(struct search *s, const char *path, const char *holder,
    struct zw_error *e)
{
	char real[PATH_MAX];
	const char *copy;

	if (strcmp(path, holder) == 0 || realpath(holder, real) == NULL)
		return 0;
	if ((copy = zw_members_text(s->m, e, "%s", real)) == NULL)
		return -1;
	return tsearch(copy, &s->included, by_text) != NULL ? 0 :
							      zw_fail_memory(e);
}

/*
 * Whether the link PATH is named after the ZONE that it holds, or has been its
 * source.
 */
static bool
is_honest_link(const struct search *s, const char *path, const uint8_t *zone)
{
	struct zw_inputs inputs = { 0 };
	struct zw_buf absolute = { 0 };
	uint8_t named[ZW_NAME_MAX];
	struct zw_zone_paths paths;
	struct zw_error ignored;
	struct zw_text stem;
	bool same;

	has_stem(path, &stem);
	if (zw_stem_parse(named, stem) && zw_name_equal(named, zone))
		return true;
	zw_put_absolute(&absolute, s->m->cwd, path);
	same =
	    zw_zone_paths(&paths, s->m->params->state, zone, &ignored) == 0 &&
	    zw_inputs_read(&inputs, paths.dir, &ignored) > 0 &&
	    zw_bytes_equal(zw_buf_bytes(&inputs.source),
		zw_buf_bytes(&absolute));
	zw_inputs_free(&inputs);
	zw_buf_free(&absolute);
	return same;
}

static int
add_file(struct search *s, const char *path, bool in_folder, struct zw_error *e)
{
	uint8_t guess[ZW_NAME_MAX];
	struct zw_member member = { .source = path,
		.origin = guess_zone(s, path, guess),
		.roots = s->roots };
	const uint8_t *zone =
	    member.origin != NULL && zw_members_has_state(s->m, guess) ? guess :
									 NULL;
	struct zw_first_soa soa;
	struct zw_text stem;
	const bool is_named = peek(s, path, member.origin, &soa);

	if (!is_named && member.origin == NULL &&
	    peek(s, path, (const uint8_t *)"\7invalid", &soa)) {
		member.cause = ZW_RULE_UNNAMED_ZONE;
		member.no_source = zw_members_text(s->m, e,
		    "%s has an SOA, but nothing says of which zone", path);
	} else if (!is_named && in_folder && !has_stem(path, &stem)) {
		zw_note(s->m->ctx, "%s holds no zone, and is passed over",
		    path);
		return 0;
	} else if (in_folder && zw_file_size(path) >= 0 &&
	    !zw_path_is_under(path, s->roots) &&
	    !(is_named && is_honest_link(s, path, soa.apex))) {
		/* It may be anyone's file, so nothing of it is quoted. */
		member.cause = ZW_E_OUTSIDE;
		member.no_source = zw_members_text(s->m, e,
		    "%s leads out of %s, to a file that is not the zone it is "
		    "named after",
		    path, s->roots[0]);
	} else if (is_named) {
		zone = soa.apex;
	}
	if ((member.cause != ZW_E_OTHER && member.no_source == NULL) ||
	    (soa.found && note_included(s, path, soa.file, e) != 0))
		return -1;
	return zw_members_add(s->m, zone, member, e);
}

/* 1 at the first file with an SOA. */
static int
find_zone(void *arg, const char *path, struct zw_error *e)
{
	struct search *s = arg;
	struct zw_first_soa soa;
	int found;

	if (!zw_is_folder(path))
		return !is_by_product(path) && peek(s, path, ZW_ROOT, &soa);
	if (s->depth == DEPTH_MAX)
		return 0;
	s->depth++;
	found = zw_dir_each(path, find_zone, s, e);
	s->depth--;
	return found > 0;
}

static int
review_subfolder(struct search *s, const char *path, struct zw_error *e)
{
	const struct zw_publish_params *p = s->m->params;
	char real[PATH_MAX];

	if (realpath(path, real) == NULL ||
	    zw_roster_has_folder(s->m->roster, real) ||
	    zw_same_folder(path, p->state) || zw_same_folder(path, p->out) ||
	    zw_path_is_under(path, p->include_dirs))
		return 0;
	for (size_t i = 0; i < p->nsources; i++)
		if (zw_same_folder(path, p->sources[i]))
			return 0;
	if (find_zone(s, path, e) == 0)
		return 0;
	zw_warn(s->m->ctx, ZW_RULE_SUBFOLDER, NULL,
	    "%s has zones, but is a subfolder: to have them signed, give it as "
	    "a source too",
	    path);
	return zw_roster_add_folder(s->m->roster, real, e);
}

static int
add_entry(void *s, const char *path, struct zw_error *e)
{
	if (zw_is_folder(path))
		return review_subfolder(s, path, e);
	return is_by_product(path) || is_copy(s, path) ?
	    0 :
	    add_file(s, path, true, e);
}

static int
add_operand(struct search *s, const char *path, struct zw_error *e)
{
	char dir[PATH_MAX], real[PATH_MAX] = "";
	const char *target;

	if (zw_is_folder(path)) {
		if ((s->roots = zw_members_roots(s->m, path, NULL, e)) == NULL)
			return -1;
		if (zw_dir_each(path, add_entry, s, e) == 0)
			return 0;
		/* A folder that cannot be listed fails as a source does. */
		return e->code == ZW_E_MEMORY ? -1 :
						add_file(s, path, false, e);
	}
	/* The user has named the file, wherever it leads. */
	if (realpath(path, real) == NULL)
		real[0] = '\0';
	if (zw_path(dir, e, "%.*s.", zw_dir_length(path), path) != 0 ||
	    (target = zw_members_text(s->m, e, "%.*s", zw_dir_length(real),
		 real)) == NULL ||
	    (s->roots = zw_members_roots(s->m, dir, target, e)) == NULL)
		return -1;
	return add_file(s, path, false, e);
}

static void
keep(void *text)
{
	(void)text;
}

int
zw_members_from_sources(struct zw_members *m, struct zw_error *e)
{
	struct search s = { m };
	char real[PATH_MAX];
	int status = 0;

	for (size_t i = 0; status == 0 && i < m->params->nsources; i++)
		status = add_operand(&s, m->params->sources[i], e);
	/*
	 * A file that another includes is no source, unless it is named after
	 * its zone.
	 */
	for (struct zw_member *z = m->list.at;
	     s.included != NULL && z < m->list.at + m->list.count; z++)
		z->is_claimed = realpath(z->source, real) != NULL &&
		    tfind(real, &s.included, by_text) != NULL &&
		    (z->zone == NULL || z->origin == NULL ||
			!zw_name_equal(z->origin, z->zone));
	tdestroy(s.included, keep);
	return status;
}
