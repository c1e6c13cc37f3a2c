/* The options and the plumbing that the validators have. */
#ifndef ZW_CLI_VALIDATING_H
#define ZW_CLI_VALIDATING_H

#include "cli/cli.h"
#include "validator/validator.h"

#define ZW_CLI_VALIDATOR (ZW_CLI_READS | ZW_CLI_WRITES | ZW_CLI_SORTS)

/* --anchor, --algorithms, --digests and --dot. */
extern const struct poptOption zw_validating_options[];

/* Each of these exits on trouble. */

/* Takes the operands NAME and TYPE, and makes the rest the input. */
void zw_cli_question(struct zw_cli *cli, struct zw_question *q);
/* Adds the anchors in each of PATHS, which may be NULL. */
void zw_cli_anchors(struct zw_cli *cli, struct zw_validator *v, char **paths);
/*
 * Gives V its context, and applies those options to it.  Without --anchor that
 * is misuse, unless the command HAS_TRUST of another kind.  Then opens the
 * output and loads the zones.
 */
void zw_cli_validator(struct zw_cli *cli, struct zw_validator *v,
    bool has_trust);
/*
 * Prints VERDICT and with -v the trail, or else the graph.  Frees V, and
 * returns the exit status: STATUS, unless the output fails.
 */
int zw_cli_verdict(struct zw_cli *cli, struct zw_validator *v,
    const struct zw_question *q, const char *verdict, int status);

#endif
