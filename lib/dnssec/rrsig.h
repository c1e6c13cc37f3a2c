/* One RRSIG (RFC 4034 3).  SIG has the same RDATA. */
#ifndef ZW_DNSSEC_RRSIG_H
#define ZW_DNSSEC_RRSIG_H

#include "keys/key.h"
#include "zone/node.h"

/* How many signatures on an RRset, and keys with one tag, are worth trying. */
#define ZW_SIGS_MAX 64
#define ZW_KEYS_PER_TAG_MAX 8

/* The fields.  The signer and the signature are borrowed. */
struct zw_rrsig {
	uint16_t covered;
	uint8_t algorithm, labels;
	uint32_t ttl, expiration, inception;
	uint16_t tag;
	const uint8_t *signer;
	struct zw_bytes signature;
};

/* Takes well-formed RDATA. */
struct zw_rrsig zw_rrsig_unpack(struct zw_bytes rdata);
/* Appends the RDATA, with as much signature as SIG has. */
void zw_put_rrsig(struct zw_buf *b, const struct zw_rrsig *sig);

/* The Labels field for OWNER (RFC 4034 3.1.3). */
uint8_t zw_rrsig_labels(const uint8_t *owner);
/* All but the signature, for KEY over SET. */
struct zw_rrsig zw_rrsig_template(const struct zw_key *key,
    const struct zw_rrset *set, int64_t inception, int64_t expiration);
/*
 * Appends what SIG signs (RFC 4034 3.1.8.1), with SET's records at OWNER or at
 * the wildcard that Labels implies.
 */
void zw_put_signed_data(struct zw_buf *b, const struct zw_rrsig *sig,
    const uint8_t *owner, const struct zw_rrset *set);

/* Where a time lies against a signature's validity period. */
enum zw_validity {
	ZW_VALID,
	ZW_NOT_YET_VALID,
	ZW_EXPIRED,
};

/* By serial arithmetic, with both bounds included. */
enum zw_validity zw_validity(uint32_t inception, uint32_t expiration,
    int64_t now);

/*
 * Whether signatures that last SECONDS are of no use on an RRset of that TTL.
 */
bool zw_validity_is_brief(int64_t seconds, uint32_t ttl);
/* The longest validity period among the RRSIGs of SET; 0 if it has none. */
uint32_t zw_rrset_validity(const struct zw_rrset *set);
/* Warns if caches would keep records of that TTL beyond a new signature. */
void zw_review_lifetime(const struct zw_ctx *ctx, int64_t inception,
    int64_t expiration, uint32_t ttl);

/* Whether a validator may rely on the DNSKEY; if not, says why in WHY. */
bool zw_key_may_sign(struct zw_bytes dnskey, bool any_flags,
    struct zw_error *why);
/* Whether SIG names KEY of OWNER by signer, algorithm and tag. */
bool zw_rrsig_matches(const struct zw_rrsig *sig, const uint8_t *owner,
    const struct zw_dnskey *key);
/* The same for a DNSKEY record, which must be of protocol 3. */
bool zw_rrsig_names(const struct zw_rrsig *sig, const struct zw_rr *key);
/* 1 if it does and the signature is good.  Times and flags are not judged. */
int zw_rrsig_verify(const struct zw_ctx *ctx, const struct zw_rrsig *sig,
    const uint8_t *owner, const struct zw_rrset *set, const struct zw_rr *key,
    struct zw_error *e);

/* Whether an RRSIG of SET, which may be NULL, names KEY.  None is verified. */
bool zw_rrset_names_key(const struct zw_rrset *set, const struct zw_rr *key);
/*
 * 1 if RRSIG fits SET and verifies under one of KEYS, which may be NULL, that
 * has all of FLAGS.  That is then *KEY.  Times are not judged.
 */
int zw_rrsig_find_key(const struct zw_ctx *ctx, const struct zw_rr *rrsig,
    const struct zw_rrset *set, const struct zw_rrset *keys, uint16_t flags,
    const struct zw_rr **key, struct zw_error *e);

#endif
