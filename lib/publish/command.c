/* Running the user's commands.  No shell sees them. */
#include <sys/wait.h>

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "base/file.h"
#include "publish/publishing.h"

#define ZONE_WORD "{zone}"
#define FILE_WORD "{file}"
/* One that hangs holds the zone's lock, and so would let signatures expire. */
#define PATIENCE_SECONDS 120
#define POLL_MS 50
#define SAID_MAX 1000

static bool
is_placeholder(const char *word)
{
	return strcmp(word, ZONE_WORD) == 0 || strcmp(word, FILE_WORD) == 0;
}

int
zw_command_check(const char *const *words, enum zw_hook hook,
    struct zw_error *e)
{
	if (words[0] == NULL || is_placeholder(words[0]))
		return zw_fail(e, "it names no program");
	for (; *words != NULL; words++)
		if (hook == ZW_ON_LIST && is_placeholder(*words))
			return zw_fail(e,
			    "%s stands for nothing here, since the command is "
			    "for all zones",
			    *words);
		else if (!is_placeholder(*words) &&
		    (strstr(*words, ZONE_WORD) != NULL ||
			strstr(*words, FILE_WORD) != NULL))
			return zw_fail(e,
			    ZONE_WORD
			    " and " FILE_WORD
			    " must be whole arguments, unlike in \"%s\"",
			    *words);
	return 0;
}

/*
 * It reads IN, writes to OUT, and leads a process group.  Returns an error
 * number.
 */
static int
spawn(pid_t *pid, const char *const *argv, int in, int out)
{
	posix_spawn_file_actions_t files;
	posix_spawnattr_t attr;
	sigset_t none;
	int cause;

	sigemptyset(&none);
	if ((cause = posix_spawn_file_actions_init(&files)) != 0)
		return cause;
	/* A worker has all signals blocked. */
	if ((cause = posix_spawnattr_init(&attr)) == 0) {
		if ((cause = posix_spawnattr_setsigmask(&attr, &none)) == 0 &&
		    (cause = posix_spawnattr_setflags(&attr,
			 POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP)) ==
			0 &&
		    (cause = posix_spawn_file_actions_adddup2(&files, in,
			 STDIN_FILENO)) == 0 &&
		    (cause = posix_spawn_file_actions_adddup2(&files, out,
			 STDOUT_FILENO)) == 0 &&
		    (cause = posix_spawn_file_actions_adddup2(&files, out,
			 STDERR_FILENO)) == 0)
			cause = posix_spawnp(pid, argv[0], &files, &attr,
			    (char *const *)argv, environ);
		posix_spawnattr_destroy(&attr);
	}
	posix_spawn_file_actions_destroy(&files);
	return cause;
}

/*
 * Keeps the start of what has arrived.  At the end, OUTPUT is polled no more.
 */
static void
listen_to(struct pollfd *output, int wait_ms, struct zw_buf *said)
{
	char block[4 * ZW_KIB];
	ssize_t len;

	if (poll(output, 1, wait_ms) <= 0)
		return;
	if ((len = read(output->fd, block, sizeof(block))) <= 0)
		output->fd = -1;
	else
		zw_put(said, block, ZW_MIN((size_t)len, SAID_MAX - said->len));
}

static time_t
seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec;
}

/* A daemon that it starts may keep FD open, so its end shows nothing. */
static int
await(pid_t pid, int fd, struct zw_buf *said, struct zw_error *e)
{
	struct pollfd output = { fd, POLLIN };
	const time_t end = seconds() + PATIENCE_SECONDS;
	pid_t ended;
	int status;

	while ((ended = waitpid(pid, &status, WNOHANG)) == 0 && seconds() < end)
		listen_to(&output, output.fd >= 0 ? POLL_MS : 1, said);
	if (ended < 0)
		return zw_fail_errno(e, "was lost");
	if (ended == 0) {
		kill(-pid, SIGKILL);
		waitpid(pid, &status, 0);
		return zw_fail(e, "was killed after %d seconds",
		    PATIENCE_SECONDS);
	}
	listen_to(&output, 0, said);
	if (WIFSIGNALED(status))
		return zw_fail(e, "got signal %d", WTERMSIG(status));
	return WEXITSTATUS(status) != 0 ?
	    zw_fail(e, "exited with status %d", WEXITSTATUS(status)) :
	    0;
}

/* Returns a descriptor from which INPUT can be read, or -1. */
static int
open_input(struct zw_bytes input)
{
	int ends[2], status;

	if (pipe2(ends, O_CLOEXEC) != 0)
		return -1;
	/* A pipe has room for far more than a zone's DS. */
	status = fcntl(ends[1], F_SETFL, O_NONBLOCK) != 0 ?
	    -1 :
	    zw_write_full(ends[1], input);
	close(ends[1]);
	if (status != 0)
		close(ends[0]);
	return status != 0 ? -1 : ends[0];
}

/* A message is one line, so bars part those of the command's OUTPUT. */
static void
join_lines(struct zw_buf *output)
{
	while (output->len > 0 && output->data[output->len - 1] == '\n')
		output->len--;
	for (uint8_t *c = output->data;
	     output->len > 0 && c < output->data + output->len; c++)
		*c = *c == '\n' ? '|' : *c == '\t' ? ' ' : *c;
}

static int
run(const char *const *argv, struct zw_bytes input, struct zw_error *e)
{
	const int in = open_input(input);
	struct zw_buf said = { 0 };
	int ends[2], status;
	pid_t pid = -1;

	if (in < 0 || pipe2(ends, O_CLOEXEC) != 0) {
		zw_error_errno(e, "cannot run %s", argv[0]);
		if (in >= 0)
			close(in);
		return -1;
	}
	status = spawn(&pid, argv, in, ends[1]);
	close(in);
	close(ends[1]);
	if (status != 0) {
		errno = status;
		status = zw_fail_errno(e, "cannot run %s", argv[0]);
	} else if ((status = await(pid, ends[0], &said, e)) != 0) {
		join_lines(&said);
		zw_error_set(e, NULL, "%s %s%s%s", argv[0], e->text,
		    said.len > 0 ? ": " : "", zw_buf_text(&said));
	}
	close(ends[0]);
	zw_buf_free(&said);
	return status;
}

static int
run_with(const char *const *words, const char *zone, const char *file,
    struct zw_bytes input, struct zw_error *e)
{
	size_t count = 0;
	const char **argv;
	int status;

	while (words[count] != NULL)
		count++;
	if ((argv = zw_alloc(count + 1, sizeof(*argv), e)) == NULL)
		return -1;
	for (size_t i = 0; i < count; i++)
		argv[i] = strcmp(words[i], ZONE_WORD) == 0 ? zone :
		    strcmp(words[i], FILE_WORD) == 0	   ? file :
							     words[i];
	status = run(argv, input, e);
	free(argv);
	return status;
}

/* Neither the zone nor the file may look like an option. */
int
zw_commands_run(const struct zw_commands *commands, const uint8_t *apex,
    const char *path, struct zw_bytes input, struct zw_error *e)
{
	const char *name = ZW_NAME(apex != NULL ? apex : ZW_ROOT);
	const int dash = name[0] == '-';
	char zone[PATH_MAX], file[PATH_MAX] = "";

	if (zw_path(zone, e, "%s%.*s", dash ? "\\045" : "",
		ZW_MAX((int)strlen(name) - 1 - dash, 1 - dash),
		name + dash) != 0 ||
	    (path != NULL &&
		zw_path(file, e, "%s%s", path[0] == '-' ? "./" : "", path) !=
		    0))
		return -1;
	for (size_t i = 0; i < commands->count; i++)
		if (run_with(commands->at[i], zone, file, input, e) != 0)
			return zw_fail_as(e, ZW_RULE_COMMAND, "%s", e->text);
	return 0;
}
