#include "dnssec/queue.h"

/* Large sets must not pile up. */
#define DATA_MAX ZW_MIB

static int
enqueue(struct zw_queue *q, const struct zw_rrsig *sig,
    const struct zw_rrset *set, struct zw_queued job, struct zw_error *e)
{
	struct zw_queued *slot = ZW_PUSH(&q->waiting, e);

	if (slot == NULL)
		return -1;
	zw_put_signed_data(&q->data, sig, set->rrs->owner, set);
	job.end = q->data.len;
	*slot = job;
	return q->data.len > DATA_MAX ? zw_queue_run(q, e) : 0;
}

int
zw_queue_sign(struct zw_queue *q, const struct zw_rrsig *draft,
    const struct zw_rrset *set, bool verify, struct zw_rr *rr,
    struct zw_arena *arena, struct zw_error *e)
{
	size_t start = q->data.len, len = zw_signature_len(q->secret), head;
	struct zw_queued job = { 0 };
	uint8_t *rdata;

	/* The RDATA starts as the signed data does. */
	zw_put_signed_data(&q->data, draft, ZW_ROOT, &(struct zw_rrset){ 0 });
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
	job.signature = rdata + head;
	if (verify)
		job.claimed = (struct zw_bytes){ job.signature, len };
	return enqueue(q, draft, set, job, e);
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
	q->requests.count = q->checks.count = 0;
	for (size_t i = 0, start = 0; i < q->waiting.count; i++) {
		const struct zw_queued *job = &q->waiting.at[i];
		struct zw_bytes data = { q->data.data + start,
			job->end - start };
		struct zw_request *request;
		struct zw_check *check;

		if (job->signature != NULL) {
			if ((request = ZW_PUSH(&q->requests, e)) == NULL)
				return -1;
			*request = (struct zw_request){ data, job->signature };
		}
		if (job->claimed.data != NULL) {
			if ((check = ZW_PUSH(&q->checks, e)) == NULL)
				return -1;
			*check = (struct zw_check){ data, job->claimed, false };
		}
		start = job->end;
	}
	return 0;
}

static int
run_requests(struct zw_queue *q, struct zw_error *e)
{
	if (q->signing == NULL &&
	    (q->signing = zw_sign_open(q->ctx, q->secret, e)) == NULL)
		return -1;
	return zw_sign_batch(q->signing, q->requests.at, q->requests.count, e);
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
		const struct zw_queued *job = &q->waiting.at[i];

		if (job->claimed.data == NULL)
			continue;
		if (job->good != NULL)
			*job->good |= check->good;
		else if (!check->good)
			return zw_fail(e,
			    "a new signature by key %u does not verify",
			    key.tag);
		check++;
	}
	return 0;
}

int
zw_queue_run(struct zw_queue *q, struct zw_error *e)
{
	if (zw_buf_check(&q->data, e) != 0 || gather(q, e) != 0 ||
	    (q->requests.count > 0 && run_requests(q, e) != 0) ||
	    (q->checks.count > 0 && run_checks(q, e) != 0))
		return -1;
	q->waiting.count = q->data.len = 0;
	return 0;
}

void
zw_queue_free(struct zw_queue *q)
{
	zw_sign_close(q->signing);
	zw_public_free(q->public);
	zw_buf_free(&q->data);
	free(q->waiting.at);
	free(q->requests.at);
	free(q->checks.at);
}
