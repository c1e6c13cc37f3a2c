#include <stdlib.h>

#include "base/file.h"
#include "cli/gating.h"
#include "cli/outcomes.h"
#include "cli/policy.h"
#include "cli/signing.h"
#include "publish/metrics.h"
#include "state/parent.h"

static char *state, *out, *parent_ds, *run, *prometheus, *token, **zonemd,
    *serial, *max_shrink;
static int dry_run, json, so, nsec2, no_include, full;

static const struct poptOption options[] = {
	ZW_PATH("state", 0, &state, "DIR", "where keys and ledgers are kept"),
	ZW_PATH("out", 0, &out, "DIR", "where NAME.signed is published"),
	ZW_TABLE(zw_policy_options),
	ZW_PATH("parent-ds", 0, &parent_ds, "FILE",
	    "what dig says of the DS, or the parents' zones"),
	ZW_PATH("run", 0, &run, "COMMAND",
	    "after each change, with {zone} and {file}"),
	ZW_FLAG("dry-run", 0, &dry_run, "only show what would change"),
	ZW_FLAG("json", 0, &json, "a line of JSON for each zone"),
	ZW_PATH("prometheus", 0, &prometheus, "FILE",
	    "write metrics for the textfile collector"),
	ZW_VALUE("max-shrink", 0, &max_shrink, "PERCENT",
	    "refuse a source that has lost more"),
	ZW_FLAG("so", 0, &so, NULL),
	ZW_FLAG("nsec2", 0, &nsec2, NULL),
	ZW_VALUES("zonemd", 0, &zonemd, "[=HASH]", NULL),
	ZW_VALUE("serial", 0, &serial, "POLICY", NULL),
	ZW_PATH("token", 0, &token, "URI", NULL),
	ZW_FLAG("no-include", 0, &no_include, NULL),
	ZW_FLAG("full", 0, &full, NULL),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-publish",
	.operands = "SOURCE...",
	.summary =
	    "Keeps zones signed: makes and rolls keys, signs, checks and "
	    "publishes.",
	.example = "zone-publish --state state --out signed example.zone",
	.traits = ZW_CLI_RECORDS | ZW_CLI_SORTS | ZW_CLI_SECRETS,
	.options = options,
	.rules = ZW_OF_SIGNER | ZW_OF_VERIFIER | ZW_OF_STEP,
};

static uint64_t counts[ZW_RESULTS];
static struct zw_metrics metrics;
static bool has_bad_policy, has_trouble;
static volatile sig_atomic_t stop;

static const char *const *
parse_command(struct zw_cli *cli)
{
	static const char **words;
	int count, code;

	if (run == NULL)
		return NULL;
	if ((code = poptParseArgvString(run, &count, &words)) != 0)
		zw_cli_misuse("--run: %s",
		    code == POPT_ERROR_NOARG ? "it names no program" :
					       poptStrerror(code));
	if (zw_command_check(words, &cli->error) != 0)
		zw_cli_misuse("--run: %s", cli->error.text);
	return words;
}

static void
set_options(struct zw_cli *cli, struct zw_publish_params *p)
{
	if (state == NULL || out == NULL || state[0] == '\0' || out[0] == '\0')
		zw_cli_misuse(
		    "give --state and --out; see zone-publish --help");
	if (cli->count == 0)
		zw_cli_misuse("give a zone's file, or a folder of them");
	for (size_t i = 0; i < cli->count; i++)
		if (zw_is_standard(cli->operands[i]))
			zw_cli_misuse("a source cannot be standard input");
	zw_cli_exclusive("--so", so, "--nsec2", nsec2);
	zw_cli_exclusive("--dry-run", dry_run, "--prometheus",
	    prometheus != NULL);
	if (prometheus != NULL && zw_is_standard(prometheus))
		zw_cli_misuse("--prometheus needs the name of a file");
	p->command = parse_command(cli);
	zw_sign_params_init(&p->sign, cli->ctx.now);
	zw_cli_sign_choices(&p->sign, zonemd, serial, max_shrink);
	if (p->sign.serial_policy == ZW_SERIAL_KEEP ||
	    p->sign.serial_policy == ZW_SERIAL_GIVEN)
		zw_cli_misuse("--serial: renewing signatures needs increment, "
			      "date or unixtime");
	p->sign.form = zw_form_loadable(cli->style.form);
	p->sign.must_last = true;
	p->sign.signature_only = so;
	p->sign.chain = nsec2 ? ZW_CHAIN_NSEC2 : ZW_CHAIN_NONE;
}

/* Trouble after which the zones must still be renewed. */
static void
note_trouble(struct zw_cli *cli)
{
	zw_report(&cli->ctx, ZW_LEVEL_ERROR, &cli->error);
	has_trouble = true;
}

static const struct zw_parents *
load_parents(struct zw_cli *cli)
{
	static struct zw_parents parents;
	const struct zw_input in = { (const char *const *)&parent_ds,
		.count = 1, .no_include = no_include };

	if (parent_ds == NULL)
		return NULL;
	if (zw_parents_load(&parents, &cli->ctx, &in, &cli->error) == 0)
		return &parents;
	zw_error_within(&cli->error, "--parent-ds");
	note_trouble(cli);
	return NULL;
}

static const struct zw_kasp *
policy_of(const struct zw_ctx *ctx, const uint8_t *zone, struct zw_error *e)
{
	if (!has_bad_policy)
		return zw_cli_policy(ctx, zone, e);
	zw_error_set(e, NULL, "its policy cannot be read");
	return NULL;
}

/* The other zones are published even if nobody can be told. */
static void
print(struct zw_cli *cli, struct zw_buf *text)
{
	if (cli->out.name != NULL &&
	    zw_output_flush(&cli->out, text, &cli->error) != 0) {
		note_trouble(cli);
		zw_output_abort(&cli->out);
	}
}

static int
report(void *arg, struct zw_zone_outcome *o, struct zw_error *e)
{
	struct zw_cli *cli = arg;
	struct zw_buf line = { 0 };

	(void)e;
	counts[o->health.result]++;
	if (prometheus != NULL && o->zone != NULL)
		zw_metrics_add(&metrics, o->zone, &o->health);
	zw_outcome_tell(&cli->ctx, o,
	    cli->verbose || o->health.result != ZW_UNCHANGED);
	if (json)
		zw_outcome_json(&line, o);
	else if (o->report.len > 0)
		zw_cli_clear_progress();
	print(cli, json ? &line : &o->report);
	zw_buf_free(&line);
	return 0;
}

static void
summarise(struct zw_cli *cli)
{
	struct zw_buf line = { 0 };

	if (prometheus != NULL &&
	    zw_metrics_write(&metrics, counts, cli->ctx.now, prometheus,
		&cli->error) != 0)
		note_trouble(cli);
	if (json ||
	    (counts[ZW_CHANGED] + counts[ZW_FAILED] == 0 && !cli->verbose))
		return;
	zw_putf(&line,
	    "%" PRIu64 " %s, %" PRIu64 " unchanged, %" PRIu64 " failed\n",
	    counts[ZW_CHANGED], dry_run ? "would change" : "changed",
	    counts[ZW_UNCHANGED], counts[ZW_FAILED]);
	zw_cli_clear_progress();
	print(cli, &line);
	zw_buf_free(&line);
}

static void
on_stop(int number)
{
	stop = number;
}

/* The zones in work are finished, and a reader that has left stops none. */
static void
catch_signals(void)
{
	static const int stops[] = { SIGHUP, SIGINT, SIGTERM };
	const struct sigaction once = { .sa_handler = on_stop,
		.sa_flags = (int)(SA_RESTART | SA_RESETHAND) };
	struct sigaction old;
	sigset_t pipe;

	for (size_t i = 0; i < ZW_COUNT(stops); i++)
		if (sigaction(stops[i], NULL, &old) == 0 &&
		    old.sa_handler != SIG_IGN)
			sigaction(stops[i], &once, NULL);
	sigemptyset(&pipe);
	sigaddset(&pipe, SIGPIPE);
	pthread_sigmask(SIG_BLOCK, &pipe, NULL);
	/* Ignored, it would hide the exit status of the command. */
	(void)signal(SIGCHLD, SIG_DFL);
}

int
main(int argc, const char **argv)
{
	struct zw_publish_params params;
	struct zw_cli *cli;
	int status;

	zw_cli_complete_zonemd(argc, argv);
	cli = zw_cli_start(&command, argc, argv);
	params = (struct zw_publish_params){ state, out, cli->operands,
		cli->count, .token = token, .no_include = no_include,
		.dry_run = dry_run, .full = full,
		.forecasts = json || prometheus != NULL, .stop = &stop,
		.policy = policy_of, .done = report, .arg = cli };
	set_options(cli, &params);
	cli->out.of_records = false;
	zw_cli_open(cli);
	if ((has_bad_policy = zw_cli_read_policy(&cli->ctx, &cli->error) != 0))
		note_trouble(cli);
	params.parents = load_parents(cli);
	catch_signals();
	status = zw_publish(&cli->ctx, &params, &cli->error);
	if (stop != 0)
		(void)raise(stop);
	if (status == 0)
		summarise(cli);
	zw_metrics_free(&metrics);
	return zw_cli_finish(cli,
	    status != 0		      ? -1 :
		has_trouble	      ? ZW_EXIT_TROUBLE :
		counts[ZW_FAILED] > 0 ? ZW_EXIT_NO :
					ZW_EXIT_DONE);
}
