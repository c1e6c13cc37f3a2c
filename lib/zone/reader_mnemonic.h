/*
 * Two types claim the mnemonic DELEG.  These tell when a file means the other.
 */
#ifndef ZW_ZONE_READER_MNEMONIC_H
#define ZW_ZONE_READER_MNEMONIC_H

#include "dns/field.h"
#include "dns/rr.h"

/*
 * Fails if the text of a DELEG's RDATA, which P has yet to take, is the
 * other's.
 */
int zw_deleg_check_text(const struct zw_parser *p, struct zw_error *e);
/* The same for its wire form, once P has taken that. */
int zw_deleg_check_wire(const struct zw_parser *p, uint16_t type,
    struct zw_error *e);

/* What one file shows of the type that it means.  All zero at first. */
struct zw_deleg_mentions {
	struct zw_where at; /* the first that stands where the other's would */
	uint16_t type;	    /* of that record */
	bool explained;	    /* A DELEG itself stands in such a place. */
};

/* Notes RR.  NAMES_DELEG says that its RDATA has the mnemonic. */
void zw_deleg_note(struct zw_deleg_mentions *m, const struct zw_codes *codes,
    const struct zw_rr *rr, bool names_deleg);
/* Fails if the file, which has ended, seems to mean the other type. */
int zw_deleg_check_mentions(const struct zw_deleg_mentions *m,
    const struct zw_codes *codes, struct zw_error *e);

#endif
