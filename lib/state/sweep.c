/* What a run leaves when it is killed.  Its lock shows that it was. */
#include <sys/stat.h>

#include <dirent.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <unistd.h>

#include "base/file.h"
#include "state/state.h"

#define HEX "[0-9a-f]"
#define TEMPORARY "." HEX HEX HEX HEX HEX HEX HEX HEX

/*
 * A key exists once its public file does, so one without that was never used.
 */
static bool
is_half_made(int dir, const char *name, int64_t since)
{
	struct zw_error ignored;
	char public[PATH_MAX];
	struct stat file;

	return (zw_is_key_path(name, ".private") ||
		   zw_is_key_path(name, ".state")) &&
	    fstatat(dir, name, &file, 0) == 0 && file.st_mtime >= since &&
	    zw_key_path(public, NULL, name, ".key", &ignored) == 0 &&
	    faccessat(dir, public, F_OK, 0) != 0;
}

static bool
is_recorded(const struct zw_cache *c, const char *name)
{
	uint32_t tag = 0;

	zw_number_parse((struct zw_text){ strrchr(name, '+') + 1, 5 },
	    UINT16_MAX, &tag);
	for (size_t i = 0; i < c->nkeys; i++)
		if (c->tags[i] == tag)
			return true;
	return false;
}

static void
sweep(const struct zw_zone_state *s, const char *path, const char *pattern)
{
	DIR *dir = opendir(path);
	const struct dirent *entry;

	while (dir != NULL && (entry = readdir(dir)) != NULL) {
		const char *name = entry->d_name;

		if (fnmatch(pattern, name, 0) == 0 ||
		    (path == s->keys_path && s->ledger_path != NULL &&
			is_half_made(dirfd(dir), name, s->lock->left_at) &&
			!is_recorded(&s->ledger.cache, name)))
			unlinkat(dirfd(dir), name, 0);
	}
	if (dir != NULL)
		closedir(dir);
}

void
zw_state_sweep(const struct zw_zone_state *s, const char *file)
{
	char dir[PATH_MAX], pattern[PATH_MAX];
	struct zw_error ignored;

	if (s->lock == NULL || s->lock->left_at == 0 ||
	    s->lock->path[0] == '\0')
		return;
	sweep(s, s->dir, ".*" TEMPORARY);
	sweep(s, s->keys_path, ".*" TEMPORARY);
	if (zw_path(dir, &ignored, "%.*s.", zw_dir_length(file), file) == 0 &&
	    zw_path(pattern, &ignored, ".%.200s" TEMPORARY,
		file + zw_dir_length(file)) == 0)
		sweep(s, dir, pattern);
}
