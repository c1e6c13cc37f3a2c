/*
 * The reader's warnings of text that was probably meant otherwise.  Each names
 * its record and holds no line number, so it stays the same when lines move.
 */
#ifndef ZW_ZONE_READER_SLIPS_H
#define ZW_ZONE_READER_SLIPS_H

#include "zone/reader_batch.h"

/* What is amiss with the last owner, and with the records that inherit it. */
struct zw_owner_slips {
	struct zw_where at;
	const struct zw_doubt *doubt; /* or NULL */
	bool is_doubled;
};

/* Set the context, and zero the rest. */
struct zw_slips {
	const struct zw_ctx *ctx;
	/* The missing dots of one $GENERATE, which share a warning. */
	struct zw_error first;
	struct zw_where at;
	uint32_t count;
};

/* Warns of the slips in RR, which was made of ENTRY and its WIRE form. */
void zw_slips_review(struct zw_slips *slips, struct zw_owner_slips *last,
    const struct zw_entry *entry, const struct zw_rr *rr, const uint8_t *wire);
/* Gives the warning that waits for the end of a $GENERATE, if there is one. */
void zw_slips_flush(struct zw_slips *slips);

#endif
