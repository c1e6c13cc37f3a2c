/* DNSKEY, CDS and CDNSKEY from the source and the keyring. */
#include "dnssec/ds.h"
#include "sign/signing.h"

static uint32_t
choose_ttl(const struct zw_signing *s, const struct zw_rrset *old)
{
	uint32_t ttl = UINT32_MAX;

	if (s->params->dnskey_ttl != ZW_UNSET)
		return (uint32_t)s->params->dnskey_ttl;
	if (old != NULL && !old->rrs->no_ttl)
		return old->ttl;
	for (size_t i = 0; i < s->ring->count; i++)
		if (s->ring->at[i].published && !s->ring->at[i].key->rr.no_ttl)
			ttl = ZW_MIN(ttl, s->ring->at[i].key->rr.ttl);
	if (ttl != UINT32_MAX)
		return ttl;
	return s->zone->has_soa ? s->zone->soa_ttl : ZW_TTL_DEFAULT;
}

/* Whether a key in the source is deleted, or now has a revoked twin. */
static bool
is_withdrawn(const struct zw_signing *s, struct zw_bytes dnskey)
{
	const struct zw_role *role = zw_keyring_find(s->ring, dnskey);

	return role != NULL &&
	    (role->removed ||
		(role->published && !zw_dnskey_has(dnskey, ZW_FLAG_REVOKE) &&
		    zw_key_is_revoked(role->key)));
}

static int
add_dnskeys(struct zw_signing *s, const struct zw_rrset *old, uint32_t ttl,
    struct zw_error *e)
{
	for (size_t i = 0; old != NULL && i < old->count; i++)
		if (!is_withdrawn(s, old->rrs[i].rdata) &&
		    zw_signing_add(s, ZW_DNSKEY, ttl, old->rrs[i].rdata, e) !=
			0)
			return -1;
	for (size_t i = 0; s->adds_keys && i < s->ring->count; i++)
		if (s->ring->at[i].published &&
		    zw_signing_add(s, ZW_DNSKEY, ttl,
			s->ring->at[i].key->rr.rdata, e) != 0)
			return -1;
	return 0;
}

struct sync {
	struct zw_signing *s;
	uint32_t cds_ttl, cdnskey_ttl;
};

static int
add_sync(void *arg, const struct zw_rr *key, struct zw_error *e)
{
	const struct sync *sync = arg;
	struct zw_signing *s = sync->s;
	const struct zw_role *role = zw_keyring_find(s->ring, key->rdata);
	enum zw_sync state = role != NULL ? role->sync : ZW_SYNC_UNSTATED;
	const struct zw_rr rr = { s->zone->apex, key->rdata, sync->cds_ttl,
		.rclass = s->zone->rclass };

	if (state == ZW_SYNC_OFF ||
	    (state == ZW_SYNC_UNSTATED && !s->params->cds))
		return 0;
	if (zw_ds_each(&rr, s->params->cds_digests, ZW_CDS, zw_records_add,
		&s->apex_records, e) != 0)
		return -1;
	return s->params->cdnskey ?
	    zw_signing_add(s, ZW_CDNSKEY, sync->cdnskey_ttl, key->rdata, e) :
	    0;
}

/* RFC 8078 4 */
static int
add_delete(struct zw_signing *s, uint32_t ttl, struct zw_error *e)
{
	static const uint8_t cds[5], cdnskey[5] = { [2] = ZW_PROTOCOL_DNSSEC };

	if (zw_signing_add(s, ZW_CDS, ttl,
		(struct zw_bytes){ cds, sizeof(cds) }, e) != 0)
		return -1;
	return zw_signing_add(s, ZW_CDNSKEY, ttl,
	    (struct zw_bytes){ cdnskey, sizeof(cdnskey) }, e);
}

/* 1 if a CDS or CDNSKEY is for one of our keys that is revoked or done. */
static int
is_over(const struct zw_signing *s, const struct zw_rr *rr, struct zw_error *e)
{
	struct zw_buf twin = { 0 };
	int match = 0;

	for (size_t i = 0; match == 0 && i < s->ring->count; i++) {
		const struct zw_role *role = &s->ring->at[i];
		struct zw_rr key = role->key->rr;
		bool revoked = zw_dnskey_has(key.rdata, ZW_FLAG_REVOKE);

		/* The record was made before any revocation. */
		if (revoked && zw_key_twin(&key, &role->key->rr, &twin, e) != 0)
			match = -1;
		else if (revoked || role->removed || role->sync == ZW_SYNC_OFF)
			match = zw_anchor_matches(&s->ctx->codes, rr, &key, e);
	}
	zw_buf_free(&twin);
	return match;
}

/* Keeps one of the source's CDS or CDNSKEY records, unless it is stale. */
static int
carry_sync(struct zw_signing *s, const struct zw_rrset *keys,
    const struct zw_rr *rr, uint32_t ttl, struct zw_error *e)
{
	int over = is_over(s, rr, e),
	    match = zw_cds_is_delete(rr) || !s->adds_keys;

	if (over != 0)
		return over < 0 ? -1 : 0;
	for (size_t i = 0; match == 0 && i < keys->count; i++)
		match = zw_anchor_matches(&s->ctx->codes, rr, &keys->rrs[i], e);
	if (match < 0)
		return -1;
	if (match == 0)
		zw_warn(s->ctx, ZW_RULE_CDS_KEY, &rr->at,
		    "this %s matches no DNSKEY%s",
		    ZW_TYPE(&s->ctx->codes, rr->type),
		    s->params->cds ? ", and is left out" : "");
	if (match == 0 && s->params->cds)
		return 0;
	return zw_signing_add(s, rr->type, ttl, rr->rdata, e);
}

bool
zw_signing_shuns_ds(const struct zw_signing *s)
{
	return !s->keeps_denial &&
	    !zw_is_standard_chain(s->chain.params.kind) &&
	    !s->ctx->waived[ZW_RULE_DS_NO_CHAIN];
}

static int
add_all_sync(struct zw_signing *s, const struct zw_node *source,
    const struct zw_rrset *keys, struct zw_error *e)
{
	struct sync sync = { s, keys->ttl, keys->ttl };
	const bool shuns_ds = zw_signing_shuns_ds(s);
	bool deleting = false, is_asked = s->params->cds;

	for (size_t n = 0; n < 2; n++) {
		uint16_t type = n == 0 ? ZW_CDS : ZW_CDNSKEY;
		const struct zw_rrset *old = zw_node_find(source, type);
		uint32_t *ttl =
		    type == ZW_CDS ? &sync.cds_ttl : &sync.cdnskey_ttl;

		if (old != NULL && s->params->dnskey_ttl == ZW_UNSET)
			*ttl = old->ttl;
		for (size_t i = 0; old != NULL && i < old->count; i++) {
			const struct zw_rr *rr = &old->rrs[i];

			deleting |= zw_cds_is_delete(rr);
			if (zw_cds_is_bad_delete(old, rr))
				zw_warn(s->ctx, ZW_RULE_CDS_DELETE, &rr->at,
				    ZW_CDS_BAD_DELETE);
			if (shuns_ds && !zw_cds_is_delete(rr))
				is_asked = true;
			else if (carry_sync(s, keys, rr, *ttl, e) != 0)
				return -1;
		}
	}
	if (deleting && s->params->cds)
		zw_warn(s->ctx, ZW_RULE_CDS_DELETE, NULL,
		    "no CDS is added: the zone asks for its DS to be deleted");
	else if (shuns_ds && is_asked)
		zw_warn(s->ctx, ZW_RULE_DS_NO_CHAIN, NULL,
		    "CDS and CDNSKEY are left out: without NSEC or NSEC3, a DS "
		    "would make negative answers bogus");
	if (deleting || shuns_ds || (!s->adds_keys && !s->params->cds))
		return 0;
	return zw_entry_keys(keys, false, add_sync, &sync, e);
}

int
zw_signing_add_keyset(struct zw_signing *s, const struct zw_node *source,
    struct zw_error *e)
{
	const struct zw_rrset *old = zw_node_find(source, ZW_DNSKEY);
	struct zw_records *records = &s->apex_records;
	struct zw_rrset keys = { .ttl = choose_ttl(s, old) };
	size_t first = records->count;

	if (add_dnskeys(s, old, keys.ttl, e) != 0)
		return -1;
	/* A copy, since the list moves as it grows. */
	if ((keys.count = records->count - first) > 0 &&
	    (keys.rrs = zw_arena_copy(&records->arena, records->at + first,
		 keys.count * sizeof(*keys.rrs), e)) == NULL)
		return -1;
	if ((s->params->insecure ? add_delete(s, keys.ttl, e) :
				   add_all_sync(s, source, &keys, e)) != 0)
		return -1;
	for (size_t i = 0; i < source->count; i++) {
		const struct zw_rrset *set = &source->sets[i];

		for (size_t n = 0; n < set->nsigs && zw_is_key_type(set->type);
		     n++)
			if (zw_records_add(records, &set->sigs[n], e) != 0)
				return -1;
	}
	return 0;
}
