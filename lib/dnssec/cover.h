/* Which sets of a zone are signed, and which are DNSSEC's own. */
#ifndef ZW_DNSSEC_COVER_H
#define ZW_DNSSEC_COVER_H

#include "zone/walk.h"

/* Whether SET has records of TYPE, and not someone else's under its code. */
bool zw_rrset_is(const struct zw_codes *codes, const struct zw_rrset *set,
    uint16_t type);
/* The node's set of which that is true, or NULL. */
const struct zw_rrset *zw_node_find_ours(const struct zw_codes *codes,
    const struct zw_node *node, uint16_t type);

/* NSEC, NSEC3 or NSEC2. */
bool zw_rrset_is_nsec(const struct zw_codes *codes, const struct zw_rrset *set);
/*
 * What a signer makes anew: chain records, EXIST, and NSEC3PARAM beside a SOA.
 */
bool zw_rrset_is_denial(const struct zw_codes *codes,
    const struct zw_node *node, const struct zw_rrset *set);

/* Whether the zone is authoritative for SET (RFC 4035 2.2). */
bool zw_must_sign(const struct zw_codes *codes, const uint8_t *apex,
    const struct zw_node *node, const struct zw_rrset *set);
/* Whether SET is a DS, a DSSO or either DELEG. */
bool zw_rrset_delegates(const struct zw_codes *codes,
    const struct zw_rrset *set);

/* Whether a cut has a DS or a DSSO. */
bool zw_cut_is_secure(const struct zw_codes *codes, const struct zw_node *node);
/* Whether it has data of the parent's own, and so cannot be opted out. */
bool zw_cut_has_data(const struct zw_codes *codes, const struct zw_node *node);

/* Finds a DS or DSSO without a delegation, and NS at a wildcard. */
void zw_review_cut(const struct zw_ctx *ctx, const struct zw_node *node,
    struct zw_findings *log);

/* What KSKs sign at the apex (RFC 7344 4.1). */
static inline bool
zw_is_key_type(uint16_t type)
{
	return type == ZW_DNSKEY || type == ZW_CDS || type == ZW_CDNSKEY;
}

#endif
