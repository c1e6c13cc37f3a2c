#include "validator/sigonly.h"

#include "deleg/deleg.h"
#include "dnssec/cover.h"

/* The label from which links start that nothing in the input stands behind. */
#define NOWHERE "anchors"

struct chase {
	struct zw_validator *v;
	const struct zw_certs *certs;
	const struct zw_codes *codes;
};

/* A zone on the way down to the data. */
struct level {
	const struct zw_store *zone;
	const struct zw_rrset *keys;
	bool trusted;
};

/* Through the DS or DSSO set of TYPE at CUT, if there is one. */
static int
by_digests(const struct chase *c, const struct level *parent,
    const struct zw_node *cut, uint16_t type, const struct zw_rrset *keys,
    struct zw_error *e)
{
	const struct zw_rrset *set = zw_node_find_ours(c->codes, cut, type);
	int good;

	if (set == NULL)
		return 0;
	good = zw_validate(c->v, ZW_AUTHORITY(parent->zone->apex, parent->keys),
	    set, NULL, e);
	if (good <= 0)
		return good;
	return zw_authenticate(c->v, ZW_SET_LABEL(c->codes, cut->owner, type),
	    set->rrs, set->count, cut->owner, keys, e);
}

/* Through the ds of the first priority that offers any acceptable key. */
static int
by_deleg(const struct chase *c, const struct level *parent,
    const struct zw_rrset *set, const struct level *child, struct zw_error *e)
{
	struct zw_rr ds = { .owner = child->zone->apex, .type = ZW_DS };
	struct zw_records digests = { 0 };
	int good = zw_validate(c->v,
	    ZW_AUTHORITY(parent->zone->apex, parent->keys), set, NULL, e);
	bool offered = false;
	uint16_t priority = 0;

	for (size_t i = 0; good > 0 && i < set->count; i++) {
		struct zw_deleg deleg =
		    zw_deleg_unpack(c->codes, set->rrs[i].rdata);
		struct zw_cursor items = zw_cursor(deleg.ds);

		if (offered && deleg.svcb.priority != priority)
			break;
		priority = deleg.svcb.priority;
		offered |= deleg.refs.len > 0;
		while (good > 0 && items.left > 0) {
			ds.rdata = zw_take_string(&items);
			offered |= zw_accepts_ds(&c->v->policy, ds.rdata);
			if (zw_records_add(&digests, &ds, e) != 0)
				good = -1;
		}
	}
	if (good > 0)
		good = zw_authenticate(c->v,
		    ZW_SET_LABEL(c->codes, set->rrs->owner, set->type),
		    digests.at, digests.count, ds.owner, child->keys, e);
	zw_records_free(&digests);
	return good;
}

/*
 * Sets *APEX to the highest zone below ZONE that holds NAME, by the word of an
 * NS RRset, a DELEG or an anchor; or to NULL.  FOUND is the look-up of NAME.
 */
static int
find_child(const struct chase *c, const struct zw_store *zone,
    const uint8_t *name, const struct zw_lookup *found, const uint8_t **apex,
    struct zw_error *e)
{
	const uint8_t *child;
	int delegated = zw_deleg_covers(zone, name, &child, &c->v->arena, e);

	*apex = found->outcome == ZW_FOUND_CUT ? found->node.owner : NULL;
	if (delegated > 0 && (*apex == NULL || zw_name_below(*apex, child)))
		*apex = child;
	for (; zw_name_below(name, zone->apex); name = zw_name_parent(name))
		if (zw_is_trust_point(c->v, name) &&
		    (*apex == NULL || zw_name_below(*apex, name)))
			*apex = name;
	return delegated < 0 ? -1 : 0;
}

static int
by_parent(const struct chase *c, const struct level *parent,
    const struct level *child, struct zw_error *e)
{
	const uint16_t types[] = { c->codes->dsso, ZW_DS };
	const uint8_t *apex = child->zone->apex, *cut;
	const char *from =
	    ZW_SET_LABEL(c->codes, parent->zone->apex, ZW_DNSKEY);
	const char *to = ZW_SET_LABEL(c->codes, apex, ZW_DNSKEY);
	struct zw_trail *trail = &c->v->trail;
	size_t start = trail->count, mark = start;
	const struct zw_rrset *deleg;
	struct zw_lookup found;
	int good = 0;

	if (zw_zone_lookup(parent->zone, apex, ZW_NS, &found, &c->v->arena,
		e) != 0 ||
	    find_child(c, parent->zone, apex, &found, &cut, e) != 0 ||
	    zw_deleg_find(parent->zone, apex, &deleg, &c->v->arena, e) != 0)
		return -1;
	if (cut != NULL && !zw_name_equal(cut, apex))
		return zw_trail_add(trail, ZW_LINK_BROKEN, from, to,
		    "the zone %s is not given", ZW_NAME(cut));
	if (deleg == NULL && found.outcome != ZW_FOUND_CUT)
		return zw_trail_add(trail, ZW_LINK_BROKEN, from, to,
		    "there is no delegation");
	if (deleg == NULL && !zw_cut_is_secure(c->codes, &found.node))
		return zw_trail_add(trail, ZW_LINK_BROKEN, from, to,
		    "the delegation has no DS or DSSO");
	for (size_t i = 0;
	     good == 0 && found.outcome == ZW_FOUND_CUT && i < ZW_COUNT(types);
	     i++) {
		mark = trail->count;
		good = by_digests(c, parent, &found.node, types[i], child->keys,
		    e);
	}
	if (good == 0 && deleg != NULL) {
		mark = trail->count;
		good = by_deleg(c, parent, deleg, child, e);
	}
	if (good > 0)
		zw_trail_drop(trail, start, mark);
	return good;
}

/* Without its parent: by an anchor of its own, or by an OSIG. */
static int
by_itself(const struct chase *c, const struct level *level, struct zw_error *e)
{
	const uint8_t *apex = level->zone->apex;
	struct zw_trail *trail = &c->v->trail;
	size_t start = trail->count, mark;
	int good = 0;

	if (zw_is_trust_point(c->v, apex))
		good = zw_authenticate_anchored(c->v, apex, level->keys, e);
	if (good != 0)
		return good;
	mark = trail->count;
	good = zw_authenticate_off_tree(c->v, c->certs, level->zone,
	    level->keys, e);
	if (good > 0)
		zw_trail_drop(trail, start, mark);
	return good;
}

/*
 * Judges LEVEL, given the closest zone above it.  The trail from START on is
 * what led there: a chain that begins at this level replaces it.
 */
static int
descend(const struct chase *c, const struct level *above, struct level *level,
    size_t start, struct zw_error *e)
{
	struct zw_trail *trail = &c->v->trail;
	size_t mark;
	int good = 0;

	if (zw_apex_keys(c->v, level->zone, &level->keys, e) != 0)
		return -1;
	if (above->trusted)
		good = by_parent(c, above, level, e);
	mark = trail->count;
	if (good == 0 && (good = by_itself(c, level, e)) > 0)
		zw_trail_drop(trail, start, mark);
	level->trusted = good > 0;
	return good < 0 ? -1 : 0;
}

/* Goes through the given zones from the top down to ZONE. */
static int
trust_zone(const struct chase *c, const struct zw_store *zone,
    struct level *level, struct zw_error *e)
{
	struct zw_trail *trail = &c->v->trail;
	size_t start = trail->count;

	*level = (struct level){ 0 };
	for (unsigned n = 0; n <= zw_name_labels(zone->apex); n++) {
		struct level next = { zw_zones_find(&c->v->zones,
		    zw_name_suffix(zone->apex, n)) };

		if (next.zone == NULL)
			continue;
		if (descend(c, level, &next, start, e) != 0)
			return -1;
		*level = next;
	}
	if (!level->trusted && trail->count == start) {
		const uint8_t *point = zw_trust_point(c->v, zone->apex);
		const char *to = ZW_SET_LABEL(c->codes, zone->apex, ZW_DNSKEY);

		return point != NULL ?
		    zw_trail_add(trail, ZW_LINK_BROKEN, NOWHERE, to,
			"the zone %s is not given", ZW_NAME(point)) :
		    zw_trail_add(trail, ZW_LINK_BROKEN, NOWHERE, to,
			"no anchor or OSIG is at or above the zone");
	}
	return level->trusted;
}

/* Validates what the zone has for the question, be it an alias. */
static int
judge(const struct chase *c, const struct level *level,
    const struct zw_question *q, const struct zw_lookup *found,
    struct zw_error *e)
{
	const uint8_t *apex = level->zone->apex, *encloser, *child;
	const char *from = ZW_SET_LABEL(c->codes, apex, ZW_DNSKEY);
	const char *to = ZW_SET_LABEL(c->codes, q->name, q->type);
	int good;

	if (find_child(c, level->zone,
		zw_is_parental(c->codes, q->type) ? zw_name_parent(q->name) :
						    q->name,
		found, &child, e) != 0)
		return -1;
	if (child != NULL)
		return zw_trail_add(&c->v->trail, ZW_LINK_BROKEN, from, to,
		    "the zone %s is not given", ZW_NAME(child));
	if (found->set == NULL)
		return zw_trail_add(&c->v->trail, ZW_LINK_BROKEN, from, to,
		    "there is no such %s, and absence is never validated",
		    found->outcome == ZW_FOUND_NODATA ? "set" : "name");
	good = zw_validate(c->v, ZW_AUTHORITY(apex, level->keys), found->set,
	    &encloser, e);
	if (good > 0 && (found->wildcard || encloser != NULL))
		zw_warn(c->v->ctx, NULL,
		    "%s comes from a wildcard, and nothing proves that the "
		    "name has no data of its own",
		    ZW_NAME(q->name));
	return good;
}

/* One step of the answer.  ALIAS is the set that led here, or NULL. */
static int
resolve(const struct chase *c, const struct zw_question *q,
    const struct zw_rrset *alias, struct zw_lookup *found, struct zw_error *e)
{
	const struct zw_store *zone = zw_zones_closest(&c->v->zones,
	    zw_is_parental(c->codes, q->type) ? zw_name_parent(q->name) :
						q->name);
	const char *from = alias == NULL ?
	    NOWHERE :
	    ZW_SET_LABEL(c->codes, alias->rrs->owner, alias->type);
	const char *to = ZW_SET_LABEL(c->codes, q->name, q->type);
	struct level level;
	int good;

	if (zone == NULL)
		return zw_trail_add(&c->v->trail, ZW_LINK_BROKEN, from, to,
		    "none of the given zones holds it");
	if (zw_zone_lookup(zone, q->name, q->type, found, &c->v->arena, e) != 0)
		return -1;
	if (alias != NULL)
		zw_trail_add(&c->v->trail, ZW_LINK_GOOD, from,
		    found->set != NULL && found->outcome != ZW_FOUND_CUT ?
			ZW_SET_LABEL(c->codes, found->node.owner,
			    found->set->type) :
			to,
		    "alias for %s", ZW_NAME(q->name));
	if ((good = trust_zone(c, zone, &level, e)) <= 0)
		return good;
	return judge(c, &level, q, found, e);
}

static int
conclude(const struct chase *c, const struct zw_question *q,
    const struct zw_lookup *found, enum zw_link_state state, const char *text)
{
	return zw_trail_add(&c->v->trail, state,
	    ZW_SET_LABEL(c->codes, found->node.owner, found->set->type),
	    ZW_SET_LABEL(c->codes, q->name, q->type), "%s", text);
}

int
zw_so_validate(struct zw_validator *v, const struct zw_certs *certs,
    const struct zw_question *q, struct zw_error *e)
{
	const struct chase c = { v, certs, &v->ctx->codes };
	struct zw_lookup found = { 0 };
	struct zw_question next = *q;
	struct zw_error cap;

	for (unsigned aliases = 0; aliases <= ZW_ALIASES_MAX; aliases++) {
		int good = resolve(&c, &next, found.set, &found, e);

		if (good <= 0)
			return good;
		if (found.outcome == ZW_FOUND_ANSWER)
			return !found.wildcard ||
			    conclude(&c, &next, &found, ZW_LINK_GOOD,
				"wildcard, without proof");
		if (found.target == NULL)
			return conclude(&c, &next, &found, ZW_LINK_BROKEN,
			    "the name grows too long");
		/* The DNAME vouches for the CNAME that it implies. */
		if (q->type == ZW_CNAME)
			return conclude(&c, &next, &found, ZW_LINK_GOOD,
			    "synthesised");
		zw_name_copy(next.name, found.target);
	}
	zw_error_set(&cap, NULL, "the cap of %d aliases is reached",
	    ZW_ALIASES_MAX);
	return conclude(&c, &next, &found, ZW_LINK_BROKEN, cap.text);
}
