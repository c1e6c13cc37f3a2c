/* The signature algorithms that we implement. */
#ifndef ZW_CRYPTO_ALGORITHM_H
#define ZW_CRYPTO_ALGORITHM_H

#include "crypto/digest.h"

enum {
	ZW_RSASHA1 = 5,
	ZW_ECDSAP256SHA256 = 13,
};

#define ZW_RSA_BITS_MIN 1024
#define ZW_RSA_BITS_MAX 4096 /* RFC 3110 2 */

/* One DNSSEC algorithm number, and its sizes. */
struct zw_algorithm {
	const struct zw_family *family;
	const char *name; /* of its curve or key type, as OpenSSL has it */
	uint8_t number;
	enum zw_hash hash; /* unless the family hashes by itself */
	size_t secret_len, public_len, signature_len; /* 0 if they vary */
};

/* NULL for any other. */
const struct zw_algorithm *zw_algorithm_find(uint8_t number);

/* Spares a process that ends soon OpenSSL's clean-up at exit.  Optional. */
void zw_crypto_start(void);

#endif
