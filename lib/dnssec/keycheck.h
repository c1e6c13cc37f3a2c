/* What makes a DNSKEY useless to validators. */
#ifndef ZW_DNSSEC_KEYCHECK_H
#define ZW_DNSSEC_KEYCHECK_H

#include "dns/rr.h"
#include "zone/findings.h"

/* The most keys that a zone is verified with. */
#define ZW_ZONE_KEYS_MAX 1024

/*
 * Adds the faults of KEY, which stands in a list of records from FIRST on.
 * Without ANY_FLAGS, only the protocol of a key that is no zone key is checked.
 */
int zw_key_check(const struct zw_ctx *ctx, const struct zw_rr *first,
    const struct zw_rr *key, bool any_flags, struct zw_findings *faults,
    struct zw_error *e);

#endif
