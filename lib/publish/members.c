/* The list of a run's zones. */
#include <stdlib.h>

#include "base/file.h"
#include "base/same.h"
#include "publish/members.h"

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

const char *
zw_members_text(struct zw_members *m, struct zw_error *e, const char *format,
    ...)
{
	char text[2 * PATH_MAX];
	va_list ap;

	va_start(ap, format);
	(void)vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	return zw_arena_copy(&m->arena, text, strlen(text) + 1, e);
}

const char *const *
zw_members_roots(struct zw_members *m, const char *folder, const char *other,
    struct zw_error *e)
{
	const char *const *more = m->params->include_dirs;
	const char **roots;
	size_t count = 0;

	while (more != NULL && more[count] != NULL)
		count++;
	if ((roots = zw_arena_alloc(&m->arena, count + 3, sizeof(*roots), e)) ==
		NULL ||
	    (roots[0] = zw_members_text(m, e, "%s", folder)) == NULL)
		return NULL;
	for (size_t i = 0; i < count; i++)
		roots[1 + i] = more[i];
	roots[1 + count] = other;
	roots[2 + count] = NULL;
	return roots;
}

struct zw_input
zw_member_input(const struct zw_member *member,
    const struct zw_publish_params *params)
{
	return (struct zw_input){ &member->source, .count = 1,
		.fallback = member->origin, .no_include = params->no_include,
		.roots = member->roots, .directory = member->directory };
}

int
zw_members_add(struct zw_members *m, const uint8_t *zone,
    struct zw_member member, struct zw_error *e)
{
	uint8_t lower[ZW_NAME_MAX];

	if (zone != NULL) {
		zw_name_lower(lower, zone);
		if ((member.zone = zw_arena_copy(&m->arena, lower,
			 zw_name_len(lower), e)) == NULL)
			return -1;
	}
	if ((member.source = zw_members_text(m, e, "%s", member.source)) ==
		NULL ||
	    (member.origin != NULL &&
		(member.origin = zw_arena_copy(&m->arena, member.origin,
		     zw_name_len(member.origin), e)) == NULL))
		return -1;
	return ZW_APPEND(&m->list, e, member);
}

bool
zw_members_has_state(const struct zw_members *m, const uint8_t *zone)
{
	struct zw_zone_paths paths;
	struct zw_error ignored;

	return zw_zone_paths(&paths, m->params->state, zone, &ignored) == 0 &&
	    zw_is_folder(paths.dir);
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

int
zw_members_sort(struct zw_members *m, struct zw_error *e)
{
	struct zw_member *all = m->list.at;
	size_t kept = 0;

	if (m->list.count > 0)
		qsort(all, m->list.count, sizeof(*all), compare_members);
	for (size_t i = 0; i < m->list.count; i++) {
		struct zw_member *last = kept > 0 ? &all[kept - 1] : NULL;

		if (all[i].is_claimed)
			continue;
		if (last == NULL || all[i].zone == NULL ||
		    compare_zones(last, &all[i]) != 0) {
			all[kept++] = all[i];
		} else if (!zw_same_file(last->source, all[i].source)) {
			last->cause = ZW_RULE_VIEWS;
			if ((last->no_source = zw_members_text(m, e,
				 "it has two sources, %s and %s", last->source,
				 all[i].source)) == NULL)
				return -1;
		}
	}
	m->list.count = kept;
	return 0;
}

struct zw_member *
zw_members_lookup(const struct zw_members *m, size_t count, const uint8_t *zone)
{
	const struct zw_member key = { zone };

	return count == 0 ?
	    NULL :
	    bsearch(&key, m->list.at, count, sizeof(key), compare_zones);
}

void
zw_members_free(struct zw_members *m)
{
	for (size_t i = 0; i < m->list.count; i++) {
		zw_parents_free(&m->list.at[i].served);
		zw_records_free(&m->list.at[i].ds);
		zw_records_free(&m->list.at[i].seen_ds);
	}
	free(m->list.at);
	zw_arena_free(&m->arena);
}
