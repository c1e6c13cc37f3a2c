/* Which chains a zone has, and the faults of an NSEC chain. */
#include "denial/chain.h"
#include "dnssec/cover.h"

/* A change of salt needs two at once. */
#define NSEC3_CHAINS_MAX 4

struct checker {
	struct zw_chain chain;
	struct zw_faults *faults;
	struct zw_denial hashed[NSEC3_CHAINS_MAX + 1];
	size_t nhashed;
	bool has_nsec;
};

void
zw_bitmap_check(const struct zw_chain *chain, const uint8_t *owner,
    const uint8_t *name, struct zw_bytes found, struct zw_bytes wanted,
    struct zw_faults *faults)
{
	const struct zw_style style = { &chain->zone->ctx->codes,
		ZW_FORM_NATIVE };
	struct zw_buf text = { 0 };

	if (zw_bytes_equal(found, wanted))
		return;
	zw_puts(&text, "it lists (");
	zw_bitmap_print(&text, style, found);
	zw_putf(&text, "), but %s has (", ZW_NAME(name));
	zw_bitmap_print(&text, style, wanted);
	zw_fault(faults, owner, zw_denial_type(style.codes, chain->params.kind),
	    "chain-bitmap", "%s)", zw_buf_text(&text));
	zw_buf_free(&text);
}

static void
check_nsec(const struct zw_chain *chain, const struct zw_node *node,
    const uint8_t *next, struct zw_part *part, struct zw_types *types)
{
	const struct zw_rrset *set = zw_node_find(node, ZW_NSEC);
	struct zw_link link;

	if (set == NULL && next != NULL)
		zw_fault(&part->faults, node->owner, ZW_NSEC, "chain-missing",
		    "the name has no NSEC");
	if (set != NULL && (next == NULL || set->count > 1))
		zw_fault(&part->faults, node->owner, ZW_NSEC, "chain-extra",
		    next == NULL ?
			"the zone has no data of its own at this name" :
			"the name has more than one");
	if (set == NULL || next == NULL)
		return;
	zw_link_unpack(&link, set->rrs);
	if (!zw_name_equal(link.next.data, next))
		zw_fault(&part->faults, node->owner, ZW_NSEC, "chain-order",
		    "it points to %s, but the next name is %s",
		    ZW_NAME(link.next.data), ZW_NAME(next));
	part->aux.len = 0;
	zw_put_node_bitmap(&part->aux, chain, node, types);
	zw_bitmap_check(chain, node->owner, node->owner, link.bitmap,
	    zw_buf_bytes(&part->aux), &part->faults);
}

static bool
is_expected(const struct checker *c, const struct zw_rr *rr)
{
	struct zw_link link;

	if (rr->type == ZW_NSEC)
		return c->has_nsec;
	zw_link_unpack(&link, rr);
	for (size_t i = 0; i < c->nhashed; i++)
		if (zw_denial_same(&c->hashed[i], &link.params))
			return true;
	return false;
}

/* Links that belong to none of the zone's chains. */
static void
check_strays(const struct checker *c, const struct zw_node *node,
    struct zw_faults *faults)
{
	const struct zw_codes *codes = &c->chain.zone->ctx->codes;

	for (size_t i = 0; i < node->count; i++) {
		const struct zw_rrset *set = &node->sets[i];

		for (size_t n = 0; n < set->count && zw_set_is_link(codes, set);
		     n++) {
			if (is_expected(c, &set->rrs[n]))
				continue;
			zw_fault(faults, node->owner, set->type,
			    "chain-parameters",
			    set->type == ZW_NSEC ?
				"the apex has no NSEC" :
				set->type == ZW_NSEC3 ?
				"no NSEC3PARAM has its parameters" :
				"the zone has mixed parameters");
			break;
		}
	}
}

static int
check_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct checker *c = arg;
	struct zw_types types = { 0 };
	const uint8_t **next = NULL;

	if (c->has_nsec &&
	    (next = zw_chain_successors(&c->chain, part, e)) == NULL)
		return -1;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *node = &part->rows.at[i].nodes[0];

		if (next != NULL)
			check_nsec(&c->chain, node, next[i], part, &types);
		check_strays(c, node, &part->faults);
	}
	return 0;
}

static int
check_hashed(struct checker *c, const struct zw_denial *params,
    struct zw_error *e)
{
	const struct zw_store *zone = c->chain.zone;
	struct zw_error cause;

	c->chain.params = *params;
	if (zw_denial_check(params, zone->apex, &cause) == 0)
		return zw_hashed_check(&c->chain, c->faults, e);
	zw_fault(c->faults, zone->apex,
	    params->kind == ZW_CHAIN_NSEC3 ? ZW_NSEC3PARAM :
					     zone->ctx->codes.nsec2,
	    "chain-parameters", "%s", cause.text);
	return 0;
}

static void
read_apex(struct checker *c, const struct zw_node *apex)
{
	const struct zw_rrset *set = zw_node_find(apex, ZW_NSEC3PARAM);
	struct zw_link link;

	c->has_nsec = zw_node_find(apex, ZW_NSEC) != NULL;
	for (size_t i = 0; set != NULL && i < set->count; i++) {
		zw_link_unpack(&link, &set->rrs[i]);
		if (i >= NSEC3_CHAINS_MAX || link.flags != 0)
			zw_fault(c->faults, apex->owner, set->type,
			    "chain-parameters",
			    link.flags != 0 ?
				"its flags must be 0 (RFC 5155 4.1.2)" :
				"there are more than four");
		else
			c->hashed[c->nhashed++] = link.params;
	}
}

static int
find_chains(struct checker *c, struct zw_denial *detected, struct zw_error *e)
{
	const struct zw_store *zone = c->chain.zone;
	struct zw_nodes nodes = { .store = zone };
	struct zw_node apex;
	int found = zw_nodes_next(&nodes, &apex, e);

	if (found > 0)
		read_apex(c, &apex);
	zw_nodes_close(&nodes);
	if (found < 0 || zw_denial_detect(zone, detected, e) != 0)
		return -1;
	if (detected->kind == ZW_CHAIN_NSEC)
		c->has_nsec = true;
	if (detected->kind == ZW_CHAIN_NSEC2)
		c->hashed[c->nhashed++] = *detected;
	return 0;
}

int
zw_chains_check(const struct zw_store *zone, struct zw_faults *faults,
    struct zw_error *e)
{
	struct checker c = { .faults = faults,
		.chain = { .zone = zone,
		    .as_published = true,
		    .params = zw_denial_default(ZW_CHAIN_NSEC) } };
	struct zw_walk walk = { .stores = { zone },
		.stage = "checking the chain",
		.work = check_part,
		.arg = &c,
		.faults = faults };
	struct zw_denial detected;

	if (find_chains(&c, &detected, e) != 0)
		return -1;
	if (detected.kind == ZW_CHAIN_NONE)
		return 0;
	if (zw_walk(zone->ctx, &walk, e) != 0)
		return -1;
	for (size_t i = 0; i < c.nhashed; i++)
		if (check_hashed(&c, &c.hashed[i], e) != 0)
			return -1;
	return 1;
}
