/*
 * A signer's records of its keys can be ahead of its zone.  Resolvers know only
 * the zone, so that decides what each key does now.
 */
#include "dnssec/rrsig.h"
#include "import/import.h"

struct zw_key_spec
zw_move_key_spec(const struct zw_move *m, uint8_t algorithm, bool ksk)
{
	return (struct zw_key_spec){ m->name, ZW_DNSKEY,
		ZW_FLAG_ZONE | (ksk ? ZW_FLAG_SEP : 0), algorithm,
		.codes = &m->run->ctx->codes };
}

static void
set_state(struct zw_key_state *state, enum zw_aspect aspect, bool present,
    int64_t now)
{
	const enum zw_state old = state->of[aspect];

	if (old != ZW_UNSTATED && zw_state_is_present(old) == present)
		return;
	state->of[aspect] = present		  ? ZW_RUMOURED :
	    state->of[ZW_STATE_GOAL] == ZW_HIDDEN ? ZW_UNRETENTIVE :
						    ZW_HIDDEN;
	state->changed[aspect] = now;
}

static void
follow_zone(struct zw_key *key, const struct zw_role *served, int64_t now)
{
	struct zw_key_state *state = &key->state;

	set_state(state, ZW_STATE_DNSKEY, served->published, now);
	if (state->zsk)
		set_state(state, ZW_STATE_ZRRSIG, served->zsk, now);
	if (state->ksk) {
		set_state(state, ZW_STATE_KRRSIG, served->ksk, now);
		/* The parent is never sent to a key that does not sign. */
		set_state(state, ZW_STATE_DS,
		    served->ksk && zw_state_is_present(state->of[ZW_STATE_DS]),
		    now);
	}
}

int
zw_move_add_key(struct zw_move *m, struct zw_key *key, struct zw_error *e)
{
	const int64_t now = m->run->ctx->now;
	const struct zw_role served = zw_role_in(key, &m->served->top);
	const bool signs = served.ksk || served.zsk;
	const enum zw_state goal = key->state.of[ZW_STATE_GOAL];
	const bool goes = goal == ZW_HIDDEN ||
	    (goal == ZW_UNSTATED &&
		zw_timing_past(&key->timing, ZW_DELETE, now));

	/*
	 * A key that has left is dropped.  So is one without its secret, unless
	 * it only waits to be removed; zw_move_check_keys() then judges it.
	 */
	if ((goes && !served.published && !signs) ||
	    ((!key->has_private || key->external) && (signs || !goes))) {
		zw_key_free(key);
		return 0;
	}
	if (goal != ZW_UNSTATED && !zw_key_is_revoked(key))
		follow_zone(key, &served, now);
	return zw_keyring_take(&m->ring, zw_role_at(key, now), e);
}

static int
find_signature(void *key, const struct zw_node *node, struct zw_error *e)
{
	(void)e;
	for (size_t i = 0; i < node->count; i++)
		if (zw_rrset_names_key(&node->sets[i], key))
			return 1;
	return 0;
}

static int
check_stranger(const struct zw_move *m, struct zw_rr key, struct zw_error *e)
{
	const uint16_t tag = zw_dnskey_unpack(key.rdata).tag;
	const int signs =
	    zw_store_each(m->served, NULL, find_signature, &key, e);

	if (signs != 0)
		return signs < 0 ? -1 :
				   zw_fail_as(e, ZW_RULE_KEY_LOST,
				       "key %u signs the served zone, and its "
				       "private key is not among the signer's",
				       tag);
	if (zw_rrset_has(zw_node_find(&m->source->top, ZW_DNSKEY), key.rdata))
		return 0;
	return zw_fail_as(e, ZW_RULE_KEY_LOST,
	    "key %u is served, and its private key is not among the signer's: "
	    "if it is another signer's, add its DNSKEY to %s",
	    tag, m->source_path);
}

int
zw_move_check_keys(const struct zw_move *m, struct zw_error *e)
{
	const struct zw_rrset *keys = zw_node_find(&m->served->top, ZW_DNSKEY);

	for (size_t i = 0; i < keys->count; i++)
		if (zw_keyring_find(&m->ring, keys->rrs[i].rdata) == NULL &&
		    check_stranger(m, keys->rrs[i], e) != 0)
			return -1;
	return 0;
}
