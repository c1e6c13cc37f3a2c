/*
 * Signatures that need no second check, since they stand in a version of the
 * zone in which the verifier has found no fault.
 */
#ifndef ZW_DNSSEC_KNOWN_H
#define ZW_DNSSEC_KNOWN_H

#include "zone/node.h"

/*
 * Whether the verifier has checked each RRSIG of that version, whose apex is
 * OLD, that names the DNSKEY; and with this key alone.  False also if the apex
 * NEW has other keys.
 */
bool zw_key_is_known(const struct zw_codes *codes, const struct zw_node *old,
    const struct zw_node *new, struct zw_bytes dnskey);

/*
 * The verifier skips the RRSIGs of a trust history, so those of a DNSKEY RRset
 * never count as checked.
 */
static inline bool
zw_may_be_known(const struct zw_rrset *set)
{
	return set->type != ZW_DNSKEY;
}

#endif
