/* Digests of keys, as DS, CDS and DSSO hold them (RFC 4034 5). */
#ifndef ZW_DNSSEC_DS_H
#define ZW_DNSSEC_DS_H

#include "zone/store.h"

#define ZW_DS_SHA1 1
#define ZW_DS_SHA256 2
#define ZW_DS_SHA384 4
#define ZW_DS_MAX (4 + 48)

/* In a set of digest types, bit N stands for type N. */
#define ZW_DS_TYPES 32

/* Whether the set DIGESTS has that TYPE. */
static inline bool
zw_digests_have(uint32_t digests, uint8_t type)
{
	return type < ZW_DS_TYPES && (digests >> type & 1) != 0;
}

/* Gives SINK a record of TYPE for each of the DIGESTS of KEY, with its TTL. */
int zw_ds_each(const struct zw_rr *key, uint32_t digests, uint16_t type,
    zw_rr_sink *sink, void *arg, struct zw_error *e);
/* Writes the RDATA for the DNSKEY or CDNSKEY record KEY; returns its length. */
int zw_ds_make(uint8_t rdata[ZW_DS_MAX], const struct zw_rr *key,
    uint8_t digest_type, struct zw_error *e);
/* 1 if DS is a digest of KEY, of a type that we know. */
int zw_ds_matches(struct zw_bytes ds, const struct zw_rr *key,
    struct zw_error *e);
/* Whether two are for one key.  Across digest types, tag and algorithm tell. */
bool zw_ds_same_key(struct zw_bytes a, struct zw_bytes b);

/* 1 if ANCHOR is KEY itself, or a DS, CDS or DSSO for it, at its owner. */
int zw_anchor_matches(const struct zw_codes *codes, const struct zw_rr *anchor,
    const struct zw_rr *key, struct zw_error *e);
/* Whether RR, a CDS or CDNSKEY, asks to remove the DS (RFC 8078 4). */
bool zw_cds_is_delete(const struct zw_rr *rr);
/* Whether it does so in a form, or in a SET, that a parent must not accept. */
bool zw_cds_is_bad_delete(const struct zw_rrset *set, const struct zw_rr *rr);
#define ZW_CDS_BAD_DELETE "the delete form must be exact, and alone"
/*
 * 1 if a CDS and a CDNSKEY RRset say the same (RFC 7344 4), by their first
 * ZW_SIGS_MAX records.  For an unknown digest type, tag and algorithm tell.
 */
int zw_cds_agree(const struct zw_rrset *cds, const struct zw_rrset *cdnskey,
    struct zw_error *e);

/* Whether KEYS, which may be NULL, have an unrevoked key with the SEP flag. */
bool zw_has_ksk(const struct zw_rrset *keys);
/* Makes TWIN the same key with the other REVOKE flag.  It lives in BUFFER. */
int zw_key_twin(struct zw_rr *twin, const struct zw_rr *key,
    struct zw_buf *buffer, struct zw_error *e);

/* Whether the DNSKEY records KEYS show the key of KEY as revoked. */
bool zw_keys_revoke(const struct zw_rr *keys, size_t count,
    const struct zw_rr *key);

/*
 * Gives SINK the keys of a DNSKEY RRset that a parent should point to: the
 * unrevoked KSKs, or where there are none or with ALL, every unrevoked zone
 * key.
 */
int zw_entry_keys(const struct zw_rrset *set, bool all, zw_rr_sink *sink,
    void *arg, struct zw_error *e);

#endif
