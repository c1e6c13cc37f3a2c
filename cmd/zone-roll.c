#include "cli/planning.h"

static char *start, **compromised, *token;
static int dry_run;

static const struct poptOption options[] = {
	ZW_TABLE(zw_planning_options),
	ZW_VALUE("start", 0, &start, "zsk|ksk|csk", "begin that rollover now"),
	ZW_VALUES("compromised", 0, &compromised, "KEY",
	    "replace that key as fast as is safe"),
	ZW_PATH("token", 0, &token, "URI", "make new keys in a PKCS#11 token"),
	ZW_FLAG("dry-run", 0, &dry_run, "only print the steps"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-roll",
	.operands = "ZONE",
	.summary =
	    "Takes the steps of key rollovers that are due, and prints them.",
	.example = "zone-roll -K keys --ledger ledger example.test",
	.traits = ZW_CLI_SECRETS,
	.options = options,
};

static void
parse_start(struct zw_plan_params *params)
{
	bool both = strcasecmp(start, "csk") == 0;

	params->start_ksk = both || strcasecmp(start, "ksk") == 0;
	params->start_zsk = both || strcasecmp(start, "zsk") == 0;
	if (!params->start_ksk && !params->start_zsk)
		zw_cli_misuse("--start: \"%s\" is not zsk, ksk or csk", start);
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	const struct zw_parents *parents = zw_cli_parents(cli);
	struct zw_plan_params params = { .compromised =
					     (const char *const *)compromised,
		.token = token };
	struct zw_zone_state state = { &cli->ctx, zw_cli_state.keys,
		zw_cli_state.ledger,
		.lock = dry_run ? NULL : &cli->locks[ZW_LOCK_STATE] };
	struct zw_error *e = &cli->error;
	struct zw_buf report = { 0 };
	uint8_t zone[ZW_NAME_MAX];
	struct zw_plan plan = { 0 };
	int status = 0;

	if (state.keys_path == NULL || state.keys_path[0] == '\0')
		zw_cli_misuse("give the keys' folder with -K");

	if (cli->count != 1)
		zw_cli_misuse("give one ZONE; see zone-roll --help");
	if (state.ledger_path == NULL)
		zw_cli_misuse("give --ledger: no step is safe without knowing "
			      "what was published");
	zw_cli_name(zone, "ZONE", cli->operands[0]);
	if (start != NULL)
		parse_start(&params);
	if ((params.kasp = zw_cli_policy(&cli->ctx, zone, e)) == NULL ||
	    zw_state_open(&state, zone, e) != 0 ||
	    zw_state_see_parent(&state, parents, e) != 0 ||
	    zw_plan_start(&plan, &state, &params, e) != 0 ||
	    zw_plan_decide(&plan, e) != 0 ||
	    (!dry_run && zw_plan_apply(&plan, &state, e) != 0) ||
	    zw_state_commit(&state, e) != 0 ||
	    zw_put_plan_report(&report, &plan, e) != 0)
		status = -1;
	zw_plan_free(&plan);
	zw_state_close(&state);
	zw_cli_check(cli, status);
	zw_cli_open(cli);
	zw_cli_print(cli, &report);
	return zw_cli_finish(cli, ZW_EXIT_DONE);
}
