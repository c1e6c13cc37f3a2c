/*
 * A key and signing policy: BIND's dnssec-policy, as zonewright-policy(5) has
 * it.
 */
#ifndef ZW_STATE_POLICY_H
#define ZW_STATE_POLICY_H

#include "base/arena.h"
#include "base/context.h"

#define ZW_KASP_KEYS_MAX 16

/* One line of "keys": a job that one key after another does. */
struct zw_kasp_key {
	bool ksk, zsk; /* a CSK has both */
	uint8_t algorithm;
	uint32_t bits;	   /* of RSA; 0 if not given */
	uint32_t lifetime; /* 0 for unlimited */
	uint32_t tag_min, tag_max;
	const char *token; /* the URI of its key-store, or NULL */
};

/* Durations are in seconds.  The policy "insecure" has no keys. */
struct zw_kasp {
	const char *name;
	struct zw_kasp_key keys[ZW_KASP_KEYS_MAX];
	size_t nkeys;
	uint32_t dnskey_ttl, max_zone_ttl, propagation;
	uint32_t ds_ttl, parent_propagation;
	uint32_t publish_safety, retire_safety, purge;
	uint32_t validity, dnskey_validity, refresh, jitter;
	bool nsec3, opt_out;
	uint32_t salt_len;
	bool cdnskey, offline_ksk, manual, adt;
	uint32_t cds_digests; /* bit N for digest type N */
};

/* A configuration, whose policies are all sound.  All zero is an empty one. */
struct zw_kasps {
	const char *path;
	const struct zw_statement *statements;
	ZW_VECTOR(struct zw_kasp) defined;
	struct zw_arena arena;
};

/* The built-in policy of that NAME, or NULL. */
const struct zw_kasp *zw_kasp_built_in(const char *name);
/* Reads PATH, or else TEXT under that name.  Free ALL even after a failure. */
int zw_kasps_read(struct zw_kasps *all, const struct zw_ctx *ctx,
    const char *path, const struct zw_text *text, struct zw_error *e);
/*
 * The policy NAME; if that is NULL, the one that ZONE has, or the only one.
 * An empty configuration gives "default".  It lasts as long as ALL.
 */
const struct zw_kasp *zw_kasps_choose(const struct zw_kasps *all,
    const char *name, const uint8_t *zone, struct zw_error *e);
/* Frees what it holds. */
void zw_kasps_free(struct zw_kasps *all);

/* "KSK", "ZSK" or "CSK". */
const char *zw_role_name(bool ksk, bool zsk);

/* policy_options.c: sets K from the dnssec-policy statement S of ALL. */
int zw_kasp_parse(struct zw_kasp *k, const struct zw_ctx *ctx,
    const struct zw_kasps *all, const struct zw_statement *s,
    struct zw_error *e);
/* policy_check.c: fails if K, which stands AT that place, cannot work. */
int zw_kasp_check(const struct zw_kasp *k, const struct zw_ctx *ctx,
    const struct zw_where *at, struct zw_error *e);
/* The longest TTL to reckon with while none is known. */
uint32_t zw_kasp_zone_ttl(const struct zw_kasp *k);
/* How long a new key is published before it is used (RFC 7583 3.2.1). */
int64_t zw_kasp_lead(const struct zw_kasp *k);

#endif
