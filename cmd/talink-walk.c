#include "base/same.h"
#include "cli/cli.h"
#include "extensions/talink/lookup.h"

static char *anchor, *provider, **histories, *max_age;

static const struct poptOption options[] = {
	ZW_PATH("anchor", 0, &anchor, "FILE", "the DNSKEY or DS records held"),
	ZW_VALUE("provider", 0, &provider, "NAME", "the history's entry point"),
	ZW_VALUES("history", 0, &histories, "FILE",
	    "the history, or the provider's zone; repeatable"),
	ZW_VALUE("max-age", 0, &max_age, "DURATION",
	    "trust no entry that is older"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "talink-walk",
	.operands = "[LIVE...]",
	.summary = "Brings a stale trust anchor up to date from a history.",
	.example =
	    "talink-walk --anchor old.key --provider ta.test --history ta "
	    "live",
	.traits = ZW_CLI_FILTER,
	.options = options,
	.rules = (const char *const[]){ ZW_RULE_EXPIRED_LIVE, NULL },
};

static struct zw_store *
load_history(struct zw_cli *cli)
{
	struct zw_input in = cli->input;

	in.paths = (const char *const *)histories;
	for (in.count = 0; histories[in.count] != NULL;)
		in.count++;
	return zw_store_load(&cli->ctx, &in, ZW_STORE_LOOSE | ZW_STORE_QUIET,
	    &cli->error);
}

static int
look_up(struct zw_cli *cli, const struct zw_history_lookup *lookup)
{
	struct zw_records anchors = { 0 };
	struct zw_buf text = { 0 };
	int trust = zw_history_lookup(lookup, &anchors, &cli->error);

	if (trust == ZW_TRUST_FOUND)
		zw_records_print(&text, cli->style, &anchors);
	zw_records_free(&anchors);
	if (zw_cli_check(cli, trust) == ZW_TRUST_FOUND) {
		zw_cli_print(cli, &text);
		return zw_cli_finish(cli, ZW_EXIT_DONE);
	}
	if (trust == ZW_TRUST_DELETED)
		zw_error_within(&cli->error, "the trust point is deleted");
	zw_report(&cli->ctx, ZW_LEVEL_ERROR, &cli->error);
	return zw_cli_withhold(cli,
	    trust == ZW_TRUST_DELETED ? ZW_EXIT_THIRD : ZW_EXIT_NO);
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	static uint8_t name[ZW_NAME_MAX];
	static struct zw_arena arena;
	static struct zw_anchors held;
	static struct zw_history_lookup l = { .held = &held };
	struct zw_error *e = &cli->error;

	if (anchor == NULL || provider == NULL || histories == NULL)
		zw_cli_misuse(
		    "--anchor, --provider and --history are required; "
		    "see talink-walk --help");
	l.ctx = &cli->ctx;
	l.provider = zw_cli_name(name, "--provider", provider);
	l.max_age = zw_cli_duration("--max-age", max_age, -1);
	l.nlive = cli->input.count;
	zw_cli_open(cli);
	if ((l.live = zw_snapshots_read(l.ctx, &cli->input, &arena, e)) == NULL)
		return zw_cli_finish(cli, -1);
	zw_cli_update(cli, anchor);
	if (zw_anchors_read(&held, l.ctx, &cli->input, anchor, l.live->zone,
		e) != 0 ||
	    (l.history = load_history(cli)) == NULL)
		return zw_cli_finish(cli, -1);
	if (held.translated && zw_same_file(anchor, cli->output_path))
		zw_cli_misuse("%s is no master file, and would become one: "
			      "write to another file",
		    anchor);
	if (held.has_others && zw_same_file(anchor, cli->output_path))
		zw_cli_misuse("%s would lose the records that are not for %s: "
			      "write to another file",
		    anchor, ZW_NAME(l.live->zone));
	return look_up(cli, &l);
}
