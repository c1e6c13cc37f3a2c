/*
 * Checked output.  A regular file is written under another name beside its
 * target and renamed once it is whole and on disk.  Standard output, devices
 * and FIFOs are written directly.
 *
 * Nothing can be said after SIGKILL, so records that go into a pipe are
 * guarded: they go in pieces that a pipe takes whole or not at all, and each
 * but the last stops one character into a line.  Whatever has arrived is then
 * either all of them or a syntax error.  Only a line longer than PIPE_BUF is
 * cut elsewhere.
 */
#ifndef ZW_BASE_OUTPUT_H
#define ZW_BASE_OUTPUT_H

#include <sys/types.h>

#include <limits.h>

#include "base/buf.h"
#include "base/tap.h"

/*
 * Set of_records as needed and zero the rest.  Or set only memory: such an
 * output is written to without being opened or committed.
 */
struct zw_output {
	bool of_records;
	struct zw_buf *memory;
	const struct zw_tap *tap; /* sees all that is written; or NULL */
	/*
	 * May refuse a file when it is whole, and about to be renamed; or NULL.
	 */
	int (*check)(const struct zw_output *out, struct zw_error *e);
	const char *name; /* for messages; NULL while not open */
	int fd;
	uint64_t written;
	bool mid_line; /* what has gone out may end inside a line */
	bool guarded;
	bool exclusive; /* the target must not exist */
	uint8_t held[PIPE_BUF];
	size_t nheld;
	char target[PATH_MAX];
	/* Empty, or what a signal handler should unlink. */
	char temporary[PATH_MAX];
};

/* PATH must outlive the output.  NULL and "-" are standard output. */
int zw_output_open(struct zw_output *out, const char *path, struct zw_error *e);
/* Whether the open output will become a regular file. */
static inline bool
zw_output_is_file(const struct zw_output *out)
{
	return out->temporary[0] != '\0';
}

/* Writes at once, unless the output is guarded. */
int zw_output_write(struct zw_output *out, struct zw_bytes data,
    struct zw_error *e);
/* Checks TEXT, writes it and empties it. */
int zw_output_flush(struct zw_output *out, struct zw_buf *text,
    struct zw_error *e);
/* Writes what the guard holds, and ends it.  -1 with errno set on failure. */
int zw_output_unguard(struct zw_output *out);
/* Closes the output and puts it in place.  After a failure, abort it. */
int zw_output_commit(struct zw_output *out, struct zw_error *e);
/* Closes it, if it is open, and leaves the target as it was. */
void zw_output_abort(struct zw_output *out);

/* Opens PATH, writes CONTENT and commits it, even if a signal comes. */
int zw_output_replace(const char *path, struct zw_bytes content,
    struct zw_error *e);

/* The same for a file that must not exist yet. */
int zw_output_create(const char *path, mode_t mode, struct zw_bytes content,
    struct zw_error *e);

/* rename() that fails with EEXIST rather than replace TO.  Sets errno. */
int zw_rename_exclusive(const char *from, const char *to);

#endif
