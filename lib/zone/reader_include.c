/* Where $INCLUDE looks. */
#include <sys/stat.h>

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
		    "$INCLUDE %s could be %s or the file in the working "
		    "directory: give an absolute path",
		    name, path);
	return zw_is_standard(path) ? zw_path(path, e, "./-") : 0;
}
