#include "base/file.h"
#include "cli/planning.h"
#include "publish/survey.h"

static int json, ds, timeline;
static char *state;
static const struct zw_parents *parents;

static const struct poptOption options[] = {
	ZW_TABLE(zw_planning_options),
	ZW_PATH("state", 0, &state, "DIR",
	    "or all zones of zone-publish, by urgency"),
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
	zw_warn(plan->ctx, ZW_RULE_NO_DS_YET, NULL, "no DS is safe yet for %s",
	    ZW_NAME(plan->ledger.cache.apex));
	return ZW_EXIT_NO;
}

/* Without a ZONE, the table of a state has just a row for each. */
static bool
shows_rows(const struct zw_cli *cli)
{
	return state != NULL && cli->count == 0 && !json && !ds && !timeline;
}

/* Opens the state S of ZONE, and sets its HEALTH. */
static int
show(struct zw_cli *cli, struct zw_zone_state s, const uint8_t *zone,
    struct zw_health *health, struct zw_buf *b)
{
	struct zw_plan_params params = { .only_looks = true };
	struct zw_plan plan = { 0 }, future = { 0 };
	struct zw_error *e = &cli->error;
	struct zw_buf next = { 0 };
	int status;

	s.ring.public_only = true;
	status = zw_state_open(&s, zone, e);
	*health =
	    (struct zw_health){ s.status.failed ? ZW_FAILED : ZW_UNCHANGED,
		    s.status.expires, s.status.last_success };
	if (b->len > 0 && !json && !ds)
		zw_put8(b, '\n');
	if (status != 0 ||
	    ((zw_cli_has_policy() || s.ledger_path != NULL) &&
		(params.kasp = zw_cli_policy(&cli->ctx, zone, e)) == NULL) ||
	    zw_state_see_parent(&s, parents, e) != 0 ||
	    zw_plan_start(&plan, &s, &params, e) != 0 ||
	    zw_plan_forecast(&future, &plan, e) != 0)
		status = -1;
	else if (plan.keys.count == 0 &&
	    (params.kasp == NULL ||
		(zw_is_missing(s.keys_path) && params.kasp->nkeys > 0)))
		status = zw_fail(e, "%s has no key of %s", s.keys_path,
		    ZW_NAME(zone));
	else if (ds)
		status = put_ds(b, &plan, e);
	else if (shows_rows(cli))
		status = 0;
	else
		status = (json	 ? zw_put_plan_json :
			timeline ? zw_put_plan_timeline :
				   zw_put_plan_table)(b, &plan, &future, e);
	if (status >= 0)
		zw_health_forecast(health, &next, &plan, &future);
	if (status >= 0 && shows_rows(cli))
		zw_put_health(b, zone, health, zw_buf_text(&next),
		    cli->ctx.now);
	zw_buf_free(&next);
	zw_plan_free(&future);
	zw_plan_free(&plan);
	zw_state_close(&s);
	return status;
}

/* Appends the names of the zones to show. */
static void
list_zones(struct zw_cli *cli, struct zw_buf *zones)
{
	uint8_t zone[ZW_NAME_MAX];

	if (cli->count > 1)
		zw_cli_misuse("give at most one ZONE; see zone-keys --help");
	if (cli->count == 1)
		zw_put_bytes(zones,
		    zw_name_bytes(zw_cli_name(zone, "ZONE", cli->operands[0])));
	else if (state != NULL)
		zw_cli_check(cli, zw_state_zones(state, zones, &cli->error));
	else
		zw_cli_check(cli,
		    zw_key_dir_zones(&cli->ctx, zw_cli_state.keys, zones,
			&cli->error));
	zw_cli_check(cli, zw_buf_check(zones, &cli->error));
	if (zones->len == 0)
		zw_cli_misuse("%s has no zone's keys",
		    state != NULL ? state : zw_cli_state.keys);
	if (zw_cli_state.ledger != NULL &&
	    zw_name_len(zones->data) < zones->len)
		zw_cli_misuse("%s has keys of several zones: name the ledger's",
		    zw_cli_state.keys);
}

/* One zone's trouble does not hide the others. */
static int
survey_zone(struct zw_cli *cli, const uint8_t *zone, struct zw_survey *survey)
{
	struct zw_surveyed found = { zone };
	struct zw_zone_paths paths;
	struct zw_buf text = { 0 };
	int status;

	zw_cli_check(cli, zw_zone_paths(&paths, state, zone, &cli->error));
	if ((status = show(cli,
		 (struct zw_zone_state){ &cli->ctx, paths.keys, paths.ledger,
		     paths.dir },
		 zone, &found.health, &text)) < 0) {
		zw_report(&cli->ctx, ZW_LEVEL_ERROR, &cli->error);
		found.health.result = ZW_FAILED;
		status = ZW_EXIT_TROUBLE;
		text.len = 0;
		if (shows_rows(cli))
			zw_put_health(&text, zone, &found.health, "", 0);
	}
	found.text = zw_buf_text(&text);
	if (zw_buf_check(&text, &cli->error) != 0 ||
	    zw_survey_add(survey, found, &cli->error) != 0)
		status = -1;
	zw_buf_free(&text);
	return status;
}

static void
put_survey(struct zw_buf *b, const struct zw_cli *cli, struct zw_survey *survey)
{
	zw_survey_sort(survey);
	if (shows_rows(cli))
		zw_puts(b, ZW_HEALTH_HEADING);
	for (size_t i = 0; i < survey->zones.count; i++) {
		zw_puts(b, i > 0 && timeline ? "\n" : "");
		zw_puts(b, survey->zones.at[i].text);
	}
	zw_survey_free(survey);
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	const struct zw_zone_state given = { &cli->ctx, zw_cli_state.keys,
		zw_cli_state.ledger };
	struct zw_buf zones = { 0 }, text = { 0 };
	struct zw_survey survey = { 0 };
	int worst = ZW_EXIT_DONE;

	zw_cli_exclusive("--json", json, "--ds", ds);
	zw_cli_exclusive("--timeline", timeline, json ? "--json" : "--ds",
	    json || ds);
	zw_cli_exclusive("--state", state != NULL,
	    given.keys_path != NULL ? "-K" : "--ledger",
	    given.keys_path != NULL || given.ledger_path != NULL);
	if (state == NULL &&
	    (given.keys_path == NULL || given.keys_path[0] == '\0'))
		zw_cli_misuse("give the keys' folder with -K");
	parents = zw_cli_parents(cli);
	list_zones(cli, &zones);
	if (state != NULL)
		zw_cli_check(cli, zw_cli_read_policy(&cli->ctx, &cli->error));
	ZW_EACH_NAME(zone, &zones) {
		int status = zw_cli_check(cli,
		    state != NULL ? survey_zone(cli, zone, &survey) :
				    show(cli, given, zone,
					&(struct zw_health){ 0 }, &text));

		worst = ZW_MAX(worst, status);
	}
	put_survey(&text, cli, &survey);
	zw_buf_free(&zones);
	zw_cli_open(cli);
	zw_cli_print(cli, &text);
	return zw_cli_finish(cli, worst);
}
