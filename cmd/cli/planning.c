#include "cli/planning.h"
#include "base/file.h"
#include "base/same.h"

struct zw_cli_state zw_cli_state;

const struct poptOption zw_ledger_options[] = {
	ZW_PATH("ledger", 0, &zw_cli_state.ledger, "FILE",
	    "the record of what was published, and when"),
	ZW_PATH("parent-ds", 0, &zw_cli_state.parent_ds, "FILE",
	    "what dig says of the DS, or the parent's zone"),
	POPT_TABLEEND,
};

const struct poptOption zw_planning_options[] = {
	ZW_PATH("state", 0, &zw_cli_state.dir, "DIR",
	    "the zones of zone-publish"),
	ZW_PATH("key-dir", 'K', &zw_cli_state.keys, "DIR",
	    "or else where the keys are"),
	ZW_TABLE(zw_ledger_options),
	ZW_TABLE(zw_policy_options),
	POPT_TABLEEND,
};

void
zw_cli_check_ledger(const struct zw_cli *cli, const char *path)
{
	const char *output = cli->output_path;

	if (path != NULL && (path[0] == '\0' || zw_is_standard(path)))
		zw_cli_misuse("--ledger needs the name of a file");
	if (path != NULL && output != NULL &&
	    (strcmp(path, output) == 0 || zw_same_file(path, output)))
		zw_cli_misuse("-f would overwrite the ledger");
}

/* Not every record of a parent is of the child's origin. */
const struct zw_parents *
zw_cli_parents(struct zw_cli *cli)
{
	static struct zw_parents parents;
	const char *path = zw_cli_state.parent_ds;
	const struct zw_input in = { &path, .count = 1,
		.no_include = cli->input.no_include };

	zw_cli_check_ledger(cli, zw_cli_state.ledger);
	if (path != NULL &&
	    zw_parents_load(&parents, &cli->ctx, &in, &cli->error) != 0)
		zw_cli_check(cli, zw_fail_within(&cli->error, "--parent-ds"));
	return path != NULL ? &parents : NULL;
}

void
zw_cli_check_state(void)
{
	const struct zw_cli_state *s = &zw_cli_state;

	zw_cli_exclusive("--state", s->dir != NULL,
	    s->keys != NULL ? "-K" : "--ledger",
	    s->keys != NULL || s->ledger != NULL);
	if (s->dir == NULL && (s->keys == NULL || s->keys[0] == '\0'))
		zw_cli_misuse("give --state, or the keys' folder with -K");
}

void
zw_cli_zones(struct zw_cli *cli, struct zw_buf *zones)
{
	const struct zw_cli_state *s = &zw_cli_state;
	uint8_t zone[ZW_NAME_MAX];

	for (size_t i = 0; i < cli->count; i++)
		zw_put_bytes(zones,
		    zw_name_bytes(zw_cli_name(zone, "ZONE", cli->operands[i])));
	if (cli->count == 0)
		zw_cli_check(cli,
		    s->dir != NULL ?
			zw_state_zones(s->dir, zones, &cli->error) :
			zw_key_dir_zones(&cli->ctx, s->keys, zones,
			    &cli->error));
	zw_cli_check(cli, zw_buf_check(zones, &cli->error));
	if (zones->len == 0)
		zw_cli_misuse("%s has no zone's keys",
		    s->dir != NULL ? s->dir : s->keys);
	if (s->ledger != NULL && zw_name_len(zones->data) < zones->len)
		zw_cli_misuse("%s has keys of several zones: name the zone "
			      "that the ledger is for",
		    s->keys);
}

struct zw_zone_state
zw_cli_zone_state(struct zw_cli *cli, const uint8_t *zone,
    struct zw_zone_paths *paths)
{
	if (zw_cli_state.dir == NULL)
		return (struct zw_zone_state){ &cli->ctx, zw_cli_state.keys,
			zw_cli_state.ledger };
	zw_cli_check(cli,
	    zw_zone_paths(paths, zw_cli_state.dir, zone, &cli->error));
	return (struct zw_zone_state){ &cli->ctx, paths->keys, paths->ledger,
		paths->dir };
}
