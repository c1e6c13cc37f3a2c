/* How a store holds a node: a head, the owner, and then the records. */
#ifndef ZW_ZONE_PACK_H
#define ZW_ZONE_PACK_H

#include "zone/store.h"

/* Until the store is sealed, these stand where the place will. */
enum {
	ZW_PACKED_CUT = 1 << 4, /* NS, or the IETF's DELEG */
	ZW_PACKED_DNAME = 1 << 5,
};

/* Those that RR gives its node. */
static inline uint8_t
zw_packed_traits(const struct zw_codes *codes, const struct zw_rr *rr)
{
	return zw_rr_delegates(codes, rr) ? ZW_PACKED_CUT :
	    rr->type == ZW_DNAME	  ? ZW_PACKED_DNAME :
					    0;
}

/* What zw_name_key() makes. */
struct zw_sort_key {
	uint8_t data[ZW_SORT_KEY_MAX];
	size_t len;
};

/* Follows the owners of a zone in order.  Set the apex, and zero the rest. */
struct zw_placer {
	struct zw_sort_key apex, cover; /* the latest cut or DNAME */
	uint8_t covered; /* the place of what is below it, or 0 */
};

/* In place of a place, for a name that is not in the zone. */
#define ZW_PACKED_OUTSIDE 0x0f

/* seal.c: the place of the next OWNER, which HAS those traits. */
uint8_t zw_place(struct zw_placer *p, const struct zw_sort_key *owner,
    uint8_t has);
/* Adds INDEX, which has the stops of BLOCK, to the store. */
int zw_store_index(struct zw_store *store, struct zw_block_index *index,
    struct zw_bytes block, struct zw_error *e);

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
/* An empty ZW_STORE_PRINTED of the file NAME, which takes whole blocks. */
struct zw_store *zw_store_new_printed(const struct zw_ctx *ctx,
    const char *name, struct zw_error *e);
/*
 * Once it has them all: sets what its first node says, which must have a SOA.
 */
int zw_store_find_top(struct zw_store *store, struct zw_error *e);

/* cursor.c: the last block that does not start after NAME, or the first. */
size_t zw_store_block(const struct zw_store *store, const uint8_t *name);
/* zw_nodes_next() that leaves the node packed. */
int zw_nodes_next_packed(struct zw_nodes *nodes, const uint8_t **packed,
    struct zw_error *e);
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
