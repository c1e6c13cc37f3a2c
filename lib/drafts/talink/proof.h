/*
 * Whether some keys sign a key set, and when
 * (draft-ietf-dnsop-dnssec-trust-history-02 4).  Only KSKs count, and
 * expiration is ignored.
 */
#ifndef ZW_DRAFTS_TALINK_PROOF_H
#define ZW_DRAFTS_TALINK_PROOF_H

#include "dnssec/rrsig.h"
#include "drafts/talink/snapshot.h"

/* The signatures that count.  Those from the future do not. */
struct zw_proof {
	size_t count;
	uint16_t tags[ZW_SIGS_MAX];
	uint8_t algorithms[ZW_SIGS_MAX];
	int64_t bounds;		       /* inceptions and expirations, summed */
	int64_t inception, expiration; /* the latest of each */
	uint32_t ttl;		       /* the lowest Original TTL */
	bool early;		       /* a good one is not valid yet */
};

/* The signatures on S by KEYS, with just the flags that those have. */
int zw_proof_by(struct zw_proof *proof, const struct zw_ctx *ctx,
    const struct zw_rr *keys, size_t count, const struct zw_snapshot *s,
    struct zw_error *e);
/*
 * Those by its own keys.  If zw_snapshot_is_unknown(), they are taken at their
 * word: they date the RRset, and prove nothing.
 */
int zw_proof_self(struct zw_proof *proof, const struct zw_ctx *ctx,
    const struct zw_snapshot *s, struct zw_error *e);
/*
 * Those on NEWER by the keys of OLDER, which NEWER may revoke (2.1).  A key
 * that OLDER shows as revoked, or that is among REVOKED, does not count.
 */
int zw_proof_link(struct zw_proof *proof, const struct zw_ctx *ctx,
    const struct zw_snapshot *older, const struct zw_records *revoked,
    const struct zw_snapshot *newer, struct zw_error *e);
/*
 * Adds to REVOKED the keys that S revokes.  Such a key has the REVOKE flag and
 * signs S itself (RFC 5011 2.1), at whatever time.
 */
int zw_add_revocations(struct zw_records *revoked, const struct zw_ctx *ctx,
    const struct zw_snapshot *s, struct zw_error *e);
/* 1 if S has KSKs, and each is revoked and signs it (RFC 5011 5). */
int zw_proves_deletion(const struct zw_ctx *ctx, const struct zw_snapshot *s,
    struct zw_error *e);

/* The mean middle of the validity periods, of a proof that has some. */
int64_t zw_proof_time(const struct zw_proof *proof);
/* Orders two such by that time, without rounding. */
int zw_proof_compare(const struct zw_proof *a, const struct zw_proof *b);
/* What to add to a message about a proof without signatures. */
const char *zw_proof_cause(const struct zw_proof *proof);

#endif
