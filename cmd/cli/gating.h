/* The options and the plumbing of the gate. */
#ifndef ZW_CLI_GATING_H
#define ZW_CLI_GATING_H

#include "cli/planning.h"
#include "publish/release.h"

/* --previous, --ledger, --parent-ds, --peer, --full and the delays. */
extern const struct poptOption zw_gating_options[];

/* Exits if those options do not go with OTHER, which is given if HAS_OTHER. */
void zw_gating_exclude(const char *other, bool has_other, bool but_parent);
/*
 * Checks the options and loads the parents, or exits.  Returns whether there is
 * a step to judge, as there always is for a zone that REPLACES_FILE.
 */
bool zw_gating_start(struct zw_cli *cli, bool replaces_file);
/*
 * Gives R the other versions of its zone, and opens the empty STATE for it.  If
 * the zone is to be PUBLISHED, this first waits for its turn.
 */
int zw_gating_open(struct zw_cli *cli, struct zw_release *r,
    struct zw_zone_state *state, bool published);
/* Warns if ZONE disagrees with a copy that an earlier call had. */
int zw_gating_compare(struct zw_cli *cli, const struct zw_store *zone);

/*
 * Whether the judged R must go out in spite of its serial: it has no other
 * fault, and would else let a file without a named ledger expire.
 */
bool zw_gating_is_overdue(const struct zw_release *r);

#endif
