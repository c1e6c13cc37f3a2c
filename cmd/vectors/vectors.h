/* The suite, the tree and the scenarios that zone-vectors(1) describes. */
#ifndef ZW_VECTORS_VECTORS_H
#define ZW_VECTORS_VECTORS_H

#include "base/context.h"

#define ZW_VECTORS_SEED "zonewright"
#define ZW_VECTORS_TIME INT64_C(1767225600) /* the start of 2026 */

/* The form in which the cases are written. */
enum zw_vectors_kind {
	ZW_VECTORS_SUITE,
	ZW_VECTORS_TREE,
	ZW_VECTORS_SCENARIOS,
};

/* What to write. */
struct zw_vectors_options {
	const char *seed;
	bool generic; /* the form of RFC 3597, where parsers need it */
	enum zw_vectors_kind kind;
};

/*
 * Writes it for the time and the codes of CTX into DIR, which must be empty or
 * absent.  The manifest, the questions or the scenarios' README come last, and
 * a failure takes all back.
 */
int zw_vectors_write(const struct zw_ctx *ctx,
    const struct zw_vectors_options *options, const char *dir,
    struct zw_error *e);

#endif
