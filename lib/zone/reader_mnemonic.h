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
/* Warns if RR, whose RDATA has the mnemonic, stands where the other's would. */
void zw_deleg_review_mention(const struct zw_ctx *ctx, const struct zw_rr *rr);

#endif
