/* The text of one input file, a window at a time. */
#ifndef ZW_ZONE_READER_SOURCE_H
#define ZW_ZONE_READER_SOURCE_H

#include "zone/encoding.h"
#include "zone/reader.h"

/* An open file, pipe or text. */
struct zw_source {
	const char *name; /* for messages */
	int fd;		  /* or -1, and then the text is in memory */
	struct zw_cursor text;
	bool is_file; /* not a pipe, socket or device */
	bool ended;
	uint64_t size; /* of a file */
	uint64_t taken, limit;
	const struct zw_tap *tap;
	struct zw_recoder recoder;
	struct zw_buf window; /* a NUL follows its last octet */
	size_t next;	      /* the reader's place in it */
};

/*
 * PATH must outlive the source, which is to be closed even after a failure.
 * IN, which may be NULL, gives the limit and the tap.  With a TEXT, PATH is
 * only its name.
 */
int zw_source_open(struct zw_source *source, const char *path,
    const struct zw_bytes *text, const struct zw_input *in, struct zw_error *e);
/* Drops what lies before next, and reads more or sets ended. */
int zw_source_fill(struct zw_source *source, struct zw_error *e);
/* Closes the file and frees the window. */
void zw_source_close(struct zw_source *source);
/* Reads all of a new source, and puts its translation in the window. */
int zw_source_translate(struct zw_source *source, const struct zw_ctx *ctx,
    const struct zw_translator *translator, struct zw_error *e);

#endif
