/*
 * Rolling one zone's keys by a policy, as zone-roll(1) describes it.  A step is
 * taken only when the ledger shows that the one before it has been published
 * for long enough, so a missed run stretches a rollover and cannot break it.
 */
#ifndef ZW_ROLLOVER_PLAN_H
#define ZW_ROLLOVER_PLAN_H

#include "state/policy.h"
#include "state/state.h"

/* What happens to a key, in the order in which one run reports it. */
enum zw_action {
	ZW_DO_RETIRE, /* its replacement begins */
	ZW_DO_CREATE,
	ZW_DO_PUBLISH, /* a KSK also signs the DNSKEY RRset from then on */
	ZW_DO_ACTIVATE,
	ZW_DO_SYNC_PUBLISH,
	ZW_DO_SYNC_DELETE,
	ZW_DO_INACTIVATE,
	/* In the place of the next, which then follows by the clock. */
	ZW_DO_REVOKE,
	ZW_DO_DELETE,
	ZW_DO_ARCHIVE,
	ZW_ACTIONS,
};

/* What a step waits for.  From ZW_FOR_OTHER_STEP on, no time is known. */
enum zw_cause {
	ZW_FOR_NOTHING,
	ZW_FOR_TIME, /* a lifetime, or a time in the key's files */
	ZW_FOR_CACHED_KEYS,
	ZW_FOR_CACHED_DATA,
	ZW_FOR_CACHED_DS,
	ZW_FOR_ANCHORS, /* the hold-down of RFC 5011 */
	ZW_FOR_OTHER_STEP,
	ZW_FOR_PUBLICATION, /* the ledger does not show the last step yet */
	ZW_FOR_SERVERS,
	ZW_FOR_OPERATOR, /* in manual mode */
	ZW_FOR_PEER,
	ZW_FOR_PARENT,
	ZW_CAUSES,
};

/* All zero is none. */
struct zw_wait {
	int64_t until; /* or ZW_NEVER */
	enum zw_cause cause;
};

/* Why a key is retired. */
enum zw_retirement {
	ZW_SUPERSEDED, /* by a key that someone else has made */
	ZW_AGED,
	ZW_ASKED,
	ZW_UNFIT, /* for the policy */
	ZW_COMPROMISED,
};

/* A key as the plan has it, which its files may not show yet. */
struct zw_plan_key {
	struct zw_key *key;    /* the ring's; NULL while it is yet to be made */
	struct zw_bytes rdata; /* until then, a stand-in */
	uint8_t algorithm;
	struct zw_key_state state; /* with every state that its roles have */
	struct zw_timing timing;
	bool managed; /* not revoked, external or in reserve */
	bool spare;   /* in reserve for a later rollover */
	bool changed;
	const struct zw_kasp_key
	    *policy_key; /* its line of the policy, or NULL */
	size_t replaces; /* 1 + the index of its predecessor; or 0 */
	enum zw_retirement reason;
	uint64_t bit; /* in the ledger's table */
	int64_t
	    taken[ZW_ACTIONS]; /* when this plan has taken each step; or 0 */
	struct zw_wait waits[ZW_ACTIONS];
};

/* What is asked of a zone's keys. */
struct zw_plan_params {
	const struct zw_kasp *kasp;	/* NULL to go by the key files alone */
	bool start_ksk, start_zsk;	/* both for a CSK */
	const char *const *compromised; /* tags, paths or roles, up to a NULL */
	bool is_one_of_many;		/* Some of those may be other zones'. */
	const char *token;		/* for new keys; or NULL */
	bool step;	 /* Take the steps that are due, also in manual mode. */
	bool only_looks; /* no private file is needed */
};

/* All zero is an empty one. */
struct zw_plan {
	const struct zw_ctx *ctx;
	struct zw_plan_params params;
	int64_t now;
	const struct zw_zone_state *state;
	const struct zw_kasp
	    *offline; /* the policy, if it is not in the parameters for that */
	struct zw_ledger ledger; /* a copy, which also knows the keys to come */
	ZW_VECTOR(struct zw_plan_key) keys;
	/* The ledger's entries, with the keys that each DS RRset leads to. */
	ZW_VECTOR(struct zw_cached) cached;
	struct zw_arena arena;
};

#define ZW_EACH_KEY(k, plan)                             \
	for (struct zw_plan_key * (k) = (plan)->keys.at; \
	     (k) != NULL && (k) < (plan)->keys.at + (plan)->keys.count; (k)++)

/* Whether the zone has that record of K. */
static inline bool
zw_plan_has(const struct zw_plan_key *k, enum zw_aspect aspect)
{
	return zw_state_is_present(k->state.of[aspect]);
}

/*
 * adopt.c: starts from the keys and ledger of STATE.  Free P even after a
 * failure.
 */
int zw_plan_start(struct zw_plan *p, const struct zw_zone_state *state,
    const struct zw_plan_params *params, struct zw_error *e);
/* Frees what it holds. */
void zw_plan_free(struct zw_plan *p);

/*
 * recover.c: makes the keys of S agree with the version that is served, as long
 * as a KSK of that version is left.  A key that it lacks counts as removed, and
 * one whose secret is lost begins to retire.
 */
int zw_recover_keys(struct zw_zone_state *s, struct zw_error *e);

/* steps.c: takes, in memory, every step that is due.  Needs a policy. */
int zw_plan_decide(struct zw_plan *p, struct zw_error *e);
/*
 * assign.c: warns of what named would do otherwise with the keys that are
 * decided.
 */
void zw_plan_review(const struct zw_plan *p);
/*
 * steps.c: whether a key has stopped signing the data, but may leave its
 * signatures until they come due: it is not compromised, and its removal has no
 * fixed time.
 */
bool zw_key_hands_over(const struct zw_key_state *state,
    const struct zw_timing *timing);
/*
 * apply.c: gives the STATE that P started from the keys and roles that it has
 * decided.
 */
int zw_plan_apply(struct zw_plan *p, struct zw_zone_state *state,
    struct zw_error *e);
/* What to make for that line of KASP, but for its state and times. */
struct zw_key_spec zw_plan_key_spec(const struct zw_zone_state *state,
    const struct zw_kasp *kasp, const struct zw_kasp_key *policy_key);
/*
 * schedule.c: for an offline KSK, whose key sets are signed ahead, makes the
 * ZSKs that KASP needs from FROM to UNTIL, and gives them fixed times.
 */
int zw_plan_schedule(struct zw_zone_state *state, const struct zw_kasp *kasp,
    int64_t from, int64_t until, struct zw_error *e);

/*
 * forecast.c: fills the empty FUTURE, which borrows from P, with the steps that
 * will be taken if each is published at once and the parent follows at once.
 * It ends when the present keys have been replaced.  P gets its waits.
 */
int zw_plan_forecast(struct zw_plan *future, struct zw_plan *p,
    struct zw_error *e);

/* What is still wanted of the parent for one key. */
enum zw_parent_action {
	ZW_KEEP_DS,
	ZW_ADD_DS,
	ZW_REMOVE_DS
};

/* parent.c: as far as the ledger and the key's files show. */
enum zw_parent_action zw_plan_parent_action(const struct zw_plan *p,
    const struct zw_plan_key *k);
/* Whether the parent should have a DS for K now. */
bool zw_plan_wants_ds(const struct zw_plan *p, const struct zw_plan_key *k);
/*
 * Gives SINK those DS records, with the policy's digests; DSSO for a zone
 * without a chain.
 */
int zw_plan_ds(const struct zw_plan *p, zw_rr_sink *sink, void *arg,
    struct zw_error *e);
/* The same for the one key K. */
int zw_plan_key_ds(const struct zw_plan *p, const struct zw_plan_key *k,
    zw_rr_sink *sink, void *arg, struct zw_error *e);
/* Gives SINK the DNSKEY records that those are for. */
int zw_plan_entry_keys(const struct zw_plan *p, zw_rr_sink *sink, void *arg,
    struct zw_error *e);
/* Whether the parent has yet to be seen changing its DS. */
bool zw_plan_awaits_parent(const struct zw_plan *p);
/* Whether a step is due, and waits for the operator. */
bool zw_plan_awaits_operator(const struct zw_plan *p);
/* Whether the policy is to end with an unsigned zone. */
bool zw_plan_is_insecure(const struct zw_plan *p);

#endif
