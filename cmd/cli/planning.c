#include "cli/planning.h"
#include "cli/gating.h"

static char *dir, *ledger, *parent_ds;
/* With the parents, which last as long as the command. */
static struct zw_plan_params params;

const struct poptOption zw_planning_options[] = {
	ZW_PATH("key-dir", 'K', &dir, "DIR", "where the keys are"),
	ZW_PATH("ledger", 0, &ledger, "FILE",
	    "what zone-verify has recorded as published"),
	ZW_PATH("parent-ds", 0, &parent_ds, "FILE",
	    "what dig says of the DS, or the parent's zone"),
	ZW_TABLE(zw_policy_options),
	POPT_TABLEEND,
};

struct zw_plan_params
zw_planning_start_in_state(struct zw_cli *cli)
{
	zw_cli_exclusive("--state", true, dir != NULL ? "-K" : "--ledger",
	    dir != NULL || ledger != NULL);
	params.parents = zw_cli_parents(cli, parent_ds);
	return params;
}

struct zw_plan_params
zw_planning_start(struct zw_cli *cli)
{
	if (dir == NULL || dir[0] == '\0')
		zw_cli_misuse("give the keys' folder with -K");
	zw_cli_check_ledger(cli, ledger);
	params = (struct zw_plan_params){ dir, ledger,
		.parents = zw_cli_parents(cli, parent_ds) };
	return params;
}
