/*
 * The faults of a hashed chain: its chain records against the hashes of the
 * zone.
 */
#include "dnssec/chain.h"
#include "dnssec/cover.h"
#include "dnssec/denial_hash.h"

struct checker {
	const struct zw_chain *chain;
	struct zw_findings *faults;
	uint16_t type;
	struct zw_digest *digest;
	struct zw_buf scratch;
	struct zw_arena arena;

	/* The chain record in hand. */
	struct zw_nodes nodes;
	const uint8_t *owner;
	uint8_t hash[ZW_HASHED_LEN];
	struct zw_denial_rr nsec;

	/* The previous chain record, and the hash of the first. */
	bool has_last, last_opts_out;
	uint8_t last_owner[ZW_NAME_MAX], last_next[ZW_HASHED_LEN];
	uint8_t first[ZW_HASHED_LEN];
	/*
	 * An omitted name that hashes before the first record.  The last record
	 * covers it, and so must opt out.
	 */
	bool has_early;
	uint8_t early[ZW_NAME_MAX];
};

/* How many records of this chain NODE has.  NSEC is set to one of them. */
static size_t
find_chain_records(const struct checker *c, const struct zw_node *node,
    struct zw_denial_rr *nsec)
{
	const struct zw_rrset *set =
	    zw_node_find_ours(&c->chain->zone->ctx->codes, node, c->type);
	struct zw_denial_rr other;
	size_t found = 0;

	for (size_t i = 0; set != NULL && i < set->count; i++) {
		struct zw_denial_rr *into = found == 0 ? nsec : &other;

		zw_denial_rr_unpack(into, &set->rrs[i]);
		found += zw_denial_same(&into->params, &c->chain->params);
	}
	return found;
}

static void
check_order(struct checker *c, const uint8_t *next)
{
	if (!c->has_last || memcmp(c->last_next, next, ZW_HASHED_LEN) == 0)
		return;
	zw_fault(c->faults, c->last_owner, c->type, ZW_RULE_CHAIN_ORDER,
	    "it does not point to the next hash");
}

/* Moves on to the next chain record.  The owner is NULL after the last. */
static int
advance(struct checker *c, struct zw_error *e)
{
	struct zw_node node;
	int more = 0;

	if (c->owner != NULL) {
		check_order(c, c->hash);
		if (!c->has_last)
			memcpy(c->first, c->hash, ZW_HASHED_LEN);
		c->has_last = true;
		c->last_opts_out = c->nsec.params.opt_out;
		zw_name_copy(c->last_owner, c->owner);
		memcpy(c->last_next, c->nsec.next.data, ZW_HASHED_LEN);
	}
	c->owner = NULL;
	while (c->owner == NULL &&
	    (more = zw_nodes_next(&c->nodes, &node, e)) > 0) {
		size_t count = find_chain_records(c, &node, &c->nsec);

		if (count > 1)
			zw_fault(c->faults, node.owner, c->type,
			    ZW_RULE_CHAIN_EXTRA, "the name has more than one");
		if (count == 0)
			continue;
		if (c->nsec.flags <= 1 && c->nsec.next.len == ZW_HASHED_LEN &&
		    zw_hashed_owner_parse(c->hash, c->chain->params.kind,
			node.owner, c->chain->zone->apex))
			c->owner = node.owner;
		else
			zw_fault(c->faults, node.owner, c->type,
			    ZW_RULE_CHAIN_EXTRA,
			    "its owner, flags or next hash are malformed");
	}
	return more < 0 ? -1 : 0;
}

/* 1 if the zone has a chain record for NAME. */
static int
has_chain_record(struct checker *c, const uint8_t *name, struct zw_error *e)
{
	const struct zw_chain *chain = c->chain;
	uint8_t hash[ZW_HASHED_LEN];
	struct zw_node node;
	struct zw_denial_rr nsec;
	int found;

	c->scratch.len = 0;
	zw_arena_reset(&c->arena);
	if (zw_hash_owner(c->digest, &chain->params, name, hash, e) != 0)
		return -1;
	zw_put_hashed_owner(&c->scratch, chain->params.kind, hash,
	    chain->zone->apex);
	if (zw_buf_check(&c->scratch, e) != 0)
		return -1;
	found = zw_store_find(chain->zone, c->scratch.data, ZW_SEEK_AT, &node,
	    &c->arena, e);
	return found > 0 ? find_chain_records(c, &node, &nsec) > 0 : found;
}

/* 1 if NODE needs the empty non-terminals above it in the chain. */
static int
needs_ancestors(void *arg, const struct zw_node *node, struct zw_error *e)
{
	struct checker *c = arg;

	if (!zw_is_chained(c->chain, node))
		return 0;
	if (node->place != ZW_CUT ||
	    zw_cut_has_data(&c->chain->zone->ctx->codes, node))
		return 1;
	return has_chain_record(c, node->owner, e);
}

static void
report_missing(struct checker *c, const uint8_t *name)
{
	zw_fault(c->faults, name, c->type, ZW_RULE_CHAIN_MISSING,
	    "the chain has no record for this name");
}

static int
check_absent(struct checker *c, const struct zw_hashed *wanted,
    struct zw_error *e)
{
	int needed = wanted->role == ZW_HASHED_DATA || c->type != ZW_NSEC3 ||
	    (c->has_last && !c->last_opts_out);

	if (needed == 0 && wanted->role == ZW_HASHED_EMPTY &&
	    (needed = zw_store_each(c->chain->zone, wanted->name,
		 needs_ancestors, c, e)) < 0)
		return -1;
	if (needed > 0) {
		report_missing(c, wanted->name);
	} else if (!c->has_last) {
		c->has_early = true;
		zw_name_copy(c->early, wanted->name);
	}
	return 0;
}

/*
 * Reports the chain records before HASH, or all that are left, as having no
 * name.
 */
static int
skip_extras(struct checker *c, const uint8_t *hash, struct zw_error *e)
{
	while (c->owner != NULL &&
	    (hash == NULL || memcmp(c->hash, hash, ZW_HASHED_LEN) < 0)) {
		zw_fault(c->faults, c->owner, c->type, ZW_RULE_CHAIN_EXTRA,
		    "no name in the zone has this hash");
		if (advance(c, e) != 0)
			return -1;
	}
	return 0;
}

static int
check_name(struct checker *c, const struct zw_hashed *wanted,
    struct zw_error *e)
{
	if (wanted->role == ZW_HASHED_EMPTY && c->type != ZW_NSEC3)
		zw_fault(c->faults, wanted->name,
		    c->chain->zone->ctx->codes.exist, ZW_RULE_CHAIN_MISSING,
		    "an empty non-terminal needs an EXIST");
	if (skip_extras(c, wanted->hash, e) != 0)
		return -1;
	if (c->owner == NULL ||
	    memcmp(c->hash, wanted->hash, ZW_HASHED_LEN) != 0)
		return check_absent(c, wanted, e);
	if (wanted->role != ZW_HASHED_DUMMY)
		zw_bitmap_check(c->chain, c->owner, wanted->name,
		    c->nsec.bitmap, wanted->bitmap, c->faults);
	return advance(c, e);
}

static int
compare(struct checker *c, struct zw_sorter *list, struct zw_error *e)
{
	struct zw_hashed wanted;
	int more;

	if (advance(c, e) != 0)
		return -1;
	while ((more = zw_hashed_next(list, &wanted, e)) > 0)
		if (check_name(c, &wanted, e) != 0)
			return -1;
	if (more < 0 || skip_extras(c, NULL, e) != 0)
		return -1;
	check_order(c, c->first);
	if (c->has_early && !c->last_opts_out)
		report_missing(c, c->early);
	return 0;
}

int
zw_hashed_check(const struct zw_chain *chain, struct zw_findings *faults,
    struct zw_error *e)
{
	struct checker c = { .chain = chain,
		.faults = faults,
		.type = zw_denial_type(&chain->zone->ctx->codes,
		    chain->params.kind),
		.nodes = { .store = chain->zone } };
	struct zw_sorter *list = zw_hashed_list(chain, e);
	int status = -1;

	if (list != NULL && (c.digest = zw_digest_new(ZW_SHA1, e)) != NULL)
		status = compare(&c, list, e);
	zw_sorter_free(list);
	zw_digest_free(c.digest);
	zw_nodes_close(&c.nodes);
	zw_buf_free(&c.scratch);
	zw_arena_free(&c.arena);
	return status;
}
