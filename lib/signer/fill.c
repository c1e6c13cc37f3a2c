/* Filling a draft's slots with old signatures or new ones. */
#include "base/clock.h"
#include "dnssec/cover.h"
#include "signer/signing.h"
#include "sigonly/osig.h"

static struct zw_queue *
queues_of(const struct zw_signing *s, unsigned worker, struct zw_error *e)
{
	struct zw_queue *queues = s->queues[worker];

	if (queues != NULL ||
	    (queues = zw_alloc(s->duties.count, sizeof(*queues), e)) == NULL)
		return queues;
	for (size_t i = 0; i < s->duties.count; i++) {
		const struct zw_key *key = s->duties.at[i].key;

		queues[i] = (struct zw_queue){ .ctx = s->ctx,
			.dnskey = key->rr.rdata,
			.secret = key->secret };
	}
	return s->queues[worker] = queues;
}

static int
run_queues(const struct zw_signing *s, struct zw_queue *queues,
    struct zw_error *e)
{
	for (size_t i = 0; i < s->duties.count; i++)
		if (zw_queue_run(&queues[i], e) != 0)
			return -1;
	return 0;
}

/* Whether an old signature could fill the slot, if it verifies. */
static bool
is_fit(const struct zw_signing *s, const struct zw_sig_slot *slot,
    const struct zw_rrsig *sig)
{
	const struct zw_key *key = s->duties.at[slot->duty].key;
	int64_t from = ZW_MAX(s->ctx->now, s->options->inception);

	return sig->tag == key->fields.tag &&
	    sig->algorithm == key->fields.algorithm &&
	    sig->ttl == slot->set->ttl &&
	    zw_time_near(sig->inception, from) <= from &&
	    zw_time_near(sig->expiration, from) - from >= s->refresh &&
	    sig->labels == zw_rrsig_labels(slot->set->rrs->owner) &&
	    zw_name_equal(sig->signer, key->owner);
}

/* Tries the fit signature that has ROUND before it.  1 if another follows. */
static int
try_old(const struct zw_signing *s, struct zw_queue *queue,
    struct zw_sig_slot *slot, size_t round, struct zw_error *e)
{
	size_t fit = 0;

	for (size_t i = 0; i < ZW_MIN(slot->old->nsigs, ZW_SIGS_MAX); i++) {
		struct zw_rrsig sig = zw_rrsig_unpack(slot->old->sigs[i].rdata);

		if (!is_fit(s, slot, &sig) || fit++ != round)
			continue;
		*slot->sig = slot->old->sigs[i];
		slot->sig->owner = slot->set->rrs->owner;
		slot->sig->ttl = slot->set->ttl;
		if (queue == NULL)
			slot->reused = true;
		else if (zw_queue_check(queue, &sig, slot->set, &slot->reused,
			     e) != 0)
			return -1;
	}
	return fit > round + 1;
}

/* Only where keys share a tag is there more than one round. */
int
zw_draft_reuse(const struct zw_signing *s, struct zw_part *part,
    struct zw_draft *draft, bool trusting, struct zw_error *e)
{
	struct zw_queue *queues = queues_of(s, part->worker, e);
	int again = queues != NULL ? 1 : -1;

	for (size_t round = 0; again > 0 && round < ZW_KEYS_PER_TAG_MAX;
	     round++) {
		again = 0;
		for (size_t i = 0; i < draft->nslots && again >= 0; i++) {
			struct zw_sig_slot *slot = &draft->slots[i];

			if (slot->reused || slot->old == NULL ||
			    !zw_rrset_equal(slot->set, slot->old))
				continue;
			again |=
			    try_old(s, trusting ? NULL : &queues[slot->duty],
				slot, round, e);
		}
		if (again >= 0 && run_queues(s, queues, e) != 0)
			again = -1;
	}
	return again < 0 ? -1 : 0;
}

/* FNV-1a over owner and type, and a last mix for its weak low bits. */
static uint32_t
jitter_of(const struct zw_rrset *set, uint32_t range)
{
	struct zw_bytes owner = zw_name_bytes(set->rrs->owner);
	uint64_t hash = UINT64_C(0xcbf29ce484222325) ^ set->type;

	for (size_t i = 0; i < owner.len; i++)
		hash =
		    (hash * UINT64_C(0x100000001b3)) ^ zw_lower(owner.data[i]);
	hash = (hash ^ hash >> 32) * UINT64_C(0x9e3779b97f4a7c15);
	return (uint32_t)((hash >> 32) * (range + UINT64_C(1)) >> 32);
}

static int
sign_slot(const struct zw_signing *s, struct zw_part *part,
    struct zw_queue *queue, const struct zw_sig_slot *slot, struct zw_error *e)
{
	const struct zw_sign_options *o = s->options;
	uint32_t jitter = o->jitter > 0 ? jitter_of(slot->set, o->jitter) : 0;
	struct zw_rrsig sig = zw_rrsig_draft(s->duties.at[slot->duty].key,
	    slot->set, o->inception, o->expiration - jitter);

	return zw_queue_sign(queue, &sig, slot->set,
	    o->verify || o->fragment || slot->at_apex, slot->sig, &part->arena,
	    e);
}

static int
by_rdata(const void *a, const void *b)
{
	return zw_rdata_compare(ZW_RRSIG, ((const struct zw_rr *)a)->rdata,
	    ((const struct zw_rr *)b)->rdata);
}

/* The draft owns the RRSIGs, and has left room for the hint. */
static int
finish_set(const struct zw_signing *s, const struct zw_node *node,
    struct zw_rrset *set, struct zw_arena *arena, struct zw_error *e)
{
	const struct zw_codes *codes = &s->ctx->codes;
	struct zw_rr *sigs = (struct zw_rr *)set->sigs;

	if (set->nsigs > 1)
		qsort(sigs, set->nsigs, sizeof(*sigs), by_rdata);
	if (set->type != ZW_DNSKEY || node->place != ZW_APEX ||
	    set->nsigs == 0 ||
	    zw_node_find_ours(codes, node, codes->osig) == NULL)
		return 0;
	if (zw_hint_make(&sigs[set->nsigs], codes, sigs, arena, e) != 0)
		return -1;
	qsort(sigs, ++set->nsigs, sizeof(*sigs), by_rdata);
	return 0;
}

int
zw_draft_sign(const struct zw_signing *s, struct zw_part *part,
    struct zw_draft *draft, struct zw_error *e)
{
	struct zw_queue *queues = queues_of(s, part->worker, e);

	if (queues == NULL)
		return -1;
	for (size_t i = 0; i < draft->nslots; i++) {
		const struct zw_sig_slot *slot = &draft->slots[i];

		part->counters[slot->reused ? ZW_REUSED : ZW_MADE]++;
		if (slot->reused)
			continue;
		part->counters[ZW_LONGEST_TTL] =
		    ZW_MAX(part->counters[ZW_LONGEST_TTL], slot->set->ttl);
		if (sign_slot(s, part, &queues[slot->duty], slot, e) != 0)
			return -1;
	}
	if (run_queues(s, queues, e) != 0)
		return -1;
	for (size_t i = 0; i < draft->count; i++) {
		const struct zw_node *node = &draft->nodes[i];

		for (size_t n = 0; n < node->count; n++)
			if (finish_set(s, node,
				(struct zw_rrset *)&node->sets[n], &part->arena,
				e) != 0)
				return -1;
	}
	return 0;
}
