/*
 * A pass over one sealed store, or a merge of several by owner, on all
 * workers.  The names are cut into parts of at most a block of each store.
 */
#ifndef ZW_ZONE_WALK_H
#define ZW_ZONE_WALK_H

#include "zone/fault.h"
#include "zone/store.h"

#define ZW_WALK_STORES 3
#define ZW_WALK_COUNTERS 8

/* One owner.  A store that lacks it has a node without owner or sets. */
struct zw_row {
	const uint8_t *owner;
	struct zw_node nodes[ZW_WALK_STORES];
};

struct zw_part {
	ZW_VECTOR(struct zw_row) rows;
	const uint8_t *start; /* NULL for the first part */
	const uint8_t *end;   /* where the next one starts; NULL for the last */
	unsigned worker;

	/* For the work and its results.  All are empty when it starts. */
	struct zw_arena arena;
	struct zw_buf out, aux;
	struct zw_log log; /* An error in it fails the walk at its end. */
	struct zw_faults faults;
	uint64_t counters[ZW_WALK_COUNTERS];

	struct zw_buf blocks[ZW_WALK_STORES];
};

struct zw_walk {
	const struct zw_store *stores[ZW_WALK_STORES]; /* NULL for none */
	const char *stage;			       /* for progress */
	/* On any thread. */
	int (*work)(void *arg, struct zw_part *part, struct zw_error *e);
	/* On the calling thread, in order.  May be NULL. */
	int (*emit)(void *arg, struct zw_part *part, struct zw_error *e);
	void *arg;
	struct zw_faults *faults; /* gathers the parts'; may be NULL */
	uint64_t counters[ZW_WALK_COUNTERS]; /* sums of the parts' */
};

/* Ends early with the first nonzero result of work() or emit(). */
int zw_walk(const struct zw_ctx *ctx, struct zw_walk *walk, struct zw_error *e);

#endif
