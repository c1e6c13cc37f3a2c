/* The names of a zone in the order of their hashes. */
#include "dnssec/chain_dummies.h"
#include "dnssec/cover.h"
#include "dnssec/denial_hash.h"

struct lister {
	const struct zw_chain *chain;
	struct zw_sorter *list;
};

/* What one part needs. */
struct tools {
	const struct zw_chain *chain;
	struct zw_part *part;
	struct zw_digest *digest;
	struct zw_types types;
};

/* An item has the hash as its key, and the role, name and bitmap as value. */
static struct zw_buf *
start_item(struct tools *t, enum zw_hashed_role role, const uint8_t *name)
{
	struct zw_buf *value = &t->part->aux;

	value->len = 0;
	zw_put8(value, (uint8_t)role);
	zw_put_bytes(value, zw_name_bytes(name));
	return value;
}

static int
end_item(struct tools *t, const uint8_t *name, struct zw_error *e)
{
	uint8_t hash[ZW_HASHED_LEN];

	if (zw_hash_owner(t->digest, &t->chain->params, name, hash, e) != 0)
		return -1;
	zw_put_item(&t->part->out,
	    (struct zw_item){ { hash, sizeof(hash) },
		zw_buf_bytes(&t->part->aux) });
	return 0;
}

static int
add_dummies(struct tools *t, const struct zw_node *node, struct zw_error *e)
{
	uint8_t name[ZW_NAME_MAX];
	uint32_t count = t->chain->params.kind == ZW_CHAIN_NSEC2 ?
	    zw_dummies_ordered(node, t->chain->zone->apex) :
	    0;

	while (count-- > 0) {
		zw_dummy_name(name, node->owner, count);
		start_item(t, ZW_HASHED_DUMMY, name);
		if (end_item(t, name, e) != 0)
			return -1;
	}
	return 0;
}

static int
add_name(struct tools *t, const uint8_t *name, const struct zw_node *node,
    struct zw_error *e)
{
	const struct zw_codes *codes = &t->chain->zone->ctx->codes;
	enum zw_hashed_role role =
	    node->count > 0 ? ZW_HASHED_DATA : ZW_HASHED_EMPTY;
	struct zw_buf *value;

	if (node->place == ZW_CUT && !zw_cut_has_data(codes, node))
		role = ZW_HASHED_INSECURE;
	value = start_item(t, role, name);
	zw_put_node_bitmap(value, t->chain, node, &t->types);
	if (role == ZW_HASHED_EMPTY &&
	    t->chain->params.kind == ZW_CHAIN_NSEC2) {
		value->len = ZW_MIN(value->len, 1 + zw_name_len(name));
		zw_types_add(&t->types, codes->exist);
		zw_put_bitmap(value, &t->types);
	}
	return end_item(t, name, e);
}

/*
 * Adds the empty non-terminals between NAME and its successor NEXT: the
 * ancestors of NEXT that NAME does not share.
 */
static int
add_between(struct tools *t, const uint8_t *name, const uint8_t *next,
    struct zw_error *e)
{
	const struct zw_node empty = { 0 };
	unsigned labels = zw_name_labels(next);

	if (t->chain->no_exist)
		return 0;
	for (unsigned n = zw_name_shared(name, next) + 1; n < labels; n++)
		if (add_name(t, zw_name_suffix(next, n), &empty, e) != 0)
			return -1;
	return 0;
}

static int
hash_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	struct tools t = { .chain = ((const struct lister *)arg)->chain,
		.part = part };
	const uint8_t **next = zw_chain_successors(t.chain, part, e);
	int status = 0;

	if (next == NULL || (t.digest = zw_digest_new(ZW_SHA1, e)) == NULL)
		return -1;
	for (size_t i = 0; i < part->rows.count && status == 0; i++) {
		const struct zw_node *node = &part->rows.at[i].nodes[0];

		if (next[i] != NULL &&
		    (status = add_name(&t, node->owner, node, e)) == 0 &&
		    (status = add_dummies(&t, node, e)) == 0)
			status = add_between(&t, node->owner, next[i], e);
	}
	zw_digest_free(t.digest);
	return status;
}

static int
keep_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	return zw_sorter_add_all(((struct lister *)arg)->list, &part->out, e);
}

struct zw_sorter *
zw_hashed_list(const struct zw_chain *chain, struct zw_error *e)
{
	const struct zw_ctx *ctx = chain->zone->ctx;
	struct lister lister = { chain, zw_sorter_new(ctx, e) };
	struct zw_walk walk = { { chain->zone }, "hashing", hash_part,
		keep_part, &lister };

	if (lister.list != NULL && zw_walk(&walk, e) != 0) {
		zw_sorter_free(lister.list);
		return NULL;
	}
	return lister.list;
}

int
zw_hashed_next(struct zw_sorter *list, struct zw_hashed *hashed,
    struct zw_error *e)
{
	struct zw_item item;
	struct zw_cursor c;
	int more = zw_sorter_next(list, &item, e);

	if (more <= 0)
		return more;
	memcpy(hashed->hash, item.key.data, ZW_HASHED_LEN);
	c = zw_cursor(item.value);
	hashed->role = zw_take8(&c);
	hashed->name = zw_take_name(&c);
	hashed->bitmap = zw_take_rest(&c);
	return 1;
}
