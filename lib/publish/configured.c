/* Zones, files and policies from a named.conf. */
#include <stdlib.h>

#include "base/file.h"
#include "base/same.h"
#include "publish/members.h"

/*
 * A zone may include from its own folder, and from the one in which named
 * works.
 */
static int
set_folders(struct zw_members *m, struct zw_member *member, struct zw_error *e)
{
	const struct zw_kasps *config = m->params->config;
	const struct zw_statement *options = config->options,
				  *directory = options != NULL ?
	    zw_statement_find(options->first, "directory") :
	    NULL;
	char own[PATH_MAX], work[PATH_MAX];
	const char *source = member->source;

	if (zw_path(own, e, "%.*s.", zw_dir_length(source), source) != 0 ||
	    (directory != NULL ?
		    zw_conf_path(work, directory, ".", e) :
		    zw_path(work, e, "%.*s.", zw_dir_length(config->path),
			config->path)) != 0 ||
	    (member->directory = zw_members_text(m, e, "%s", work)) == NULL)
		return -1;
	return (member->roots =
		       zw_members_roots(m, own, member->directory, e)) != NULL ?
	    0 :
	    -1;
}

static int
add_listed(struct zw_members *m, const struct zw_named_zone *zone,
    struct zw_error *e)
{
	struct zw_member member = { .source = zone->file,
		.origin = zone->name,
		.named = zone };
	char published[PATH_MAX];

	if (!zone->is_primary)
		return 0;
	if (set_folders(m, &member, e) != 0 ||
	    zw_published_path(published, m->params->out, zone->name, e) != 0)
		return -1;
	if (zw_same_file(zone->file, published))
		member.no_source = "the configuration gives the published file "
				   "as its source, so no edit would be signed";
	return zw_members_add(m, zone->name, member, e);
}

/* Of a zone's views, those with a policy count, if there are any. */
static int
add_views(struct zw_members *m, const uint8_t *name, size_t *count,
    struct zw_error *e)
{
	const struct zw_named_zone *views;
	bool any = false;

	*count = zw_named_zones_find(&m->params->config->zones, name, &views);
	for (size_t i = 0; i < *count; i++)
		any |= views[i].is_primary && views[i].policy != NULL;
	for (size_t i = 0; i < *count; i++)
		if ((!any || views[i].policy != NULL) &&
		    add_listed(m, &views[i], e) != 0)
			return -1;
	return 0;
}

/*
 * A zone that the configuration leaves out goes on with the source that it has
 * had.
 */
static int
add_left_out(struct zw_members *m, const uint8_t *zone, struct zw_error *e)
{
	struct zw_member member = { .origin = zone,
		.is_gone = true,
		.lacks_policy = m->params->config != NULL };
	struct zw_inputs inputs = { 0 };
	struct zw_zone_paths paths;
	int status = zw_zone_paths(&paths, m->params->state, zone, e) != 0 ||
		zw_inputs_read(&inputs, paths.dir, e) < 0 ?
	    -1 :
	    0;

	member.source = zw_buf_text(&inputs.source);
	if (m->params->config == NULL) {
		member.no_source = "its configuration cannot be read";
		member.is_gone = false;
	} else if (!zw_members_has_state(m, zone)) {
		member.no_source = "the configuration has no such primary zone";
	} else if (zw_file_size(member.source) < 0) {
		member.cause = ZW_RULE_SOURCE_GONE;
		member.no_source = "the configuration has no such primary "
				   "zone, and it has no source";
	} else if (set_folders(m, &member, e) != 0) {
		status = -1;
	}
	/* A folder that a refused first run has left is no zone. */
	if (status == 0 &&
	    (m->params->nsources > 0 || inputs.source.len > 0 ||
		zw_is_folder(paths.keys)))
		status = zw_members_add(m, zone, member, e);
	zw_inputs_free(&inputs);
	return status;
}

static int
list_wanted(const struct zw_members *m, struct zw_buf *names,
    struct zw_error *e)
{
	const struct zw_publish_params *p = m->params;
	uint8_t name[ZW_NAME_MAX];

	for (size_t i = 0; i < p->nsources; i++) {
		if (zw_name_parse_loose(name, zw_text(p->sources[i]), e) != 0)
			return zw_fail_within(e, "%s", p->sources[i]);
		zw_put_bytes(names, zw_name_bytes(name));
	}
	return p->nsources == 0 && zw_is_folder(p->state) ?
	    zw_state_zones(p->state, names, e) :
	    zw_buf_check(names, e);
}

int
zw_members_from_config(struct zw_members *m, struct zw_error *e)
{
	const struct zw_kasps *config = m->params->config;
	struct zw_buf names = { 0 };
	int status = list_wanted(m, &names, e);
	size_t count = 0;

	for (size_t i = 0; status == 0 && config != NULL &&
	     m->params->nsources == 0 && i < config->zones.count;
	     i += count)
		status = add_views(m, config->zones.at[i].name, &count, e);
	ZW_EACH_NAME(name, &names) {
		if (status == 0 && config != NULL && m->params->nsources > 0)
			status = add_views(m, name, &count, e);
	}
	if (status == 0)
		status = zw_members_sort(m, e);
	count = m->list.count;
	ZW_EACH_NAME(name, &names) {
		if (status == 0 && zw_members_lookup(m, count, name) == NULL)
			status = add_left_out(m, name, e);
	}
	zw_buf_free(&names);
	return status != 0 ? -1 : zw_members_sort(m, e);
}

/* A member's file, by which the configuration's zones find it. */
struct file_id {
	dev_t device;
	ino_t inode;
	size_t member;
};

static int
compare_ids(const void *x, const void *y)
{
	const struct file_id *a = x, *b = y;

	return a->device != b->device ? ZW_ORDER(a->device, b->device) :
					ZW_ORDER(a->inode, b->inode);
}

/*
 * The configuration knows better than a file's name, unless the state has that
 * zone.
 */
static int
add_namesake(struct zw_members *m, const struct zw_named_zone *zone,
    size_t index, struct zw_error *e)
{
	struct zw_member *holder = &m->list.at[index];
	const struct zw_member member = { .source = holder->source,
		.origin = zone->name,
		.roots = holder->roots,
		.named = zone };

	if (holder->cause == ZW_E_OUTSIDE)
		return 0;
	holder->is_claimed |= holder->zone == NULL ||
	    zw_name_equal(holder->zone, zone->name) ||
	    (holder->origin != NULL && !zw_members_has_state(m, holder->zone));
	return zw_members_add(m, zone->name, member, e);
}

int
zw_members_add_namesakes(struct zw_members *m, struct zw_error *e)
{
	const struct zw_named_zones *zones =
	    m->params->policies != NULL ? &m->params->policies->zones : NULL;
	ZW_VECTOR(struct file_id) ids = { 0 };
	struct stat file;
	int status = 0;

	for (size_t i = 0; status == 0 && zones != NULL && zones->count > 0 &&
	     i < m->list.count;
	     i++)
		if (stat(m->list.at[i].source, &file) == 0)
			status = ZW_APPEND(&ids, e,
			    (struct file_id){ file.st_dev, file.st_ino, i });
	if (ids.count > 0)
		qsort(ids.at, ids.count, sizeof(*ids.at), compare_ids);
	for (size_t i = 0; status == 0 && ids.count > 0 && i < zones->count;
	     i++) {
		const struct file_id *id = zones->at[i].is_primary &&
			stat(zones->at[i].file, &file) == 0 ?
		    bsearch(&(struct file_id){ file.st_dev, file.st_ino },
			ids.at, ids.count, sizeof(*id), compare_ids) :
		    NULL;

		if (id != NULL)
			status = add_namesake(m, &zones->at[i], id->member, e);
	}
	free(ids.at);
	return status;
}

static bool
is_ours(const struct zw_members *m, const uint8_t *zone)
{
	struct zw_zone_paths paths;
	struct zw_error ignored;

	return zw_zone_paths(&paths, m->params->state, zone, &ignored) == 0 &&
	    (zw_is_folder(paths.keys) || !zw_is_missing(paths.ledger));
}

/*
 * Returns as the run's own choice does, which serves the zones that are given
 * none.
 */
static int
find_policy(const struct zw_members *m, struct zw_member *z, struct zw_error *e)
{
	const struct zw_publish_params *p = m->params;
	int found = 0;

	if (!p->has_config)
		return p->policy(m->ctx, z->zone, &z->policy, e);
	if (z->named == NULL)
		return 0;
	if (z->named->policy != NULL)
		return (z->policy = zw_kasps_choose(p->config, NULL, z->zone,
			    e)) != NULL ?
		    1 :
		    -1;
	if (!z->named->declines_policy &&
	    (found = p->policy(m->ctx, z->zone, &z->policy, e)) != 0)
		return found;
	return zw_fail_as(e, ZW_RULE_NO_POLICY, "%s is given no policy",
	    ZW_NAME(z->zone));
}

int
zw_members_choose_policies(struct zw_members *m, struct zw_error *e)
{
	ZW_EACH(struct zw_member, z, &m->list) {
		const struct zw_named_zone *listed;
		struct zw_error cause;

		if (z->zone == NULL || find_policy(m, z, &cause) >= 0)
			continue;
		if (cause.code == ZW_RULE_NO_POLICY && is_ours(m, z->zone)) {
			z->lacks_policy = true;
			z->is_gone |= z->named != NULL;
		} else if (cause.code == ZW_RULE_NO_POLICY &&
		    (z->named != NULL ||
			zw_named_zones_find(&m->params->policies->zones,
			    z->zone, &listed) > 0)) {
			zw_reportf(m->ctx,
			    m->params->has_config && m->params->nsources > 0 ?
				ZW_LEVEL_WARNING :
				ZW_LEVEL_NOTE,
			    ZW_RULE_NO_POLICY, NULL,
			    "%s, and is left to the server", cause.text);
			z->is_claimed = true;
		} else if ((z->bad_policy = zw_members_text(m, e, "%s",
				cause.text)) == NULL) {
			return -1;
		} else {
			z->policy_cause = cause.code == ZW_RULE_NO_POLICY ?
			    ZW_E_WHICH_POLICY :
			    cause.code;
		}
	}
	return zw_members_sort(m, e);
}
