/* The options that name a zone's state. */
#ifndef ZW_CLI_PLANNING_H
#define ZW_CLI_PLANNING_H

#include "cli/policy.h"
#include "rollover/report.h"

/* What they give.  A path may be NULL. */
struct zw_cli_state {
	char *dir, *keys, *ledger, *parent_ds;
};

extern struct zw_cli_state zw_cli_state;
/* --ledger and --parent-ds. */
extern const struct poptOption zw_ledger_options[];
/* The same with --state, -K and the policy. */
extern const struct poptOption zw_planning_options[];

/* Exits unless PATH, which may be NULL, can be that of a ledger. */
void zw_cli_check_ledger(const struct zw_cli *cli, const char *path);
/*
 * Checks the options, and loads --parent-ds; or exits.  NULL if it is not
 * given.
 */
const struct zw_parents *zw_cli_parents(struct zw_cli *cli);

/* Exits unless either --state or -K is given. */
void zw_cli_check_state(void);
/*
 * Appends the zones that the operands name, or else all in the state; or exits.
 */
void zw_cli_zones(struct zw_cli *cli, struct zw_buf *zones);
/* The unopened state of ZONE, without a lock.  It may point into PATHS. */
struct zw_zone_state zw_cli_zone_state(struct zw_cli *cli, const uint8_t *zone,
    struct zw_zone_paths *paths);

#endif
