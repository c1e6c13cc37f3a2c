/*
 * What makes named 9.18, NSD 4.6 or Knot 3.2, with their default settings,
 * refuse a whole zone, even if it is written in the form that they all read.
 *
 * Each finding is a warning under ZW_RULE_UNLOADABLE at the line of a record.
 * Its text names the record and no line, so it stays the same when lines move.
 * What zw_node_check() and the verifier refuse is not repeated.  The CDS,
 * CDNSKEY and NSEC3PARAM records that a signer settles count only if the SOA is
 * signed.
 */
#ifndef ZW_CHECK_LOADABLE_H
#define ZW_CHECK_LOADABLE_H

#include "zone/walk.h"

/*
 * Gives the context of ZONE the findings, in one pass.  A host name whose only
 * flaw is an underscore comes under ZW_RULE_HOST_NAME instead.  Findings are no
 * failure.
 */
int zw_loadable_check(const struct zw_store *zone, struct zw_error *e);
/* Logs those of one NODE in PART, for a caller's own walk; no underscores. */
int zw_loadable_review(const struct zw_store *zone, const struct zw_node *node,
    struct zw_part *part, struct zw_error *e);

#endif
