#include <sys/resource.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

#include "base/file.h"
#include "cli/process.h"

/* How long a dying command waits for a reader that has stopped reading. */
#define PATIENCE_MS 1000

struct zw_cli zw_cli;
struct poptOption zw_cli_options[ZW_OPTIONS_MAX + 1];

static struct zw_output *output;
static const struct zw_lock *held;

/* Whether records have gone where they cannot be taken back. */
static bool
needs_spoiling(void)
{
	return output->of_records && output->name != NULL && output->fd >= 0 &&
	    output->written > 0 && output->temporary[0] == '\0';
}

/* Safe in a signal handler. */
static void
write_error_line(void)
{
	static const uint8_t line[] = "\n" ZW_MARK_ERROR "\n";
	size_t skip = output->mid_line ? 0 : 1;

	zw_write_full(output->fd,
	    (struct zw_bytes){ line + skip, sizeof(line) - 1 - skip });
}

void
zw_process_spoil(void)
{
	if (!needs_spoiling())
		return;
	zw_output_unguard(output);
	write_error_line();
}

/* Other signals are blocked meanwhile: timeout(1), for one, sends two. */
static void
on_signal(int number)
{
	struct pollfd room = { .fd = output->fd, .events = POLLOUT };

	if (output->temporary[0] != '\0')
		unlink(output->temporary);
	else if (needs_spoiling() && poll(&room, 1, PATIENCE_MS) > 0 &&
	    room.revents == POLLOUT)
		write_error_line();
	for (size_t i = 0; i < ZW_CLI_LOCKS; i++)
		if (held[i].path[0] != '\0')
			unlink(held[i].path);
	(void)signal(number, SIG_DFL);
	(void)raise(number);
}

static void
catch_signals(void)
{
	static const int fatal[] = { SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGALRM,
		SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU };
	struct sigaction action = { .sa_handler = on_signal };

	sigfillset(&action.sa_mask);
	for (size_t i = 0; i < ZW_COUNT(fatal); i++) {
		struct sigaction old;

		if (sigaction(fatal[i], NULL, &old) == 0 &&
		    old.sa_handler != SIG_IGN)
			sigaction(fatal[i], &action, NULL);
	}
	(void)signal(SIGXFSZ, SIG_IGN);
}

static void
forbid_core(void)
{
	setrlimit(RLIMIT_CORE, &(struct rlimit){ 0, 0 });
#ifdef __linux__
	/* A core that is piped to a program ignores the limit. */
	prctl(PR_SET_DUMPABLE, 0);
#endif
}

void
zw_process_start(const struct zw_command *command, struct zw_output *out,
    const struct zw_lock locks[ZW_CLI_LOCKS])
{
	output = out;
	held = locks;
	out->of_records = (command->traits & ZW_CLI_RECORDS) != 0;
	/* A closed stream must fail when used, not become the next file. */
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 &&
		    open("/dev/null",
			fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0)
			_exit(ZW_EXIT_TROUBLE);
	if ((command->traits & ZW_CLI_SECRETS) != 0)
		forbid_core();
	catch_signals();
}
