/* What zone-publish has done with a zone, for people and for programs. */
#ifndef ZW_CLI_OUTCOMES_H
#define ZW_CLI_OUTCOMES_H

#include "publish/publish.h"

/* Reports its errors, and if ALL also its warnings and notes. */
void zw_outcome_tell(const struct zw_ctx *ctx, const struct zw_zone_outcome *o,
    bool all);
/* Appends one line. */
void zw_outcome_json(struct zw_buf *b, struct zw_zone_outcome *o);

#endif
