/* Lists of names, hashed as lines of text: "hash  name". */
#ifndef ZW_DNSSEC_CHAIN_STREAM_H
#define ZW_DNSSEC_CHAIN_STREAM_H

#include "base/output.h"
#include "dnssec/denial.h"

/* In both, PARAMS have passed zw_denial_check(). */

/* Appends the line for NAME. */
int zw_put_hash_line(struct zw_buf *b, const struct zw_denial *params,
    const uint8_t *name, struct zw_error *e);
/* PATH has one name on each line that is not blank.  It keeps their order. */
int zw_hash_stream(const struct zw_ctx *ctx, const struct zw_denial *params,
    const char *path, struct zw_output *out, struct zw_error *e);

#endif
