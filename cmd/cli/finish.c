/* The output of a command, and its end. */
#include <time.h>
#include <unistd.h>

#include "base/same.h"
#include "cli/process.h"

void
zw_cli_misuse(const char *format, ...)
{
	ZW_FORMAT(&zw_cli.error, NULL, format);
	exit(zw_cli_finish(&zw_cli, -1));
}

int
zw_cli_check(struct zw_cli *c, int status)
{
	if (status < 0)
		exit(zw_cli_finish(c, -1));
	return status;
}

void
zw_cli_update(struct zw_cli *c, const char *path)
{
	const char *output = c->output_path;

	if (output != NULL && path != NULL &&
	    (strcmp(path, output) == 0 || zw_same_file(path, output)))
		zw_cli_check(c,
		    zw_lock_take(&c->locks[ZW_LOCK_OUTPUT], &c->ctx, output,
			&c->error));
}

void
zw_cli_open(struct zw_cli *c)
{

	for (size_t i = 0; i < c->input.count; i++)
		zw_cli_update(c, c->input.paths[i]);
	zw_cli_check(c, zw_cli_protect_keys(c));
	zw_cli_check(c, zw_output_open(&c->out, c->output_path, &c->error));
	zw_cli_check(c, zw_cli_protect_zones(c));
}

struct zw_style
zw_cli_zone_style(const struct zw_cli *c)
{
	return (struct zw_style){ c->style.codes,
		zw_output_is_file(&c->out) ? zw_form_loadable(c->style.form) :
					     c->style.form };
}

void
zw_cli_print(struct zw_cli *c, struct zw_buf *text)
{
	int status = zw_output_flush(&c->out, text, &c->error);

	zw_buf_free(text);
	zw_cli_check(c, status);
}

static void
release_locks(struct zw_cli *c)
{
	for (size_t i = 0; i < ZW_CLI_LOCKS; i++)
		zw_lock_release(&c->locks[i]);
}

int
zw_cli_withhold(struct zw_cli *c, int status)
{
	zw_process_spoil();
	zw_messages_end();
	zw_output_abort(&c->out);
	release_locks(c);
	return status;
}

int
zw_cli_finish(struct zw_cli *c, int status)
{
	zw_messages_end();
	if (status >= 0 &&
	    (c->out.name == NULL ||
		zw_output_commit(&c->out, &c->error) == 0)) {
		release_locks(c);
		return status;
	}
	if (c->command->on_trouble != NULL)
		return zw_cli_withhold(c, c->command->on_trouble(&c->error));
	zw_report(&c->ctx, ZW_LEVEL_ERROR, &c->error);
	return zw_cli_withhold(c, ZW_EXIT_TROUBLE);
}
