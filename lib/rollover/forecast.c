/* The planner run forward, with a signer and a parent that never delay. */
#include "rollover/planning.h"

/* Far more than the steps of the largest policy. */
#define ROUNDS_MAX 1000

/* The entries of a version, or of the parent, in the making. */
struct draft {
	struct zw_version version;
	struct zw_cached keys, data;
	uint64_t old_signers; /* of the data that has not come due */
	struct zw_buf ds;
};

/* When zone-publish has replaced the last signature of K; or 0. */
static int64_t
handed_over_at(const struct zw_plan *p, const struct zw_plan_key *k)
{
	const struct zw_kasp *kasp = p->params.kasp;

	return p->state->dir != NULL &&
		zw_key_hands_over(&k->state, &k->timing) ?
	    k->state.changed[ZW_STATE_ZRRSIG] + kasp->validity - kasp->refresh :
	    0;
}

static int
draft_key(const struct zw_plan *p, const struct zw_plan_key *k, struct draft *d,
    struct zw_error *e)
{
	uint64_t bit = 0;

	if (zw_plan_has(k, ZW_STATE_DNSKEY) &&
	    zw_cache_add_key(&d->version.rrsets, k->rdata, &bit, e) != 0)
		return -1;
	d->keys.keys |= bit;
	if (handed_over_at(p, k) > p->now &&
	    (zw_plan_served(p, ZW_CACHED_DATA).signers & k->bit) != 0)
		d->old_signers |= bit;
	d->keys.signers |= zw_plan_has(k, ZW_STATE_KRRSIG) ? bit : 0;
	if (zw_plan_has(k, ZW_STATE_ZRRSIG)) {
		d->data.signers |= bit;
		d->data.algorithms |= zw_algorithm_bit(k->algorithm);
	}
	return zw_plan_has(k, ZW_STATE_DS) ?
	    zw_put_ds_of(&d->ds, p->ledger.cache.apex, k->rdata, e) :
	    0;
}

static int
publish(struct zw_plan *p, struct draft *d, struct zw_error *e)
{
	const struct zw_cached cds = { ZW_CACHED_CDS, .ttl = d->keys.ttl,
		.until = ZW_NEVER, .ds = zw_buf_bytes(&d->ds) };
	struct zw_cache *rrsets = &d->version.rrsets;
	struct zw_cached old = d->data;

	old.signers = d->old_signers;

	/* Any digest will do that the last version did not have. */
	zw_store32(d->version.digest, zw_load32(p->ledger.served.digest) + 1);
	if (zw_cache_add(rrsets, &d->keys, e) != 0 ||
	    zw_cache_add(rrsets, &d->data, e) != 0 ||
	    (old.signers != 0 && zw_cache_add(rrsets, &old, e) != 0) ||
	    (cds.ds.len > 0 && zw_cache_add(rrsets, &cds, e) != 0) ||
	    zw_ledger_announce(&p->ledger, &d->version, p->now, e) != 0)
		return -1;
	return zw_ledger_confirm(&p->ledger, &d->version, p->now, e);
}

/* Without a CDS, the parent keeps what it has. */
static int
follow(struct zw_plan *p, struct zw_cached ds, struct zw_bytes asked,
    struct zw_error *e)
{
	struct zw_cache seen = { 0 };
	int status;

	if (asked.len > 0 || zw_plan_is_insecure(p))
		ds.ds = asked;
	else if (p->ledger.parent_seen < 0)
		return 0;
	if (p->ledger.highest_ds_ttl == 0)
		ds.ttl = p->params.kasp->ds_ttl;
	else if (ds.ttl == 0)
		ds.ttl = p->ledger.highest_ds_ttl;
	ds =
	    (struct zw_cached){ ZW_CACHED_DS, .ttl = ds.ds.len > 0 ? ds.ttl : 0,
		    .until = ZW_NEVER, .ds = ds.ds };
	zw_name_copy(seen.apex, p->ledger.cache.apex);
	if ((status = zw_cache_add(&seen, &ds, e)) == 0)
		status = zw_ledger_see_parent(&p->ledger, &seen, p->now, e);
	zw_cache_free(&seen);
	return status;
}

/* Has the world do what the plan's present states ask of it. */
static int
act_out(struct zw_plan *p, struct zw_error *e)
{
	const struct zw_kasp *kasp = p->params.kasp;
	struct draft d = { .keys = { ZW_CACHED_DNSKEY, .ttl = kasp->dnskey_ttl,
			       .until = ZW_NEVER },
		.data = { ZW_CACHED_DATA, .until = ZW_NEVER,
		    .ttl = zw_plan_has_version(p) ?
			zw_plan_served(p, ZW_CACHED_DATA).ttl :
			zw_kasp_zone_ttl(kasp) } };
	int status = 0;

	zw_name_copy(d.version.rrsets.apex, p->ledger.cache.apex);
	ZW_EACH_KEY(k, p) {
		if (status == 0)
			status = draft_key(p, k, &d, e);
	}
	if (status != 0 || publish(p, &d, e) != 0 ||
	    follow(p, zw_plan_served(p, ZW_CACHED_DS), zw_buf_bytes(&d.ds),
		e) != 0 ||
	    zw_ledger_prune(&p->ledger, p->now, e) != 0)
		status = -1;
	zw_version_free(&d.version);
	zw_buf_free(&d.ds);
	return status;
}

/* When the planner next has something to do; now, if it has just done so. */
static int64_t
next_run(const struct zw_plan *p, size_t *steps)
{
	size_t before = *steps;
	int64_t next = ZW_NEVER;

	*steps = 0;
	ZW_EACH_KEY(k, p) {
		for (size_t i = 0; i < ZW_ACTIONS; i++) {
			*steps += k->taken[i] != 0;
			if (k->waits[i].until > p->now)
				next = ZW_MIN(next, k->waits[i].until);
		}
		if (handed_over_at(p, k) > p->now)
			next = ZW_MIN(next, handed_over_at(p, k));
	}
	/* A CDS that the parent never took is over once no server has it. */
	for (size_t i = 0; i < p->cached.count; i++) {
		const struct zw_cached *cds = &p->cached.at[i];

		if (cds->kind == ZW_CACHED_CDS && cds->until != ZW_NEVER &&
		    cds->until + p->ledger.propagation > p->now)
			next = ZW_MIN(next, cds->until + p->ledger.propagation);
	}
	return *steps != before ? p->now : next;
}

static void
read_times(struct zw_plan_key *future, struct zw_plan_key *k, int64_t now)
{
	static const enum zw_action actions[ZW_EVENTS] = { [ZW_PUBLISH] =
							       ZW_DO_PUBLISH,
		[ZW_ACTIVATE] = ZW_DO_ACTIVATE,
		[ZW_INACTIVE] = ZW_DO_INACTIVATE,
		[ZW_DELETE] = ZW_DO_DELETE,
		[ZW_SYNC_PUBLISH] = ZW_DO_SYNC_PUBLISH,
		[ZW_SYNC_DELETE] = ZW_DO_SYNC_DELETE };

	for (enum zw_event event = ZW_PUBLISH; event < ZW_EVENTS; event++) {
		if (event == ZW_REVOKE || !k->timing.has[event] ||
		    k->timing.at[event] <= now)
			continue;
		future->taken[actions[event]] = k->timing.at[event];
		k->waits[actions[event]] =
		    (struct zw_wait){ k->timing.at[event], ZW_FOR_TIME };
	}
}

static int
run_forward(struct zw_plan *future, struct zw_plan *p, struct zw_error *e)
{
	size_t steps = SIZE_MAX;
	int64_t next = p->now;

	if (zw_plan_survey(future, e) != 0 || zw_plan_decide(future, e) != 0)
		return -1;
	ZW_EACH_KEY(k, p) {
		memcpy(k->waits, future->keys.at[k - p->keys.at].waits,
		    sizeof(k->waits));
	}
	future->params.step = true;
	future->ledger.watches_servers = false;
	zw_ledger_see_servers(&future->ledger, future->ledger.served.serial,
	    p->now);
	for (size_t round = 0; round < ROUNDS_MAX && next != ZW_NEVER;
	     round++) {
		future->now = next;
		if (act_out(future, e) != 0 || zw_plan_survey(future, e) != 0 ||
		    zw_plan_decide(future, e) != 0)
			return -1;
		next = next_run(future, &steps);
	}
	return 0;
}

int
zw_plan_forecast(struct zw_plan *future, struct zw_plan *p, struct zw_error *e)
{
	*future =
	    (struct zw_plan){ p->ctx, p->params, p->now, p->state, p->offline };
	if (zw_ledger_copy(&future->ledger, &p->ledger, e) != 0)
		return -1;
	ZW_EACH_KEY(k, p) {
		struct zw_plan_key copy = *k;

		memset(copy.taken, 0, sizeof(copy.taken));
		if (p->params.kasp == NULL || (!k->managed && !k->spare))
			read_times(&copy, k, p->now);
		if (ZW_APPEND(&future->keys, e, copy) != 0)
			return -1;
	}
	return p->params.kasp != NULL ? run_forward(future, p, e) : 0;
}
