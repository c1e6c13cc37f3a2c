/* From a plan to the keys of the state. */
#include "rollover/planning.h"

/* A key must not begin its work only for the signer to find that it cannot. */
static int
check_secrets(struct zw_plan *p, struct zw_error *e)
{
	struct zw_tokens tokens = { 0 };

	ZW_EACH_KEY(k, p) {
		if (k->key != NULL &&
		    (k->taken[ZW_DO_ACTIVATE] != 0 ||
			k->taken[ZW_DO_PUBLISH] != 0) &&
		    zw_key_unlock_among(p->ctx, k->key, &tokens, e) != 0)
			return -1;
	}
	return 0;
}

/* 1 if a key that K takes over from is in a token, whose URI is appended. */
static int
inherit_token(const struct zw_plan *p, const struct zw_plan_key *k,
    struct zw_buf *uri, struct zw_error *e)
{
	int found = 0;

	ZW_EACH_KEY(old, p) {
		if (found == 0 && old->taken[ZW_DO_RETIRE] != 0 &&
		    old->key != NULL && old->key->has_private &&
		    ((old->state.ksk && k->state.ksk) ||
			(old->state.zsk && k->state.zsk)))
			found = zw_key_token(old->key, uri, e);
	}
	return found;
}

struct zw_key_spec
zw_plan_key_spec(const struct zw_zone_state *state, const struct zw_kasp *kasp,
    const struct zw_kasp_key *policy_key)
{
	return (struct zw_key_spec){ state->apex, ZW_DNSKEY,
		zw_keyring_next_flags(&state->ring, &state->ctx->codes,
		    policy_key->ksk, kasp->adt),
		policy_key->algorithm, policy_key->bits,
		.token = policy_key->token, .ttl = kasp->dnskey_ttl,
		.tag_min = policy_key->tag_min,
		.tag_max = policy_key->tag_max };
}

static int
make(struct zw_plan *p, struct zw_plan_key *k, struct zw_zone_state *state,
    struct zw_error *e)
{
	struct zw_key_spec spec =
	    zw_plan_key_spec(state, p->params.kasp, k->policy_key);
	struct zw_buf uri = { 0 };
	int inherited = 0;

	spec.timing = k->timing;
	spec.state = &k->state;
	if (p->params.token != NULL)
		spec.token = p->params.token;
	if (spec.token == NULL && !k->policy_key->in_directory &&
	    (inherited = inherit_token(p, k, &uri, e)) > 0)
		spec.token = zw_buf_text(&uri);
	if (inherited >= 0)
		k->key = zw_state_make_key(state, spec, e);
	zw_buf_free(&uri);
	if (k->key == NULL)
		return -1;
	k->rdata = k->key->rr.rdata;
	return 0;
}

/*
 * Keys that come are written before those that go, and a KSK can sign alone.
 * So a commit that is cut short leaves keys that sign.
 */
static int
turn_of(const struct zw_plan_key *k)
{
	return zw_is_coming(k) ? (k->state.ksk ? 0 : 1) :
				 (k->state.ksk ? 3 : 2);
}

int
zw_plan_apply(struct zw_plan *p, struct zw_zone_state *state,
    struct zw_error *e)
{
	if (check_secrets(p, e) != 0)
		return -1;
	ZW_EACH_KEY(k, p) {
		if (k->key == NULL && make(p, k, state, e) != 0)
			return -1;
		if (k->replaces != 0) {
			struct zw_plan_key *old = &p->keys.at[k->replaces - 1];

			k->state.predecessor = 1 + old->key->fields.tag;
			old->state.successor = 1 + k->key->fields.tag;
		}
	}
	for (int turn = 0; turn < 4; turn++)
		ZW_EACH_KEY(k, p) {
			if (!k->managed || !k->changed || turn_of(k) != turn)
				continue;
			if (zw_state_change_key(state, k->key, false, e) != 0)
				return -1;
			k->key->state = k->state;
			k->key->timing = k->timing;
			/*
			 * Without states, its times keep it published until it
			 * is deleted.
			 */
			for (size_t i = 0;
			     k->taken[ZW_DO_REVOKE] != 0 && i < ZW_STATE_GOAL;
			     i++)
				k->key->state.of[i] = ZW_UNSTATED;
		}
	ZW_EACH_KEY(k, p) {
		if (k->taken[ZW_DO_ARCHIVE] != 0 &&
		    zw_state_change_key(state, k->key, true, e) != 0)
			return -1;
	}
	zw_keyring_advance(&state->ring, p->now);
	return zw_plan_survey(p, e);
}
