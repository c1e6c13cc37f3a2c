/*
 * A zone's state appears by one rename, after its published file.  A kill
 * between the two leaves a file that zone-publish will not sign over without
 * its keys, and that the next import knows again.
 */
#include <sys/stat.h>

#include <errno.h>
#include <ftw.h>
#include <unistd.h>

#include "base/file.h"
#include "import/import.h"
#include "state/folder.h"
#include "state/inputs.h"
#include "state/settings.h"
#include "zone/write.h"

#define STAGE ".importing"
#define OPEN_FOLDERS 4

static int
remove_entry(const char *path, const struct stat *file, int kind,
    struct FTW *place)
{
	(void)file, (void)kind, (void)place;
	return remove(path);
}

int
zw_remove_tree(const char *path, struct zw_error *e)
{
	if (nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS) != 0 &&
	    errno != ENOENT)
		return zw_fail_errno(e, "cannot remove %s", path);
	return 0;
}

static int
write_zone(const struct zw_store *zone, const char *path, struct zw_error *e)
{
	const struct zw_style style = { &zone->ctx->codes,
		zw_form_loadable(ZW_FORM_NATIVE) };
	struct zw_output out = { 0 };

	if (zw_output_open(&out, path, e) == 0 &&
	    zw_store_write(zone, style, &out, e) == 0 &&
	    zw_output_commit(&out, e) == 0)
		return 0;
	zw_output_abort(&out);
	return -1;
}

static int
write_settings(const struct zw_move *m, const char *dir, struct zw_error *e)
{
	struct zw_settings settings = { .stored = &m->policy };
	char path[PATH_MAX];
	int status = -1;

	if (zw_path(path, e, "%s/settings", dir) == 0 &&
	    zw_settings_choose(&settings, m->run->ctx,
		&(struct zw_settings_sources){ 0 }, e) == 0)
		status = zw_settings_write(&settings, path, e);
	zw_settings_free(&settings);
	return status;
}

static int
write_inputs(const struct zw_move *m, const char *dir, const char *source,
    struct zw_error *e)
{
	struct zw_inputs inputs = { 0 };
	char path[PATH_MAX];
	int status;

	if (m->source_is_raw &&
	    (zw_path(path, e, "%s/" ZW_IMPORTED_SOURCE, dir) != 0 ||
		write_zone(m->source, path, e) != 0))
		return -1;
	zw_puts(&inputs.source, source);
	status = zw_inputs_write(&inputs, dir, e);
	zw_inputs_free(&inputs);
	return status;
}

static int
fill(const struct zw_move *m, const char *dir, const char *source,
    struct zw_error *e)
{
	char keys[PATH_MAX];

	if (zw_remove_tree(dir, e) != 0 ||
	    zw_path(keys, e, "%s/keys", dir) != 0)
		return -1;
	if (mkdir(dir, 0777) != 0)
		return zw_fail_errno(e, "cannot make %s", dir);
	for (size_t i = 0; i < m->ring.count; i++)
		if (zw_key_write(m->run->ctx, m->ring.at[i].key, keys, e) != 0)
			return -1;
	return write_settings(m, dir, e) != 0 ? -1 :
						write_inputs(m, dir, source, e);
}

/* Returns 1 if FILE is to be written.  A transfer is, to make it loadable. */
static int
check_file(const struct zw_move *m, const char *file, struct zw_error *e)
{
	int same;

	if (m->is_in_place || zw_is_missing(file))
		return 1;
	if ((same = zw_move_is_served(m, file, e)) != 0)
		return same < 0 ? -1 : 0;
	return zw_fail_as(e, ZW_RULE_OVERWRITE,
	    "%s is not the zone that the other signer serves: move it away",
	    file);
}

int
zw_move_store(const struct zw_move *m, const char *source, struct zw_error *e)
{
	const struct zw_import *run = m->run;
	char file[PATH_MAX], stage[PATH_MAX];
	struct zw_zone_paths paths;
	struct zw_error ignored;
	int writes;

	if (zw_published_path(file, run->out, m->name, e) != 0 ||
	    zw_zone_paths(&paths, run->state, m->name, e) != 0 ||
	    zw_path(stage, e, "%s/" STAGE, run->state) != 0 ||
	    (writes = check_file(m, file, e)) < 0)
		return -1;
	if (run->dry_run)
		return 0;
	if (fill(m, stage, source, e) == 0 &&
	    (!writes || write_zone(m->served, file, e) == 0)) {
		if (rename(stage, paths.dir) == 0)
			return 0;
		zw_error_errno(e, "cannot make %s", paths.dir);
		if (writes && !m->is_in_place)
			unlink(file);
	}
	(void)zw_remove_tree(stage, &ignored);
	return -1;
}
