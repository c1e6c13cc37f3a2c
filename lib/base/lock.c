#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <libutil.h>
#include <poll.h>
#include <unistd.h>

#include "base/file.h"
#include "base/lock.h"
#include "base/signals.h"

#define PAUSE_MAX_MS 50

/* Returns 0 if the lock is ours, and else an error number. */
static int
try_lock(struct zw_lock *lock, const char *name)
{
	const int flags = O_CREAT | O_NOFOLLOW | O_CLOEXEC | O_NONBLOCK;
	sigset_t before = zw_signals_hold();
	int cause;

	/*
	 * NFS locks only a file that is open for writing, but another user's
	 * lock file may be read-only to us.
	 */
	if ((lock->fd = flopen(name, O_RDWR | flags, 0666)) < 0 &&
	    errno == EACCES)
		lock->fd = flopen(name, O_RDONLY | flags, 0666);
	if ((cause = lock->fd < 0 ? errno : 0) == 0)
		strlcpy(lock->path, name, sizeof(lock->path));
	zw_signals_release(&before);
	return cause;
}

int
zw_lock_take(struct zw_lock *lock, const struct zw_ctx *ctx, const char *path,
    struct zw_error *e)
{
	char target[PATH_MAX], name[PATH_MAX];
	struct stat status;
	int found, fd, dir, cause;

	if (lock->path[0] != '\0' || zw_is_standard(path) ||
	    (stat(path, &status) == 0 && !S_ISREG(status.st_mode)))
		return 0;
	if ((found = zw_path_resolve(target, path, &fd, e)) != 0)
		return found < 0 ? -1 : 0;
	dir = zw_dir_length(target);
	if (zw_path(name, e, "%.*s.%.200s.lock", dir, target, target + dir) !=
	    0)
		return -1;
	for (int pause = 1; (cause = try_lock(lock, name)) == EWOULDBLOCK;
	     pause = ZW_MIN(2 * pause, PAUSE_MAX_MS)) {
		if (pause == 1)
			zw_note(ctx,
			    "waiting for another run to finish with %s", path);
		(void)poll(NULL, 0, pause);
	}
	if (cause == ENOLCK || cause == ENOSYS || cause == EOPNOTSUPP)
		return unlink(name), 0;
	errno = cause;
	return cause != 0 ? zw_fail_errno(e, "cannot lock %s", path) : 0;
}

void
zw_lock_release(struct zw_lock *lock)
{
	sigset_t before;

	if (lock->path[0] == '\0')
		return;
	before = zw_signals_hold();
	unlink(lock->path);
	lock->path[0] = '\0';
	close(lock->fd);
	zw_signals_release(&before);
}
