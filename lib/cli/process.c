#include <sys/resource.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "cli/process.h"

static const struct zw_output *output;
static bool writes_records;

/* Safe in a signal handler. */
void
zw_process_spoil(void)
{
	static const char line[] = "\n" ZW_MARK_ERROR "\n";
	size_t skip = output->mid_line ? 0 : 1;

	if (writes_records && output->name != NULL && output->written > 0 &&
	    output->temporary[0] == '\0' &&
	    write(output->fd, line + skip, sizeof(line) - 1 - skip) < 0)
		return;
}

static void
on_signal(int number)
{
	if (output->temporary[0] != '\0') {
		unlink(output->temporary);
	} else {
		alarm(1); /* The reader may have stopped reading. */
		zw_process_spoil();
	}
	(void)raise(number);
}

static void
catch_signals(void)
{
	static const int fatal[] = { SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM,
		SIGXCPU };
	struct sigaction action = { .sa_handler = on_signal,
		.sa_flags = (int)(SA_RESETHAND | SA_NODEFER) };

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
zw_process_start(const struct zw_command *command, const struct zw_output *out)
{
	output = out;
	writes_records = (command->traits & ZW_CLI_RECORDS) != 0;
	/* A closed stream must fail when used, not become the next open file.
	 */
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 &&
		    open("/dev/null",
			fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0)
			_exit(ZW_EXIT_TROUBLE);
	if ((command->traits & ZW_CLI_SECRETS) != 0)
		forbid_core();
	catch_signals();
}
