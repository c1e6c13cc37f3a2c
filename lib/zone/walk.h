/*
 * A pass over one sealed store, or a merge of several by owner, on all
 * workers.  The names are cut into parts of at most a block of each store.
 */
#ifndef ZW_ZONE_WALK_H
#define ZW_ZONE_WALK_H

#include "base/output.h"
#include "zone/findings.h"
#include "zone/store.h"

#define ZW_WALK_STORES 3

/*
 * One owner.  A store that lacks it has a node without owner or RRsets.  Two
 * printed stores may share a node that is the same in both.
 */
struct zw_row {
	const uint8_t *owner;
	struct zw_node nodes[ZW_WALK_STORES];
};

/* A run of owners in canonical order, for one worker. */
struct zw_part {
	ZW_VECTOR(struct zw_row) rows;
	const uint8_t *start; /* NULL for the first part */
	const uint8_t *end;   /* where the next one starts; NULL for the last */
	unsigned worker;

	/* For the work and its results.  All are empty when it starts. */
	struct zw_arena arena;
	struct zw_buf out, aux;
	struct zw_findings log; /* An error in it fails the walk at its end. */
	void *counts; /* of the walk's counts_size, for emit() to add up */

	struct zw_buf blocks[ZW_WALK_STORES];
};

/* What is done with a part.  A nonzero result ends the walk. */
typedef int zw_part_step(void *arg, struct zw_part *part, struct zw_error *e);

/*
 * What is walked, and what is done with it.  The first store gives the context.
 */
struct zw_walk {
	const struct zw_store *stores[ZW_WALK_STORES]; /* NULL for none */
	const char *stage;			       /* for progress */
	zw_part_step *work;			       /* on any thread */
	zw_part_step *emit; /* on the calling thread, in order; may be NULL */
	void *arg;
	/* If set, it takes the errors of the parts' logs. */
	struct zw_findings *faults;
	size_t counts_size;
	/* Where each part's out goes after that.  Either may be NULL. */
	struct zw_output *out;
	struct zw_store *into; /* for zw_put_rr(); it is sealed at the end */
};

/* Ends early with the first nonzero result of work() or emit(). */
int zw_walk(const struct zw_walk *walk, struct zw_error *e);

/* A walk over A and B, which may be NULL, whose WORK only logs or fails. */
int zw_walk_check(const struct zw_store *a, const struct zw_store *b,
    zw_part_step *work, const void *arg, struct zw_error *e);

#endif
