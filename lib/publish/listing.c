/*
 * Telling the servers which zones there are.  The state says so, and not the
 * run.
 */
#include <errno.h>
#include <unistd.h>

#include "base/file.h"
#include "publish/catalog.h"
#include "publish/publishing.h"

#define LIST_MAX (1024 * ZW_MIB)

struct listing {
	const struct zw_ctx *ctx;
	const struct zw_members *members;
	const struct zw_publish_params *params;
	struct zw_roster *roster;
	ZW_VECTOR(struct zw_listed_zone) zones;
	struct zw_buf names;
	struct zw_buf before; /* the texts of the lists and the catalog */
	char catalog[PATH_MAX];
	struct zw_arena arena;
	struct zw_findings left_out;
};

bool
zw_keeps_lists(const struct zw_publish_params *params,
    const struct zw_roster *roster)
{
	return !params->dry_run &&
	    (params->lists.count > 0 || params->catalog != NULL ||
		params->commands[ZW_ON_LIST].are_given ||
		roster->command.exists);
}

static const char *
keep_text(struct listing *l, const char *text, struct zw_error *e)
{
	return zw_arena_copy(&l->arena, text, strlen(text) + 1, e);
}

static int
add(struct listing *l, const uint8_t *name, const char *file,
    const char *policy, struct zw_error *e)
{
	struct zw_listed_zone zone = { zw_arena_copy(&l->arena, name,
	    zw_name_len(name), e) };
	struct zw_buf absolute = { 0 };

	zw_put_absolute(&absolute, l->members->cwd, file);
	zone.file = keep_text(l, zw_buf_text(&absolute), e);
	zw_buf_free(&absolute);
	zw_put_bytes(&l->names, zw_name_bytes(name));
	if (zone.name == NULL || zone.file == NULL ||
	    (policy != NULL && (zone.policy = keep_text(l, policy, e)) == NULL))
		return -1;
	return ZW_APPEND(&l->zones, e, zone);
}

/*
 * A zone that has been published stays listed, since a server may purge one
 * that is not.
 */
static int
add_zone(struct listing *l, const uint8_t *zone, struct zw_error *e)
{
	struct zw_settings settings = { 0 };
	struct zw_status status = { 0 };
	char file[PATH_MAX], path[PATH_MAX];
	struct zw_zone_paths paths;
	struct zw_error ignored;
	int result;

	if (zw_zone_paths(&paths, l->params->state, zone, e) != 0 ||
	    zw_published_path(file, l->params->out, zone, e) != 0 ||
	    zw_path(path, e, "%s/settings", paths.dir) != 0)
		return -1;
	if (zw_is_missing(file) && !zw_roster_has_zone(l->roster, zone)) {
		zw_status_read(&status, paths.dir);
		if (!status.has_version)
			return 0;
	}
	if (l->params->catalog != NULL &&
	    zw_name_equal(zone, l->params->catalog))
		return zw_fail(e,
		    "%s is a zone of the state, and so cannot be the catalog",
		    ZW_NAME(zone));
	if (l->params->list_templates)
		(void)zw_settings_read(&settings, l->ctx, path, &ignored);
	result = add(l, zone, file,
	    settings.stored != NULL ? settings.stored->name : NULL, e);
	zw_settings_free(&settings);
	return result;
}

/*
 * A state that is lost or mistyped must not take a zone off the servers while
 * its file is there.
 */
static int
add_stateless(void *arg, const char *path, struct zw_error *e)
{
	struct listing *l = arg;
	const char *name = path + zw_dir_length(path),
		   *end = strrchr(name, '.');
	char member[ZW_NAME_TEXT_SIZE + 2];
	uint8_t zone[ZW_NAME_MAX];

	if (end == NULL || strcmp(end, ".signed") != 0 ||
	    !zw_stem_parse(zone,
		(struct zw_text){ name, (size_t)(end - name) }) ||
	    zw_members_has_state(l->members, zone))
		return 0;
	(void)snprintf(member, sizeof(member), "\t%s\n", ZW_NAME(zone));
	if (strstr(zw_buf_text(&l->before), member) == NULL &&
	    strstr(zw_buf_text(&l->before), name - 1) == NULL)
		return 0;
	return add(l, zone, path, NULL, e);
}

static int
gather(struct listing *l, struct zw_error *e)
{
	const struct zw_publish_params *p = l->params;
	struct zw_buf zones = { 0 };
	uint8_t catalog[ZW_NAME_MAX];
	int status = zw_state_zones(p->state, &zones, e);

	ZW_EACH_NAME(zone, &zones) {
		if (status == 0)
			status = add_zone(l, zone, e);
	}
	zw_buf_free(&zones);
	if (status == 0 && p->catalog != NULL) {
		zw_name_lower(catalog, p->catalog);
		if (zw_path(l->catalog, e, "%s/%s.catalog", p->out,
			ZW_STEM(catalog)) != 0 ||
		    add(l, catalog, l->catalog, NULL, e) != 0)
			return -1;
	}
	for (size_t i = 0; status == 0 && i <= p->lists.count; i++) {
		const char *path =
		    i < p->lists.count ? p->lists.at[i].path : l->catalog;

		if (zw_file_size(path) > 0)
			status = zw_file_load(path, LIST_MAX, &l->before, e);
	}
	return status != 0 || zw_dir_each(p->out, add_stateless, l, e) != 0 ?
	    -1 :
	    zw_buf_check(&l->names, e);
}

/*
 * The roster is written first, so that no kill can leave a change without its
 * command.
 */
static int
replace(struct listing *l, const char *path, const struct zw_buf *text,
    bool *is_due, struct zw_error *e)
{
	*is_due = l->roster->has_changed = true;
	if (zw_buf_check(text, e) != 0 ||
	    zw_roster_write(l->roster, l->params->state, e) != 0)
		return -1;
	return zw_output_replace(path, zw_buf_bytes(text), e);
}

/*
 * NSD expands the %2F in the file of an RFC 2317 zone, and so gets a link
 * without.
 */
static int
link_for_nsd(struct listing *l, struct zw_listed_zone *zone, struct zw_error *e)
{
	const int dir = zw_dir_length(zone->file);
	char link[PATH_MAX];

	if (zw_list_takes_file(ZW_LIST_NSD, zone->file))
		return 0;
	if (zw_path(link, e, "%.*s.%s", dir, zone->file, zone->file + dir) != 0)
		return -1;
	for (char *sign = link + dir; (sign = strchr(sign, '%')) != NULL;)
		*sign = '=';
	if (!zw_list_takes_file(ZW_LIST_NSD, link))
		return 0;
	if (symlink(zone->file + dir, link) != 0 && errno != EEXIST)
		return zw_fail_errno(e, "cannot make %s", link);
	return (zone->file = keep_text(l, link, e)) != NULL ? 0 : -1;
}

static int
print_list(struct listing *l, enum zw_list_format format, struct zw_buf *text,
    struct zw_error *e)
{
	struct zw_listed_zone *zones = zw_arena_copy(&l->arena, l->zones.at,
	    l->zones.count * sizeof(*zones), e);

	if (zones == NULL)
		return -1;
	for (size_t i = 0; format == ZW_LIST_NSD && i < l->zones.count; i++)
		if (link_for_nsd(l, &zones[i], e) != 0)
			return -1;
	zw_list_print(text, format, l->params->list_templates, zones,
	    l->zones.count, &l->left_out);
	return 0;
}

/* With a NULL LIST, the catalog. */
static int
write_list(struct listing *l, const struct zw_server_list *list,
    struct zw_error *e)
{
	const char *path = list != NULL ? list->path : l->catalog;
	struct zw_buf old = { 0 }, text = { 0 };
	int status =
	    zw_file_size(path) >= 0 ? zw_file_load(path, LIST_MAX, &old, e) : 0;

	if (status == 0 && list != NULL && old.len > 0 &&
	    strncmp(zw_buf_text(&old), ZW_LIST_MARK, strlen(ZW_LIST_MARK)) != 0)
		status = zw_fail(e,
		    "%s is not a list that was written here, and stays: give "
		    "the list a file of its own, and include that",
		    path);
	else if (status == 0 && list != NULL)
		status = print_list(l, list->format, &text, e);
	else if (status == 0)
		status = zw_catalog_print(&text, l->ctx, l->params->catalog,
		    l->zones.at, l->zones.count, zw_buf_bytes(&old), e);
	if (status >= 0)
		status = !zw_is_missing(path) &&
			zw_bytes_equal(zw_buf_bytes(&old),
			    zw_buf_bytes(&text)) ?
		    0 :
		    replace(l, path, &text,
			list != NULL ? &l->roster->needs_command :
				       &l->roster->needs_reload,
			e);
	zw_buf_free(&old);
	zw_buf_free(&text);
	return status;
}

/* Returns 1 if the run lacks the command. */
static int
tell_servers(struct listing *l, struct zw_error *e)
{
	const struct zw_commands *commands = &l->params->commands[ZW_ON_LIST];
	struct zw_roster *r = l->roster;

	if (!r->needs_command && zw_roster_has_just(r, &l->names))
		return 0;
	r->has_changed = true;
	if (r->command.exists && !commands->are_given)
		return zw_hook_miss(&r->command, ZW_ON_LIST, "new zones wait",
		    l->ctx, e);
	if (zw_hook_end(&r->command,
		zw_commands_run(commands, NULL, NULL, (struct zw_bytes){ 0 },
		    e)) != 0)
		return zw_fail_within(e,
		    "the servers have not been told which zones there are");
	r->needs_command = false;
	return zw_roster_set_zones(r, &l->names, e);
}

/* Returns as tell_servers() does. */
static int
reload_catalog(struct listing *l, struct zw_error *e)
{
	const struct zw_commands *commands = &l->params->commands[ZW_ON_CHANGE];
	struct zw_roster *r = l->roster;

	if (!r->needs_reload || l->params->catalog == NULL || !r->reload.exists)
		return 0;
	r->has_changed = true;
	if (!commands->are_given)
		return zw_hook_miss(&r->reload, ZW_ON_CHANGE,
		    "the new catalog is pending", l->ctx, e);
	if (zw_hook_end(&r->reload,
		zw_commands_run(commands, l->params->catalog, l->catalog,
		    (struct zw_bytes){ 0 }, e)) != 0)
		return zw_fail_within(e, "%s", ZW_NAME(l->params->catalog));
	r->needs_reload = false;
	return 0;
}

static void
note_command(struct listing *l, struct zw_hook_memory *memory,
    enum zw_hook hook)
{
	const struct zw_hook_memory before = *memory;

	zw_hook_note(memory, &l->params->commands[hook]);
	l->roster->has_changed |= before.exists != memory->exists ||
	    before.missed_since != memory->missed_since;
}

static int
update(struct listing *l, struct zw_error *e)
{
	const struct zw_publish_params *p = l->params;
	int status;

	note_command(l, &l->roster->command, ZW_ON_LIST);
	note_command(l, &l->roster->reload, ZW_ON_CHANGE);
	if (gather(l, e) != 0 ||
	    (p->catalog != NULL && write_list(l, NULL, e) != 0))
		return -1;
	for (size_t i = 0; i < p->lists.count; i++)
		if (write_list(l, &p->lists.at[i], e) != 0)
			return -1;
	for (size_t i = 0; i < l->left_out.count; i++)
		zw_tell(l->ctx, &l->left_out.at[i]);
	if ((status = tell_servers(l, e)) < 0 ||
	    (status == 0 && reload_catalog(l, e) < 0))
		return -1;
	return l->left_out.errors > 0 ? zw_fail(e, "a list lacks a zone") : 0;
}

int
zw_update_lists(const struct zw_ctx *ctx, const struct zw_members *members,
    struct zw_roster *roster, struct zw_error *e)
{
	struct listing l = { ctx, members, members->params, roster };
	struct zw_lock lock = { 30 * ZW_LOCK_PATIENCE };
	struct zw_error cause;
	char path[PATH_MAX];
	int status = -1;

	zw_roster_free(roster);
	if (zw_path(path, e, "%s/.roster", l.params->state) == 0 &&
	    zw_lock_take(&lock, ctx, path, e) == 0 &&
	    zw_roster_read(roster, l.params->state, e) == 0) {
		status = update(&l, e);
		if (zw_roster_write(roster, l.params->state,
			status == 0 ? e : &cause) != 0)
			status = -1;
	}
	zw_lock_release(&lock);
	free(l.zones.at);
	zw_buf_free(&l.names);
	zw_buf_free(&l.before);
	zw_arena_free(&l.arena);
	zw_findings_free(&l.left_out);
	return status;
}
