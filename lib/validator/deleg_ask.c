/* One question to one zone, answered as a server would and then judged. */
#include "validator/descent.h"

void
zw_remark(struct zw_descent *d, const struct zw_domain *domain,
    struct zw_query question, enum zw_link_state state, const char *text)
{
	const uint8_t *keys = domain->authority.sets->keys->rrs->owner;
	const char *first = ZW_SET_LABEL(d->codes, keys, ZW_DNSKEY);

	zw_trail_add(&d->v->trail, state,
	    domain->voucher != NULL ? domain->voucher : first,
	    ZW_SET_LABEL(d->codes, question.name, question.type), "%s", text);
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
admit(struct zw_descent *d, struct zw_domain *domain,
    const struct zw_rrset *set, struct zw_authentic *a, struct zw_error *e)
{
	struct zw_trail *trail = &d->v->trail;
	size_t before = trail->count;
	int good = zw_admit(d->v, &domain->authority, set, a, e);

	if (good <= 0)
		return good;
	if (trail->count > before)
		domain->voucher = trail->at[before].from;
	/* Every denial has the SOA, which explains nothing. */
	if (set->type == ZW_SOA && d->reply.outcome != ZW_PROVEN_ANSWER)
		zw_trail_drop(trail, before, trail->count);
	return keep_set(&a->set, &d->v->arena, e) != 0 ? -1 : 1;
}

static bool
is_costly(const struct zw_rrset *set)
{
	struct zw_link link;

	if (set->type != ZW_NSEC3)
		return false;
	zw_link_unpack(&link, set->rrs);
	return link.params.iterations > ZW_NSEC3_ITERATIONS_SANE;
}

int
zw_ask(struct zw_descent *d, struct zw_domain *domain, struct zw_query question,
    struct zw_said *said, struct zw_error *e)
{
	struct zw_arena *arena = &d->v->arena;
	struct zw_evidence evidence = { d->codes, domain->apex, NULL, 0 };
	struct zw_authentic *sets;

	*said = (struct zw_said){ 0 };
	if ((domain->prover == NULL &&
		(domain->prover = zw_prover_new(domain->zone, e)) == NULL) ||
	    zw_prove(domain->prover, question, &d->reply, e) != 0 ||
	    (sets = zw_arena_alloc(arena, d->reply.sets.count, sizeof(*sets),
		 e)) == NULL)
		return -1;
	evidence.sets = sets;
	for (size_t i = 0; i < d->reply.sets.count; i++) {
		const struct zw_rrset *set = &d->reply.sets.at[i];
		int good = admit(d, domain, set, &sets[evidence.count], e);

		if (good < 0)
			return -1;
		evidence.count += (size_t)good;
		said->soa_failed |= good == 0 && set->type == ZW_SOA;
		said->costly |= good > 0 && is_costly(set);
	}
	if (zw_judge(&evidence, question, &said->finding, e) != 0)
		return -1;
	/* An answer that is not authentic has its broken link already. */
	if (said->finding.outcome == ZW_UNPROVEN &&
	    (d->reply.outcome != ZW_PROVEN_ANSWER || evidence.count > 0))
		zw_remark(d, domain, question, ZW_LINK_BROKEN,
		    said->finding.why.text);
	return 0;
}
