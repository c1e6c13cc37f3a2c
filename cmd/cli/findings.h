/* The verifier's findings, for people and for programs. */
#ifndef ZW_CMD_CLI_FINDINGS_H
#define ZW_CMD_CLI_FINDINGS_H

#include "verifier/verifier.h"

/* Tells the user of up to LIMIT faults in FILE, which may be NULL. */
void zw_findings_tell(const struct zw_ctx *ctx,
    const struct zw_findings *report, const char *file, size_t limit);
/* Appends one line.  With TROUBLE, the input could not be judged. */
void zw_findings_json(struct zw_buf *b, const struct zw_ctx *ctx,
    const struct zw_findings *report, const char *file,
    const struct zw_error *trouble);

#endif
