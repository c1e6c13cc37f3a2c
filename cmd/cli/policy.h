/* The options that choose a policy. */
#ifndef ZW_CLI_POLICY_H
#define ZW_CLI_POLICY_H

#include "cli/cli.h"
#include "state/policy.h"

/* --policy, --policy-name and --view. */
extern const struct poptOption zw_policy_options[];

/* Whether either is given. */
bool zw_cli_has_policy(void);
/* 1 if ZONE is given a policy, which lasts.  The file is read once. */
int zw_cli_policy(const struct zw_ctx *ctx, const uint8_t *zone,
    const struct zw_kasp **kasp, struct zw_error *e);
/*
 * Reads the file now, and not on demand.  After a failure, ask for no policy.
 */
int zw_cli_read_policy(const struct zw_ctx *ctx, struct zw_error *e);

/* What that has read. */
const struct zw_kasps *zw_cli_policies(void);
/*
 * Reads the named.conf FILE, in which --view and a lone --policy-name then
 * count.
 */
const struct zw_kasps *zw_cli_read_config(const struct zw_ctx *ctx,
    const char *file, struct zw_error *e);
/*
 * As zw_cli_policy(), but a zone that has a folder of KEYS may be given none.
 */
int zw_cli_policy_or_stored(const struct zw_ctx *ctx, const uint8_t *zone,
    const char *keys, const struct zw_kasp **kasp, struct zw_error *e);

#endif
