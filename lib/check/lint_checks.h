/* The checks, which warn under a rule.  For this folder alone. */
#ifndef ZW_CHECK_LINT_CHECKS_H
#define ZW_CHECK_LINT_CHECKS_H

#include "zone/walk.h"

/* What one node of ZONE shows by itself. */
typedef void zw_lint_check(const struct zw_store *zone,
    const struct zw_node *node, struct zw_findings *log);
/* These are in lint_structure.c, lint_text.c and lint_keys.c. */
zw_lint_check zw_lint_structure, zw_lint_text, zw_lint_keys;

/*
 * lint_targets.c: puts the in-zone targets of PART that it cannot settle alone,
 * and the addresses behind cuts that it sees no use for, in its out.
 */
int zw_lint_list_targets(const struct zw_store *zone, struct zw_part *part,
    struct zw_error *e);
/* Judges the store that was made of those. */
int zw_lint_targets(const struct zw_store *zone, const struct zw_store *targets,
    struct zw_error *e);

/*
 * lint_deleg.c: judges the IETF's DELEG at NODE, also beside its NS and glue.
 */
int zw_lint_deleg(const struct zw_store *zone, const struct zw_node *node,
    struct zw_part *part, struct zw_error *e);

/* lint_catalog.c: warns of what breaks ZONE, if it seems to be a catalog. */
int zw_lint_catalog(const struct zw_store *zone, struct zw_error *e);

#endif
