/* What -f must not destroy. */
#include <unistd.h>

#include "base/same.h"
#include "cli/process.h"
#include "zone/overwrite.h"

bool
zw_cli_reads(const char *input, const char *path)
{
	return input != NULL &&
	    zw_same_file(zw_is_standard(input) ? "/dev/stdin" : input, path);
}

void
zw_cli_protect_keys(struct zw_cli *c)
{
	char target[PATH_MAX];
	int fd;

	if (c->output_path == NULL)
		return;
	zw_cli_check(c,
	    zw_path_resolve(target, c->output_path, &fd, &c->error));
	if (zw_is_key_file(target) || zw_is_key_file(c->output_path))
		zw_cli_check(c,
		    zw_fail_as(&c->error, ZW_RULE_OVERWRITE,
			"-f: %s is a file of a key", c->output_path));
}

static int
check_zone(const struct zw_output *out, struct zw_error *e)
{
	return zw_check_same_zone(&zw_cli.ctx, out->target, out->temporary, e);
}

void
zw_cli_protect_zones(struct zw_cli *c)
{
	const char *path = c->output_path;
	bool is_input;

	if (!zw_output_is_file(&c->out))
		return;
	c->out.check = check_zone;
	c->input.replaced = path;
	if ((c->command->traits & ZW_CLI_IN_PLACE) != 0)
		return;
	is_input = zw_cli_option_reads(path);
	for (size_t i = 0; i < c->input.count; i++)
		is_input |= zw_cli_reads(c->input.paths[i], path);
	if (is_input)
		zw_cli_check(c, zw_check_generated(&c->ctx, path, &c->error));
}
