/* Who may use a file. */
#ifndef ZW_BASE_ACCESS_H
#define ZW_BASE_ACCESS_H

#include <sys/stat.h>

/*
 * Gives the new file FD the owner, group, mode, ACL and SELinux label of PATH,
 * whose status is OLD, as far as our rights go.  Nobody gains access by what
 * cannot be kept.  -1 with errno set on failure.
 */
int zw_access_copy(int fd, const char *path, const struct stat *old);

#endif
