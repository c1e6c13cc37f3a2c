/* The options and the plumbing of the gate. */
#ifndef ZW_CLI_GATING_H
#define ZW_CLI_GATING_H

#include "check/gate.h"
#include "cli/cli.h"

/* --previous, --ledger, --parent-ds, --peer, --full and the delays. */
extern const struct poptOption zw_gating_options[];

/* Exits if those options do not go with OTHER, which is given if HAS_OTHER. */
void zw_gating_exclude(const char *other, bool has_other, bool but_parent);
/*
 * Checks the options and loads the parents, or exits.  NULL if none is given.
 */
const struct zw_gate_params *zw_gating_start(struct zw_cli *cli,
    const struct zw_records *anchors);
/*
 * Loads the other versions of ZONE, verifies it with CHECKS, and has G judge
 * it. If it is to be PUBLISHED, this first waits for its turn.
 */
int zw_gating_judge(struct zw_cli *cli, struct zw_gate *g,
    const struct zw_store *zone, struct zw_verify_params checks, bool published,
    struct zw_verify_result *findings);
/* Warns if ZONE disagrees with a copy that an earlier call had. */
int zw_gating_compare(struct zw_cli *cli, const struct zw_store *zone);

/* Exits unless PATH, which may be NULL, can be that of a ledger. */
void zw_cli_check_ledger(const struct zw_cli *cli, const char *path);
/* Loads the file of --parent-ds, if PATH is not NULL; or exits. */
struct zw_store *zw_cli_parents(struct zw_cli *cli, const char *path);

#endif
