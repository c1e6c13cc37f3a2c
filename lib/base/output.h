/*
 * Checked output.  A regular file is written under another name beside its
 * target and renamed once it is whole and on disk.  Standard output, devices
 * and FIFOs are written directly.
 */
#ifndef ZW_BASE_OUTPUT_H
#define ZW_BASE_OUTPUT_H

#include <limits.h>

#include "base/buf.h"

struct zw_output {
	const char *name; /* for messages; NULL while not open */
	int fd;
	uint64_t written;
	bool mid_line; /* a write is under way, or has failed */
	char target[PATH_MAX];
	/* Empty, or what a signal handler should unlink. */
	char temporary[PATH_MAX];
};

/* PATH must outlive the output.  NULL and "-" are standard output. */
int zw_output_open(struct zw_output *out, const char *path, struct zw_error *e);
/* Writes at once, unbuffered. */
int zw_output_write(
    struct zw_output *out, struct zw_bytes data, struct zw_error *e);
/* Checks TEXT, writes it and empties it. */
int zw_output_flush(
    struct zw_output *out, struct zw_buf *text, struct zw_error *e);
/* Closes the output and puts it in place. */
int zw_output_commit(struct zw_output *out, struct zw_error *e);
/* Closes it, if it is open, and leaves the target as it was. */
void zw_output_abort(struct zw_output *out);

/* Opens PATH, writes CONTENT and commits it. */
int zw_output_replace(
    const char *path, struct zw_bytes content, struct zw_error *e);

#endif
