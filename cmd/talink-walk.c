#include "base/clock.h"
#include "base/file.h"
#include "base/same.h"
#include "cli/cli.h"
#include "drafts/talink/lookup.h"
#include "drafts/talink/questions.h"

static int next;
static char *anchor, *provider, **histories, **max_ages, *state;

static const struct poptOption options[] = {
	ZW_PATH("anchor", 0, &anchor, "FILE", "the DNSKEY or DS records held"),
	ZW_VALUE("provider", 0, &provider, "NAME",
	    "the history's entry point (the zone's apex)"),
	ZW_VALUES("history", 0, &histories, "FILE",
	    "the history, or the provider's zone; repeatable"),
	ZW_FLAG("next", 0, &next, "print the questions that are still to ask"),
	ZW_VALUES("max-age", 0, &max_ages, "DURATION",
	    "trust no older entry; or ALGORITHM=DURATION"),
	ZW_PATH("state", 0, &state, "FILE",
	    "note each success there, and refuse an earlier clock"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "talink-walk",
	.operands = "[LIVE...]",
	.summary = "Brings a stale trust anchor up to date from a history.",
	.example =
	    "talink-walk --anchor old.key --provider ta.test --history ta "
	    "live",
	.traits = ZW_CLI_FILTER | ZW_CLI_IN_PLACE,
	.options = options,
	.rules = ZW_OF_WALK,
};

/* Fails if RFC 5011 keeps FILE, which is read from PATH, up to date. */
static int
check_probing(struct zw_cli *cli, const struct zw_anchors *file,
    const char *path)
{
	if (file == NULL ||
	    !zw_probing_is_in_charge(file->probing, cli->ctx.now))
		return 0;
	return zw_refuse(&cli->ctx, ZW_RULE_PROBING, NULL, &cli->error,
	    "RFC 5011 is still in charge of %s, last probed at %s, and a walk "
	    "skips its hold-down",
	    zw_input_name(path), ZW_TIME(file->probing.last_success));
}

/* False, with the reason as the error, if this is not the time for a walk. */
static bool
is_due(struct zw_cli *cli, const struct zw_history_lookup *l)
{
	struct zw_error *e = &cli->error;
	int64_t now = cli->ctx.now, last = 0;

	if (state != NULL &&
	    zw_cli_check(cli,
		zw_walk_state_read(state, l->live->zone, &last, e)) > 0) {
		zw_note(&cli->ctx, "the last success was at %s", ZW_TIME(last));
		if (now < last)
			return zw_deny(e,
			    "the clock is behind the last success, at %s: set "
			    "the clock, or remove %s",
			    ZW_TIME(last), state);
	}
	return check_probing(cli, l->held, anchor) == 0 &&
	    check_probing(cli, l->replaced, cli->output_path) == 0;
}

/*
 * The anchors that the output would replace, if it is not the anchor file.
 * Whatever cannot be read there is simply overwritten.
 */
static const struct zw_anchors *
read_replaced(struct zw_cli *cli, const uint8_t *zone)
{
	static struct zw_anchors replaced;
	struct zw_ctx quiet = cli->ctx;
	struct zw_error ignored;

	if (cli->out.temporary[0] == '\0' ||
	    zw_same_file(anchor, cli->output_path))
		return NULL;
	zw_cli_update(cli, cli->output_path);
	quiet.report = NULL;
	(void)zw_anchors_read(&replaced, &quiet, &cli->input, cli->output_path,
	    zone, &ignored);
	return &replaced;
}

static int
look_up(struct zw_cli *cli, const struct zw_history_lookup *lookup)
{
	struct zw_anchors found = { 0 };
	struct zw_buf text = { 0 };
	int trust = is_due(cli, lookup) ?
	    zw_history_lookup(lookup, &found, &cli->error) :
	    ZW_TRUST_FAILED;

	if (trust == ZW_TRUST_FOUND && state != NULL &&
	    zw_walk_state_write(state, lookup->live->zone, cli->ctx.now,
		&cli->error) != 0)
		trust = -1;
	if (trust == ZW_TRUST_FOUND)
		zw_anchors_print(&text, cli->style, &found);
	zw_records_free(&found.trusted);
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

static int
print_questions(struct zw_cli *cli, const struct zw_history_lookup *lookup,
    const struct zw_input *history)
{
	struct zw_buf text = { 0 };
	int status;

	zw_cli_check(cli,
	    zw_history_questions(&text, lookup, history, &cli->error));
	status = text.len > 0 ? ZW_EXIT_DONE : ZW_EXIT_NO;
	zw_cli_print(cli, &text);
	return zw_cli_finish(cli, status);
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
	struct zw_input history;

	if (anchor == NULL || histories == NULL)
		zw_cli_misuse("--anchor and --history are required; "
			      "see talink-walk --help");
	if (state != NULL &&
	    (zw_is_standard(state) ||
		(cli->output_path != NULL &&
		    strcmp(state, cli->output_path) == 0)))
		zw_cli_misuse("--state needs a file of its own");
	/* The same call without --next writes its anchor file there. */
	zw_cli_exclusive("--next", next, "-f", cli->output_path != NULL);
	anchor = (char *)zw_cli_file(anchor);
	l.ctx = &cli->ctx;
	if (provider != NULL)
		l.provider = zw_cli_name(name, "--provider", provider);
	for (char **age = max_ages; age != NULL && *age != NULL; age++)
		if (zw_max_ages_parse(&l.max_ages, zw_text(*age), e) != 0)
			zw_cli_misuse("--max-age: %s", e->text);
	history = zw_cli_files(cli, histories);
	l.nlive = cli->input.count;
	zw_cli_open(cli);
	if ((l.live = zw_snapshots_read(l.ctx, &cli->input, &arena, e)) == NULL)
		return zw_cli_finish(cli, -1);
	if (next)
		return print_questions(cli, &l, &history);
	zw_cli_update(cli, anchor);
	if (zw_anchors_read(&held, l.ctx, &cli->input, anchor, l.live->zone,
		e) != 0 ||
	    (l.history = zw_store_load(l.ctx, &history, ZW_STORE_QUIET, e)) ==
		NULL)
		return zw_cli_finish(cli, -1);
	if (held.translated && zw_same_file(anchor, cli->output_path))
		zw_cli_misuse("%s is no master file, and would become one: "
			      "write to another file",
		    anchor);
	if (held.has_others && zw_same_file(anchor, cli->output_path))
		zw_cli_misuse("%s would lose the records that are not for %s: "
			      "write to another file",
		    anchor, ZW_NAME(l.live->zone));
	l.replaced = read_replaced(cli, l.live->zone);
	return look_up(cli, &l);
}
