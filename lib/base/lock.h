/*
 * Taking turns to read a file and replace it.  The lock is on a hidden file
 * beside it, which exists only while it is held: the file itself may be
 * missing, is replaced by rename, and may be locked by the user's own script.
 */
#ifndef ZW_BASE_LOCK_H
#define ZW_BASE_LOCK_H

#include <limits.h>

#include "base/context.h"

/* All zero is one that is not held. */
struct zw_lock {
	int fd;
	char path[PATH_MAX]; /* empty, or what a signal handler should unlink */
};

/*
 * Waits until no other run is updating PATH.  Does nothing if LOCK is held, if
 * PATH is not a regular file's name, or if its file system has no locks.
 */
int zw_lock_take(struct zw_lock *lock, const struct zw_ctx *ctx,
    const char *path, struct zw_error *e);
/* Releases it, if it is held. */
void zw_lock_release(struct zw_lock *lock);

#endif
