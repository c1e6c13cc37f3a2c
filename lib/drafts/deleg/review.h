/*
 * What the signers and zone-verify ask of a zone
 * (draft-homburg-deleg-incremental-dnssec-00 4).
 */
#ifndef ZW_DRAFTS_DELEG_REVIEW_H
#define ZW_DRAFTS_DELEG_REVIEW_H

#include "zone/store.h"

#define ZW_MISPLACED_KEYS \
	"ds and dnskeyref belong only in a DELEG below the zone's _deleg"

/* A record of NODE, which is in STORE, that breaks that rule; or NULL. */
const struct zw_rr *zw_misplaced_keys(const struct zw_store *store,
    const uint8_t *apex, const struct zw_node *node);
/* Warns of zone keys that are not at the apex. */
void zw_review_zone_flag(const struct zw_node *node, struct zw_log *log);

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
