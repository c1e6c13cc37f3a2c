#include <unistd.h>

#include "cli/policy.h"

static char *path, *name;
static struct zw_kasps all;

const struct poptOption zw_policy_options[] = {
	ZW_PATH("policy", 0, &path, "FILE",
	    "a dnssec-policy, alone or in a named.conf"),
	ZW_VALUE("policy-name", 0, &name, "NAME", NULL),
	POPT_TABLEEND,
};

bool
zw_cli_has_policy(void)
{
	return path != NULL || name != NULL;
}

static bool
names_built_in(void)
{
	return path != NULL && name == NULL && zw_kasp_built_in(path) != NULL &&
	    access(path, F_OK) != 0;
}

int
zw_cli_read_policy(const struct zw_ctx *ctx, struct zw_error *e)
{
	if (path == NULL || all.path != NULL || names_built_in())
		return 0;
	return zw_kasps_read(&all, ctx, path, NULL, e);
}

const struct zw_kasp *
zw_cli_policy(const struct zw_ctx *ctx, const uint8_t *zone, struct zw_error *e)
{
	if (names_built_in())
		return zw_kasp_built_in(path);
	if (zw_cli_read_policy(ctx, e) != 0)
		return NULL;
	return zw_kasps_choose(&all, name, zone, e);
}
