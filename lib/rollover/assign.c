/* Which key fills which line of the policy, and when it is to be replaced. */
#include "keys/algorithm.h"
#include "rollover/planning.h"

static bool
fits(const struct zw_plan_key *k, const struct zw_kasp_key *policy_key)
{
	const struct zw_algorithm *a =
	    zw_algorithm_find(NULL, policy_key->algorithm);
	unsigned bits;

	if (k->key == NULL)
		return k->policy_key == policy_key;
	if (k->state.ksk != policy_key->ksk ||
	    k->state.zsk != policy_key->zsk ||
	    k->algorithm != policy_key->algorithm ||
	    k->key->fields.tag < policy_key->tag_min ||
	    k->key->fields.tag > policy_key->tag_max)
		return false;
	/* Only ML-DSA can have a number other than its default. */
	if (a == NULL || a->secret_len != 0)
		return true;
	bits = zw_key_bits(k->key);
	return policy_key->bits != 0 ? bits == policy_key->bits :
				       bits >= ZW_RSA_BITS_DEFAULT;
}

/* A key that has yet to begin is the youngest. */
static int64_t
active_from(const struct zw_plan_key *k)
{
	return k->timing.has[ZW_ACTIVATE] ? k->timing.at[ZW_ACTIVATE] :
					    ZW_NEVER;
}

/* Whether A has a better claim than B to that line of the policy. */
static bool
outranks(const struct zw_plan_key *a, const struct zw_plan_key *b,
    const struct zw_kasp_key *policy_key)
{
	bool a_agrees = a->state.lifetime == policy_key->lifetime,
	     b_agrees = b->state.lifetime == policy_key->lifetime;

	/* Lines may differ in their lifetimes alone. */
	if (a->key != NULL && b->key != NULL && a->key->state.exists &&
	    b->key->state.exists && a_agrees != b_agrees)
		return a_agrees;
	if (active_from(a) != active_from(b))
		return active_from(a) > active_from(b);
	return b->timing.has[ZW_INACTIVE] && !a->timing.has[ZW_INACTIVE];
}

static struct zw_plan_key *
find_current(const struct zw_plan *p, const struct zw_kasp_key *policy_key)
{
	struct zw_plan_key *best = NULL;

	ZW_EACH_KEY(k, p) {
		if (zw_is_coming(k) && k->policy_key == policy_key)
			return k;
		if (zw_is_coming(k) && k->policy_key == NULL &&
		    fits(k, policy_key) &&
		    (best == NULL || outranks(k, best, policy_key)))
			best = k;
	}
	return best;
}

/* Forgets when K was planned to end. */
static void
drop_end(struct zw_plan_key *k, int64_t now)
{
	static const enum zw_event ends[] = { ZW_INACTIVE, ZW_DELETE,
		ZW_SYNC_DELETE };

	for (size_t i = 0; i < ZW_COUNT(ends); i++)
		k->timing.has[ends[i]] =
		    zw_timing_past(&k->timing, ends[i], now);
}

static void
retire(const struct zw_plan *p, struct zw_plan_key *k,
    enum zw_retirement reason)
{
	zw_plan_set(k, ZW_STATE_GOAL, ZW_HIDDEN, p->now);
	k->reason = reason;
	k->taken[ZW_DO_RETIRE] = p->now;
	k->waits[ZW_DO_RETIRE] = (struct zw_wait){ 0 };
	if (reason > ZW_AGED)
		drop_end(k, p->now);
	/* The parent may have its DS though there never was a CDS. */
	if (zw_plan_has(k, ZW_STATE_KRRSIG) && !zw_plan_has(k, ZW_STATE_DS))
		zw_plan_set(k, ZW_STATE_DS, ZW_UNRETENTIVE, p->now);
}

static bool
is_in_service(const struct zw_plan_key *k)
{
	return zw_plan_has(k, ZW_STATE_DNSKEY) &&
	    (!k->state.zsk || zw_plan_has(k, ZW_STATE_ZRRSIG)) &&
	    (!k->state.ksk || zw_plan_has(k, ZW_STATE_DS));
}

/*
 * Whether a key that goes, and shares one of those roles, is still published.
 */
static bool
has_leaver(const struct zw_plan *p, bool ksk, bool zsk)
{
	ZW_EACH_KEY(k, p) {
		if (zw_is_going(k) && zw_plan_has(k, ZW_STATE_DNSKEY) &&
		    ((ksk && k->state.ksk) || (zsk && k->state.zsk)))
			return true;
	}
	return false;
}

/* A key that only this plan publishes has signatures in caches that need it. */
static bool
has_gone_out(const struct zw_plan *p, const struct zw_plan_key *k)
{
	return !p->ledger.served.exists ||
	    (zw_cache_find_key(&p->ledger.cache, k->rdata) &
		zw_ledger_served(&p->ledger, ZW_CACHED_DNSKEY).keys) != 0;
}

/*
 * No further KSK is made while the parent has yet to publish the last one's DS.
 * A forecast does not replace the keys that it has made up.
 */
static struct zw_wait
wait_to_retire(const struct zw_plan *p, const struct zw_plan_key *k)
{
	const struct zw_kasp *kasp = p->params.kasp;
	int64_t end = ZW_NEVER, lead = zw_kasp_lead(kasp);

	if (k->key == NULL)
		return (struct zw_wait){ ZW_NEVER, ZW_FOR_NOTHING };
	if (k->timing.has[ZW_INACTIVE])
		end = k->timing.at[ZW_INACTIVE] - lead;
	else if (k->policy_key->lifetime != 0 && k->timing.has[ZW_ACTIVATE])
		end = k->timing.at[ZW_ACTIVATE] + k->policy_key->lifetime -
		    (k->state.zsk ? lead : 0);
	if (end <= p->now &&
	    (!is_in_service(k) || !has_gone_out(p, k) ||
		has_leaver(p, k->state.ksk, false)))
		return (struct zw_wait){ ZW_NEVER, ZW_FOR_OTHER_STEP };
	if (end <= p->now && kasp->manual && !p->params.step)
		return (struct zw_wait){ ZW_NEVER, ZW_FOR_OPERATOR };
	return (struct zw_wait){ end,
		end == ZW_NEVER ? ZW_FOR_NOTHING : ZW_FOR_TIME };
}

/* A second request for a rollover is ignored until the first has ended. */
static bool
is_asked_for(const struct zw_plan *p, const struct zw_plan_key *k)
{
	if (k->key == NULL || k->state.ksk != p->params.start_ksk ||
	    k->state.zsk != p->params.start_zsk)
		return false;
	if (is_in_service(k) || !has_leaver(p, k->state.ksk, k->state.zsk))
		return true;
	zw_warn(p->ctx, ZW_RULE_ROLLOVER_BUSY, NULL,
	    "a rollover to %s %u is under way, so no other starts",
	    zw_role_name(k->state.ksk, k->state.zsk), k->key->fields.tag);
	return false;
}

static void
employ(struct zw_plan_key *k, const struct zw_kasp_key *policy_key, int64_t now)
{
	k->policy_key = policy_key;
	if (k->state.lifetime == policy_key->lifetime)
		return;
	/* named has planned its end by the lifetime that it had. */
	if (k->state.lifetime != 0)
		drop_end(k, now);
	k->state.lifetime = policy_key->lifetime;
	k->changed = true;
}

/* Retires the key that fills that line of the policy, if its time has come. */
static void
review(struct zw_plan *p, struct zw_plan_key *k,
    const struct zw_kasp_key *policy_key)
{
	employ(k, policy_key, p->now);
	k->waits[ZW_DO_RETIRE] = wait_to_retire(p, k);
	if (k->state.compromised != 0)
		retire(p, k, ZW_COMPROMISED);
	else if (is_asked_for(p, k))
		retire(p, k, ZW_ASKED);
	else if (k->waits[ZW_DO_RETIRE].until <= p->now)
		retire(p, k, ZW_AGED);
}

/* One that is published already saves a wait. */
static struct zw_plan_key *
find_spare(const struct zw_plan *p, const struct zw_kasp_key *policy_key)
{
	struct zw_plan_key *best = NULL;

	ZW_EACH_KEY(k, p) {
		if (k->spare && fits(k, policy_key) &&
		    (best == NULL ||
			zw_plan_has(k, ZW_STATE_DNSKEY) >
			    zw_plan_has(best, ZW_STATE_DNSKEY) ||
			(!zw_plan_has(best, ZW_STATE_DNSKEY) &&
			    active_from(k) < active_from(best))))
			best = k;
	}
	return best;
}

/* Until the key is made, its place in the plan tells it from the others. */
static struct zw_plan_key *
add_key(struct zw_plan *p, const struct zw_kasp_key *policy_key,
    struct zw_error *e)
{
	struct zw_plan_key k = { .algorithm = policy_key->algorithm,
		.state = { .exists = true,
		    .ksk = policy_key->ksk,
		    .zsk = policy_key->zsk } };
	uint8_t rdata[8] = { [2] = ZW_PROTOCOL_DNSSEC, policy_key->algorithm };

	zw_store16(rdata,
	    zw_keyring_next_flags(&p->state->ring, &p->ctx->codes,
		policy_key->ksk, p->params.kasp->adt));
	zw_store32(rdata + 4, (uint32_t)p->keys.count);
	k.rdata = (struct zw_bytes){
		zw_arena_copy(&p->arena, rdata, sizeof(rdata), e), sizeof(rdata)
	};
	for (enum zw_aspect aspect = 0; aspect < ZW_STATE_GOAL; aspect++)
		if (aspect == ZW_STATE_DNSKEY ||
		    (aspect == ZW_STATE_ZRRSIG ? policy_key->zsk :
						 policy_key->ksk))
			zw_plan_set(&k, aspect, ZW_HIDDEN, p->now);
	zw_timing_set(&k.timing, ZW_CREATED, p->now);
	k.taken[ZW_DO_CREATE] = p->now;
	if (k.rdata.data == NULL || ZW_APPEND(&p->keys, e, k) != 0)
		return NULL;
	return &p->keys.at[p->keys.count - 1];
}

static int
fill(struct zw_plan *p, const struct zw_kasp_key *policy_key,
    struct zw_error *e)
{
	struct zw_plan_key *k = find_spare(p, policy_key);

	if (k == NULL && (k = add_key(p, policy_key, e)) == NULL)
		return -1;
	k->spare = false;
	k->managed = true;
	zw_plan_set(k, ZW_STATE_GOAL, ZW_OMNIPRESENT, p->now);
	employ(k, policy_key, p->now);
	ZW_EACH_KEY(old, p) {
		if (old->policy_key != policy_key || old == k ||
		    old->taken[ZW_DO_RETIRE] != p->now)
			continue;
		k->replaces = 1 + (size_t)(old - p->keys.at);
		/* It was kept for a later day, which has now come early. */
		for (size_t event = ZW_PUBLISH;
		     old->reason > ZW_AGED && event < ZW_EVENTS; event++)
			k->timing.has[event] = zw_timing_past(&k->timing,
			    (enum zw_event)event, p->now);
	}
	return 0;
}

static bool
has_place(const struct zw_kasp *kasp, const struct zw_plan_key *k)
{
	for (size_t i = 0; i < kasp->nkeys; i++)
		if (fits(k, &kasp->keys[i]))
			return true;
	return false;
}

/* A spare key is managed once its times are due, or once it must go. */
static void
wake_spare(const struct zw_plan *p, struct zw_plan_key *k)
{
	int64_t due = active_from(k);

	if (due != ZW_NEVER && k->timing.has[ZW_PUBLISH])
		due = ZW_MIN(due, k->timing.at[ZW_PUBLISH]);
	k->waits[ZW_DO_PUBLISH] = (struct zw_wait){ due,
		due == ZW_NEVER ? ZW_FOR_NOTHING : ZW_FOR_TIME };
	if (due <= p->now || k->state.compromised != 0 ||
	    (zw_plan_has(k, ZW_STATE_DNSKEY) &&
		!has_place(p->params.kasp, k))) {
		k->spare = false;
		k->managed = k->changed = true;
	}
}

int
zw_plan_assign(struct zw_plan *p, struct zw_error *e)
{
	const struct zw_kasp *kasp = p->params.kasp;
	const struct zw_kasp_key *end = kasp->keys + kasp->nkeys;

	ZW_EACH_KEY(k, p) {
		if (k->spare)
			wake_spare(p, k);
		if (k->key != NULL && zw_is_coming(k))
			k->policy_key = NULL;
	}
	for (const struct zw_kasp_key *policy_key = kasp->keys;
	     policy_key < end; policy_key++) {
		struct zw_plan_key *current = find_current(p, policy_key);

		if (current != NULL)
			review(p, current, policy_key);
	}
	ZW_EACH_KEY(k, p) {
		if (zw_is_coming(k) && k->policy_key == NULL)
			retire(p, k,
			    k->state.compromised != 0 ? ZW_COMPROMISED :
				has_place(kasp, k)    ? ZW_SUPERSEDED :
							ZW_UNFIT);
	}
	for (const struct zw_kasp_key *policy_key = kasp->keys;
	     policy_key < end; policy_key++)
		if (find_current(p, policy_key) == NULL &&
		    fill(p, policy_key, e) != 0)
			return -1;
	p->params.start_ksk = p->params.start_zsk = false;
	return 0;
}

void
zw_plan_review(const struct zw_plan *p)
{
	ZW_EACH_KEY(k, p) {
		const struct zw_algorithm *a =
		    zw_algorithm_find(NULL, k->algorithm);
		const struct zw_kasp_key *line = k->policy_key;

		if (!zw_is_coming(k) || line == NULL)
			continue;
		if (k->taken[ZW_DO_CREATE] != 0 && line->directory != NULL &&
		    !zw_plan_has_version(p))
			zw_warn(p->ctx, ZW_RULE_KEY_STORE, NULL,
			    "a new %s is made in %s, and not in its "
			    "key-store's directory %s: if named has one there, "
			    "copy that in",
			    zw_role_name(line->ksk, line->zsk),
			    p->state->keys_path, line->directory);
		if (k->key != NULL && a != NULL && a->secret_len == 0 &&
		    line->bits == 0 &&
		    zw_key_bits(k->key) != ZW_RSA_BITS_DEFAULT)
			zw_warn(p->ctx, ZW_RULE_KEY_SIZE, NULL,
			    "%s %u has %u bits, and stays; named would retire "
			    "it, unless the policy gives that size",
			    zw_role_name(line->ksk, line->zsk),
			    k->key->fields.tag, zw_key_bits(k->key));
	}
}
