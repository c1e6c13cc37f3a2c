/* The ds parameter as a trust anchor. */
#ifndef ZW_DRAFTS_DELEG_ANCHORS_H
#define ZW_DRAFTS_DELEG_ANCHORS_H

#include "zone/records.h"

/*
 * Appends to LIST a DS for each ds item of its DELEG records from FIRST on: of
 * a child's, those of the first priority that we can use.  A child is passed
 * over if those records have a DS, DSSO or DNSKEY for it; and for a caller that
 * FOLLOWS delegations, if they have one for its parent.
 */
int zw_deleg_add_anchors(struct zw_records *list, size_t first,
    const struct zw_codes *codes, bool follows, struct zw_error *e);

#endif
