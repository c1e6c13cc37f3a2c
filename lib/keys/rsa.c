/* RSA (RFC 3110, RFC 5702). */
#include <openssl/core_names.h>

#include "keys/pkey.h"

#define PUBLIC_PARTS 2

static EVP_PKEY *
generate(const struct zw_algorithm *a, size_t bits)
{
	return EVP_PKEY_Q_keygen(NULL, NULL, a->name, bits);
}

static EVP_PKEY *
from_parts(const struct zw_bytes *parts, size_t count)
{
	OSSL_PARAM_BLD *build = OSSL_PARAM_BLD_new();
	BIGNUM *numbers[ZW_KEY_PARTS_MAX] = { 0 };
	EVP_PKEY *pkey = NULL;
	bool good = build != NULL;

	for (size_t i = 0; i < count && good; i++)
		good = (numbers[i] = zw_secure_number(parts[i])) != NULL &&
		    OSSL_PARAM_BLD_push_BN(build, zw_rsa_family.parts[i].param,
			numbers[i]);
	if (good)
		pkey = zw_pkey_build("RSA", build, count > PUBLIC_PARTS);
	for (size_t i = 0; i < count; i++)
		BN_clear_free(numbers[i]);
	OSSL_PARAM_BLD_free(build);
	return pkey;
}

/* RFC 3110 2 */
static EVP_PKEY *
from_public(const struct zw_algorithm *a, struct zw_bytes key)
{
	struct zw_cursor c = zw_cursor(key);
	size_t len = zw_take8(&c);
	struct zw_bytes parts[PUBLIC_PARTS];

	(void)a;
	parts[1] = zw_take_bytes(&c, len != 0 ? len : zw_take16(&c));
	parts[0] = zw_take_rest(&c);
	/* A long exponent would only make verifying slow. */
	if (parts[1].len == 0 || parts[1].len > 8 || parts[0].len < 512 / 8 ||
	    parts[0].len > ZW_RSA_BITS_MAX / 8)
		return NULL;
	return from_parts(parts, PUBLIC_PARTS);
}

static bool
put_public(struct zw_buf *b, const struct zw_algorithm *a, const EVP_PKEY *pkey)
{
	size_t start = b->len;

	(void)a;
	zw_put8(b, 0);
	if (!zw_pkey_put_number(b, pkey, OSSL_PKEY_PARAM_RSA_E, 0) ||
	    b->failed || b->len - start - 1 > UINT8_MAX)
		return false;
	b->data[start] = (uint8_t)(b->len - start - 1);
	return zw_pkey_put_number(b, pkey, OSSL_PKEY_PARAM_RSA_N, 0);
}

static EVP_PKEY *
from_private(const struct zw_algorithm *a, const struct zw_bytes *parts)
{
	return from_parts(parts, a->family->nparts);
}

const struct zw_family zw_rsa_family = {
	.parts = { { "Modulus", OSSL_PKEY_PARAM_RSA_N },
	    { "PublicExponent", OSSL_PKEY_PARAM_RSA_E },
	    { "PrivateExponent", OSSL_PKEY_PARAM_RSA_D },
	    { "Prime1", OSSL_PKEY_PARAM_RSA_FACTOR1 },
	    { "Prime2", OSSL_PKEY_PARAM_RSA_FACTOR2 },
	    { "Exponent1", OSSL_PKEY_PARAM_RSA_EXPONENT1 },
	    { "Exponent2", OSSL_PKEY_PARAM_RSA_EXPONENT2 },
	    { "Coefficient", OSSL_PKEY_PARAM_RSA_COEFFICIENT1 } },
	.nparts = 8,
	.npublic = PUBLIC_PARTS,
	.on_digest = true,
	.generate = generate,
	.fits = zw_pkey_has_name,
	.from_public = from_public,
	.put_public = put_public,
	.from_private = from_private,
	.put_part = zw_pkey_put_number,
};
