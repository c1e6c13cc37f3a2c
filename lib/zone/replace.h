/* Replacing one version of a zone's file with another. */
#ifndef ZW_ZONE_REPLACE_H
#define ZW_ZONE_REPLACE_H

#include "base/context.h"

/* Warns if the files differ, but the serial in NEW is not later than in OLD. */
void zw_replacement_review(const struct zw_ctx *ctx, const char *old,
    const char *new);

#endif
