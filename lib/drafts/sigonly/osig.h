/* Off-tree signatures (draft-stjohns-dnssec-sigonly-00 2.2.1 and 2.4). */
#ifndef ZW_DRAFTS_SIGONLY_OSIG_H
#define ZW_DRAFTS_SIGONLY_OSIG_H

#include "dnssec/rrsig.h"

/* What the Signer Name stands for. */
enum {
	ZW_OSIG_DNSKEY = 1,
	ZW_OSIG_CERT = 2,
};

/* The fields.  The signer and the signature are borrowed. */
struct zw_osig {
	uint16_t key_tag;
	uint8_t algorithm, name_type;
	uint32_t inception, expiration;
	uint16_t signer_tag;
	const uint8_t *signer;
	struct zw_bytes signature;
};

/* Takes well-formed RDATA. */
struct zw_osig zw_osig_unpack(struct zw_bytes rdata);
/* Appends the RDATA, with as much signature as OSIG has. */
void zw_put_osig(struct zw_buf *b, const struct zw_osig *osig);
/* Appends what OSIG signs for the DNSKEY record KEY (2.2.1.1.7.1). */
void zw_put_osig_data(struct zw_buf *b, const struct zw_osig *osig,
    const struct zw_rr *key);

/* Writes the Signer Name for the certificate with that ID. */
void zw_cert_name(uint8_t name[ZW_NAME_MAX], uint64_t id);
/* Whether NAME is that, in any case, with any first digit or with none. */
bool zw_is_cert_name(const uint8_t *name, uint64_t id);

/* Warns of each OSIG at APEX that has no key, or ends before EXPIRATION. */
void zw_osig_review(const struct zw_ctx *ctx, const struct zw_node *apex,
    int64_t expiration);

/* The RRSIG that announces an OSIG, which never counts as a signature. */
bool zw_is_hint(const struct zw_rrsig *sig);
/* Whether the DNSKEY RRset KEYS has one. */
bool zw_has_hint(const struct zw_rrset *keys);
/* Makes one in ARENA from MODEL, a real RRSIG of the DNSKEY RRset. */
int zw_hint_make(struct zw_rr *hint, const struct zw_codes *codes,
    const struct zw_rr *model, struct zw_arena *arena, struct zw_error *e);

#endif
