/* Where $INCLUDE looks, what it may read, and what may be told of that. */
#include <sys/stat.h>

#include <limits.h>

#include "base/file.h"
#include "zone/reader_batch.h"

/* Servers disagree on the directory, so it must not matter which is tried. */
int
zw_include_find(char *path, const char *from, const char *name,
    struct zw_error *e)
{
	const char *slash = name[0] == '/' ? NULL : strrchr(from, '/');
	int dir_len = slash != NULL ? (int)(slash - from) + 1 : 0;
	struct stat beside, here;
	bool is_here = stat(name, &here) == 0;

	if (zw_path(path, e, "%.*s%s", dir_len, from, name) != 0)
		return -1;
	if (stat(path, &beside) != 0) {
		if (!is_here)
			return zw_fail_errno(e, "cannot include %s", name);
		return zw_path(path, e, "%s%s",
		    zw_is_standard(name) ? "./" : "", name);
	}
	if (is_here &&
	    (here.st_dev != beside.st_dev || here.st_ino != beside.st_ino))
		return zw_fail(e,
		    "%s could be %s or the file in the working "
		    "directory: give an absolute path",
		    name, path);
	return zw_is_standard(path) ? zw_path(path, e, "./-") : 0;
}

int
zw_include_check(const struct zw_input *in, const char *path,
    struct zw_error *e)
{
	if (in->roots == NULL)
		return 0;
	if (!zw_path_is_under(path, in->roots))
		return zw_fail_as(e, ZW_E_OUTSIDE,
		    "cannot include %s: it lies outside the folders of the "
		    "zones",
		    path);
	if (zw_file_size(path) < 0)
		return zw_fail_as(e, ZW_E_OUTSIDE,
		    "cannot include %s: it is not a regular file", path);
	return 0;
}

bool
zw_include_is_foreign(const struct zw_input *in, const char *top,
    const char *path)
{
	char folder[PATH_MAX];
	struct zw_error ignored;

	/* named's directory holds its secrets too. */
	if (in->directory == NULL && zw_path_is_under(path, in->roots))
		return false;
	return zw_path(folder, &ignored, "%.*s.", zw_dir_length(top), top) !=
	    0 ||
	    !zw_path_is_under(path, (const char *[]){ folder, NULL });
}

void
zw_withhold(struct zw_error *e)
{
	if (e->place.len > 0)
		strlcpy(e->text + e->place.len, ZW_WITHHELD,
		    sizeof(e->text) - e->place.len);
}
