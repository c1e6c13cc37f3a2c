/*
 * ML-DSA (FIPS 204), pure and with an empty context
 * (draft-westerbaan-dnssec-mldsa-02).  The private key is the seed.
 */
#include "keys/pkey.h"

/* Older headers lack these names, and the library may be newer than they. */
#define SEED "seed"
#define DETERMINISTIC "deterministic"

static EVP_PKEY *
from_private(const struct zw_algorithm *a, const struct zw_bytes *parts)
{
	const OSSL_PARAM params[] = {
		OSSL_PARAM_octet_string(SEED, (void *)parts->data, parts->len),
		OSSL_PARAM_END,
	};
	EVP_PKEY *pkey = NULL;
	EVP_PKEY_CTX *ctx;

	/* Without a seed, OpenSSL would draw one. */
	if (parts->len != a->secret_len)
		return NULL;
	if ((ctx = EVP_PKEY_CTX_new_from_name(NULL, a->name, NULL)) != NULL &&
	    EVP_PKEY_keygen_init(ctx) > 0 &&
	    EVP_PKEY_CTX_set_params(ctx, params) > 0)
		EVP_PKEY_generate(ctx, &pkey);
	EVP_PKEY_CTX_free(ctx);
	return pkey;
}

static const int yes = 1;

static const OSSL_PARAM deterministic[] = {
	OSSL_PARAM_int(DETERMINISTIC, (int *)&yes),
	OSSL_PARAM_END,
};

const struct zw_family zw_mldsa_family = {
	.parts = { { "PrivateKey", SEED } },
	.nparts = 1,
	.generate = zw_raw_generate,
	.fits = zw_pkey_has_name,
	.from_public = zw_raw_from_public,
	.put_public = zw_raw_put_public,
	.from_private = from_private,
	.put_part = zw_raw_put_part,
	.sign_params = deterministic,
	.openssl = 0x30500000,
	.needs = ": ML-DSA needs OpenSSL 3.5 or later",
};
