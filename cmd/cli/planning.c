#include "cli/planning.h"
#include "base/file.h"
#include "base/same.h"

struct zw_cli_state zw_cli_state;

const struct poptOption zw_ledger_options[] = {
	ZW_PATH("ledger", 0, &zw_cli_state.ledger, "FILE",
	    "the record of what was published, and when"),
	ZW_PATH("parent-ds", 0, &zw_cli_state.parent_ds, "FILE",
	    "what dig says of the DS, or the parent's zone"),
	POPT_TABLEEND,
};

const struct poptOption zw_planning_options[] = {
	ZW_PATH("key-dir", 'K', &zw_cli_state.keys, "DIR",
	    "where the keys are"),
	ZW_TABLE(zw_ledger_options),
	ZW_TABLE(zw_policy_options),
	POPT_TABLEEND,
};

void
zw_cli_check_ledger(const struct zw_cli *cli, const char *path)
{
	const char *output = cli->output_path;

	if (path != NULL && (path[0] == '\0' || zw_is_standard(path)))
		zw_cli_misuse("--ledger needs the name of a file");
	if (path != NULL && output != NULL &&
	    (strcmp(path, output) == 0 || zw_same_file(path, output)))
		zw_cli_misuse("-f would overwrite the ledger");
}

/* Not every record of a parent is of the child's origin. */
const struct zw_parents *
zw_cli_parents(struct zw_cli *cli)
{
	static struct zw_parents parents;
	const char *path = zw_cli_state.parent_ds;
	const struct zw_input in = { &path, .count = 1,
		.no_include = cli->input.no_include };

	zw_cli_check_ledger(cli, zw_cli_state.ledger);
	if (path != NULL &&
	    zw_parents_load(&parents, &cli->ctx, &in, &cli->error) != 0)
		zw_cli_check(cli, zw_fail_within(&cli->error, "--parent-ds"));
	return path != NULL ? &parents : NULL;
}
