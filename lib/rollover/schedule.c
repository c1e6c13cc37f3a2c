/*
 * Pre-publication (RFC 7583 3.2.1) by the clock.  With an offline KSK no step
 * can wait for the ledger, so each gets the policy's longest wait.
 */
#include "rollover/planning.h"

#define NEW_KEYS_MAX 500

struct schedule {
	struct zw_zone_state *state;
	const struct zw_kasp *kasp;
	int64_t from, until;
};

static int64_t
time_of(const struct zw_key *key, enum zw_event event, int64_t otherwise)
{
	return key->timing.has[event] ? key->timing.at[event] : otherwise;
}

/*
 * A key without times has always signed; one that is only created never will.
 */
static int64_t
activation_of(const struct zw_key *key)
{
	return time_of(key, ZW_ACTIVATE,
	    zw_timing_is_empty(&key->timing) ? 0 : ZW_NEVER);
}

/* The ZSK of that ALGORITHM that begins to sign last; or NULL. */
static struct zw_key *
latest_zsk(const struct zw_keyring *ring, uint8_t algorithm)
{
	struct zw_key *latest = NULL;

	for (size_t i = 0; i < ring->count; i++) {
		struct zw_key *key = ring->at[i].key;

		if (!zw_key_is_ksk(key) && !ring->at[i].removed &&
		    key->has_private && !key->external &&
		    key->fields.algorithm == algorithm &&
		    activation_of(key) != ZW_NEVER &&
		    (latest == NULL ||
			activation_of(key) > activation_of(latest)))
			latest = key;
	}
	return latest;
}

static struct zw_key *
make(const struct schedule *s, const struct zw_kasp_key *policy_key,
    int64_t publish, int64_t activate, struct zw_error *e)
{
	struct zw_key_spec spec =
	    zw_plan_key_spec(s->state, s->kasp, policy_key);
	struct zw_key *key;

	spec.state = &(struct zw_key_state){ true, .zsk = true,
		.lifetime = policy_key->lifetime };
	zw_timing_set(&spec.timing, ZW_CREATED, s->state->ctx->now);
	zw_timing_set(&spec.timing, ZW_PUBLISH, publish);
	zw_timing_set(&spec.timing, ZW_ACTIVATE, activate);
	key = zw_state_make_key(s->state, spec, e);
	return key != NULL &&
		zw_state_change_key(s->state, key, false, e) == 0 ?
	    key :
	    NULL;
}

/* Its signatures are replaced, and then leave the caches (Iret). */
static int
retire(const struct schedule *s, struct zw_key *key, int64_t when,
    struct zw_error *e)
{
	const struct zw_kasp *k = s->kasp;
	int64_t gone = when + ZW_MAX(k->validity - k->refresh, k->refresh) +
	    zw_kasp_zone_ttl(k) + k->propagation + k->retire_safety;
	struct zw_timing changes = { 0 };

	zw_timing_set(&changes, ZW_INACTIVE, when);
	zw_timing_set(&changes, ZW_DELETE,
	    ZW_MAX(gone, time_of(key, ZW_DELETE, 0)));
	if (key->path[0] != '\0' &&
	    zw_state_change_key(s->state, key, false, e) != 0)
		return -1;
	zw_key_retime(s->state->ctx, key, &changes);
	return 0;
}

/*
 * A key is retired only once its successor falls into the period, and before
 * that is made.  So a run that is repeated finishes one that was cut short.
 */
static int
fill(const struct schedule *s, const struct zw_kasp_key *policy_key,
    struct zw_error *e)
{
	/* A signer may run as seldom as once in each refresh period. */
	const int64_t lead = zw_kasp_lead(s->kasp) + s->kasp->refresh;
	const bool ages = policy_key->lifetime != 0 && !s->kasp->manual;
	struct zw_key *key = latest_zsk(&s->state->ring, policy_key->algorithm);

	if (ages && (s->until - s->from) / policy_key->lifetime > NEW_KEYS_MAX)
		return zw_fail(e, "the period needs more than %d ZSKs",
		    NEW_KEYS_MAX);
	if (key == NULL)
		key = make(s, policy_key, s->from, s->from, e);
	while (key != NULL) {
		int64_t end = time_of(key, ZW_INACTIVE,
		    ages ? activation_of(key) + policy_key->lifetime :
			   ZW_NEVER);

		end = ZW_MAX(end, ZW_MAX(s->from, s->state->ctx->now) + lead);
		if (end - lead >= s->until)
			return 0;
		if (retire(s, key, end, e) != 0)
			return -1;
		key = make(s, policy_key, end - lead, end, e);
	}
	return -1;
}

static int
check_policy(const struct zw_kasp *k, struct zw_error *e)
{
	bool seen[UINT8_MAX + 1] = { false };

	if (k->nkeys == 0)
		return zw_fail(e, "policy %s has no keys", k->name);
	for (const struct zw_kasp_key *policy_key = k->keys;
	     policy_key < k->keys + k->nkeys; policy_key++) {
		if (policy_key->zsk &&
		    (policy_key->ksk || seen[policy_key->algorithm]))
			return zw_fail(e,
			    "policy %s must have one zsk for each algorithm, "
			    "and no csk",
			    k->name);
		seen[policy_key->algorithm] |= policy_key->zsk;
	}
	return 0;
}

int
zw_plan_schedule(struct zw_zone_state *state, const struct zw_kasp *kasp,
    int64_t from, int64_t until, struct zw_error *e)
{
	const struct schedule s = { state, kasp, from, until };

	if (until <= from || until > UINT32_MAX)
		return zw_fail(e,
		    "the period must end after its start, and before 2106");
	if (check_policy(kasp, e) != 0)
		return -1;
	for (size_t i = 0; i < kasp->nkeys; i++)
		if (kasp->keys[i].zsk && fill(&s, &kasp->keys[i], e) != 0)
			return -1;
	return 0;
}
