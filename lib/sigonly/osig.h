/* Off-tree signatures (draft-stjohns-dnssec-sigonly-00 2.2.1 and 2.4). */
#ifndef ZW_SIGONLY_OSIG_H
#define ZW_SIGONLY_OSIG_H

#include "dnssec/rrsig.h"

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

/* Warns of each OSIG at APEX that has no key, or ends before EXPIRATION. */
void zw_osig_review(
    const struct zw_ctx *ctx, const struct zw_node *apex, int64_t expiration);

/* The RRSIG that announces an OSIG, which never counts as a signature. */
bool zw_is_hint(const struct zw_rrsig *sig);
/* Makes one in ARENA from MODEL, a real RRSIG of the DNSKEY set. */
int zw_hint_make(struct zw_rr *hint, const struct zw_codes *codes,
    const struct zw_rr *model, struct zw_arena *arena, struct zw_error *e);

#endif
