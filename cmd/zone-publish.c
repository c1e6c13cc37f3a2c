#include <stdlib.h>

#include "base/file.h"
#include "base/same.h"
#include "cli/gating.h"
#include "cli/outcomes.h"
#include "cli/policy.h"
#include "cli/signing.h"
#include "publish/metrics.h"
#include "state/parent.h"

static char *state, *out, *parent_ds, *served, **run, **on, *prometheus, *token,
    **zonemd, *serial, *max_shrink, **include_dirs, **peers, **forget, *zones,
    **lists, *catalog;
static int dry_run, json, so, nsec2, no_include, full, list_templates;

static const struct poptOption options[] = {
	ZW_PATH("state", 0, &state, "DIR", "where keys and ledgers are kept"),
	ZW_PATH("out", 0, &out, "DIR", "where NAME.signed is published"),
	ZW_PATH("zones", 0, &zones, "FILE",
	    "take zones and policies from a named.conf"),
	ZW_TABLE(zw_policy_options),
	ZW_PATH("parent-ds", 0, &parent_ds, "FILE",
	    "what dig says of the DS, or the parents' zones"),
	ZW_PATH("served", 0, &served, "FILE",
	    "what dig says of the zones' servers"),
	ZW_VALUES("run", 0, &run, "COMMAND",
	    "after each change, with {zone} and {file}"),
	ZW_VALUES("on", 0, &on, "EVENT=COMMAND",
	    "for the event key, check, list or ds"),
	ZW_VALUES("list", 0, &lists, "SERVER=FILE",
	    "keep a list of zones for nsd, knot or named"),
	ZW_FLAG("list-templates", 0, &list_templates, NULL),
	ZW_PATH("catalog", 0, &catalog, "NAME", NULL),
	ZW_VALUES("forget", 0, &forget, "ZONE", "give that zone up"),
	ZW_FLAG("dry-run", 0, &dry_run, "only show what would change"),
	ZW_FLAG("json", 0, &json, "a line of JSON for each zone"),
	ZW_PATH("prometheus", 0, &prometheus, "FILE", NULL),
	ZW_VALUE("max-shrink", 0, &max_shrink, "PERCENT", NULL),
	ZW_FLAG("so", 0, &so, NULL),
	ZW_FLAG("nsec2", 0, &nsec2, NULL),
	ZW_VALUES("zonemd", 0, &zonemd, "[=HASH]", NULL),
	ZW_VALUE("serial", 0, &serial, "POLICY", NULL),
	ZW_PATH("token", 0, &token, "URI", NULL),
	ZW_VALUES("peer", 0, &peers, "FILE", NULL),
	ZW_VALUES("include-dir", 0, &include_dirs, "DIR", NULL),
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
	.rules = ZW_OF_SIGNER | ZW_OF_VERIFIER | ZW_OF_STEP | ZW_OF_SLIP |
	    ZW_OF_RUN | ZW_OF_STATE,
};

static uint64_t counts[ZW_RESULTS];
static struct zw_metrics metrics;
static bool has_bad_policy, has_trouble;
static volatile sig_atomic_t stop;

/* An empty TEXT says that there is no command any more. */
static void
add_command(struct zw_cli *cli, struct zw_publish_params *p, const char *option,
    enum zw_hook hook, const char *text)
{
	const char **words;
	int count, code;

	p->commands[hook].are_given = true;
	if (text[0] == '\0')
		return;
	if ((code = poptParseArgvString(text, &count, &words)) != 0)
		zw_cli_misuse("%s: %s", option,
		    code == POPT_ERROR_NOARG ? "it names no program" :
					       poptStrerror(code));
	if (zw_command_check(words, hook, &cli->error) != 0 ||
	    ZW_APPEND(&p->commands[hook], &cli->error, words) != 0)
		zw_cli_misuse("%s: %s", option, cli->error.text);
}

/*
 * Returns what follows "WORD=" in TEXT, and sets the VALUE of that word; or
 * NULL.
 */
static const char *
split_pair(const char *text, const struct zw_mnemonic *words, uint32_t *value)
{
	const struct zw_text word = { text, strcspn(text, "=") };

	return text[word.len] == '=' && !zw_is_digit(text[0]) &&
		zw_mnemonic_parse(words, word, UINT8_MAX, value) ?
	    text + word.len + 1 :
	    NULL;
}

static void
set_lists(struct zw_cli *cli, struct zw_publish_params *p)
{
	static uint8_t name[ZW_NAME_MAX];

	for (char **text = lists; text != NULL && *text != NULL; text++) {
		uint32_t format;
		const char *path = split_pair(*text, zw_list_formats, &format);

		if (path == NULL || path[0] == '\0' || zw_is_standard(path))
			zw_cli_misuse("--list: \"%s\" is not nsd=FILE, "
				      "knot=FILE or named=FILE",
			    *text);
		if (zw_same_file(path, zones))
			zw_cli_misuse(
			    "--list would overwrite the file of --zones");
		zw_cli_check(cli,
		    ZW_APPEND(&p->lists, &cli->error,
			(struct zw_server_list){ format, path }));
	}
	if ((p->list_templates = list_templates) && lists == NULL)
		zw_cli_misuse("--list-templates needs --list");
	if (catalog != NULL)
		p->catalog = zw_cli_name(name, "--catalog", catalog);
}

static void
set_commands(struct zw_cli *cli, struct zw_publish_params *p)
{
	for (char **text = run; text != NULL && *text != NULL; text++)
		add_command(cli, p, "--run", ZW_ON_CHANGE, *text);
	for (char **text = on; text != NULL && *text != NULL; text++) {
		uint32_t hook;
		const char *words = split_pair(*text, zw_hook_names, &hook);

		if (words == NULL || hook == ZW_ON_CHANGE)
			zw_cli_misuse("--on: \"%s\" does not start with key=, "
				      "check=, list= or ds=",
			    *text);
		add_command(cli, p, "--on", hook, words);
	}
}

/*
 * Only an option that is given counts against the policy and the stored
 * settings.
 */
static void
set_choices(struct zw_cli *cli, struct zw_kasp *k)
{
	struct zw_sign_params given;

	zw_cli_exclusive("--so", so, "--nsec2", nsec2);
	zw_sign_params_init(&given, cli->ctx.now);
	zw_cli_sign_choices(&given, zonemd, serial, max_shrink);
	if (given.serial_policy == ZW_SERIAL_KEEP ||
	    given.serial_policy == ZW_SERIAL_GIVEN)
		zw_cli_misuse("--serial: renewing signatures needs increment, "
			      "date or unixtime");
	*k = (struct zw_kasp){ .denial = nsec2 ? ZW_CHAIN_NSEC2 : ZW_CHAIN_NONE,
		given.zonemd,
		given.serial_policy,
		given.max_shrink };
	k->stated = (so || nsec2 ? ZW_CHOICE_DENIAL : 0) |
	    (zonemd != NULL ? ZW_CHOICE_ZONEMD : 0) |
	    (serial != NULL ? ZW_CHOICE_SERIAL : 0) |
	    (max_shrink != NULL ? ZW_CHOICE_SHRINK : 0);
}

static void
set_options(struct zw_cli *cli, struct zw_publish_params *p)
{
	if (state == NULL || out == NULL || state[0] == '\0' || out[0] == '\0')
		zw_cli_misuse(
		    "give --state and --out; see zone-publish --help");
	if (cli->count == 0 && zones == NULL)
		zw_cli_misuse("give a zone's file, or a folder of them");
	for (size_t i = 0; i < cli->count; i++)
		if (zw_is_standard(cli->operands[i]))
			zw_cli_misuse("a source cannot be standard input");
	zw_cli_exclusive("--dry-run", dry_run, "--prometheus",
	    prometheus != NULL);
	if (prometheus != NULL && zw_is_standard(prometheus))
		zw_cli_misuse("--prometheus needs the name of a file");
	set_commands(cli, p);
	set_lists(cli, p);
	set_choices(cli, &p->choices);
	for (char **name = forget; name != NULL && *name != NULL; name++)
		zw_put_bytes(&p->forgotten,
		    zw_name_bytes(zw_cli_name((uint8_t[ZW_NAME_MAX]){ 0 },
			"--forget", *name)));
	p->form = zw_form_loadable(cli->style.form);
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

static void
load_served(struct zw_cli *cli, struct zw_publish_params *p)
{
	static struct zw_served answers;
	const struct zw_input in = { (const char *const *)&served, .count = 1,
		.no_include = true };

	if (served == NULL || (p->forgets_servers = served[0] == '\0'))
		return;
	if (zw_served_load(&answers, &cli->ctx, &in, &cli->error) == 0) {
		p->served = &answers;
		return;
	}
	zw_error_within(&cli->error, "--served");
	note_trouble(cli);
}

static int
by_zone(const void *a, const void *b)
{
	return zw_name_compare(((const struct zw_version *)a)->rrsets.apex,
	    ((const struct zw_version *)b)->rrsets.apex);
}

static void
load_peers(struct zw_cli *cli, struct zw_publish_params *p)
{
	static ZW_VECTOR(struct zw_version) versions;

	for (char **path = peers; path != NULL && *path != NULL; path++) {
		const struct zw_input in = { (const char *const *)path,
			.count = 1, .no_include = true };
		struct zw_published peer = { 0 };
		struct zw_version v = { 0 };

		if (zw_published_load(&peer, &cli->ctx, &in, 0, &cli->error) !=
			0 ||
		    zw_version_of(&v, peer.zone, &cli->error) != 0 ||
		    ZW_APPEND(&versions, &cli->error, v) != 0) {
			zw_error_within(&cli->error, "--peer");
			note_trouble(cli);
		}
		zw_store_free(peer.zone);
	}
	if (versions.count > 0)
		qsort(versions.at, versions.count, sizeof(*versions.at),
		    by_zone);
	p->peers = versions.at;
	p->npeers = versions.count;
}

static int
policy_of(const struct zw_ctx *ctx, const uint8_t *zone,
    const struct zw_kasp **kasp, struct zw_error *e)
{
	return has_bad_policy ? zw_fail(e, "its policy cannot be read") :
				zw_cli_policy(ctx, zone, kasp, e);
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
	    cli->verbose || o->has_news || o->health.result != ZW_UNCHANGED);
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
	static struct zw_publish_params params;
	struct zw_cli *cli;
	int status;

	zw_cli_complete_zonemd(argc, argv);
	cli = zw_cli_start(&command, argc, argv);
	params = (struct zw_publish_params){ state, out, cli->operands,
		cli->count, .token = token,
		.include_dirs = (const char *const *)include_dirs,
		.no_include = no_include, .dry_run = dry_run, .full = full,
		.forecasts = json || prometheus != NULL, .stop = &stop,
		.policy = policy_of, .done = report, .arg = cli };
	set_options(cli, &params);
	cli->out.of_records = false;
	zw_cli_open(cli);
	if ((params.has_config = zones != NULL) &&
	    (params.config =
		    zw_cli_read_config(&cli->ctx, zones, &cli->error)) == NULL)
		note_trouble(cli);
	if ((has_bad_policy = zw_cli_read_policy(&cli->ctx, &cli->error) != 0))
		note_trouble(cli);
	params.policies = has_bad_policy ? NULL : zw_cli_policies();
	params.parents = load_parents(cli);
	load_served(cli, &params);
	load_peers(cli, &params);
	catch_signals();
	status = zw_publish(&cli->ctx, &params, &cli->error);
	if (stop != 0)
		(void)raise(stop);
	if (status >= 0)
		summarise(cli);
	zw_metrics_free(&metrics);
	return zw_cli_finish(cli,
	    status < 0				    ? -1 :
		has_trouble			    ? ZW_EXIT_TROUBLE :
		counts[ZW_FAILED] > 0 || status > 0 ? ZW_EXIT_NO :
						      ZW_EXIT_DONE);
}
