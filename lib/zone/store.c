/* Filling a store. */
#include "zone/pack.h"
#include "zone/sorter.h"

struct zw_store *
zw_store_new(const struct zw_ctx *ctx, unsigned flags, struct zw_error *e)
{
	struct zw_store *store = zw_alloc(1, sizeof(*store), e);

	if (store == NULL)
		return NULL;
	store->ctx = ctx;
	store->flags = flags;
	store->rclass = ZW_CLASS_IN;
	store->blockfile.budget = ctx->budget;
	if ((store->sorter = zw_sorter_new(ctx, e)) == NULL) {
		free(store);
		return NULL;
	}
	return store;
}

/* Numbers files from 1, anew whenever the name changes. */
static int
number_file(struct zw_store *store, const char *name, uint32_t *number,
    struct zw_error *e)
{
	size_t count = store->files.count, size;
	uint8_t *stored;

	*number = name != NULL ? (uint32_t)count : 0;
	if (name == NULL ||
	    (count > 0 && strcmp(store->files.at[count - 1], name) == 0))
		return 0;
	size = strlen(name) + 1;
	if ((stored = zw_arena_alloc(&store->arena, 4 + size, 1, e)) == NULL)
		return -1;
	zw_store32(stored, ++*number);
	return ZW_APPEND(&store->files, e, memcpy(stored + 4, name, size));
}

struct zw_store *
zw_store_new_printed(const struct zw_ctx *ctx, const char *name,
    struct zw_error *e)
{
	struct zw_store *store = zw_store_new(ctx,
	    ZW_STORE_ZONE | ZW_STORE_QUIET | ZW_STORE_PRINTED, e);
	uint32_t number;

	if (store == NULL || number_file(store, name, &number, e) != 0) {
		zw_store_free(store);
		return NULL;
	}
	zw_sorter_free(store->sorter);
	store->sorter = NULL;
	return store;
}

int
zw_store_flush(struct zw_store *store, struct zw_error *e)
{
	struct zw_item item = { .value = zw_buf_bytes(&store->pending) };
	uint8_t key[ZW_SORT_KEY_MAX];

	if (item.value.len == 0)
		return 0;
	item.key.data = key;
	item.key.len = zw_name_key(key, item.value.data + ZW_PACKED_OWNER);
	store->size += item.value.len;
	store->pending.len = 0;
	return zw_sorter_add(store->sorter, item, e);
}

static int
note_soa(struct zw_store *store, const struct zw_rr *rr, struct zw_error *e)
{
	if (store->has_soa) {
		if ((store->flags & ZW_STORE_ZONE) == 0 ||
		    zw_name_equal(store->apex, rr->owner))
			return 0;
		return zw_fail_at(e, &rr->at,
		    "a second SOA, for %s: the zone is %s", ZW_NAME(rr->owner),
		    ZW_NAME(store->apex));
	}
	store->has_soa = true;
	zw_name_copy(store->apex, rr->owner);
	store->serial = zw_soa_get(rr->rdata, ZW_SOA_SERIAL);
	store->minimum = zw_soa_get(rr->rdata, ZW_SOA_MINIMUM);
	store->soa_ttl = rr->ttl;
	return 0;
}

int
zw_store_find_top(struct zw_store *store, struct zw_error *e)
{
	const struct zw_rrset *soa;

	if (store->index.count > 0 &&
	    zw_store_find(store, store->index.at[0].first, ZW_SEEK_AT,
		&store->top, &store->arena, e) < 0)
		return -1;
	return (soa = zw_node_find(&store->top, ZW_SOA)) != NULL ?
	    note_soa(store, soa->rrs, e) :
	    zw_fail(e, "the zone does not start with its SOA");
}

static int
note_record(struct zw_store *store, const struct zw_rr *rr, struct zw_error *e)
{
	if (store->records++ == 0) {
		store->rclass = rr->rclass;
		store->usual_ttl = rr->ttl;
	}
	if (rr->rclass != store->rclass)
		return zw_fail_at(e, &rr->at,
		    "class %u differs from class %u of the first record",
		    rr->rclass, store->rclass);
	zw_types_add(&store->types, rr->type);
	if (zw_name_is_wildcard(rr->owner)) {
		store->has_wildcard = true;
		store->has_wildcard_cname |= rr->type == ZW_CNAME;
	}
	return rr->type == ZW_SOA ? note_soa(store, rr, e) : 0;
}

int
zw_store_add(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct zw_store *store = arg;
	struct zw_buf *pending = &store->pending;
	size_t len = zw_name_len(rr->owner);
	uint32_t file;

	if (note_record(store, rr, e) != 0 ||
	    number_file(store, rr->at.file, &file, e) != 0)
		return -1;
	if (pending->len < ZW_PACKED_OWNER + len ||
	    pending->len > ZW_BLOCK_SIZE / 2 ||
	    memcmp(pending->data + ZW_PACKED_OWNER, rr->owner, len) != 0) {
		if (zw_store_flush(store, e) != 0)
			return -1;
		zw_pack_node(pending, rr->owner, 0);
	}
	zw_pack_rr(store, pending, 0, rr, false, file);
	if (zw_buf_check(pending, e) != 0)
		return -1;
	pending->data[ZW_PACKED_PLACE] |=
	    zw_packed_traits(&store->ctx->codes, rr);
	return 0;
}

void
zw_put_rr(struct zw_buf *b, const struct zw_rr *rr)
{
	zw_put(b, rr, sizeof(*rr));
	zw_put_bytes(b, zw_name_bytes(rr->owner));
	zw_put_bytes(b, rr->rdata);
}

int
zw_store_add_all(struct zw_store *store, const struct zw_buf *records,
    struct zw_error *e)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(records));
	const uint8_t *head;
	struct zw_rr rr;

	if (zw_buf_check(records, e) != 0)
		return -1;
	while ((head = zw_take(&c, sizeof(rr))) != NULL) {
		memcpy(&rr, head, sizeof(rr));
		rr.owner = zw_take_name(&c);
		rr.rdata = zw_take_bytes(&c, rr.rdata.len);
		if (zw_store_add(store, &rr, e) != 0)
			return -1;
	}
	return 0;
}

void
zw_store_free(struct zw_store *store)
{
	if (store == NULL)
		return;
	zw_sorter_free(store->sorter);
	zw_buf_free(&store->pending);
	zw_blockfile_free(&store->blockfile);
	zw_arena_free(&store->arena);
	free(store->files.at);
	free(store->index.at);
	free(store);
}
