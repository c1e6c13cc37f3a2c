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

static bool
names_file(const struct poptOption *o, const char *path)
{
	if (o->argInfo == POPT_ARG_STRING)
		return o->val != 0 && zw_cli_reads(*(char **)o->arg, path);
	if (o->argInfo != POPT_ARG_ARGV || strcmp(o->argDescrip, "FILE") != 0)
		return false;
	for (char **value = *(char ***)o->arg; value != NULL && *value != NULL;
	     value++)
		if (zw_cli_reads(*value, path))
			return true;
	return false;
}

/* Whether an option other than -f and --previous names the file PATH. */
static bool
option_reads(const char *path)
{
	for (const struct poptOption *o = zw_cli_options; o->longName != NULL;
	     o++)
		if (strcmp(o->longName, "output") != 0 &&
		    strcmp(o->longName, "previous") != 0 && names_file(o, path))
			return true;
	return false;
}

int
zw_cli_protect_keys(struct zw_cli *c)
{
	char target[PATH_MAX];
	int fd;

	if (c->output_path == NULL)
		return 0;
	if (zw_path_resolve(target, c->output_path, &fd, &c->error) < 0)
		return -1;
	return zw_is_key_file(target) || zw_is_key_file(c->output_path) ?
	    zw_fail_as(&c->error, ZW_RULE_OVERWRITE,
		"-f: %s is a file of a key", c->output_path) :
	    0;
}

static int
check_zone(const struct zw_output *out, struct zw_error *e)
{
	return zw_check_same_zone(&zw_cli.ctx, out->target, out->temporary, e);
}

int
zw_cli_protect_zones(struct zw_cli *c)
{
	const char *path = c->output_path;
	bool is_input;

	if (!zw_output_is_file(&c->out))
		return 0;
	c->out.check = check_zone;
	c->input.replaced = path;
	c->input.check_replaced = zw_check_generated;
	if ((c->command->traits & ZW_CLI_IN_PLACE) != 0)
		return 0;
	is_input = option_reads(path);
	for (size_t i = 0; i < c->input.count; i++)
		is_input |= zw_cli_reads(c->input.paths[i], path);
	return is_input ? zw_check_generated(&c->ctx, path, &c->error) : 0;
}
