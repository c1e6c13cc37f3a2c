#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/access.h"
#include "base/file.h"
#include "base/output.h"
#include "base/signals.h"

#define WRITE_BACK_SIZE (4 * ZW_MIB)

/* A signal handler sees no name, or the whole name of a file that we made. */
static int
create_temporary(struct zw_output *out, mode_t mode, struct zw_error *e)
{
	int dir = zw_dir_length(out->target);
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

static int
open_file(struct zw_output *out, struct zw_error *e)
{
	struct stat old;
	bool exists = stat(out->name, &old) == 0;
	int fd, is_descriptor = zw_path_resolve(out->target, out->name, &fd, e);

	if (is_descriptor < 0)
		return -1;
	/* Renaming over a descriptor's file would defeat ">>". */
	if (is_descriptor > 0 || (exists && !S_ISREG(old.st_mode))) {
		out->fd = is_descriptor > 0 ?
		    fcntl(fd, F_DUPFD_CLOEXEC, 0) :
		    open(out->name, O_WRONLY | O_CLOEXEC);
		return out->fd < 0 ?
		    zw_fail_errno(e, "cannot write %s", out->name) :
		    0;
	}
	if (create_temporary(out, exists ? 0600 : 0666, e) != 0)
		return -1;
	if (exists && zw_access_copy(out->fd, out->target, &old) != 0)
		return zw_fail_errno(e, "cannot keep the permissions of %s",
		    out->name);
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
	zw_tap_pass(out->tap, data);
	if (out->memory != NULL) {
		zw_put_bytes(out->memory, data);
		return zw_buf_check(out->memory, e);
	}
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

	path[zw_dir_length(path)] = '\0';
	fd = open(path[0] != '\0' ? path : ".", O_RDONLY | O_CLOEXEC);
	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

/* A file system has RENAME_NOREPLACE or hard links, but not always both. */
int
zw_rename_exclusive(const char *from, const char *to)
{
#ifdef RENAME_NOREPLACE
	if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
		return 0;
	if (errno != EINVAL && errno != ENOSYS)
		return -1;
#endif
	if (link(from, to) != 0)
		return -1;
	unlink(from);
	return 0;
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
	if ((out->exclusive ? zw_rename_exclusive : rename)(out->temporary,
		out->target) != 0)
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
	if (out->check != NULL && zw_output_is_file(out) &&
	    out->check(out, e) != 0)
		status = -1;
	else if (finish(out) != 0)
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

int
zw_output_create(const char *path, mode_t mode, struct zw_bytes content,
    struct zw_error *e)
{
	struct zw_output out = { .name = path, .fd = -1, .exclusive = true };
	sigset_t before = zw_signals_hold();
	int status = -1;

	if (zw_path(out.target, e, "%s", path) == 0 &&
	    create_temporary(&out, mode, e) == 0 &&
	    zw_output_write(&out, content, e) == 0)
		status = zw_output_commit(&out, e);
	zw_output_abort(&out);
	zw_signals_release(&before);
	return status;
}
