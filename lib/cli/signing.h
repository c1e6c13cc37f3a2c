/* The options and the plumbing that both signers have. */
#ifndef ZW_CLI_SIGNING_H
#define ZW_CLI_SIGNING_H

#include "cli/cli.h"
#include "signer/signer.h"

extern const struct poptOption zw_signing_options[];
extern const char *const zw_signing_rules[];

/* zw_cli_start(), which also fills in OPTIONS.  They may then be added to. */
struct zw_cli *zw_cli_sign_start(const struct zw_command *command, int argc,
    const char **argv, struct zw_sign_options *options);
/* Signs, and returns the exit status. */
int zw_cli_sign(struct zw_cli *cli, const struct zw_sign_options *options);

#endif
