/* Standard error and the terminal. */
/* Otherwise libbsd warns of strnvis(), which is not used here. */
#define LIBBSD_OPENBSD_VIS

#include <readpassphrase.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>
#include <vis.h>

#include "cli/process.h"

/* Unless -v is given, further warnings are only counted. */
#define WARNINGS_MAX 50
#define PROGRESS_DELAY_MS 1000
#define PROGRESS_PERIOD_MS 200

static struct {
	const char *command;
	bool quiet, verbose;
	uint64_t warnings;
	bool on_terminal, progress_shown;
	int64_t progress_due;
} state;

static int64_t
milliseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

void
zw_messages_start(const char *command, bool quiet, bool verbose)
{
	state.command = command;
	state.quiet = quiet;
	state.verbose = verbose;
	state.on_terminal = isatty(STDERR_FILENO);
	state.progress_due = milliseconds() + PROGRESS_DELAY_MS;
}

void
zw_cli_clear_progress(void)
{
	if (state.progress_shown)
		(void)fputs("\r\033[K", stderr);
	state.progress_shown = false;
}

/* The text may hold any input, which must not act on a terminal or a log. */
static void
say(const char *label, const struct zw_finding *finding)
{
	struct zw_error line;
	char escaped[4 * sizeof(line.text)];

	zw_cli_describe(&line, finding);
	strvis(escaped, line.text, VIS_OCTAL | VIS_NL | VIS_TAB | VIS_NOSLASH);
	zw_cli_clear_progress();
	(void)fprintf(stderr, "%s: %s%s\n", state.command, label, escaped);
}

void
zw_messages_report(void *listener, const struct zw_finding *finding)
{
	const enum zw_level level = finding->level;

	(void)listener;
	if (level == ZW_LEVEL_ERROR ||
	    (level == ZW_LEVEL_NOTE && state.verbose))
		say("", finding);
	else if (level == ZW_LEVEL_WARNING && !state.quiet &&
	    (state.verbose || (zw_cli.command->traits & ZW_CLI_LISTS) != 0 ||
		state.warnings++ < WARNINGS_MAX))
		say("warning: ", finding);
}

void
zw_messages_progress(const char *stage, uint64_t done, uint64_t total)
{
	if (!state.on_terminal || state.quiet ||
	    milliseconds() < state.progress_due)
		return;
	state.progress_due = milliseconds() + PROGRESS_PERIOD_MS;
	state.progress_shown = true;
	(void)fprintf(stderr, "\r\033[K%s: %s", state.command, stage);
	if (total > 0)
		(void)fprintf(stderr, ", %" PRIu64 "%%",
		    100 * ZW_MIN(done, total) / total);
}

bool
zw_messages_prompt(const char *question, char *answer, size_t size)
{
	zw_cli_clear_progress();
	return readpassphrase(question, answer, size, RPP_REQUIRE_TTY) != NULL;
}

void
zw_messages_end(void)
{
	zw_cli_clear_progress();
	if (state.warnings > WARNINGS_MAX)
		(void)fprintf(stderr,
		    "%s: %" PRIu64 " more warnings; -v shows them\n",
		    state.command, state.warnings - WARNINGS_MAX);
	state.warnings = 0;
}
