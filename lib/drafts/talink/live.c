#include "drafts/talink/live.h"
#include "base/clock.h"

/*
 * Expiration counts here, or any set of the past could be played back.  Nor may
 * a revoked key's new signature make an old RRset look current.
 */
static int
examine(const struct zw_history_lookup *l, const struct zw_records *revoked,
    struct zw_live *live, struct zw_error *e)
{
	const struct zw_snapshot *s = live->keys;
	struct zw_proof anchored, unrevoked;
	int64_t expiration;

	if (zw_proof_self(&live->self, l->ctx, s, e) != 0 ||
	    zw_proof_link(&unrevoked, l->ctx, s, revoked, s, e) != 0 ||
	    zw_anchors_prove(&anchored, l->held, revoked, l->ctx, s, false,
		e) != 0)
		return -1;
	live->trusted = anchored.count > 0;
	live->vouched = anchored.inception;
	live->inception =
	    unrevoked.count > 0 ? unrevoked.inception : live->self.inception;
	if (live->self.count == 0)
		return zw_distrust(e, "%s is not signed by a KSK of its own%s",
		    s->label, zw_proof_cause(&live->self));
	expiration =
	    unrevoked.count > 0 ? unrevoked.expiration : live->self.expiration;
	if (expiration < l->ctx->now &&
	    zw_refuse(l->ctx, ZW_RULE_EXPIRED_LIVE, NULL, e,
		"%s is not live: its signatures expired at %s", s->label,
		ZW_TIME(expiration)) != 0)
		return ZW_TRUST_FAILED;
	return ZW_TRUST_FOUND;
}

static int
by_time(const void *a, const void *b)
{
	const struct zw_live *x = a, *y = b;
	int order = zw_proof_compare(&x->self, &y->self);

	return order != 0 ? order : ZW_ORDER(x->keys, y->keys);
}

/* Makes NEWEST the newer of itself and OTHER. */
static int
compare_sets(const struct zw_history_lookup *l, struct zw_records *revoked,
    struct zw_live *newest, const struct zw_live *other, struct zw_error *e)
{
	const struct zw_snapshot *a = newest->keys, *b = other->keys;
	struct zw_proof on_a, on_b;
	struct zw_live older;
	int order = 1, deleted;

	if (!zw_snapshot_same(a, b)) {
		if (zw_proof_link(&on_b, l->ctx, a, revoked, b, e) != 0 ||
		    zw_proof_link(&on_a, l->ctx, b, revoked, a, e) != 0)
			return -1;
		order = on_a.count > 0 && on_b.count > 0 ?
		    zw_proof_compare(&on_b, &on_a) :
		    ZW_ORDER(on_b.count, on_a.count);
		if (order == 0)
			return zw_distrust(e, "the live RRsets %s and %s %s",
			    a->label, b->label,
			    on_a.count == 0 ?
				"do not sign each other" :
				"differ, and neither is the newer");
	}
	older = order > 0 ? *newest : *other;
	if ((deleted = zw_proves_deletion(l->ctx, older.keys, e)) < 0 ||
	    (deleted == 0 &&
		zw_add_revocations(revoked, l->ctx, older.keys, e) != 0))
		return -1;
	if (order > 0)
		*newest = *other;
	/*
	 * The older RRset signs the newer, which is therefore trusted if the
	 * older is.
	 */
	if (deleted == 0 && older.trusted) {
		newest->trusted = true;
		newest->vouched = ZW_MAX(newest->vouched, older.vouched);
	}
	return ZW_TRUST_FOUND;
}

int
zw_live_choose(const struct zw_history_lookup *l, struct zw_records *revoked,
    struct zw_live *newest, struct zw_error *e)
{
	struct zw_live *all = zw_alloc(l->nlive, sizeof(*all), e);
	int trust = ZW_TRUST_FOUND;

	if (all == NULL)
		return -1;
	for (size_t i = 0; trust == ZW_TRUST_FOUND && i < l->nlive; i++) {
		all[i].keys = &l->live[i];
		trust = examine(l, revoked, &all[i], e);
	}
	/* In order of time, each RRset is compared with the one before it. */
	if (trust == ZW_TRUST_FOUND)
		qsort(all, l->nlive, sizeof(*all), by_time);
	*newest = *all;
	for (size_t i = 1; trust == ZW_TRUST_FOUND && i < l->nlive; i++)
		trust = compare_sets(l, revoked, newest, &all[i], e);
	free(all);
	return trust;
}
