/* From files and folders to zones, with those that have lost their source. */
#include <sys/stat.h>

#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/file.h"
#include "base/same.h"
#include "publish/publishing.h"

struct search {
	struct zw_members *m;
	const struct zw_ctx *ctx;
	const struct zw_publish_params *params;
	bool has_folder;
};

void
zw_put_absolute(struct zw_buf *b, const char *cwd, const char *path)
{
	while (strncmp(path, "./", 2) == 0)
		path += 1 + strspn(path + 1, "/");
	if (path[0] != '/')
		zw_putf(b, "%s/", cwd);
	for (; *path != '\0'; path++)
		if (path[0] != '/' || (path[1] != '/' && path[1] != '\0'))
			zw_put8(b, (uint8_t)*path);
}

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

/* What editors, patch(1) and signers leave beside a source. */
static bool
is_by_product(const char *path)
{
	static const char *const patterns[] = { "*~", "*#", "*.bak", "*.orig",
		"*.rej", "*.signed", "*.jnl" };

	for (size_t i = 0; i < ZW_COUNT(patterns); i++)
		if (fnmatch(patterns[i], path, 0) == 0)
			return true;
	return false;
}

struct zw_input
zw_source_input(const char *const *path, const struct zw_publish_params *params,
    uint8_t *guess)
{
	struct zw_text stem;
	bool named = has_stem(*path, &stem) && zw_stem_parse(guess, stem);

	return (struct zw_input){ path, .count = 1,
		.fallback = named ? guess : NULL,
		.no_include = params->no_include };
}

static int
add_member(struct zw_members *m, const uint8_t *zone, struct zw_member member,
    struct zw_error *e)
{
	uint8_t lower[ZW_NAME_MAX];

	if (zone != NULL) {
		zw_name_lower(lower, zone);
		if ((member.zone = zw_arena_copy(&m->arena, lower,
			 zw_name_len(lower), e)) == NULL)
			return -1;
	}
	if ((member.source = zw_arena_copy(&m->arena, member.source,
		 strlen(member.source) + 1, e)) == NULL)
		return -1;
	return ZW_APPEND(&m->list, e, member);
}

static bool
has_state(const struct search *s, const uint8_t *zone)
{
	struct zw_zone_paths paths;
	struct zw_error ignored;

	return zw_zone_paths(&paths, s->params->state, zone, &ignored) == 0 &&
	    zw_is_folder(paths.dir);
}

static int
add_file(struct search *s, const char *path, bool in_folder, struct zw_error *e)
{
	uint8_t guess[ZW_NAME_MAX];
	struct zw_text stem;
	const struct zw_input in = zw_source_input(&path, s->params, guess);
	struct zw_first_soa soa = { 0 };

	/* A pipe could be read only once, and might never end. */
	if (zw_file_size(path) >= 0)
		zw_first_soa_read(&soa, s->ctx, &in);
	if (!soa.found && in_folder && !has_stem(path, &stem)) {
		zw_note(s->ctx, "%s shows no zone, and is passed over", path);
		return 0;
	}
	return add_member(s->m, soa.found ? soa.apex : NULL,
	    (struct zw_member){ .source = path,
		.unsettled = !soa.found || !has_state(s, soa.apex) },
	    e);
}

static int
add_entry(void *s, const char *path, struct zw_error *e)
{
	return is_by_product(path) || zw_is_folder(path) ?
	    0 :
	    add_file(s, path, true, e);
}

/* Canonical, but a zone comes after those below it, and the nameless first. */
static int
compare_zones(const void *x, const void *y)
{
	const uint8_t *a = ((const struct zw_member *)x)->zone,
		      *b = ((const struct zw_member *)y)->zone;

	if (a == NULL || b == NULL)
		return ZW_ORDER(a != NULL, b != NULL);
	if (zw_name_below(a, b))
		return -1;
	return zw_name_below(b, a) ? 1 : zw_name_compare(a, b);
}

static int
compare_members(const void *x, const void *y)
{
	const struct zw_member *a = x, *b = y;
	int order = compare_zones(a, b);

	return order != 0 ? order : strcmp(a->source, b->source);
}

/* Sorts them, and leaves one for each zone. */
static void
sort_members(struct zw_members *m)
{
	struct zw_member *all = m->list.at;
	size_t kept = 0;

	if (m->list.count > 0)
		qsort(all, m->list.count, sizeof(*all), compare_members);
	for (size_t i = 0; i < m->list.count; i++) {
		if (kept == 0 || all[i].zone == NULL ||
		    compare_zones(&all[kept - 1], &all[i]) != 0)
			all[kept++] = all[i];
		else if (!zw_same_file(all[kept - 1].source, all[i].source))
			all[kept - 1].rival = all[i].source;
	}
	m->list.count = kept;
}

static struct zw_member *
find_member(const struct zw_members *m, size_t count, const uint8_t *zone)
{
	const struct zw_member key = { zone };

	return count == 0 ?
	    NULL :
	    bsearch(&key, m->list.at, count, sizeof(key), compare_zones);
}

/* Whether GIVEN, which need not exist any more, is the absolute PATH. */
static bool
is_path(const struct zw_members *m, const char *given, const char *path)
{
	struct zw_buf absolute = { 0 };
	struct stat a, b;
	bool same;

	zw_put_absolute(&absolute, m->cwd, given);
	same = strcmp(zw_buf_text(&absolute), path) == 0;
	zw_buf_free(&absolute);
	return same ||
	    (stat(given, &a) == 0 && stat(path, &b) == 0 &&
		a.st_dev == b.st_dev && a.st_ino == b.st_ino);
}

/* A folder that is no longer there has probably moved to a given one. */
static bool
was_given(const struct search *s, const char *source)
{
	char dir[PATH_MAX];

	strlcpy(dir, source, sizeof(dir));
	dir[ZW_MAX(zw_dir_length(dir) - 1, 1)] = '\0';
	for (size_t i = 0; i < s->params->nsources; i++)
		if (is_path(s->m, s->params->sources[i], source) ||
		    is_path(s->m, s->params->sources[i], dir))
			return true;
	return s->has_folder && !zw_is_folder(dir);
}

/* Whether the nameless PATH is where ZONE came from, or is named after it. */
static bool
is_source_of(const struct search *s, const char *path, const uint8_t *zone,
    const char *source)
{
	uint8_t guess[ZW_NAME_MAX];

	return is_path(s->m, path, source) ||
	    (zw_source_input(&path, s->params, guess).fallback != NULL &&
		zw_name_equal(guess, zone));
}

/* Adds ZONE, which no source names, if it came from one of this run's. */
static int
add_orphan(struct search *s, const uint8_t *zone, const char *source,
    struct zw_error *e)
{
	struct zw_member orphan = { .source = source, .gone = true };
	struct zw_members *m = s->m;

	for (size_t i = 0; i < m->list.count && m->list.at[i].zone == NULL;
	     i++) {
		if (!is_source_of(s, m->list.at[i].source, zone, source))
			continue;
		orphan = (struct zw_member){ .source = m->list.at[i].source };
		m->list.at[i].unsettled = false;
	}
	return !orphan.gone || was_given(s, source) ?
	    add_member(m, zone, orphan, e) :
	    0;
}

static int
add_orphans(struct search *s, struct zw_error *e)
{
	struct zw_members *m = s->m;
	const size_t given = m->list.count;
	struct zw_buf zones = { 0 };
	size_t kept = 0;
	int status = zw_state_zones(s->params->state, &zones, e);

	ZW_EACH_NAME(zone, &zones) {
		struct zw_inputs inputs = { 0 };
		struct zw_zone_paths paths;
		struct zw_error cause;

		if (status != 0 || find_member(m, given, zone) != NULL)
			continue;
		if (zw_zone_paths(&paths, s->params->state, zone, &cause) !=
			0 ||
		    zw_inputs_read(&inputs, paths.dir, &cause) != 0)
			zw_warn(s->ctx, ZW_RULE_STATE, NULL, "%s", cause.text);
		else if (inputs.source.len > 0)
			status =
			    add_orphan(s, zone, zw_buf_text(&inputs.source), e);
		zw_inputs_free(&inputs);
	}
	zw_buf_free(&zones);
	/* A nameless source that has found its zone is there twice. */
	for (size_t i = 0; i < m->list.count; i++)
		if (m->list.at[i].zone != NULL || m->list.at[i].unsettled)
			m->list.at[kept++] = m->list.at[i];
	m->list.count = kept;
	sort_members(m);
	return status;
}

static void
link_parents(struct zw_members *m)
{
	for (size_t i = m->list.count; i-- > 0;) {
		struct zw_member *child = &m->list.at[i];

		for (const uint8_t *name = child->zone;
		     name != NULL && name[0] != 0 && child->parent == NULL;) {
			name = zw_name_parent(name);
			child->parent = find_member(m, m->list.count, name);
		}
		if (child->parent != NULL) {
			child->next_sibling = child->parent->first_child;
			child->parent->first_child = child;
		}
	}
}

int
zw_members_find(struct zw_members *m, const struct zw_ctx *ctx,
    const struct zw_publish_params *params, struct zw_error *e)
{
	struct search s = { m, ctx, params };
	bool unsettled = false;

	if (getcwd(m->cwd, sizeof(m->cwd)) == NULL)
		return zw_fail_errno(e, "cannot tell the working directory");
	for (size_t i = 0; i < params->nsources; i++) {
		const char *path = params->sources[i];
		bool folder = zw_is_folder(path);
		int status = folder ? zw_dir_each(path, add_entry, &s, e) : 0;

		s.has_folder |= folder;
		if (status != 0 && e->code == ZW_E_MEMORY)
			return -1;
		/* A folder that cannot be listed fails as a source does. */
		if ((!folder || status != 0) &&
		    add_file(&s, path, false, e) != 0)
			return -1;
	}
	sort_members(m);
	for (size_t i = 0; i < m->list.count; i++)
		unsettled |= m->list.at[i].unsettled;
	if ((s.has_folder || unsettled) && zw_is_folder(params->state) &&
	    add_orphans(&s, e) != 0)
		return -1;
	if (m->list.count == 0)
		return zw_fail(e,
		    "%s has no zone: name its files NAME.zone or db.NAME",
		    params->sources[0]);
	link_parents(m);
	return 0;
}

void
zw_members_free(struct zw_members *m)
{
	for (size_t i = 0; i < m->list.count; i++) {
		zw_parents_free(&m->list.at[i].served);
		zw_records_free(&m->list.at[i].ds);
	}
	free(m->list.at);
	zw_arena_free(&m->arena);
}
