/* The suite of test vectors, and the tree, that zone-vectors(1) describes. */
#ifndef ZW_VECTORS_VECTORS_H
#define ZW_VECTORS_VECTORS_H

#include "base/context.h"

#define ZW_VECTORS_SEED "zonewright"
#define ZW_VECTORS_TIME INT64_C(1767225600) /* the start of 2026 */

/* What to write. */
struct zw_vectors_options {
	const char *seed;
	bool
	    generic; /* zones have the form of RFC 3597 where parsers need it */
	bool tree;   /* instead of the suite */
};

/*
 * Writes it for the time and the codes of CTX into DIR, which must be empty or
 * absent.  The manifest or the questions come last, and a failure takes all
 * back.
 */
int zw_vectors_write(const struct zw_ctx *ctx,
    const struct zw_vectors_options *options, const char *dir,
    struct zw_error *e);

#endif
