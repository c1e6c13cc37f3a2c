#include <unistd.h>

#include "cli/policy.h"

static char *path, *name;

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

const struct zw_kasp *
zw_cli_policy(const struct zw_ctx *ctx, const uint8_t *zone, struct zw_error *e)
{
	static struct zw_kasps all;

	if (path != NULL && name == NULL && zw_kasp_built_in(path) != NULL &&
	    access(path, F_OK) != 0)
		return zw_kasp_built_in(path);
	if (path != NULL && all.path == NULL &&
	    zw_kasps_read(&all, ctx, path, NULL, e) != 0)
		return NULL;
	return zw_kasps_choose(&all, name, zone, e);
}
