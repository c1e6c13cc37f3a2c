/* Deterministic ECDSA nonces (RFC 6979).  For this folder alone. */
#ifndef ZW_KEYS_NONCE_H
#define ZW_KEYS_NONCE_H

#include "keys/pkey.h"

/* For one thread.  The hash must be as long as the curve's ORDER. */
struct zw_nonces *zw_nonces_new(const struct zw_algorithm *algorithm,
    const BIGNUM *order, const BIGNUM *secret, struct zw_error *e);
/* Sets K to the nonce for the digest HASH; false if OpenSSL fails. */
bool zw_nonce_derive(struct zw_nonces *nonces, const uint8_t *hash, BIGNUM *k);
/* Wipes and frees it.  Takes NULL too. */
void zw_nonces_free(struct zw_nonces *nonces);

#endif
