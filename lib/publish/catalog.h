/* A catalog zone (RFC 9432), from which secondaries learn their zones. */
#ifndef ZW_PUBLISH_CATALOG_H
#define ZW_PUBLISH_CATALOG_H

#include "publish/lists.h"

/*
 * Appends the master file of the catalog NAME, with the names of ZONES, other
 * than its own, as members.  Their order and case do not matter.  A member's
 * label is the SHA-1 of its name in canonical wire form, so it never changes.
 *
 * PREVIOUS is the text of the last version: empty if there is none, and perhaps
 * damaged.  Returns 0 if it has the same records, whose serial is then kept.
 * Otherwise returns 1, and the serial is the context's time, or the previous
 * one plus 1 if that is later.  So a lost file does not take the serial back.
 */
int zw_catalog_print(struct zw_buf *b, const struct zw_ctx *ctx,
    const uint8_t *name, const struct zw_listed_zone *zones, size_t count,
    struct zw_bytes previous, struct zw_error *e);

#endif
