#include "drafts/deleg/referral.h"

#include "dnssec/proof_probe.h"
#include "drafts/deleg/deleg.h"
#include "drafts/deleg/ietf.h"

/* Nothing delegates _deleg itself, where the DELEG records are looked up. */
static bool
may_be_child(const uint8_t *name, const uint8_t *apex)
{
	uint8_t branch[ZW_NAME_MAX];

	return zw_deleg_owner(branch, apex, apex) &&
	    !zw_name_within(name, branch) && !zw_name_is_wildcard(name);
}

const uint8_t *
zw_deleg_cut(const struct zw_codes *codes, const uint8_t *apex,
    const uint8_t *name, const struct zw_rrset *set)
{
	uint8_t child[ZW_NAME_MAX];

	if (!zw_deleg_overrides(codes, set) ||
	    !zw_deleg_child(child, set->rrs->owner, apex) ||
	    !may_be_child(child, apex) || !zw_name_within(name, child))
		return NULL;
	return zw_name_suffix(name, zw_name_labels(child));
}

/* Whether the parent's side of CUT answers QUESTION. */
static bool
is_for_parent(const struct zw_codes *codes, struct zw_query question,
    const uint8_t *cut)
{
	return zw_is_parental(codes, question.type) &&
	    zw_name_equal(question.name, cut);
}

/* Sets *CUT to the highest end of NAME that a DELEG delegates, or to NULL. */
static int
find_cut(const struct zw_store *zone, const uint8_t *name, const uint8_t **cut,
    struct zw_arena *arena, struct zw_error *e)
{
	const struct zw_codes *codes = &zone->ctx->codes;
	struct zw_lookup found = { 0 };
	uint8_t owner[ZW_NAME_MAX];

	*cut = NULL;
	for (unsigned n = zw_name_labels(zone->apex) + 1;
	     n <= zw_name_labels(name) && *cut == NULL &&
	     zw_deleg_owner(owner, zw_name_suffix(name, n), zone->apex);
	     n++) {
		if (zw_zone_lookup(zone, owner, codes->deleg, &found, arena,
			e) != 0)
			return -1;
		if (found.encloser != NULL)
			break;
		*cut = zw_deleg_cut(codes, zone->apex, name, found.set);
	}
	return 0;
}

/* Adds the DELEG of the delegation *AT, or makes REPLY a referral by one. */
static int
add_deleg(struct zw_prover *prover, const struct zw_store *zone,
    struct zw_query question, struct zw_reply *reply, const uint8_t **at,
    struct zw_error *e)
{
	const struct zw_codes *codes = &zone->ctx->codes;
	const uint8_t *by_ns = *at, *cut;
	uint8_t owner[ZW_NAME_MAX];

	if (find_cut(zone, by_ns != NULL ? by_ns : question.name, &cut,
		&reply->arena, e) != 0)
		return -1;
	if (cut == NULL) {
		cut = by_ns;
	} else if (is_for_parent(codes, question, cut)) {
		if (reply->outcome != ZW_PROVEN_NXDOMAIN)
			return 0;
		reply->outcome = ZW_PROVEN_NODATA;
	} else if (by_ns == NULL || !zw_name_equal(cut, by_ns)) {
		reply->outcome = ZW_PROVEN_REFERRAL;
		reply->sets.count = 0;
		reply->ns = (struct zw_rrset){ 0 };
		*at = cut;
	}
	if (cut == NULL || !zw_deleg_owner(owner, cut, zone->apex))
		return 0;
	return zw_prove_also(prover, (struct zw_query){ owner, codes->deleg },
	    reply, e);
}

int
zw_deleg_prove(struct zw_prover *prover, const struct zw_store *zone,
    struct zw_query question, struct zw_reply *reply, struct zw_error *e)
{
	const struct zw_codes *codes = &zone->ctx->codes;
	const uint8_t *cut = NULL;

	if (zw_prove(prover, question, reply, e) != 0)
		return -1;
	if (reply->outcome == ZW_PROVEN_REFERRAL)
		cut = reply->found.node.owner;
	if (zw_types_has(&zone->types, codes->deleg) &&
	    add_deleg(prover, zone, question, reply, &cut, e) != 0)
		return -1;
	if (cut == NULL || question.ignores_deleg ||
	    !zw_promises_deleg_proof(codes,
		zw_node_find(&zone->top, ZW_DNSKEY)))
		return 0;
	return zw_prove_also(prover,
	    (struct zw_query){ cut, codes->ietf_deleg }, reply, e);
}

int
zw_adt_judge(const struct zw_evidence *evidence, const uint8_t *cut,
    struct zw_error *why, struct zw_error *e)
{
	const struct zw_query question = { cut, evidence->codes->ietf_deleg };
	struct zw_proof_result f;

	if (zw_judge(evidence, question, &f, e) != 0)
		return -1;
	if (f.outcome == ZW_UNPROVEN)
		return zw_deny(why,
		    "a key has the ADT flag, but the referral does not prove "
		    "whether %s has a DELEG: %s",
		    ZW_NAME(cut), f.why.text);
	if (f.set != NULL && f.set->type == question.type && !f.is_listed &&
	    !f.too_many_iterations)
		return zw_deny(why,
		    "a key has the ADT flag, but the referral lacks the NSEC "
		    "or "
		    "NSEC3 of %s",
		    ZW_NAME(cut));
	return 1;
}

int
zw_deleg_judge(const struct zw_evidence *evidence, struct zw_query question,
    struct zw_proof_result *finding, struct zw_error *e)
{
	if (zw_judge(evidence, question, finding, e) != 0)
		return -1;
	for (size_t i = 0; i < evidence->count; i++) {
		const struct zw_authentic *a = &evidence->sets[i];
		const uint8_t *cut = zw_deleg_cut(evidence->codes,
		    evidence->apex, question.name, &a->set);

		if (cut == NULL || zw_is_expanded(a))
			continue;
		if (is_for_parent(evidence->codes, question, cut)) {
			if (finding->outcome == ZW_PROVEN_NXDOMAIN)
				finding->outcome = ZW_PROVEN_NODATA;
		} else if (finding->outcome != ZW_PROVEN_REFERRAL ||
		    zw_name_below(finding->cut, cut)) {
			*finding = (struct zw_proof_result){ ZW_PROVEN_REFERRAL,
				.cut = cut };
		}
	}
	return 0;
}
