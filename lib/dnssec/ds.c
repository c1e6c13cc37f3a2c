#include "dnssec/ds.h"

#include "dns/dnskey.h"
#include "dnssec/rrsig.h"
#include "keys/digest.h"

int
zw_ds_make(uint8_t rdata[ZW_DS_MAX], const struct zw_rr *key,
    uint8_t digest_type, struct zw_error *e)
{
	static const enum zw_hash
	    hashes[] = { [1] = ZW_SHA1, [2] = ZW_SHA256, [4] = ZW_SHA384 };
	struct zw_dnskey fields = zw_dnskey_unpack(key->rdata);
	size_t len = zw_ds_digest_len(digest_type);
	uint8_t owner[ZW_NAME_MAX];
	struct zw_digest *digest;
	int status;

	if (len == 0)
		return zw_fail(e, "digest type %u is not supported",
		    digest_type);
	if ((digest = zw_digest_new(hashes[digest_type], e)) == NULL)
		return -1;
	zw_store16(rdata, fields.tag);
	rdata[2] = fields.algorithm;
	rdata[3] = digest_type;
	zw_name_lower(owner, key->owner);
	zw_digest_add(digest, zw_name_bytes(owner));
	zw_digest_add(digest, key->rdata);
	status = zw_digest_end(digest, rdata + 4, e);
	zw_digest_free(digest);
	return status != 0 ? -1 : 4 + (int)len;
}

int
zw_ds_matches(struct zw_bytes ds, const struct zw_rr *key, struct zw_error *e)
{
	uint8_t made[ZW_DS_MAX];
	int len;

	if (ds.len < 4 || zw_ds_digest_len(ds.data[3]) == 0 ||
	    zw_load16(ds.data) != zw_dnskey_unpack(key->rdata).tag)
		return 0;
	if ((len = zw_ds_make(made, key, ds.data[3], e)) < 0)
		return -1;
	return zw_bytes_equal(ds, (struct zw_bytes){ made, (size_t)len });
}

bool
zw_ds_same_key(struct zw_bytes a, struct zw_bytes b)
{
	return memcmp(a.data, b.data, 3) == 0 &&
	    (a.data[3] != b.data[3] || zw_bytes_equal(a, b));
}

int
zw_anchor_matches(const struct zw_codes *codes, const struct zw_rr *anchor,
    const struct zw_rr *key, struct zw_error *e)
{
	if (!zw_name_equal(anchor->owner, key->owner))
		return 0;
	if (anchor->type == ZW_DNSKEY || anchor->type == ZW_CDNSKEY)
		return zw_bytes_equal(anchor->rdata, key->rdata);
	if (anchor->type == ZW_DS || anchor->type == ZW_CDS ||
	    anchor->type == codes->dsso)
		return zw_ds_matches(anchor->rdata, key, e);
	return 0;
}

bool
zw_cds_is_delete(const struct zw_rr *rr)
{
	return rr->rdata.data[rr->type == ZW_CDS ? 2 : 3] == 0;
}

bool
zw_cds_is_bad_delete(const struct zw_rrset *set, const struct zw_rr *rr)
{
	const uint8_t form[5] = {
		[2] = rr->type == ZW_CDS ? 0 : ZW_PROTOCOL_DNSSEC
	};

	return zw_cds_is_delete(rr) &&
	    (set->count > 1 ||
		!zw_bytes_equal(rr->rdata,
		    (struct zw_bytes){ form, sizeof(form) }));
}

static int
corresponds(const struct zw_rr *cds, const struct zw_rr *cdnskey,
    struct zw_error *e)
{
	struct zw_dnskey key = zw_dnskey_unpack(cdnskey->rdata);
	const uint8_t *ds = cds->rdata.data;

	if (zw_cds_is_delete(cds) || zw_cds_is_delete(cdnskey))
		return zw_cds_is_delete(cds) && zw_cds_is_delete(cdnskey);
	if (zw_ds_digest_len(ds[3]) == 0)
		return zw_load16(ds) == key.tag && ds[2] == key.algorithm;
	return zw_ds_matches(cds->rdata, cdnskey, e);
}

/* 1 if every record of SET has a counterpart in OTHER. */
static int
is_mirrored(const struct zw_rrset *set, const struct zw_rrset *other,
    struct zw_error *e)
{
	int found = 1;

	for (size_t i = 0; found > 0 && i < ZW_MIN(set->count, ZW_SIGS_MAX);
	     i++) {
		found = 0;
		for (size_t n = 0;
		     found == 0 && n < ZW_MIN(other->count, ZW_SIGS_MAX); n++)
			found = set->type == ZW_CDS ?
			    corresponds(&set->rrs[i], &other->rrs[n], e) :
			    corresponds(&other->rrs[n], &set->rrs[i], e);
	}
	return found;
}

int
zw_cds_agree(const struct zw_rrset *cds, const struct zw_rrset *cdnskey,
    struct zw_error *e)
{
	int agree = is_mirrored(cds, cdnskey, e);

	return agree > 0 ? is_mirrored(cdnskey, cds, e) : agree;
}

bool
zw_has_ksk(const struct zw_rrset *keys)
{
	for (size_t i = 0; keys != NULL && i < keys->count; i++)
		if (zw_dnskey_has(keys->rrs[i].rdata, ZW_FLAG_SEP) &&
		    !zw_dnskey_has(keys->rrs[i].rdata, ZW_FLAG_REVOKE))
			return true;
	return false;
}

int
zw_key_twin(struct zw_rr *twin, const struct zw_rr *key, struct zw_buf *buffer,
    struct zw_error *e)
{
	buffer->len = 0;
	zw_put16(buffer, zw_load16(key->rdata.data) ^ ZW_FLAG_REVOKE);
	zw_put(buffer, key->rdata.data + 2, key->rdata.len - 2);
	*twin = *key;
	twin->rdata = zw_buf_bytes(buffer);
	return zw_buf_check(buffer, e);
}

bool
zw_keys_revoke(const struct zw_rr *keys, size_t count, const struct zw_rr *key)
{
	for (size_t i = 0; i < count; i++)
		if (zw_dnskey_has(keys[i].rdata, ZW_FLAG_REVOKE) &&
		    zw_dnskey_same(keys[i].rdata, key->rdata))
			return true;
	return false;
}

static bool
is_usable(const struct zw_rrset *set, const struct zw_rr *key)
{
	return zw_dnskey_has(key->rdata, ZW_FLAG_ZONE) &&
	    !zw_keys_revoke(set->rrs, set->count, key) &&
	    zw_dnskey_unpack(key->rdata).protocol == ZW_PROTOCOL_DNSSEC;
}

int
zw_entry_keys(const struct zw_rrset *set, bool all, zw_rr_sink *sink, void *arg,
    struct zw_error *e)
{
	bool has_ksk = false;

	for (size_t i = 0; i < set->count; i++)
		has_ksk |= zw_dnskey_has(set->rrs[i].rdata, ZW_FLAG_SEP);
	for (size_t i = 0; i < set->count; i++) {
		const struct zw_rr *key = &set->rrs[i];

		if (is_usable(set, key) &&
		    (all || !has_ksk ||
			zw_dnskey_has(key->rdata, ZW_FLAG_SEP)) &&
		    sink(arg, key, e) != 0)
			return -1;
	}
	return 0;
}

int
zw_ds_each(const struct zw_rr *key, uint32_t digests, uint16_t type,
    zw_rr_sink *sink, void *arg, struct zw_error *e)
{
	uint8_t rdata[ZW_DS_MAX];
	struct zw_rr ds = *key;
	int len;

	ds.type = type;
	for (uint8_t digest = 0; digest < ZW_DS_TYPES; digest++) {
		if (!zw_digests_have(digests, digest))
			continue;
		if ((len = zw_ds_make(rdata, key, digest, e)) < 0)
			return -1;
		ds.rdata = (struct zw_bytes){ rdata, (size_t)len };
		if (sink(arg, &ds, e) != 0)
			return -1;
	}
	return 0;
}
