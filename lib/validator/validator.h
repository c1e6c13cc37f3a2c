/*
 * What all validators share: local policy, and the two steps that every chain
 * of trust is made of (RFC 4035 5.2 and 5.3).  A step returns 1 if it holds, 0
 * if not and -1 on failure, and adds one link to the trail.  Its sets may come
 * from a zone or from loose records.
 */
#ifndef ZW_VALIDATOR_VALIDATOR_H
#define ZW_VALIDATOR_VALIDATOR_H

#include "denial/proof.h"
#include "dnssec/rrsig.h"
#include "master/records.h"
#include "validator/trail.h"
#include "validator/zones.h"

/* For one question.  rrsig.h has the caps for one set. */
#define ZW_VERIFICATIONS_MAX 1024
#define ZW_ALIASES_MAX 16

struct zw_question {
	uint8_t name[ZW_NAME_MAX];
	uint16_t type;
};

/* All zero accepts whatever we implement. */
struct zw_policy {
	bool refused_algorithms[UINT8_MAX + 1], refused_digests[UINT8_MAX + 1];
};

/* Set the context and zero the rest. */
struct zw_validator {
	const struct zw_ctx *ctx;
	struct zw_policy policy;
	struct zw_records anchors; /* DNSKEY, DS and DSSO */
	struct zw_zones zones;
	struct zw_trail trail;
	struct zw_arena arena; /* for look-ups and the like */
	unsigned verifications;
};

void zw_validator_free(struct zw_validator *v);

/* policy.c: each narrows the policy to a list with commas. */
int zw_policy_algorithms(struct zw_policy *policy, struct zw_text list,
    struct zw_error *e);
int zw_policy_digests(struct zw_policy *policy, struct zw_text list,
    struct zw_error *e);
bool zw_accepts_algorithm(const struct zw_policy *policy, uint8_t algorithm);
/* Whether it takes both the algorithm and the digest in the RDATA of a DS. */
bool zw_accepts_ds(const struct zw_policy *policy, struct zw_bytes ds);

/* Adds those in the file PATH.  It is an error if there are none. */
int zw_anchors_load(struct zw_validator *v, const struct zw_input *like,
    const char *path, struct zw_error *e);
bool zw_is_trust_point(const struct zw_validator *v, const uint8_t *name);
/* The end of NAME that is the closest trust point, or NULL. */
const uint8_t *zw_trust_point(const struct zw_validator *v,
    const uint8_t *name);

/* Sets *KEYS to the DNSKEY set at the zone's apex, or NULL. */
int zw_apex_keys(struct zw_validator *v, const struct zw_store *zone,
    const struct zw_rrset **keys, struct zw_error *e);

/*
 * Authenticates KEYS, the DNSKEY set of APEX or NULL: it must be signed by an
 * unrevoked zone key of its own to which one of POINTERS leads.  Those are
 * DNSKEY, DS or DSSO records, and count only if their owner is APEX.  SHA-1
 * digests do not count beside better ones (RFC 4509 3).  FROM is their label.
 */
int zw_authenticate(struct zw_validator *v, const char *from,
    const struct zw_rr *pointers, size_t count, const uint8_t *apex,
    const struct zw_rrset *keys, struct zw_error *e);
/* The same with the anchors. */
int zw_authenticate_anchored(struct zw_validator *v, const uint8_t *apex,
    const struct zw_rrset *keys, struct zw_error *e);

/* An authenticated DNSKEY set. */
struct zw_trusted {
	const uint8_t *signer; /* the Signer's Name that selects it */
	const struct zw_rrset *keys;
	bool any_flags; /* its keys need not have the zone flag */
};

/* The keys that may sign for one zone. */
struct zw_authority {
	const uint8_t *apex;
	const struct zw_trusted *sets;
	size_t count;
};

/* That of an ordinary zone, in storage that lasts to the end of the block. */
#define ZW_AUTHORITY(apex, keys)       \
	(&(struct zw_authority){ apex, \
	    &(struct zw_trusted){ apex, keys, false }, 1 })

/*
 * Validates SET, which has records: one good RRSIG is enough.  If that shows
 * SET to be the expansion of a wildcard, *ENCLOSER is the wildcard's parent,
 * and else NULL.  Without ENCLOSER, an expansion does not count.
 */
int zw_validate(struct zw_validator *v, const struct zw_authority *authority,
    const struct zw_rrset *set, const uint8_t **encloser, struct zw_error *e);
/* The same for a part of a proof: if SET holds, A is the evidence. */
int zw_admit(struct zw_validator *v, const struct zw_authority *authority,
    const struct zw_rrset *set, struct zw_authentic *a, struct zw_error *e);

/* For signatures other than RRSIGs: these say why not in WHY. */

/* Whether a signature's algorithm and times are acceptable. */
bool zw_is_acceptable(const struct zw_validator *v, uint8_t algorithm,
    uint32_t inception, uint32_t expiration, struct zw_error *why);
/* Whether the DNSKEY may be relied on. */
bool zw_key_may_sign(struct zw_bytes dnskey, bool any_flags,
    struct zw_error *why);
/* zw_verify(), which counts against the cap. */
int zw_validator_verify(struct zw_validator *v, uint8_t algorithm,
    struct zw_bytes key, struct zw_bytes data, struct zw_bytes signature,
    struct zw_error *why, struct zw_error *e);

#endif
