/* The RRSIGs in a trust history (draft-ietf-dnsop-dnssec-trust-history-02). */
#ifndef ZW_DRAFTS_TALINK_HISTORIC_H
#define ZW_DRAFTS_TALINK_HISTORIC_H

#include "zone/node.h"

/*
 * Whether SIG, an RRSIG at NODE, was copied there with another zone's DNSKEY
 * RRset.  It verifies at that zone's apex alone, and cannot be made again.
 */
bool zw_is_historic(const struct zw_node *node, const struct zw_rr *sig);
/* The zone that made the first such RRSIG at NODE, or NULL. */
const uint8_t *zw_historic_signer(const struct zw_node *node);

#endif
