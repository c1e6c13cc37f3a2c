/* Every RRSIG, and every set that should have one. */
#include "base/clock.h"
#include "dnssec/cover.h"
#include "sigonly/osig.h"
#include "talink/historic.h"
#include "verifier/audit.h"

/* One RRSIG, with the keys that it names and what each makes of it. */
struct trial {
	const struct zw_rr *rr;
	struct zw_rrsig sig;
	size_t count;
	struct zw_audit_key *keys[ZW_KEYS_PER_TAG_MAX];
	bool good[ZW_KEYS_PER_TAG_MAX];
};

struct subject {
	const struct zw_node *node;
	const struct zw_rrset *set;
	struct trial *trials;
	size_t count;
};

/* What the signatures of a set come to. */
struct outcome {
	uint64_t algorithms[4]; /* a bit for each that has signed */
	bool good, by_ref, faulted;
};

static struct zw_queue *
queues_of(const struct zw_audit *a, unsigned worker, struct zw_error *e)
{
	struct zw_queue *queues = a->queues[worker];

	if (queues != NULL ||
	    (queues = zw_alloc(a->keys.count, sizeof(*queues), e)) == NULL)
		return queues;
	for (size_t i = 0; i < a->keys.count; i++)
		queues[i] = (struct zw_queue){ .ctx = a->ctx,
			.dnskey = a->keys.at[i].rr->rdata };
	return a->queues[worker] = queues;
}

static int
start_trial(const struct zw_audit *a, struct zw_queue *queues,
    const struct zw_rrset *set, struct trial *t, struct zw_error *e)
{
	for (size_t i = 0; i < a->keys.count && t->count < ZW_KEYS_PER_TAG_MAX;
	     i++) {
		struct zw_audit_key *key = &a->keys.at[i];

		if (key->fields.tag != t->sig.tag ||
		    key->fields.algorithm != t->sig.algorithm ||
		    !zw_name_equal(t->sig.signer, key->rr->owner) ||
		    (a->options->fragment && !key->ref &&
			!zw_name_within(t->rr->owner, key->rr->owner)))
			continue;
		t->keys[t->count] = key;
		if (zw_queue_check(&queues[i], &t->sig, set,
			&t->good[t->count++], e) != 0)
			return -1;
	}
	return 0;
}

static int
start_subject(const struct zw_audit *a, struct zw_part *part, struct subject *s,
    struct zw_error *e)
{
	const struct zw_rrset *set = s->set;
	size_t count = ZW_MIN(set->nsigs, ZW_SIGS_MAX);

	if ((s->trials = zw_arena_alloc(&part->arena, count, sizeof(*s->trials),
		 e)) == NULL)
		return -1;
	for (size_t i = 0; i < count; i++) {
		struct trial *t = &s->trials[s->count];

		*t = (struct trial){ .rr = &set->sigs[i],
			.sig = zw_rrsig_unpack(set->sigs[i].rdata) };
		if (zw_is_hint(&t->sig) || zw_is_historic(s->node, t->rr))
			continue;
		s->count++;
		if (set->count > 0 &&
		    start_trial(a, a->queues[part->worker], set, t, e) != 0)
			return -1;
	}
	return 0;
}

#define FAULT(rule, ...) \
	zw_fault(&part->faults, s->node->owner, s->set->type, rule, __VA_ARGS__)

/* Whether a signature that names a key is in order, but for its mathematics. */
static bool
check_fields(const struct zw_audit *a, struct zw_part *part,
    const struct subject *s, const struct zw_rrsig *sig)
{
	int64_t now = a->ctx->now;
	enum zw_validity validity =
	    zw_validity(sig->inception, sig->expiration, now);

	if (sig->labels != zw_rrsig_labels(s->node->owner))
		FAULT("signature-labels",
		    "the signature by key %u counts %u labels, not %u",
		    sig->tag, sig->labels, zw_rrsig_labels(s->node->owner));
	else if (sig->ttl != s->set->ttl && !a->options->fragment)
		FAULT("signature-ttl",
		    "the signature by key %u is for TTL %" PRIu32
		    ", not %" PRIu32,
		    sig->tag, sig->ttl, s->set->ttl);
	else if (validity == ZW_EXPIRED)
		FAULT("signature-expired",
		    "the signature by key %u expired at %s", sig->tag,
		    ZW_STAMP(zw_time_near(sig->expiration, now)));
	else if (validity == ZW_NOT_YET_VALID)
		FAULT("signature-early",
		    "the signature by key %u is not valid before %s", sig->tag,
		    ZW_STAMP(zw_time_near(sig->inception, now)));
	else
		return true;
	return false;
}

static void
count_signature(const struct zw_audit *a, struct zw_part *part,
    const struct zw_rrsig *sig)
{
	int64_t left = zw_time_near(sig->expiration, a->ctx->now) - a->ctx->now;

	if (part->counters[ZW_SIGNATURES]++ == 0 ||
	    left < (int64_t)part->counters[ZW_EARLIEST])
		part->counters[ZW_EARLIEST] = (uint64_t)left;
}

static bool
is_key_set(const struct zw_audit *a, const struct subject *s)
{
	return s->set->type == ZW_DNSKEY &&
	    zw_name_equal(s->node->owner, a->report->zone);
}

static bool
signs_soa(const struct zw_audit *a, const struct zw_rrsig *sig)
{
	const struct zw_rrset *soa = zw_node_find(&a->apex, ZW_SOA);

	for (size_t i = 0; soa != NULL && i < ZW_MIN(soa->nsigs, ZW_SIGS_MAX);
	     i++) {
		struct zw_rrsig other = zw_rrsig_unpack(soa->sigs[i].rdata);

		if (other.tag == sig->tag && other.algorithm == sig->algorithm)
			return true;
	}
	return false;
}

/*
 * Validators pass over such a one (RFC 6840 5.12), and so may we.  A key that
 * signs a whole zone before it is published is named at the SOA alone.
 */
static void
judge_stranger(const struct zw_audit *a, struct zw_part *part,
    const struct subject *s, const struct trial *t, struct outcome *outcome)
{
	if (a->options->refs.count == 0 && !a->options->fragment &&
	    !zw_name_equal(t->sig.signer, a->store->apex)) {
		FAULT("signature-signer",
		    "the signer is %s, not the zone: for a dnskeyref key, give "
		    "--ref",
		    ZW_NAME(t->sig.signer));
		outcome->faulted = true;
	} else if (s->set->type == ZW_SOA || !signs_soa(a, &t->sig)) {
		zw_log(&part->log, ZW_LEVEL_WARNING, &t->rr->at,
		    "%s %s has a signature by key %u of %s, which is not there",
		    ZW_NAME(s->node->owner),
		    ZW_TYPE(&a->ctx->codes, s->set->type), t->sig.tag,
		    ZW_NAME(t->sig.signer));
	}
}

static void
judge_trial(const struct zw_audit *a, struct zw_part *part,
    const struct subject *s, const struct trial *t, struct outcome *outcome)
{
	const struct zw_rrsig *sig = &t->sig;
	struct zw_audit_key *key = NULL;

	for (size_t i = 0; i < t->count; i++)
		if (t->good[i] || !t->keys[i]->supported)
			key = t->keys[i];
	count_signature(a, part, sig);
	if (!check_fields(a, part, s, sig)) {
		outcome->faulted = true;
		return;
	}
	if (key == NULL) {
		FAULT("signature-bad",
		    "the signature by key %u does not verify", sig->tag);
		outcome->faulted = true;
		return;
	}
	if (t->rr->ttl != s->set->ttl && !a->options->fragment)
		zw_log(&part->log, ZW_LEVEL_WARNING, &t->rr->at,
		    "the RRSIG of %s %s should have the TTL of its set (RFC "
		    "4034 3)",
		    ZW_NAME(s->node->owner),
		    ZW_TYPE(&a->ctx->codes, s->set->type));
	if (is_key_set(a, s))
		key->signs_keys = key->supported;
	/* It proves the revocation, and nothing else (RFC 5011 2.1). */
	if ((key->fields.flags & ZW_FLAG_REVOKE) != 0 &&
	    !(a->options->fragment && is_key_set(a, s)))
		return;
	outcome->algorithms[sig->algorithm / 64] |= UINT64_C(1)
	    << sig->algorithm % 64;
	outcome->good |= key->supported;
	outcome->by_ref |= key->ref;
}

/* Whether a set may do without signatures. */
static bool
is_excused(const struct zw_audit *a, const struct subject *s)
{
	if (!a->options->fragment)
		return a->options->signature_only && !is_key_set(a, s);
	/* Keys and their DS come with a fragment so that it can be checked. */
	if (is_key_set(a, s))
		return zw_node_find(s->node, ZW_CDS) == NULL &&
		    zw_node_find(s->node, ZW_CDNSKEY) == NULL;
	return a->options->signature_only ||
	    (s->set->type == ZW_DS && zw_node_find(s->node, ZW_DNSKEY) != NULL);
}

static void
judge_signed(const struct zw_audit *a, struct zw_part *part,
    const struct subject *s)
{
	struct outcome outcome = { 0 };

	if (s->set->nsigs > ZW_SIGS_MAX)
		FAULT("signature-count", "the set has more than %d signatures",
		    ZW_SIGS_MAX);
	for (size_t i = 0; i < s->count; i++)
		(s->trials[i].count > 0 ? judge_trial : judge_stranger)(a, part,
		    s, &s->trials[i], &outcome);
	if (outcome.faulted || outcome.by_ref)
		return;
	if (!outcome.good) {
		FAULT("unsigned",
		    "no signature is by a usable key of the zone");
		return;
	}
	for (size_t i = 0;
	     !a->options->signature_only && i < a->algorithms.count; i++) {
		uint8_t algorithm = a->algorithms.at[i];

		if ((outcome.algorithms[algorithm / 64] >> algorithm % 64 &
			1) == 0)
			FAULT("algorithm-missing",
			    "no key of algorithm %u signs the set (RFC 4035 "
			    "2.2)",
			    algorithm);
	}
}

static void
judge(const struct zw_audit *a, struct zw_part *part, const struct subject *s)
{
	if (!zw_must_sign(&a->ctx->codes, a->report->zone, s->node, s->set)) {
		if (s->count > 0)
			FAULT("signature-stray",
			    s->set->count == 0 ?
				"a signature covers a set that is not there" :
				"the set is signed, but is not the zone's own");
	} else if (s->count > 0) {
		judge_signed(a, part, s);
	} else if (!is_excused(a, s)) {
		FAULT("unsigned", "the set has no signature");
	} else {
		part->counters[ZW_UNSIGNED]++;
		if (!a->options->fragment &&
		    zw_set_delegates(&a->ctx->codes, s->set))
			zw_log(&part->log, ZW_LEVEL_WARNING, &s->set->rrs->at,
			    "%s %s is not signed, so it secures no child",
			    ZW_NAME(s->node->owner),
			    ZW_TYPE(&a->ctx->codes, s->set->type));
		if (a->options->list_unsigned)
			zw_log(&part->log, ZW_LEVEL_NOTE, NULL,
			    "unsigned: %s %s", ZW_NAME(s->node->owner),
			    ZW_TYPE(&a->ctx->codes, s->set->type));
	}
}

int
zw_audit_signatures(struct zw_audit *a, struct zw_part *part,
    struct zw_error *e)
{
	struct zw_queue *queues = queues_of(a, part->worker, e);
	const struct zw_audit_key *key = a->keys.at;
	struct subject *subjects;
	size_t count = 0;

	if (a->options->fragment &&
	    zw_place_fragment(a->store,
		key->ref ? a->report->zone : key->rr->owner, part, e) != 0)
		return -1;
	for (size_t i = 0; i < part->rows.count; i++)
		count += part->rows.at[i].nodes[0].count;
	if (queues == NULL ||
	    (subjects = zw_arena_alloc(&part->arena, count, sizeof(*subjects),
		 e)) == NULL)
		return -1;
	for (size_t i = 0, next = 0; i < part->rows.count; i++) {
		const struct zw_node *node = &part->rows.at[i].nodes[0];

		for (size_t n = 0; n < node->count; n++) {
			subjects[next] =
			    (struct subject){ node, &node->sets[n], NULL, 0 };
			if (start_subject(a, part, &subjects[next++], e) != 0)
				return -1;
		}
	}
	for (size_t i = 0; i < a->keys.count; i++)
		if (zw_queue_run(&queues[i], e) != 0)
			return -1;
	for (size_t i = 0; i < count; i++)
		judge(a, part, &subjects[i]);
	return 0;
}
