/*
 * Sealing a store.  The calling thread merges the sorted runs and finds the
 * place of each owner; workers put each owner's records in order.
 */
#include <stdlib.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "base/pool.h"
#include "zone/pack.h"
#include "zone/sorter.h"

/* Marks the first of an owner's pieces, beside its place. */
#define FIRST_PIECE 0x80

struct job {
	struct zw_buf pieces, block;
	struct zw_block_index index;
	struct zw_arena arena;
	struct zw_findings log;
};

struct sealer {
	struct zw_store *store;
	struct zw_pool *pool;
	struct zw_tally errors;
	size_t block_size;
	/* The owner being gathered: where it starts in the job, what it has. */
	struct zw_sort_key owner;
	size_t start;
	uint8_t has;
	struct zw_placer placer;
};

static bool
warns(const struct zw_store *store)
{
	return (store->flags & ZW_STORE_QUIET) == 0;
}

/* Packs an RRset, giving its records one TTL (RFC 2181 5.2). */
static void
pack_set(const struct zw_store *store, struct zw_bytes owner,
    const struct zw_rrset *set, size_t start, struct job *job)
{
	bool warned = !warns(store);

	if (!warned && ZW_MAX(set->count, set->nsigs) > ZW_RRSET_MAX)
		zw_log(&job->log, ZW_LEVEL_ERROR, ZW_E_OTHER, &set->rrs->at,
		    "%s %s has more than %d records", ZW_NAME(set->rrs->owner),
		    ZW_TYPE(&store->ctx->codes, set->type), ZW_RRSET_MAX);
	for (size_t i = 0; i < set->count + set->nsigs; i++) {
		struct zw_rr rr = set->rrs[i];

		if (rr.no_ttl && store->has_soa) {
			rr.ttl = store->soa_ttl;
		} else if (i < set->count && rr.ttl != set->ttl) {
			if (!warned)
				zw_log_warning(&job->log, ZW_RULE_MIXED_TTL,
				    &rr.at,
				    "%s %s has mixed TTLs: the lowest, %" PRIu32
				    ", counts",
				    ZW_NAME(rr.owner),
				    ZW_TYPE(&store->ctx->codes, rr.type),
				    set->ttl);
			warned = true;
			if ((store->flags & ZW_STORE_STATED_TTLS) == 0)
				rr.ttl = set->ttl;
		}
		zw_pack_rr(store, &job->block, start, &rr,
		    rr.owner != owner.data &&
			memcmp(rr.owner, owner.data, owner.len) != 0,
		    zw_file_number(rr.at.file));
	}
}

/* Unpacks the pieces of the next owner. */
static struct zw_rr *
gather(const struct zw_store *store, struct zw_cursor *c, size_t *count,
    struct zw_arena *arena, struct zw_error *e)
{
	struct zw_cursor again = *c;
	struct zw_rr *rrs;

	*count = 0;
	do {
		*count += zw_load32(zw_take_packed(c) + ZW_PACKED_COUNT);
	} while (c->left > 0 && (c->next[ZW_PACKED_PLACE] & FIRST_PIECE) == 0);
	if ((rrs = zw_arena_alloc(arena, *count, sizeof(*rrs), e)) == NULL)
		return NULL;
	for (size_t n = 0; n < *count;) {
		const uint8_t *piece = zw_take_packed(&again);

		zw_unpack_rrs(store, piece, rrs + n);
		n += zw_load32(piece + ZW_PACKED_COUNT);
	}
	return rrs;
}

static int
make_node(const struct zw_store *store, struct zw_cursor *c, struct job *job,
    struct zw_error *e)
{
	uint8_t place = c->next[ZW_PACKED_PLACE] & ZW_PACKED_OUTSIDE;
	size_t count, start = job->block.len;
	struct zw_rr *rrs = gather(store, c, &count, &job->arena, e);
	struct zw_node node = { .place = place };

	if (rrs == NULL)
		return -1;
	if (place == ZW_PACKED_OUTSIDE) {
		for (size_t i = 0; warns(store) && i < count; i++)
			zw_log_warning(&job->log, ZW_RULE_OUT_OF_ZONE,
			    &rrs[i].at,
			    "%s is outside the zone %s, and its %s is left out",
			    ZW_NAME(rrs[i].owner), ZW_NAME(store->apex),
			    ZW_TYPE(&store->ctx->codes, rrs[i].type));
		return 0;
	}
	if (zw_node_make(&node, rrs, count, &job->arena, e) != 0)
		return -1;
	if ((store->flags & ZW_STORE_ZONE) != 0)
		zw_node_check(&store->ctx->codes, &node,
		    (store->flags & ZW_STORE_LENIENT) != 0 ? ZW_LEVEL_WARNING :
							     ZW_LEVEL_ERROR,
		    &job->log);
	zw_pack_node(&job->block, node.owner, place);
	for (size_t i = 0; i < node.count; i++)
		pack_set(store, zw_name_bytes(node.owner), &node.sets[i], start,
		    job);
	return 0;
}

static int
make_block(void *arg, void *block, unsigned worker, struct zw_error *e)
{
	const struct sealer *s = arg;
	struct job *job = block;
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&job->pieces));

	(void)worker;
	while (c.left > 0) {
		zw_arena_reset(&job->arena);
		if (make_node(s->store, &c, job, e) != 0)
			return -1;
	}
	if (zw_buf_check(&job->block, e) != 0)
		return -1;
	if (job->block.len > 0)
		zw_block_survey(&job->index, zw_buf_bytes(&job->block));
	return 0;
}

int
zw_store_index(struct zw_store *store, struct zw_block_index *index,
    struct zw_bytes block, struct zw_error *e)
{
	const struct zw_bytes owner =
	    zw_name_bytes(block.data + ZW_PACKED_OWNER);

	index->first = zw_arena_copy(&store->arena, owner.data, owner.len, e);
	return index->first == NULL ? -1 : ZW_APPEND(&store->index, e, *index);
}

static int
keep_block(void *arg, void *block, struct zw_error *e)
{
	struct sealer *s = arg;
	struct zw_store *store = s->store;
	struct job *job = block;
	struct zw_bytes made = zw_buf_bytes(&job->block);

	job->pieces.len = job->block.len = 0;
	if (zw_tally_log(&s->errors, &job->log, e) != 0)
		return -1;
	if (made.len == 0)
		return 0;
	if (zw_store_index(store, &job->index, made, e) != 0)
		return -1;
	return zw_blockfile_append(&store->blockfile, made, e);
}

static void
release_block(void *block)
{
	struct job *job = block;

	zw_buf_free(&job->pieces);
	zw_buf_free(&job->block);
	zw_arena_free(&job->arena);
	zw_findings_free(&job->log);
}

static bool
is_within(const struct zw_sort_key *key, const struct zw_sort_key *ancestor)
{
	return key->len >= ancestor->len &&
	    memcmp(key->data, ancestor->data, ancestor->len) == 0;
}

uint8_t
zw_place(struct zw_placer *p, const struct zw_sort_key *owner, uint8_t has)
{
	bool is_apex = owner->len == p->apex.len;
	bool is_cut = !is_apex && (has & ZW_PACKED_CUT) != 0;

	if (!is_within(owner, &p->apex))
		return ZW_PACKED_OUTSIDE;
	if (p->covered != 0 && is_within(owner, &p->cover))
		return p->covered;
	if (is_cut || (has & ZW_PACKED_DNAME) != 0) {
		memmove(p->cover.data, owner->data, owner->len);
		p->cover.len = owner->len;
		p->covered = is_cut ? ZW_BELOW_CUT : ZW_BELOW_DNAME;
	}
	return is_apex ? ZW_APEX : is_cut ? ZW_CUT : ZW_INSIDE;
}

static uint8_t
find_place(struct sealer *s)
{
	const unsigned flags = s->store->flags;
	uint8_t place;

	if ((flags & (ZW_STORE_ZONE | ZW_STORE_PLACED)) == 0)
		return ZW_INSIDE;
	place = zw_place(&s->placer, &s->owner, s->has);
	return place != ZW_PACKED_OUTSIDE || (flags & ZW_STORE_ZONE) != 0 ?
	    place :
	    ZW_INSIDE;
}

/* Finishes the owner being gathered, if any, and with it perhaps a job. */
static int
close_owner(struct sealer *s, bool last, struct zw_error *e)
{
	struct job *job = zw_pool_job(s->pool);

	if (zw_buf_check(&job->pieces, e) != 0)
		return -1;
	if (job->pieces.len == 0)
		return 0;
	if (job->pieces.len - s->start > UINT32_MAX / 2)
		return zw_fail(e, "%s has more than 2 GiB of records",
		    ZW_NAME(job->pieces.data + s->start + ZW_PACKED_OWNER));
	job->pieces.data[s->start + ZW_PACKED_PLACE] =
	    FIRST_PIECE | find_place(s);
	if (!last && job->pieces.len < s->block_size)
		return 0;
	return zw_pool_submit(s->pool, e);
}

static int
merge_pieces(struct sealer *s, struct zw_error *e)
{
	struct job *job = zw_pool_job(s->pool);
	struct zw_item item;
	int more;

	while ((more = zw_sorter_next(s->store->sorter, &item, e)) > 0) {
		if (!zw_bytes_equal(item.key,
			(struct zw_bytes){ s->owner.data, s->owner.len })) {
			if (close_owner(s, false, e) != 0)
				return -1;
			job = zw_pool_job(s->pool);
			memmove(s->owner.data, item.key.data, item.key.len);
			s->owner.len = item.key.len;
			s->start = job->pieces.len;
			s->has = 0;
		}
		s->has |= item.value.data[ZW_PACKED_PLACE];
		zw_put_bytes(&job->pieces, item.value);
	}
	if (more < 0 || close_owner(s, true, e) != 0)
		return -1;
	return zw_pool_drain(s->pool, e);
}

/* The runs leave holes all over the heap, which other threads cannot use. */
static void
return_holes(const struct zw_store *store)
{
#ifdef __GLIBC__
	if (store->size > 8 * ZW_MIB)
		malloc_trim(0);
#else
	(void)store;
#endif
}

int
zw_store_seal(struct zw_store *store, struct zw_error *e)
{
	static const struct zw_pool_ops ops = { sizeof(struct job), make_block,
		keep_block, release_block };
	struct sealer s = { .store = store, .errors = { .ctx = store->ctx } };
	int status;

	if (zw_store_flush(store, e) != 0)
		return -1;
	/* Blocks are what workers share out, so a small zone has small ones. */
	s.block_size =
	    ZW_MIN(ZW_MAX(store->size / 128, 2 * ZW_KIB), ZW_BLOCK_SIZE);
	s.placer.apex.len = zw_name_key(s.placer.apex.data, store->apex);
	s.pool = zw_pool_new(&ops, &s, ZW_MIN(store->ctx->jobs, 4), e);
	if (s.pool == NULL)
		return -1;
	status = zw_tally_close(&s.errors, merge_pieces(&s, e), e);
	zw_pool_free(s.pool);
	zw_sorter_free(store->sorter);
	store->sorter = NULL;
	return_holes(store);
	if (status == 0 &&
	    (store->flags & (ZW_STORE_ZONE | ZW_STORE_PLACED)) != 0)
		status = zw_store_find(store, store->apex, ZW_SEEK_AT,
		    &store->top, &store->arena, e);
	return status < 0 ? -1 : 0;
}
