/* Reading a sealed store. */
#include "zone/pack.h"

size_t
zw_store_block(const struct zw_store *store, const uint8_t *name)
{
	size_t low = 0, high = store->firsts.count;

	while (high - low > 1) {
		size_t middle = low + (high - low) / 2;

		if (zw_name_compare(store->firsts.at[middle], name) <= 0)
			low = middle;
		else
			high = middle;
	}
	return low;
}

/* Stepping over nodes is far cheaper than comparing their names. */
void
zw_packed_seek(struct zw_cursor *c, const uint8_t *name)
{
	if (c->left > 0 &&
	    zw_name_compare(c->next + ZW_PACKED_OWNER, name) >= 0)
		return;
	for (size_t stride = c->left / 2; c->left > 0; stride /= 2) {
		struct zw_cursor probe = *c;
		const uint8_t *node;

		do {
			node = zw_take_packed(&probe);
		} while (probe.left > 0 && c->left - probe.left < stride);
		if (zw_name_compare(node + ZW_PACKED_OWNER, name) < 0)
			*c = probe;
		else if (node == c->next)
			return;
	}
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

int
zw_nodes_seek(struct zw_nodes *nodes, const uint8_t *name, struct zw_error *e)
{
	nodes->block = zw_store_block(nodes->store, name);
	if (read_block(nodes, e) < 0)
		return -1;
	zw_packed_seek(&nodes->rest, name);
	return 0;
}

static int
next_packed(struct zw_nodes *nodes, const uint8_t **packed, struct zw_error *e)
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
	int more = next_packed(nodes, &packed, e);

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
	struct zw_cursor found;
	int more;

	if (store->firsts.count == 0 ||
	    zw_name_compare(store->firsts.at[0], name) >= 0)
		return 0;
	nodes->block = zw_store_block(store, name);
	if (zw_name_equal(store->firsts.at[nodes->block], name))
		nodes->block--;
	if ((more = read_block(nodes, e)) <= 0)
		return more;
	found = nodes->rest;
	zw_packed_seek(&found, name);
	do {
		*packed = zw_take_packed(&nodes->rest);
	} while (nodes->rest.left > found.left);
	return 1;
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
	if ((found = next_packed(nodes, packed, e)) <= 0)
		return found;
	if (!zw_name_equal(*packed + ZW_PACKED_OWNER, name))
		return seek == ZW_SEEK_AFTER;
	return seek == ZW_SEEK_AT ? 1 : next_packed(nodes, packed, e);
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
