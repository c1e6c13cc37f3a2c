/* Making OSIGs (draft-stjohns-dnssec-sigonly-00 2.2.1). */
#ifndef ZW_SIGONLY_ENDORSE_H
#define ZW_SIGONLY_ENDORSE_H

#include "master/records.h"

struct zw_endorsement {
	/* The signer: a DNSKEY's files, or else a certificate. */
	const char *key_path;
	const char *cert_path, *cert_key_path;
	const char *passphrase_path; /* NULL to ask */
	uint8_t algorithm;	     /* 0 for the certificate's usual one */

	int64_t inception, expiration;
	int64_t tag; /* of the keys to sign; -1 for those a parent would take */
	int64_t ttl; /* -1 for that of the signed key */
};

/* Appends an OSIG for each such key in the input. */
int zw_endorse(const struct zw_ctx *ctx, const struct zw_endorsement *order,
    const struct zw_input *in, struct zw_records *osigs, struct zw_error *e);

#endif
