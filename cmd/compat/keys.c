/* Which keys dnssec-signzone would use, and for what. */
#include "compat/signzone.h"

#define KEYS_MAX 64
#define NO_ZSK "%s has no ZSK that can sign: supply one, or give -z"

/* Whether the command line has KEY among PATHS; -1 if one is unreadable. */
static int
is_named(const struct zw_ctx *ctx, const char *dir, const char *const *paths,
    const struct zw_key *key, struct zw_error *e)
{
	int named = 0;

	for (; named == 0 && *paths != NULL; paths++) {
		char path[PATH_MAX];
		struct zw_key *other;

		if (zw_key_path(path, dir, *paths, "", e) != 0 ||
		    (other = zw_key_read(ctx, path, e)) == NULL)
			return -1;
		named = zw_dnskey_same(other->rr.rdata, key->rr.rdata);
		zw_key_free(other);
	}
	return named;
}

static int
add_named(struct zw_keyring *ring, const struct zw_ctx *ctx, const char *dir,
    const char *const *paths, struct zw_error *e)
{
	for (; *paths != NULL; paths++) {
		char path[PATH_MAX];
		struct zw_key *key;

		if (zw_key_path(path, dir, *paths, "", e) != 0 ||
		    (key = zw_key_read(ctx, path, e)) == NULL ||
		    zw_keyring_add(ring, key, false, e) != 0)
			return -1;
	}
	return 0;
}

/* A key of the zone that has no files may still have signed it. */
static int
add_fileless(struct zw_keyring *ring, const struct zw_rrset *dnskeys,
    struct zw_error *e)
{
	for (size_t i = 0; dnskeys != NULL && i < dnskeys->count; i++) {
		const struct zw_rr *rr = &dnskeys->rrs[i];
		struct zw_dnskey fields = zw_dnskey_unpack(rr->rdata);
		struct zw_role role = { .published = true, .foreign = true };

		if (zw_keyring_find(ring, rr->rdata) != NULL ||
		    (fields.flags & ZW_FLAG_ZONE) == 0 ||
		    fields.protocol != ZW_PROTOCOL_DNSSEC)
			continue;
		if ((role.key = zw_key_new(rr, e)) == NULL)
			return -1;
		if (ZW_APPEND(ring, e, role) != 0) {
			zw_key_free(role.key);
			return -1;
		}
	}
	return 0;
}

/* Sets all of the Nth key's role but what it signs. */
static int
choose(struct zw_signzone_keys *keys, size_t n, const struct zw_store *zone,
    const struct zw_signzone_params *p, struct zw_error *e)
{
	struct zw_role *role = &keys->ring.at[n];
	struct zw_key *key = role->key;
	const struct zw_rrset *dnskeys = zw_node_find(&zone->top, ZW_DNSKEY);
	int as_ksk = is_named(zone->ctx, p->key_dir, p->ksks, key, e);
	int named = as_ksk != 0 ?
	    as_ksk :
	    is_named(zone->ctx, p->key_dir, p->keys, key, e);
	bool due = role->ksk || role->zsk || role->foreign;
	bool in_zone;

	if (named < 0)
		return -1;
	/* Only smart signing revokes a key by its Revoke time. */
	if (!p->smart && !zw_rrset_has(dnskeys, key->rr.rdata) && !named)
		zw_key_set_flags(key,
		    key->fields.flags & ~ZW_FLAG_REVOKE & 0xffff);
	in_zone = zw_rrset_has(dnskeys, key->rr.rdata);
	if (p->smart) {
		role->published |= in_zone && !role->removed;
	} else {
		*role = (struct zw_role){ .key = key,
			.published = in_zone,
			.foreign = role->foreign,
			.active = named > 0 ||
			    (in_zone && p->keys[0] == NULL &&
				key->has_private && !key->external) };
	}
	role->keeps_sigs = (due || !p->drop_inactive) &&
	    (role->published || role->active || !p->drop_unpublished);
	if (as_ksk > 0 || zw_key_is_ksk(key))
		keys->ksks |= UINT64_C(1) << n;
	return 0;
}

static bool
is_ksk(const struct zw_signzone_keys *keys, size_t n)
{
	return (keys->ksks >> n & 1) != 0;
}

static bool
has_ksk(const struct zw_signzone_keys *keys, uint8_t algorithm)
{
	for (size_t i = 0; i < keys->ring.count; i++) {
		const struct zw_role *role = &keys->ring.at[i];

		if (is_ksk(keys, i) && (role->published || role->active) &&
		    role->key->fields.algorithm == algorithm &&
		    (role->key->fields.flags & ZW_FLAG_REVOKE) == 0)
			return true;
	}
	return false;
}

int
zw_signzone_find_keys(struct zw_signzone_keys *keys,
    const struct zw_store *zone, const struct zw_signzone_params *p,
    struct zw_error *e)
{
	struct zw_keyring *ring = &keys->ring;
	bool signs_data = false;

	if (add_named(ring, zone->ctx, p->key_dir, p->keys, e) != 0 ||
	    add_named(ring, zone->ctx, p->key_dir, p->ksks, e) != 0 ||
	    zw_keyring_scan(ring, zone->ctx,
		p->key_dir != NULL ? p->key_dir : ".", zone->apex, e) != 0 ||
	    add_fileless(ring, zw_node_find(&zone->top, ZW_DNSKEY), e) != 0)
		return -1;
	if (ring->count > KEYS_MAX)
		return zw_fail(e,
		    "%s has more than %d keys: move old ones away",
		    ZW_NAME(zone->apex), KEYS_MAX);
	for (size_t i = 0; i < ring->count; i++)
		if (choose(keys, i, zone, p, e) != 0)
			return -1;
	for (size_t i = 0; i < ring->count; i++) {
		struct zw_role *role = &ring->at[i];

		role->zsk = !is_ksk(keys, i) || p->ksk_signs_all;
		role->ksk = is_ksk(keys, i) || !p->ksk_only ||
		    !has_ksk(keys, role->key->fields.algorithm);
		signs_data |= role->active && role->zsk;
	}
	if (zw_keyring_close(ring, zone->ctx, zone->apex, e) != 0)
		return -1;
	if (!signs_data && !p->may_lack_zsk)
		return zw_fail(e, NO_ZSK, ZW_NAME(zone->apex));
	if (!signs_data)
		zw_warn(zone->ctx, ZW_RULE_ZSK_MISSING, NULL, NO_ZSK,
		    ZW_NAME(zone->apex));
	return 0;
}
