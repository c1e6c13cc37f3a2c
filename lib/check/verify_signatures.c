/* Every RRSIG, and every RRset that should have one. */
#include "base/clock.h"
#include "check/verifying.h"
#include "dns/rdata.h"
#include "dnssec/cover.h"
#include "dnssec/known.h"
#include "drafts/sigonly/osig.h"
#include "drafts/talink/historic.h"

/* One RRSIG, with the keys that it names and what each makes of it. */
struct trial {
	const struct zw_rr *rr;
	struct zw_rrsig sig;
	size_t count;
	struct zw_verifier_key *keys[ZW_KEYS_PER_TAG_MAX];
	bool good[ZW_KEYS_PER_TAG_MAX];
};

struct subject {
	const struct zw_node *node;
	const struct zw_rrset *set;
	/* The same records in the version that has passed; or NULL. */
	const struct zw_rrset *old;
	struct trial *trials;
	size_t count;
};

struct counts {
	uint64_t signatures, unsigned_sets, known;
	int64_t earliest_expiration; /* if there are signatures */
	int64_t earliest_notice;     /* when the first enters its last tenth */
	uint32_t longest_period;     /* of a signature's validity */
	/*
	 * The RRsets whose TTL outlasts their signatures, and the
	 * longest-lived.
	 */
	uint64_t outlasting;
	uint8_t owner[ZW_NAME_MAX];
	uint16_t type;
	uint32_t ttl;
	int64_t left;
};

struct pass {
	struct zw_verifier *v;
	struct counts total;
};

/* What the signatures of an RRset come to. */
struct outcome {
	uint64_t algorithms[4]; /* a bit for each that has signed */
	bool good, by_ref, faulted;
	int64_t left; /* until the last good one expires */
};

static bool
has_sig(const struct zw_rrset *set, const struct zw_rr *sig)
{
	for (size_t i = 0; set != NULL && i < set->nsigs; i++)
		if (zw_bytes_equal(set->sigs[i].rdata, sig->rdata))
			return true;
	return false;
}

static int
start_trial(const struct zw_verifier *v, struct zw_part *part,
    const struct subject *s, struct trial *t, struct zw_error *e)
{
	for (size_t i = 0; i < v->keys.count && t->count < ZW_KEYS_PER_TAG_MAX;
	     i++) {
		struct zw_verifier_key *key = &v->keys.at[i];
		bool *good = &t->good[t->count];

		if (!zw_rrsig_matches(&t->sig, key->rr->owner, &key->fields) ||
		    (v->any_signer && !key->ref &&
			!zw_name_within(t->rr->owner, key->rr->owner)))
			continue;
		t->keys[t->count++] = key;
		if ((*good = key->is_known && has_sig(s->old, t->rr)))
			((struct counts *)part->counts)->known++;
		else if (zw_queue_check(zw_queue_of(&v->queues, i,
					    part->worker),
			     &t->sig, s->set, good, e) != 0)
			return -1;
	}
	return 0;
}

static int
start_subject(const struct zw_verifier *v, struct zw_part *part,
    struct subject *s, struct zw_error *e)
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
		if (set->count > 0 && start_trial(v, part, s, t, e) != 0)
			return -1;
	}
	return 0;
}

#define FAULT(rule, ...) \
	zw_fault(&part->log, s->node->owner, s->set->type, rule, __VA_ARGS__)

/* Whether a signature that names a key is in order, but for its mathematics. */
static bool
check_fields(const struct zw_verifier *v, struct zw_part *part,
    const struct subject *s, const struct zw_rrsig *sig)
{
	int64_t now = v->ctx->now;
	enum zw_validity validity = v->params->any_time ?
	    ZW_VALID :
	    zw_validity(sig->inception, sig->expiration, now);

	if (sig->labels != zw_rrsig_labels(s->node->owner))
		FAULT(ZW_RULE_SIGNATURE_LABELS,
		    "the signature by key %u counts %u labels, not %u",
		    sig->tag, sig->labels, zw_rrsig_labels(s->node->owner));
	else if (sig->ttl != s->set->ttl && !v->any_ttl)
		FAULT(ZW_RULE_SIGNATURE_TTL,
		    "the signature by key %u is for TTL %" PRIu32
		    ", not %" PRIu32,
		    sig->tag, sig->ttl, s->set->ttl);
	else if (validity == ZW_EXPIRED)
		FAULT(ZW_RULE_SIGNATURE_EXPIRED,
		    "the signature by key %u expired at %s", sig->tag,
		    ZW_TIME(zw_time_near(sig->expiration, now)));
	else if (validity == ZW_NOT_YET_VALID)
		FAULT(ZW_RULE_SIGNATURE_EARLY,
		    "the signature by key %u is not valid before %s", sig->tag,
		    ZW_TIME(zw_time_near(sig->inception, now)));
	else
		return true;
	return false;
}

static void
count_signature(const struct zw_verifier *v, struct zw_part *part,
    const struct zw_rrsig *sig)
{
	int64_t end = zw_time_near(sig->expiration, v->ctx->now);
	int64_t notice = end - (sig->expiration - sig->inception) / 10;
	struct counts *counts = part->counts;

	if (counts->signatures == 0 || notice < counts->earliest_notice)
		counts->earliest_notice = notice;
	if (counts->signatures++ == 0 || end < counts->earliest_expiration)
		counts->earliest_expiration = end;
	counts->longest_period =
	    ZW_MAX(counts->longest_period, sig->expiration - sig->inception);
}

static bool
signs_soa(const struct zw_verifier *v, const struct zw_rrsig *sig)
{
	const struct zw_rrset *soa = zw_node_find(&v->apex, ZW_SOA);

	for (size_t i = 0; soa != NULL && i < ZW_MIN(soa->nsigs, ZW_SIGS_MAX);
	     i++) {
		struct zw_rrsig other = zw_rrsig_unpack(soa->sigs[i].rdata);

		if (other.tag == sig->tag && other.algorithm == sig->algorithm)
			return true;
	}
	return false;
}

/*
 * Validators ignore an RRSIG whose key is not published (RFC 6840 5.12), and so
 * may we.  A key that signs a whole zone before it is published is reported
 * only at the SOA.
 */
static void
check_keyless_sig(const struct zw_verifier *v, struct zw_part *part,
    const struct subject *s, const struct trial *t, struct outcome *outcome)
{
	if (v->params->refs.count == 0 && !v->any_signer &&
	    !zw_name_equal(t->sig.signer, v->store->apex)) {
		FAULT(ZW_RULE_SIGNATURE_SIGNER,
		    "the signer is %s, not the zone", ZW_NAME(t->sig.signer));
		outcome->faulted = true;
	} else if (s->set->type == ZW_SOA || !signs_soa(v, &t->sig)) {
		zw_log_warning(&part->log, ZW_RULE_SIGNATURE_KEYLESS,
		    &t->rr->at,
		    "%s %s has a signature by key %u of %s, which is not there",
		    ZW_NAME(s->node->owner),
		    ZW_TYPE(&v->ctx->codes, s->set->type), t->sig.tag,
		    ZW_NAME(t->sig.signer));
	}
}

static void
check_sig(const struct zw_verifier *v, struct zw_part *part,
    const struct subject *s, const struct trial *t, struct outcome *outcome)
{
	const struct zw_rrsig *sig = &t->sig;
	struct zw_verifier_key *key = NULL;

	for (size_t i = 0; i < t->count; i++)
		if (t->good[i] || !t->keys[i]->supported)
			key = t->keys[i];
	count_signature(v, part, sig);
	if (!check_fields(v, part, s, sig)) {
		outcome->faulted = true;
		return;
	}
	if (key == NULL) {
		FAULT(ZW_RULE_SIGNATURE_BAD,
		    "the signature by key %u does not verify%s", sig->tag,
		    s->set->type != ZW_DELEGPARAM ?
			"" :
			"; if release 1.1.0 made it, set the code "
			"DELEGPARAM=65433");
		outcome->faulted = true;
		return;
	}
	if (t->rr->ttl != s->set->ttl && !v->any_ttl)
		zw_log_warning(&part->log, ZW_RULE_SIGNATURE_TTL, &t->rr->at,
		    "the RRSIG of %s %s should have the TTL of its RRset (RFC "
		    "4034 3)",
		    ZW_NAME(s->node->owner),
		    ZW_TYPE(&v->ctx->codes, s->set->type));
	if (zw_is_apex_keys(v, s->set))
		key->signs_keys = key->supported;
	else if (zw_is_key_type(s->set->type) && s->set->type != ZW_DNSKEY &&
	    zw_name_equal(s->node->owner, v->report->zone))
		key->signs_request[s->set->type - ZW_CDS] = true;
	/* It proves the revocation, and nothing else (RFC 5011 2.1). */
	if ((key->fields.flags & ZW_FLAG_REVOKE) != 0 &&
	    !(v->revoked_suffices && zw_is_apex_keys(v, s->set)))
		return;
	outcome->algorithms[sig->algorithm / 64] |= UINT64_C(1)
	    << sig->algorithm % 64;
	outcome->good |= key->supported;
	outcome->by_ref |= key->ref;
	outcome->left = ZW_MAX(outcome->left,
	    zw_time_near(sig->expiration, v->ctx->now) - v->ctx->now);
}

static void
count_outlasting(struct counts *counts, const struct subject *s, int64_t left)
{
	if (counts->outlasting++ > 0 && s->set->ttl <= counts->ttl)
		return;
	zw_name_copy(counts->owner, s->node->owner);
	counts->type = s->set->type;
	counts->ttl = s->set->ttl;
	counts->left = left;
}

static void
judge_signed(const struct zw_verifier *v, struct zw_part *part,
    const struct subject *s)
{
	struct outcome outcome = { 0 };

	if (s->set->nsigs > ZW_SIGS_MAX)
		zw_breach(&part->log, v->ctx, ZW_RULE_SIGNATURE_COUNT,
		    s->set->rrs, "the RRset has more than %d signatures",
		    ZW_SIGS_MAX);
	for (size_t i = 0; i < s->count; i++)
		(s->trials[i].count > 0 ? check_sig : check_keyless_sig)(v,
		    part, s, &s->trials[i], &outcome);
	if (outcome.good && s->set->ttl > outcome.left)
		count_outlasting(part->counts, s, outcome.left);
	if (outcome.good && v->params->must_last &&
	    zw_validity_is_brief(zw_rrset_validity(s->set), s->set->ttl))
		zw_breach(&part->log, v->ctx, ZW_RULE_VALIDITY, s->set->rrs,
		    "its signatures are valid for less than both a day and its "
		    "TTL");
	if (outcome.faulted || outcome.by_ref)
		return;
	if (!outcome.good) {
		FAULT(ZW_RULE_UNSIGNED,
		    "no signature is by a usable key of the zone");
		return;
	}
	for (size_t i = 0;
	     !v->params->signature_only && i < v->algorithms.count; i++) {
		uint8_t algorithm = v->algorithms.at[i];

		if ((outcome.algorithms[algorithm / 64] >> algorithm % 64 &
			1) == 0)
			FAULT(ZW_RULE_ALGORITHM_MISSING,
			    "no key of algorithm %u signs the RRset (RFC 4035 "
			    "2.2)",
			    algorithm);
	}
}

static void
judge(const struct zw_verifier *v, struct zw_part *part,
    const struct subject *s)
{
	if (!zw_must_sign(&v->ctx->codes, v->report->zone, s->node, s->set)) {
		if (s->count > 0)
			FAULT(ZW_RULE_SIGNATURE_STRAY,
			    s->set->count == 0 ? "a signature covers an RRset "
						 "that is not there" :
						 "the RRset is signed, but is "
						 "not the zone's own");
	} else if (s->count > 0) {
		judge_signed(v, part, s);
	} else if (!v->is_excused(v, s->node, s->set, &part->log)) {
		FAULT(ZW_RULE_UNSIGNED, "the RRset has no signature");
	} else {
		((struct counts *)part->counts)->unsigned_sets++;
		if (v->params->list_unsigned)
			zw_log(&part->log, ZW_LEVEL_NOTE, ZW_E_OTHER, NULL,
			    "unsigned: %s %s", ZW_NAME(s->node->owner),
			    ZW_TYPE(&v->ctx->codes, s->set->type));
	}
}

static const struct zw_rrset *
find_unchanged(const struct zw_node *before, const struct zw_rrset *set)
{
	const struct zw_rrset *old =
	    set->nsigs > 0 ? zw_node_find(before, set->type) : NULL;

	return old != NULL && zw_may_be_known(old) && zw_rrset_equal(old, set) ?
	    old :
	    NULL;
}

static int
check_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct zw_verifier *v = ((const struct pass *)arg)->v;
	struct subject *subjects, *s;
	size_t count = 0;

	for (size_t i = 0; i < part->rows.count; i++)
		count += part->rows.at[i].nodes[0].count;
	if ((s = subjects =
		    zw_arena_alloc(&part->arena, count, sizeof(*s), e)) == NULL)
		return -1;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *node = part->rows.at[i].nodes;

		for (size_t n = 0; n < node->count; n++, s++) {
			*s = (struct subject){ node, &node->sets[n],
				find_unchanged(&node[1], &node->sets[n]) };
			if (start_subject(v, part, s, e) != 0)
				return -1;
		}
	}
	if (zw_queues_run(&v->queues, part->worker, e) != 0)
		return -1;
	for (const struct subject *end = s; subjects < end; subjects++) {
		if (subjects->set == subjects->node->sets)
			v->check_node(v, subjects->node, part);
		judge(v, part, subjects);
	}
	return 0;
}

static int
add_counts(void *arg, struct zw_part *part, struct zw_error *e)
{
	struct counts *total = &((struct pass *)arg)->total, sum = *total;
	const struct counts *counts = part->counts;

	(void)e;
	if (counts->outlasting > 0 && counts->ttl > total->ttl)
		*total = *counts;
	total->earliest_expiration = counts->signatures > 0 &&
		(sum.signatures == 0 ||
		    counts->earliest_expiration < sum.earliest_expiration) ?
	    counts->earliest_expiration :
	    sum.earliest_expiration;
	total->earliest_notice = counts->signatures > 0 &&
		(sum.signatures == 0 ||
		    counts->earliest_notice < sum.earliest_notice) ?
	    counts->earliest_notice :
	    sum.earliest_notice;
	total->signatures = sum.signatures + counts->signatures;
	total->unsigned_sets = sum.unsigned_sets + counts->unsigned_sets;
	total->known = sum.known + counts->known;
	total->outlasting = sum.outlasting + counts->outlasting;
	total->longest_period =
	    ZW_MAX(sum.longest_period, counts->longest_period);
	return 0;
}

/* RFC 6781 4.4.1 */
static void
review_lifetimes(const struct zw_verifier *v, const struct counts *total)
{
	const struct zw_rrset *soa = zw_node_find(&v->apex, ZW_SOA);
	uint32_t expire =
	    soa != NULL ? zw_soa_get(soa->rrs->rdata, ZW_SOA_EXPIRE) : 0;
	struct zw_verify_result *report = v->report;

	if (total->outlasting > 0)
		zw_warn_rrset(v->ctx, total->owner, total->type,
		    ZW_RULE_TTL_OUTLASTS,
		    "its TTL is %" PRIu32
		    ", but its signatures last only %" PRId64
		    " more seconds, so caches may hand them on expired (RRsets "
		    "like this: %" PRIu64 ")",
		    total->ttl, total->left, total->outlasting);
	if (total->signatures > 0 && expire > total->longest_period)
		zw_warn_rrset(v->ctx, report->zone, ZW_SOA,
		    ZW_RULE_EXPIRE_OUTLASTS,
		    "its expire time is %" PRIu32
		    ", but signatures last only %" PRIu32
		    " seconds, so a secondary that is cut off serves them "
		    "expired",
		    expire, total->longest_period);
}

int
zw_verifier_signatures(struct zw_verifier *v, const struct zw_store *store,
    struct zw_error *e)
{
	struct zw_verify_result *report = v->report;
	struct pass pass = { v };
	struct zw_walk walk = { { store, v->passed }, "verifying", check_part,
		add_counts, &pass, .faults = &report->faults,
		.counts_size = sizeof(struct counts) };

	if (v->keys.count == 0) {
		zw_fault(&report->faults, report->zone, ZW_DNSKEY,
		    ZW_RULE_NO_KEYS, "there is no zone key");
		return 0;
	}
	if (zw_walk(&walk, e) != 0)
		return -1;
	report->signatures = pass.total.signatures;
	report->known = pass.total.known;
	report->unsigned_sets = pass.total.unsigned_sets;
	report->earliest_expiration = pass.total.earliest_expiration;
	report->margin = v->params->margin_by_validity ?
	    (uint32_t)(report->earliest_expiration -
		pass.total.earliest_notice) :
	    v->params->margin;
	review_lifetimes(v, &pass.total);
	if (report->signatures == 0 && report->faults.errors == 0)
		zw_fault(&report->faults, report->zone, ZW_RRSIG,
		    ZW_RULE_UNSIGNED, "nothing is signed");
	return 1;
}
