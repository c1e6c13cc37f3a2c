/* How long caches keep what the ledger shows.  The gate reckons this apart. */
#include "rollover/planning.h"

int
zw_plan_survey(struct zw_plan *p, struct zw_error *e)
{
	struct zw_cache *c = &p->ledger.cache;

	ZW_EACH_KEY(k, p) {
		k->bit = zw_cache_find_key(c, k->rdata);
		if (k->managed && !zw_is_gone(k) &&
		    zw_cache_add_key(c, k->rdata, &k->bit, e) != 0)
			return -1;
	}
	p->cached.count = 0;
	for (size_t i = 0; i < c->entries.count; i++) {
		struct zw_cached entry = c->entries.at[i];

		if ((zw_is_ds_entry(&entry) &&
			zw_cache_follow(c, entry.ds, &entry.keys, e) != 0) ||
		    ZW_APPEND(&p->cached, e, entry) != 0)
			return -1;
	}
	return 0;
}

bool
zw_plan_has_version(const struct zw_plan *p)
{
	return p->ledger.served.exists || p->ledger.pending.exists;
}

struct zw_cached
zw_plan_served(const struct zw_plan *p, enum zw_cached_kind kind)
{
	return zw_cached_served(p->cached.at, p->cached.count, kind);
}

static bool
is_in_the_way(const struct zw_cached *entry, const struct zw_obstacle *o)
{
	return (o->kind == ZW_CACHED_DS ? zw_is_ds_entry(entry) :
					  entry->kind == o->kind) &&
	    (o->with_key == 0 || (entry->keys & o->with_key) != 0) &&
	    (o->with_signer == 0 || (entry->signers & o->with_signer) != 0) &&
	    (o->with_algorithm == 0 ||
		(entry->algorithms & o->with_algorithm) != 0) &&
	    (entry->keys & o->without_key) == 0 &&
	    (entry->signers & o->without_signer) == 0 &&
	    (entry->algorithms & o->without_algorithm) == 0 &&
	    (!o->assumed || entry->source == ZW_ASSUMED) &&
	    (!o->own || entry->source != ZW_PEER) &&
	    (!o->any_ds || entry->ds.len > 0);
}

static struct zw_wait
wait_for(const struct zw_plan *p, const struct zw_cached *entry,
    uint32_t margin)
{
	const struct zw_kasp *kasp = p->params.kasp;
	struct zw_wait wait = { ZW_NEVER, ZW_FOR_PARENT };
	uint32_t ttl = entry->ttl,
		 delay = ZW_MAX(kasp->propagation, p->ledger.propagation);

	if (entry->until == ZW_NEVER && entry->kind != ZW_CACHED_DS)
		wait.cause =
		    entry->source == ZW_PEER ? ZW_FOR_PEER : ZW_FOR_PUBLICATION;
	if (entry->is_still_served)
		return (struct zw_wait){ ZW_NEVER, ZW_FOR_SERVERS };
	/* A CDS counts until the parent is seen again, and then as a DS. */
	if (entry->until == ZW_NEVER ||
	    (entry->kind == ZW_CACHED_CDS && p->ledger.parent_seen >= 0))
		return wait;
	wait.cause = entry->kind == ZW_CACHED_DATA ? ZW_FOR_CACHED_DATA :
						     ZW_FOR_CACHED_KEYS;
	if (entry->kind == ZW_CACHED_DS) {
		wait.cause = ZW_FOR_CACHED_DS;
		delay = ZW_MAX(kasp->parent_propagation,
		    p->ledger.parent_propagation);
		if (entry->counted_down)
			ttl = ZW_MAX(ttl, kasp->ds_ttl);
	}
	wait.until = entry->until + ttl + delay + margin;
	return wait;
}

struct zw_wait
zw_wait_out(const struct zw_plan *p, struct zw_obstacle o)
{
	struct zw_wait wait = { 0 };

	if (!zw_plan_has_version(p))
		return (struct zw_wait){ ZW_NEVER, ZW_FOR_PUBLICATION };
	for (size_t i = 0; i < p->cached.count; i++)
		if (is_in_the_way(&p->cached.at[i], &o))
			wait = zw_wait_later(wait,
			    wait_for(p, &p->cached.at[i], o.margin));
	return wait;
}

struct zw_wait
zw_wait_later(struct zw_wait a, struct zw_wait b)
{
	return a.until > b.until || (a.until == b.until && a.cause > b.cause) ?
	    a :
	    b;
}
