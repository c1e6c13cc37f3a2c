/*
 * Records of any number, packed and sorted by owner.  A store is filled and
 * then sealed; after that any thread may read it.
 */
#ifndef ZW_ZONE_STORE_H
#define ZW_ZONE_STORE_H

#include "dns/bitmap.h"
#include "master/reader.h"
#include "zone/node.h"
#include "zone/tape.h"

enum zw_store_flag {
	ZW_STORE_LOOSE = 0,
	/* One zone: checked as such, with the place of each node. */
	ZW_STORE_ZONE = 1 << 0,
	/* Records keep TTLs that differ from the lowest of their set. */
	ZW_STORE_STATED_TTLS = 1 << 1,
	/* Ours or second-hand: no warnings, and no limit on a set. */
	ZW_STORE_QUIET = 1 << 2,
};

struct zw_store {
	const struct zw_ctx *ctx;
	unsigned flags;

	/* What was added. */
	uint64_t records;
	uint16_t rclass;
	struct zw_types types;
	bool has_draft;	  /* a type from one of the drafts */
	bool has_generic; /* such a type in the form of RFC 3597 */
	bool has_wildcard;
	bool has_soa; /* The first gives the next four. */
	uint8_t apex[ZW_NAME_MAX];
	uint32_t serial, soa_ttl, minimum;

	/* The rest is for this folder alone. */
	struct zw_arena arena;
	ZW_VECTOR(const char *) files;
	struct zw_sorter *sorter;
	struct zw_buf pending; /* records in a row with one owner */
	uint64_t size;
	struct zw_tape tape;
	ZW_VECTOR(const uint8_t *) firsts; /* each block's first owner */
};

struct zw_store *zw_store_new(const struct zw_ctx *ctx, unsigned flags,
    struct zw_error *e);
/* Adds to the struct zw_store ARG. */
zw_rr_sink zw_store_add;
int zw_store_seal(struct zw_store *store, struct zw_error *e);
/* All three, for master files.  A zone's SOA must be at the given origin. */
struct zw_store *zw_store_load(const struct zw_ctx *ctx,
    const struct zw_input *in, unsigned flags, struct zw_error *e);
void zw_store_free(struct zw_store *store);

/* The form in which workers can hand in records.  It borrows file names. */
void zw_put_rr(struct zw_buf *b, const struct zw_rr *rr);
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
void zw_nodes_close(struct zw_nodes *nodes);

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
