/* The signature algorithms that we implement. */
#ifndef ZW_CRYPTO_ALGORITHM_H
#define ZW_CRYPTO_ALGORITHM_H

#include "crypto/digest.h"

enum zw_family {
	ZW_RSA,
	ZW_ECDSA,
	ZW_EDDSA,
};

enum {
	ZW_RSASHA1 = 5,
	ZW_ECDSAP256SHA256 = 13,
};

#define ZW_RSA_BITS_MAX 4096 /* RFC 3110 2 */
#define ZW_SCALAR_MAX 57

struct zw_algorithm {
	uint8_t number;
	enum zw_family family;
	enum zw_hash hash; /* EdDSA hashes by itself */
	const char *curve; /* as OpenSSL names it */
	size_t size;	   /* of a curve's private key, and half a signature */
};

/* NULL for any other. */
const struct zw_algorithm *zw_algorithm_find(uint8_t number);

#endif
