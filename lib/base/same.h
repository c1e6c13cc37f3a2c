/* Whether an output would replace an input. */
#ifndef ZW_BASE_SAME_H
#define ZW_BASE_SAME_H

#include <sys/stat.h>

#include "base/file.h"

/* Whether two paths, of which either may be NULL, lead to one regular file. */
static inline bool
zw_same_file(const char *a, const char *b)
{
	struct stat x, y;

	return a != NULL && b != NULL && !zw_is_standard(a) &&
	    !zw_is_standard(b) && stat(a, &x) == 0 && stat(b, &y) == 0 &&
	    S_ISREG(x.st_mode) && x.st_dev == y.st_dev && x.st_ino == y.st_ino;
}

/* Whether two paths lead to one folder. */
static inline bool
zw_same_folder(const char *a, const char *b)
{
	struct stat x, y;

	return stat(a, &x) == 0 && stat(b, &y) == 0 && S_ISDIR(x.st_mode) &&
	    x.st_dev == y.st_dev && x.st_ino == y.st_ino;
}

#endif
