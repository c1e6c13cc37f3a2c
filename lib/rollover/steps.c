/*
 * When each record of a key may come or go.  These few rules make up all the
 * methods: pre-publication (RFC 7583 3.2.1), double KSK (3.3.1), and the
 * conservative change of algorithm (RFC 6781 4.1.4).
 */
#include "rollover/planning.h"

/* What holds for all the steps of one run. */
struct round {
	struct zw_plan *p;
	bool is_first;	/* no key was published */
	bool is_urgent; /* a compromised one is */
	bool is_held;	/* by manual mode */
	uint32_t publish_safety, retire_safety;
};

/* Any algorithm, and any key. */
#define ANY 0

static const struct zw_wait at_once,
    after_another = { ZW_NEVER, ZW_FOR_OTHER_STEP };

/*
 * The keys of ALGORITHM that have that record; if STAYING, not those that go.
 */
static uint64_t
keys_with(const struct zw_plan *p, enum zw_aspect aspect, uint8_t algorithm,
    bool staying)
{
	uint64_t keys = 0;

	ZW_EACH_KEY(k, p) {
		if (zw_plan_has(k, aspect) &&
		    (algorithm == ANY || k->algorithm == algorithm) &&
		    (!staying || zw_is_coming(k)))
			keys |= k->bit;
	}
	return keys;
}

/* All the keys of ALGORITHM that a cache may hold, ours or not. */
static uint64_t
keys_of(const struct zw_plan *p, uint8_t algorithm)
{
	const struct zw_cache *c = &p->ledger.cache;
	uint64_t keys = 0;

	for (size_t i = 0; i < c->nkeys; i++)
		if (zw_dnskey_unpack(c->keys[i]).algorithm == algorithm)
			keys |= ZW_BIT(i);
	return keys;
}

static bool
is_ending(const struct zw_plan *p, uint8_t algorithm)
{
	return keys_with(p, ZW_STATE_GOAL, algorithm, true) == 0;
}

/*
 * The ledger cannot tell one unpublished key's signatures from another's, so an
 * algorithm that is leaving must be gone before it comes again.
 */
static struct zw_wait
wait_to_introduce(const struct zw_plan *p, uint8_t algorithm)
{
	if (keys_with(p, ZW_STATE_ZRRSIG, algorithm, true) != 0)
		return at_once;
	if (keys_with(p, ZW_STATE_ZRRSIG, algorithm, false) != 0)
		return after_another;
	return zw_wait_out(p,
	    (struct zw_obstacle){ ZW_CACHED_DATA, .own = true,
		.with_algorithm = zw_algorithm_bit(algorithm) });
}

static struct zw_wait
wait_to_activate(const struct round *r, const struct zw_plan_key *k)
{
	const struct zw_plan *p = r->p;
	bool has_signer =
	    keys_with(p, ZW_STATE_ZRRSIG, k->algorithm, false) != 0;

	if (r->is_first)
		return at_once;
	if (keys_with(p, ZW_STATE_DNSKEY, k->algorithm, false) == 0)
		return wait_to_introduce(p, k->algorithm);
	if (!zw_plan_has(k, ZW_STATE_DNSKEY))
		return after_another;
	/* Signing twice lets both waits run together (RFC 7583 3.2.2). */
	if (has_signer ? r->is_urgent : !zw_plan_has_version(p))
		return at_once;
	return zw_wait_out(p,
	    (struct zw_obstacle){ ZW_CACHED_DNSKEY,
		.with_key = keys_of(p, k->algorithm), .without_key = k->bit,
		.margin = r->publish_safety });
}

static struct zw_wait
wait_to_publish(const struct round *r, const struct zw_plan_key *k)
{
	if (r->is_first ||
	    keys_with(r->p, ZW_STATE_DNSKEY, k->algorithm, false) != 0)
		return at_once;
	if (keys_with(r->p, ZW_STATE_ZRRSIG, k->algorithm, true) == 0)
		return after_another;
	return zw_wait_out(r->p,
	    (struct zw_obstacle){ ZW_CACHED_DATA, .own = true,
		.without_algorithm = zw_algorithm_bit(k->algorithm),
		.margin = r->publish_safety });
}

/*
 * Whether another signer serves the zone, and then the keys that its CDS names.
 */
static bool
find_peer(const struct zw_plan *p, uint64_t *asked)
{
	bool any = false;

	*asked = 0;
	for (size_t i = 0; i < p->cached.count; i++) {
		const struct zw_cached *entry = &p->cached.at[i];

		if (entry->source == ZW_PEER && entry->until == ZW_NEVER) {
			any = true;
			*asked |=
			    entry->kind == ZW_CACHED_CDS ? entry->keys : 0;
		}
	}
	return any;
}

/* The parent may follow at once, and may have had no DS so far. */
static struct zw_wait
wait_to_sync(const struct round *r, const struct zw_plan_key *k)
{
	const struct zw_obstacle obstacles[] = {
		{ ZW_CACHED_DNSKEY, .without_signer = k->bit },
		{ ZW_CACHED_DATA,
		    .without_algorithm = zw_algorithm_bit(k->algorithm) },
		{ ZW_CACHED_DATA,
		    .without_signer =
			keys_with(r->p, ZW_STATE_DNSKEY, ANY, false) },
		{ ZW_CACHED_DNSKEY, .assumed = true },
		{ ZW_CACHED_DATA, .assumed = true },
	};
	struct zw_wait wait;
	uint64_t asked;

	if (!zw_plan_has(k, ZW_STATE_KRRSIG))
		return after_another;
	/* All signers must ask the parent for the same (RFC 8901 8). */
	if (find_peer(r->p, &asked))
		return (asked & k->bit) != 0 ?
		    at_once :
		    (struct zw_wait){ ZW_NEVER, ZW_FOR_PEER };
	/* A peer that has left may still have its keys in caches. */
	wait = zw_wait_out(r->p, obstacles[0]);
	if (r->p->ledger.watches_servers && r->p->state->dir != NULL &&
	    !zw_state_is_signed_everywhere(r->p->state))
		return (struct zw_wait){ ZW_NEVER, ZW_FOR_SERVERS };
	for (size_t i = 0; i < ZW_COUNT(obstacles); i++) {
		struct zw_obstacle o = obstacles[i];

		o.own = true;
		o.margin = r->publish_safety;
		wait = zw_wait_later(wait, zw_wait_out(r->p, o));
	}
	return wait;
}

static struct zw_wait
wait_to_unsync(const struct round *r, const struct zw_plan_key *k)
{
	if (k->state.compromised != 0 &&
	    (keys_with(r->p, ZW_STATE_DS, ANY, false) & ~k->bit) != 0)
		return at_once;
	return zw_plan_has_all_cds(r->p) ? at_once : after_another;
}

/* Until each cached DNSKEY RRset with K has a lasting signer of ALGORITHM. */
static struct zw_wait
wait_for_successor(const struct round *r, const struct zw_plan_key *k,
    uint8_t algorithm)
{
	uint64_t signers = keys_with(r->p, ZW_STATE_ZRRSIG, algorithm, true);

	if (signers == 0)
		return after_another;
	return zw_wait_out(r->p,
	    (struct zw_obstacle){ ZW_CACHED_DNSKEY, .with_key = k->bit,
		.without_key = signers, .margin = r->publish_safety });
}

static struct zw_wait
wait_to_inactivate(const struct round *r, const struct zw_plan_key *k)
{
	const struct zw_plan *p = r->p;

	if (keys_with(p, ZW_STATE_DNSKEY, k->algorithm, false) == 0) {
		return zw_plan_is_insecure(p) ?
		    at_once :
		    zw_wait_out(p,
			(struct zw_obstacle){ ZW_CACHED_DNSKEY, .own = true,
			    .with_key = keys_of(p, k->algorithm),
			    .margin = r->retire_safety });
	}
	ZW_EACH_KEY(other, p) {
		if (zw_is_coming(other) && other->algorithm == k->algorithm &&
		    other->state.zsk && !zw_plan_has(other, ZW_STATE_ZRRSIG) &&
		    k->state.compromised == 0)
			return after_another;
	}
	return wait_for_successor(r, k, k->algorithm);
}

static bool
has_anchors(const struct zw_plan *p, const struct zw_plan_key *k)
{
	return p->params.kasp->rfc5011 && zw_plan_has(k, ZW_STATE_KRRSIG) &&
	    !zw_plan_is_insecure(p);
}

/*
 * Until validators trust a KSK that stays.  They may need one query to see it,
 * and another after the hold-down (RFC 5011 2.3 and 2.4.1; RFC 7583 3.3.4).
 */
static struct zw_wait
wait_for_anchors(const struct round *r)
{
	const struct zw_kasp *kasp = r->p->params.kasp;
	const int64_t hold_down = ZW_MAX(kasp->hold_down, kasp->dnskey_ttl);
	const int64_t query = ZW_MAX(ZW_MIN(ZW_HOUR, hold_down),
	    ZW_MIN(15 * ZW_DAY, kasp->dnskey_ttl / 2));
	struct zw_wait best = after_another;

	ZW_EACH_KEY(k, r->p) {
		struct zw_wait seen = { k->state.changed[ZW_STATE_DNSKEY] };

		if (!zw_is_coming(k) || !zw_plan_has(k, ZW_STATE_KRRSIG))
			continue;
		if (k->state.of[ZW_STATE_DNSKEY] != ZW_OMNIPRESENT)
			seen = zw_wait_later(seen,
			    zw_wait_out(r->p,
				(struct zw_obstacle){ ZW_CACHED_DNSKEY,
				    .without_key = k->bit, .own = true }));
		if (seen.until != ZW_NEVER)
			seen = (struct zw_wait){ seen.until + hold_down +
				    2 * query,
				ZW_FOR_ANCHORS };
		if (seen.until <= best.until)
			best = seen;
	}
	return best;
}

/* Until nothing needs K.  What stays must be of ALGORITHM. */
static struct zw_wait
wait_until_idle(const struct round *r, const struct zw_plan_key *k,
    uint8_t algorithm)
{
	const struct zw_plan *p = r->p;
	struct zw_wait wait = at_once;

	if (k->state.ksk || zw_plan_is_insecure(p))
		wait = zw_wait_for_ds(p, k, r->retire_safety);
	if (zw_plan_is_insecure(p))
		return wait;
	if (zw_plan_has(k, ZW_STATE_KRRSIG) &&
	    keys_with(p, ZW_STATE_KRRSIG, algorithm, true) == 0)
		wait = zw_wait_later(wait, after_another);
	if (has_anchors(p, k))
		wait = zw_wait_later(wait, wait_for_anchors(r));
	if (zw_plan_has(k, ZW_STATE_ZRRSIG))
		wait = zw_wait_later(wait,
		    algorithm == ANY ? wait_for_successor(r, k, ANY) :
				       after_another);
	if (wait.cause == ZW_FOR_OTHER_STEP)
		return wait;
	return zw_wait_later(wait,
	    zw_wait_out(p,
		(struct zw_obstacle){ ZW_CACHED_DATA, .with_signer = k->bit,
		    .without_signer =
			keys_with(p, ZW_STATE_DNSKEY, algorithm, true),
		    .margin = r->retire_safety }));
}

/* A time that is set in a key's files is the earliest for its step. */
static struct zw_wait
wait_for_time(const struct round *r, const struct zw_plan_key *k,
    enum zw_event event)
{
	if (!k->timing.has[event] || r->is_urgent ||
	    (r->is_first && event <= ZW_ACTIVATE))
		return at_once;
	return (struct zw_wait){ k->timing.at[event], ZW_FOR_TIME };
}

/* The data is signed with a revoked key's algorithm too (RFC 6781 4.1.4.2). */
static struct zw_wait
wait_for_revoked(const struct zw_plan *p, uint8_t algorithm)
{
	struct zw_wait wait = at_once;

	ZW_EACH_KEY(k, p) {
		if (k->algorithm != algorithm || !k->state.ksk)
			continue;
		if (k->managed && has_anchors(p, k))
			return after_another;
		if (p->params.kasp->rfc5011 && k->timing.has[ZW_REVOKE] &&
		    k->timing.has[ZW_DELETE])
			wait = zw_wait_later(wait,
			    (struct zw_wait){ k->timing.at[ZW_DELETE],
				ZW_FOR_ANCHORS });
	}
	return wait;
}

/* The last keys of an algorithm, or of the zone, leave together. */
static struct zw_wait
wait_to_delete(const struct round *r, const struct zw_plan_key *k)
{
	struct zw_wait wait = at_once;

	if (!is_ending(r->p, k->algorithm))
		return wait_until_idle(r, k, k->algorithm);
	if (!k->state.ksk && k->state.compromised == 0)
		wait = wait_for_revoked(r->p, k->algorithm);
	ZW_EACH_KEY(other, r->p) {
		if (other->managed && zw_plan_has(other, ZW_STATE_DNSKEY) &&
		    (other->algorithm == k->algorithm ||
			zw_plan_is_insecure(r->p)))
			wait = zw_wait_later(wait,
			    zw_wait_later(wait_until_idle(r, other, ANY),
				wait_for_time(r, other, ZW_DELETE)));
	}
	return wait;
}

/* In the order of trying, which is that of a new algorithm. */
static const struct rule {
	enum zw_action action;
	enum zw_aspect aspect;
	bool adds;
	enum zw_event event;
	struct zw_wait (*wait)(const struct round *,
	    const struct zw_plan_key *);
} rules[] = {
	{ ZW_DO_ACTIVATE, ZW_STATE_ZRRSIG, true, ZW_ACTIVATE,
	    wait_to_activate },
	{ ZW_DO_PUBLISH, ZW_STATE_DNSKEY, true, ZW_PUBLISH, wait_to_publish },
	{ ZW_DO_SYNC_PUBLISH, ZW_STATE_DS, true, ZW_SYNC_PUBLISH,
	    wait_to_sync },
	{ ZW_DO_SYNC_DELETE, ZW_STATE_DS, false, ZW_SYNC_DELETE,
	    wait_to_unsync },
	{ ZW_DO_INACTIVATE, ZW_STATE_ZRRSIG, false, ZW_INACTIVE,
	    wait_to_inactivate },
	{ ZW_DO_DELETE, ZW_STATE_DNSKEY, false, ZW_DELETE, wait_to_delete },
};

static bool
is_pending(const struct zw_plan_key *k, const struct rule *rule)
{
	if (!k->managed || zw_is_coming(k) != rule->adds ||
	    k->state.of[rule->aspect] == ZW_UNSTATED)
		return false;
	/* A KSK signs the DNSKEY RRset for just as long as it is in it. */
	return zw_plan_has(k, rule->aspect) != rule->adds ||
	    (rule->aspect == ZW_STATE_DNSKEY && k->state.ksk &&
		zw_plan_has(k, ZW_STATE_KRRSIG) != rule->adds);
}

static void
take(struct zw_plan_key *k, const struct rule *rule, int64_t now)
{
	enum zw_state state = rule->adds ? ZW_RUMOURED : ZW_UNRETENTIVE;

	k->taken[rule->action] = now;
	if (zw_plan_has(k, rule->aspect) != rule->adds) {
		zw_plan_set(k, rule->aspect, state, now);
		zw_timing_set(&k->timing, rule->event, now);
	}
	if (rule->aspect != ZW_STATE_DNSKEY || !k->state.ksk ||
	    zw_plan_has(k, ZW_STATE_KRRSIG) == rule->adds)
		return;
	zw_plan_set(k, ZW_STATE_KRRSIG, state, now);
	if (!k->state.zsk)
		zw_timing_set(&k->timing,
		    rule->adds ? ZW_ACTIVATE : ZW_INACTIVE, now);
}

/*
 * A revoked key is of no use to validators, so it counts as removed from here
 * on.  It stays for the longest time between their queries, 15 days by default.
 */
static void
revoke_key(const struct zw_plan *p, struct zw_plan_key *k)
{
	k->taken[ZW_DO_REVOKE] = p->now;
	k->taken[ZW_DO_DELETE] = 0;
	zw_timing_set(&k->timing, ZW_REVOKE, p->now);
	zw_timing_set(&k->timing, ZW_DELETE,
	    p->now + p->params.kasp->hold_down / 2);
}

/* Returns whether any key has taken that step. */
static bool
try_rule(const struct round *r, const struct rule *rule)
{
	bool any = false;

	ZW_EACH_KEY(k, r->p) {
		struct zw_wait *wait = &k->waits[rule->action];

		*wait = at_once;
		if (!is_pending(k, rule))
			continue;
		*wait = zw_wait_later(rule->wait(r, k),
		    wait_for_time(r, k, rule->event));
		if (wait->until <= r->p->now && r->is_held)
			*wait = (struct zw_wait){ ZW_NEVER, ZW_FOR_OPERATOR };
		if (wait->until <= r->p->now) {
			const bool revokes = rule->action == ZW_DO_DELETE &&
			    has_anchors(r->p, k) &&
			    (k->key == NULL || k->key->has_private ||
				r->p->params.only_looks);

			take(k, rule, r->p->now);
			if (revokes)
				revoke_key(r->p, k);
			any = true;
		}
	}
	return any;
}

static void
try_archive(const struct zw_plan *p, struct zw_plan_key *k)
{
	int64_t due = 0;

	if (p->params.kasp->purge == 0 || k->taken[ZW_DO_ARCHIVE] != 0)
		k->waits[ZW_DO_ARCHIVE] = at_once;
	else if (zw_is_gone(k)) {
		for (size_t i = 0; i < ZW_STATE_GOAL; i++)
			due = ZW_MAX(due,
			    k->state.changed[i] + p->params.kasp->purge);
		if (due <= p->now)
			k->taken[ZW_DO_ARCHIVE] = p->now;
		else
			k->waits[ZW_DO_ARCHIVE] =
			    (struct zw_wait){ due, ZW_FOR_TIME };
	}
}

/* While a lost key leaves, and until another has taken over the data. */
static bool
is_healing(const struct zw_plan *p)
{
	ZW_EACH_KEY(k, p) {
		if (zw_is_going(k) && k->key != NULL && !k->key->has_private &&
		    zw_plan_has(k, ZW_STATE_DNSKEY))
			return true;
	}
	return keys_with(p, ZW_STATE_ZRRSIG, ANY, false) == 0;
}

static void
take_steps(struct zw_plan *p)
{
	struct round r = { p, .is_first = true };
	bool moved = true;

	ZW_EACH_KEY(k, p) {
		r.is_first &= !zw_plan_has(k, ZW_STATE_DNSKEY);
		r.is_urgent |= zw_plan_has(k, ZW_STATE_DNSKEY) &&
		    k->state.compromised != 0;
	}
	r.is_held = p->params.kasp->manual && !p->params.step && !r.is_first &&
	    !r.is_urgent && !is_healing(p);
	if (!r.is_urgent) {
		r.publish_safety = p->params.kasp->publish_safety;
		r.retire_safety = p->params.kasp->retire_safety;
	}
	while (moved) {
		moved = false;
		for (size_t i = 0; i < ZW_COUNT(rules); i++)
			moved |= try_rule(&r, &rules[i]);
	}
}

int
zw_plan_decide(struct zw_plan *p, struct zw_error *e)
{
	/* The end of one rollover can let the next begin. */
	for (size_t pass = 0; pass < 2; pass++) {
		if (zw_plan_assign(p, e) != 0 || zw_plan_survey(p, e) != 0)
			return -1;
		take_steps(p);
	}
	ZW_EACH_KEY(k, p) {
		k->waits[ZW_DO_ARCHIVE] = at_once;
		if (k->managed) {
			zw_plan_settle(p, k);
			try_archive(p, k);
		}
	}
	return 0;
}

bool
zw_plan_awaits_operator(const struct zw_plan *p)
{
	ZW_EACH_KEY(k, p) {
		for (enum zw_action action = 0; action < ZW_ACTIONS; action++)
			if (k->waits[action].cause == ZW_FOR_OPERATOR)
				return true;
	}
	return false;
}

bool
zw_key_hands_over(const struct zw_key_state *state,
    const struct zw_timing *timing)
{
	return state->of[ZW_STATE_ZRRSIG] == ZW_UNRETENTIVE &&
	    zw_state_is_present(state->of[ZW_STATE_DNSKEY]) &&
	    state->compromised == 0 && !timing->has[ZW_DELETE];
}
