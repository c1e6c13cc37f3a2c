/* Reading a sealed store. */
#include "zone/pack.h"

size_t
zw_store_block(const struct zw_store *store, const uint8_t *name)
{
	size_t low = 0, high = store->index.count;

	while (high - low > 1) {
		size_t middle = low + (high - low) / 2;

		if (zw_name_compare(store->index.at[middle].first, name) <= 0)
			low = middle;
		else
			high = middle;
	}
	return low;
}

void
zw_block_survey(struct zw_block_index *index, struct zw_bytes block)
{
	size_t at = 0, next;

	for (size_t i = 0; i < ZW_BLOCK_STOPS; i++) {
		while ((next = at +
			       zw_load32(block.data + at + ZW_PACKED_SIZE)) <=
		    block.len / ZW_BLOCK_STOPS * i)
			at = next;
		index->stops[i] = (uint32_t)at;
	}
}

static bool
comes_before(const uint8_t *packed, const uint8_t *name)
{
	return zw_name_compare(packed + ZW_PACKED_OWNER, name) < 0;
}

/* Stepping over nodes is far cheaper than comparing their names. */
static const uint8_t *
last_before(struct zw_cursor c, const uint8_t *name)
{
	const uint8_t *last = zw_take_packed(&c);

	for (size_t stride = c.left / 2; c.left > 0; stride /= 2) {
		struct zw_cursor probe = c;
		const uint8_t *node;

		do {
			node = zw_take_packed(&probe);
		} while (probe.left > 0 && c.left - probe.left < stride);
		if (comes_before(node, name)) {
			c = probe;
			last = node;
		} else if (node == c.next) {
			break;
		}
	}
	return last;
}

size_t
zw_block_seek(const struct zw_block_index *index, struct zw_bytes block,
    const uint8_t *name, const uint8_t **before)
{
	size_t low = 0, high = ZW_BLOCK_STOPS, end;

	*before = NULL;
	if (!comes_before(block.data, name))
		return 0;
	while (high - low > 1) {
		size_t middle = (low + high) / 2;

		if (comes_before(block.data + index->stops[middle], name))
			low = middle;
		else
			high = middle;
	}
	end = high < ZW_BLOCK_STOPS ? index->stops[high] : block.len;
	*before =
	    last_before((struct zw_cursor){ block.data + index->stops[low],
			    end - index->stops[low] },
		name);
	return (size_t)(*before - block.data) +
	    zw_load32(*before + ZW_PACKED_SIZE);
}

static int
read_block(struct zw_nodes *nodes, struct zw_error *e)
{
	const struct zw_blockfile *blockfile = &nodes->store->blockfile;
	struct zw_bytes block;

	if (nodes->block >= blockfile->blocks.count)
		return 0;
	if (zw_blockfile_read(blockfile, nodes->block++, &nodes->scratch,
		&block, e) != 0)
		return -1;
	nodes->rest = zw_cursor(block);
	return 1;
}

static int
seek_from(struct zw_nodes *nodes, size_t block, const uint8_t *name,
    const uint8_t **before, struct zw_error *e)
{
	int found;

	nodes->block = block;
	if ((found = read_block(nodes, e)) > 0)
		zw_take(&nodes->rest,
		    zw_block_seek(&nodes->store->index.at[block],
			(struct zw_bytes){ nodes->rest.next, nodes->rest.left },
			name, before));
	return found;
}

int
zw_nodes_seek(struct zw_nodes *nodes, const uint8_t *name, struct zw_error *e)
{
	const uint8_t *before;

	return seek_from(nodes, zw_store_block(nodes->store, name), name,
		   &before, e) < 0 ?
	    -1 :
	    0;
}

int
zw_nodes_next_packed(struct zw_nodes *nodes, const uint8_t **packed,
    struct zw_error *e)
{
	int more = nodes->rest.left > 0 ? 1 : read_block(nodes, e);

	if (more > 0)
		*packed = zw_take_packed(&nodes->rest);
	return more;
}

int
zw_nodes_next(struct zw_nodes *nodes, struct zw_node *node, struct zw_error *e)
{
	const uint8_t *packed;
	int more = zw_nodes_next_packed(nodes, &packed, e);

	if (more <= 0)
		return more;
	zw_arena_reset(&nodes->arena);
	if (zw_unpack_node(nodes->store, packed, node, &nodes->arena, e) != 0)
		return -1;
	return 1;
}

void
zw_nodes_close(struct zw_nodes *nodes)
{
	zw_buf_free(&nodes->scratch);
	zw_arena_free(&nodes->arena);
}

int
zw_store_each(const struct zw_store *store, const uint8_t *top,
    zw_node_visit *visit, void *arg, struct zw_error *e)
{
	struct zw_nodes nodes = { .store = store };
	struct zw_node node;
	int status = top != NULL ? zw_nodes_seek(&nodes, top, e) : 0, more = 0;

	while (status == 0 && (more = zw_nodes_next(&nodes, &node, e)) > 0 &&
	    (top == NULL || zw_name_within(node.owner, top)))
		status = visit(arg, &node, e);
	zw_nodes_close(&nodes);
	return more < 0 ? -1 : status;
}

static int
find_before(struct zw_nodes *nodes, const uint8_t *name, const uint8_t **packed,
    struct zw_error *e)
{
	const struct zw_store *store = nodes->store;
	size_t block = zw_store_block(store, name);
	int found;

	if (store->index.count == 0 ||
	    zw_name_compare(store->index.at[0].first, name) >= 0)
		return 0;
	block -= zw_name_equal(store->index.at[block].first, name);
	if ((found = seek_from(nodes, block, name, packed, e)) <= 0)
		return found;
	return *packed != NULL;
}

static int
find_packed(struct zw_nodes *nodes, const uint8_t *name, enum zw_seek seek,
    const uint8_t **packed, struct zw_error *e)
{
	int found;

	if (seek == ZW_SEEK_BEFORE)
		return find_before(nodes, name, packed, e);
	if (zw_nodes_seek(nodes, name, e) != 0)
		return -1;
	if ((found = zw_nodes_next_packed(nodes, packed, e)) <= 0)
		return found;
	if (!zw_name_equal(*packed + ZW_PACKED_OWNER, name))
		return seek == ZW_SEEK_AFTER;
	return seek == ZW_SEEK_AT ? 1 : zw_nodes_next_packed(nodes, packed, e);
}

int
zw_store_find(const struct zw_store *store, const uint8_t *name,
    enum zw_seek seek, struct zw_node *node, struct zw_arena *arena,
    struct zw_error *e)
{
	struct zw_nodes nodes = { .store = store };
	const uint8_t *packed;
	int found = find_packed(&nodes, name, seek, &packed, e);

	if (found > 0) {
		packed = zw_arena_copy(arena, packed,
		    zw_load32(packed + ZW_PACKED_SIZE), e);
		if (packed == NULL ||
		    zw_unpack_node(store, packed, node, arena, e) != 0)
			found = -1;
	}
	zw_nodes_close(&nodes);
	return found;
}
