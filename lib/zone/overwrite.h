/* Files that cannot be made again, and so must not be replaced. */
#ifndef ZW_ZONE_OVERWRITE_H
#define ZW_ZONE_OVERWRITE_H

#include "base/context.h"

/*
 * Fails with ZW_RULE_OVERWRITE if the file PATH, an input that is to be
 * replaced, has directives, relative names, or comments that are not ours.
 */
int zw_check_generated(const struct zw_ctx *ctx, const char *path,
    struct zw_error *e);
/*
 * 1 if the file PATH starts like the zone APEX, and 0 if it is missing or no
 * zone.  Fails with ZW_RULE_OVERWRITE if it holds another zone.
 */
int zw_file_holds_zone(const struct zw_ctx *ctx, const char *path,
    const uint8_t *apex, struct zw_error *e);
/* Likewise fails if OLD holds a zone, and the file NEW is no version of it. */
int zw_check_same_zone(const struct zw_ctx *ctx, const char *old,
    const char *new, struct zw_error *e);

#endif
