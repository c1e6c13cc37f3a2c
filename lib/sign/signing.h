/* One run of a signer: the steps that zones and fragments share. */
#ifndef ZW_SIGN_SIGNING_H
#define ZW_SIGN_SIGNING_H

#include "dnssec/chain.h"
#include "dnssec/cover.h"
#include "dnssec/queue.h"
#include "sign/signer.h"

/* The stores of the signing walk. */
enum {
	ZW_SOURCE,
	ZW_CHAIN,
	ZW_PREVIOUS
};

/* An active key, and what it signs; or one that only keeps_sigs. */
struct zw_signing_key {
	const struct zw_role *role;
	const struct zw_key *key;
	bool data;
	bool key_sets[3]; /* at the apex: DNSKEY, CDS and CDNSKEY */

	bool is_known; /* its RRSIGs in the previous zone are good */
};

/* Whether KEY signs the RRset of TYPE at the apex, or elsewhere. */
static inline bool
zw_key_signs(const struct zw_signing_key *key, bool at_apex, uint16_t type)
{
	return at_apex && zw_is_key_type(type) ?
	    key->key_sets[type == ZW_DNSKEY ? 0 : type - ZW_CDS + 1] :
	    key->data;
}

/* The state of that run. */
struct zw_signing {
	/* The engine sets these first, and zeroes the rest. */
	const struct zw_ctx *ctx;
	const struct zw_sign_params *params;
	const struct zw_keyring *ring;
	const struct zw_store *zone, *previous;
	struct zw_sign_result *result;
	bool keeps_denial; /* the source's chain and ZONEMD are plain data */
	bool adds_keys, verifies_all;
	bool is_unsigned;
	bool refuses_step; /* one that is unsafe, of which it else only warns */
	bool keeps_keyset; /* the previous zone's, in place of the source's */

	struct zw_style style;
	struct zw_store *chain_rrs; /* of a hashed chain */
	ZW_VECTOR(struct zw_signing_key) signers;
	struct zw_queues queues; /* by signer */

	/* The apex as it will be.  Its RRSIGs are the input's that stay. */
	struct zw_records apex_records;
	struct zw_node apex;

	struct zw_chain chain;
	unsigned zonemd; /* a set of hashes */
	int64_t refresh;
};

/* Adds a record to the apex while it is being made. */
static inline int
zw_signing_add(struct zw_signing *s, uint16_t type, uint32_t ttl,
    struct zw_bytes rdata, struct zw_error *e)
{
	return zw_records_add(&s->apex_records,
	    &(struct zw_rr){ s->zone->apex, rdata, ttl, type, s->zone->rclass },
	    e);
}

/* signer.c: the whole run for a zone, given the first members of S. */
int zw_signing_run(struct zw_signing *s, struct zw_output *out,
    struct zw_error *e);

/* signing.c: checks the times and the selection. */
int zw_signing_start(struct zw_signing *s, struct zw_error *e);
/* Judges how long the new signatures last, once they are made. */
int zw_signing_review_lifetime(const struct zw_signing *s, struct zw_error *e);
/* Frees what the steps have made. */
void zw_signing_free(struct zw_signing *s);
/* Logs what is wrong with the delegation and the parameters at NODE. */
void zw_signing_check_node(const struct zw_signing *s,
    const struct zw_node *node, struct zw_findings *log);
/* check.c: finds what is wrong with a zone, its keys included. */
int zw_signing_check(const struct zw_signing *s, struct zw_error *e);

/* apex.c: sets the apex, with the source's serial. */
int zw_signing_make_apex(struct zw_signing *s, struct zw_error *e);
/* Changes the serial there and in the result. */
void zw_signing_set_serial(struct zw_signing *s, uint32_t serial);
/* keyset.c: adds DNSKEY, CDS, CDNSKEY and their RRSIGs, given the source's. */
int zw_signing_add_keyset(struct zw_signing *s, const struct zw_node *source,
    struct zw_error *e);
/* Whether a CDS must not be written, since a DS would make denials bogus. */
bool zw_signing_shuns_ds(const struct zw_signing *s);
/* keyset_offline.c: adds those of the parameters instead. */
int zw_signing_add_offline(struct zw_signing *s, struct zw_error *e);
/* 1 if SIG over SET is valid now by a KSK among KEYS, and by which. */
int zw_ksk_signs(const struct zw_ctx *ctx, const struct zw_rrset *keys,
    const struct zw_rrset *set, const struct zw_rr *sig,
    const struct zw_rr **key, struct zw_error *e);

/* roles.c: sets the signers, and drops the apex's RRSIGs that do not stay. */
int zw_signing_assign(struct zw_signing *s, struct zw_error *e);
/* review.c: refuses or warns of keys with which a zone would not verify. */
int zw_signing_review(const struct zw_signing *s, struct zw_error *e);
/*
 * rollover.c: warns if caches that hold the previous zone may fail on this one,
 * or reports that and fails with ZW_E_STEP.
 */
int zw_signing_review_rollover(const struct zw_signing *s, struct zw_error *e);
/* serial.c: sets the serial for a zone that has changed. */
int zw_signing_next_serial(struct zw_signing *s, struct zw_error *e);

/* previous.c: fails with ZW_RULE_SHRUNK if the zone has lost too much. */
int zw_signing_check_shrink(const struct zw_signing *s, struct zw_error *e);
/*
 * 1 if signing would only repeat the previous zone, whose counts it then sets.
 */
int zw_signing_is_unchanged(struct zw_signing *s, struct zw_error *e);
/* sizes.c: counts or logs the signed RRsets of NODE that are hard to send. */
void zw_sizes_check(const struct zw_signing *s, const struct zw_node *node,
    struct zw_part *part);
/* Warns, once, of those that were counted. */
void zw_sizes_review(const struct zw_signing *s);
/* write.c: signs and writes the records. */
int zw_signing_write(struct zw_signing *s, struct zw_output *out,
    struct zw_error *e);

/* A signature that a part needs. */
struct zw_sig_slot {
	struct zw_rrset *set;
	struct zw_rr *sig;
	const struct zw_rrset *old; /* in the previous zone, or NULL */
	uint32_t signer;
	bool at_apex, reused;
};

/* The signed form of a part, in its arena. */
struct zw_sign_plan {
	struct zw_node *nodes; /* one for each row; some are empty */
	size_t count;
	struct zw_sig_slot *slots;
	size_t nslots;
};

/* plan.c: decides on every RRset and RRSIG, and leaves the slots to fill. */
int zw_sign_plan_make(const struct zw_signing *s, struct zw_part *part,
    struct zw_sign_plan *plan, struct zw_error *e);
/* The same for one RRset at the apex. */
int zw_sign_plan_apex_rrset(const struct zw_signing *s, struct zw_part *part,
    struct zw_rrset *set, const struct zw_rrset *old, struct zw_sign_plan *plan,
    struct zw_error *e);
/* fill.c: fills slots from the previous zone, unverified if TRUSTING. */
int zw_sign_plan_reuse(const struct zw_signing *s, struct zw_part *part,
    struct zw_sign_plan *plan, bool trusting, struct zw_error *e);
/*
 * Fills the others with new signatures, adds the hint, sorts RRSIGs, and adds
 * to the part's counts, which are a struct zw_sign_counts.
 */
int zw_sign_plan_fill(const struct zw_signing *s, struct zw_part *part,
    struct zw_sign_plan *plan, struct zw_error *e);
/* Adds MORE to TOTAL. */
void zw_sign_counts_add(struct zw_sign_counts *total,
    const struct zw_sign_counts *more);

/* Whether the old RRSIG RR could stay as that of KEY on SET, if it verifies. */
bool zw_old_sig_fits(const struct zw_signing *s, const struct zw_key *key,
    const struct zw_rrset *set, const struct zw_rr *rr);

#endif
