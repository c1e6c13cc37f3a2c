/* The chains of trust of draft-stjohns-dnssec-sigonly-00 2.3.4.1. */
#include "validate/validation.h"

#include "dnssec/cover.h"
#include "drafts/deleg/deleg.h"

/* The start of a link in the trace when no zone or anchor vouches for it. */
#define NOWHERE "anchors"

/* A zone on the way down to the data. */
struct level {
	const uint8_t *apex;
	const struct zw_rrset *keys;
	bool trusted;
};

/* Sets *SET to the DS or DSSO RRset of TYPE that PARENT has at CUT, or NULL. */
static int
find_digests(struct zw_validation *v, const uint8_t *parent, const uint8_t *cut,
    uint16_t type, const struct zw_rrset **set, struct zw_error *e)
{
	struct zw_lookup found;

	if (zw_look_up(v, parent, cut, type, &found, e) <= 0)
		return -1;
	*set = found.set != NULL && zw_rrset_is(v->codes, found.set, type) ?
	    found.set :
	    NULL;
	return 0;
}

/* Authenticates the child's keys by the DS or DSSO RRset SET, or NULL. */
static int
by_digests(struct zw_validation *v, const struct level *parent,
    const struct zw_rrset *set, const struct level *child, struct zw_error *e)
{
	int good;

	if (set == NULL)
		return 0;
	good = zw_validate_rrset(v, ZW_ZONE_KEYS(parent->apex, parent->keys),
	    set, NULL, e);
	if (good <= 0)
		return good;
	return zw_authenticate(v,
	    ZW_RRSET_LABEL(v->codes, child->apex, set->type), set->rrs,
	    set->count, child->apex, child->keys, e);
}

/* The same by the ds of the first priority that offers an acceptable key. */
static int
by_deleg(struct zw_validation *v, const struct level *parent,
    const struct zw_rrset *set, const struct level *child, struct zw_error *e)
{
	struct zw_rr ds = { .owner = child->apex, .type = ZW_DS };
	struct zw_records digests = { 0 };
	int good = zw_validate_rrset(v,
	    ZW_ZONE_KEYS(parent->apex, parent->keys), set, NULL, e);
	bool offered = false;
	uint16_t priority = 0;

	for (size_t i = 0; good > 0 && i < set->count; i++) {
		struct zw_deleg deleg =
		    zw_deleg_unpack(v->codes, set->rrs[i].rdata);
		struct zw_cursor items = zw_cursor(deleg.ds);

		if (offered && deleg.svcb.priority != priority)
			break;
		priority = deleg.svcb.priority;
		offered |= deleg.refs.len > 0;
		while (good > 0 && items.left > 0) {
			ds.rdata = zw_take_string(&items);
			offered |= zw_accepts_ds(&v->config->policy, ds.rdata);
			if (zw_records_add(&digests, &ds, e) != 0)
				good = -1;
		}
	}
	if (good > 0)
		good = zw_authenticate(v,
		    ZW_RRSET_LABEL(v->codes, set->rrs->owner, set->type),
		    digests.at, digests.count, ds.owner, child->keys, e);
	zw_records_free(&digests);
	return good;
}

/* Sets *SET to the DELEG by which the zone PARENT names CHILD, or NULL. */
static int
find_deleg(struct zw_validation *v, const uint8_t *parent, const uint8_t *child,
    const struct zw_rrset **set, struct zw_error *e)
{
	uint8_t owner[ZW_NAME_MAX];
	struct zw_lookup found = { 0 };

	if (zw_deleg_owner(owner, child, parent) &&
	    zw_look_up(v, parent, owner, v->codes->deleg, &found, e) < 0)
		return -1;
	*set = zw_deleg_names_child(v->codes, &found) ? found.set : NULL;
	return 0;
}

/*
 * Sets *CHILD to the highest zone below APEX that holds NAME, by the word of an
 * NS RRset, a DELEG or an anchor; or to NULL.  FOUND is the look-up of NAME.
 */
static int
find_child(struct zw_validation *v, const uint8_t *apex, const uint8_t *name,
    const struct zw_lookup *found, const uint8_t **child, struct zw_error *e)
{
	const struct zw_rrset *deleg;

	*child = found->outcome == ZW_FOUND_CUT ? found->node.owner : NULL;
	for (name = *child != NULL ? *child : name; zw_name_below(name, apex);
	     name = zw_name_parent(name)) {
		if (find_deleg(v, apex, name, &deleg, e) != 0)
			return -1;
		if (deleg != NULL || zw_is_trust_point(v->config, name))
			*child = name;
	}
	return 0;
}

/* Signing is selective here, so only the ADT flag demands a signed DELEG. */
static int
check_referral(struct zw_validation *v, const struct level *parent,
    const uint8_t *cut, struct zw_error *e)
{
	struct zw_domain domain = { .authority = *ZW_ZONE_KEYS(parent->apex,
					parent->keys) };

	zw_name_copy(domain.apex, parent->apex);
	return zw_domain_has_adt(v, &domain) ?
	    zw_check_referral(v, &domain, cut, e) :
	    1;
}

static int
by_parent(struct zw_validation *v, const struct level *parent,
    const struct level *child, struct zw_error *e)
{
	const uint16_t types[] = { v->codes->dsso, ZW_DS };
	const uint8_t *apex = child->apex, *cut;
	const char *from = ZW_RRSET_LABEL(v->codes, parent->apex, ZW_DNSKEY);
	const char *to = ZW_RRSET_LABEL(v->codes, apex, ZW_DNSKEY);
	struct zw_trace *trace = v->trace;
	size_t start = trace->count, mark = start;
	const struct zw_rrset *deleg, *digests[ZW_COUNT(types)] = { 0 };
	struct zw_lookup found;
	int good = 0;

	if (zw_look_up(v, parent->apex, apex, ZW_NS, &found, e) <= 0 ||
	    find_child(v, parent->apex, apex, &found, &cut, e) != 0 ||
	    find_deleg(v, parent->apex, apex, &deleg, e) != 0)
		return -1;
	if (cut != NULL && !zw_name_equal(cut, apex))
		return zw_trace_add(trace, ZW_LINK_BROKEN, from, to,
		    "the zone %s is not given", ZW_NAME(cut));
	if (deleg == NULL && found.outcome != ZW_FOUND_CUT)
		return zw_trace_add(trace, ZW_LINK_BROKEN, from, to,
		    "there is no delegation");
	for (size_t i = 0; found.outcome == ZW_FOUND_CUT && i < ZW_COUNT(types);
	     i++)
		if (find_digests(v, parent->apex, apex, types[i], &digests[i],
			e) != 0)
			return -1;
	if (deleg == NULL && digests[0] == NULL && digests[1] == NULL)
		return zw_trace_add(trace, ZW_LINK_BROKEN, from, to,
		    "the delegation has no DS or DSSO");
	for (size_t i = 0; good == 0 && i < ZW_COUNT(types); i++) {
		mark = trace->count;
		good = by_digests(v, parent, digests[i], child, e);
	}
	if (good == 0 && deleg != NULL) {
		mark = trace->count;
		good = by_deleg(v, parent, deleg, child, e);
	}
	if (good <= 0)
		return good;
	zw_trace_drop(trace, start, mark);
	return check_referral(v, parent, apex, e);
}

/* Authenticates a zone's keys by an anchor of its own, or by an OSIG. */
static int
by_itself(struct zw_validation *v, const struct level *level,
    struct zw_error *e)
{
	const uint8_t *apex = level->apex;
	struct zw_trace *trace = v->trace;
	size_t start = trace->count, mark;
	int good = 0;

	if (zw_is_trust_point(v->config, apex))
		good = zw_authenticate_anchored(v, apex, level->keys, e);
	if (good != 0)
		return good;
	mark = trace->count;
	good = zw_authenticate_off_tree(v, apex, level->keys, e);
	if (good > 0)
		zw_trace_drop(trace, start, mark);
	return good;
}

/*
 * Judges LEVEL, given the closest zone above it.  The trace from START on is
 * what led there: a chain that begins at this level replaces it.
 */
static int
descend(struct zw_validation *v, const struct level *above, struct level *level,
    size_t start, struct zw_error *e)
{
	struct zw_trace *trace = v->trace;
	size_t mark;
	int good = 0;

	if (above->trusted)
		good = by_parent(v, above, level, e);
	mark = trace->count;
	if (good == 0 && (good = by_itself(v, level, e)) > 0)
		zw_trace_drop(trace, start, mark);
	level->trusted = good > 0;
	return good < 0 ? -1 : 0;
}

/* Goes through the given zones from the top down to ZONE. */
static int
trust_zone(struct zw_validation *v, const uint8_t *apex, struct level *level,
    struct zw_error *e)
{
	struct zw_trace *trace = v->trace;
	size_t start = trace->count;

	*level = (struct level){ 0 };
	for (unsigned n = 0; n <= zw_name_labels(apex); n++) {
		struct level next = { zw_name_suffix(apex, n) };
		int there = zw_apex_keys(v, next.apex, &next.keys, e);

		if (there < 0 ||
		    (there > 0 && descend(v, level, &next, start, e) != 0))
			return -1;
		if (there > 0)
			*level = next;
	}
	if (!level->trusted && trace->count == start) {
		const uint8_t *point = zw_trust_point(v->config, apex);
		const char *to = ZW_RRSET_LABEL(v->codes, apex, ZW_DNSKEY);

		return point != NULL ?
		    zw_trace_add(trace, ZW_LINK_BROKEN, NOWHERE, to,
			"the zone %s is not given", ZW_NAME(point)) :
		    zw_trace_add(trace, ZW_LINK_BROKEN, NOWHERE, to,
			"no anchor or OSIG is at or above the zone");
	}
	return level->trusted;
}

/*
 * An RRSIG that counts a wildcard's asterisk as a label fails on every name
 * that the wildcard answers for (RFC 4035 5.3.2), so it is dropped from SET.
 */
static int
drop_unexpandable(struct zw_rrset *set, struct zw_arena *arena,
    struct zw_error *e)
{
	const struct zw_rrset all = *set;
	struct zw_rr *sigs = zw_arena_alloc(arena, all.nsigs, sizeof(*sigs), e);

	if (sigs == NULL)
		return -1;
	set->sigs = sigs;
	set->nsigs = 0;
	for (size_t i = 0; i < all.nsigs; i++)
		if (zw_rrsig_unpack(all.sigs[i].rdata).labels <=
		    zw_rrsig_labels(all.rrs->owner))
			sigs[set->nsigs++] = all.sigs[i];
	return 0;
}

/* Validates the RRset or the alias that the zone has for the question. */
static int
judge(struct zw_validation *v, const struct level *level, struct zw_step *s,
    const struct zw_lookup *found, struct zw_error *e)
{
	const struct zw_query *q = &s->query;
	const uint8_t *apex = level->apex, *child;
	const char *from = ZW_RRSET_LABEL(v->codes, apex, ZW_DNSKEY);
	const char *to = ZW_RRSET_LABEL(v->codes, q->name, q->type);
	struct zw_signed how;
	struct zw_rrset set;
	int good;

	if (find_child(v, apex, s->home, found, &child, e) != 0)
		return -1;
	if (child != NULL)
		return zw_trace_add(v->trace, ZW_LINK_BROKEN, from, to,
		    "the zone %s is not given", ZW_NAME(child));
	if (found->set == NULL && zw_doubt(v, apex, *q, e) != 0)
		return -1;
	if (found->set == NULL)
		return zw_trace_add(v->trace, ZW_LINK_BROKEN, from, to,
		    "there is no such %s, and absence is never validated",
		    found->outcome == ZW_FOUND_NODATA ? "set" : "name");
	set = *found->set;
	if (found->wildcard && set.nsigs > 0) {
		if (drop_unexpandable(&set, &v->arena, e) != 0)
			return -1;
		if (set.nsigs == 0)
			return zw_trace_add(v->trace, ZW_LINK_BROKEN, from, to,
			    "the wildcard's RRSIG counts the asterisk as a "
			    "label");
	}
	good = zw_validate_rrset(v, ZW_ZONE_KEYS(apex, level->keys), &set, &how,
	    e);
	if (good <= 0)
		return good;
	s->apex = apex;
	s->ttl = how.ttl;
	if (found->wildcard ||
	    how.labels < zw_rrsig_labels(found->set->rrs->owner))
		zw_warn(v->ctx, ZW_RULE_WILDCARD_REPLAY, NULL,
		    "%s comes from a wildcard, and nothing proves that the "
		    "name has no data of its own",
		    ZW_NAME(q->name));
	return good;
}

/* Traces what a validated RRset that was FOUND makes of the question. */
static int
conclude(struct zw_validation *v, const struct zw_step *s,
    const struct zw_lookup *found)
{
	const char *from =
	    ZW_RRSET_LABEL(v->codes, found->node.owner, found->set->type);
	const char *to = ZW_RRSET_LABEL(v->codes, s->query.name, s->query.type);

	if (found->outcome == ZW_FOUND_ANSWER)
		return !found->wildcard ||
		    zw_trace_add(v->trace, ZW_LINK_GOOD, from, to,
			"wildcard, without proof");
	if (found->target == NULL)
		return zw_trace_add(v->trace, ZW_LINK_BROKEN, from, to,
		    "the name grows too long");
	/* The DNAME vouches for the CNAME that it implies. */
	if (s->query.type == ZW_CNAME)
		return zw_trace_add(v->trace, ZW_LINK_GOOD, from, to,
		    "synthesised");
	return 1;
}

static int
resolve(struct zw_validation *v, struct zw_step *s, struct zw_error *e)
{
	const char *from = s->alias == NULL ?
	    NOWHERE :
	    ZW_RRSET_LABEL(v->codes, s->alias->rrs->owner, s->alias->type);
	const char *to = ZW_RRSET_LABEL(v->codes, s->query.name, s->query.type);
	const uint8_t *apex;
	struct zw_lookup found;
	struct level level;
	int good = zw_closest_zone(v, s->home, &apex, e);

	if (good == 0)
		zw_trace_add(v->trace, ZW_LINK_BROKEN, from, to,
		    "none of the given zones holds it");
	if (good > 0 &&
	    (good = zw_look_up(v, apex, s->query.name, s->query.type, &found,
		 e)) > 0 &&
	    s->alias != NULL)
		zw_trace_add(v->trace, ZW_LINK_GOOD, from,
		    found.set != NULL && found.outcome != ZW_FOUND_CUT ?
			ZW_RRSET_LABEL(v->codes, found.node.owner,
			    found.set->type) :
			to,
		    "alias for %s", ZW_NAME(s->query.name));
	if (good > 0 && (good = trust_zone(v, apex, &level, e)) > 0 &&
	    (good = judge(v, &level, s, &found, e)) > 0 && found.set != NULL &&
	    (good = conclude(v, s, &found)) > 0)
		s->set = found.set;
	return good < 0 ? -1 : good > 0 ? ZW_SECURE : ZW_BOGUS;
}

/* An alias that is followed is traced with the RRset at its end. */
static void
trace_alias(struct zw_validation *v, const struct zw_step *s,
    struct zw_query next, enum zw_security security, bool capped)
{
	(void)security;
	if (capped)
		zw_trace_add(v->trace, ZW_LINK_BROKEN,
		    ZW_RRSET_LABEL(v->codes, s->set->rrs->owner, s->set->type),
		    ZW_RRSET_LABEL(v->codes, next.name, next.type),
		    "the cap of %d aliases is reached", ZW_ALIASES_MAX);
}

const struct zw_rules zw_sigonly_rules = { resolve, trace_alias,
	.any_chain = true };
