/*
 * What the signers and zone-verify ask of a zone
 * (draft-homburg-deleg-incremental-dnssec-00 4).
 */
#ifndef ZW_DRAFTS_DELEG_REVIEW_H
#define ZW_DRAFTS_DELEG_REVIEW_H

#include "zone/store.h"

/* Finds a ds or dnskeyref at NODE, in the zone APEX, that is not in a DELEG. */
void zw_review_key_params(const struct zw_store *store, const uint8_t *apex,
    const struct zw_node *node, struct zw_findings *log);
/* Warns of zone keys that are not at the apex. */
void zw_review_zone_flag(const struct zw_node *node, struct zw_findings *log);

/* The Signer's Names on a zone's data.  Set the apex and zero the rest. */
struct zw_signers {
	const struct zw_node *apex;
	bool own;
	const uint8_t *foreign; /* the one with the most labels, or NULL */
};

/* Notes one, which is borrowed. */
void zw_signers_add(struct zw_signers *signers, const uint8_t *name);
/* Warns of what stock servers and validators will make of them. */
void zw_signers_review(const struct zw_signers *signers,
    const struct zw_ctx *ctx);

/*
 * delegations.c: warns of DELEG RRsets that will not do what they seem to.
 * With STRICT, one that makes a child with a DS insecure is refused.
 */
int zw_delegations_review(const struct zw_store *zone, bool strict,
    struct zw_error *e);

#endif
