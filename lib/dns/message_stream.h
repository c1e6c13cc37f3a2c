/* A file of one message, or of many as TCP frames them (RFC 1035 4.2.2). */
#ifndef ZW_DNS_MESSAGE_STREAM_H
#define ZW_DNS_MESSAGE_STREAM_H

#include "dns/message.h"

/* All zero is an empty one. */
struct zw_stream {
	struct zw_buf content;
	const char *name; /* for errors */
	bool framed;	  /* each message follows its length */
	size_t offset;	  /* of the next message */
	size_t number;	  /* of the current one, from 1 */
	struct zw_message message;
};

/* Reads the whole of PATH, which must not be empty.  "-" is standard input. */
int zw_stream_load(struct zw_stream *s, const char *path, bool framed,
    struct zw_error *e);
/* Makes the next message the current one.  The wire form of each stays. */
int zw_stream_next(struct zw_stream *s, const struct zw_codes *codes,
    struct zw_error *e);
/* Loads a file of exactly one message, with or without its length. */
int zw_stream_load_one(struct zw_stream *s, const struct zw_codes *codes,
    const char *path, struct zw_error *e);
/* Takes a copy of CONTENT, which is one message or else a framed stream. */
int zw_stream_copy(struct zw_stream *s, const struct zw_codes *codes,
    const char *name, struct zw_bytes content, struct zw_error *e);
/* Puts the place of the current message in front of E's text.  Returns -1. */
int zw_stream_blame(const struct zw_stream *s, struct zw_error *e);
/* Frees what it holds. */
void zw_stream_free(struct zw_stream *s);

/* Appends MESSAGE, after its length if FRAMED. */
void zw_put_message(struct zw_buf *b, struct zw_bytes message, bool framed);

#endif
