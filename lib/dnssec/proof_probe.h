/* What the authentic chain records of one chain tell of one name. */
#ifndef ZW_DNSSEC_PROOF_PROBE_H
#define ZW_DNSSEC_PROOF_PROBE_H

#include "dnssec/proof.h"
#include "dnssec/rrsig.h"
#include "keys/digest.h"

/* The most that any of the records tells. */
struct zw_probe {
	/* Each says more than those before it. */
	enum zw_presence {
		ZW_NAME_UNKNOWN,
		ZW_NAME_OPTED_OUT, /* absent, or at or above an open cut */
		ZW_NAME_ABSENT,
		ZW_NAME_IMPLIED, /* it exists, with unknown types */
		ZW_NAME_LISTED,	 /* it exists, with those of the bitmap */
	} presence;
	struct zw_bytes bitmap;
};

/* Such an RRset says nothing of the name that it stands at (RFC 4035 5.3.4). */
static inline bool
zw_is_expanded(const struct zw_authentic *a)
{
	return a->labels < zw_rrsig_labels(a->set.rrs->owner);
}

/*
 * Whether A is a chain record that may be used in a proof.  If it is a chain
 * record that may not, WHY says so; it may be NULL.
 */
bool zw_denial_rr_usable(const struct zw_evidence *evidence,
    const struct zw_authentic *a, struct zw_denial_rr *nsec,
    struct zw_error *why);

/* Asks the usable chain records that have PARAMS.  DIGEST is one of ZW_SHA1. */
int zw_probe(const struct zw_evidence *evidence, const struct zw_denial *params,
    struct zw_digest *digest, const uint8_t *name, struct zw_probe *probe,
    struct zw_error *e);

#endif
