/* Zone digests with the SIMPLE scheme (RFC 8976). */
#ifndef ZW_DNSSEC_ZONEMD_H
#define ZW_DNSSEC_ZONEMD_H

#include "keys/digest.h"
#include "zone/findings.h"
#include "zone/store.h"

#define ZW_ZONEMD_SHA384 1
#define ZW_ZONEMD_SHA512 2
#define ZW_ZONEMD_HASHES 2
#define ZW_ZONEMD_MAX (6 + ZW_DIGEST_MAX)

/* Digests under way, by hash number less one.  All zero is none. */
struct zw_zonemd {
	struct zw_digest *digests[ZW_ZONEMD_HASHES];
};

/*
 * Sets of hashes have bit N for hash N.  Returns the bit for a ZONEMD's RDATA,
 * or 0 if we do not know its scheme or hash.
 */
unsigned zw_zonemd_bit(struct zw_bytes rdata);

/* Appends what NODE adds to a digest. */
void zw_put_digested(struct zw_buf *b, const struct zw_node *node);

/* Starts a digest for each of HASHES.  Close MD even after a failure. */
int zw_zonemd_open(struct zw_zonemd *md, unsigned hashes, struct zw_error *e);
/* Adds DATA to each. */
void zw_zonemd_add(struct zw_zonemd *md, struct zw_bytes data);
/* Writes the RDATA for one hash, and returns its length; 0 if not under way. */
int zw_zonemd_end(struct zw_zonemd *md, uint8_t hash, uint32_t serial,
    uint8_t rdata[ZW_ZONEMD_MAX], struct zw_error *e);
/* Frees the digests. */
void zw_zonemd_close(struct zw_zonemd *md);

/*
 * Judges SET, the apex ZONEMD of ZONE (RFC 8976 4).  Returns how many of its
 * digests match.
 */
int zw_zonemd_verify(const struct zw_store *zone, const struct zw_rrset *set,
    struct zw_findings *faults, struct zw_error *e);

#endif
