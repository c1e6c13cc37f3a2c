/* One run of a verifier: the steps that zones and fragments share. */
#ifndef ZW_CHECK_VERIFYING_H
#define ZW_CHECK_VERIFYING_H

#include "check/verifier.h"
#include "dnssec/queue.h"
#include "zone/walk.h"

/* A key that may sign here. */
struct zw_verifier_key {
	const struct zw_rr *rr;
	struct zw_dnskey fields;
	bool ref, supported;
	bool is_known; /* its RRSIGs in the version that has passed are good */
	/* Set by the one worker that has the apex. */
	bool signs_keys, signs_request[2]; /* the latter: CDS and CDNSKEY */
};

/* The state of that run. */
struct zw_verifier {
	/* The engine sets these first, and zeroes the rest. */
	const struct zw_ctx *ctx;
	const struct zw_verify_params *params;
	const struct zw_store *store;
	struct zw_verify_result *report;
	/* On any thread: judges what a node holds. */
	void (*check_node)(const struct zw_verifier *v,
	    const struct zw_node *node, struct zw_part *part);
	/* Likewise: whether SET, which has no signature, may do without. */
	bool (*is_excused)(const struct zw_verifier *v,
	    const struct zw_node *node, const struct zw_rrset *set,
	    struct zw_findings *log);
	bool any_ttl;	       /* caches may have counted TTLs down */
	bool any_signer;       /* other zones' signatures are no fault */
	bool revoked_suffices; /* as the only signature on the keys */

	struct zw_arena arena;
	struct zw_node apex;
	const struct zw_store *passed; /* that version, if any key is known */
	ZW_VECTOR(struct zw_verifier_key) keys;
	struct zw_queues queues;       /* by key */
	ZW_VECTOR(uint8_t) algorithms; /* those that must sign every RRset */
};

/* Whether SET is the DNSKEY RRset at the apex. */
static inline bool
zw_is_apex_keys(const struct zw_verifier *v, const struct zw_rrset *set)
{
	return set->type == ZW_DNSKEY &&
	    zw_name_equal(set->rrs->owner, v->report->zone);
}

/* verifying.c: names the zone in the findings, and finds its apex. */
int zw_verifier_start(struct zw_verifier *v, const uint8_t *apex,
    struct zw_error *e);
/* Gives the verdict and frees the run.  Returns STATUS, unless that fails. */
int zw_verifier_end(struct zw_verifier *v, int status, struct zw_error *e);

/* verify_keys.c: checks and adds the DNSKEY records among COUNT RRS. */
int zw_verifier_add_keys(struct zw_verifier *v, const struct zw_rr *rrs,
    size_t count, bool ref, struct zw_error *e);
/* Once signatures are known: judges the KSKs and the anchors. */
int zw_verifier_check_entry(const struct zw_verifier *v, struct zw_error *e);
/* Likewise for what a signed key set brings: revocations, CDS and OSIGs. */
int zw_verifier_check_keyset(const struct zw_verifier *v, struct zw_error *e);
/* verify_osig.c: judges the apex's OSIGs. */
void zw_verifier_osigs(const struct zw_verifier *v);

/*
 * verify_signatures.c: judges every node and RRSIG of STORE, and finds those
 * missing. Returns 0, with a fault, if there are no keys to do so with; else 1
 * or -1.
 */
int zw_verifier_signatures(struct zw_verifier *v, const struct zw_store *store,
    struct zw_error *e);

#endif
