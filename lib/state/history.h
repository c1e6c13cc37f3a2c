/*
 * What resolvers can hold of one zone, as far as its chain of trust goes:
 * DNSKEY RRsets, DS RRsets, and which keys have signed the rest.
 */
#ifndef ZW_STATE_HISTORY_H
#define ZW_STATE_HISTORY_H

#include "base/arena.h"
#include "base/buf.h"
#include "base/clock.h"
#include "dns/name.h"

/* Sets of keys are masks, with a bit for each key of a cache's table. */
#define ZW_CACHE_KEYS_MAX 64
#define ZW_BIT(n) (UINT64_C(1) << (n))

/* What an entry stands for. */
enum zw_cached_kind {
	ZW_CACHED_DNSKEY,
	ZW_CACHED_DATA, /* all other RRsets that have the same signers */
	ZW_CACHED_CDS,	/* or CDNSKEY: a DS RRset that the parent may publish */
	ZW_CACHED_DS,	/* or DSSO, or the ds of a DELEG */
	ZW_CACHED_KINDS,
};

/* How an entry is known. */
enum zw_cached_source {
	ZW_SEEN,    /* in our zone, or in its parent */
	ZW_PEER,    /* in another signer's version (RFC 8901) */
	ZW_ASSUMED, /* nobody looked, and so it may have been there */
	ZW_CACHED_SOURCES,
};

/* An RRset that is served, or was. */
struct zw_cached {
	enum zw_cached_kind kind;
	enum zw_cached_source source;
	uint32_t ttl;	   /* of data, the longest */
	bool counted_down; /* the TTL came through a cache */
	bool is_dsso;	   /* so it calls for no denial chain */
	int64_t until;	   /* when it was replaced, or ZW_NEVER */
	/* Some server is not yet known to have the serial that replaced it. */
	bool is_still_served;
	uint32_t replaced_by;
	uint64_t keys;	  /* in a DNSKEY RRset: those that validators may use */
	uint64_t signers; /* the published keys that sign it */
	struct zw_bytes ds; /* for zw_take_string(); empty for "no DS" */
	/* Of data: all that sign it, also with keys that are not published. */
	uint64_t algorithms;
	/* Of data: an RRset that has the longest TTL, for messages. */
	const uint8_t *owner;
	uint16_t type;
};

/* Set the apex and zero the rest. */
struct zw_cache {
	uint8_t apex[ZW_NAME_MAX];
	struct zw_bytes keys[ZW_CACHE_KEYS_MAX]; /* their RDATA */
	uint16_t tags[ZW_CACHE_KEYS_MAX];
	size_t nkeys;
	ZW_VECTOR(struct zw_cached) entries;
	struct zw_arena arena;
};

/* The bit of that algorithm in an entry's; none for those beyond 63. */
static inline uint64_t
zw_algorithm_bit(uint8_t algorithm)
{
	return algorithm < 64 ? ZW_BIT(algorithm) : 0;
}

/* Whether ENTRY is or may become a DS RRset. */
static inline bool
zw_is_ds_entry(const struct zw_cached *entry)
{
	return entry->kind == ZW_CACHED_DS || entry->kind == ZW_CACHED_CDS;
}

/* The bit of the key with that RDATA, or 0 if the table lacks it. */
uint64_t zw_cache_find_key(const struct zw_cache *c, struct zw_bytes dnskey);
/* Adds its bit to *KEYS, and a copy to the table if need be. */
int zw_cache_add_key(struct zw_cache *c, struct zw_bytes dnskey, uint64_t *keys,
    struct zw_error *e);
/* Turns the masks of ENTRY, which are those of FROM, into those of C. */
int zw_cache_import(struct zw_cache *c, const struct zw_cache *from,
    struct zw_cached *entry, struct zw_error *e);
/* Adds a copy of ENTRY.  If C has its like, that ends at the later time. */
int zw_cache_add(struct zw_cache *c, const struct zw_cached *entry,
    struct zw_error *e);
/* Adds a copy of each entry of FROM, as known from SOURCE. */
int zw_cache_merge(struct zw_cache *c, const struct zw_cache *from,
    enum zw_cached_source source, struct zw_error *e);
/* Whether two entries of one cache differ only in their TTLs and ends. */
bool zw_cached_alike(const struct zw_cached *a, const struct zw_cached *b);
/* All of the ENTRIES of that KIND that are seen to be served, in one. */
struct zw_cached zw_cached_served(const struct zw_cached *entries, size_t count,
    enum zw_cached_kind kind);
/* Frees what it holds. */
void zw_cache_free(struct zw_cache *c);

/* Those of KEYS that have the SEP flag; all, if none has. */
uint64_t zw_cache_ksks(const struct zw_cache *c, uint64_t keys);
/* Appends "key 1" or "keys 1 and 2", by their tags. */
void zw_put_key_tags(struct zw_buf *b, const struct zw_cache *c, uint64_t keys);

/* ds_list.c: appends the RDATA of a DS to an entry's list. */
void zw_put_ds_item(struct zw_buf *b, struct zw_bytes ds);
/* Appends an item with the SHA-256 digest of that key of APEX. */
int zw_put_ds_of(struct zw_buf *b, const uint8_t *apex, struct zw_bytes dnskey,
    struct zw_error *e);
/* Sets *KEYS to those that a validator would reach by the list DS. */
int zw_cache_follow(const struct zw_cache *c, struct zw_bytes ds,
    uint64_t *keys, struct zw_error *e);
/* Whether two lists are for the same keys, whatever their digest types. */
bool zw_ds_lists_agree(struct zw_bytes a, struct zw_bytes b);
/* Appends the keys of a list as zw_put_key_tags() does. */
void zw_put_ds_tags(struct zw_buf *b, struct zw_bytes ds);

#endif
