/* The kinds of denial chain, their parameters, and their records. */
#ifndef ZW_DNSSEC_DENIAL_H
#define ZW_DNSSEC_DENIAL_H

#include "zone/store.h"

/* The type of record that a chain is made of. */
enum zw_chain_kind {
	ZW_CHAIN_NONE,
	ZW_CHAIN_NSEC,	/* RFC 4034 4 */
	ZW_CHAIN_NSEC3, /* RFC 5155 */
	ZW_CHAIN_NSEC2, /* draft-laurie-dnsext-nsec2v2-00 */
};

#define ZW_HASHED_LEN 20
#define ZW_NSEC2_SALT_LEN 4
#define ZW_SALT_RANDOM "random"
/* RFC 5155 10.3 allows no more with any key. */
#define ZW_ITERATIONS_MAX 2500
/* Beyond these, BIND 9.20, and then all stock validators, give up. */
#define ZW_NSEC3_ITERATIONS_STRICT 50
#define ZW_NSEC3_ITERATIONS_SANE 150

/* The parameters of a chain.  NSEC has only the kind. */
struct zw_denial {
	enum zw_chain_kind kind;
	/* As the records have them: NSEC2 counts the first hash, NSEC3 not. */
	uint32_t iterations;
	uint8_t hash;
	bool opt_out;
	uint8_t salt_len, salt[UINT8_MAX];
};

/* One NSEC, NSEC3 or NSEC2 record. */
struct zw_denial_rr {
	struct zw_denial params;
	uint8_t flags;	      /* of NSEC3 */
	struct zw_bytes next; /* a name or a hash */
	struct zw_bytes bitmap;
};

/* Whether the chain's owners are hashes. */
static inline bool
zw_is_hashed(enum zw_chain_kind kind)
{
	return kind == ZW_CHAIN_NSEC3 || kind == ZW_CHAIN_NSEC2;
}

/* Whether stock validators take it as proof, as they must under a DS. */
static inline bool
zw_is_standard_chain(enum zw_chain_kind kind)
{
	return kind == ZW_CHAIN_NSEC || kind == ZW_CHAIN_NSEC3;
}

/* Whether SET is an NSEC3 or an NSEC2, and so says nothing of its owner. */
bool zw_rrset_is_hashed(const struct zw_codes *codes,
    const struct zw_rrset *set);
/* ENCLOSER has a name below it, so that there is room for the asterisk. */
void zw_wildcard_of(uint8_t wildcard[ZW_NAME_MAX], const uint8_t *encloser);

/* SHA-1 once, and no salt or one of zeros (RFC 9276 3.1). */
struct zw_denial zw_denial_default(enum zw_chain_kind kind);
/* The record type of that kind of chain; NSEC for none. */
uint16_t zw_denial_type(const struct zw_codes *codes, enum zw_chain_kind kind);
/* Whether two give the same hashes. */
bool zw_denial_same(const struct zw_denial *a, const struct zw_denial *b);
/* Whether the parameters are usable, and for a zone APEX if that is given. */
int zw_denial_check(const struct zw_denial *params, const uint8_t *apex,
    struct zw_error *e);
/* Warns if some validators will not take so many NSEC3 iterations. */
void zw_nsec3_review(const struct zw_ctx *ctx, const struct zw_where *at,
    uint32_t iterations);
/* Sets the salt from hexadecimal, "-" for none, or ZW_SALT_RANDOM. */
int zw_denial_set_salt(struct zw_denial *params, const char *text,
    struct zw_error *e);
/* The chain that ZONE has or announces; of several, a hashed one. */
int zw_denial_detect(const struct zw_store *zone, struct zw_denial *params,
    struct zw_error *e);

/* RR is one of the three, and not opaque; or an NSEC3PARAM. */
void zw_denial_rr_unpack(struct zw_denial_rr *nsec, const struct zw_rr *rr);
/* Appends the RDATA that comes before a chain record's bitmap. */
void zw_put_denial_rr(struct zw_buf *b, const struct zw_denial *params,
    struct zw_bytes next);
/* Appends the RDATA of the NSEC3PARAM. */
void zw_put_nsec3param(struct zw_buf *b, const struct zw_denial *params);

/* The TTL of a zone's chain records (RFC 9077 3). */
uint32_t zw_denial_ttl(const struct zw_store *zone, enum zw_chain_kind kind);

#endif
