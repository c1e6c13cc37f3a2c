#include <unistd.h>

#include "base/file.h"
#include "cli/policy.h"

static char *path, *name, *view;
static struct zw_kasps all, config;

const struct poptOption zw_policy_options[] = {
	ZW_PATH("policy", 0, &path, "FILE",
	    "a dnssec-policy, alone or in a named.conf"),
	ZW_VALUE("policy-name", 0, &name, "NAME", NULL),
	ZW_VALUE("view", 0, &view, "NAME", NULL),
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
	/* The view is the other configuration's then. */
	all.view = config.path == NULL ? view : NULL;
	return zw_kasps_read(&all, ctx, path, NULL, e);
}

int
zw_cli_policy(const struct zw_ctx *ctx, const uint8_t *zone,
    const struct zw_kasp **kasp, struct zw_error *e)
{
	*kasp = NULL;
	if (!zw_cli_has_policy())
		return 0;
	if (names_built_in())
		*kasp = zw_kasp_built_in(path);
	else if (zw_cli_read_policy(ctx, e) == 0)
		*kasp = zw_kasps_choose(path == NULL && config.path != NULL ?
			&config :
			&all,
		    name, zone, e);
	return *kasp != NULL ? 1 : -1;
}

const struct zw_kasps *
zw_cli_policies(void)
{
	return &all;
}

const struct zw_kasps *
zw_cli_read_config(const struct zw_ctx *ctx, const char *file,
    struct zw_error *e)
{
	config.view = view;
	return zw_kasps_read(&config, ctx, file, NULL, e) == 0 ? &config : NULL;
}

int
zw_cli_policy_or_stored(const struct zw_ctx *ctx, const uint8_t *zone,
    const char *keys, const struct zw_kasp **kasp, struct zw_error *e)
{
	const int found = zw_cli_policy(ctx, zone, kasp, e);

	if (found >= 0 || e->code != ZW_RULE_NO_POLICY || zw_is_missing(keys))
		return found;
	zw_warn(ctx, ZW_RULE_NO_POLICY, NULL, "%s, so it keeps its settings",
	    e->text);
	return 0;
}
