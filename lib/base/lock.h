/*
 * Taking turns to read a file and replace it.  The lock is on a hidden file
 * beside it, which exists only while it is held: the file itself may be
 * missing, is replaced by rename, and may be locked by the user's own script.
 */
#ifndef ZW_BASE_LOCK_H
#define ZW_BASE_LOCK_H

#include <limits.h>

#include "base/context.h"

/* All zero is one that is not held, and is waited for without end. */
struct zw_lock {
	unsigned patience; /* in seconds */
	/* What taking it has shown. */
	bool is_refused; /* The file system has no locks. */
	int64_t left_at; /* when a run that was then killed took it; or 0 */
	int fd;
	char path[PATH_MAX]; /* empty, or what a signal handler should unlink */
};

/*
 * Waits until no other run is updating PATH, or fails with ZW_RULE_LOCK once
 * its patience is over.  Does nothing if LOCK is held, or if PATH is not a
 * regular file's name.  If the file system has no locks, this only warns.
 */
int zw_lock_take(struct zw_lock *lock, const struct zw_ctx *ctx,
    const char *path, struct zw_error *e);
/* Releases it, if it is held. */
void zw_lock_release(struct zw_lock *lock);

#endif
