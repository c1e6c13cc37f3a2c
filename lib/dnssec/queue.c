#include "dnssec/queue.h"

/* A queue is run early once its signed data exceeds this, to bound memory. */
#define DATA_MAX ZW_MIB

static int run_queue(struct zw_queue *q, struct zw_error *e);

static int
enqueue(struct zw_queue *q, const struct zw_rrsig *sig,
    const struct zw_rrset *set, struct zw_queued queued, struct zw_error *e)
{
	zw_put_signed_data(&q->data, sig, set->rrs->owner, set);
	queued.end = q->data.len;
	if (ZW_APPEND(&q->waiting, e, queued) != 0)
		return -1;
	return q->data.len > DATA_MAX ? run_queue(q, e) : 0;
}

int
zw_queue_sign(struct zw_queue *q, const struct zw_rrsig *template,
    const struct zw_rrset *set, bool verify, struct zw_rr *rr,
    struct zw_arena *arena, struct zw_error *e)
{
	size_t start = q->data.len, len = zw_signature_len(q->secret), head;
	struct zw_queued queued = { 0 };
	uint8_t *rdata;

	/* The RDATA starts as the signed data does. */
	zw_put_signed_data(&q->data, template, ZW_ROOT,
	    &(struct zw_rrset){ 0 });
	head = q->data.len - start;
	if (zw_buf_check(&q->data, e) != 0 ||
	    (rdata = zw_arena_alloc(arena, head + len, 1, e)) == NULL)
		return -1;
	memcpy(rdata, q->data.data + start, head);
	q->data.len = start;
	*rr = (struct zw_rr){ .owner = set->rrs->owner,
		.rdata = { rdata, head + len },
		.ttl = set->ttl,
		.type = ZW_RRSIG,
		.rclass = set->rrs->rclass };
	queued.signature = rdata + head;
	if (verify)
		queued.claimed = (struct zw_bytes){ queued.signature, len };
	return enqueue(q, template, set, queued, e);
}

int
zw_queue_check(struct zw_queue *q, const struct zw_rrsig *sig,
    const struct zw_rrset *set, bool *good, struct zw_error *e)
{
	return enqueue(q, sig, set,
	    (struct zw_queued){ .claimed = sig->signature, .good = good }, e);
}

static int
gather(struct zw_queue *q, struct zw_error *e)
{
	q->items.count = q->checks.count = 0;
	for (size_t i = 0, start = 0; i < q->waiting.count; i++) {
		const struct zw_queued *queued = &q->waiting.at[i];
		struct zw_bytes data = { q->data.data + start,
			queued->end - start };
		const struct zw_to_sign item = { data, queued->signature };
		const struct zw_check check = { data, queued->claimed, false };

		if ((queued->signature != NULL &&
			ZW_APPEND(&q->items, e, item) != 0) ||
		    (queued->claimed.data != NULL &&
			ZW_APPEND(&q->checks, e, check) != 0))
			return -1;
		start = queued->end;
	}
	return 0;
}

static int
run_signing(struct zw_queue *q, struct zw_error *e)
{
	if (q->signing == NULL &&
	    (q->signing = zw_sign_open(q->ctx, q->secret, e)) == NULL)
		return -1;
	return zw_sign_batch(q->signing, q->items.at, q->items.count, e);
}

static int
run_checks(struct zw_queue *q, struct zw_error *e)
{
	struct zw_dnskey key = zw_dnskey_unpack(q->dnskey);
	const struct zw_check *check = q->checks.at;

	if (q->public == NULL &&
	    (q->public = zw_public_new(q->ctx, key.algorithm, key.key, e)) ==
		NULL)
		return -1;
	if (zw_public_verify(q->public, q->checks.at, q->checks.count, e) != 0)
		return -1;
	for (size_t i = 0; i < q->waiting.count; i++) {
		const struct zw_queued *queued = &q->waiting.at[i];

		if (queued->claimed.data == NULL)
			continue;
		if (queued->good != NULL)
			*queued->good |= check->good;
		else if (!check->good)
			return zw_fail(e,
			    "a new signature by key %u does not verify",
			    key.tag);
		check++;
	}
	return 0;
}

static int
run_queue(struct zw_queue *q, struct zw_error *e)
{
	if (zw_buf_check(&q->data, e) != 0 || gather(q, e) != 0 ||
	    (q->items.count > 0 && run_signing(q, e) != 0) ||
	    (q->checks.count > 0 && run_checks(q, e) != 0))
		return -1;
	q->waiting.count = q->data.len = 0;
	return 0;
}

int
zw_queues_add(struct zw_queues *qs, struct zw_bytes dnskey,
    const struct zw_secret *secret, struct zw_error *e)
{
	const struct zw_queue q = { qs->ctx, dnskey, secret };

	for (unsigned worker = 0; worker < qs->ctx->jobs; worker++)
		if (ZW_APPEND(&qs->all, e, q) != 0)
			return -1;
	return 0;
}

int
zw_queues_run(const struct zw_queues *qs, unsigned worker, struct zw_error *e)
{
	for (size_t i = worker; i < qs->all.count; i += qs->ctx->jobs)
		if (run_queue(&qs->all.at[i], e) != 0)
			return -1;
	return 0;
}

void
zw_queues_free(struct zw_queues *qs)
{
	for (size_t i = 0; i < qs->all.count; i++) {
		struct zw_queue *q = &qs->all.at[i];

		zw_sign_close(q->signing);
		zw_public_free(q->public);
		zw_buf_free(&q->data);
		free(q->waiting.at);
		free(q->items.at);
		free(q->checks.at);
	}
	free(qs->all.at);
}
