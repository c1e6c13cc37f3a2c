/* Making OSIGs (draft-stjohns-dnssec-sigonly-00 2.2.1). */
#ifndef ZW_DRAFTS_SIGONLY_OSIG_SIGN_H
#define ZW_DRAFTS_SIGONLY_OSIG_SIGN_H

#include "keys/cert.h"
#include "keys/key.h"
#include "zone/records.h"

/* Who signs, and for how long. */
struct zw_osig_params {
	/* The signer: a DNSKEY, or else a certificate; and its secret. */
	const struct zw_key *key;
	const struct zw_cert *cert;
	const struct zw_secret *secret;
	uint8_t algorithm;

	int64_t inception, expiration;
	int64_t ttl; /* -1 for that of the signed key */
};

/* Appends to OSIGS an OSIG for each of the DNSKEY records KEYS. */
int zw_osig_sign(const struct zw_ctx *ctx, const struct zw_osig_params *params,
    const struct zw_records *keys, struct zw_records *osigs,
    struct zw_error *e);

#endif
