/* Which chains a zone has, and the faults of an NSEC chain. */
#include "dnssec/chain.h"
#include "dnssec/cover.h"

/* A change of salt needs two at once. */
#define NSEC3_CHAINS_MAX 4

struct checker {
	struct zw_chain chain;
	struct zw_findings *faults;
	struct zw_denial hashed[NSEC3_CHAINS_MAX + 1];
	size_t nhashed;
	bool has_nsec;
};

static void
check_nsec(const struct zw_chain *chain, const struct zw_node *node,
    const uint8_t *next, struct zw_part *part, struct zw_types *types)
{
	const struct zw_rrset *set = zw_node_find(node, ZW_NSEC);
	struct zw_denial_rr nsec;

	if (set == NULL && next != NULL)
		zw_fault(&part->log, node->owner, ZW_NSEC,
		    ZW_RULE_CHAIN_MISSING, "the name has no NSEC");
	if (set != NULL && (next == NULL || set->count > 1))
		zw_fault(&part->log, node->owner, ZW_NSEC, ZW_RULE_CHAIN_EXTRA,
		    next == NULL ?
			"the zone has no data of its own at this name" :
			"the name has more than one");
	if (set == NULL || next == NULL)
		return;
	zw_denial_rr_unpack(&nsec, set->rrs);
	if (!zw_name_equal(nsec.next.data, next))
		zw_fault(&part->log, node->owner, ZW_NSEC, ZW_RULE_CHAIN_ORDER,
		    "it points to %s, but the next name is %s",
		    ZW_NAME(nsec.next.data), ZW_NAME(next));
	part->aux.len = 0;
	zw_put_node_bitmap(&part->aux, chain, node, types);
	zw_bitmap_check(chain, node->owner, node->owner, nsec.bitmap,
	    zw_buf_bytes(&part->aux), &part->log);
}

static bool
is_expected(const struct checker *c, const struct zw_rr *rr)
{
	struct zw_denial_rr nsec;

	if (rr->type == ZW_NSEC)
		return c->has_nsec;
	zw_denial_rr_unpack(&nsec, rr);
	for (size_t i = 0; i < c->nhashed; i++)
		if (zw_denial_same(&c->hashed[i], &nsec.params))
			return true;
	return false;
}

/* Chain records that belong to none of the zone's chains. */
static void
check_strays(const struct checker *c, const struct zw_node *node,
    struct zw_findings *faults)
{
	const struct zw_codes *codes = &c->chain.zone->ctx->codes;

	for (size_t i = 0; i < node->count; i++) {
		const struct zw_rrset *set = &node->sets[i];

		for (size_t n = 0;
		     n < set->count && zw_rrset_is_nsec(codes, set); n++) {
			if (is_expected(c, &set->rrs[n]))
				continue;
			zw_fault(faults, node->owner, set->type,
			    ZW_RULE_CHAIN_PARAMETERS,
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
		check_strays(c, node, &part->log);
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
	    ZW_RULE_CHAIN_PARAMETERS, "%s", cause.text);
	return 0;
}

static void
read_apex(struct checker *c, const struct zw_node *apex)
{
	const struct zw_rrset *set = zw_node_find(apex, ZW_NSEC3PARAM);
	struct zw_denial_rr nsec;

	c->has_nsec = zw_node_find(apex, ZW_NSEC) != NULL;
	for (size_t i = 0; set != NULL && i < set->count; i++) {
		zw_denial_rr_unpack(&nsec, &set->rrs[i]);
		if (i >= NSEC3_CHAINS_MAX || nsec.flags != 0)
			zw_fault(c->faults, apex->owner, set->type,
			    ZW_RULE_CHAIN_PARAMETERS,
			    nsec.flags != 0 ?
				"its flags must be 0 (RFC 5155 4.1.2)" :
				"there are more than four");
		else
			c->hashed[c->nhashed++] = nsec.params;
	}
}

int
zw_chains_check(const struct zw_store *zone, struct zw_findings *faults,
    struct zw_error *e)
{
	struct checker c = { .faults = faults,
		.chain = { .zone = zone,
		    .as_published = true,
		    .params = zw_denial_default(ZW_CHAIN_NSEC) } };
	struct zw_walk walk = { { zone }, "checking the chain", check_part,
		NULL, &c, .faults = faults };
	struct zw_denial detected;

	read_apex(&c, &zone->top);
	if (zw_denial_detect(zone, &detected, e) != 0)
		return -1;
	c.has_nsec |= detected.kind == ZW_CHAIN_NSEC;
	if (detected.kind == ZW_CHAIN_NSEC2)
		c.hashed[c.nhashed++] = detected;
	if (detected.kind == ZW_CHAIN_NONE)
		return 0;
	if (zw_walk(&walk, e) != 0)
		return -1;
	for (size_t i = 0; i < c.nhashed; i++)
		if (check_hashed(&c, &c.hashed[i], e) != 0)
			return -1;
	return 1;
}
