/*
 * The DELEG of draft-ietf-deleg-11 in a zone, and the ADT flag of
 * draft-ietf-dnsop-delext-10.
 */
#ifndef ZW_DRAFTS_DELEG_IETF_H
#define ZW_DRAFTS_DELEG_IETF_H

#include "zone/store.h"

#define ZW_ADT_NEEDS_CHAIN                                                 \
	"a key has the ADT flag, which promises an NSEC or NSEC3 in each " \
	"referral (draft-ietf-dnsop-delext-10 6.1)"

/* Returns the DELEG at NODE if that is an apex or a wildcard, or else NULL. */
const struct zw_rr *zw_ietf_misplaced(const struct zw_codes *codes,
    const struct zw_node *node);
/* Finds such a DELEG, and the records at NODE that resolvers will pass over. */
void zw_ietf_review(const struct zw_store *zone, const struct zw_node *node,
    struct zw_findings *log);

/* Whether any key at APEX has the ADT flag. */
bool zw_has_adt(const struct zw_codes *codes, const struct zw_node *apex);
/* Whether KEYS, or NULL, have that flag while the IETF's DELEG has a code. */
bool zw_promises_deleg_proof(const struct zw_codes *codes,
    const struct zw_rrset *keys);
/* Warns if ZONE has a DELEG, but no key at its APEX has the ADT flag. */
void zw_adt_review(const struct zw_store *zone, const struct zw_node *apex);

#endif
