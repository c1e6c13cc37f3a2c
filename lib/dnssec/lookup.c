#include "dnssec/lookup.h"

#include "dnssec/cover.h"

/* Hashed owners are no part of the zone's names (RFC 5155 7.2.8). */
static bool
is_data(const struct zw_codes *codes, const struct zw_rrset *set)
{
	return set != NULL && set->count > 0 &&
	    (set->type == ZW_NSEC || !zw_rrset_is_nsec(codes, set));
}

static int
find_data(void *codes, const struct zw_node *node, struct zw_error *e)
{
	(void)e;
	for (size_t i = 0; i < node->count; i++)
		if (is_data(codes, &node->sets[i]))
			return 1;
	return 0;
}

/* Leaves NODE as it was unless NAME exists. */
static int
visit(const struct zw_store *zone, const uint8_t *name, struct zw_node *node,
    struct zw_arena *arena, struct zw_error *e)
{
	void *codes = (void *)&zone->ctx->codes;
	struct zw_node own;
	int found = zw_store_find(zone, name, ZW_SEEK_AT, &own, arena, e);

	if (found < 0)
		return -1;
	if (found == 0)
		own = (struct zw_node){ 0 };
	if ((found = find_data(codes, &own, e)) == 0 &&
	    (found = zw_store_each(zone, name, find_data, codes, e)) <= 0)
		return found;
	if (own.owner == NULL &&
	    (own.owner = zw_arena_copy(arena, name, zw_name_len(name), e)) ==
		NULL)
		return -1;
	*node = own;
	return found;
}

bool
zw_rrset_answers(const struct zw_codes *codes, const struct zw_rrset *set,
    uint16_t type)
{
	if (!is_data(codes, set))
		return false;
	/* draft-laurie-dnsext-nsec2v2-00 3 */
	if (type == ZW_ANY)
		return !zw_rrset_is(codes, set, codes->exist);
	return type == ZW_RRSIG ? set->nsigs > 0 : set->type == type;
}

static const struct zw_rrset *
first_answer(const struct zw_codes *codes, const struct zw_node *node,
    uint16_t type)
{
	for (size_t i = 0; i < node->count; i++)
		if (zw_rrset_answers(codes, &node->sets[i], type))
			return &node->sets[i];
	return NULL;
}

static void
refer(const struct zw_codes *codes, struct zw_lookup *found)
{
	found->outcome = ZW_FOUND_CUT;
	if ((found->set = zw_node_find(&found->node, ZW_NS)) == NULL)
		found->set = zw_node_find(&found->node, codes->ietf_deleg);
}

/* The node stands for the name that was asked for. */
static void
answer(const struct zw_codes *codes, uint16_t type, struct zw_lookup *found)
{
	const struct zw_node *node = &found->node;
	const struct zw_rrset *set = first_answer(codes, node, type);

	found->outcome = ZW_FOUND_NODATA;
	if (node->place == ZW_CUT && !zw_is_parent_side(codes, type)) {
		/* NS at a wildcard has no meaning (RFC 4592 4.2). */
		if (!found->wildcard)
			refer(codes, found);
	} else if (set != NULL) {
		found->outcome = ZW_FOUND_ANSWER;
		found->set = set;
	} else if ((found->set = zw_node_find(node, ZW_CNAME)) != NULL) {
		found->outcome = ZW_FOUND_CNAME;
		found->target = found->set->rrs->rdata.data;
	}
}

/* 1 if the node, an ancestor of NAME, sends the search elsewhere. */
static int
divert(const struct zw_codes *codes, const uint8_t *name,
    struct zw_lookup *found, struct zw_arena *arena, struct zw_error *e)
{
	const struct zw_node *node = &found->node;
	uint8_t *target;

	if (node->place == ZW_CUT) {
		refer(codes, found);
		return 1;
	}
	if ((found->set = zw_node_find(node, ZW_DNAME)) == NULL)
		return 0;
	if ((target = zw_arena_alloc(arena, ZW_NAME_MAX, 1, e)) == NULL)
		return -1;
	found->outcome = ZW_FOUND_DNAME;
	if (zw_name_rebase(target, name, node->owner,
		found->set->rrs->rdata.data))
		found->target = target;
	return 1;
}

/* The node is the closest encloser. */
static int
try_wildcard(const struct zw_store *zone, uint16_t type,
    struct zw_lookup *found, struct zw_arena *arena, struct zw_error *e)
{
	uint8_t wildcard[ZW_NAME_MAX];
	int exists = 0;

	found->outcome = ZW_FOUND_NXDOMAIN;
	found->encloser = found->node.owner;
	if (zw_name_child(wildcard, zw_text("*"), found->encloser))
		exists = visit(zone, wildcard, &found->node, arena, e);
	if (exists <= 0)
		return exists;
	found->wildcard = true;
	answer(&zone->ctx->codes, type, found);
	return 0;
}

int
zw_zone_lookup(const struct zw_store *zone, const uint8_t *name, uint16_t type,
    struct zw_lookup *found, struct zw_arena *arena, struct zw_error *e)
{
	unsigned last = zw_name_labels(name);

	*found = (struct zw_lookup){ .node.owner = zone->apex };
	if (!zw_name_within(name, zone->apex))
		return zw_fail(e, "%s is outside the zone %s", ZW_NAME(name),
		    ZW_NAME(zone->apex));
	for (unsigned n = zw_name_labels(zone->apex); n <= last; n++) {
		int status = visit(zone, zw_name_suffix(name, n), &found->node,
		    arena, e);

		if (status == 0)
			return try_wildcard(zone, type, found, arena, e);
		if (status < 0)
			return -1;
		if (n < last &&
		    (status = divert(&zone->ctx->codes, name, found, arena,
			 e)) != 0)
			return status < 0 ? -1 : 0;
	}
	answer(&zone->ctx->codes, type, found);
	return 0;
}

/*
 * Leaves the cut NODE as an ordinary name, with the RRsets that its bitmap has.
 */
static int
hide_occluded(const struct zw_store *zone, struct zw_node *node,
    struct zw_arena *arena, struct zw_error *e)
{
	struct zw_rrset *sets =
	    zw_arena_alloc(arena, node->count, sizeof(*sets), e);
	size_t count = 0;

	if (sets == NULL)
		return -1;
	for (size_t i = 0; i < node->count; i++)
		if (zw_must_sign(&zone->ctx->codes, zone->apex, node,
			&node->sets[i]))
			sets[count++] = node->sets[i];
	*node = (struct zw_node){ node->owner, sets, count, ZW_INSIDE };
	return 0;
}

int
zw_lookup_ignore_deleg(const struct zw_store *zone, const uint8_t *name,
    uint16_t type, struct zw_lookup *found, struct zw_arena *arena,
    struct zw_error *e)
{
	const struct zw_codes *codes = &zone->ctx->codes;

	/*
	 * A missing name's encloser is never a cut, so the search has met this
	 * one.
	 */
	if (found->node.place != ZW_CUT || found->wildcard)
		return 0;
	if (zw_node_find(&found->node, ZW_NS) != NULL) {
		if (type == codes->ietf_deleg)
			refer(codes, found);
		return 0;
	}
	*found = (struct zw_lookup){ ZW_FOUND_NXDOMAIN, found->node };
	if (hide_occluded(zone, &found->node, arena, e) != 0)
		return -1;
	if (zw_name_equal(name, found->node.owner))
		answer(codes, type, found);
	else
		found->encloser = found->node.owner;
	return 1;
}
