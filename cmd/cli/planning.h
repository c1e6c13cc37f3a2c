/* The options that zone-roll and zone-keys share. */
#ifndef ZW_CLI_PLANNING_H
#define ZW_CLI_PLANNING_H

#include "cli/policy.h"
#include "rollover/report.h"

/* -K, --ledger, --parent-ds and the policy. */
extern const struct poptOption zw_planning_options[];

/* The parameters that they give, but for the policy; or exits. */
struct zw_plan_params zw_planning_start(struct zw_cli *cli);
/* The same where --state gives each zone's keys and ledger. */
struct zw_plan_params zw_planning_start_in_state(struct zw_cli *cli);

#endif
