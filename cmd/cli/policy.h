/* The options that choose a policy. */
#ifndef ZW_CLI_POLICY_H
#define ZW_CLI_POLICY_H

#include "cli/cli.h"
#include "state/policy.h"

/* --policy and --policy-name. */
extern const struct poptOption zw_policy_options[];

/* Whether either is given. */
bool zw_cli_has_policy(void);
/* The policy of ZONE, which lasts; or NULL.  The file is read once. */
const struct zw_kasp *zw_cli_policy(const struct zw_ctx *ctx,
    const uint8_t *zone, struct zw_error *e);
/*
 * Reads the file now, and not on demand.  After a failure, ask for no policy.
 */
int zw_cli_read_policy(const struct zw_ctx *ctx, struct zw_error *e);

#endif
