/*
 * What differs between families of algorithms.  A family is one file with one
 * of these tables.  For this folder alone.
 */
#ifndef ZW_KEYS_FAMILY_H
#define ZW_KEYS_FAMILY_H

#include <openssl/evp.h>

#include "base/buf.h"
#include "keys/algorithm.h"

#define ZW_KEY_PARTS_MAX 8
/* Room for a signature in OpenSSL's form, where that is not DNSSEC's. */
#define ZW_DER_MAX 128

/* A field of a private-key file, and OpenSSL's name for its number. */
struct zw_key_part {
	const char *field, *param;
};

/* Each operation returns NULL, false or 0 if OpenSSL fails or refuses. */
struct zw_family {
	struct zw_key_part parts[ZW_KEY_PARTS_MAX];
	size_t nparts, npublic; /* the public ones come first */
	bool on_digest;		/* it signs a digest, and not the message */

	/* BITS is for algorithms without a fixed size. */
	EVP_PKEY *(*generate)(const struct zw_algorithm *a, size_t bits);
	/* Whether PKEY is of the type and curve that A needs. */
	bool (*fits)(const struct zw_algorithm *a, const EVP_PKEY *pkey);
	/* From and to the Public Key field. */
	EVP_PKEY *(*from_public)(const struct zw_algorithm *a,
	    struct zw_bytes key);
	bool (*put_public)(struct zw_buf *b, const struct zw_algorithm *a,
	    const EVP_PKEY *pkey);
	/* From all the parts, and to one of them. */
	EVP_PKEY *(*from_private)(const struct zw_algorithm *a,
	    const struct zw_bytes *parts);
	bool (*put_part)(struct zw_buf *b, const EVP_PKEY *pkey,
	    const char *param, size_t size);

	/* The rest may be NULL.  Signatures from and to OpenSSL's form: */
	bool (*from_der)(struct zw_bytes der, uint8_t *signature, int half);
	size_t (*to_der)(const uint8_t *signature, int half, uint8_t *der);
	/* A way to sign that needs zw_curve_usable(). */
	const struct zw_backend *direct;
	/* For each signature, where the family signs the message. */
	const OSSL_PARAM *sign_params;
	/* The first version of OpenSSL that has it, and the words for that. */
	unsigned long openssl;
	const char *needs;
};

/* The families that the table of algorithms refers to. */
extern const struct zw_family zw_rsa_family, zw_ecdsa_family, zw_eddsa_family,
    zw_mldsa_family;

#endif
