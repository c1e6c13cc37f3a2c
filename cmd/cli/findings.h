/* The verifier's result as JSON. */
#ifndef ZW_CLI_FINDINGS_H
#define ZW_CLI_FINDINGS_H

#include "check/verifier.h"

/* Appends one line.  With TROUBLE, the input could not be judged. */
void zw_put_verify_json(struct zw_buf *b, const struct zw_ctx *ctx,
    const struct zw_verify_result *result, const struct zw_findings *warnings,
    const char *file, const struct zw_error *trouble);

#endif
