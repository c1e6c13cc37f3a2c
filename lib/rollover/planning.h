/* What the parts of the planner share.  For this folder alone. */
#ifndef ZW_ROLLOVER_PLANNING_H
#define ZW_ROLLOVER_PLANNING_H

#include "rollover/plan.h"

/* Whether K is in service or on its way there. */
static inline bool
zw_is_coming(const struct zw_plan_key *k)
{
	return k->managed && k->state.of[ZW_STATE_GOAL] == ZW_OMNIPRESENT;
}

/* Whether it is on its way out, or gone.  No key ever turns back. */
static inline bool
zw_is_going(const struct zw_plan_key *k)
{
	return k->managed && !zw_is_coming(k);
}

/* Whether no cache has anything of it any more. */
static inline bool
zw_is_gone(const struct zw_plan_key *k)
{
	bool gone = zw_is_going(k);

	for (size_t i = 0; i < ZW_STATE_GOAL; i++)
		gone &= k->state.of[i] <= ZW_HIDDEN;
	return gone;
}

/* Sets one state of K, as of TIME. */
static inline void
zw_plan_set(struct zw_plan_key *k, enum zw_aspect aspect, enum zw_state state,
    int64_t time)
{
	k->state.of[aspect] = state;
	k->state.changed[aspect] = time;
	k->changed = true;
}

/*
 * The entries of one kind that stand in a step's way.  A mask of 0 is no test.
 */
struct zw_obstacle {
	enum zw_cached_kind
	    kind; /* ZW_CACHED_DS includes what a CDS asks for */
	uint64_t with_key, with_signer, with_algorithm; /* any of these */
	uint64_t without_key, without_signer,
	    without_algorithm; /* none of these */
	bool assumed;	       /* only what nobody has seen */
	bool own;	       /* not what another signer serves */
	bool any_ds;	       /* only RRsets that have a record */
	uint32_t margin;
};

/*
 * waits.c: brings the plan's view of the ledger, and the keys' bits, up to
 * date.
 */
int zw_plan_survey(struct zw_plan *p, struct zw_error *e);
/* Whether the ledger knows of any version of the zone. */
bool zw_plan_has_version(const struct zw_plan *p);
/* All that is seen to be served of that KIND, in one entry. */
struct zw_cached zw_plan_served(const struct zw_plan *p,
    enum zw_cached_kind kind);
/* Until the last such entry has left the last cache. */
struct zw_wait zw_wait_out(const struct zw_plan *p, struct zw_obstacle o);
/* The one that ends later. */
struct zw_wait zw_wait_later(struct zw_wait a, struct zw_wait b);

/* assign.c: gives each line of the policy its key, and retires the others. */
int zw_plan_assign(struct zw_plan *p, struct zw_error *e);

/* parent.c: until no resolver can reach the leaving KSK K from the parent. */
struct zw_wait zw_wait_for_ds(const struct zw_plan *p,
    const struct zw_plan_key *k, uint32_t margin);
/* Whether every KSK that is to stay has its CDS. */
bool zw_plan_has_all_cds(const struct zw_plan *p);

/* states.c: moves the states on that only say how far caches have come. */
void zw_plan_settle(struct zw_plan *p, struct zw_plan_key *k);

#endif
