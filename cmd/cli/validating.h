/* The validators' options and plumbing.  Each function exits on trouble. */
#ifndef ZW_CMD_CLI_VALIDATING_H
#define ZW_CMD_CLI_VALIDATING_H

#include "cli/cli.h"
#include "validate/validator.h"

#define ZW_CLI_VALIDATOR (ZW_CLI_READS | ZW_CLI_WRITES | ZW_CLI_SORTS)

/* The options that deleg-validate and so-validate share. */
extern const struct poptOption zw_validating_options[];

/* What a command prints, and its exit status. */
struct zw_cli_verdict {
	const char *word;
	int status;
};

/* Takes the operands NAME and TYPE, and makes the rest the input. */
struct zw_query zw_cli_question(struct zw_cli *cli);
/* Adds the anchors in each of PATHS, which may be NULL. */
void zw_cli_anchors(struct zw_cli *cli, struct zw_validator *v, char **paths);
/*
 * Applies those options to V, and asks it QUERY of the input's zones or of the
 * responses.  Prints the verdict for the resulting security, or the questions
 * that are open, and returns the exit status.
 */
int zw_cli_validate(struct zw_cli *cli, struct zw_validator *v,
    struct zw_query query, const struct zw_cli_verdict *verdicts);
/* The same for the references in the first zone of the input. */
int zw_cli_audit(struct zw_cli *cli, struct zw_validator *v);

#endif
