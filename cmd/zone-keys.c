#include "cli/planning.h"

static int json, ds, timeline;

static const struct poptOption options[] = {
	ZW_TABLE(zw_planning_options),
	ZW_FLAG("json", 0, &json, "a line of JSON for each zone"),
	ZW_FLAG("ds", 0, &ds,
	    "just the DS records that the parent should have"),
	ZW_FLAG("timeline", 0, &timeline, "a bar for each key"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-keys",
	.operands = "[ZONE]",
	.summary =
	    "Shows what each key does, what comes next, and which DS to send.",
	.example = "zone-keys -K keys --ledger ledger",
	.options = options,
};

/* An empty answer must not be taken for "remove the DS". */
static int
put_ds(struct zw_buf *b, const struct zw_plan *plan, struct zw_error *e)
{
	size_t before = b->len;

	if (zw_put_plan_ds(b, plan, e) != 0)
		return -1;
	if (b->len > before || zw_plan_is_insecure(plan))
		return ZW_EXIT_DONE;
	zw_warn(plan->ctx, NULL, "no DS is safe yet for %s",
	    ZW_NAME(plan->ledger.cache.apex));
	return ZW_EXIT_NO;
}

static int
show(struct zw_cli *cli, struct zw_plan_params params, const uint8_t *zone,
    struct zw_buf *b)
{
	struct zw_plan plan, future = { 0 };
	struct zw_error *e = &cli->error;
	int status;

	if ((zw_cli_has_policy() || params.ledger_path != NULL) &&
	    (params.kasp = zw_cli_policy(&cli->ctx, zone, e)) == NULL)
		return -1;
	if (b->len > 0 && !json && !ds)
		zw_put8(b, '\n');
	if (zw_plan_load(&plan, &cli->ctx, zone, &params, e) != 0 ||
	    zw_plan_forecast(&future, &plan, e) != 0)
		status = -1;
	else if (plan.keys.count == 0 && params.kasp == NULL)
		status = zw_fail(e, "%s has no key of %s", params.dir,
		    ZW_NAME(zone));
	else if (ds)
		status = put_ds(b, &plan, e);
	else
		status = (json	 ? zw_put_plan_json :
			timeline ? zw_put_plan_timeline :
				   zw_put_plan_table)(b, &plan, &future, e);
	zw_plan_free(&future);
	zw_plan_free(&plan);
	return status;
}

/* Appends the names of the zones to show. */
static void
list_zones(struct zw_cli *cli, const struct zw_plan_params *params,
    struct zw_buf *zones)
{
	uint8_t zone[ZW_NAME_MAX];

	if (cli->count > 1)
		zw_cli_misuse("give at most one ZONE; see zone-keys --help");
	if (cli->count == 1)
		zw_put_bytes(zones,
		    zw_name_bytes(zw_cli_name(zone, "ZONE", cli->operands[0])));
	else
		zw_cli_check(cli,
		    zw_key_dir_zones(&cli->ctx, params->dir, zones,
			&cli->error));
	zw_cli_check(cli, zw_buf_check(zones, &cli->error));
	if (zones->len == 0)
		zw_cli_misuse("%s has no zone's keys", params->dir);
	if (params->ledger_path != NULL &&
	    zw_name_len(zones->data) < zones->len)
		zw_cli_misuse("%s has keys of several zones: name the ledger's",
		    params->dir);
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	struct zw_plan_params params = zw_planning_start(cli);
	struct zw_buf zones = { 0 }, text = { 0 };
	int worst = ZW_EXIT_DONE;

	zw_cli_exclusive("--json", json, "--ds", ds);
	zw_cli_exclusive("--timeline", timeline, json ? "--json" : "--ds",
	    json || ds);
	params.only_looks = true;
	list_zones(cli, &params, &zones);
	for (size_t at = 0; at < zones.len;
	     at += zw_name_len(zones.data + at)) {
		int status = zw_cli_check(cli,
		    show(cli, params, zones.data + at, &text));

		worst = ZW_MAX(worst, status);
	}
	zw_buf_free(&zones);
	zw_cli_open(cli);
	zw_cli_print(cli, &text);
	return zw_cli_finish(cli, worst);
}
