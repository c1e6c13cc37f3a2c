/* The verifier's findings, for people and for programs. */
#ifndef ZW_CLI_FINDINGS_H
#define ZW_CLI_FINDINGS_H

#include "check/verifier.h"

/* Tells the user of up to LIMIT faults in FILE, which may be NULL. */
void zw_findings_tell(const struct zw_ctx *ctx,
    const struct zw_findings *report, const char *file, size_t limit);
/* Likewise for the warnings that have a rule. */
void zw_findings_warn(const struct zw_ctx *ctx,
    const struct zw_findings *report, const char *file);
/* Makes CTX also keep its other warnings in OTHERS; with NULL, no longer. */
void zw_findings_listen(struct zw_ctx *ctx, struct zw_faults *others);
/* Appends one line.  With TROUBLE, the input could not be judged. */
void zw_findings_json(struct zw_buf *b, const struct zw_ctx *ctx,
    const struct zw_findings *report, const struct zw_faults *others,
    const char *file, const struct zw_error *trouble);

#endif
