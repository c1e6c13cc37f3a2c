/* One question to one zone, answered as a server would and then judged. */
#include "drafts/deleg/referral.h"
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

/* 1 if SET is authentic, and then so is A. */
static int
admit(struct zw_validation *v, struct zw_domain *domain,
    const struct zw_rrset *set, struct zw_authentic *a, struct zw_error *e)
{
	struct zw_trace *trace = v->trace;
	size_t before = trace->count;
	const uint8_t *encloser;
	int good = zw_validate_rrset(v, &domain->authority, set, &encloser, e);

	if (good <= 0)
		return good;
	*a = (struct zw_authentic){ *set,
		encloser != NULL ? (uint8_t)zw_name_labels(encloser) :
				   zw_rrsig_labels(set->rrs->owner) };
	if (trace->count > before)
		domain->voucher = trace->at[before].from;
	/* Every denial has the SOA, which explains nothing. */
	if (set->type == ZW_SOA && v->reply.outcome != ZW_PROVEN_ANSWER)
		zw_trace_drop(trace, before, trace->count);
	return keep_set(&a->set, &v->arena, e) != 0 ? -1 : 1;
}

static bool
is_costly(const struct zw_rrset *set)
{
	struct zw_denial_rr link;

	if (set->type != ZW_NSEC3)
		return false;
	zw_denial_rr_unpack(&link, set->rrs);
	return link.params.iterations > ZW_NSEC3_ITERATIONS_SANE;
}

int
zw_ask(struct zw_validation *v, struct zw_domain *domain,
    struct zw_query question, struct zw_zone_proof *proof, struct zw_error *e)
{
	struct zw_arena *arena = &v->arena;
	struct zw_evidence evidence = { v->codes, domain->apex, NULL, 0 };
	struct zw_rrset_source *source = v->config->source;
	bool strict = v->config->rules->strict;
	struct zw_authentic *sets;

	*proof = (struct zw_zone_proof){ 0 };
	if (source->reply(source, domain->apex, question, &v->reply, e) != 0 ||
	    (sets = zw_arena_alloc(arena, v->reply.sets.count, sizeof(*sets),
		 e)) == NULL)
		return -1;
	evidence.sets = sets;
	for (size_t i = 0; i < v->reply.sets.count; i++) {
		const struct zw_rrset *set = &v->reply.sets.at[i];
		int good = admit(v, domain, set, &sets[evidence.count], e);

		if (good < 0 || (good == 0 && strict))
			return good;
		evidence.count += (size_t)good;
		proof->soa_failed |= good == 0 && set->type == ZW_SOA;
		proof->costly |= good > 0 && is_costly(set);
	}
	if (zw_deleg_judge(&evidence, question, &proof->finding, e) != 0)
		return -1;
	/* An answer that is not authentic has its broken link already. */
	if (proof->finding.outcome == ZW_UNPROVEN && !strict &&
	    (v->reply.outcome != ZW_PROVEN_ANSWER || evidence.count > 0))
		zw_trace_question(v, domain, question, ZW_LINK_BROKEN,
		    proof->finding.why.text);
	return 1;
}
