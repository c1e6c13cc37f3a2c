/* Master files (RFC 1035 5), read as zonewright-zonefile(5) describes. */
#ifndef ZW_MASTER_READER_H
#define ZW_MASTER_READER_H

#include "dns/rr.h"

/* The comment lines around a signer's output, which show that it is whole. */
#define ZW_MARK_BEGIN "; zonewright: begin"
#define ZW_MARK_END "; zonewright: end"
/* The line with which a failed command spoils its output. */
#define ZW_MARK_ERROR "$ERROR"

struct zw_input {
	const char *const *paths; /* "-" is standard input */
	size_t count;
	const uint8_t *origin;	 /* or NULL */
	const uint8_t *fallback; /* when neither that nor the file gives one */
	size_t limit;		 /* on the octets of each file; 0 for none */
	bool no_include;
	bool may_be_empty;
};

/* The settings of LIKE, for the one file *PATH. */
static inline struct zw_input
zw_input_like(const struct zw_input *like, const char *const *path)
{
	struct zw_input in = *like;

	in.paths = path;
	in.count = 1;
	return in;
}

/*
 * Gives each record to SINK, in order and on the calling thread.  After an
 * error in the input SINK gets no more, while reading goes on to find others.
 */
int zw_read(const struct zw_ctx *ctx, const struct zw_input *in,
    zw_rr_sink *sink, void *arg, struct zw_error *e);

#endif
