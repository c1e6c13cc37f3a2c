#include <sys/stat.h>

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"

#define LINKS_MAX 40

bool
zw_is_standard(const char *path)
{
	return strcmp(path, "-") == 0;
}

const char *
zw_input_name(const char *path)
{
	return zw_is_standard(path) ? "(standard input)" : path;
}

bool
zw_is_missing(const char *path)
{
	return access(path, F_OK) != 0 && errno == ENOENT;
}

bool
zw_is_folder(const char *path)
{
	struct stat file;

	return stat(path, &file) == 0 && S_ISDIR(file.st_mode);
}

off_t
zw_file_size(const char *path)
{
	struct stat file;

	return stat(path, &file) == 0 && S_ISREG(file.st_mode) ? file.st_size :
								 -1;
}

int
zw_file_open(const char *path, struct zw_error *e)
{
	int fd = zw_is_standard(path) ? dup(STDIN_FILENO) :
					open(path, O_RDONLY | O_CLOEXEC);

	return fd >= 0 ? fd : zw_fail_errno(e, "%s", zw_input_name(path));
}

ssize_t
zw_read_full(int fd, void *data, size_t size)
{
	size_t done = 0;

	while (done < size) {
		ssize_t n = read(fd, (uint8_t *)data + done, size - done);

		if (n == 0)
			break;
		if (n > 0)
			done += (size_t)n;
		else if (errno != EINTR)
			return -1;
	}
	return (ssize_t)done;
}

ssize_t
zw_file_head(const char *path, void *data, size_t size, struct zw_error *e)
{
	const int fd = zw_file_open(path, e);
	ssize_t len;

	if (fd < 0)
		return -1;
	if ((len = zw_read_full(fd, data, size)) < 0)
		(void)zw_fail_errno(e, "cannot read %s", path);
	close(fd);
	return len;
}

int
zw_write_full(int fd, struct zw_bytes data)
{
	for (size_t done = 0; done < data.len;) {
		ssize_t n = write(fd, data.data + done, data.len - done);

		if (n >= 0)
			done += (size_t)n;
		else if (errno != EINTR)
			return -1;
	}
	return 0;
}

static int
load(int fd, const char *name, size_t limit, struct zw_buf *content,
    struct zw_error *e)
{
	for (size_t total = 0; total <= limit;) {
		size_t want = ZW_MIN(limit + 1 - total, 64 * ZW_KIB);
		uint8_t *room = zw_buf_room(content, want);
		ssize_t got;

		if (room == NULL)
			return zw_fail_memory(e);
		if ((got = zw_read_full(fd, room, want)) < 0)
			return zw_fail_errno(e, "%s", name);
		content->len += (size_t)got;
		total += (size_t)got;
		if ((size_t)got < want)
			return 0;
	}
	return zw_fail(e, "%s: longer than %zu octets", name, limit);
}

int
zw_file_load(const char *path, size_t limit, struct zw_buf *content,
    struct zw_error *e)
{
	int fd = zw_file_open(path, e), status;

	if (fd < 0)
		return -1;
	status = load(fd, zw_input_name(path), limit, content, e);
	close(fd);
	return status;
}

int
zw_path(char *path, struct zw_error *e, const char *format, ...)
{
	va_list ap;
	int len;

	va_start(ap, format);
	len = vsnprintf(path, PATH_MAX, format, ap);
	va_end(ap);
	if (len < 0 || len >= PATH_MAX)
		return zw_fail(e, "%.80s...: the path is too long", path);
	return 0;
}

int
zw_dir_length(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash != NULL ? (int)(slash - path) + 1 : 0;
}

bool
zw_path_is_under(const char *path, const char *const *roots)
{
	char real[PATH_MAX], root[PATH_MAX];

	if (roots == NULL || realpath(path, real) == NULL)
		return false;
	for (; *roots != NULL; roots++) {
		size_t len;

		if (realpath(*roots, root) == NULL)
			continue;
		len = strcmp(root, "/") != 0 ? strlen(root) : 0;
		if (strncmp(real, root, len) == 0 &&
		    (real[len] == '/' || real[len] == '\0'))
			return true;
	}
	return false;
}

/* Whether PATH is in /dev/fd, by any of that directory's names. */
static bool
is_descriptor(const char *path, int *fd)
{
	int len = zw_dir_length(path);
	struct stat dir, descriptors;
	char parent[PATH_MAX];
	uint32_t number;

	if (!zw_number_parse(zw_text(path + len), INT_MAX, &number))
		return false;
	(void)snprintf(parent, sizeof(parent), "%.*s.", len, path);
	*fd = (int)number;
	return stat(parent, &dir) == 0 && stat("/dev/fd", &descriptors) == 0 &&
	    dir.st_dev == descriptors.st_dev &&
	    dir.st_ino == descriptors.st_ino;
}

int
zw_path_resolve(char *target, const char *path, int *fd, struct zw_error *e)
{
	char link[PATH_MAX], next[PATH_MAX];

	if (zw_path(target, e, "%s", path) != 0)
		return -1;
	for (int i = 0; i <= LINKS_MAX; i++) {
		ssize_t len;

		if (is_descriptor(target, fd))
			return 1;
		if ((len = readlink(target, link, sizeof(link) - 1)) < 0)
			return 0;
		link[len] = '\0';
		if (zw_path(next, e, "%.*s%s",
			link[0] == '/' ? 0 : zw_dir_length(target), target,
			link) != 0)
			return -1;
		strlcpy(target, next, PATH_MAX);
	}
	errno = ELOOP;
	return zw_fail_errno(e, "cannot write %s", path);
}

static int
is_visible(const struct dirent *entry)
{
	return entry->d_name[0] != '.';
}

int
zw_dir_each(const char *dir,
    int (*visit)(void *arg, const char *path, struct zw_error *e), void *arg,
    struct zw_error *e)
{
	struct dirent **entries;
	int count = scandir(dir, &entries, is_visible, alphasort), status = 0;
	char path[PATH_MAX];

	if (count < 0)
		return zw_fail_errno(e, "%s", dir);
	for (int i = 0; i < count; i++) {
		if (status == 0)
			status =
			    zw_path(path, e, "%s/%s", dir, entries[i]->d_name);
		if (status == 0)
			status = visit(arg, path, e);
		free(entries[i]);
	}
	free(entries);
	return status;
}
