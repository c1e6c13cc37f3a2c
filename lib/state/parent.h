/* What was seen of parents: the output of dig, or their zones. */
#ifndef ZW_STATE_PARENT_H
#define ZW_STATE_PARENT_H

#include "state/history.h"
#include "zone/store.h"

/* Loads IN, which may be about any number of children, or none. */
struct zw_store *zw_parents_load(const struct zw_ctx *ctx,
    const struct zw_input *in, struct zw_error *e);

/*
 * Adds to the empty SEEN, whose apex is the child, an entry for each DS RRset
 * that PARENTS show; one without records for proof that there is none.  So it
 * stays empty if nothing was seen.
 */
int zw_parents_find(const struct zw_store *parents, struct zw_cache *seen,
    struct zw_error *e);

#endif
