/* One run of the planner on a zone's state, as zone-roll(1) describes it. */
#ifndef ZW_ROLLOVER_ROLL_H
#define ZW_ROLLOVER_ROLL_H

#include "rollover/report.h"

/*
 * Opens the state S of ZONE, takes the steps that are due, commits them, and
 * appends a REPORT.  The policy of PARAMS may be NULL, and so may PARENTS.
 */
int zw_roll(struct zw_zone_state s, const uint8_t *zone,
    struct zw_plan_params params, const struct zw_parents *parents,
    struct zw_buf *report, struct zw_error *e);

#endif
