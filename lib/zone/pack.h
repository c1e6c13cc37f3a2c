/* How a store holds a node: a head, the owner, and then the records. */
#ifndef ZW_ZONE_PACK_H
#define ZW_ZONE_PACK_H

#include "zone/store.h"

/* Until the store is sealed, these stand where the place will. */
enum {
	ZW_PACKED_CUT = 1 << 4, /* NS, or the IETF's DELEG */
	ZW_PACKED_DNAME = 1 << 5,
};

/* Offsets in the head. */
enum {
	ZW_PACKED_SIZE = 0, /* of the whole node */
	ZW_PACKED_COUNT = 4,
	ZW_PACKED_PLACE = 8,
	ZW_PACKED_OWNER = 9,
};

/* Starts a node at the end of B. */
void zw_pack_node(struct zw_buf *b, const uint8_t *owner, uint8_t place);
/*
 * Adds RR, from the file with that number, to the node at START.  It is RECASED
 * if its owner is not written as the node's is.
 */
void zw_pack_rr(const struct zw_store *store, struct zw_buf *b, size_t start,
    const struct zw_rr *rr, bool recased, uint32_t file);

/* The next node of a block that has one. */
static inline const uint8_t *
zw_take_packed(struct zw_cursor *c)
{
	return zw_take(c, zw_load32(c->next + ZW_PACKED_SIZE));
}

/* Fills in as many records as the node's head says. */
void zw_unpack_rrs(const struct zw_store *store, const uint8_t *packed,
    struct zw_rr *rrs);
/* A node of a sealed store.  It borrows from PACKED. */
int zw_unpack_node(const struct zw_store *store, const uint8_t *packed,
    struct zw_node *node, struct zw_arena *arena, struct zw_error *e);

/* A file's name is stored behind its number, so that each gives the other. */
static inline uint32_t
zw_file_number(const char *stored)
{
	return stored != NULL ? zw_load32((const uint8_t *)stored - 4) : 0;
}

/* store.c: hands the pending records to the sorter. */
int zw_store_flush(struct zw_store *store, struct zw_error *e);

/* cursor.c: the last block that does not start after NAME, or the first. */
size_t zw_store_block(const struct zw_store *store, const uint8_t *name);
/* Sets the stops of INDEX for a BLOCK that is not empty. */
void zw_block_survey(struct zw_block_index *index, struct zw_bytes block);
/*
 * The offset in BLOCK of its first node that does not come before NAME.  Sets
 * *BEFORE to the node ahead of that, or to NULL.
 */
size_t zw_block_seek(const struct zw_block_index *index, struct zw_bytes block,
    const uint8_t *name, const uint8_t **before);

/* check.c: logs what is wrong with a node of a zone. */
void zw_node_check(const struct zw_codes *codes, const struct zw_node *node,
    enum zw_level level, struct zw_findings *log);

#endif
