/* Reading the output of another signer's tools. */
#include <sys/wait.h>

#include <fcntl.h>
#include <spawn.h>
#include <unistd.h>

#include "base/file.h"
#include "import/knot.h"

#define CHUNK (64 * ZW_KIB)

static int
start(pid_t *pid, const char *const *words, int out, int complaints,
    struct zw_error *e)
{
	posix_spawn_file_actions_t actions;
	int code = posix_spawn_file_actions_init(&actions);

	if (code == 0) {
		if ((code = posix_spawn_file_actions_adddup2(&actions, out,
			 STDOUT_FILENO)) == 0 &&
		    (code = posix_spawn_file_actions_adddup2(&actions,
			 complaints, STDERR_FILENO)) == 0)
			code = posix_spawnp(pid, words[0], &actions, NULL,
			    (char *const *)words, environ);
		posix_spawn_file_actions_destroy(&actions);
	}
	return code == 0 ?
	    0 :
	    zw_fail(e, "cannot run %s: %s", words[0], strerror(code));
}

static int
drain(int fd, const char *name, struct zw_buf *out, struct zw_error *e)
{
	for (ssize_t len = CHUNK; len == CHUNK; out->len += (size_t)len) {
		uint8_t *room = zw_buf_room(out, CHUNK);

		if (room == NULL)
			return zw_fail_memory(e);
		if (out->len >= ZW_ITEMS_TEXT_MAX)
			return zw_fail(e, "%s prints more than %zu MiB", name,
			    ZW_ITEMS_TEXT_MAX / ZW_MIB);
		if ((len = zw_read_full(fd, room, CHUNK)) < 0)
			return zw_fail_errno(e, "cannot read from %s", name);
	}
	return 0;
}

/*
 * Knot's tools complain on either stream.  Only the first line is shown, and
 * without the value that it quotes, which may be a PIN or a TSIG secret.
 */
static int
fail_with(const char *name, FILE *complaints, const struct zw_buf *out,
    struct zw_error *e)
{
	struct zw_text rest = zw_text_of(zw_buf_bytes(out)), first;
	char line[512] = "", *value;

	rewind(complaints);
	if (fgets(line, sizeof(line), complaints) == NULL &&
	    zw_text_skip(&rest, "error: ") &&
	    zw_text_split(&rest, '\n', &first))
		(void)snprintf(line, sizeof(line), "%.*s", (int)first.len,
		    first.at);
	line[strcspn(line, "\n")] = '\0';
	if ((value = strstr(line, ", value '")) == NULL)
		return zw_fail(e, "%s has failed: %s", name, line);
	*value = '\0';
	return zw_fail(e, "%s has failed: %s; knotc conf-check says more", name,
	    line);
}

static int
run(const char *const *words, FILE *complaints, struct zw_buf *out,
    struct zw_error *e)
{
	int ends[2], status, ending = 0;
	pid_t pid = -1;

	if (pipe2(ends, O_CLOEXEC) != 0)
		return zw_fail_errno(e, "cannot run %s", words[0]);
	status = start(&pid, words, ends[1], fileno(complaints), e);
	close(ends[1]);
	if (status != 0) {
		close(ends[0]);
		return -1;
	}
	status = drain(ends[0], words[0], out, e);
	close(ends[0]);
	if (waitpid(pid, &ending, 0) < 0 && status == 0)
		return zw_fail_errno(e, "cannot wait for %s", words[0]);
	return status == 0 && ending != 0 ?
	    fail_with(words[0], complaints, out, e) :
	    status;
}

int
zw_program_read(const char *const *words, struct zw_buf *out,
    struct zw_error *e)
{
	FILE *complaints = tmpfile();
	int status;

	if (complaints == NULL)
		return zw_fail_errno(e, "cannot write a temporary file");
	status = run(words, complaints, out, e);
	(void)fclose(complaints);
	return status;
}
