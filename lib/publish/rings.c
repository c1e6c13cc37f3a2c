/* The keys that sign a version, and their roles. */
#include "base/file.h"
#include "dnssec/ds.h"
#include "dnssec/rrsig.h"
#include "publish/publishing.h"

/*
 * A source that is itself signed still has the keys that were removed long ago.
 */
static int
add_archived(struct zw_keyring *ring, struct zw_publishing *z,
    const struct zw_store *zone, struct zw_error *e)
{
	const struct zw_rrset *keys = zw_node_find(&zone->top, ZW_DNSKEY);
	char archive[PATH_MAX], path[PATH_MAX];

	if (zw_path(archive, e, "%s/archive", z->paths.keys) != 0)
		return -1;
	for (size_t i = 0; keys != NULL && i < keys->count; i++) {
		struct zw_key *key;

		if (zw_keyring_find(ring, keys->rrs[i].rdata) != NULL)
			continue;
		if ((key = zw_key_salvage(&keys->rrs[i], archive, e)) == NULL)
			return -1;
		if (zw_path(path, e, "%s.key", key->path) != 0 ||
		    zw_is_missing(path))
			zw_key_free(key);
		else if (zw_keyring_take(ring,
			     (struct zw_role){ key, .removed = true,
				 .sync = ZW_SYNC_OFF },
			     e) != 0)
			return -1;
	}
	return 0;
}

/* 1 if the parent was last seen with a DS for KEY. */
static int
has_ds(const struct zw_ledger *l, struct zw_bytes key, struct zw_error *e)
{
	struct zw_cache one = { 0 };
	uint64_t keys = 0;
	int status;

	zw_name_copy(one.apex, l->cache.apex);
	if ((status = zw_cache_add_key(&one, key, &keys, e)) == 0)
		status = zw_cache_follow(&one,
		    zw_ledger_served(l, ZW_CACHED_DS).ds, &keys, e);
	zw_cache_free(&one);
	return status != 0 ? -1 : keys != 0;
}

/* A CDS of ours must not take away the DS of another operator's key in ZONE. */
static int
keep_foreign_ds(struct zw_keyring *ring, const struct zw_ledger *l,
    const struct zw_store *zone, struct zw_error *e)
{
	const struct zw_rrset *given = zw_node_find(&zone->top, ZW_DNSKEY);
	bool asks = false;

	for (size_t i = 0; i < ring->count; i++)
		asks |= ring->at[i].sync == ZW_SYNC_ON;

	for (size_t i = 0; asks && given != NULL && i < given->count; i++) {
		const struct zw_rr *rr = &given->rrs[i];
		const int stays = zw_keyring_find(ring, rr->rdata) == NULL ?
		    has_ds(l, rr->rdata, e) :
		    0;
		struct zw_key *key;

		if (stays < 0)
			return -1;
		if (stays > 0 &&
		    ((key = zw_key_new(rr, e)) == NULL ||
			zw_keyring_take(ring,
			    (struct zw_role){ key, .foreign = true,
				.sync = ZW_SYNC_ON },
			    e) != 0))
			return -1;
	}
	return 0;
}

static int
close_ring(struct zw_keyring *ring, struct zw_publishing *z,
    const struct zw_store *zone, struct zw_error *e)
{
	if (add_archived(ring, z, zone, e) != 0 ||
	    zw_keyring_close(ring, &z->ctx, zone->apex, e) != 0 ||
	    zw_keyring_add_foreign(ring, zone, e) != 0)
		return -1;
	return keep_foreign_ds(ring, &z->state.ledger, zone, e);
}

int
zw_ring_add_ref(struct zw_keyring *ring, struct zw_publishing *z,
    struct zw_error *e)
{
	struct zw_key *key;

	if (z->kasp->ref_key == NULL)
		return 0;
	if ((key = zw_key_read(&z->ctx, z->kasp->ref_key, e)) == NULL)
		return zw_fail_within(e, "dnskeyref-key");
	zw_records_free(&z->refs);
	if (zw_records_add(&z->refs, &key->rr, e) != 0) {
		zw_key_free(key);
		return -1;
	}
	/*
	 * Under a DS, resolvers fail on a signature by another name, so the
	 * zone's own keys go first.
	 */
	for (size_t i = 0; i < ring->count; i++)
		if (ring->at[i].published && ring->at[i].ksk) {
			zw_key_free(key);
			return 0;
		}
	return zw_keyring_add(ring, key, true, e);
}

static int
borrow_all(struct zw_keyring *ring, const struct zw_keyring *from,
    struct zw_error *e)
{
	for (size_t i = 0; i < from->count; i++)
		if (zw_keyring_borrow(ring, from->at[i], e) != 0)
			return -1;
	return 0;
}

int
zw_ring_as_planned(struct zw_keyring *ring, struct zw_publishing *z,
    const struct zw_store *zone, struct zw_error *e)
{
	const uint64_t signers =
	    zw_ledger_served(&z->state.ledger, ZW_CACHED_DATA).signers;

	if (borrow_all(ring, &z->state.ring, e) != 0)
		return -1;
	/*
	 * So that a rollover does not make secondaries transfer the whole zone.
	 */
	ZW_EACH(struct zw_role, role, ring) {
		role->hands_over =
		    zw_key_hands_over(&role->key->state, &role->key->timing) &&
		    role->key->has_private &&
		    (zw_cache_find_key(&z->state.ledger.cache,
			 role->key->rr.rdata) &
			signers) != 0;
		role->active |= role->hands_over;
	}
	return zw_ring_add_ref(ring, z, e) != 0 ? -1 :
						  close_ring(ring, z, zone, e);
}

/*
 * Adds the key if the state could not read it, with its secret if that is left.
 */
static int
salvage(struct zw_keyring *ring, struct zw_publishing *z, struct zw_bytes rdata,
    struct zw_error *e)
{
	const struct zw_rr rr = { z->state.apex, rdata, 0, ZW_DNSKEY,
		ZW_CLASS_IN };
	struct zw_key *key;

	if (zw_keyring_find(ring, rdata) != NULL)
		return 0;
	if ((key = zw_key_salvage(&rr, z->paths.keys, e)) == NULL &&
	    (key = zw_key_new(&rr, e)) == NULL)
		return -1;
	return zw_keyring_take(ring, (struct zw_role){ key }, e);
}

/*
 * A key that cannot be unlocked signs nothing.  Its signatures on the key sets
 * stay while they last, and a KSK signs the data in the place of a ZSK.
 */
static void
unlock_what_is_there(struct zw_keyring *ring, struct zw_publishing *z)
{
	struct zw_tokens tokens = { 0 };
	struct zw_error cause;

	if (zw_ring_add_ref(ring, z, &cause) != 0)
		zw_report(&z->ctx, ZW_LEVEL_ERROR, &cause);
	ZW_EACH(struct zw_role, role, ring) {
		role->active = (role->ksk || role->zsk) &&
		    role->key->has_private && !role->key->external;
		if (role->active &&
		    zw_key_unlock_among(&z->ctx, role->key, &tokens, &cause) !=
			0) {
			zw_report(&z->ctx, ZW_LEVEL_ERROR, &cause);
			tokens = (struct zw_tokens){ 0 };
			role->active = false;
			role->foreign = true;
		}
	}
}

static int
find_served_role(struct zw_role *role, const struct zw_ledger *l,
    struct zw_error *e)
{
	const struct zw_cached keys = zw_ledger_served(l, ZW_CACHED_DNSKEY),
			       data = zw_ledger_served(l, ZW_CACHED_DATA);
	const uint64_t bit = zw_cache_find_key(&l->cache, role->key->rr.rdata);
	const uint8_t algorithm = role->key->fields.algorithm;
	uint64_t asked, published = 0;

	if (zw_cache_follow(&l->cache, zw_ledger_served(l, ZW_CACHED_CDS).ds,
		&asked, e) != 0)
		return -1;
	for (size_t i = 0; i < l->cache.nkeys; i++)
		if ((keys.keys & ZW_BIT(i)) != 0)
			published |=
			    zw_algorithm_bit(zw_dnskey_unpack(l->cache.keys[i])
						 .algorithm);
	role->published = (keys.keys & bit) != 0;
	role->removed &= !role->published;
	role->ksk = (keys.signers & bit) != 0;
	/* An algorithm signs before its keys are published, and after. */
	role->zsk = (data.signers & bit) != 0 ||
	    (role->zsk &&
		(data.algorithms & ~published & zw_algorithm_bit(algorithm)) !=
		    0);
	role->sync = (asked & bit) != 0 ? ZW_SYNC_ON : ZW_SYNC_OFF;
	return 0;
}

int
zw_ring_as_served(struct zw_keyring *ring, struct zw_publishing *z,
    const struct zw_store *zone, struct zw_error *e)
{
	const struct zw_ledger *l = &z->state.ledger;
	const uint64_t served = zw_ledger_served(l, ZW_CACHED_DNSKEY).keys;

	if (borrow_all(ring, &z->state.ring, e) != 0)
		return -1;
	for (size_t i = 0; i < l->cache.nkeys; i++)
		if ((served & ZW_BIT(i)) != 0 &&
		    salvage(ring, z, l->cache.keys[i], e) != 0)
			return -1;
	for (size_t i = 0; i < ring->count && l->served.exists; i++)
		if (!zw_key_is_revoked(ring->at[i].key) &&
		    (!z->kasp->offline_ksk || !ring->at[i].borrowed) &&
		    find_served_role(&ring->at[i], l, e) != 0)
			return -1;
	unlock_what_is_there(ring, z);
	return close_ring(ring, z, zone, e);
}

int
zw_ring_as_signed(struct zw_keyring *ring, struct zw_publishing *z,
    const struct zw_node *apex, bool all, struct zw_error *e)
{
	const struct zw_rrset *keys = zw_node_find(apex, ZW_DNSKEY);

	if (borrow_all(ring, &z->state.ring, e) != 0)
		return -1;
	for (size_t i = 0; keys != NULL && i < keys->count; i++)
		if (zw_dnskey_has(keys->rrs[i].rdata, ZW_FLAG_ZONE) &&
		    salvage(ring, z, keys->rrs[i].rdata, e) != 0)
			return -1;
	ZW_EACH(struct zw_role, role, ring) {
		const bool borrowed = role->borrowed;

		*role = zw_role_in(role->key, apex);
		role->borrowed = borrowed;
		role->zsk |= all && role->published && zw_key_is_zsk(role->key);
	}
	unlock_what_is_there(ring, z);
	return zw_keyring_close(ring, &z->ctx, z->state.apex, e);
}
