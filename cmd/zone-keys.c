#include "base/file.h"
#include "cli/planning.h"
#include "publish/queries.h"
#include "publish/survey.h"
#include "state/record.h"

static int json, ds, fields, dnskey, nsupdate, timeline, queries, show_log;
static char **servers, **resolvers;
static const struct zw_parents *parents;
static struct zw_key_listing listing;

static const struct poptOption options[] = {
	ZW_TABLE(zw_planning_options),
	ZW_FLAG("json", 0, &json, "a line of JSON for each zone"),
	ZW_FLAG("ds", 0, &ds,
	    "just the DS records that the parent should have"),
	ZW_FLAG("fields", 0, &fields,
	    "the same as a registrar's form asks for them"),
	ZW_FLAG("dnskey", 0, &dnskey, NULL),
	ZW_FLAG("nsupdate", 0, &nsupdate, NULL),
	ZW_FLAG("timeline", 0, &timeline, "a bar for each key"),
	ZW_FLAG("log", 0, &show_log,
	    "what was done, and which keys were in use"),
	ZW_FLAG("queries", 0, &queries,
	    "a batch for dig -f, to see what is served"),
	ZW_VALUES("server", 0, &servers, "ADDRESS[@PORT]", NULL),
	ZW_VALUES("resolver", 0, &resolvers, "ADDRESS[@PORT]", NULL),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-keys",
	.operands = "[ZONE...]",
	.summary =
	    "Shows what each key does, what comes next, and which DS to send.",
	.example = "zone-keys -K keys --ledger ledger",
	.options = options,
};

static void
check_targets(struct zw_cli *cli, const char *option, char **targets)
{
	if (targets != NULL && !queries)
		zw_cli_misuse("%s needs --queries", option);
	for (; targets != NULL && *targets != NULL; targets++)
		if (zw_query_target_check(*targets, &cli->error) != 0)
			zw_cli_misuse("%s: %s", option, cli->error.text);
}

static void
check_options(struct zw_cli *cli)
{
	const struct {
		const char *name;
		bool is_given;
	} views[] = { { "--json", json }, { "--timeline", timeline },
		{ "--log", show_log }, { "--queries", queries },
		{ "--fields", fields }, { "--dnskey", dnskey },
		{ "--nsupdate", nsupdate },
		{ "--ds", ds && !fields && !dnskey && !nsupdate } };

	for (size_t i = 0; i < ZW_COUNT(views); i++)
		for (size_t n = 0; n < i; n++)
			zw_cli_exclusive(views[n].name, views[n].is_given,
			    views[i].name, views[i].is_given);
	ds |= fields || dnskey || nsupdate;
	zw_cli_check_state();
	if ((show_log || queries) && zw_cli_state.dir == NULL)
		zw_cli_misuse("%s needs --state",
		    queries ? "--queries" : "--log");
	check_targets(cli, "--server", servers);
	check_targets(cli, "--resolver", resolvers);
}

/* An empty answer must not be taken for "remove the DS". */
static int
put_ds(struct zw_buf *b, const struct zw_plan *plan, struct zw_error *e)
{
	const size_t before = b->len;

	if (zw_put_ds_form(b, plan,
		fields	     ? ZW_DS_FIELDS :
		    dnskey   ? ZW_DS_DNSKEY :
		    nsupdate ? ZW_DS_NSUPDATE :
			       ZW_DS_RECORDS,
		e) != 0)
		return -1;
	if (b->len > before || zw_plan_is_insecure(plan))
		return ZW_EXIT_DONE;
	zw_warn(plan->ctx, ZW_RULE_NO_DS_YET, NULL,
	    "no DS is safe yet for %s: send none until a run asks for it",
	    ZW_NAME(plan->ledger.cache.apex));
	return ZW_EXIT_NO;
}

/* Without a ZONE, the table of a state has just a row for each. */
static bool
shows_rows(const struct zw_cli *cli)
{
	return zw_cli_state.dir != NULL && cli->count == 0 && !json && !ds &&
	    !timeline;
}

/*
 * Keys without a policy or a ledger, and those of the past, go by their files
 * alone.
 */
static int
start_plan(struct zw_plan *plan, struct zw_zone_state *s, struct zw_error *e)
{
	struct zw_plan_params params = { .only_looks = true };
	const struct zw_kasp *policy;

	if (zw_cli_policy_or_stored(s->ctx, s->apex, s->keys_path, &policy, e) <
	    0)
		return -1;
	if (!zw_state_look_back(s) &&
	    (policy != NULL || s->ledger_path != NULL)) {
		if (zw_state_settle(s,
			(struct zw_settings_sources){ .policy = policy },
			e) != 0 ||
		    zw_state_see_parent(s, parents, e) != 0)
			return -1;
		params.kasp = s->settings.kasp;
	} else if (zw_state_see_parent(s, parents, e) != 0) {
		return -1;
	}
	if (s->ring.count == 0 &&
	    (params.kasp == NULL ||
		(zw_is_missing(s->keys_path) && params.kasp->nkeys > 0)))
		return zw_fail(e, "%s has no key of %s", s->keys_path,
		    ZW_NAME(s->apex));
	return zw_plan_start(plan, s, &params, e);
}

/* Opens the state S of ZONE, and sets its HEALTH. */
static int
show(struct zw_cli *cli, struct zw_zone_state s, const uint8_t *zone,
    struct zw_health *health, struct zw_buf *b)
{
	struct zw_plan plan = { 0 }, future = { 0 };
	struct zw_error *e = &cli->error;
	struct zw_buf next = { 0 };
	int status;

	s.ring.public_only = true;
	s.ring.listing = listing.paths.count > 0 ? &listing : NULL;
	status = zw_state_open(&s, zone, e);
	*health = zw_health_of(&s);
	if (status != 0 || start_plan(&plan, &s, e) != 0 ||
	    zw_plan_forecast(&future, &plan, e) != 0)
		status = -1;
	else if (ds)
		status = put_ds(b, &plan, e);
	else if (!shows_rows(cli))
		status = (json	 ? zw_put_plan_json :
			timeline ? zw_put_plan_timeline :
				   zw_put_plan_table)(b, &plan, &future, e);
	if (status >= 0)
		zw_health_forecast(health, &next, &plan, &future);
	if (shows_rows(cli))
		zw_put_health(b, zone,
		    status >= 0 ?
			health :
			&(struct zw_health){ ZW_FAILED, health->expires },
		    zw_buf_text(&next), cli->ctx.now);
	zw_buf_free(&next);
	zw_plan_free(&future);
	zw_plan_free(&plan);
	zw_state_close(&s);
	return status;
}

/* One zone's trouble does not hide the others. */
static int
survey_zone(struct zw_cli *cli, const uint8_t *zone, struct zw_survey *survey)
{
	const struct zw_query_targets targets = { (const char *const *)servers,
		(const char *const *)resolvers };
	struct zw_surveyed found = { zone };
	struct zw_zone_paths paths;
	const struct zw_zone_state s = zw_cli_zone_state(cli, zone, &paths);
	struct zw_error *e = &cli->error;
	struct zw_buf text = { 0 };
	int status = queries ?
	    zw_put_queries(&text, &cli->ctx, s.dir, zone, &targets, e) :
	    show_log ? zw_put_record(&text, &cli->ctx, s.dir, zone, e) :
		       show(cli, s, zone, &found.health, &text);

	if (status < 0) {
		zw_report(&cli->ctx, ZW_LEVEL_ERROR, e);
		found.health.result = ZW_FAILED;
		status = ZW_EXIT_TROUBLE;
	}
	/* Only the zones of a state go by urgency. */
	if (s.dir == NULL)
		found.health = (struct zw_health){ 0 };
	found.text = zw_buf_text(&text);
	if (zw_buf_check(&text, e) != 0 || zw_survey_add(survey, found, e) != 0)
		status = -1;
	zw_buf_free(&text);
	return status;
}

static void
put_survey(struct zw_buf *b, const struct zw_cli *cli, struct zw_survey *survey)
{
	const bool has_rows = shows_rows(cli) && !queries && !show_log;

	zw_survey_sort(survey);
	if (has_rows)
		zw_puts(b, ZW_HEALTH_HEADING);
	for (size_t i = 0; i < survey->zones.count; i++) {
		zw_puts(b,
		    b->len > 0 && !has_rows && !json && !ds && !queries ? "\n" :
									  "");
		zw_puts(b, survey->zones.at[i].text);
	}
	zw_survey_free(survey);
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	struct zw_buf zones = { 0 }, text = { 0 };
	struct zw_survey survey = { 0 };
	int worst = ZW_EXIT_DONE;

	check_options(cli);
	parents = zw_cli_parents(cli);
	zw_cli_zones(cli, &zones);
	zw_cli_check(cli, zw_cli_read_policy(&cli->ctx, &cli->error));
	if (zw_cli_state.dir == NULL && cli->count == 0)
		zw_cli_check(cli,
		    zw_key_listing_load(&listing, zw_cli_state.keys,
			&cli->error));
	ZW_EACH_NAME(zone, &zones) {
		const int status =
		    zw_cli_check(cli, survey_zone(cli, zone, &survey));

		worst = ZW_MAX(worst, status);
	}
	put_survey(&text, cli, &survey);
	zw_buf_free(&zones);
	zw_cli_open(cli);
	zw_cli_print(cli, &text);
	return zw_cli_finish(cli, worst);
}
