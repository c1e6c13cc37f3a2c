#include <errno.h>

#include "base/same.h"
#include "cli/cli.h"
#include "drafts/talink/tracker.h"
#include "zone/overwrite.h"

static char *provider, *history, *keep, *ttl;
static int advertise;

static const struct poptOption options[] = {
	ZW_VALUE("provider", 0, &provider, "NAME",
	    "where the list is published"),
	ZW_PATH("history", 0, &history, "FILE",
	    "the history so far, or the provider's zone"),
	ZW_VALUE("keep", 0, &keep, "N", "only the newest N entries"),
	ZW_VALUE("ttl", 0, &ttl, "TTL", "of the TALINK records"),
	ZW_FLAG("advertise", 0, &advertise,
	    "write the TALINK for the tracked zone's apex instead"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "talink-append",
	.operands = "--provider NAME [FILE...]",
	.summary = "Adds polled DNSKEY RRsets to a trust anchor history.",
	.example = "talink-append --provider ta.example.test -f ta poll",
	.traits = ZW_CLI_FILTER,
	.options = options,
	.rules = ZW_OF_TRACKER,
};

/*
 * Whether the history is yet to be made.  A mistyped name, or a file that the
 * shell has just emptied for our output, must not pass for that.
 */
static bool
is_first_run(const char *output)
{
	struct stat st;

	if (advertise || zw_is_standard(history))
		return false;
	if (lstat(history, &st) != 0)
		return errno == ENOENT && output != NULL &&
		    strcmp(history, output) == 0;
	if (stat(history, &st) != 0 || !S_ISREG(st.st_mode) || st.st_size > 0)
		return false;
	if (output == NULL || zw_is_standard(output))
		return !zw_same_file(history, "/dev/stdout");
	return zw_same_file(history, output) || lstat(output, &st) != 0;
}

static void
load_history(struct zw_cli *cli, struct zw_tracker *tracker, const char *path)
{
	const struct zw_input in = zw_input_like(&cli->input, &path);
	struct zw_store *store =
	    zw_cli_store(cli, &in, ZW_STORE_LOOSE | ZW_STORE_QUIET);
	int status;

	status = zw_tracker_load(tracker, store, &cli->error);
	zw_store_free(store);
	if (status != 0)
		zw_cli_misuse("%s: %s", zw_input_name(path), cli->error.text);
	if ((advertise || tracker->has_others) &&
	    zw_same_file(path, cli->output_path))
		zw_cli_misuse("%s would lose %s: write to another file", path,
		    advertise ? "the history" :
				"the records that are not in the history");
}

/* The file that is replaced is the history so far, unless it is empty. */
static void
continue_output(struct zw_cli *cli, struct zw_tracker *tracker)
{
	const char *path = cli->output_path;

	zw_cli_update(cli, path);
	if (zw_file_size(path) <= 0)
		return;
	if (advertise)
		zw_cli_misuse("--advertise would replace %s: name the history "
			      "with --history",
		    path);
	zw_cli_check(cli, zw_check_generated(&cli->ctx, path, &cli->error));
	load_history(cli, tracker, path);
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	int64_t most =
	    zw_cli_number("--keep", keep, 1, ZW_HISTORY_MAX, INT32_MAX);
	int64_t link_ttl = zw_cli_ttl("--ttl", ttl, -1);
	static struct zw_tracker t = { .ttl = ZW_TTL_DEFAULT };
	static uint8_t name[ZW_NAME_MAX];
	const struct zw_snapshot *polls;
	struct zw_error *e = &cli->error;
	struct zw_buf text = { 0 };

	if (provider == NULL)
		zw_cli_misuse(
		    "--provider is required; see talink-append --help");
	t.ctx = &cli->ctx;
	t.provider = zw_cli_name(name, "--provider", provider);
	zw_cli_open(cli);
	if ((polls = zw_snapshots_read(t.ctx, &cli->input, &t.arena, e)) ==
	    NULL)
		return zw_cli_finish(cli, -1);
	t.zone = polls->zone;
	if (history == NULL && zw_output_is_file(&cli->out))
		continue_output(cli, &t);
	else
		zw_cli_update(cli, history);
	if (history != NULL && is_first_run(cli->output_path))
		zw_warn(t.ctx, ZW_RULE_NEW_HISTORY, NULL,
		    "%s: starting a new history at %s", history,
		    ZW_NAME(t.provider));
	else if (history != NULL)
		load_history(cli, &t, history);
	if (link_ttl >= 0)
		t.ttl = (uint32_t)link_ttl;
	zw_cli_check(cli, zw_tracker_add(&t, polls, cli->input.count, e));
	zw_cli_check(cli, zw_tracker_prune(&t, (size_t)most, e));
	zw_note(t.ctx, "entries for %s: %zu", ZW_NAME(t.zone), t.entries.count);
	zw_tracker_print_ends(&text, cli->style, &t,
	    advertise ? t.zone : t.provider);
	if (!advertise)
		zw_tracker_print_entries(&text, cli->style, &t);
	zw_tracker_free(&t);
	zw_cli_print(cli, &text);
	return zw_cli_finish(cli, ZW_EXIT_DONE);
}
