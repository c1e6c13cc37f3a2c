/* The suite of test vectors that zone-vectors(1) describes. */
#ifndef ZW_VECTORS_VECTORS_H
#define ZW_VECTORS_VECTORS_H

#include "base/context.h"

#define ZW_VECTORS_SEED "zonewright"
#define ZW_VECTORS_TIME INT64_C(1767225600) /* the start of 2026 */

/*
 * Writes the suite for the time and the codes of CTX into DIR, which must be
 * empty or absent.  The manifest comes last, and a failure takes all back.
 */
int zw_vectors_write(const struct zw_ctx *ctx, const char *seed,
    const char *dir, struct zw_error *e);

#endif
