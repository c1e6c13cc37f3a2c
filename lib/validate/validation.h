/* One question to the validator.  For this folder alone. */
#ifndef ZW_VALIDATE_VALIDATION_H
#define ZW_VALIDATE_VALIDATION_H

#include "dnssec/rrsig.h"
#include "validate/validator.h"

/* For one question.  rrsig.h has the caps for one RRset. */
#define ZW_VERIFICATIONS_MAX 1024
#define ZW_ALIASES_MAX 16
#define ZW_HASH_ROUNDS_MAX 500000

/* An authenticated DNSKEY RRset. */
struct zw_trusted_keys {
	const uint8_t *signer; /* the Signer's Name that selects it */
	const struct zw_rrset *keys;
	bool any_flags; /* its keys need not have the zone flag */
};

/* The keys that may sign for one zone. */
struct zw_zone_keys {
	const uint8_t *apex;
	const struct zw_trusted_keys *sets;
	size_t count;
};

/*
 * The keys of an ordinary zone, in storage that lasts to the end of the block.
 */
#define ZW_ZONE_KEYS(apex, keys)       \
	(&(struct zw_zone_keys){ apex, \
	    &(struct zw_trusted_keys){ apex, keys, false }, 1 })

/* A zone that the walk from an anchor has reached, whatever its status. */
struct zw_domain {
	struct zw_domain *next;
	uint8_t apex[ZW_NAME_MAX];
	bool use_refs; /* dnskeyref counted on the way here */
	enum zw_security security;
	/* The rest is set only for a secure zone. */
	struct zw_zone_keys authority;
	const char *voucher; /* the label of the last keys to sign, or NULL */
};

/* The state of one question. */
struct zw_validation {
	const struct zw_validator *config;
	const struct zw_ctx *ctx;
	const struct zw_codes *codes;
	struct zw_validation_result *result;
	struct zw_trace *trace;
	unsigned verifications;
	size_t hash_budget;
	struct zw_domain *domains;
	struct zw_reply reply;
	struct zw_arena arena; /* for the domains, and all that is looked up */
};

/* One name of a chain of aliases. */
struct zw_step {
	struct zw_query query;
	const uint8_t *home;	      /* the name, or its parent for a DS */
	const struct zw_rrset *alias; /* that led here, or NULL */
	bool use_refs;

	/* The rules set the rest. */
	const struct zw_rrset *set; /* the answer or the next alias, or NULL */
	const uint8_t *apex;	    /* of the zone that answered, or NULL */
	uint32_t ttl;		    /* of a secure RRset */
	bool nxdomain;		    /* the name is proved not to exist */
};

/* A set of rules.  Each int function returns an enum zw_security or -1. */
struct zw_rules {
	/* Judges the step, and sets its RRset. */
	int (*resolve)(struct zw_validation *v, struct zw_step *s,
	    struct zw_error *e);
	/* Traces the step's alias to NEXT, which is not followed if CAPPED. */
	void (*trace_alias)(struct zw_validation *v, const struct zw_step *s,
	    struct zw_query next, enum zw_security security, bool capped);

	/* For zw_standard_resolve(): corrects *CUT if a DELEG makes the cut. */
	int (*find_cut)(struct zw_validation *v, struct zw_domain *domain,
	    const struct zw_step *s, const struct zw_lookup *found,
	    const uint8_t **cut, struct zw_error *e);
	/* Gives a new domain its keys, by what its parent says. */
	int (*enter_child)(struct zw_validation *v, struct zw_domain *parent,
	    struct zw_domain *child, struct zw_error *e);

	bool strict;	/* every RRset of a reply must be authentic */
	bool any_chain; /* one good chain settles it, whatever is missing */
};

/* The source's look_up(). */
static inline int
zw_look_up(struct zw_validation *v, const uint8_t *apex, const uint8_t *name,
    uint16_t type, struct zw_lookup *found, struct zw_error *e)
{
	return v->config->source->look_up(v->config->source, apex,
	    (struct zw_query){ name, type }, found, &v->arena, e);
}

/* Work for a validator, which returns an enum zw_security or -1. */
typedef int zw_validation_job(struct zw_validation *v, void *arg,
    struct zw_error *e);

/* validator.c: zw_validate() for any JOB, which it may call twice. */
int zw_validation_run(const struct zw_validator *validator,
    zw_validation_job *job, void *arg, struct zw_validation_result *result,
    struct zw_error *e);
/* Follows aliases, and sets *FOUND to the last RRset or NULL. */
int zw_resolve(struct zw_validation *v, struct zw_query query, bool use_refs,
    const struct zw_rrset **found, struct zw_error *e);
/* 1 if the source has the zone APEX; *KEYS is its DNSKEY RRset, or NULL. */
int zw_apex_keys(struct zw_validation *v, const uint8_t *apex,
    const struct zw_rrset **keys, struct zw_error *e);
/* 1 if the source has a zone at or above NAME; *APEX is the closest. */
int zw_closest_zone(struct zw_validation *v, const uint8_t *name,
    const uint8_t **apex, struct zw_error *e);

/* policy.c: whether the algorithm is implemented and accepted. */
bool zw_accepts_algorithm(const struct zw_policy *policy, uint8_t algorithm);
/* The same for both the algorithm and the digest in the RDATA of a DS. */
bool zw_accepts_ds(const struct zw_policy *policy, struct zw_bytes ds);
/* The same for a DNSKEY, DS or DSSO record. */
bool zw_accepts_rr(const struct zw_policy *policy, const struct zw_rr *rr);
/* The same for any of KEYS: revoking one must not switch validation off. */
bool zw_accepts_any(const struct zw_policy *policy,
    const struct zw_rrset *keys);
/* Whether NAME owns an anchor. */
bool zw_is_trust_point(const struct zw_validator *v, const uint8_t *name);
/* The end of NAME that is the closest trust point, or NULL. */
const uint8_t *zw_trust_point(const struct zw_validator *v,
    const uint8_t *name);

/*
 * authenticate.c: the two steps that every chain of trust is made of (RFC 4035
 * 5.2 and 5.3).  Each returns 1 if it holds, 0 if not and -1 on failure, and
 * adds one link to the trace.
 *
 * This authenticates KEYS, the DNSKEY RRset of APEX or NULL: it must be signed
 * by an unrevoked zone key of its own to which one of POINTERS leads.  Those
 * are DNSKEY, DS or DSSO records, and count only if their owner is APEX.  SHA-1
 * digests do not count beside better ones (RFC 4509 3).  FROM is their label.
 */
int zw_authenticate(struct zw_validation *v, const char *from,
    const struct zw_rr *pointers, size_t count, const uint8_t *apex,
    const struct zw_rrset *keys, struct zw_error *e);
/* The same with the anchors. */
int zw_authenticate_anchored(struct zw_validation *v, const uint8_t *apex,
    const struct zw_rrset *keys, struct zw_error *e);
/* What the good RRSIG of an RRset says about it. */
struct zw_signed {
	uint8_t labels;
	uint32_t ttl; /* the longest that it allows (RFC 4035 5.3.3) */
};

/*
 * Validates SET, which has records: one good RRSIG is enough.  If HOW is NULL,
 * the expansion of a wildcard does not count.
 */
int zw_validate_rrset(struct zw_validation *v,
    const struct zw_zone_keys *authority, const struct zw_rrset *set,
    struct zw_signed *how, struct zw_error *e);
/* Whether a signature's algorithm and times are acceptable; or else WHY not. */
bool zw_is_acceptable(const struct zw_validation *v, uint8_t algorithm,
    uint32_t inception, uint32_t expiration, struct zw_error *why);
/* zw_verify(), which counts against the cap. */
int zw_validator_verify(struct zw_validation *v, uint8_t algorithm,
    struct zw_bytes key, struct zw_bytes data, struct zw_bytes signature,
    struct zw_error *why, struct zw_error *e);
/* offtree.c: authenticates the KEYS of APEX by one of the OSIGs there. */
int zw_authenticate_off_tree(struct zw_validation *v, const uint8_t *apex,
    const struct zw_rrset *keys, struct zw_error *e);

/* ask.c: what a secure domain proves.  All lives in the arena. */
struct zw_zone_proof {
	struct zw_evidence evidence;
	struct zw_proof_result finding;
	bool soa_failed, deleg_failed; /* that RRset is not authentic */
};

/* Returns 1; or under strict rules 0, at an RRset that is not authentic. */
int zw_ask(struct zw_validation *v, struct zw_domain *domain,
    struct zw_query question, struct zw_zone_proof *proof, struct zw_error *e);
/*
 * Notes that the source's reply from the zone APEX to QUESTION proves nothing.
 * If another response could, the question becomes open again.
 */
int zw_doubt(struct zw_validation *v, const uint8_t *apex,
    struct zw_query question, struct zw_error *e);
/* Whether any of the domain's keys has the ADT flag. */
bool zw_domain_has_adt(const struct zw_validation *v,
    const struct zw_domain *domain);
/*
 * Checks the IETF's DELEG in the parent's referral to CUT, if the source has
 * one (draft-ietf-dnsop-delext-10 6.2).  Returns 0 if it is forged or stripped.
 */
int zw_check_referral(struct zw_validation *v, struct zw_domain *parent,
    const uint8_t *cut, struct zw_error *e);
/* Adds a link from the domain's keys to the RRset in question. */
void zw_trace_question(struct zw_validation *v, const struct zw_domain *domain,
    struct zw_query question, enum zw_link_state state, const char *text);

/* standard.c: the rules of RFC 4035 5, which return as those of zw_rules do. */
int zw_standard_resolve(struct zw_validation *v, struct zw_step *s,
    struct zw_error *e);
/*
 * Has the parent prove the cut.  The finding is a referral with the DS RRset or
 * NULL, or it is opted out.
 */
int zw_prove_cut(struct zw_validation *v, struct zw_domain *parent,
    const uint8_t *cut, struct zw_proof_result *finding, struct zw_error *e);
/*
 * Gives DOMAIN the COUNT authenticated key sets of TRUSTED, which has room for
 * one more; and its own, if any of POINTERS, labelled FROM, lead to them.
 */
int zw_enter(struct zw_validation *v, const char *from,
    struct zw_domain *domain, const struct zw_rrset *pointers,
    struct zw_trusted_keys *trusted, size_t count, struct zw_error *e);
/* The same for POINTERS alone, which are insecure if none is supported. */
int zw_enter_by(struct zw_validation *v, const char *from,
    struct zw_domain *domain, const struct zw_rrset *pointers,
    struct zw_error *e);

#endif
