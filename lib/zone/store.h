/*
 * Records of any number, packed and sorted by owner.  A store is filled and
 * then sealed; after that any thread may read it.
 */
#ifndef ZW_ZONE_STORE_H
#define ZW_ZONE_STORE_H

#include "dns/bitmap.h"
#include "zone/blockfile.h"
#include "zone/node.h"
#include "zone/records.h"

/* What a store holds, and what it says of that. */
enum zw_store_flag {
	ZW_STORE_LOOSE = 0,
	/* One zone: checked as such, with the place of each node. */
	ZW_STORE_ZONE = 1 << 0,
	/* Records keep TTLs that differ from the lowest in their RRset. */
	ZW_STORE_STATED_TTLS = 1 << 1,
	/* Ours or second-hand: no warnings, and no limit on an RRset. */
	ZW_STORE_QUIET = 1 << 2,
	/* Loose records, of which those within the apex have their places. */
	ZW_STORE_PLACED = 1 << 3,
	/* RRsets that no server would load draw warnings, not errors. */
	ZW_STORE_LENIENT = 1 << 4,
	/* A quiet zone that printed.h has made.  Its records have no lines. */
	ZW_STORE_PRINTED = 1 << 5,
};

#define ZW_BLOCK_STOPS 32

/* The way into one block of a sealed store. */
struct zw_block_index {
	const uint8_t *first;		/* its first owner */
	uint32_t stops[ZW_BLOCK_STOPS]; /* where nodes start, evenly spread */
};

/* The context must outlive it. */
struct zw_store {
	const struct zw_ctx *ctx;
	unsigned flags;

	/* What was added. */
	uint64_t records;
	uint16_t rclass;
	struct zw_types types;
	bool has_wildcard, has_wildcard_cname;
	bool has_soa; /* The first gives the next four. */
	uint8_t apex[ZW_NAME_MAX];
	uint32_t serial, soa_ttl, minimum;
	/* The node at the apex, once a zone or placed store is sealed. */
	struct zw_node top;

	/* The rest is for this folder alone. */
	struct zw_arena arena;
	ZW_VECTOR(const char *) files;
	struct zw_sorter *sorter;
	struct zw_buf pending; /* records in a row with one owner */
	uint64_t size;
	uint32_t usual_ttl; /* the first record's, which is not packed */
	struct zw_blockfile blockfile;
	ZW_VECTOR(struct zw_block_index) index;
};

/* An empty store, with any of those FLAGS. */
struct zw_store *zw_store_new(const struct zw_ctx *ctx, unsigned flags,
    struct zw_error *e);
/* Adds to the struct zw_store ARG. */
zw_rr_sink zw_store_add;
/*
 * Sorts the records, and checks them as the flags ask.  No more can be added.
 */
int zw_store_seal(struct zw_store *store, struct zw_error *e);
/*
 * Makes, fills and seals a store from master files.  A zone's SOA must be at
 * the given origin.
 */
struct zw_store *zw_store_load(const struct zw_ctx *ctx,
    const struct zw_input *in, unsigned flags, struct zw_error *e);

/* Zones in the order of their input.  The caller frees each, and the list. */
struct zw_stores {
	struct zw_store **at;
	size_t count, cap;
};

/*
 * Loads zones that follow each other into the empty LIST.  Each after the first
 * starts with its SOA, and a given origin is checked against the first alone.
 */
int zw_stores_load(struct zw_stores *list, const struct zw_ctx *ctx,
    const struct zw_input *in, struct zw_error *e);

/* How a copy differs from its original.  Any member may be NULL. */
struct zw_store_edit {
	bool (*keeps)(void *arg, const struct zw_node *node,
	    const struct zw_rrset *set);
	/* Adds records to COPY, after those of NODE that are kept. */
	int (*adds)(void *arg, const struct zw_node *node,
	    struct zw_store *copy, struct zw_error *e);
	void *arg;
	const struct zw_records *more; /* These are added too. */
	const uint8_t *apex; /* places loose records; else the copy is a zone */
};

/* A sealed and quiet copy of the sealed store FROM. */
struct zw_store *zw_store_copy(const struct zw_store *from,
    const struct zw_store_edit *edit, struct zw_error *e);
/* Takes NULL too. */
void zw_store_free(struct zw_store *store);

/* The form in which workers can hand in records.  It borrows file names. */
void zw_put_rr(struct zw_buf *b, const struct zw_rr *rr);
/* Adds all that were put into RECORDS. */
int zw_store_add_all(struct zw_store *store, const struct zw_buf *records,
    struct zw_error *e);

/* A place in a sealed store.  Set the store and zero the rest: the start. */
struct zw_nodes {
	const struct zw_store *store;
	size_t block; /* the next to read */
	struct zw_cursor rest;
	struct zw_buf scratch;
	struct zw_arena arena;
};

/* Moves to the first node that does not come before NAME. */
int zw_nodes_seek(struct zw_nodes *nodes, const uint8_t *name,
    struct zw_error *e);
/* The node is valid until the next call. */
int zw_nodes_next(struct zw_nodes *nodes, struct zw_node *node,
    struct zw_error *e);
/* Frees what the place holds. */
void zw_nodes_close(struct zw_nodes *nodes);

/* What is done with a node, which is valid during the call. */
typedef int zw_node_visit(void *arg, const struct zw_node *node,
    struct zw_error *e);

/*
 * Visits the nodes at or below TOP in order, or all of them if that is NULL.
 * Ends early with the first nonzero result.
 */
int zw_store_each(const struct zw_store *store, const uint8_t *top,
    zw_node_visit *visit, void *arg, struct zw_error *e);

/* Which node a look-up is for. */
enum zw_seek {
	ZW_SEEK_AT,
	ZW_SEEK_BEFORE, /* the last node before the name */
	ZW_SEEK_AFTER,	/* the first one after it */
};

/* Looks up one node, which lives as long as ARENA. */
int zw_store_find(const struct zw_store *store, const uint8_t *name,
    enum zw_seek seek, struct zw_node *node, struct zw_arena *arena,
    struct zw_error *e);

#endif
