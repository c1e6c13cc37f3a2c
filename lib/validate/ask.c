/* One question to one zone, answered as a server would and then judged. */
#include "dnssec/cover.h"
#include "drafts/deleg/ietf.h"
#include "drafts/deleg/referral.h"
#include "validate/resolver.h"
#include "validate/validation.h"

void
zw_trace_question(struct zw_validation *v, const struct zw_domain *domain,
    struct zw_query question, enum zw_link_state state, const char *text)
{
	const uint8_t *keys = domain->authority.sets->keys->rrs->owner;
	const char *first = ZW_RRSET_LABEL(v->codes, keys, ZW_DNSKEY);

	zw_trace_add(v->trace, state,
	    domain->voucher != NULL ? domain->voucher : first,
	    ZW_RRSET_LABEL(v->codes, question.name, question.type), "%s", text);
}

/* The reply is used again, so what is authentic moves to the arena. */
static int
keep_set(struct zw_rrset *set, struct zw_arena *arena, struct zw_error *e)
{
	struct zw_rr *rrs =
	    zw_arena_copy(arena, set->rrs, set->count * sizeof(*rrs), e);

	if (rrs == NULL)
		return -1;
	for (size_t i = 0; i < set->count; i++)
		if (zw_rr_keep(&rrs[i], arena, e) != 0)
			return -1;
	set->rrs = rrs;
	set->sigs = NULL;
	set->nsigs = 0;
	return 0;
}

/* Returns 1 if SET is authentic, and then copies it to A. */
static int
admit(struct zw_validation *v, struct zw_domain *domain,
    const struct zw_rrset *set, struct zw_authentic *a, struct zw_error *e)
{
	struct zw_trace *trace = v->trace;
	size_t before = trace->count;
	struct zw_signed how;
	int good = zw_validate_rrset(v, &domain->authority, set, &how, e);

	if (good <= 0)
		return good;
	*a = (struct zw_authentic){ *set,
		ZW_MIN(how.labels, zw_rrsig_labels(set->rrs->owner)) };
	a->set.ttl = how.ttl;
	if (trace->count > before)
		domain->voucher = trace->at[before].from;
	/* Every denial has the SOA, which explains nothing. */
	if (set->type == ZW_SOA && v->reply.outcome != ZW_PROVEN_ANSWER)
		zw_trace_drop(trace, before, trace->count);
	return keep_set(&a->set, &v->arena, e) != 0 ? -1 : 1;
}

/*
 * Makes the authentic RRsets of the reply the evidence.  Returns as zw_ask().
 */
static int
admit_reply(struct zw_validation *v, struct zw_domain *domain,
    struct zw_zone_proof *proof, struct zw_error *e)
{
	struct zw_authentic *sets =
	    zw_arena_alloc(&v->arena, v->reply.sets.count, sizeof(*sets), e);
	struct zw_evidence *evidence = &proof->evidence;

	*proof = (struct zw_zone_proof){ { v->codes, domain->apex, sets, 0,
	    &v->hash_budget } };
	if (sets == NULL)
		return -1;
	for (size_t i = 0; i < v->reply.sets.count; i++) {
		const struct zw_rrset *set = &v->reply.sets.at[i];
		int good = admit(v, domain, set, &sets[evidence->count], e);

		if (good < 0 || (good == 0 && v->config->rules->strict))
			return good;
		evidence->count += (size_t)good;
		proof->soa_failed |= good == 0 && set->type == ZW_SOA;
		proof->deleg_failed |= good == 0 &&
		    zw_rrset_is(v->codes, set, v->codes->ietf_deleg);
	}
	return 1;
}

int
zw_doubt(struct zw_validation *v, const uint8_t *apex, struct zw_query question,
    struct zw_error *e)
{
	struct zw_resolver *resolver = v->config->source->resolver;

	return resolver != NULL ?
	    zw_resolver_doubt(resolver, apex, question, e) :
	    0;
}

int
zw_ask(struct zw_validation *v, struct zw_domain *domain,
    struct zw_query question, struct zw_zone_proof *proof, struct zw_error *e)
{
	struct zw_rrset_source *source = v->config->source;
	int good;

	/*
	 * A zone hashes too when it replies, so it is not asked past the cap.
	 */
	if (v->hash_budget == 0) {
		*proof = (struct zw_zone_proof){ 0 };
		zw_trace_question(v, domain, question, ZW_LINK_BROKEN,
		    "the cap on hashing is reached");
		return 1;
	}
	if (source->reply(source, domain->apex, question, &v->reply, e) != 0)
		return -1;
	if ((good = admit_reply(v, domain, proof, e)) <= 0)
		return good;
	if (zw_deleg_judge(&proof->evidence, question, &proof->finding, e) != 0)
		return -1;
	if (proof->finding.outcome != ZW_UNPROVEN || v->config->rules->strict)
		return 1;
	/* An answer that is not authentic has its broken link already. */
	if (v->reply.outcome != ZW_PROVEN_ANSWER || proof->evidence.count > 0)
		zw_trace_question(v, domain, question, ZW_LINK_BROKEN,
		    proof->finding.why.text);
	return zw_doubt(v, domain->apex, question, e) != 0 ? -1 : 1;
}

bool
zw_domain_has_adt(const struct zw_validation *v, const struct zw_domain *domain)
{
	for (size_t i = 0; i < domain->authority.count; i++)
		if (zw_promises_deleg_proof(v->codes,
			domain->authority.sets[i].keys))
			return true;
	return false;
}

static bool
has_ietf_deleg(const struct zw_codes *codes, const struct zw_reply *reply)
{
	for (size_t i = 0; i < reply->sets.count; i++)
		if (reply->sets.at[i].type == codes->ietf_deleg)
			return true;
	return false;
}

int
zw_check_referral(struct zw_validation *v, struct zw_domain *parent,
    const uint8_t *cut, struct zw_error *e)
{
	const struct zw_query question = { cut, v->codes->ietf_deleg };
	struct zw_rrset_source *source = v->config->source;
	bool adt = zw_domain_has_adt(v, parent);
	size_t start = v->trace->count;
	struct zw_zone_proof proof;
	struct zw_error why;
	int good = source->referral(source, parent->apex, cut, &v->reply, e);

	if (good <= 0 || (!adt && !has_ietf_deleg(v->codes, &v->reply)))
		return good < 0 ? -1 : 1;
	if (admit_reply(v, parent, &proof, e) < 0)
		return -1;
	if (proof.deleg_failed)
		return 0;
	if (adt && (good = zw_adt_judge(&proof.evidence, cut, &why, e)) < 0)
		return -1;
	if (good == 0 && !v->reply.hides_deleg) {
		zw_trace_question(v, parent, question, ZW_LINK_BROKEN,
		    why.text);
		return 0;
	}
	zw_trace_drop(v->trace, start, v->trace->count);
	if (good > 0)
		return 1;
	/*
	 * The referral was for a query without DE, so ask for the DELEG itself.
	 */
	if (zw_ask(v, parent, question, &proof, e) < 0)
		return -1;
	return proof.finding.outcome != ZW_UNPROVEN;
}
