/* Between OpenSSL's keys and DNSSEC's.  For this folder alone. */
#ifndef ZW_KEYS_PKEY_H
#define ZW_KEYS_PKEY_H

#include <openssl/ec.h>
#include <openssl/param_build.h>

#include "keys/family.h"

/* "cannot ACTION: OpenSSL's reason" */
void zw_error_crypto(struct zw_error *e, const char *action);
#define zw_fail_crypto(e, action) zw_failed((zw_error_crypto(e, action), 0))
/* Whether OpenSSL's latest failure was for want of memory.  Forgets it. */
bool zw_crypto_exhausted(void);
/*
 * After OpenSSL has rejected a key or signature of ALGORITHM: fails if the
 * cause was its own lack of memory or of that algorithm, and else returns 0.
 */
int zw_crypto_trouble(const struct zw_algorithm *algorithm, struct zw_error *e);

/* From the Public Key field.  Returns 0 for one that is not a valid key. */
int zw_pkey_from_public(const struct zw_algorithm *algorithm,
    struct zw_bytes key, EVP_PKEY **pkey, struct zw_error *e);
/* From the parts that the algorithm's family lists.  The caller frees it. */
EVP_PKEY *zw_pkey_from_private(const struct zw_algorithm *algorithm,
    const struct zw_bytes *parts, struct zw_error *e);

/* For the families: a key of TYPE from BUILD, which may hold a SECRET. */
EVP_PKEY *zw_pkey_build(const char *type, OSSL_PARAM_BLD *build, bool secret);
/* A new number, of which OpenSSL wipes every copy; or NULL. */
BIGNUM *zw_secure_number(struct zw_bytes octets);
/* Whether PKEY is of the type that the algorithm names. */
bool zw_pkey_has_name(const struct zw_algorithm *a, const EVP_PKEY *pkey);
/* The operations of families whose keys are plain octets: a random key. */
EVP_PKEY *zw_raw_generate(const struct zw_algorithm *a, size_t bits);
/* A key from the Public Key field. */
EVP_PKEY *zw_raw_from_public(const struct zw_algorithm *a, struct zw_bytes key);
/* Appends that field. */
bool zw_raw_put_public(struct zw_buf *b, const struct zw_algorithm *a,
    const EVP_PKEY *pkey);
/* Appends a part of at most SIZE octets. */
bool zw_raw_put_part(struct zw_buf *b, const EVP_PKEY *pkey, const char *param,
    size_t size);
/* Appends a number of the key in at least SIZE octets. */
bool zw_pkey_put_number(struct zw_buf *b, const EVP_PKEY *pkey,
    const char *param, size_t size);
/*
 * Writes r and s, each in SIZE octets (RFC 6605 4), and frees PAIR.  False if
 * that is NULL.
 */
bool zw_pair_encode(ECDSA_SIG *pair, uint8_t *signature, int size);

#endif
