#include "zone/sorter.h"
#include "base/pool.h"
#include "zone/merge.h"

/* More threads would only wait for the one that fills the runs. */
#define THREADS_MAX 3
#define RUN_MAX (32 * ZW_MIB)

struct place {
	uint64_t prefix; /* of the key, after what all keys share */
	const uint8_t *item;
};

/* One run on its way to the block file. */
struct job {
	struct zw_buf items, sorted;
	ZW_VECTOR(struct place) places;
	ZW_VECTOR(size_t) block_ends;
};

struct zw_sorter {
	struct zw_pool *pool; /* until the merge starts */
	struct zw_blockfile blockfile;
	ZW_VECTOR(struct zw_run) runs;
	size_t run_size, run_max, added;
	struct zw_merge *merge;
	/* Until an item is out of order, all go straight into a first run. */
	bool is_mixed;
	struct zw_buf block, last_key;
};

void
zw_put_item(struct zw_buf *b, struct zw_item item)
{
	zw_put16(b, (uint16_t)item.key.len);
	zw_put32(b, (uint32_t)item.value.len);
	zw_put_bytes(b, item.key);
	zw_put_bytes(b, item.value);
}

static struct zw_item
item_at(const struct place *place)
{
	struct zw_cursor c = { place->item, SIZE_MAX, false };

	return zw_take_item(&c);
}

static int
by_key(const void *a, const void *b)
{
	const struct place *x = a, *y = b;
	int order;

	if (x->prefix != y->prefix)
		return x->prefix < y->prefix ? -1 : 1;
	order = zw_bytes_compare(item_at(x).key, item_at(y).key);
	return order != 0 ? order : ZW_ORDER(x->item, y->item);
}

static int
index_run(struct job *job, struct zw_error *e)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&job->items));
	struct zw_bytes shared = { 0 };

	while (c.left > 0) {
		struct place *place = ZW_PUSH(&job->places, e);
		struct zw_bytes key;

		if (place == NULL)
			return -1;
		place->item = c.next;
		key = zw_take_item(&c).key;
		if (job->places.count == 1)
			shared = key;
		shared.len = ZW_MIN(shared.len, key.len);
		while (shared.len > 0 &&
		    memcmp(shared.data, key.data, shared.len) != 0)
			shared.len--;
	}
	for (size_t i = 0; i < job->places.count; i++) {
		struct place *place = &job->places.at[i];
		struct zw_bytes key = item_at(place).key;

		place->prefix = 0;
		for (size_t at = shared.len; at < shared.len + 8; at++)
			place->prefix = place->prefix << 8 |
			    (at < key.len ? key.data[at] : 0);
	}
	return 0;
}

static int
sort_run(void *arg, void *run, unsigned worker, struct zw_error *e)
{
	struct job *job = run;
	size_t block_start = 0;

	(void)arg;
	(void)worker;
	if (index_run(job, e) != 0)
		return -1;
	if (job->places.count > 1)
		qsort(job->places.at, job->places.count, sizeof(struct place),
		    by_key);
	zw_buf_room(&job->sorted, job->items.len);
	for (size_t i = 0; i < job->places.count; i++) {
		zw_put_item(&job->sorted, item_at(&job->places.at[i]));
		if (job->sorted.len - block_start < ZW_BLOCK_SIZE &&
		    i + 1 < job->places.count)
			continue;
		block_start = job->sorted.len;
		if (ZW_APPEND(&job->block_ends, e, block_start) != 0)
			return -1;
	}
	return zw_buf_check(&job->sorted, e);
}

static int
store_run(void *arg, void *run, struct zw_error *e)
{
	struct zw_sorter *sorter = arg;
	struct zw_run *stored = ZW_PUSH(&sorter->runs, e);
	struct job *job = run;

	if (stored == NULL)
		return -1;
	stored->first = sorter->blockfile.blocks.count;
	for (size_t i = 0, start = 0; i < job->block_ends.count; i++) {
		struct zw_bytes block = { job->sorted.data + start,
			job->block_ends.at[i] - start };

		if (zw_blockfile_append(&sorter->blockfile, block, e) != 0)
			return -1;
		start += block.len;
	}
	stored->end = sorter->blockfile.blocks.count;
	job->items.len = job->sorted.len = 0;
	job->places.count = job->block_ends.count = 0;
	return 0;
}

static void
release_run(void *run)
{
	struct job *job = run;

	zw_buf_free(&job->items);
	zw_buf_free(&job->sorted);
	free(job->places.at);
	free(job->block_ends.at);
}

/* Runs start small, for the cache, and grow so that they stay few. */
static void
plan_run(struct zw_sorter *sorter)
{
	size_t size = ZW_MAX(sorter->added / 64, 512 * ZW_KIB);

	sorter->run_size = ZW_MIN(size, sorter->run_max);
}

struct zw_sorter *
zw_sorter_new(const struct zw_ctx *ctx, struct zw_error *e)
{
	static const struct zw_pool_ops ops = { sizeof(struct job), sort_run,
		store_run, release_run };
	struct zw_sorter *sorter = zw_alloc(1, sizeof(*sorter), e);
	unsigned threads = ZW_MIN(ctx->jobs, THREADS_MAX);
	/* A run takes about three times its size while it is sorted. */
	size_t share =
	    zw_budget_reserve(ctx->budget) / (3 * zw_pool_depth(threads));

	if (sorter == NULL)
		return NULL;
	sorter->blockfile.budget = ctx->budget;
	sorter->run_max = ZW_MAX(ZW_MIN(share, RUN_MAX), ZW_BLOCK_SIZE);
	plan_run(sorter);
	if ((sorter->pool = zw_pool_new(&ops, sorter, threads, e)) == NULL) {
		free(sorter);
		return NULL;
	}
	return sorter;
}

static int
submit_if_full(struct zw_sorter *sorter, struct job *job, struct zw_error *e)
{
	if (zw_buf_check(&job->items, e) != 0)
		return -1;
	if (job->items.len < sorter->run_size)
		return 0;
	sorter->added += job->items.len;
	plan_run(sorter);
	return zw_pool_submit(sorter->pool, e);
}

static int
flush_block(struct zw_sorter *sorter, struct zw_error *e)
{
	const struct zw_bytes block = zw_buf_bytes(&sorter->block);

	sorter->block.len = 0;
	if (zw_buf_check(&sorter->block, e) != 0 ||
	    zw_buf_check(&sorter->last_key, e) != 0)
		return -1;
	return block.len > 0 ?
	    zw_blockfile_append(&sorter->blockfile, block, e) :
	    0;
}

static int
end_first_run(struct zw_sorter *sorter, struct zw_error *e)
{
	if (sorter->is_mixed)
		return 0;
	sorter->is_mixed = true;
	if (flush_block(sorter, e) != 0)
		return -1;
	return ZW_APPEND(&sorter->runs, e,
	    (struct zw_run){ 0, sorter->blockfile.blocks.count });
}

int
zw_sorter_add(struct zw_sorter *sorter, struct zw_item item, struct zw_error *e)
{
	struct job *job;

	if (!sorter->is_mixed &&
	    zw_bytes_compare(zw_buf_bytes(&sorter->last_key), item.key) <= 0) {
		sorter->last_key.len = 0;
		zw_put_bytes(&sorter->last_key, item.key);
		zw_put_item(&sorter->block, item);
		return sorter->block.len < ZW_BLOCK_SIZE ?
		    0 :
		    flush_block(sorter, e);
	}
	if (end_first_run(sorter, e) != 0)
		return -1;
	job = zw_pool_job(sorter->pool);
	zw_put_item(&job->items, item);
	return submit_if_full(sorter, job, e);
}

int
zw_sorter_add_all(struct zw_sorter *sorter, const struct zw_buf *items,
    struct zw_error *e)
{
	struct job *job = zw_pool_job(sorter->pool);

	if (zw_buf_check(items, e) != 0 || end_first_run(sorter, e) != 0)
		return -1;
	zw_put_bytes(&job->items, zw_buf_bytes(items));
	return submit_if_full(sorter, job, e);
}

/* Makes one run of COUNT, at the end of the block file. */
static int
merge_runs(struct zw_blockfile *blockfile, const struct zw_run *runs,
    size_t count, struct zw_run *merged, struct zw_error *e)
{
	struct zw_merge *merge = zw_merge_new(blockfile, runs, count, e);
	size_t first = blockfile->blocks.count;
	struct zw_buf block = { 0 };
	struct zw_item item;
	int more = merge != NULL ? 1 : -1;

	while (more > 0 && (more = zw_merge_next(merge, &item, e)) >= 0) {
		if (more > 0)
			zw_put_item(&block, item);
		if (zw_buf_check(&block, e) != 0) {
			more = -1;
		} else if (block.len >= (more > 0 ? ZW_BLOCK_SIZE : 1)) {
			if (zw_blockfile_append(blockfile, zw_buf_bytes(&block),
				e) != 0)
				more = -1;
			block.len = 0;
		}
	}
	*merged = (struct zw_run){ first, blockfile->blocks.count };
	zw_buf_free(&block);
	zw_merge_free(merge);
	return more;
}

/* Merges neighbours until the budget has a block for each run. */
static int
reduce_runs(struct zw_sorter *sorter, struct zw_error *e)
{
	size_t width = ZW_MAX(zw_budget_reserve(sorter->blockfile.budget) /
		(2 * ZW_BLOCK_SIZE),
	    8);
	struct zw_run *runs = sorter->runs.at;

	while (sorter->runs.count > width) {
		size_t count = sorter->runs.count, made = 0;

		for (size_t i = 0; i < count; i += width)
			if (merge_runs(&sorter->blockfile, runs + i,
				ZW_MIN(width, count - i), &runs[made++],
				e) != 0)
				return -1;
		sorter->runs.count = made;
	}
	return 0;
}

static int
start_merge(struct zw_sorter *sorter, struct zw_error *e)
{
	if (end_first_run(sorter, e) != 0 ||
	    zw_pool_submit(sorter->pool, e) != 0 ||
	    zw_pool_drain(sorter->pool, e) != 0)
		return -1;
	zw_pool_free(sorter->pool);
	sorter->pool = NULL;
	if (reduce_runs(sorter, e) != 0)
		return -1;
	sorter->merge = zw_merge_new(&sorter->blockfile, sorter->runs.at,
	    sorter->runs.count, e);
	return sorter->merge != NULL ? 0 : -1;
}

int
zw_sorter_next(struct zw_sorter *sorter, struct zw_item *item,
    struct zw_error *e)
{
	if (sorter->merge == NULL && start_merge(sorter, e) != 0)
		return -1;
	return zw_merge_next(sorter->merge, item, e);
}

void
zw_sorter_free(struct zw_sorter *sorter)
{
	if (sorter == NULL)
		return;
	zw_pool_free(sorter->pool);
	zw_merge_free(sorter->merge);
	zw_blockfile_free(&sorter->blockfile);
	zw_buf_free(&sorter->block);
	zw_buf_free(&sorter->last_key);
	free(sorter->runs.at);
	free(sorter);
}
