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

int
zw_plan_key_ds(const struct zw_plan *p, const struct zw_plan_key *k,
    zw_rr_sink *sink, void *arg, struct zw_error *e)
{
	const struct zw_kasp *kasp = p->params.kasp != NULL ?
	    p->params.kasp :
	    zw_kasp_built_in("default");
	const struct zw_rr key = { k->key->owner, k->key->rr.rdata,
		kasp->ds_ttl, ZW_DNSKEY, ZW_CLASS_IN };

	return zw_ds_each(&key,
	    kasp->cds_digests != 0 ? kasp->cds_digests : 1U << ZW_DS_SHA256,
	    ZW_DS, sink, arg, e);
}

int
zw_plan_ds(const struct zw_plan *p, zw_rr_sink *sink, void *arg,
    struct zw_error *e)
{
	ZW_EACH_KEY(k, p) {
		if (k->key != NULL && zw_plan_wants_ds(p, k) &&
		    zw_plan_key_ds(p, k, sink, arg, e) != 0)
			return -1;
	}
	return 0;
}

enum zw_parent_action
zw_plan_parent_action(const struct zw_plan *p, const struct zw_plan_key *k)
{
	const struct zw_key_state *state = &k->state;
	bool seen = p->ledger.parent_seen >= 0;

	if (!k->managed || !state->ksk)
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
