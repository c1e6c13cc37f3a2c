#include "base/clock.h"
#include "base/file.h"
#include "cli/cli.h"
#include "import/import.h"

static char *from, *state, *out, *view;
static int dry_run;
static bool quiet;

static const struct poptOption options[] = {
	ZW_VALUE("from", 0, &from, "SIGNER", "opendnssec, bind or knot"),
	ZW_PATH("state", 0, &state, "DIR", "where keys and settings are kept"),
	ZW_PATH("out", 0, &out, "DIR", "where NAME.signed is published"),
	ZW_VALUE("view", 0, &view, "NAME",
	    "take only that view of a named.conf"),
	ZW_FLAG("dry-run", 0, &dry_run, "only report"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-import",
	.operands = "CONFIG [ZONE...]",
	.summary =
	    "Moves zones in from another signer, with their keys and policies.",
	.example = "zone-import --from bind --state state --out signed -f "
		   "sources.conf named.conf",
	.traits = ZW_CLI_WRITES | ZW_CLI_SECRETS | ZW_CLI_LISTS,
	.options = options,
	.rules = ZW_OF_IMPORT,
};

static zw_signer_walk *
choose_signer(void)
{
	if (view != NULL && strcasecmp(from, "bind") != 0)
		zw_cli_misuse("--view is for --from bind");
	if (strcasecmp(from, "opendnssec") == 0)
		return zw_walk_opendnssec;
	if (strcasecmp(from, "bind") == 0)
		return zw_walk_bind;
	if (strcasecmp(from, "knot") == 0)
		return zw_walk_knot;
	zw_cli_misuse("--from: \"%s\" is not opendnssec, bind or knot", from);
}

/* Uses standard error, since standard output may have the configuration. */
static void
say(const char *text)
{
	struct zw_buf line = { 0 };

	if (quiet)
		return;
	zw_put_visible(&line, text, "");
	zw_cli_clear_progress();
	(void)fprintf(stderr, "%s\n", zw_buf_text(&line));
	zw_buf_free(&line);
}

static void
put_shell_word(struct zw_buf *b, const char *option, const char *word)
{
	static const char plain[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnop"
				    "qrstuvwxyz0123456789+,-./:_";
	const char *quote = word[strspn(word, plain)] != '\0' ? "'" : "";

	zw_putf(b, " %s %s", option, quote);
	for (; *word != '\0'; word++)
		if (*word == '\'')
			zw_puts(b, "'\\''");
		else
			zw_put8(b, (uint8_t)*word);
	zw_puts(b, quote);
}

static void
say_next_steps(const struct zw_import *run, const char *config)
{
	struct zw_buf b = { 0 };

	say("Next:");
	say("1. Keep the other signer from signing these zones again.");
	zw_putf(&b, "2. Run this now, and then at least every %s:",
	    ZW_DURATION(ZW_MAX(1, ZW_MIN(ZW_HOUR, run->config.refresh / 4))));
	say(zw_buf_text(&b));
	b.len = 0;
	zw_puts(&b, "     zone-publish");
	put_shell_word(&b, "--state", state);
	put_shell_word(&b, "--out", out);
	put_shell_word(&b, "--zones", config != NULL ? config : "FILE");
	say(zw_buf_text(&b));
	say("3. Have the name server load the published files, and add --run "
	    "to reload it.");
	say("4. Add --parent-ds: until the parent is seen, no KSK rollover "
	    "ends.");
	zw_buf_free(&b);
}

static void
sum_up(const struct zw_import *run, const char *config)
{
	struct zw_buf b = { 0 };

	zw_putf(&b,
	    "Zones: %zu %s, %zu moved before, %zu not moved, %zu not signed "
	    "there.",
	    run->moved, dry_run ? "would move" : "moved", run->present,
	    run->failed, run->skipped);
	say(zw_buf_text(&b));
	zw_buf_free(&b);
	if (!dry_run && run->moved + run->present > 0)
		say_next_steps(run, config);
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	struct zw_buf config = { 0 };
	struct zw_import run;
	zw_signer_walk *walk;
	const char *file = NULL;
	bool writes;
	int status;

	if (from == NULL || state == NULL || out == NULL || cli->count == 0)
		zw_cli_misuse("give --from, --state, --out and CONFIG; see "
			      "zone-import --help");
	if (cli->output_path != NULL && !zw_is_standard(cli->output_path))
		file = cli->output_path;
	if (file != NULL)
		zw_cli_check(cli, zw_config_check_output(file, &cli->error));
	walk = choose_signer();
	quiet = cli->quiet;
	run = (struct zw_import){ &cli->ctx, cli->operands[0], state, out, view,
		cli->operands + 1, dry_run, say };
	if ((writes = !dry_run || file == NULL))
		zw_cli_open(cli);
	if ((status = zw_import_run(&run, walk, &cli->error)) == 0) {
		zw_config_print(&config, &run.config);
		writes &= config.len > 0;
		if (writes)
			zw_cli_print(cli, &config);
		sum_up(&run, file);
		status = run.failed > 0 ? ZW_EXIT_NO : ZW_EXIT_DONE;
	}
	zw_buf_free(&config);
	zw_import_free(&run);
	return writes || status < 0 ? zw_cli_finish(cli, status) :
				      zw_cli_withhold(cli, status);
}
