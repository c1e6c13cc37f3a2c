/* The encoder's input, sorted as one zone.  For this folder alone. */
#ifndef ZW_DRAFTS_DELEG_CHILDREN_H
#define ZW_DRAFTS_DELEG_CHILDREN_H

#include "drafts/deleg/encode.h"
#include "zone/store.h"

/* The input of one run. */
struct zw_children {
	/*
	 * The parent's cuts, keys and glue.  A DELEG marks each child that the
	 * options name.
	 */
	struct zw_store *zone;
	char *parent_file; /* where the parent's SOA was, or NULL */
};

/* CHILDREN is all zero at first, and is to be freed even after a failure. */
int zw_children_load(struct zw_children *children, const struct zw_ctx *ctx,
    const struct zw_encode_options *options, struct zw_error *e);
/* Frees what it holds. */
void zw_children_free(struct zw_children *children);

#endif
