/* What was seen of parents: the output of dig, or their zones. */
#ifndef ZW_STATE_PARENT_H
#define ZW_STATE_PARENT_H

#include "state/history.h"
#include "zone/reader.h"

/* Facts about delegations, sorted by name.  All zero is none. */
struct zw_parents {
	ZW_VECTOR(struct zw_parent_fact) facts;
	struct zw_arena arena;
};

/*
 * Fills the empty P from IN, which may be about any number of children, or
 * none.
 */
int zw_parents_load(struct zw_parents *p, const struct zw_ctx *ctx,
    const struct zw_input *in, struct zw_error *e);
/* Leaves none. */
void zw_parents_free(struct zw_parents *p);

/*
 * Adds to the empty SEEN, whose apex is the child, an entry for each DS RRset
 * that PARENTS show; one without records for proof that there is none.  So it
 * stays empty if nothing was seen.  *WHEN is lowered to the time of the
 * earliest response.  Those from before SINCE are passed over, and then this
 * returns 1.
 */
int zw_parents_find(const struct zw_parents *parents, struct zw_cache *seen,
    int64_t since, int64_t *when, struct zw_error *e);

#endif
