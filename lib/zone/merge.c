#include "zone/merge.h"

struct lane {
	struct zw_item item;
	struct zw_cursor rest; /* of its block */
	struct zw_run run;     /* first is the next block to read */
	bool reading;
	struct zw_buf scratch;
};

struct zw_merge {
	struct zw_blockfile *blockfile;
	struct lane *lanes;
	size_t count;
	struct lane **heap;
	size_t live;
	bool started;
};

static int
advance(struct zw_merge *merge, struct lane *lane, struct zw_error *e)
{
	struct zw_bytes block;

	if (lane->rest.left == 0) {
		if (lane->reading)
			zw_blockfile_drop(merge->blockfile,
			    lane->run.first - 1);
		if (lane->run.first == lane->run.end)
			return 0;
		if (zw_blockfile_read(merge->blockfile, lane->run.first++,
			&lane->scratch, &block, e) != 0)
			return -1;
		lane->reading = true;
		lane->rest = zw_cursor(block);
	}
	lane->item = zw_take_item(&lane->rest);
	__builtin_prefetch(lane->rest.next + 64);
	return 1;
}

static bool
before(const struct lane *a, const struct lane *b)
{
	int order = zw_bytes_compare(a->item.key, b->item.key);

	return order != 0 ? order < 0 : a < b;
}

static void
push_down(struct zw_merge *merge, size_t at)
{
	struct lane **heap = merge->heap, *moving = heap[at];

	for (size_t child; (child = 2 * at + 1) < merge->live; at = child) {
		if (child + 1 < merge->live &&
		    before(heap[child + 1], heap[child]))
			child++;
		if (!before(heap[child], moving))
			break;
		heap[at] = heap[child];
	}
	heap[at] = moving;
}

static int
fill_heap(struct zw_merge *merge, const struct zw_run *runs, size_t count,
    struct zw_error *e)
{
	merge->lanes = zw_alloc(count + 1, sizeof(*merge->lanes), e);
	merge->heap = zw_alloc(count + 1, sizeof(struct lane *), e);
	if (merge->lanes == NULL || merge->heap == NULL)
		return -1;
	merge->count = count;
	for (size_t i = 0; i < count; i++) {
		int more;

		merge->lanes[i].run = runs[i];
		if ((more = advance(merge, &merge->lanes[i], e)) < 0)
			return -1;
		if (more > 0)
			merge->heap[merge->live++] = &merge->lanes[i];
	}
	for (size_t i = merge->live / 2; i > 0; i--)
		push_down(merge, i - 1);
	return 0;
}

struct zw_merge *
zw_merge_new(struct zw_blockfile *blockfile, const struct zw_run *runs,
    size_t count, struct zw_error *e)
{
	struct zw_merge *merge = zw_alloc(1, sizeof(*merge), e);

	if (merge == NULL)
		return NULL;
	merge->blockfile = blockfile;
	if (fill_heap(merge, runs, count, e) != 0) {
		zw_merge_free(merge);
		return NULL;
	}
	return merge;
}

int
zw_merge_next(struct zw_merge *merge, struct zw_item *item, struct zw_error *e)
{
	if (merge->started && merge->live > 0) {
		int more = advance(merge, merge->heap[0], e);

		if (more < 0)
			return -1;
		if (more == 0)
			merge->heap[0] = merge->heap[--merge->live];
		push_down(merge, 0);
	}
	merge->started = true;
	if (merge->live == 0)
		return 0;
	*item = merge->heap[0]->item;
	return 1;
}

void
zw_merge_free(struct zw_merge *merge)
{
	if (merge == NULL)
		return;
	for (size_t i = 0; i < merge->count; i++)
		zw_buf_free(&merge->lanes[i].scratch);
	free(merge->lanes);
	free(merge->heap);
	free(merge);
}
