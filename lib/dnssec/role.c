#include "dnssec/role.h"
#include "dnssec/rrsig.h"

/* What the key's state for ASPECT says, or else BY_TIMES. */
static bool
is_present(const struct zw_key *key, enum zw_aspect aspect, bool by_times)
{
	enum zw_state state = key->state.of[aspect];

	return state == ZW_UNSTATED ? by_times : zw_state_is_present(state);
}

static enum zw_sync
sync_at(const struct zw_key *key, int64_t now)
{
	const struct zw_timing *t = &key->timing;
	bool ended = zw_timing_past(t, ZW_SYNC_DELETE, now);

	if (key->state.of[ZW_STATE_DS] == ZW_UNSTATED && !ended &&
	    !t->has[ZW_SYNC_PUBLISH])
		return ZW_SYNC_UNSTATED;
	return is_present(key, ZW_STATE_DS,
		   !ended && zw_timing_past(t, ZW_SYNC_PUBLISH, now)) ?
	    ZW_SYNC_ON :
	    ZW_SYNC_OFF;
}

/* A hidden key that named has yet to bring in is not removed. */
static bool
is_removed(const struct zw_key *key, int64_t now)
{
	const enum zw_state *state = key->state.of;
	bool deleted = zw_timing_past(&key->timing, ZW_DELETE, now);

	if (state[ZW_STATE_DNSKEY] == ZW_HIDDEN)
		return !is_present(key, ZW_STATE_GOAL, !deleted);
	return !is_present(key, ZW_STATE_DNSKEY, !deleted);
}

struct zw_role
zw_role_at(struct zw_key *key, int64_t now)
{
	const struct zw_timing *t = &key->timing;
	const struct zw_key_state *state = &key->state;
	struct zw_role role = { .key = key,
		.sync = sync_at(key, now),
		.removed = is_removed(key, now) };
	bool started, signs;

	started = zw_timing_is_empty(t) || zw_timing_past(t, ZW_ACTIVATE, now);
	signs =
	    started && !role.removed && !zw_timing_past(t, ZW_INACTIVE, now);
	role.published = !role.removed &&
	    is_present(key, ZW_STATE_DNSKEY,
		t->has[ZW_PUBLISH] ? t->at[ZW_PUBLISH] <= now : started);
	role.ksk = zw_key_is_ksk(key) && !role.removed &&
	    is_present(key, ZW_STATE_KRRSIG, signs);
	role.zsk = zw_key_is_zsk(key) &&
	    is_present(key, ZW_STATE_ZRRSIG, signs) &&
	    (!role.removed || state->of[ZW_STATE_DNSKEY] != ZW_UNSTATED);
	if (!role.removed && zw_timing_past(t, ZW_REVOKE, now))
		zw_key_set_flags(key, key->fields.flags | ZW_FLAG_REVOKE);
	else if (t->has[ZW_REVOKE] && zw_key_is_revoked(key))
		role.published = false;
	/* A revocation counts only if the key signs it (RFC 5011 2.1). */
	if (zw_key_is_revoked(key)) {
		role.ksk = role.published;
		role.zsk = false;
	}
	role.active =
	    (role.ksk || role.zsk) && key->has_private && !key->external;
	return role;
}

bool
zw_key_is_leaving_parent(const struct zw_key *key, int64_t now)
{
	const enum zw_state *state = key->state.of;

	if (state[ZW_STATE_DS] == ZW_UNSTATED)
		return zw_timing_past(&key->timing, ZW_SYNC_DELETE, now);
	return state[ZW_STATE_DS] == ZW_UNRETENTIVE ||
	    (state[ZW_STATE_DS] == ZW_HIDDEN &&
		state[ZW_STATE_GOAL] == ZW_HIDDEN);
}

struct zw_role
zw_role_in(struct zw_key *key, const struct zw_node *apex)
{
	const struct zw_rrset *keys = zw_node_find(apex, ZW_DNSKEY);
	struct zw_role role = { key };

	/*
	 * It may have been revoked by its times, which leaves its file as it
	 * was.
	 */
	for (size_t i = 0; keys != NULL && i < keys->count; i++) {
		if (!zw_dnskey_same(keys->rrs[i].rdata, key->rr.rdata))
			continue;
		role.published = true;
		zw_key_set_flags(key,
		    zw_dnskey_unpack(keys->rrs[i].rdata).flags);
	}
	role.ksk = zw_rrset_names_key(keys, &key->rr);
	role.zsk = zw_rrset_names_key(zw_node_find(apex, ZW_SOA), &key->rr);
	role.active =
	    (role.ksk || role.zsk) && key->has_private && !key->external;
	return role;
}
