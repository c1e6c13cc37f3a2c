/*
 * What makes a catalog zone broken, so that its consumers ignore it (RFC 9432).
 */
#include "check/lint_checks.h"

#define BROKEN(c, rr, format, ...)                          \
	zw_warn((c)->zone->ctx, ZW_RULE_CATALOG, &(rr)->at, \
	    "the catalog is broken: " format, __VA_ARGS__)

struct catalog {
	const struct zw_store *zone;
	uint8_t zones[ZW_NAME_MAX]; /* the parent of the member nodes */
	struct zw_records members;
};

static int
visit(void *arg, const struct zw_node *node, struct zw_error *e)
{
	struct catalog *c = arg;
	const struct zw_rrset *set = zw_node_find(node, ZW_PTR);
	const unsigned depth =
	    zw_name_labels(node->owner) - zw_name_labels(c->zones);
	const struct zw_text label = { (const char *)node->owner + 1,
		node->owner[0] };

	if (set == NULL)
		return 0;
	if (set->count > 1 &&
	    (depth == 1 || (depth == 2 && zw_text_is(label, "coo"))))
		BROKEN(c, &set->rrs[1],
		    "%s has more than one PTR: keep one (RFC 9432 %s)",
		    ZW_NAME(node->owner), depth == 1 ? "4.1" : "4.3.1");
	return depth == 1 ? zw_records_add(&c->members, set->rrs, e) : 0;
}

static int
by_member(const void *x, const void *y)
{
	const struct zw_rr *a = x, *b = y;
	int order = zw_name_compare(a->rdata.data, b->rdata.data);

	return order != 0 ? order : ZW_ORDER(a->at.line, b->at.line);
}

static void
check_members(struct catalog *c)
{
	struct zw_rr *all = c->members.at;

	if (c->members.count > 1)
		qsort(all, c->members.count, sizeof(*all), by_member);
	for (size_t i = 1; i < c->members.count; i++)
		if (zw_name_equal(all[i].rdata.data, all[i - 1].rdata.data))
			BROKEN(c, &all[i],
			    "%s is also listed at %s: keep one (RFC 9432 4.1)",
			    ZW_NAME(all[i].rdata.data),
			    ZW_NAME(all[i - 1].owner));
}

static int
check_version(struct catalog *c, const uint8_t *owner, struct zw_error *e)
{
	static const uint8_t two[] = { 1, '2' };
	struct zw_node node;
	int found = zw_store_find(c->zone, owner, ZW_SEEK_AT, &node,
	    &c->members.arena, e);
	const struct zw_rrset *set =
	    found > 0 ? zw_node_find(&node, ZW_TXT) : NULL;

	if (found < 0)
		return -1;
	if (set == NULL || set->count > 1 ||
	    !zw_rrset_has(set, (struct zw_bytes){ two, sizeof(two) }))
		BROKEN(c, (set != NULL ? set : c->zone->top.sets)->rrs,
		    "give %s just one TXT, \"2\" (RFC 9432 4.2.1)",
		    ZW_NAME(owner));
	return 0;
}

/* RFC 9432 4 recommends this, and no other zone has a use for it. */
static bool
has_invalid_server(const struct zw_store *zone)
{
	const struct zw_rrset *set = zw_node_find(&zone->top, ZW_NS);

	return set != NULL && set->count == 1 &&
	    zw_name_equal(set->rrs->rdata.data, (const uint8_t *)"\7invalid");
}

int
zw_lint_catalog(const struct zw_store *zone, struct zw_error *e)
{
	struct catalog c = { zone };
	uint8_t version[ZW_NAME_MAX];
	int status;

	if (!zw_name_child(version, zw_text("version"), zone->apex) ||
	    !zw_name_child(c.zones, zw_text("zones"), zone->apex))
		return 0;
	status = zw_store_each(zone, c.zones, visit, &c, e);
	if (status == 0 && (c.members.count > 0 || has_invalid_server(zone))) {
		if (zone->rclass != ZW_CLASS_IN)
			BROKEN(&c, zone->top.sets->rrs,
			    "give %s the class IN (RFC 9432 4.1)",
			    ZW_NAME(zone->apex));
		check_members(&c);
		status = check_version(&c, version, e);
	}
	zw_records_free(&c.members);
	return status;
}
