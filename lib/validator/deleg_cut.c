/* From a parent, or from the anchors, to the keys that may sign a zone. */
#include "deleg/deleg.h"
#include "validator/descent.h"

/* The dnskeyref names that are looked up for one delegation. */
#define REFS_MAX 32

/* What the DELEG records of one priority offer. */
struct level {
	struct zw_descent *d;
	struct zw_domain *child;
	const char *from; /* the label of the DELEG set */
	struct zw_records ds;
	/* A set under its listed and its final name, and the child's own. */
	struct zw_trusted trusted[2 * REFS_MAX + 1];
	size_t count;

	/* These count on from level to level. */
	unsigned refs;
	const uint8_t *ignored; /* the first key set that was not secure */
	enum zw_security ignored_as;
};

static int
find_zone(struct zw_descent *d, const char *from, struct zw_domain *domain)
{
	if ((domain->zone = zw_zones_find(&d->v->zones, domain->apex)) != NULL)
		return ZW_SECURE;
	zw_trail_add(&d->v->trail, ZW_LINK_OPEN, from,
	    ZW_SET_LABEL(d->codes, domain->apex, ZW_DNSKEY),
	    "no file holds the zone");
	return ZW_INDETERMINATE;
}

static int
authorize(struct zw_descent *d, struct zw_domain *domain,
    const struct zw_trusted *sets, size_t count, struct zw_error *e)
{
	if (count == 0)
		return ZW_BOGUS;
	domain->authority = (struct zw_authority){ domain->apex,
		zw_arena_copy(&d->v->arena, sets, count * sizeof(*sets), e),
		count };
	return domain->authority.sets != NULL ? ZW_SECURE : -1;
}

/* 1 if POINTERS lead to the domain's own keys, which are then in OWN. */
static int
find_own_keys(struct zw_descent *d, const char *from,
    const struct zw_domain *domain, const struct zw_rr *pointers, size_t count,
    struct zw_trusted *own, struct zw_error *e)
{
	*own = (struct zw_trusted){ .signer = domain->apex };
	if (zw_apex_keys(d->v, domain->zone, &own->keys, e) != 0)
		return -1;
	return zw_authenticate(d->v, from, pointers, count, domain->apex,
	    own->keys, e);
}

static bool
is_supported(const struct zw_policy *policy, const struct zw_rr *pointer)
{
	if (pointer->type == ZW_DNSKEY)
		return zw_accepts_algorithm(policy,
		    zw_dnskey_unpack(pointer->rdata).algorithm);
	return zw_accepts_ds(policy, pointer->rdata);
}

/* RFC 4035 5.2, for a DS set or for anchors. */
static int
enter_by(struct zw_descent *d, const char *from, struct zw_domain *domain,
    const struct zw_rr *pointers, size_t count, struct zw_error *e)
{
	struct zw_trusted own;
	bool supported = false;
	int status;

	for (size_t i = 0; i < count; i++)
		supported |= zw_name_equal(pointers[i].owner, domain->apex) &&
		    is_supported(&d->v->policy, &pointers[i]);
	if (!supported) {
		zw_trail_add(&d->v->trail, ZW_LINK_OPEN, from,
		    ZW_SET_LABEL(d->codes, domain->apex, ZW_DNSKEY),
		    "no algorithm and digest is supported");
		return ZW_INSECURE;
	}
	if ((status = find_zone(d, from, domain)) != ZW_SECURE)
		return status;
	status = find_own_keys(d, from, domain, pointers, count, &own, e);
	return status < 0 ? -1 : authorize(d, domain, &own, (size_t)status, e);
}

int
zw_enter_anchored(struct zw_descent *d, struct zw_domain *domain,
    struct zw_error *e)
{
	return enter_by(d, ZW_ANCHOR_LABEL(domain->apex), domain,
	    d->v->anchors.at, d->v->anchors.count, e);
}

/* By algorithm alone: revoking a key must not switch validation off. */
static bool
has_supported_key(const struct zw_policy *policy, const struct zw_rrset *keys)
{
	for (size_t i = 0; i < keys->count; i++)
		if (is_supported(policy, &keys->rrs[i]))
			return true;
	return false;
}

/* No dnskeyref counts on the way to a key set, so references cannot loop. */
static int
add_ref(struct level *l, const uint8_t *name, unsigned priority,
    struct zw_error *e)
{
	struct zw_validator *v = l->d->v;
	const char *to = ZW_SET_LABEL(l->d->codes, name, ZW_DNSKEY);
	const struct zw_rrset *keys;
	int security = zw_resolve(l->d, (struct zw_query){ name, ZW_DNSKEY },
	    false, &keys, e);

	if (security < 0)
		return -1;
	if (security != ZW_SECURE || keys == NULL) {
		if (l->ignored == NULL) {
			l->ignored = name;
			l->ignored_as = (enum zw_security)security;
		}
		zw_trail_add(&v->trail, ZW_LINK_OPEN, l->from, to,
		    "dnskeyref is ignored: the key set is %s",
		    security == ZW_SECURE ?
			"missing" :
			zw_security_name((enum zw_security)security));
	} else if (!has_supported_key(&v->policy, keys)) {
		zw_trail_add(&v->trail, ZW_LINK_OPEN, l->from, to,
		    "dnskeyref is ignored: no key is supported");
	} else {
		zw_trail_add(&v->trail, ZW_LINK_GOOD, l->from, to,
		    "dnskeyref at priority %u", priority);
		l->trusted[l->count++] =
		    (struct zw_trusted){ name, keys, true };
		if (!zw_name_equal(name, keys->rrs->owner))
			l->trusted[l->count++] =
			    (struct zw_trusted){ keys->rrs->owner, keys, true };
	}
	return 0;
}

/* Adds what one record offers; 0 if the delegation has too many references. */
static int
add_record(struct level *l, const struct zw_deleg *deleg, struct zw_error *e)
{
	struct zw_cursor items = zw_cursor(deleg->ds);
	struct zw_cursor names = zw_cursor(deleg->refs);
	struct zw_rr ds = { .owner = l->child->apex,
		.type = ZW_DS,
		.rclass = ZW_CLASS_IN };

	while (items.left > 0) {
		ds.rdata = zw_take_string(&items);
		if (zw_accepts_ds(&l->d->v->policy, ds.rdata) &&
		    zw_records_add(&l->ds, &ds, e) != 0)
			return -1;
	}
	while (l->child->use_refs && names.left > 0) {
		if (l->refs++ == REFS_MAX)
			return 0;
		if (add_ref(l, zw_take_name(&names), deleg->svcb.priority, e) !=
		    0)
			return -1;
	}
	return 1;
}

/*
 * Takes the records of the first priority that offers a supported key.  The set
 * is in the order of its priorities.  Reaching a cap is bogus, since anything
 * milder would be a way to force a downgrade.
 */
static int
choose_level(struct level *l, const struct zw_rrset *set, struct zw_error *e)
{
	struct zw_validator *v = l->d->v;
	uint16_t priority = 0;

	for (size_t i = 0; i < set->count; i++) {
		struct zw_deleg deleg =
		    zw_deleg_unpack(l->d->codes, set->rrs[i].rdata);
		int added;

		if (deleg.svcb.priority != priority &&
		    l->ds.count + l->count > 0)
			break;
		priority = deleg.svcb.priority;
		if ((added = add_record(l, &deleg, e)) < 0)
			return -1;
		if (added == 0 || v->verifications == ZW_VERIFICATIONS_MAX) {
			zw_trail_add(&v->trail, ZW_LINK_BROKEN, l->from,
			    ZW_SET_LABEL(l->d->codes, l->child->apex,
				ZW_DNSKEY),
			    "the cap of %d references or %d verifications is "
			    "reached",
			    REFS_MAX, ZW_VERIFICATIONS_MAX);
			return ZW_BOGUS;
		}
	}
	return l->ds.count + l->count > 0 ? ZW_SECURE : ZW_INSECURE;
}

static int
enter_level(struct level *l, struct zw_error *e)
{
	struct zw_trail *trail = &l->d->v->trail;
	int status = find_zone(l->d, l->from, l->child);

	if (status != ZW_SECURE)
		return status;
	if (l->ds.count > 0) {
		if ((status = find_own_keys(l->d, l->from, l->child, l->ds.at,
			 l->ds.count, &l->trusted[l->count], e)) < 0)
			return -1;
		/* This may be the copy of an operator that has a dnskeyref. */
		if (status == 0 && l->count > 0 && !trail->failed)
			trail->at[trail->count - 1].state = ZW_LINK_OPEN;
		l->count += (size_t)status;
	}
	return authorize(l->d, l->child, l->trusted, l->count, e);
}

static int
enter_by_deleg(struct zw_descent *d, struct zw_domain *child,
    const struct zw_rrset *set, struct zw_error *e)
{
	struct level l = { .d = d,
		.child = child,
		.from = ZW_SET_LABEL(d->codes, set->rrs->owner, set->type) };
	int status = choose_level(&l, set, e);

	if (l.ignored != NULL && (status == ZW_SECURE || status == ZW_INSECURE))
		zw_warn(d->v->ctx, NULL,
		    "the key set %s is %s, and is ignored%s%s%s",
		    ZW_NAME(l.ignored),
		    l.ignored_as == ZW_SECURE ? "missing" :
						zw_security_name(l.ignored_as),
		    status == ZW_SECURE ? " for " : ": that leaves ",
		    ZW_NAME(child->apex),
		    status == ZW_SECURE ? "" : " WITHOUT ANY PROTECTION");
	if (status == ZW_INSECURE)
		zw_trail_add(&d->v->trail, ZW_LINK_OPEN, l.from,
		    ZW_SET_LABEL(d->codes, child->apex, ZW_DNSKEY),
		    "no %s leads to a supported key",
		    child->use_refs ? "ds or dnskeyref" : "ds");
	if (status == ZW_SECURE)
		status = enter_level(&l, e);
	zw_records_free(&l.ds);
	return status;
}

/*
 * Opt-out ends a proof before it comes to the wildcard, which could then be
 * stripped unnoticed.  So this asks for the wildcard by its own name.
 */
static int
ask_for_deleg(struct zw_descent *d, struct zw_domain *parent,
    struct zw_query question, struct zw_finding *finding, struct zw_error *e)
{
	uint8_t wildcard[ZW_NAME_MAX];
	struct zw_said said;

	if (zw_ask(d, parent, question, &said, e) != 0)
		return -1;
	*finding = said.finding;
	if (finding->outcome == ZW_PROVEN_OPTED_OUT && finding->set == NULL) {
		zw_wildcard_of(wildcard, finding->encloser);
		question.name = wildcard;
		if (zw_ask(d, parent, question, &said, e) != 0)
			return -1;
	}
	finding->set = said.finding.outcome != ZW_PROVEN_REFERRAL ?
	    said.finding.set :
	    NULL;
	return said.finding.outcome != ZW_UNPROVEN ? ZW_SECURE : ZW_BOGUS;
}

/*
 * Opt-out can hide only unsigned cuts, and a cut on the way means that the zone
 * has no DELEG there: so both prove absence.  An alias is not followed.
 */
int
zw_find_deleg(struct zw_descent *d, struct zw_domain *parent,
    const uint8_t *child, struct zw_offer *offer, struct zw_error *e)
{
	uint8_t owner[ZW_NAME_MAX];
	struct zw_query question = { owner, d->codes->deleg };
	struct zw_finding found;
	int status;

	*offer = (struct zw_offer){ .is_last = true };
	if (!zw_deleg_owner(owner, child, parent->apex))
		return ZW_SECURE;
	if ((status = ask_for_deleg(d, parent, question, &found, e)) !=
	    ZW_SECURE)
		return status;
	offer->is_last = found.encloser != NULL || found.cut != NULL;
	if (zw_deleg_overrides(d->codes, found.set)) {
		offer->set = found.set;
		offer->names_child =
		    found.encloser == NULL && !zw_name_is_wildcard(child);
	} else {
		zw_remark(d, parent, question, ZW_LINK_OPEN,
		    found.set == NULL ? "proved absent, so DS counts" :
			found.set->type != question.type ?
					"an alias gives no keys, so DS counts" :
					"it leaves the delegation to DS");
	}
	return ZW_SECURE;
}

/* Has the parent prove the cut, and sets *DS to its DS set or NULL. */
static int
prove_cut(struct zw_descent *d, struct zw_domain *parent, const uint8_t *cut,
    const struct zw_rrset **ds, struct zw_error *e)
{
	struct zw_query question = { cut, ZW_NS };
	struct zw_said said;
	const struct zw_finding *f = &said.finding;

	*ds = NULL;
	if (zw_ask(d, parent, question, &said, e) != 0)
		return -1;
	if (f->outcome == ZW_PROVEN_OPTED_OUT)
		return ZW_SECURE;
	if (f->outcome == ZW_PROVEN_REFERRAL && zw_name_equal(f->cut, cut)) {
		*ds = f->set;
		return ZW_SECURE;
	}
	if (f->outcome != ZW_UNPROVEN)
		zw_remark(d, parent, question, ZW_LINK_BROKEN,
		    "the chain shows no cut here");
	return ZW_BOGUS;
}

int
zw_enter_child(struct zw_descent *d, struct zw_domain *parent,
    struct zw_domain *child, struct zw_error *e)
{
	const struct zw_rrset *ds = NULL;
	struct zw_offer offer;
	int status = zw_find_deleg(d, parent, child->apex, &offer, e);

	/* A wildcard does not show that the unsigned NS set is genuine. */
	if (status == ZW_SECURE && !offer.names_child)
		status = prove_cut(d, parent, child->apex, &ds, e);
	if (status != ZW_SECURE)
		return status;
	if (offer.set != NULL)
		return enter_by_deleg(d, child, offer.set, e);
	if (ds != NULL)
		return enter_by(d, ZW_SET_LABEL(d->codes, child->apex, ZW_DS),
		    child, ds->rrs, ds->count, e);
	zw_remark(d, parent, (struct zw_query){ child->apex, ZW_DS },
	    ZW_LINK_OPEN, "proved absent, so the zone is insecure");
	return ZW_INSECURE;
}
