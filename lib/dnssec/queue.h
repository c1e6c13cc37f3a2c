/*
 * RRSIGs that wait to be made or checked with one key, so that the work can be
 * done in batches.  A queue is for one thread.
 */
#ifndef ZW_DNSSEC_QUEUE_H
#define ZW_DNSSEC_QUEUE_H

#include "crypto/verify.h"
#include "dnssec/rrsig.h"

struct zw_queued {
	size_t end;	    /* of its signed data */
	uint8_t *signature; /* to make, or */
	struct zw_bytes claimed;
	bool *good; /* to check */
};

/* Set the first three and zero the rest. */
struct zw_queue {
	const struct zw_ctx *ctx;
	struct zw_bytes dnskey;
	const struct zw_secret *secret; /* NULL to check only */

	struct zw_sign_state *signing;
	struct zw_public *public;
	struct zw_buf data;
	ZW_VECTOR(struct zw_queued) waiting;
	ZW_VECTOR(struct zw_request) requests;
	ZW_VECTOR(struct zw_check) checks;
};

/*
 * Makes RR an RRSIG over SET, from DRAFT and in ARENA.  Its signature is there
 * after zw_queue_run(), and has then been verified if VERIFY is set.
 */
int zw_queue_sign(struct zw_queue *q, const struct zw_rrsig *draft,
    const struct zw_rrset *set, bool verify, struct zw_rr *rr,
    struct zw_arena *arena, struct zw_error *e);
/* After zw_queue_run(), *GOOD is true if SIG is, and else left as it was. */
int zw_queue_check(struct zw_queue *q, const struct zw_rrsig *sig,
    const struct zw_rrset *set, bool *good, struct zw_error *e);
int zw_queue_run(struct zw_queue *q, struct zw_error *e);
void zw_queue_free(struct zw_queue *q);

#endif
