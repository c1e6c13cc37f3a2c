/* Filling a plan's slots with old signatures or new ones. */
#include "base/clock.h"
#include "dnssec/known.h"
#include "drafts/sigonly/osig.h"
#include "drafts/talink/historic.h"
#include "sign/signing.h"

bool
zw_old_sig_fits(const struct zw_signing *s, const struct zw_key *key,
    const struct zw_rrset *set, const struct zw_rr *rr)
{
	const struct zw_rrsig sig = zw_rrsig_unpack(rr->rdata);
	const int64_t from = ZW_MAX(s->ctx->now, s->params->inception);
	/*
	 * An offline key's signature is better than none, to its last second.
	 */
	const int64_t refresh =
	    s->params->like_bind && !key->has_private ? 0 : s->refresh;

	return !s->params->afresh &&
	    zw_rrsig_matches(&sig, key->owner, &key->fields) &&
	    sig.ttl == set->ttl && zw_time_near(sig.inception, from) <= from &&
	    zw_time_near(sig.expiration, from) - from >= refresh &&
	    sig.labels == zw_rrsig_labels(set->rrs->owner);
}

/* Tries the fit signature that has ROUND before it.  1 if another follows. */
static int
try_old(const struct zw_signing *s, struct zw_queue *queue,
    struct zw_sig_slot *slot, size_t round, struct zw_error *e)
{
	size_t fit = 0;

	for (size_t i = 0; i < ZW_MIN(slot->old->nsigs, ZW_SIGS_MAX); i++) {
		struct zw_rrsig sig = zw_rrsig_unpack(slot->old->sigs[i].rdata);

		if (!zw_old_sig_fits(s, s->signers.at[slot->signer].key,
			slot->set, &slot->old->sigs[i]) ||
		    fit++ != round)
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

static bool
is_known(const struct zw_signing *s, const struct zw_sig_slot *slot)
{
	return s->signers.at[slot->signer].is_known &&
	    zw_may_be_known(slot->set);
}

/* Only where keys share a tag is there more than one round. */
int
zw_sign_plan_reuse(const struct zw_signing *s, struct zw_part *part,
    struct zw_sign_plan *plan, bool trusting, struct zw_error *e)
{
	int again = 1;

	for (size_t round = 0; again > 0 && round < ZW_KEYS_PER_TAG_MAX;
	     round++) {
		again = 0;
		for (size_t i = 0; i < plan->nslots && again >= 0; i++) {
			struct zw_sig_slot *slot = &plan->slots[i];

			if (slot->reused || slot->old == NULL ||
			    !zw_rrset_equal(slot->set, slot->old))
				continue;
			again |= try_old(s,
			    trusting || is_known(s, slot) ?
				NULL :
				zw_queue_of(&s->queues, slot->signer,
				    part->worker),
			    slot, round, e);
		}
		if (again >= 0 &&
		    zw_queues_run(&s->queues, part->worker, e) != 0)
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

static bool
must_verify(const struct zw_signing *s, const struct zw_sig_slot *slot)
{
	return s->verifies_all ||
	    (!s->params->is_verified_later &&
		(slot->at_apex ||
		    zw_secret_needs_verifying(s->signers.at[slot->signer]
						  .key->secret)));
}

static int
sign_slot(const struct zw_signing *s, struct zw_part *part,
    struct zw_queue *queue, const struct zw_sig_slot *slot, struct zw_error *e)
{
	const struct zw_sign_params *p = s->params;
	uint32_t jitter = p->jitter > 0 ? jitter_of(slot->set, p->jitter) : 0;
	struct zw_rrsig sig = zw_rrsig_template(s->signers.at[slot->signer].key,
	    slot->set, p->inception, p->expiration - jitter);

	if (slot->at_apex &&
	    (p->like_bind ? slot->set->type == ZW_DNSKEY :
			    zw_is_key_type(slot->set->type)) &&
	    p->keyset_expiration != ZW_UNSET)
		sig.expiration = (uint32_t)p->keyset_expiration;
	return zw_queue_sign(queue, &sig, slot->set, must_verify(s, slot),
	    slot->sig, &part->arena, e);
}

static int
by_rdata(const void *a, const void *b)
{
	return zw_rdata_compare(ZW_RRSIG, ((const struct zw_rr *)a)->rdata,
	    ((const struct zw_rr *)b)->rdata);
}

/* The plan owns the RRSIGs, and has left room for the hint. */
static int
finish_set(const struct zw_signing *s, const struct zw_node *node,
    struct zw_rrset *set, struct zw_arena *arena, struct zw_error *e)
{
	const struct zw_codes *codes = &s->ctx->codes;
	struct zw_rr *sigs = (struct zw_rr *)set->sigs;
	size_t filled = 0;

	for (size_t i = 0; i < set->nsigs; i++)
		if (sigs[i].rdata.len > 0)
			sigs[filled++] = sigs[i];
	if ((set->nsigs = filled) > 1)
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

static void
note_expiration(struct zw_sign_counts *counts, int64_t expiration)
{
	if (expiration != 0 &&
	    (counts->earliest_expiration == 0 ||
		expiration < counts->earliest_expiration))
		counts->earliest_expiration = expiration;
}

void
zw_sign_counts_add(struct zw_sign_counts *total,
    const struct zw_sign_counts *more)
{
	total->records += more->records;
	total->made += more->made;
	total->beyond_udp += more->beyond_udp;
	total->reused += more->reused;
	total->longest_ttl = ZW_MAX(total->longest_ttl, more->longest_ttl);
	note_expiration(total, more->earliest_expiration);
}

static void
count_rrset(const struct zw_signing *s, const struct zw_node *node,
    const struct zw_rrset *set, struct zw_sign_counts *counts)
{
	/* The digest's placeholder is not written. */
	if (set->type != ZW_ZONEMD || set->nsigs > 0 ||
	    node->place != ZW_APEX || s->zonemd == 0)
		counts->records += set->count + set->nsigs;
	for (size_t i = 0; i < set->nsigs; i++)
		if (!zw_is_historic(node, &set->sigs[i]))
			note_expiration(counts,
			    zw_time_near(zw_rrsig_unpack(set->sigs[i].rdata)
					     .expiration,
				s->ctx->now));
}

int
zw_sign_plan_fill(const struct zw_signing *s, struct zw_part *part,
    struct zw_sign_plan *plan, struct zw_error *e)
{
	struct zw_sign_counts *counts = part->counts;

	for (size_t i = 0; i < plan->nslots; i++) {
		const struct zw_sig_slot *slot = &plan->slots[i];

		counts->reused += slot->reused;
		if (slot->reused)
			continue;
		/* A key that only keeps_sigs leaves its slot empty. */
		if (!s->signers.at[slot->signer].role->active) {
			slot->sig->rdata.len = 0;
			continue;
		}
		counts->made++;
		counts->longest_ttl =
		    ZW_MAX(counts->longest_ttl, slot->set->ttl);
		if (sign_slot(s, part,
			zw_queue_of(&s->queues, slot->signer, part->worker),
			slot, e) != 0)
			return -1;
	}
	if (zw_queues_run(&s->queues, part->worker, e) != 0)
		return -1;
	for (const struct zw_node *node = plan->nodes;
	     node < plan->nodes + plan->count; node++)
		for (size_t n = 0; n < node->count; n++) {
			if (finish_set(s, node,
				(struct zw_rrset *)&node->sets[n], &part->arena,
				e) != 0)
				return -1;
			count_rrset(s, node, &node->sets[n], counts);
		}
	return 0;
}
