#include "zone/walk.h"

#include "base/pool.h"
#include "zone/pack.h"

struct walker {
	const struct zw_walk *walk;
	struct zw_tally errors;
	uint64_t done, total;
};

/* Sets C to the nodes of one store that belong to the part. */
static int
select_nodes(const struct zw_store *store, struct zw_part *part,
    struct zw_buf *scratch, struct zw_cursor *c, struct zw_error *e)
{
	size_t n = 0, start = 0, end;
	const uint8_t *before;
	struct zw_bytes block;

	*c = (struct zw_cursor){ 0 };
	if (store == NULL || store->index.count == 0)
		return 0;
	if (part->start != NULL)
		n = zw_store_block(store, part->start);
	if (zw_blockfile_read(&store->blockfile, n, scratch, &block, e) != 0)
		return -1;
	if (part->start != NULL)
		start = zw_block_seek(&store->index.at[n], block, part->start,
		    &before);
	end = part->end == NULL ?
	    block.len :
	    zw_block_seek(&store->index.at[n], block, part->end, &before);
	*c = (struct zw_cursor){ block.data + start, end - start };
	return 0;
}

/* Which of NAMES, of which any may be NULL, are the least: a bit for each. */
static unsigned
find_least(const uint8_t *const names[ZW_WALK_STORES], const uint8_t **least)
{
	unsigned found = 0;

	*least = NULL;
	for (unsigned i = 0; i < ZW_WALK_STORES; i++) {
		int order;

		if (names[i] == NULL)
			continue;
		order = *least != NULL ? zw_name_compare(names[i], *least) : -1;
		if (order < 0) {
			*least = names[i];
			found = 0;
		}
		if (order <= 0)
			found |= 1U << i;
	}
	return found;
}

/* Two versions of a printed zone mostly have the very same nodes. */
static bool
are_twins(const struct zw_walk *walk, const uint8_t *a, const uint8_t *b)
{
	const struct zw_store *x = walk->stores[0], *y = walk->stores[1];
	const uint32_t size = zw_load32(a + ZW_PACKED_SIZE);

	return (x->flags & y->flags & ZW_STORE_PRINTED) != 0 &&
	    x->usual_ttl == y->usual_ttl && x->rclass == y->rclass &&
	    size == zw_load32(b + ZW_PACKED_SIZE) && memcmp(a, b, size) == 0;
}

/* Adds the next row, if there is one. */
static int
add_row(const struct zw_walk *walk, struct zw_cursor *cursors,
    struct zw_part *part, struct zw_error *e)
{
	const uint8_t *owners[ZW_WALK_STORES], *least;
	struct zw_row *row;
	unsigned found;
	bool twins;

	for (size_t i = 0; i < ZW_WALK_STORES; i++)
		owners[i] = cursors[i].left > 0 ?
		    cursors[i].next + ZW_PACKED_OWNER :
		    NULL;
	if ((twins = cursors[0].left > 0 && cursors[1].left > 0 &&
		    cursors[2].left == 0 &&
		    are_twins(walk, cursors[0].next, cursors[1].next))) {
		owners[1] = NULL;
		zw_take_packed(&cursors[1]);
	}
	if ((found = find_least(owners, &least)) == 0)
		return 0;
	if ((row = ZW_PUSH(&part->rows, e)) == NULL)
		return -1;
	*row = (struct zw_row){ .owner = least };
	for (size_t i = 0; i < ZW_WALK_STORES; i++)
		if (cursors[i].left > 0 && (found & 1U << i) != 0 &&
		    zw_unpack_node(walk->stores[i], zw_take_packed(&cursors[i]),
			&row->nodes[i], &part->arena, e) != 0)
			return -1;
	if (twins)
		row->nodes[1] = row->nodes[0];
	return 1;
}

static int
work_part(void *arg, void *job, unsigned worker, struct zw_error *e)
{
	const struct zw_walk *walk = ((const struct walker *)arg)->walk;
	struct zw_cursor cursors[ZW_WALK_STORES];
	struct zw_part *part = job;
	int status;

	part->worker = worker;
	if ((part->counts = zw_arena_alloc(&part->arena, 1, walk->counts_size,
		 e)) == NULL)
		return -1;
	memset(part->counts, 0, walk->counts_size);
	for (size_t i = 0; i < ZW_WALK_STORES; i++)
		if (select_nodes(walk->stores[i], part, &part->blocks[i],
			&cursors[i], e) != 0)
			return -1;
	while ((status = add_row(walk, cursors, part, e)) > 0)
		continue;
	if (status == 0 && (status = walk->work(walk->arg, part, e)) == 0 &&
	    (part->out.failed || part->aux.failed))
		return zw_fail_memory(e);
	return status;
}

static int
emit_part(void *arg, void *job, struct zw_error *e)
{
	struct walker *w = arg;
	struct zw_part *part = job;
	int status = zw_tally_log(&w->errors, &part->log, e);

	if (status == 0 && w->walk->emit != NULL)
		status = w->walk->emit(w->walk->arg, part, e);
	if (status == 0 && w->walk->out != NULL)
		status = zw_output_flush(w->walk->out, &part->out, e);
	if (status == 0 && w->walk->into != NULL)
		status = zw_store_add_all(w->walk->into, &part->out, e);
	if (status == 0)
		status = zw_tally_log(&w->errors, &part->log, e);

	part->rows.count = part->out.len = part->aux.len = 0;
	zw_arena_reset(&part->arena);
	zw_progress(w->errors.ctx, w->walk->stage, ++w->done, w->total);
	return status;
}

static void
release_part(void *job)
{
	struct zw_part *part = job;

	free(part->rows.at);
	zw_arena_free(&part->arena);
	zw_buf_free(&part->out);
	zw_buf_free(&part->aux);
	zw_findings_free(&part->log);
	for (size_t i = 0; i < ZW_WALK_STORES; i++)
		zw_buf_free(&part->blocks[i]);
}

/* A part ends wherever a block of any store starts. */
static int
submit_parts(const struct zw_walk *walk, struct zw_pool *pool,
    struct zw_error *e)
{
	size_t current[ZW_WALK_STORES] = { 0 };
	const uint8_t *start = NULL;

	do {
		const uint8_t *nexts[ZW_WALK_STORES] = { 0 };
		struct zw_part *part = zw_pool_job(pool);
		unsigned ending;
		int status;

		for (size_t i = 0; i < ZW_WALK_STORES; i++) {
			const struct zw_store *store = walk->stores[i];

			if (store != NULL &&
			    current[i] + 1 < store->index.count)
				nexts[i] =
				    store->index.at[current[i] + 1].first;
		}
		part->start = start;
		ending = find_least(nexts, &start);
		part->end = start;
		for (size_t i = 0; i < ZW_WALK_STORES; i++)
			current[i] += ending >> i & 1;
		if ((status = zw_pool_submit(pool, e)) != 0)
			return status;
	} while (start != NULL);
	return zw_pool_drain(pool, e);
}

int
zw_walk(const struct zw_walk *walk, struct zw_error *e)
{
	const struct zw_ctx *ctx = walk->stores[0]->ctx;
	static const struct zw_pool_ops ops = { sizeof(struct zw_part),
		work_part, emit_part, release_part };
	struct walker w = { walk, { ctx, walk->faults } };
	struct zw_pool *pool = zw_pool_new(&ops, &w, ctx->jobs, e);
	int status;

	if (pool == NULL)
		return -1;
	for (size_t i = 0; i < ZW_WALK_STORES; i++)
		if (walk->stores[i] != NULL)
			w.total += walk->stores[i]->index.count;
	status = zw_tally_close(&w.errors, submit_parts(walk, pool, e), e);
	zw_pool_free(pool);
	return status == 0 && walk->into != NULL ?
	    zw_store_seal(walk->into, e) :
	    status;
}

int
zw_walk_check(const struct zw_store *a, const struct zw_store *b,
    zw_part_step *work, const void *arg, struct zw_error *e)
{
	struct zw_walk walk = { { a, b }, "checking", work, NULL, (void *)arg };

	return zw_walk(&walk, e);
}
