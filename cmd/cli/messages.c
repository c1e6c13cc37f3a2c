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

/* The library knows no options, so they are named here. */
static const char *const advice[ZW_CODES] = {
	[ZW_E_THREAD] = " (try -j 1)",
	[ZW_E_SPILL] = " (see TMPDIR and --memory)",
	[ZW_E_NO_ORIGIN] = ": give one with -o",
	[ZW_E_INCLUDE] = " by --no-include",
	[ZW_E_PASSPHRASE] = ": use --passphrase-file",
	[ZW_E_NOT_ZONE_KEY] = ": is it for --ref-key?",
	[ZW_E_NOT_HOST_KEY] = "; make a KEY with zone-keygen --host",
	[ZW_E_ZONE_KEY_OFF_APEX] = ": make them with zone-keygen --ref",
	[ZW_E_NEW_ALGORITHM] = "; -a chooses",
	[ZW_E_NO_KSK] = ": make one with zone-keygen --ksk, or give --no-ksk",
	[ZW_E_WHICH_ALGORITHM] = ": give it with -a",
	[ZW_E_NO_END] = ": give it with --until",
	[ZW_E_JITTER] = ": shorten --jitter",
	[ZW_E_REFRESH] = ": shorten --refresh",
	[ZW_E_SHRUNK] = " that --max-shrink allows",
	[ZW_E_NOT_NSEC3] = ": --opt-out needs --nsec3",
	[ZW_E_NOT_HASHED] = ": --salt and --iterations need --nsec3 or --nsec2",
	[ZW_E_CHAIN_DROPPED] = ": zone-sign makes one",
	[ZW_E_NSEC2_DROPPED] = ": zone-sign --nsec2 makes one",
	[ZW_E_HISTORY_FULL] = ": give --keep",
	[ZW_E_NEEDS_STREAM] = ": give --tcp",
	[ZW_E_NO_REQUEST] = ": give --request",
	[ZW_E_NO_TIMES] = "; --ignore-time accepts that",
	[ZW_E_LONG_BRACKET] = "; --max-bracket changes it",
	[ZW_E_IETF_DELEG] = " (in --code or ZONEWRIGHT_CODES)",
	[ZW_E_NO_ADT] = (": make the next key with zone-keygen --adt, or with "
			 "deleg-adt in the policy"),
	[ZW_E_WHICH_POLICY] = ": choose with --policy-name",
	[ZW_E_LEDGER] = ("; to start a new ledger, move this one away, and "
			 "give zone-verify "
			 "the zone that is being served as --previous"),
};

void
zw_cli_advise(struct zw_error *text, const struct zw_error *message)
{
	if (message->code == ZW_E_REFUSED)
		zw_error_set(text, NULL, "%s (--allow %s overrides this)",
		    message->text, message->rule);
	else
		zw_error_set(text, NULL, "%s%s", message->text,
		    advice[message->code] != NULL ? advice[message->code] : "");
}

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

static void
clear_progress(void)
{
	if (state.progress_shown)
		(void)fputs("\r\033[K", stderr);
	state.progress_shown = false;
}

void
zw_cli_clear_progress(void)
{
	clear_progress();
}

/* The text may hold any input, which must not act on a terminal or a log. */
static void
say(const char *label, const struct zw_error *message)
{
	char escaped[4 * sizeof(message->text)];
	struct zw_error full;

	zw_cli_advise(&full, message);
	strvisx(escaped, full.text, strlen(full.text),
	    VIS_OCTAL | VIS_NL | VIS_TAB | VIS_NOSLASH);
	clear_progress();
	(void)fprintf(stderr, "%s: %s%s\n", state.command, label, escaped);
}

void
zw_messages_report(void *listener, enum zw_level level,
    const struct zw_error *message)
{
	(void)listener;
	if (level == ZW_LEVEL_ERROR ||
	    (level == ZW_LEVEL_NOTE && state.verbose))
		say("", message);
	else if (level == ZW_LEVEL_WARNING && !state.quiet &&
	    (state.verbose || state.warnings++ < WARNINGS_MAX))
		say("warning: ", message);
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
	clear_progress();
	return readpassphrase(question, answer, size, RPP_REQUIRE_TTY) != NULL;
}

void
zw_messages_end(void)
{
	clear_progress();
	if (state.warnings > WARNINGS_MAX)
		(void)fprintf(stderr,
		    "%s: %" PRIu64 " more warnings; -v shows them\n",
		    state.command, state.warnings - WARNINGS_MAX);
	state.warnings = 0;
}
