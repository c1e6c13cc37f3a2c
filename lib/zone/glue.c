#include "zone/glue.h"

#include "zone/walk.h"

/* Glue mostly follows its cut at once, which saves looking further. */
static bool
is_nearby(const struct zw_part *part, size_t row, const uint8_t *host)
{
	for (size_t i = row; i < ZW_MIN(row + 4, part->rows.count); i++)
		if (zw_name_equal(part->rows.at[i].owner, host))
			return zw_node_has_address(&part->rows.at[i].nodes[0]);
	return false;
}

/*
 * Lists each NS record under the name of its server, so that sorting brings it
 * to the server's addresses.
 */
static int
list_hosts(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct zw_store *zone = arg;
	struct zw_bytes apex = zw_name_bytes(zone->apex);

	(void)e;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *node = &part->rows.at[i].nodes[0];
		const struct zw_rrset *set = zw_node_find(node, ZW_NS);

		if (set == NULL || zw_node_is_occluded(node))
			continue;
		for (size_t n = 0; n < set->count; n++) {
			struct zw_rr rr = set->rrs[n];
			const uint8_t *host = rr.rdata.data;

			if (rr.rdata.len < apex.len ||
			    !zw_name_within(host, apex.data) ||
			    is_nearby(part, i, host))
				continue;
			rr.rdata = zw_name_bytes(rr.owner);
			rr.owner = host;
			zw_put_rr(&part->out, &rr);
		}
	}
	return 0;
}

/* 1 if a wildcard gives HOST an address, and it is not USER's own glue. */
static int
has_wildcard(const struct zw_store *zone, const uint8_t *host,
    const uint8_t *user, struct zw_arena *arena, struct zw_error *e)
{
	uint8_t wildcard[ZW_NAME_MAX];
	struct zw_node node;
	int found = 0;

	if (zw_name_within(host, user) && !zw_name_equal(user, zone->apex))
		return 0;
	while (found == 0 && zone->has_wildcard &&
	    zw_name_below(host, zone->apex)) {
		host = zw_name_parent(host);
		zw_name_child(wildcard, zw_text("*"), host);
		found =
		    zw_store_find(zone, wildcard, ZW_SEEK_AT, &node, arena, e);
	}
	return found > 0 ? zw_node_has_address(&node) : found;
}

static int
match_hosts(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct zw_store *zone = arg;

	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_row *row = &part->rows.at[i];
		const struct zw_rrset *users =
		    zw_node_find(&row->nodes[1], ZW_NS);
		int found =
		    users == NULL || zw_node_has_address(&row->nodes[0]);

		if (found == 0 && row->nodes[0].count == 0)
			found = has_wildcard(zone, row->owner,
			    users->rrs->rdata.data, &part->arena, e);
		if (found < 0)
			return -1;
		if (found == 0)
			zw_log_warning(&part->log, ZW_RULE_NO_ADDRESS,
			    &users->rrs->at,
			    "missing glue: %s, a name server of %s, has no "
			    "address",
			    ZW_NAME(row->owner),
			    ZW_NAME(users->rrs->rdata.data));
	}
	return 0;
}

int
zw_glue_check(const struct zw_store *zone, struct zw_error *e)
{
	struct zw_store *hosts = zw_store_new(zone->ctx, ZW_STORE_QUIET, e);
	struct zw_walk list = { { zone }, "checking", list_hosts,
		.arg = (void *)zone, .into = hosts };
	int status = hosts != NULL ? zw_walk(&list, e) : -1;

	if (status == 0 && hosts->records > 0)
		status = zw_walk_check(zone, hosts, match_hosts, zone, e);
	zw_store_free(hosts);
	return status;
}
