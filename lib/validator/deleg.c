/* The way down to a name, and on along its aliases. */
#include "deleg/deleg.h"
#include "validator/descent.h"

/* On the way to a dnskeyref's key set. */
#define REF_ALIASES_MAX 8

/* One name of a chain of aliases. */
struct step {
	struct zw_descent *d;
	struct zw_query question;
	const uint8_t *home;	    /* the name, or its parent for a DS */
	const struct zw_rrset *set; /* the answer or the alias, or NULL */
};

const char *
zw_security_name(enum zw_security security)
{
	static const char *const names[] = { [ZW_SECURE] = "Secure",
		[ZW_INSECURE] = "Insecure",
		[ZW_INDETERMINATE] = "Indeterminate",
		[ZW_BOGUS] = "Bogus" };

	return names[security];
}

/* The domain at APEX, by way of PARENT or else of the anchors; or NULL. */
static struct zw_domain *
enter(struct zw_descent *d, struct zw_domain *parent, const uint8_t *apex,
    bool use_refs, struct zw_error *e)
{
	struct zw_domain *domain;
	int security;

	for (domain = d->domains; domain != NULL; domain = domain->next)
		if (domain->use_refs == use_refs &&
		    zw_name_equal(domain->apex, apex))
			return domain;
	if ((domain = zw_arena_alloc(&d->v->arena, 1, sizeof(*domain), e)) ==
	    NULL)
		return NULL;
	*domain = (struct zw_domain){ .use_refs = use_refs };
	zw_name_lower(domain->apex, apex);
	security = parent != NULL ? zw_enter_child(d, parent, domain, e) :
				    zw_enter_anchored(d, domain, e);
	if (security < 0)
		return NULL;
	domain->security = (enum zw_security)security;
	domain->next = d->domains;
	return d->domains = domain;
}

/*
 * 1 if a DELEG could delegate the name without any NS: the zone has a _deleg,
 * or has no data at the name, as it would if that had been stripped.
 */
static int
may_hide_cut(struct zw_descent *d, const struct zw_domain *domain,
    const struct zw_lookup *name, struct zw_error *e)
{
	uint8_t branch[ZW_NAME_MAX];
	struct zw_lookup found;

	if (name->encloser != NULL || name->node.count == 0)
		return 1;
	if (!zw_deleg_owner(branch, domain->apex, domain->apex))
		return 0;
	if (zw_zone_lookup(domain->zone, branch, d->codes->deleg, &found,
		&d->v->arena, e) != 0)
		return -1;
	return found.encloser == NULL;
}

/* Sets *CUT to the first delegation on the way down, or NULL. */
static int
find_cut(struct step *s, struct zw_domain *domain, const uint8_t **cut,
    struct zw_error *e)
{
	struct zw_descent *d = s->d;
	struct zw_trail *trail = &d->v->trail;
	unsigned last = zw_name_labels(s->home);
	struct zw_lookup found;
	int hidden;

	*cut = NULL;
	if (zw_zone_lookup(domain->zone, s->question.name, s->question.type,
		&found, &d->v->arena, e) != 0 ||
	    (hidden = may_hide_cut(d, domain, &found, e)) < 0)
		return -1;
	if (found.outcome == ZW_FOUND_CUT) {
		*cut = found.node.owner;
		last = zw_name_labels(*cut) - 1;
	}
	for (unsigned n = zw_name_labels(domain->apex) + 1; hidden && n <= last;
	     n++) {
		const uint8_t *name = zw_name_suffix(s->home, n);
		size_t before = trail->count;
		struct zw_offer offer;
		int security = zw_find_deleg(d, domain, name, &offer, e);

		if (security != ZW_SECURE)
			return security;
		zw_trail_drop(trail, before, trail->count);
		if (offer.names_child)
			*cut = name;
		if (offer.names_child || offer.is_last)
			break;
	}
	return ZW_SECURE;
}

/* Asks the secure domain that holds the name. */
static int
answer(struct step *s, struct zw_domain *domain, struct zw_error *e)
{
	struct zw_said said;
	const struct zw_finding *f = &said.finding;

	if (zw_ask(s->d, domain, s->question, &said, e) != 0)
		return -1;
	if (f->outcome == ZW_UNPROVEN || said.soa_failed)
		return ZW_BOGUS;
	if (f->outcome == ZW_PROVEN_REFERRAL) {
		zw_remark(s->d, domain, s->question, ZW_LINK_BROKEN,
		    "the chain shows a cut, but there is no NS");
		return ZW_BOGUS;
	}
	s->set = f->set;
	if (f->outcome == ZW_PROVEN_OPTED_OUT || said.costly) {
		zw_remark(s->d, domain, s->question, ZW_LINK_OPEN,
		    said.costly ? "the NSEC3 chain has too many iterations" :
				  f->why.text);
		return ZW_INSECURE;
	}
	if (s->set == NULL)
		zw_remark(s->d, domain, s->question, ZW_LINK_GOOD,
		    f->outcome == ZW_PROVEN_NXDOMAIN ? "proved: no such name" :
						       "proved: no such type");
	return ZW_SECURE;
}

/* An alias in an insecure zone may still lead to something bogus. */
static int
answer_plainly(struct step *s, const struct zw_domain *domain,
    struct zw_error *e)
{
	struct zw_validator *v = s->d->v;
	const struct zw_store *zone = zw_zones_closest(&v->zones, s->home);
	struct zw_lookup found;

	if (zone == NULL || !zw_name_within(zone->apex, domain->apex))
		return ZW_INSECURE;
	if (zw_zone_lookup(zone, s->question.name, s->question.type, &found,
		&v->arena, e) != 0)
		return -1;
	if (found.outcome != ZW_FOUND_CUT)
		s->set = found.set;
	return ZW_INSECURE;
}

static int
descend(struct step *s, bool use_refs, struct zw_error *e)
{
	struct zw_descent *d = s->d;
	const uint8_t *apex = zw_trust_point(d->v, s->home);
	struct zw_domain *domain = NULL;

	if (apex == NULL) {
		zw_trail_add(&d->v->trail, ZW_LINK_OPEN, "no anchor",
		    ZW_SET_LABEL(d->codes, s->question.name, s->question.type),
		    "no trust point is above it");
		return ZW_INDETERMINATE;
	}
	while (apex != NULL) {
		int security;

		if ((domain = enter(d, domain, apex, use_refs, e)) == NULL)
			return -1;
		if (domain->security == ZW_INSECURE)
			return answer_plainly(s, domain, e);
		if (domain->security != ZW_SECURE)
			return (int)domain->security;
		if ((security = find_cut(s, domain, &apex, e)) != ZW_SECURE)
			return security;
	}
	return answer(s, domain, e);
}

static bool
is_dname(const struct step *s)
{
	return s->set->type == ZW_DNAME &&
	    zw_name_below(s->question.name, s->set->rrs->owner);
}

/* Sets NEXT to where the step's set leads; false if the search ends with it. */
static bool
leads_on(const struct step *s, uint8_t *next)
{
	const struct zw_rr *rr = s->set->rrs;

	if (s->question.type == ZW_CNAME)
		return false;
	if (is_dname(s))
		return zw_name_rebase(next, s->question.name, rr->owner,
		    rr->rdata.data);
	if (rr->type != ZW_CNAME)
		return false;
	zw_name_copy(next, rr->rdata.data);
	return true;
}

int
zw_resolve(struct zw_descent *d, struct zw_query question, bool use_refs,
    const struct zw_rrset **found, struct zw_error *e)
{
	unsigned limit = use_refs ? ZW_ALIASES_MAX : REF_ALIASES_MAX;
	uint8_t names[2][ZW_NAME_MAX];
	int worst = ZW_SECURE;

	*found = NULL;
	for (unsigned aliases = 0;; aliases++) {
		struct step s = { d, question, question.name, NULL };
		int security;

		if (zw_is_parental(d->codes, question.type))
			s.home = zw_name_parent(question.name);
		if ((security = descend(&s, use_refs, e)) < 0)
			return -1;
		worst = ZW_MAX(worst, security);
		if (s.set == NULL)
			return worst;
		if (!leads_on(&s, names[aliases % 2])) {
			*found = s.set->type == question.type ? s.set : NULL;
			return worst;
		}
		question.name = names[aliases % 2];
		zw_trail_add(&d->v->trail,
		    aliases < limit && security == ZW_SECURE ? ZW_LINK_GOOD :
							       ZW_LINK_OPEN,
		    ZW_SET_LABEL(d->codes, s.set->rrs->owner, s.set->type),
		    ZW_SET_LABEL(d->codes, question.name, question.type), "%s",
		    aliases < limit ? "alias" : "too many aliases");
		if (aliases == limit)
			return ZW_INDETERMINATE;
	}
}

int
zw_deleg_validate(struct zw_validator *v, const struct zw_question *q,
    struct zw_error *e)
{
	struct zw_descent d = { .v = v, .codes = &v->ctx->codes };
	const struct zw_rrset *set;
	int security = zw_resolve(&d, (struct zw_query){ q->name, q->type },
	    true, &set, e);

	for (struct zw_domain *domain = d.domains; domain != NULL;
	     domain = domain->next)
		zw_prover_free(domain->prover);
	zw_reply_free(&d.reply);
	return security;
}
