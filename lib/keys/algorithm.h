/* The signature algorithms that we implement. */
#ifndef ZW_KEYS_ALGORITHM_H
#define ZW_KEYS_ALGORITHM_H

#include "base/context.h"
#include "keys/digest.h"

enum {
	ZW_RSASHA1 = 5,
	ZW_ECDSAP256SHA256 = 13,
};

#define ZW_RSA_BITS_MIN 1024
#define ZW_RSA_BITS_MAX 4096 /* RFC 3110 2 */

/* One DNSSEC algorithm number, and its sizes. */
struct zw_algorithm {
	const struct zw_family *family;
	const char *name;  /* of its curve or key type, as OpenSSL has it */
	uint8_t number;	   /* unless the codes change it */
	enum zw_hash hash; /* unless the family hashes by itself */
	size_t secret_len, public_len, signature_len; /* 0 if they vary */
};

/*
 * NULL for any other, and for one that this OpenSSL is too old for.  Here and
 * below, CODES may be NULL for the default ones.
 */
const struct zw_algorithm *zw_algorithm_find(const struct zw_codes *codes,
    uint8_t number);
/* The number that A has under CODES. */
uint8_t zw_algorithm_number(const struct zw_codes *codes,
    const struct zw_algorithm *a);
/*
 * The end of a message about an unknown NUMBER: what would make it available,
 * or "".
 */
const char *zw_algorithm_needs(const struct zw_codes *codes, uint8_t number);

/* Spares a process that ends soon OpenSSL's clean-up at exit.  Optional. */
void zw_crypto_start(void);

#endif
