#include <stdlib.h>

#include "dns/dnskey.h"
#include "state/history.h"

uint64_t
zw_cache_find_key(const struct zw_cache *c, struct zw_bytes dnskey)
{
	for (size_t i = 0; i < c->nkeys; i++)
		if (zw_bytes_equal(c->keys[i], dnskey))
			return ZW_BIT(i);
	return 0;
}

static int
keep(struct zw_cache *c, struct zw_bytes *bytes, struct zw_error *e)
{
	bytes->data = zw_arena_copy(&c->arena, bytes->data, bytes->len, e);
	return bytes->data != NULL ? 0 : -1;
}

int
zw_cache_add_key(struct zw_cache *c, struct zw_bytes dnskey, uint64_t *keys,
    struct zw_error *e)
{
	uint64_t known = zw_cache_find_key(c, dnskey);

	*keys |= known;
	if (known != 0)
		return 0;
	if (c->nkeys >= ZW_CACHE_KEYS_MAX)
		return zw_fail_as(e, ZW_E_TOO_MANY_KEYS,
		    "caches may hold more than %d keys of %s, too many to "
		    "follow",
		    ZW_CACHE_KEYS_MAX, ZW_NAME(c->apex));
	if (keep(c, &dnskey, e) != 0)
		return -1;
	*keys |= ZW_BIT(c->nkeys);
	c->tags[c->nkeys] = zw_dnskey_unpack(dnskey).tag;
	c->keys[c->nkeys++] = dnskey;
	return 0;
}

int
zw_cache_import(struct zw_cache *c, const struct zw_cache *from,
    struct zw_cached *entry, struct zw_error *e)
{
	const uint64_t keys = entry->keys, signers = entry->signers;

	entry->keys = entry->signers = 0;
	for (size_t i = 0; i < from->nkeys; i++)
		if (((keys & ZW_BIT(i)) != 0 &&
			zw_cache_add_key(c, from->keys[i], &entry->keys, e) !=
			    0) ||
		    ((signers & ZW_BIT(i)) != 0 &&
			zw_cache_add_key(c, from->keys[i], &entry->signers,
			    e) != 0))
			return -1;
	return 0;
}

bool
zw_cached_alike(const struct zw_cached *a, const struct zw_cached *b)
{
	return a->kind == b->kind && a->source == b->source &&
	    a->is_dsso == b->is_dsso && a->keys == b->keys &&
	    a->signers == b->signers && a->algorithms == b->algorithms &&
	    zw_bytes_equal(a->ds, b->ds);
}

struct zw_cached
zw_cached_served(const struct zw_cached *entries, size_t count,
    enum zw_cached_kind kind)
{
	struct zw_cached all = { kind };

	for (size_t i = 0; i < count; i++) {
		const struct zw_cached *entry = &entries[i];

		if (entry->kind != kind || entry->source != ZW_SEEN ||
		    entry->until != ZW_NEVER)
			continue;
		all.ttl = ZW_MAX(all.ttl, entry->ttl);
		all.keys |= entry->keys;
		all.signers |= entry->signers;
		all.algorithms |= entry->algorithms;
		if (entry->ds.len > 0)
			all.ds = entry->ds;
	}
	return all;
}

int
zw_cache_add(struct zw_cache *c, const struct zw_cached *entry,
    struct zw_error *e)
{
	struct zw_bytes owner =
	    zw_name_bytes(entry->owner != NULL ? entry->owner : c->apex);
	struct zw_cached copy = *entry;

	if (keep(c, &owner, e) != 0 || keep(c, &copy.ds, e) != 0)
		return -1;
	copy.owner = owner.data;
	for (size_t i = 0; i < c->entries.count; i++) {
		struct zw_cached *like = &c->entries.at[i];

		if (!zw_cached_alike(like, entry) || like->ttl != entry->ttl)
			continue;
		if (copy.until != ZW_NEVER && like->is_still_served) {
			copy.is_still_served = true;
			copy.replaced_by = like->replaced_by;
		}
		copy.until = ZW_MAX(copy.until, like->until);
		*like = copy;
		return 0;
	}
	return ZW_APPEND(&c->entries, e, copy);
}

int
zw_cache_merge(struct zw_cache *c, const struct zw_cache *from,
    enum zw_cached_source source, struct zw_error *e)
{
	for (size_t i = 0; i < from->entries.count; i++) {
		struct zw_cached entry = from->entries.at[i];

		entry.source = source;
		if (zw_cache_import(c, from, &entry, e) != 0 ||
		    zw_cache_add(c, &entry, e) != 0)
			return -1;
	}
	return 0;
}

void
zw_cache_free(struct zw_cache *c)
{
	free(c->entries.at);
	zw_arena_free(&c->arena);
}

uint64_t
zw_cache_ksks(const struct zw_cache *c, uint64_t keys)
{
	uint64_t flagged = 0;

	for (size_t i = 0; i < c->nkeys; i++)
		if (zw_dnskey_has(c->keys[i], ZW_FLAG_SEP))
			flagged |= keys & ZW_BIT(i);
	return flagged != 0 ? flagged : keys;
}

void
zw_put_key_tags(struct zw_buf *b, const struct zw_cache *c, uint64_t keys)
{
	const char *joint = (keys & (keys - 1)) != 0 ? "keys " : "key ";

	for (size_t i = 0; i < c->nkeys; i++) {
		if ((keys & ZW_BIT(i)) == 0)
			continue;
		zw_putf(b, "%s%u", joint, zw_dnskey_unpack(c->keys[i]).tag);
		joint = " and ";
	}
}
