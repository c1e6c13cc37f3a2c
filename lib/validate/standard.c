/* The chain of trust of RFC 4035 5: from a trust point down to a name. */
#include "keys/algorithm.h"
#include "validate/validation.h"

/*
 * POINTERS that lead nowhere are no fault if there are other keys: this copy of
 * the child may be that of an operator who signs by dnskeyref.
 */
int
zw_enter(struct zw_validation *v, const char *from, struct zw_domain *domain,
    const struct zw_rrset *pointers, struct zw_trusted_keys *trusted,
    size_t count, struct zw_error *e)
{
	const struct zw_rrset *keys;
	int good = zw_apex_keys(v, domain->apex, &keys, e);

	if (good < 0)
		return -1;
	if (good == 0) {
		/* A response that denies a proven zone is forged or broken. */
		bool denied = v->config->source->resolver != NULL;

		zw_trace_add(v->trace, denied ? ZW_LINK_BROKEN : ZW_LINK_OPEN,
		    from, ZW_RRSET_LABEL(v->codes, domain->apex, ZW_DNSKEY),
		    denied ? "no response is from that zone" :
			     "no file holds the zone");
		return denied ? ZW_BOGUS : ZW_INDETERMINATE;
	}
	if (pointers->count > 0) {
		if ((good = zw_authenticate(v, from, pointers->rrs,
			 pointers->count, domain->apex, keys, e)) < 0)
			return -1;
		if (good > 0)
			trusted[count++] =
			    (struct zw_trusted_keys){ domain->apex, keys };
		else if (count > 0 && !v->trace->failed)
			v->trace->at[v->trace->count - 1].state = ZW_LINK_OPEN;
	}
	if (count == 0)
		return ZW_BOGUS;
	domain->authority = (struct zw_zone_keys){ domain->apex,
		zw_arena_copy(&v->arena, trusted, count * sizeof(*trusted), e),
		count };
	return domain->authority.sets != NULL ? ZW_SECURE : -1;
}

/* Warns if the zone would be secure but for the age of OpenSSL. */
static void
review_algorithms(const struct zw_validation *v, const uint8_t *apex,
    const struct zw_rrset *pointers)
{
	for (const struct zw_rr *rr = pointers->rrs;
	     rr < pointers->rrs + pointers->count; rr++) {
		const char *needs = zw_algorithm_needs(v->codes,
		    rr->rdata.data[rr->type == ZW_DNSKEY ? 3 : 2]);

		if (needs[0] != '\0' && zw_name_equal(rr->owner, apex)) {
			zw_warn(v->ctx, ZW_RULE_ALGORITHM_UNKNOWN, NULL,
			    "%s cannot be validated%s", ZW_NAME(apex), needs);
			return;
		}
	}
}

/* RFC 4035 5.2 */
int
zw_enter_by(struct zw_validation *v, const char *from, struct zw_domain *domain,
    const struct zw_rrset *pointers, struct zw_error *e)
{
	struct zw_trusted_keys own;

	for (size_t i = 0; i < pointers->count; i++)
		if (zw_name_equal(pointers->rrs[i].owner, domain->apex) &&
		    zw_accepts_rr(&v->config->policy, &pointers->rrs[i]))
			return zw_enter(v, from, domain, pointers, &own, 0, e);
	review_algorithms(v, domain->apex, pointers);
	zw_trace_add(v->trace, ZW_LINK_OPEN, from,
	    ZW_RRSET_LABEL(v->codes, domain->apex, ZW_DNSKEY),
	    "no algorithm and digest is supported");
	return ZW_INSECURE;
}

int
zw_prove_cut(struct zw_validation *v, struct zw_domain *parent,
    const uint8_t *cut, struct zw_proof_result *f, struct zw_error *e)
{
	struct zw_query question = { cut, ZW_NS };
	struct zw_zone_proof proof;

	if (zw_ask(v, parent, question, &proof, e) < 0)
		return -1;
	*f = proof.finding;
	if (f->outcome == ZW_PROVEN_OPTED_OUT) {
		f->set = NULL;
		return ZW_SECURE;
	}
	if (f->outcome == ZW_PROVEN_REFERRAL && zw_name_equal(f->cut, cut))
		return ZW_SECURE;
	if (f->outcome != ZW_UNPROVEN)
		zw_trace_question(v, parent, question, ZW_LINK_BROKEN,
		    "the chain shows no cut here");
	return ZW_BOGUS;
}

/* The domain at APEX, by way of PARENT or else of the anchors; or NULL. */
static struct zw_domain *
enter(struct zw_validation *v, struct zw_domain *parent, const uint8_t *apex,
    bool use_refs, struct zw_error *e)
{
	const struct zw_rrset anchors = { .rrs = v->config->anchors.at,
		.count = v->config->anchors.count };
	struct zw_domain *domain;
	int security;

	for (domain = v->domains; domain != NULL; domain = domain->next)
		if (domain->use_refs == use_refs &&
		    zw_name_equal(domain->apex, apex))
			return domain;
	if ((domain = zw_arena_alloc(&v->arena, 1, sizeof(*domain), e)) == NULL)
		return NULL;
	*domain = (struct zw_domain){ .use_refs = use_refs };
	zw_name_lower(domain->apex, apex);
	security = parent != NULL ?
	    v->config->rules->enter_child(v, parent, domain, e) :
	    zw_enter_by(v, ZW_ANCHOR_LABEL(apex), domain, &anchors, e);
	if (security < 0)
		return NULL;
	domain->security = (enum zw_security)security;
	domain->next = v->domains;
	return v->domains = domain;
}

/*
 * Whether a reply claims something other than what its records prove.  Opt-out
 * excuses only the next closer name, and not the wildcard (RFC 5155 8.4
 * to 8.7).
 */
static bool
contradicts(enum zw_proven claimed, const struct zw_proof_result *f,
    bool parent_side)
{
	if (claimed == ZW_PROVEN_ANSWER || claimed == ZW_PROVEN_WILDCARD)
		return f->set == NULL;
	if (f->outcome != ZW_PROVEN_OPTED_OUT)
		return claimed != f->outcome;
	if (claimed == ZW_PROVEN_NXDOMAIN)
		return !f->wildcard_denied && !f->too_many_iterations;
	return f->wildcard_answers && !parent_side;
}

/* Asks the secure domain that holds the name. */
static int
answer(struct zw_validation *v, struct zw_step *s, struct zw_domain *domain,
    struct zw_error *e)
{
	struct zw_zone_proof proof;
	const struct zw_proof_result *f = &proof.finding;

	if (zw_ask(v, domain, s->query, &proof, e) < 0)
		return -1;
	if (f->outcome == ZW_UNPROVEN || proof.soa_failed)
		return ZW_BOGUS;
	if (f->outcome == ZW_PROVEN_REFERRAL ||
	    contradicts(v->reply.outcome, f, s->home != s->query.name)) {
		zw_trace_question(v, domain, s->query, ZW_LINK_BROKEN,
		    f->outcome == ZW_PROVEN_REFERRAL ?
			"the chain shows a cut, but there is no NS" :
			"the reply says one thing, and its records prove "
			"another");
		return zw_doubt(v, domain->apex, s->query, e) != 0 ? -1 :
								     ZW_BOGUS;
	}
	s->apex = domain->apex;
	s->set = f->set;
	s->ttl = f->set != NULL ? f->set->ttl : 0;
	s->nxdomain = f->outcome == ZW_PROVEN_NXDOMAIN;
	if (f->outcome == ZW_PROVEN_OPTED_OUT) {
		zw_trace_question(v, domain, s->query, ZW_LINK_OPEN,
		    f->why.text);
		return ZW_INSECURE;
	}
	if (s->set == NULL)
		zw_trace_question(v, domain, s->query, ZW_LINK_GOOD,
		    s->nxdomain ? "proved: no such name" :
				  "proved: no such type");
	return ZW_SECURE;
}

/* An alias in an insecure zone may still lead to something bogus. */
static int
answer_plainly(struct zw_validation *v, struct zw_step *s,
    const struct zw_domain *domain, struct zw_error *e)
{
	const uint8_t *apex;
	struct zw_lookup found;
	int there = zw_closest_zone(v, s->home, &apex, e);

	if (there > 0 && zw_name_within(apex, domain->apex) &&
	    (there = zw_look_up(v, apex, s->query.name, s->query.type, &found,
		 e)) > 0 &&
	    found.outcome != ZW_FOUND_CUT) {
		s->apex = apex;
		s->set = found.set;
	}
	return there < 0 ? -1 : ZW_INSECURE;
}

int
zw_standard_resolve(struct zw_validation *v, struct zw_step *s,
    struct zw_error *e)
{
	const uint8_t *apex = zw_trust_point(v->config, s->home);
	struct zw_domain *domain = NULL;

	if (apex == NULL) {
		zw_trace_add(v->trace, ZW_LINK_OPEN, "no anchor",
		    ZW_RRSET_LABEL(v->codes, s->query.name, s->query.type),
		    "no trust point is above it");
		return ZW_INDETERMINATE;
	}
	while (apex != NULL) {
		struct zw_lookup found;
		int security;

		if ((domain = enter(v, domain, apex, s->use_refs, e)) == NULL)
			return -1;
		if (domain->security == ZW_INSECURE)
			return answer_plainly(v, s, domain, e);
		if (domain->security != ZW_SECURE)
			return (int)domain->security;
		if (zw_look_up(v, apex, s->query.name, s->query.type, &found,
			e) <= 0)
			return -1;
		apex = found.outcome == ZW_FOUND_CUT ? found.node.owner : NULL;
		if ((security = v->config->rules->find_cut(v, domain, s, &found,
			 &apex, e)) != ZW_SECURE)
			return security;
	}
	return answer(v, s, domain, e);
}
