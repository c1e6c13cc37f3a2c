/* Key files that are lost, or are older than the zone, as after a restore. */
#include "rollover/plan.h"

/*
 * All that the ledger has seen of that KIND, whether it is served or has ended.
 */
static struct zw_cached
ever_seen(const struct zw_cache *c, enum zw_cached_kind kind)
{
	struct zw_cached all = { kind };

	for (size_t i = 0; i < c->entries.count; i++) {
		const struct zw_cached *entry = &c->entries.at[i];

		if (entry->kind == kind && entry->source == ZW_SEEN) {
			all.keys |= entry->keys;
			all.signers |= entry->signers;
		}
	}
	return all;
}

static bool
has_one_of(const struct zw_zone_state *s, uint64_t keys)
{
	for (size_t i = 0; i < s->ring.count; i++) {
		const struct zw_key *key = s->ring.at[i].key;

		if (key->has_private &&
		    (zw_cache_find_key(&s->ledger.cache, key->rr.rdata) &
			keys) != 0)
			return true;
	}
	return false;
}

/* KEY signs nothing from now on, and is published only if it STAYS. */
static int
retire(struct zw_zone_state *s, struct zw_key *key, bool stays,
    struct zw_error *e)
{
	const bool ksk = zw_key_is_ksk(key), zsk = zw_key_is_zsk(key);
	const bool has[ZW_STATE_GOAL] = { [ZW_STATE_DNSKEY] = true,
		[ZW_STATE_ZRRSIG] = zsk,
		[ZW_STATE_KRRSIG] = ksk,
		[ZW_STATE_DS] = ksk };
	struct zw_key_state *state = &key->state;

	if (zw_state_change_key(s, key, false, e) != 0)
		return -1;
	state->exists = true;
	state->ksk = ksk;
	state->zsk = zsk;
	for (enum zw_aspect aspect = 0; aspect < ZW_STATE_GOAL; aspect++) {
		state->of[aspect] = has[aspect] ? ZW_UNRETENTIVE : ZW_UNSTATED;
		state->changed[aspect] = has[aspect] ? s->ctx->now : 0;
	}
	state->of[ZW_STATE_GOAL] = ZW_HIDDEN;
	zw_timing_set(&key->timing, ZW_INACTIVE, s->ctx->now);
	key->timing.has[ZW_DELETE] = !stays;
	key->timing.at[ZW_DELETE] = s->ctx->now;
	if (stays)
		state->of[ZW_STATE_DNSKEY] = ZW_OMNIPRESENT;
	zw_warn(s->ctx, ZW_RULE_KEY_LOST, NULL,
	    stays ?
		"the secret of %s %u is lost, so the key is being replaced" :
		"%s %u counts as removed, since a later version of the zone "
		"lacks it",
	    zw_role_name(ksk, zsk), key->fields.tag);
	return 0;
}

static int
review_key(struct zw_zone_state *s, const struct zw_role *role,
    struct zw_error *e)
{
	const struct zw_ledger *l = &s->ledger;
	struct zw_key *key = role->key;
	const uint64_t bit = zw_cache_find_key(&l->cache, key->rr.rdata);

	if (!role->published || key->external || zw_key_is_revoked(key))
		return 0;
	if ((zw_ledger_served(l, ZW_CACHED_DNSKEY).keys & bit) != 0)
		return key->has_private ||
			(key->state.of[ZW_STATE_GOAL] == ZW_HIDDEN &&
			    !role->ksk && !role->zsk) ?
		    0 :
		    retire(s, key, true, e);
	if (key->state.changed[ZW_STATE_DNSKEY] <= l->served.time &&
	    (key->state.of[ZW_STATE_DNSKEY] == ZW_OMNIPRESENT ||
		(ever_seen(&l->cache, ZW_CACHED_DNSKEY).keys & bit) != 0))
		return retire(s, key, false, e);
	return 0;
}

/* Caches may hold its signatures, so it stays published for a time. */
static int
add_lost_key(struct zw_zone_state *s, struct zw_bytes rdata, struct zw_error *e)
{
	const struct zw_rr rr = { s->apex, rdata,
		zw_ledger_served(&s->ledger, ZW_CACHED_DNSKEY).ttl, ZW_DNSKEY,
		ZW_CLASS_IN };
	struct zw_key *key = zw_key_salvage(&rr, s->keys_path, e);

	if (key == NULL || key->has_private ||
	    ZW_APPEND(&s->ring, e, (struct zw_role){ key }) != 0) {
		if (key != NULL && key->has_private)
			zw_error_set(e, NULL, "%s.key is missing: restore it",
			    key->path);
		zw_key_free(key);
		return -1;
	}
	key->path[0] = '\0';
	return retire(s, key, true, e);
}

int
zw_recover_keys(struct zw_zone_state *s, struct zw_error *e)
{
	const struct zw_cache *c = &s->ledger.cache;
	const struct zw_cached served =
	    zw_ledger_served(&s->ledger, ZW_CACHED_DNSKEY);
	const uint64_t signers =
	    served.signers | ever_seen(c, ZW_CACHED_DATA).signers;

	if (s->ledger.pending.exists ||
	    !has_one_of(s, zw_cache_ksks(c, served.signers)))
		return 0;
	for (size_t i = 0; i < s->ring.count; i++)
		if (review_key(s, &s->ring.at[i], e) != 0)
			return -1;
	for (size_t i = 0; i < c->nkeys; i++)
		if ((served.keys & signers & ZW_BIT(i)) != 0 &&
		    zw_keyring_find(&s->ring, c->keys[i]) == NULL &&
		    add_lost_key(s, c->keys[i], e) != 0)
			return -1;
	zw_keyring_advance(&s->ring, s->ctx->now);
	return 0;
}
