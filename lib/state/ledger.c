#include "state/ledger.h"
#include "dns/dnskey.h"
#include "keys/digest.h"

/* What has expired stays a while, for a longer delay or a safety margin. */
#define EXPIRED_KEPT 4
#define EXPIRED_KEPT_FOR (30 * ZW_DAY)

/* A parent has a few servers, of which some lag behind. */
#define DS_SEEN_MAX 64

/* For a DS that nobody has seen; the usual one in top-level domains. */
#define ASSUMED_DS_TTL ((uint32_t)ZW_DAY)

void
zw_ledger_init(struct zw_ledger *l, const uint8_t *apex)
{
	*l = (struct zw_ledger){ .parent_seen = -1,
		.propagation = ZW_PROPAGATION,
		.parent_propagation = ZW_PARENT_PROPAGATION };
	zw_name_lower(l->cache.apex, apex);
}

void
zw_ledger_free(struct zw_ledger *l)
{
	zw_cache_free(&l->cache);
}

int64_t
zw_ledger_expiry(const struct zw_ledger *l, const struct zw_cached *entry)
{
	/* The parent may have followed a CDS, until it is seen not to have. */
	if (entry->until == ZW_NEVER || entry->is_still_served ||
	    (entry->kind == ZW_CACHED_CDS && l->parent_seen >= 0))
		return ZW_NEVER;
	return entry->until + entry->ttl +
	    (entry->kind == ZW_CACHED_DS ? l->parent_propagation :
					   l->propagation);
}

bool
zw_is_recorded(const struct zw_recorded *recorded, const struct zw_version *v)
{
	return recorded->exists &&
	    memcmp(recorded->digest, v->digest, sizeof(v->digest)) == 0;
}

/* The TTL that a DS would have had, if the parent had published one. */
static uint32_t
likely_ds_ttl(const struct zw_ledger *l)
{
	uint32_t ttl = 0;

	for (size_t i = 0; i < l->cache.entries.count; i++) {
		const struct zw_cached *ds = &l->cache.entries.at[i];

		if (ds->kind == ZW_CACHED_DS && ds->until == ZW_NEVER)
			ttl = ZW_MAX(ttl, ds->ttl);
	}
	if (ttl == 0)
		ttl = l->highest_ds_ttl;
	return ttl > 0 ? ttl : ASSUMED_DS_TTL;
}

/* Until now, the parent may have had a DS for any one of the KSKs. */
static int
assume_earlier_ds(struct zw_ledger *l, int64_t now, struct zw_error *e)
{
	struct zw_cached ds = { ZW_CACHED_DS, ZW_ASSUMED, likely_ds_ttl(l),
		.until = now, .type = ZW_DS };
	struct zw_cache *c = &l->cache;
	struct zw_buf list = { 0 };
	uint64_t ksks = 0;
	int status = 0;

	for (size_t i = 0; i < c->entries.count; i++)
		if (c->entries.at[i].kind == ZW_CACHED_DNSKEY &&
		    c->entries.at[i].source == ZW_SEEN &&
		    c->entries.at[i].until == ZW_NEVER)
			ksks |= zw_cache_ksks(c, c->entries.at[i].signers);
	for (size_t i = 0; status == 0 && !l->established && i < c->nkeys;
	     i++) {
		list.len = 0;
		if ((ksks & ZW_BIT(i)) == 0 ||
		    (status = zw_put_ds_of(&list, c->apex, c->keys[i], e)) != 0)
			continue;
		ds.ds = zw_buf_bytes(&list);
		status = zw_cache_add(c, &ds, e);
	}
	zw_buf_free(&list);
	return status;
}

static bool
parent_has_ds(const struct zw_ledger *l)
{
	for (size_t i = 0; i < l->cache.entries.count; i++) {
		const struct zw_cached *ds = &l->cache.entries.at[i];

		if (ds->kind == ZW_CACHED_DS && ds->until == ZW_NEVER &&
		    ds->ds.len > 0)
			return true;
	}
	return false;
}

/*
 * The worst that can have come before a version with the DNSKEY RRset KEYS and
 * the longest-lived DATA, which has all its signers: data by any one of its
 * keys, and a DNSKEY RRset with just one signer of each kind.
 */
static int
assume_earlier_zone(struct zw_ledger *l, struct zw_cached keys,
    struct zw_cached data, struct zw_error *e)
{
	const uint64_t published = keys.keys, ksks = keys.signers,
		       zsks = data.signers;
	struct zw_cache *c = &l->cache;

	keys.source = data.source = ZW_ASSUMED;
	for (size_t i = 0; i < c->nkeys; i++) {
		data.signers = published & ZW_BIT(i);
		data.algorithms =
		    zw_algorithm_bit(zw_dnskey_unpack(c->keys[i]).algorithm);
		if (data.signers != 0 && zw_cache_add(c, &data, e) != 0)
			return -1;
		for (size_t k = 0; (zsks & ZW_BIT(i)) != 0 && k < c->nkeys;
		     k++) {
			keys.signers = ksks & ZW_BIT(k);
			keys.keys = keys.signers | ZW_BIT(i);
			if (keys.signers != 0 && zw_cache_add(c, &keys, e) != 0)
				return -1;
		}
	}
	if (l->parent_seen < 0 || parent_has_ds(l))
		return 0;
	/* Without a DS, the zone may even have been unsigned. */
	keys.keys = keys.signers = data.signers = data.algorithms = 0;
	return zw_cache_add(c, &keys, e) != 0 ? -1 : zw_cache_add(c, &data, e);
}

/* Takes V on trust, but nothing about the time before it. */
static int
start_again(struct zw_ledger *l, const struct zw_version *v, int64_t now,
    struct zw_error *e)
{
	struct zw_cached keys = *zw_version_find(v, ZW_CACHED_DNSKEY),
			 data = { ZW_CACHED_DATA, .until = ZW_NEVER,
				 .type = ZW_SOA };
	uint64_t signers = 0;

	l->started = now;
	if (l->established)
		return 0;
	for (size_t i = 0; i < v->rrsets.entries.count; i++) {
		const struct zw_cached *entry = &v->rrsets.entries.at[i];

		if (entry->kind != ZW_CACHED_DATA)
			continue;
		signers |= entry->signers;
		if (entry->ttl >= data.ttl)
			data = *entry;
	}
	data.signers = signers;
	if (zw_cache_import(&l->cache, &v->rrsets, &keys, e) != 0 ||
	    zw_cache_import(&l->cache, &v->rrsets, &data, e) != 0 ||
	    assume_earlier_zone(l, keys, data, e) != 0)
		return -1;
	return l->parent_seen >= 0 ? assume_earlier_ds(l, now, e) : 0;
}

static struct zw_recorded
record_of(const struct zw_version *v, int64_t now)
{
	struct zw_recorded recorded = { true, v->serial, .time = now };

	memcpy(recorded.digest, v->digest, sizeof(v->digest));
	return recorded;
}

int
zw_ledger_announce(struct zw_ledger *l, const struct zw_version *v, int64_t now,
    struct zw_error *e)
{
	bool first = !l->served.exists && !l->pending.exists;

	if (!zw_is_recorded(&l->served, v) && !zw_is_recorded(&l->pending, v))
		l->pending = record_of(v, now);
	l->has_chain |= v->has_chain;
	if (zw_cache_merge(&l->cache, &v->rrsets, ZW_SEEN, e) != 0)
		return -1;
	return first ? start_again(l, v, now, e) : 0;
}

/* Ends what peers serve, or else what we do. */
static void
end_served(struct zw_ledger *l, bool of_peers, int64_t now)
{
	for (size_t i = 0; i < l->cache.entries.count; i++) {
		struct zw_cached *entry = &l->cache.entries.at[i];

		if (entry->kind == ZW_CACHED_DS ||
		    (entry->source == ZW_PEER) != of_peers)
			continue;
		if (entry->until == ZW_NEVER && !of_peers) {
			entry->is_still_served = l->watches_servers;
			entry->replaced_by = l->served.serial;
		}
		entry->until = ZW_MIN(entry->until, now);
	}
}

static void
keep_later_serial(struct zw_recorded *recorded, const struct zw_recorded *other)
{
	if (other->exists &&
	    zw_serial_diff(other->serial, recorded->serial) > 0)
		recorded->serial = other->serial;
}

int
zw_ledger_confirm(struct zw_ledger *l, const struct zw_version *v, int64_t now,
    struct zw_error *e)
{
	if (zw_is_recorded(&l->pending, v)) {
		l->served = l->pending;
	} else if (!zw_is_recorded(&l->served, v)) {
		struct zw_recorded unknown = record_of(v, now);

		keep_later_serial(&unknown, &l->served);
		keep_later_serial(&unknown, &l->pending);
		l->served = unknown;
		if (zw_cache_merge(&l->cache, &v->rrsets, ZW_SEEN, e) != 0 ||
		    start_again(l, v, now, e) != 0)
			return -1;
	}
	l->pending.exists = false;
	l->has_chain = v->has_chain;
	end_served(l, false, now);
	return zw_cache_merge(&l->cache, &v->rrsets, ZW_SEEN, e);
}

void
zw_ledger_see_servers(struct zw_ledger *l, uint32_t serial, int64_t time)
{
	for (size_t i = 0; i < l->cache.entries.count; i++) {
		struct zw_cached *entry = &l->cache.entries.at[i];

		if (entry->is_still_served &&
		    zw_serial_diff(serial, entry->replaced_by) >= 0) {
			entry->is_still_served = false;
			entry->until = ZW_MAX(entry->until, time);
		}
	}
}

void
zw_ledger_doubt_servers(struct zw_ledger *l, int64_t time)
{
	for (size_t i = 0; i < l->cache.entries.count; i++) {
		struct zw_cached *entry = &l->cache.entries.at[i];

		if (entry->kind != ZW_CACHED_DS && entry->source != ZW_PEER &&
		    !entry->is_still_served && entry->until != ZW_NEVER &&
		    entry->until >= time) {
			entry->is_still_served = true;
			entry->replaced_by = l->served.serial;
		}
	}
}

bool
zw_ledger_awaits_servers(const struct zw_ledger *l)
{
	for (size_t i = 0; i < l->cache.entries.count; i++)
		if (l->cache.entries.at[i].is_still_served)
			return true;
	return false;
}

const struct zw_recorded *
zw_ledger_last(const struct zw_ledger *l)
{
	return l->pending.exists ? &l->pending : &l->served;
}

void
zw_ledger_retract(struct zw_ledger *l)
{
	size_t kept = 0;

	l->pending.exists = false;
	if (l->served.exists)
		return;
	/* It was the first, so only what the parent has is left. */
	for (size_t i = 0; i < l->cache.entries.count; i++)
		if (l->cache.entries.at[i].kind == ZW_CACHED_DS &&
		    l->cache.entries.at[i].source == ZW_SEEN)
			l->cache.entries.at[kept++] = l->cache.entries.at[i];
	l->cache.entries.count = kept;
}

int
zw_ledger_see_peers(struct zw_ledger *l, const struct zw_version *peers,
    size_t count, int64_t now, struct zw_error *e)
{
	end_served(l, true, now);
	for (size_t i = 0; i < count; i++)
		if (zw_cache_merge(&l->cache, &peers[i].rrsets, ZW_PEER, e) !=
		    0)
			return -1;
	return 0;
}

/* Whether C has a DS RRset that is still served, and agrees with LIST. */
static bool
serves_ds(const struct zw_cache *c, struct zw_bytes list)
{
	for (size_t i = 0; i < c->entries.count; i++) {
		const struct zw_cached *ds = &c->entries.at[i];

		if (ds->kind == ZW_CACHED_DS && ds->until == ZW_NEVER &&
		    zw_ds_lists_agree(ds->ds, list))
			return true;
	}
	return false;
}

/*
 * Whether the parent will not follow CDS any more: it has left all servers, or
 * the parent has moved on from it, and must not go back (RFC 7344 6.2).
 */
static bool
is_over(const struct zw_ledger *l, const struct zw_cached *cds,
    const struct zw_cache *seen, int64_t now)
{
	return cds->kind == ZW_CACHED_CDS && cds->until != ZW_NEVER &&
	    !cds->is_still_served &&
	    (cds->until + l->propagation <= now ||
		(serves_ds(&l->cache, cds->ds) && !serves_ds(seen, cds->ds)));
}

int
zw_ledger_see_parent(struct zw_ledger *l, const struct zw_cache *seen,
    int64_t now, struct zw_error *e)
{
	struct zw_cached *entries = l->cache.entries.at;
	const size_t count = l->cache.entries.count;
	bool first = l->parent_seen < 0;
	uint32_t ttl = l->highest_ds_ttl > 0 ? likely_ds_ttl(l) : 0;

	if (seen->entries.count > DS_SEEN_MAX)
		return zw_fail(e,
		    "the parent is seen with more than %d different DS RRsets",
		    DS_SEEN_MAX);
	for (size_t i = 0; i < seen->entries.count; i++) {
		l->highest_ds_ttl =
		    ZW_MAX(l->highest_ds_ttl, seen->entries.at[i].ttl);
		ttl = ZW_MAX(ttl, seen->entries.at[i].ttl);
	}
	/* It may have been the DS at any time since the last look. */
	for (size_t i = 0; i < count; i++)
		if (is_over(l, &entries[i], seen, now))
			entries[i] = (struct zw_cached){ ZW_CACHED_DS,
				ZW_ASSUMED, ttl > 0 ? ttl : ASSUMED_DS_TTL,
				.until = now, .ds = entries[i].ds,
				.owner = entries[i].owner, .type = ZW_DS };
	for (size_t i = 0; i < count; i++)
		if (entries[i].kind == ZW_CACHED_DS)
			entries[i].until = ZW_MIN(entries[i].until, now);
	if (zw_cache_merge(&l->cache, seen, ZW_SEEN, e) != 0)
		return -1;
	for (size_t i = 0; i < l->cache.entries.count; i++)
		if (l->cache.entries.at[i].counted_down)
			l->cache.entries.at[i].ttl = l->highest_ds_ttl;
	l->parent_seen = now;
	return first ? assume_earlier_ds(l, now, e) : 0;
}

void
zw_ledger_restart(struct zw_ledger *l, int64_t since, int64_t now)
{
	int64_t *times[] = { &l->started, &l->updated, &l->parent_seen,
		&l->served.time, &l->pending.time };

	for (size_t i = 0; i < l->cache.entries.count; i++) {
		struct zw_cached *entry = &l->cache.entries.at[i];

		if (entry->until != ZW_NEVER &&
		    zw_ledger_expiry(l, entry) > since)
			entry->until = now;
	}
	for (size_t i = 0; i < ZW_COUNT(times); i++)
		*times[i] = ZW_MIN(*times[i], now);
}

struct zw_cached
zw_ledger_served(const struct zw_ledger *l, enum zw_cached_kind kind)
{
	return zw_cached_served(l->cache.entries.at, l->cache.entries.count,
	    kind);
}

/*
 * When ENTRY would leave the last cache, if it were replaced now at the latest.
 */
static int64_t
least_expiry(const struct zw_cached *entry, int64_t now)
{
	return (entry->is_still_served ? now : ZW_MIN(entry->until, now)) +
	    entry->ttl;
}

static bool
matters(const struct zw_ledger *l, const struct zw_cached *entry, int64_t now)
{
	const struct zw_cached *all = l->cache.entries.at;
	int64_t expiry = zw_ledger_expiry(l, entry);
	size_t later = 0;

	if (entry->until == ZW_NEVER || entry->is_still_served)
		return true;
	for (const struct zw_cached *other = all;
	     other < all + l->cache.entries.count; other++) {
		int order = ZW_ORDER(least_expiry(other, now),
		    least_expiry(entry, now));
		bool outlasts = order > 0 ||
		    (order == 0 && (other->until == ZW_NEVER || other < entry));

		if (outlasts && zw_cached_alike(other, entry) &&
		    (entry->kind != ZW_CACHED_CDS ||
			other->until >= entry->until))
			return false;
		later += outlasts && other->kind == entry->kind &&
		    zw_ledger_expiry(l, other) <= now;
	}
	return expiry > now ||
	    (later < EXPIRED_KEPT && expiry > now - EXPIRED_KEPT_FOR);
}

/* Copies L, without what has ceased to matter by *NOW, if that is given. */
static int
copy_ledger(struct zw_ledger *copy, const struct zw_ledger *l,
    const int64_t *now, struct zw_error *e)
{
	*copy = *l;
	copy->cache = (struct zw_cache){ 0 };
	zw_name_copy(copy->cache.apex, l->cache.apex);
	for (size_t i = 0; i < l->cache.entries.count; i++) {
		struct zw_cached entry = l->cache.entries.at[i];

		if ((now == NULL ||
			matters(l, &l->cache.entries.at[i], *now)) &&
		    (zw_cache_import(&copy->cache, &l->cache, &entry, e) != 0 ||
			zw_cache_add(&copy->cache, &entry, e) != 0))
			return -1;
	}
	return 0;
}

int
zw_ledger_copy(struct zw_ledger *copy, const struct zw_ledger *l,
    struct zw_error *e)
{
	return copy_ledger(copy, l, NULL, e);
}

int
zw_ledger_prune(struct zw_ledger *l, int64_t now, struct zw_error *e)
{
	struct zw_ledger pruned;

	if (copy_ledger(&pruned, l, &now, e) != 0) {
		zw_ledger_free(&pruned);
		return -1;
	}
	zw_ledger_free(l);
	*l = pruned;
	l->updated = now;
	return 0;
}

/* A later release may check more, and code points change what a text means. */
int
zw_passed_make(struct zw_passed *p, const struct zw_ctx *ctx,
    bool signature_only, const struct zw_sha256 *file, struct zw_error *e)
{
	struct zw_buf options = { 0 };
	int status;

	*p = (struct zw_passed){ true, *file };
	zw_puts(&options, ZW_VERSION);
	zw_put8(&options, signature_only);
	zw_put8(&options, ctx->plain_crypto);
	zw_put_codes(&options, &ctx->codes);
	if ((status = zw_buf_check(&options, e)) == 0)
		status = zw_digest_of(ZW_SHA256, zw_buf_bytes(&options),
		    p->options.octets, e);
	zw_buf_free(&options);
	return status;
}

bool
zw_passed_equal(const struct zw_passed *a, const struct zw_passed *b)
{
	return a->exists && b->exists && zw_sha256_equal(&a->file, &b->file) &&
	    zw_sha256_equal(&a->options, &b->options);
}

bool
zw_ledger_vouches(const struct zw_ledger *l, const struct zw_ctx *ctx,
    bool signature_only, const struct zw_sha256 *file)
{
	struct zw_passed asked;
	struct zw_error ignored;

	return zw_passed_make(&asked, ctx, signature_only, file, &ignored) ==
	    0 &&
	    zw_passed_equal(&l->served.passed, &asked);
}
