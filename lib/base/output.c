#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/file.h"
#include "base/output.h"
#include "base/signals.h"

#define LINKS_MAX 40
#define WRITE_BACK_SIZE (4 * ZW_MIB)

/* The length of PATH up to and including its last slash. */
static int
dir_length(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash != NULL ? (int)(slash - path) + 1 : 0;
}

/* Unlike realpath(), this follows a link whose target is yet to be made. */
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

/* A signal handler sees no name, or the whole name of a file that we made. */
static int
create_temporary(struct zw_output *out, mode_t mode, struct zw_error *e)
{
	int dir = dir_length(out->target);
	char path[PATH_MAX];
	sigset_t before;

	if (zw_path(path, e, "%.*s.%.200s.%08" PRIx32, dir, out->target,
		out->target + dir, arc4random()) != 0)
		return -1;
	before = zw_signals_hold();
	out->fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
	if (out->fd >= 0)
		strlcpy(out->temporary, path, sizeof(out->temporary));
	zw_signals_release(&before);
	return out->fd < 0 ? zw_fail_errno(e, "cannot write %s", out->name) : 0;
}

/* OLD is the file to be replaced, or NULL. */
static int
open_temporary(struct zw_output *out, const struct stat *old,
    struct zw_error *e)
{
	if (find_target(out, e) != 0 ||
	    create_temporary(out, old != NULL ? 0600 : 0666, e) != 0)
		return -1;
	if (old == NULL)
		return 0;
	/* The owner and the group carry over as far as our rights go. */
	if (fchown(out->fd, old->st_uid, old->st_gid) != 0 &&
	    fchown(out->fd, (uid_t)-1, old->st_gid) != 0)
		errno = 0;
	if (fchmod(out->fd, old->st_mode & 07777) != 0)
		return zw_fail_errno(e, "cannot keep the mode of %s",
		    out->name);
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

static bool
is_pipe(int fd)
{
	struct stat status;

	return fstat(fd, &status) == 0 &&
	    (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
}

int
zw_output_open(struct zw_output *out, const char *path, struct zw_error *e)
{
	out->written = out->nheld = 0;
	out->mid_line = false;
	out->temporary[0] = '\0';
	/* Renaming over the target of /dev/stdout would defeat ">>". */
	if (path == NULL || zw_is_standard(path) ||
	    strcmp(path, "/dev/stdout") == 0) {
		out->name = "standard output";
		out->fd = STDOUT_FILENO;
	} else {
		out->name = path;
		out->fd = -1;
		if (open_file(out, e) != 0) {
			zw_output_abort(out);
			return -1;
		}
	}
	out->guarded = out->of_records && is_pipe(out->fd);
	return 0;
}

static int
send_out(struct zw_output *out, struct zw_bytes data)
{
	if (data.len == 0)
		return 0;
	out->mid_line = true;
	if (zw_write_full(out->fd, data) != 0)
		return -1;
	out->mid_line = data.data[data.len - 1] != '\n';
	return 0;
}

/* The length of a piece that ends with the first character of a record. */
static size_t
piece_length(const uint8_t held[PIPE_BUF])
{
	for (size_t last = PIPE_BUF - 1; last > 0; last--)
		if (held[last - 1] == '\n' && held[last] > ' ' &&
		    held[last] != ';')
			return last + 1;
	return PIPE_BUF;
}

static int
send_guarded(struct zw_output *out, struct zw_bytes data)
{
	struct zw_cursor c = zw_cursor(data);

	while (c.left > 0) {
		size_t len;

		if (out->nheld == PIPE_BUF) {
			len = piece_length(out->held);
			if (send_out(out,
				(struct zw_bytes){ out->held, len }) != 0) {
				out->nheld = 0;
				return -1;
			}
			out->nheld -= len;
			memmove(out->held, out->held + len, out->nheld);
		}
		len = ZW_MIN(c.left, PIPE_BUF - out->nheld);
		memcpy(out->held + out->nheld, c.next, len);
		zw_take(&c, len);
		out->nheld += len;
	}
	return 0;
}

int
zw_output_unguard(struct zw_output *out)
{
	struct zw_bytes rest = { out->held, out->nheld };

	out->guarded = false;
	out->nheld = 0;
	return send_out(out, rest);
}

/* Only a hint, so that the final fsync() has little left to wait for. */
static void
start_write_back(int fd)
{
#ifdef SYNC_FILE_RANGE_WRITE
	sync_file_range(fd, 0, 0, SYNC_FILE_RANGE_WRITE);
#else
	(void)fd;
#endif
}

int
zw_output_write(struct zw_output *out, struct zw_bytes data, struct zw_error *e)
{
	out->written += data.len;
	if ((out->guarded ? send_guarded : send_out)(out, data) != 0)
		return zw_fail_errno(e, "cannot write %s", out->name);
	if (out->temporary[0] != '\0' &&
	    out->written % WRITE_BACK_SIZE < data.len)
		start_write_back(out->fd);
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

	/* The output stays open, so that the caller can spoil it. */
	if (zw_output_unguard(out) != 0)
		return zw_fail_errno(e, "cannot write %s", out->name);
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
	out->fd = -1;
	if (out->temporary[0] != '\0')
		unlink(out->temporary);
	out->temporary[0] = '\0';
	out->name = NULL;
}

static int
replace(const char *path, struct zw_bytes content, struct zw_error *e)
{
	struct zw_output out = { 0 };

	if (zw_output_open(&out, path, e) != 0)
		return -1;
	if (zw_output_write(&out, content, e) == 0)
		return zw_output_commit(&out, e);
	zw_output_abort(&out);
	return -1;
}

int
zw_output_replace(const char *path, struct zw_bytes content, struct zw_error *e)
{
	struct stat old;
	sigset_t before;
	int status;

	/* A FIFO can make us wait for ever, and gets no temporary file. */
	if (stat(path, &old) == 0 && !S_ISREG(old.st_mode))
		return replace(path, content, e);
	before = zw_signals_hold();
	status = replace(path, content, e);
	zw_signals_release(&before);
	return status;
}
