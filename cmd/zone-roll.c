#include "base/file.h"
#include "cli/planning.h"
#include "rollover/roll.h"

static char *start, **compromised, *token;
static int dry_run, step;

static const struct poptOption options[] = {
	ZW_TABLE(zw_planning_options),
	ZW_VALUE("start", 0, &start, "zsk|ksk|csk", "begin that rollover now"),
	ZW_VALUES("compromised", 0, &compromised, "KEY",
	    "replace that key as fast as is safe"),
	ZW_FLAG("step", 0, &step, "take the steps that manual-mode holds"),
	ZW_PATH("token", 0, &token, "URI", "make new keys in a PKCS#11 token"),
	ZW_FLAG("dry-run", 0, &dry_run, "only print the steps"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-roll",
	.operands = "[ZONE...]",
	.summary =
	    "Takes the steps of key rollovers that are due, and prints them.",
	.example = "zone-roll -K keys --ledger ledger example.test",
	.traits = ZW_CLI_SECRETS,
	.options = options,
	.rules = ZW_OF_STATE,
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

static int
roll(struct zw_cli *cli, const uint8_t *zone, struct zw_plan_params params,
    const struct zw_parents *parents)
{
	struct zw_zone_paths paths;
	struct zw_zone_state state = zw_cli_zone_state(cli, zone, &paths);
	struct zw_error *e = &cli->error;
	struct zw_buf report = { 0 };
	int status;

	/*
	 * A zone gets its first keys from zone-publish, which looks for others
	 * first.
	 */
	if (state.dir != NULL && zw_is_missing(paths.keys))
		return zw_fail_as(e,
		    cli->count == 0 ? ZW_E_NO_SUCH_KEY : ZW_E_OTHER,
		    "%s has no keys in %s", ZW_NAME(zone), zw_cli_state.dir);
	if (!dry_run)
		state.lock = &cli->locks[ZW_LOCK_STATE];
	status = zw_cli_policy_or_stored(&cli->ctx, zone, state.keys_path,
		     &params.kasp, e) < 0 ?
	    -1 :
	    zw_roll(state, zone, params, parents, &report, e);
	zw_cli_print(cli, &report);
	return status;
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	const struct zw_parents *parents = zw_cli_parents(cli);
	struct zw_plan_params params = { .compromised =
					     (const char *const *)compromised,
		.token = token,
		.step = step || start != NULL,
		.is_one_of_many = cli->count != 1 };
	struct zw_buf zones = { 0 };
	bool any = false, failed = false;

	zw_cli_check_state();
	if (zw_cli_state.dir == NULL && cli->count != 1)
		zw_cli_misuse("give one ZONE; see zone-roll --help");
	if (zw_cli_state.dir == NULL && zw_cli_state.ledger == NULL)
		zw_cli_misuse("give --ledger: no step is safe without knowing "
			      "what was published");
	if (start != NULL)
		parse_start(&params);
	zw_cli_zones(cli, &zones);
	zw_cli_check(cli, zw_cli_read_policy(&cli->ctx, &cli->error));
	zw_cli_open(cli);
	ZW_EACH_NAME(zone, &zones) {
		if (roll(cli, zone, params, parents) == 0) {
			any = true;
		} else if (params.is_one_of_many &&
		    cli->error.code == ZW_E_NO_SUCH_KEY) {
			zw_note(&cli->ctx, "%s: %s", ZW_NAME(zone),
			    cli->error.text);
		} else {
			if (params.is_one_of_many)
				zw_error_within(&cli->error, "%s",
				    ZW_NAME(zone));
			zw_report(&cli->ctx, ZW_LEVEL_ERROR, &cli->error);
			failed = true;
		}
	}
	zw_buf_free(&zones);
	return zw_cli_finish(cli,
	    failed  ? ZW_EXIT_TROUBLE :
		any ? ZW_EXIT_DONE :
		      -1);
}
