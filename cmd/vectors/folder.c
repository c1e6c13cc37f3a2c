/* The folder of a suite, which a failure leaves as it was found. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "vectors/suite.h"

const char *
zw_folder_own(struct zw_folder *f, const char *path, struct zw_error *e)
{
	const char *copy = zw_arena_copy(&f->arena, path, strlen(path) + 1, e);
	return copy != NULL && ZW_APPEND(&f->made, e, copy) == 0 ? copy : NULL;
}

static int
check_empty(const char *path, struct zw_error *e)
{
	const struct dirent *entry;
	DIR *dir = opendir(path);
	int status = 0;

	if (dir == NULL)
		return zw_fail_errno(e, "%s", path);
	errno = 0;
	while (status == 0 && (entry = readdir(dir)) != NULL)
		if (strcmp(entry->d_name, ".") != 0 &&
		    strcmp(entry->d_name, "..") != 0)
			status = zw_fail(e,
			    "%s is not empty: name a new folder", path);
	if (status == 0 && errno != 0)
		status = zw_fail_errno(e, "%s", path);
	closedir(dir);
	return status;
}

int
zw_folder_open(struct zw_folder *f, const char *path, const char *first,
    struct zw_error *e)
{
	f->path = path;
	if (mkdir(path, 0777) == 0) {
		if (zw_folder_own(f, path, e) == NULL) {
			rmdir(path);
			return -1;
		}
	} else if (errno != EEXIST) {
		return zw_fail_errno(e, "cannot make %s", path);
	} else if (check_empty(path, e) != 0) {
		return -1;
	}
	/* Of two runs that found it empty, only one gets beyond this. */
	return zw_folder_nest(f, first, e) != NULL ? 0 : -1;
}

const char *
zw_folder_claim(struct zw_folder *f, const char *name, struct zw_error *e)
{
	char path[PATH_MAX];

	if (zw_path(path, e, "%s/%s", f->path, name) != 0)
		return NULL;
	return zw_folder_own(f, path, e);
}

const char *
zw_folder_nest(struct zw_folder *f, const char *name, struct zw_error *e)
{
	const char *path = zw_folder_claim(f, name, e);

	if (path == NULL || mkdir(path, 0777) == 0)
		return path;
	f->made.count--;
	zw_error_errno(e, "cannot make %s", path);
	return NULL;
}

/* Thousands of files: to flush each to disk would take most of the time. */
static int
write_file(struct zw_folder *f, const char *name, struct zw_bytes content,
    struct zw_error *e)
{
	const char *path = zw_folder_claim(f, name, e);
	int fd, status;

	if (path == NULL)
		return -1;
	if ((fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) <
	    0) {
		f->made.count--;
		return zw_fail_errno(e, "cannot make %s", path);
	}
	if ((status = zw_write_full(fd, content)) != 0)
		zw_error_errno(e, "cannot write %s", path);
	if (close(fd) != 0 && status == 0)
		status = zw_fail_errno(e, "cannot write %s", path);
	return status;
}

int
zw_folder_write(struct zw_folder *f, const char *name,
    const struct zw_buf *content, struct zw_error *e)
{
	if (zw_buf_check(content, e) != 0)
		return -1;
	return write_file(f, name, zw_buf_bytes(content), e);
}

int
zw_folder_write_text(struct zw_folder *f, const char *name, const char *text,
    struct zw_error *e)
{
	return write_file(f, name,
	    (struct zw_bytes){ (const uint8_t *)text, strlen(text) }, e);
}

void
zw_folder_close(struct zw_folder *f, bool keep)
{
	while (!keep && f->made.count > 0)
		(void)remove(f->made.at[--f->made.count]);
	free(f->made.at);
	zw_arena_free(&f->arena);
}
