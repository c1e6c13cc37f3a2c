/* Between OpenSSL's keys and the forms of DNSSEC.  For this folder alone. */
#ifndef ZW_CRYPTO_PKEY_H
#define ZW_CRYPTO_PKEY_H

#include <openssl/ec.h>
#include <openssl/evp.h>

#include "base/buf.h"
#include "crypto/algorithm.h"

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

/* The numbers of an RSA key, in the order of a private-key file. */
#define ZW_RSA_PARTS 8
struct zw_rsa_part {
	const char *field, *param;
};
extern const struct zw_rsa_part zw_rsa_parts[ZW_RSA_PARTS];

/* From the Public Key field.  Returns 0 for one that is not a valid key. */
int zw_pkey_from_public(const struct zw_algorithm *algorithm,
    struct zw_bytes key, EVP_PKEY **pkey, struct zw_error *e);
/* From the ZW_RSA_PARTS numbers, or else from one private key. */
EVP_PKEY *zw_pkey_from_private(const struct zw_algorithm *algorithm,
    const struct zw_bytes *parts, struct zw_error *e);
/* Appends the Public Key field. */
int zw_pkey_put_public(struct zw_buf *b, const struct zw_algorithm *algorithm,
    const EVP_PKEY *pkey, struct zw_error *e);
/* Appends a number of the key in at least SIZE octets. */
bool zw_pkey_put_number(struct zw_buf *b, const EVP_PKEY *pkey,
    const char *param, size_t size);

/*
 * Writes r and s, each in SIZE octets (RFC 6605 4), and frees PAIR.  False if
 * that is NULL.
 */
bool zw_pair_encode(ECDSA_SIG *pair, uint8_t *signature, int size);

#endif
