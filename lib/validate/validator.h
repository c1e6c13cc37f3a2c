/*
 * The validator.  Its configuration lasts, and is not changed by a question, so
 * threads may share one.
 */
#ifndef ZW_VALIDATE_VALIDATOR_H
#define ZW_VALIDATE_VALIDATOR_H

#include "dns/message.h"
#include "dnssec/lookup.h"
#include "dnssec/proof.h"
#include "keys/cert.h"
#include "validate/trace.h"

/* Where RRsets come from.  An implementation has this as its first member. */
struct zw_rrset_source {
	/*
	 * Finds what the zone APEX has for QUERY, without any proof.  Returns 0
	 * if the zone is missing.
	 */
	int (*look_up)(struct zw_rrset_source *source, const uint8_t *apex,
	    struct zw_query query, struct zw_lookup *found,
	    struct zw_arena *arena, struct zw_error *e);
	/* Replaces the content of REPLY with that zone's answer and proof. */
	int (*reply)(struct zw_rrset_source *source, const uint8_t *apex,
	    struct zw_query query, struct zw_reply *reply, struct zw_error *e);
	/* The same for its referral to CUT.  Returns 0 if there is none. */
	int (*referral)(struct zw_rrset_source *source, const uint8_t *apex,
	    const uint8_t *cut, struct zw_reply *reply, struct zw_error *e);
	/* This source itself if it is made of responses, and else NULL. */
	struct zw_resolver *resolver;
};

/* RFC 4035 5, with draft-homburg-deleg-incremental-dnssec-00 3. */
extern const struct zw_rules zw_deleg_rules;
/* draft-stjohns-dnssec-sigonly-00 2.3.4.1: Validated is ZW_SECURE. */
extern const struct zw_rules zw_sigonly_rules;
/* One response, for the closest trust point whose keys come with it. */
extern const struct zw_rules zw_response_rules;

/* All zero accepts whatever we implement. */
struct zw_policy {
	bool refused_algorithms[UINT8_MAX + 1], refused_digests[UINT8_MAX + 1];
	const struct zw_codes *codes; /* NULL for the default ones */
};

/* The caller owns all that is here. */
struct zw_validator {
	const struct zw_ctx *ctx;
	const struct zw_rules *rules;
	struct zw_rrset_source *source;
	struct zw_policy policy;
	struct zw_records anchors; /* those that zw_is_anchor() */
	struct zw_certs certs;	   /* whose OSIGs count */
};

/* RFC 4035 4.3.  A chain of aliases gets the worst status of its names. */
enum zw_security {
	ZW_SECURE,
	ZW_INSECURE,
	ZW_INDETERMINATE,
	ZW_BOGUS,
};

/* The verdict, and the way to it. */
struct zw_validation_result {
	enum zw_security security;
	struct zw_trace trace;
	/*
	 * A secure answer: its aliases in order and then its RRset, with TTLs
	 * that the RRSIGs allow (RFC 4035 5.3.3), and the code that is proved.
	 * Any other verdict has no records.
	 */
	struct zw_records records;
	enum zw_rcode rcode;
	/* By zw_response_rules: what is proved, or why not. */
	enum zw_proven proven;
	struct zw_error why;
};

/*
 * Answers QUERY.  Fails only when it cannot finish.  While a response that
 * could change the verdict is missing, that is ZW_INDETERMINATE, and the
 * resolver's gaps have the questions to ask.  The caller frees RESULT, also
 * after a failure.
 */
int zw_validate(const struct zw_validator *validator, struct zw_query query,
    struct zw_validation_result *result, struct zw_error *e);
/* Frees what RESULT holds. */
void zw_validation_result_free(struct zw_validation_result *result);
/* The word that RFC 4035 has for it. */
const char *zw_security_name(enum zw_security security);

/* policy.c: each narrows the policy to a list with commas. */
int zw_policy_algorithms(struct zw_policy *policy, struct zw_text list,
    struct zw_error *e);
/* The same for DS digest types. */
int zw_policy_digests(struct zw_policy *policy, struct zw_text list,
    struct zw_error *e);
/* Whether RR is a DNSKEY, DS or DSSO that is neither pending nor revoked. */
bool zw_is_anchor(const struct zw_codes *codes, const struct zw_rr *rr);

#endif
