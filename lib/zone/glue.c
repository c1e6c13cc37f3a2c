#include "zone/glue.h"

#include "zone/walk.h"

struct search {
	const struct zw_store *zone;
	/* NS records turned around: at the server, naming the zone it serves.
	 */
	struct zw_store *wanted;
};

static bool
has_address(const struct zw_node *node)
{
	return zw_node_find(node, ZW_A) != NULL ||
	    zw_node_find(node, ZW_AAAA) != NULL;
}

/* Glue mostly follows its cut at once, which saves looking further. */
static bool
is_nearby(const struct zw_part *part, size_t row, const uint8_t *host)
{
	for (size_t i = row; i < ZW_MIN(row + 4, part->rows.count); i++)
		if (zw_name_equal(part->rows.at[i].owner, host))
			return has_address(&part->rows.at[i].nodes[0]);
	return false;
}

static int
list_hosts(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct zw_store *zone = ((const struct search *)arg)->zone;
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

			/* A wildcard may answer for all but a cut's own. */
			if (rr.rdata.len < apex.len ||
			    !zw_name_within(host, apex.data) ||
			    (zone->has_wildcard &&
				(node->place == ZW_APEX ||
				    !zw_name_within(host, node->owner))) ||
			    is_nearby(part, i, host))
				continue;
			rr.rdata = zw_name_bytes(rr.owner);
			rr.owner = host;
			zw_put_rr(&part->out, &rr);
		}
	}
	return 0;
}

static int
keep_hosts(void *arg, struct zw_part *part, struct zw_error *e)
{
	return zw_store_add_all(((struct search *)arg)->wanted, &part->out, e);
}

static int
match_hosts(void *arg, struct zw_part *part, struct zw_error *e)
{
	(void)arg;
	(void)e;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_row *row = &part->rows.at[i];
		const struct zw_rrset *users =
		    zw_node_find(&row->nodes[1], ZW_NS);

		if (users != NULL && !has_address(&row->nodes[0]))
			zw_log(&part->log, ZW_LEVEL_WARNING, &users->rrs->at,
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
	struct search search = { zone,
		zw_store_new(zone->ctx, ZW_STORE_QUIET, e) };
	struct zw_walk list = { .stores = { zone },
		.stage = "checking",
		.work = list_hosts,
		.emit = keep_hosts,
		.arg = &search };
	struct zw_walk match = { .stores = { zone, search.wanted },
		.stage = "checking",
		.work = match_hosts };
	int status = -1;

	if (search.wanted != NULL && zw_walk(zone->ctx, &list, e) == 0 &&
	    zw_store_seal(search.wanted, e) == 0)
		status = search.wanted->records > 0 ?
		    zw_walk(zone->ctx, &match, e) :
		    0;
	zw_store_free(search.wanted);
	return status;
}
