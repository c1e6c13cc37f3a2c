/* The records of a hashed chain. */
#include "dnssec/chain_disguise.h"
#include "dnssec/denial_hash.h"

struct builder {
	const struct zw_chain *chain;
	struct zw_store *chain_rrs;
	/* The chain record that waits to learn its successor. */
	uint8_t first[ZW_HASHED_LEN], hash[ZW_HASHED_LEN], name[ZW_NAME_MAX];
	struct zw_buf bitmap, wire;
	bool waiting;
	struct zw_dummy_models models;
};

static struct zw_rr
blank(const struct zw_chain *chain, const uint8_t *owner, uint16_t type)
{
	return (struct zw_rr){ .owner = owner,
		.rdata = { owner, 0 },
		.type = type,
		.rclass = chain->zone->rclass,
		.ttl = zw_denial_ttl(chain->zone, chain->params.kind) };
}

static int
add_nsec(struct builder *b, const uint8_t *next, struct zw_error *e)
{
	const struct zw_chain *chain = b->chain;
	const struct zw_denial *params = &chain->params;
	struct zw_rr rr;
	size_t len;

	b->wire.len = 0;
	zw_put_hashed_owner(&b->wire, params->kind, b->hash, chain->zone->apex);
	len = b->wire.len;
	zw_put_denial_rr(&b->wire, params,
	    (struct zw_bytes){ next, ZW_HASHED_LEN });
	zw_put_bytes(&b->wire, zw_buf_bytes(&b->bitmap));
	if (zw_buf_check(&b->wire, e) != 0 || zw_buf_check(&b->bitmap, e) != 0)
		return -1;
	rr = blank(chain, b->wire.data,
	    zw_denial_type(&chain->zone->ctx->codes, params->kind));
	rr.rdata = (struct zw_bytes){ b->wire.data + len, b->wire.len - len };
	return zw_store_add(b->chain_rrs, &rr, e);
}

static int
take_name(struct builder *b, struct zw_hashed *hashed, struct zw_error *e)
{
	const struct zw_chain *chain = b->chain;
	struct zw_rr exist;

	if (hashed->role == ZW_HASHED_DUMMY &&
	    zw_dummy_disguise(&b->models, chain, hashed, e) != 0)
		return -1;
	if (!b->waiting)
		memcpy(b->first, hashed->hash, ZW_HASHED_LEN);
	else if (memcmp(b->hash, hashed->hash, ZW_HASHED_LEN) == 0)
		return zw_fail(e,
		    "%s and %s have one hash: choose another salt",
		    ZW_NAME(b->name), ZW_NAME(hashed->name));
	else if (add_nsec(b, hashed->hash, e) != 0)
		return -1;
	b->waiting = true;
	memcpy(b->hash, hashed->hash, ZW_HASHED_LEN);
	zw_name_copy(b->name, hashed->name);
	b->bitmap.len = 0;
	zw_put_bytes(&b->bitmap, hashed->bitmap);
	if (hashed->role != ZW_HASHED_EMPTY ||
	    chain->params.kind != ZW_CHAIN_NSEC2)
		return 0;
	exist = blank(chain, hashed->name, chain->zone->ctx->codes.exist);
	return zw_store_add(b->chain_rrs, &exist, e);
}

static int
add_nsecs(struct builder *b, struct zw_error *e)
{
	struct zw_sorter *list = zw_hashed_list(b->chain, e);
	struct zw_hashed hashed;
	int status = -1;

	if (list != NULL)
		while ((status = zw_hashed_next(list, &hashed, e)) > 0 &&
		    (status = take_name(b, &hashed, e)) == 0)
			continue;
	zw_sorter_free(list);
	return status != 0 ? -1 : add_nsec(b, b->first, e);
}

/*
 * To a server an NSEC2 is ordinary data, which a CNAME or a delegation at its
 * owner would hide.
 */
static int
find_clashes(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct zw_codes *codes = arg;

	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_row *row = &part->rows.at[i];

		if (zw_node_find(&row->nodes[1], codes->nsec2) != NULL &&
		    (row->nodes[0].place == ZW_CUT ||
			zw_node_find(&row->nodes[0], ZW_CNAME) != NULL))
			return zw_fail(e,
			    "the hashed owner %s is a CNAME or a cut of the "
			    "zone: choose another salt",
			    ZW_NAME(row->owner));
	}
	return 0;
}

struct zw_store *
zw_chain_build(const struct zw_chain *chain, struct zw_error *e)
{
	const struct zw_ctx *ctx = chain->zone->ctx;
	struct builder b = { .chain = chain,
		.chain_rrs = zw_store_new(ctx, ZW_STORE_QUIET, e) };
	bool good = b.chain_rrs != NULL &&
	    zw_denial_check(&chain->params, chain->zone->apex, e) == 0 &&
	    add_nsecs(&b, e) == 0 && zw_store_seal(b.chain_rrs, e) == 0 &&
	    (chain->params.kind != ZW_CHAIN_NSEC2 ||
		zw_walk_check(chain->zone, b.chain_rrs, find_clashes,
		    &ctx->codes, e) == 0);

	zw_buf_free(&b.bitmap);
	zw_buf_free(&b.wire);
	zw_dummy_models_free(&b.models);
	if (good)
		return b.chain_rrs;
	zw_store_free(b.chain_rrs);
	return NULL;
}
