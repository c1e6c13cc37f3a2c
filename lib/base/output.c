#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/file.h"
#include "base/output.h"

#define LINKS_MAX 40

/* The length of PATH up to and including its last slash. */
static int
dir_length(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash != NULL ? (int)(slash - path) + 1 : 0;
}

/* Unlike realpath(), this also follows a link whose target is yet to be made.
 */
static int
find_target(struct zw_output *out, struct zw_error *e)
{
	char link[PATH_MAX], next[PATH_MAX];

	if (zw_path(out->target, e, "%s", out->name) != 0)
		return -1;
	for (int i = 0; i < LINKS_MAX; i++) {
		ssize_t len = readlink(out->target, link, sizeof(link) - 1);

		if (len < 0)
			return 0;
		link[len] = '\0';
		if (zw_path(next, e, "%.*s%s",
			link[0] == '/' ? 0 : dir_length(out->target),
			out->target, link) != 0)
			return -1;
		strlcpy(out->target, next, sizeof(out->target));
	}
	errno = ELOOP;
	return zw_fail_errno(e, "cannot write %s", out->name);
}

/* OLD is the file to be replaced, or NULL. */
static int
open_temporary(
    struct zw_output *out, const struct stat *old, struct zw_error *e)
{
	int dir;

	if (find_target(out, e) != 0)
		return -1;
	dir = dir_length(out->target);
	if (zw_path(out->temporary, e, "%.*s.%.200s.%08" PRIx32, dir,
		out->target, out->target + dir, arc4random()) != 0)
		return -1;
	out->fd = open(out->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
	    old != NULL ? 0600 : 0666);
	if (out->fd < 0)
		return zw_fail_errno(e, "cannot write %s", out->name);
	if (old == NULL)
		return 0;
	/* The owner and the group carry over as far as our rights go. */
	if (fchown(out->fd, old->st_uid, old->st_gid) != 0 &&
	    fchown(out->fd, (uid_t)-1, old->st_gid) != 0)
		errno = 0;
	if (fchmod(out->fd, old->st_mode & 07777) != 0)
		return zw_fail_errno(
		    e, "cannot keep the mode of %s", out->name);
	return 0;
}

static int
open_file(struct zw_output *out, struct zw_error *e)
{
	struct stat old;

	if (stat(out->name, &old) != 0)
		return open_temporary(out, NULL, e);
	if (S_ISREG(old.st_mode))
		return open_temporary(out, &old, e);
	if ((out->fd = open(out->name, O_WRONLY | O_CLOEXEC)) < 0)
		return zw_fail_errno(e, "cannot write %s", out->name);
	return 0;
}

int
zw_output_open(struct zw_output *out, const char *path, struct zw_error *e)
{
	out->written = 0;
	out->temporary[0] = '\0';
	/* Renaming over what /dev/stdout leads to would defeat the shell's >>.
	 */
	if (path == NULL || zw_is_standard(path) ||
	    strcmp(path, "/dev/stdout") == 0) {
		out->name = "standard output";
		out->fd = STDOUT_FILENO;
		return 0;
	}
	out->name = path;
	out->fd = -1;
	if (open_file(out, e) == 0)
		return 0;
	if (out->fd < 0)
		out->temporary[0] = '\0';
	zw_output_abort(out);
	return -1;
}

int
zw_output_write(struct zw_output *out, struct zw_bytes data, struct zw_error *e)
{
	out->written += data.len;
	out->mid_line = true;
	if (zw_write_full(out->fd, data) != 0)
		return zw_fail_errno(e, "cannot write %s", out->name);
	out->mid_line = false;
	return 0;
}

int
zw_output_flush(struct zw_output *out, struct zw_buf *text, struct zw_error *e)
{
	struct zw_bytes data = zw_buf_bytes(text);

	if (zw_buf_check(text, e) != 0)
		return -1;
	text->len = 0;
	return zw_output_write(out, data, e);
}

/* The file is in place whatever happens here, so a failure is not an error. */
static void
sync_directory(char *path)
{
	int fd;

	path[dir_length(path)] = '\0';
	fd = open(path[0] != '\0' ? path : ".", O_RDONLY | O_CLOEXEC);
	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

static int
finish(struct zw_output *out)
{
	bool replacing = out->temporary[0] != '\0';
	int fd = out->fd;

	if (replacing && fsync(fd) != 0)
		return -1;
	out->fd = -1;
	if (close(fd) != 0)
		return -1;
	if (!replacing)
		return 0;
	if (rename(out->temporary, out->target) != 0)
		return -1;
	out->temporary[0] = '\0';
	sync_directory(out->target);
	return 0;
}

int
zw_output_commit(struct zw_output *out, struct zw_error *e)
{
	int status = 0;

	if (finish(out) != 0)
		status = zw_fail_errno(e, "cannot write %s", out->name);
	zw_output_abort(out);
	return status;
}

void
zw_output_abort(struct zw_output *out)
{
	if (out->name == NULL)
		return;
	if (out->fd >= 0)
		close(out->fd);
	if (out->temporary[0] != '\0')
		unlink(out->temporary);
	out->temporary[0] = '\0';
	out->name = NULL;
}

int
zw_output_replace(const char *path, struct zw_bytes content, struct zw_error *e)
{
	struct zw_output out;

	if (zw_output_open(&out, path, e) != 0)
		return -1;
	if (zw_output_write(&out, content, e) == 0)
		return zw_output_commit(&out, e);
	zw_output_abort(&out);
	return -1;
}
