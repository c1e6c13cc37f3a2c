/* Whole reads and writes. */
#ifndef ZW_BASE_FILE_H
#define ZW_BASE_FILE_H

#include <sys/types.h>

#include "base/buf.h"

/* Whether PATH is "-", the name of standard input and output. */
bool zw_is_standard(const char *path);
/* What messages call the input PATH. */
const char *zw_input_name(const char *path);

/* Whether nothing has that name. */
bool zw_is_missing(const char *path);
/* Whether PATH leads to a directory. */
bool zw_is_folder(const char *path);
/* The size of the regular file that PATH leads to; or -1. */
off_t zw_file_size(const char *path);

/* Returns a descriptor for the caller to close, also for "-". */
int zw_file_open(const char *path, struct zw_error *e);
/* Reads until SIZE octets or the end.  -1 with errno set on failure. */
ssize_t zw_read_full(int fd, void *data, size_t size);
/* The same from the start of PATH. */
ssize_t zw_file_head(const char *path, void *data, size_t size,
    struct zw_error *e);
/* -1 with errno set on failure. */
int zw_write_full(int fd, struct zw_bytes data);

/*
 * Appends the content of PATH, which may be LIMIT octets at most.  A buffer
 * that has room for LIMIT + 1 is not moved, so a secret leaves no copies.
 */
int zw_file_load(const char *path, size_t limit, struct zw_buf *content,
    struct zw_error *e);

/* snprintf() into PATH_MAX characters, which fails when they are too few. */
int zw_path(char *path, struct zw_error *e, const char *format, ...)
    ZW_PRINTF(3, 4);
/* The length of PATH up to and including its last slash. */
int zw_dir_length(const char *path);
/*
 * Whether PATH exists and, with all links followed, is or lies under one of the
 * folders in ROOTS.  That list ends with a NULL; if it is NULL, it is empty.
 */
bool zw_path_is_under(const char *path, const char *const *roots);
/*
 * Sets TARGET to where the symbolic links from PATH end, even if nothing is
 * there yet.  Returns 1, and sets *FD, if they lead to one of our descriptors.
 */
int zw_path_resolve(char *target, const char *path, int *fd,
    struct zw_error *e);
/*
 * Calls VISIT with the path of each entry of DIR whose name does not start
 * with a dot, in the order of their names, until it returns nonzero.
 */
int zw_dir_each(const char *dir,
    int (*visit)(void *arg, const char *path, struct zw_error *e), void *arg,
    struct zw_error *e);

#endif
