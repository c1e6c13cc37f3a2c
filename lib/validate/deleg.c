/* Delegations by DELEG (draft-homburg-deleg-incremental-dnssec-00 3). */
#include <limits.h>

#include "dnssec/cover.h"
#include "drafts/deleg/deleg.h"
#include "validate/validation.h"

/* The dnskeyref names that are looked up for one delegation. */
#define REFS_MAX 32

/* What a parent has in the place of one child's DELEG. */
struct choice {
	const struct zw_rrset *set; /* if it displaces the DS, or else NULL */
	bool names_child;	    /* that RRset is no wildcard's */
	bool is_last;		    /* no name below it has its own DELEG */
};

/* What the DELEG records of one priority offer. */
struct level {
	struct zw_validation *v;
	struct zw_domain *child;
	const char *from; /* the label of the DELEG RRset */
	struct zw_records ds;
	/* An RRset under its listed and its final name, and the child's own. */
	struct zw_trusted_keys trusted[2 * REFS_MAX + 1];
	size_t count;

	/* These carry over from one priority to the next. */
	unsigned refs;
	const uint8_t *ignored; /* a key set that was not secure */
	enum zw_security ignored_as;
};

/* No dnskeyref counts on the way to a key set, so references cannot loop. */
static int
add_ref(struct level *l, const uint8_t *name, unsigned priority,
    struct zw_error *e)
{
	struct zw_validation *v = l->v;
	const char *to = ZW_RRSET_LABEL(l->v->codes, name, ZW_DNSKEY);
	const struct zw_rrset *keys;
	int security = zw_resolve(l->v, (struct zw_query){ name, ZW_DNSKEY },
	    false, &keys, e);

	if (security < 0)
		return -1;
	if (security != ZW_SECURE || keys == NULL) {
		if (l->ignored == NULL || security == ZW_BOGUS) {
			l->ignored = name;
			l->ignored_as = (enum zw_security)security;
		}
		zw_trace_add(v->trace, ZW_LINK_OPEN, l->from, to,
		    "dnskeyref is ignored: the key set is %s",
		    security == ZW_SECURE ?
			"missing" :
			zw_security_name((enum zw_security)security));
	} else if (!zw_accepts_any(&v->config->policy, keys)) {
		zw_trace_add(v->trace, ZW_LINK_OPEN, l->from, to,
		    "dnskeyref is ignored: no key is supported");
	} else {
		zw_trace_add(v->trace, ZW_LINK_GOOD, l->from, to,
		    "dnskeyref at priority %u", priority);
		l->trusted[l->count++] =
		    (struct zw_trusted_keys){ name, keys, true };
		if (!zw_name_equal(name, keys->rrs->owner))
			l->trusted[l->count++] =
			    (struct zw_trusted_keys){ keys->rrs->owner, keys,
				    true };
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
		if (zw_accepts_ds(&l->v->config->policy, ds.rdata) &&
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
 * Takes the records of the first priority that offers a supported key.  The
 * RRset is in the order of its priorities.  Reaching a cap is bogus, since
 * anything milder would be a way to force a downgrade.
 */
static int
choose_level(struct level *l, const struct zw_rrset *set, struct zw_error *e)
{
	struct zw_validation *v = l->v;
	uint16_t priority = 0;

	for (size_t i = 0; i < set->count; i++) {
		struct zw_deleg deleg =
		    zw_deleg_unpack(l->v->codes, set->rrs[i].rdata);
		int added;

		if (deleg.svcb.priority != priority &&
		    l->ds.count + l->count > 0)
			break;
		priority = deleg.svcb.priority;
		if ((added = add_record(l, &deleg, e)) < 0)
			return -1;
		if (added == 0 || v->verifications == ZW_VERIFICATIONS_MAX) {
			zw_trace_add(v->trace, ZW_LINK_BROKEN, l->from,
			    ZW_RRSET_LABEL(l->v->codes, l->child->apex,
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
enter_by_deleg(struct zw_validation *v, struct zw_domain *child,
    const struct zw_rrset *set, struct zw_error *e)
{
	struct level l = { .v = v,
		.child = child,
		.from = ZW_RRSET_LABEL(v->codes, set->rrs->owner, set->type) };
	int status = choose_level(&l, set, e);

	/*
	 * The draft says Insecure, and whole zones get that verdict.  With
	 * responses, damage to a single one would switch validation off.
	 */
	if (status == ZW_INSECURE && l.ignored_as == ZW_BOGUS &&
	    v->config->source->resolver != NULL) {
		zw_trace_add(v->trace, ZW_LINK_BROKEN, l.from,
		    ZW_RRSET_LABEL(v->codes, child->apex, ZW_DNSKEY),
		    "the key set %s is Bogus, and no other key is left",
		    ZW_NAME(l.ignored));
		status = ZW_BOGUS;
	}
	if (l.ignored != NULL && (status == ZW_SECURE || status == ZW_INSECURE))
		zw_warn(v->ctx, ZW_RULE_DNSKEYREF, NULL,
		    "the key set %s is %s, and is ignored%s%s%s",
		    ZW_NAME(l.ignored),
		    l.ignored_as == ZW_SECURE ? "missing" :
						zw_security_name(l.ignored_as),
		    status == ZW_SECURE ? " for " : ": that leaves ",
		    ZW_NAME(child->apex),
		    status == ZW_SECURE ? "" : " WITHOUT ANY PROTECTION");
	if (status == ZW_INSECURE)
		zw_trace_add(v->trace, ZW_LINK_OPEN, l.from,
		    ZW_RRSET_LABEL(v->codes, child->apex, ZW_DNSKEY),
		    "no %s leads to a supported key",
		    child->use_refs ? "ds or dnskeyref" : "ds");
	if (status == ZW_SECURE)
		status = zw_enter(v, l.from, child,
		    &(struct zw_rrset){ .rrs = l.ds.at, .count = l.ds.count },
		    l.trusted, l.count, e);
	zw_records_free(&l.ds);
	return status;
}

/*
 * Opt-out ends a proof before it comes to the wildcard, which could then be
 * stripped unnoticed.  So this asks for the wildcard by its own name.
 */
static int
ask_for_deleg(struct zw_validation *v, struct zw_domain *parent,
    struct zw_query question, struct zw_proof_result *finding,
    struct zw_error *e)
{
	uint8_t wildcard[ZW_NAME_MAX];
	struct zw_zone_proof proof;

	if (zw_ask(v, parent, question, &proof, e) < 0)
		return -1;
	*finding = proof.finding;
	/*
	 * Without a chain to check, only the child's own DELEG can be trusted.
	 */
	if (finding->outcome == ZW_PROVEN_OPTED_OUT &&
	    finding->too_many_iterations) {
		finding->set = NULL;
		finding->encloser = parent->apex;
		return ZW_SECURE;
	}
	if (finding->outcome == ZW_PROVEN_OPTED_OUT && finding->set == NULL) {
		zw_wildcard_of(wildcard, finding->encloser);
		question.name = wildcard;
		if (zw_ask(v, parent, question, &proof, e) < 0)
			return -1;
	}
	finding->set = proof.finding.outcome != ZW_PROVEN_REFERRAL ?
	    proof.finding.set :
	    NULL;
	return proof.finding.outcome != ZW_UNPROVEN ? ZW_SECURE : ZW_BOGUS;
}

/*
 * Opt-out can hide only unsigned cuts, and a cut on the way means that the zone
 * has no DELEG there: so both prove absence.  An alias is not followed.
 */
static int
find_deleg(struct zw_validation *v, struct zw_domain *parent,
    const uint8_t *child, struct choice *choice, struct zw_error *e)
{
	uint8_t owner[ZW_NAME_MAX];
	struct zw_query question = { owner, v->codes->deleg };
	struct zw_proof_result found;
	int status;

	*choice = (struct choice){ .is_last = true };
	if (!zw_deleg_owner(owner, child, parent->apex))
		return ZW_SECURE;
	if ((status = ask_for_deleg(v, parent, question, &found, e)) !=
	    ZW_SECURE)
		return status;
	choice->is_last = found.encloser != NULL || found.cut != NULL;
	if (zw_deleg_overrides(v->codes, found.set)) {
		choice->set = found.set;
		choice->names_child =
		    found.encloser == NULL && !zw_name_is_wildcard(child);
	} else {
		zw_trace_question(v, parent, question, ZW_LINK_OPEN,
		    found.set == NULL ? "proved absent, so DS counts" :
			found.set->type != question.type ?
					"an alias gives no keys, so DS counts" :
					"it leaves the delegation to DS");
	}
	return ZW_SECURE;
}

/*
 * Returns 1 if a DELEG could delegate the name without any NS.  Only a whole
 * zone can rule that out unproved: it has data at the name, and no _deleg.
 */
static int
may_hide_cut(struct zw_validation *v, const struct zw_domain *domain,
    const struct zw_lookup *name, struct zw_error *e)
{
	uint8_t branch[ZW_NAME_MAX];
	struct zw_lookup found;

	if (v->config->source->resolver != NULL || name->encloser != NULL ||
	    name->node.count == 0)
		return 1;
	if (!zw_deleg_owner(branch, domain->apex, domain->apex))
		return 0;
	if (zw_look_up(v, domain->apex, branch, v->codes->deleg, &found, e) <=
	    0)
		return -1;
	return found.encloser == NULL;
}

/*
 * Looks for a DELEG at each name from the apex down.  The search ends at *CUT
 * only if the parent proves that cut: under opt-out anyone can claim one, and
 * could so hide a DELEG below it.
 */
static int
find_cut(struct zw_validation *v, struct zw_domain *domain,
    const struct zw_step *s, const struct zw_lookup *found, const uint8_t **cut,
    struct zw_error *e)
{
	int hidden = may_hide_cut(v, domain, found, e);

	for (unsigned n = zw_name_labels(domain->apex) + 1;
	     hidden > 0 && n <= zw_name_labels(s->home); n++) {
		const uint8_t *name = zw_name_suffix(s->home, n);
		unsigned claimed =
		    *cut != NULL ? zw_name_labels(*cut) : UINT_MAX;
		struct zw_proof_result proof = { ZW_UNPROVEN };
		size_t before = v->trace->count;
		struct choice choice;
		int security = find_deleg(v, domain, name, &choice, e);

		if (security == ZW_SECURE && n == claimed && !choice.is_last &&
		    !choice.names_child)
			security = zw_prove_cut(v, domain, name, &proof, e);
		if (security != ZW_SECURE)
			return security;
		zw_trace_drop(v->trace, before, v->trace->count);
		if (choice.names_child || (choice.set != NULL && n > claimed))
			*cut = name;
		if (choice.names_child || choice.is_last ||
		    proof.outcome == ZW_PROVEN_REFERRAL)
			break;
	}
	return hidden < 0 ? -1 : ZW_SECURE;
}

/* 1 if the zone APEX denies with NSEC2.  Nothing of that is verified yet. */
static int
claims_nsec2(struct zw_validation *v, const uint8_t *apex, struct zw_error *e)
{
	struct zw_rrset_source *source = v->config->source;
	const struct zw_rrset *keys;
	int there = zw_apex_keys(v, apex, &keys, e);

	if (there <= 0 || keys == NULL)
		return there < 0 ? -1 : 0;
	if (source->reply(source, apex,
		(struct zw_query){ apex, v->codes->nsec2 }, &v->reply, e) != 0)
		return -1;
	for (size_t i = 0; i < v->reply.sets.count; i++)
		if (zw_rrset_is(v->codes, &v->reply.sets.at[i],
			v->codes->nsec2))
			return 1;
	return 0;
}

/*
 * A child with NSEC2 has a DSSO, since a DS would make its denials bogus to
 * other validators.  Returns ZW_INSECURE for any other child, which need not
 * sign all of its data or prove a denial.
 */
static int
enter_by_dsso(struct zw_validation *v, struct zw_domain *parent,
    struct zw_domain *child, struct zw_error *e)
{
	const struct zw_query question = { child->apex, v->codes->dsso };
	struct zw_zone_proof proof;
	int claims = claims_nsec2(v, child->apex, e);

	if (claims <= 0)
		return claims < 0 ? -1 : ZW_INSECURE;
	if (zw_ask(v, parent, question, &proof, e) < 0)
		return -1;
	if (proof.finding.outcome != ZW_PROVEN_ANSWER)
		return ZW_BOGUS;
	if (!zw_rrset_is(v->codes, proof.finding.set, question.type))
		return ZW_INSECURE;
	return zw_enter_by(v,
	    ZW_RRSET_LABEL(v->codes, child->apex, question.type), child,
	    proof.finding.set, e);
}

static int
enter_child(struct zw_validation *v, struct zw_domain *parent,
    struct zw_domain *child, struct zw_error *e)
{
	struct zw_proof_result cut = { ZW_UNPROVEN };
	struct choice choice;
	int good, status = find_deleg(v, parent, child->apex, &choice, e);

	/* A wildcard does not show that the unsigned NS RRset is genuine. */
	if (status == ZW_SECURE && !choice.names_child)
		status = zw_prove_cut(v, parent, child->apex, &cut, e);
	if (status != ZW_SECURE)
		return status;
	if ((good = zw_check_referral(v, parent, child->apex, e)) <= 0)
		return good < 0 ? -1 : ZW_BOGUS;
	if (choice.set != NULL)
		return enter_by_deleg(v, child, choice.set, e);
	if (cut.set != NULL)
		return zw_enter_by(v,
		    ZW_RRSET_LABEL(v->codes, child->apex, ZW_DS), child,
		    cut.set, e);
	if (cut.lists_dsso &&
	    (status = enter_by_dsso(v, parent, child, e)) != ZW_INSECURE)
		return status;
	zw_trace_question(v, parent, (struct zw_query){ child->apex, ZW_DS },
	    ZW_LINK_OPEN,
	    cut.too_many_iterations ? cut.why.text :
				      "proved absent, so the zone is insecure");
	return ZW_INSECURE;
}

static void
trace_alias(struct zw_validation *v, const struct zw_step *s,
    struct zw_query next, enum zw_security security, bool capped)
{
	zw_trace_add(v->trace,
	    !capped && security == ZW_SECURE ? ZW_LINK_GOOD : ZW_LINK_OPEN,
	    ZW_RRSET_LABEL(v->codes, s->set->rrs->owner, s->set->type),
	    ZW_RRSET_LABEL(v->codes, next.name, next.type), "%s",
	    capped ? "too many aliases" : "alias");
}

const struct zw_rules zw_deleg_rules = { zw_standard_resolve, trace_alias,
	find_cut, enter_child };
