/* What the parent should have, and what is known of what it has. */
#include "dnssec/ds.h"
#include "rollover/planning.h"

bool
zw_plan_is_insecure(const struct zw_plan *p)
{
	return p->params.kasp != NULL && p->params.kasp->nkeys == 0;
}

bool
zw_plan_has_all_cds(const struct zw_plan *p)
{
	ZW_EACH_KEY(k, p) {
		if (zw_is_coming(k) && k->state.ksk &&
		    !zw_plan_has(k, ZW_STATE_DS))
			return false;
	}
	return true;
}

static bool
has_ds(const struct zw_plan *p, const struct zw_plan_key *k)
{
	return (zw_plan_served(p, ZW_CACHED_DS).keys & k->bit) != 0;
}

/* Someone may have sent the DS by hand, so only a later look can tell. */
static bool
is_unconfirmed(const struct zw_plan *p, const struct zw_plan_key *k)
{
	return k->state.of[ZW_STATE_DS] == ZW_UNRETENTIVE &&
	    p->ledger.parent_seen < k->state.changed[ZW_STATE_DS];
}

struct zw_wait
zw_wait_for_ds(const struct zw_plan *p, const struct zw_plan_key *k,
    uint32_t margin)
{
	bool all = zw_plan_is_insecure(p);
	struct zw_wait wait = zw_wait_out(p,
	    (struct zw_obstacle){ ZW_CACHED_DS, .with_key = all ? 0 : k->bit,
		.any_ds = true, .margin = margin });

	if (is_unconfirmed(p, k))
		wait = (struct zw_wait){ ZW_NEVER, ZW_FOR_PARENT };
	if (zw_plan_has(k, ZW_STATE_DS) ||
	    (wait.cause == ZW_FOR_PARENT && !zw_plan_has_all_cds(p)))
		wait = (struct zw_wait){ ZW_NEVER, ZW_FOR_OTHER_STEP };
	return wait;
}

/* Where no CDS has a say: the keys that the parent has, or may have. */
static bool
keeps_ds(const struct zw_plan *p, const struct zw_plan_key *k)
{
	if (!zw_plan_has(k, ZW_STATE_KRRSIG) || k->key == NULL || !k->managed)
		return false;
	if (zw_plan_served(p, ZW_CACHED_DS).ds.len > 0)
		return has_ds(p, k);
	/* Nobody plans these keys, so their owner must know when it is safe. */
	return p->params.kasp == NULL && !k->key->state.exists &&
	    !k->timing.has[ZW_SYNC_PUBLISH] &&
	    !zw_timing_past(&k->timing, ZW_SYNC_DELETE, p->now);
}

bool
zw_plan_wants_ds(const struct zw_plan *p, const struct zw_plan_key *k)
{
	if (zw_plan_is_insecure(p))
		return false;
	ZW_EACH_KEY(other, p) {
		if (zw_plan_has(other, ZW_STATE_DS))
			return zw_plan_has(k, ZW_STATE_DS);
	}
	return keeps_ds(p, k);
}

struct digesting {
	const struct zw_plan *p;
	zw_rr_sink *sink;
	void *arg;
};

/* Under a DS, the negative answers of a zone without a chain would be bogus. */
static int
digest_key(void *arg, const struct zw_rr *key, struct zw_error *e)
{
	const struct digesting *d = arg;
	const struct zw_kasp *kasp = d->p->params.kasp != NULL ?
	    d->p->params.kasp :
	    d->p->offline != NULL ? d->p->offline :
				    zw_kasp_built_in("default");

	return zw_ds_each(&(struct zw_rr){ key->owner, key->rdata, kasp->ds_ttl,
			      ZW_DNSKEY, ZW_CLASS_IN },
	    kasp->cds_digests != 0 ? kasp->cds_digests : 1U << ZW_DS_SHA256,
	    zw_kasp_has_chain(kasp) ? ZW_DS : d->p->ctx->codes.dsso, d->sink,
	    d->arg, e);
}

int
zw_plan_key_ds(const struct zw_plan *p, const struct zw_plan_key *k,
    zw_rr_sink *sink, void *arg, struct zw_error *e)
{
	return digest_key(&(struct digesting){ p, sink, arg }, &k->key->rr, e);
}

/* The responses say which, once no cache can hold the zone from before. */
static uint64_t
offline_ksks(const struct zw_plan *p)
{
	const uint64_t asked = zw_plan_served(p, ZW_CACHED_CDS).keys;

	for (size_t i = 0; i < p->cached.count; i++)
		if (p->cached.at[i].source == ZW_ASSUMED &&
		    !zw_is_ds_entry(&p->cached.at[i]) &&
		    zw_ledger_expiry(&p->ledger, &p->cached.at[i]) > p->now)
			return zw_plan_served(p, ZW_CACHED_DS).keys;
	return asked != 0 ? asked :
			    zw_cache_ksks(&p->ledger.cache,
				zw_plan_served(p, ZW_CACHED_DNSKEY).signers);
}

int
zw_plan_entry_keys(const struct zw_plan *p, zw_rr_sink *sink, void *arg,
    struct zw_error *e)
{
	const struct zw_cache *c = &p->ledger.cache;
	const uint64_t offline = p->offline != NULL ? offline_ksks(p) : 0;
	struct zw_rr key = { c->apex,
		.ttl = zw_plan_served(p, ZW_CACHED_DNSKEY).ttl, ZW_DNSKEY,
		ZW_CLASS_IN };

	for (size_t i = 0; i < c->nkeys; i++) {
		key.rdata = c->keys[i];
		if ((offline & ZW_BIT(i)) != 0 && sink(arg, &key, e) != 0)
			return -1;
	}
	ZW_EACH_KEY(k, p) {
		key.rdata = k->rdata;
		if (offline == 0 && k->key != NULL && zw_plan_wants_ds(p, k) &&
		    sink(arg, &key, e) != 0)
			return -1;
	}
	return 0;
}

int
zw_plan_ds(const struct zw_plan *p, zw_rr_sink *sink, void *arg,
    struct zw_error *e)
{
	return zw_plan_entry_keys(p, digest_key,
	    &(struct digesting){ p, sink, arg }, e);
}

enum zw_parent_action
zw_plan_parent_action(const struct zw_plan *p, const struct zw_plan_key *k)
{
	const struct zw_key_state *state = &k->state;
	bool seen = p->ledger.parent_seen >= 0;

	if (!state->ksk)
		return ZW_KEEP_DS;
	if (zw_plan_has(k, ZW_STATE_DS))
		return zw_is_coming(k) &&
			(seen ? !has_ds(p, k) :
				state->of[ZW_STATE_DS] == ZW_RUMOURED &&
				    state->ds_published == 0) ?
		    ZW_ADD_DS :
		    ZW_KEEP_DS;
	if (!zw_is_going(k) || zw_is_gone(k) || zw_plan_wants_ds(p, k))
		return ZW_KEEP_DS;
	if (p->params.kasp != NULL)
		return zw_wait_for_ds(p, k, 0).cause == ZW_FOR_PARENT ?
		    ZW_REMOVE_DS :
		    ZW_KEEP_DS;
	return (seen ? has_ds(p, k) :
		       state->of[ZW_STATE_DS] == ZW_UNRETENTIVE &&
			   state->ds_removed == 0) ?
	    ZW_REMOVE_DS :
	    ZW_KEEP_DS;
}

bool
zw_plan_awaits_parent(const struct zw_plan *p)
{
	if (p->offline != NULL && p->ledger.parent_seen >= 0)
		return offline_ksks(p) != zw_plan_served(p, ZW_CACHED_DS).keys;
	ZW_EACH_KEY(k, p) {
		if (zw_plan_parent_action(p, k) != ZW_KEEP_DS)
			return true;
	}
	return false;
}
