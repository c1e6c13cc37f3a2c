/*
 * RRSIGs that wait to be made or checked with one key, so that the work can be
 * done in batches.  A queue is for one thread.
 */
#ifndef ZW_DNSSEC_QUEUE_H
#define ZW_DNSSEC_QUEUE_H

#include "dnssec/rrsig.h"
#include "keys/verify.h"

/* One signature to make, to check, or both. */
struct zw_queued {
	size_t end;	    /* of its signed data */
	uint8_t *signature; /* to make, or */
	struct zw_bytes claimed;
	bool *good; /* to check */
};

/* The work of one thread with one key. */
struct zw_queue {
	const struct zw_ctx *ctx;
	struct zw_bytes dnskey;
	const struct zw_secret *secret; /* NULL to check only */

	struct zw_sign_state *signing;
	struct zw_public *public;
	struct zw_buf data;
	ZW_VECTOR(struct zw_queued) waiting;
	ZW_VECTOR(struct zw_to_sign) items;
	ZW_VECTOR(struct zw_check) checks;
};

/*
 * Makes RR an RRSIG over SET, from TEMPLATE and in ARENA.  Its signature is
 * there after zw_queues_run(), and has then been verified if VERIFY is set.
 */
int zw_queue_sign(struct zw_queue *q, const struct zw_rrsig *template,
    const struct zw_rrset *set, bool verify, struct zw_rr *rr,
    struct zw_arena *arena, struct zw_error *e);
/* After zw_queues_run(), *GOOD is true if SIG is, and else left as it was. */
int zw_queue_check(struct zw_queue *q, const struct zw_rrsig *sig,
    const struct zw_rrset *set, bool *good, struct zw_error *e);

/* A queue for each key on each worker.  Set the context and zero the rest. */
struct zw_queues {
	const struct zw_ctx *ctx;
	ZW_VECTOR(struct zw_queue) all; /* by key, and then by worker */
};

/* Adds the next key, whose RDATA and SECRET must outlive the queues. */
int zw_queues_add(struct zw_queues *qs, struct zw_bytes dnskey,
    const struct zw_secret *secret, struct zw_error *e);
/* Makes and checks all the signatures that WORKER has queued. */
int zw_queues_run(const struct zw_queues *qs, unsigned worker,
    struct zw_error *e);
/* Frees every queue, and whatever waits in it. */
void zw_queues_free(struct zw_queues *qs);

/* The queue of the KEYth key on WORKER. */
static inline struct zw_queue *
zw_queue_of(const struct zw_queues *qs, size_t key, unsigned worker)
{
	return &qs->all.at[key * qs->ctx->jobs + worker];
}

#endif
