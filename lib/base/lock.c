#include <sys/file.h>
#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/file.h"
#include "base/lock.h"
#include "base/signals.h"

/* NFS wants it open for writing, but another user's may allow only reading. */
static int
open_lock(const char *name)
{
	const int flags = O_CREAT | O_NOFOLLOW | O_CLOEXEC;
	int fd = open(name, O_RDWR | flags, 0666);

	return fd < 0 && errno == EACCES ? open(name, O_RDONLY | flags, 0666) :
					   fd;
}

/* Whether FD is still NAME: a holder unlinks the file before it lets go. */
static bool
is_current(int fd, const char *name)
{
	struct stat held, named;

	return fstat(fd, &held) == 0 && stat(name, &named) == 0 &&
	    held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}

/* 1 if it is ours; 0 if the open descriptor is worth waiting on. */
static int
try_lock(struct zw_lock *lock, const char *name)
{
	sigset_t before = zw_signals_hold();
	int ours = -1;

	if ((lock->fd = open_lock(name)) >= 0)
		ours = (flock(lock->fd, LOCK_EX | LOCK_NB) == 0 ||
			   errno != EWOULDBLOCK) &&
		    is_current(lock->fd, name);
	if (ours > 0)
		strlcpy(lock->path, name, sizeof(lock->path));
	zw_signals_release(&before);
	return ours;
}

int
zw_lock_take(struct zw_lock *lock, const struct zw_ctx *ctx, const char *path,
    struct zw_error *e)
{
	char target[PATH_MAX], name[PATH_MAX];
	struct stat status;
	int found, fd, dir;

	if (lock->path[0] != '\0' || zw_is_standard(path) ||
	    (stat(path, &status) == 0 && !S_ISREG(status.st_mode)))
		return 0;
	if ((found = zw_path_resolve(target, path, &fd, e)) != 0)
		return found < 0 ? -1 : 0;
	dir = zw_dir_length(target);
	if (zw_path(name, e, "%.*s.%.200s.lock", dir, target, target + dir) !=
	    0)
		return -1;
	while ((found = try_lock(lock, name)) == 0) {
		zw_note(ctx, "waiting for another run to finish with %s", path);
		(void)flock(lock->fd, LOCK_EX);
		close(lock->fd);
	}
	return found < 0 ? zw_fail_errno(e, "cannot lock %s", path) : 0;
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
