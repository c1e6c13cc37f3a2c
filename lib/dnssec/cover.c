#include "dnssec/cover.h"

bool
zw_set_is(const struct zw_codes *codes, const struct zw_rrset *set,
    uint16_t type)
{
	if (set->type != type)
		return false;
	for (size_t i = 0; i < set->count; i++)
		if (zw_rdata_is_opaque(codes, type, set->rrs[i].rdata))
			return false;
	return set->count > 0;
}

const struct zw_rrset *
zw_node_find_ours(const struct zw_codes *codes, const struct zw_node *node,
    uint16_t type)
{
	const struct zw_rrset *set = zw_node_find(node, type);

	return set != NULL && zw_set_is(codes, set, type) ? set : NULL;
}

bool
zw_set_is_link(const struct zw_codes *codes, const struct zw_rrset *set)
{
	return set->type == ZW_NSEC || set->type == ZW_NSEC3 ||
	    zw_set_is(codes, set, codes->nsec2);
}

bool
zw_set_is_denial(const struct zw_codes *codes, const struct zw_node *node,
    const struct zw_rrset *set)
{
	return zw_set_is_link(codes, set) ||
	    zw_set_is(codes, set, codes->exist) ||
	    (set->type == ZW_NSEC3PARAM && zw_node_find(node, ZW_SOA) != NULL);
}

bool
zw_must_sign(const struct zw_codes *codes, const uint8_t *apex,
    const struct zw_node *node, const struct zw_rrset *set)
{
	if (set->count == 0)
		return false;
	if (node->place == ZW_INSIDE || node->place == ZW_APEX)
		return true;
	/* A hashed owner is not hidden by what happens to have its name. */
	if (set->type != ZW_NSEC && zw_set_is_link(codes, set))
		return zw_name_equal(zw_name_parent(node->owner), apex);
	return node->place == ZW_CUT &&
	    (set->type == ZW_DS || set->type == ZW_NSEC ||
		zw_set_is(codes, set, codes->dsso));
}

static int
place_node(const struct zw_store *store, const uint8_t *apex,
    struct zw_node *node, struct zw_arena *arena, struct zw_error *e)
{
	unsigned top = zw_name_labels(apex),
		 labels = zw_name_labels(node->owner);
	bool has_dname = zw_types_has(&store->types, ZW_DNAME);

	if (labels == top)
		node->place = ZW_APEX;
	else if (zw_node_find(node, ZW_NS) != NULL)
		node->place = ZW_CUT;
	if (!zw_types_has(&store->types, ZW_NS) && !has_dname)
		return 0;
	for (unsigned n = has_dname ? top : top + 1;
	     n < labels && !zw_node_is_occluded(node); n++) {
		struct zw_node above;
		int found = zw_store_find(store, zw_name_suffix(node->owner, n),
		    ZW_SEEK_AT, &above, arena, e);

		if (found < 0)
			return -1;
		if (found > 0 && n > top && zw_node_find(&above, ZW_NS) != NULL)
			node->place = ZW_BELOW_CUT;
		else if (found > 0 && zw_node_find(&above, ZW_DNAME) != NULL)
			node->place = ZW_BELOW_DNAME;
	}
	return 0;
}

int
zw_place_fragment(const struct zw_store *store, const uint8_t *apex,
    struct zw_part *part, struct zw_error *e)
{
	for (size_t i = 0; i < part->rows.count; i++) {
		struct zw_node *node = &part->rows.at[i].nodes[0];

		if (zw_name_within(node->owner, apex) &&
		    place_node(store, apex, node, &part->arena, e) != 0)
			return -1;
	}
	return 0;
}

bool
zw_set_delegates(const struct zw_codes *codes, const struct zw_rrset *set)
{
	return set->type == ZW_DS || zw_set_is(codes, set, codes->dsso) ||
	    zw_set_is(codes, set, codes->deleg);
}

bool
zw_cut_is_secure(const struct zw_codes *codes, const struct zw_node *node)
{
	return zw_node_find(node, ZW_DS) != NULL ||
	    zw_node_find_ours(codes, node, codes->dsso) != NULL;
}

void
zw_review_wildcard_cut(const struct zw_node *node, struct zw_log *log)
{
	if (node->place == ZW_CUT && zw_name_is_wildcard(node->owner))
		zw_log(log, ZW_LEVEL_WARNING,
		    &zw_node_find(node, ZW_NS)->rrs->at,
		    "%s is a wildcard with NS records, which BIND will not "
		    "load (RFC 4592 4.2)",
		    ZW_NAME(node->owner));
}
