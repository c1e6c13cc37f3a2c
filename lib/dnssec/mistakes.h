/* What is well-formed in a zone, but almost surely not what was meant. */
#ifndef ZW_DNSSEC_MISTAKES_H
#define ZW_DNSSEC_MISTAKES_H

#include "zone/walk.h"

/* The host or alias that RR names; NULL if its type has none. */
const uint8_t *zw_rr_target(const struct zw_rr *rr);

/*
 * Logs warnings for PART, whose first store is ZONE: targets that lack their
 * final dot, and records at a delegation that will have no effect.
 */
int zw_mistakes_review(const struct zw_store *zone, struct zw_part *part,
    struct zw_error *e);

#endif
