/* Whether what dig or kdig printed of a zone transfer is whole. */
#ifndef ZW_ZONE_READER_TRANSFER_H
#define ZW_ZONE_READER_TRANSFER_H

#include "base/text.h"

/* All zero stands before a file's first line. */
struct zw_transfer {
	enum {
		ZW_ASKED_UNKNOWN,
		ZW_ASKED_QUERY,
		ZW_ASKED_TRANSFER,
		ZW_ASKED_ONE_SOA, /* a transfer, printed without its last SOA */
	} asked;
	enum {
		ZW_TRANSFER_EMPTY,
		ZW_TRANSFER_OPEN, /* the first record is the only SOA so far */
		ZW_TRANSFER_OVER, /* or it never began */
	} state;
};

/* Whether zw_transfer_comment() has a use for this comment LINE. */
bool zw_transfer_heeds(struct zw_text line);
/* Notes a record of TYPE. */
void zw_transfer_record(struct zw_transfer *t, uint16_t type);
/* Notes such a comment, and fails if it shows the transfer to be incomplete. */
int zw_transfer_comment(struct zw_transfer *t, struct zw_text line,
    const struct zw_where *at, struct zw_error *e);
/* The same for the end of the file. */
int zw_transfer_end(const struct zw_transfer *t, const struct zw_where *at,
    struct zw_error *e);

#endif
