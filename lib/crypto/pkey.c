#include <errno.h>

#include <openssl/core_names.h>
#include <openssl/ec.h>
#include <openssl/err.h>
#include <openssl/param_build.h>
#include <openssl/proverr.h>

#include "crypto/pkey.h"

#define POINT_MAX (1 + 2 * ZW_SCALAR_MAX)

const struct zw_rsa_part zw_rsa_parts[ZW_RSA_PARTS] = {
	{ "Modulus", OSSL_PKEY_PARAM_RSA_N },
	{ "PublicExponent", OSSL_PKEY_PARAM_RSA_E },
	{ "PrivateExponent", OSSL_PKEY_PARAM_RSA_D },
	{ "Prime1", OSSL_PKEY_PARAM_RSA_FACTOR1 },
	{ "Prime2", OSSL_PKEY_PARAM_RSA_FACTOR2 },
	{ "Exponent1", OSSL_PKEY_PARAM_RSA_EXPONENT1 },
	{ "Exponent2", OSSL_PKEY_PARAM_RSA_EXPONENT2 },
	{ "Coefficient", OSSL_PKEY_PARAM_RSA_COEFFICIENT1 },
};

/* Its queue stays empty if there is no memory for that either. */
void
zw_error_crypto(struct zw_error *e, const char *action)
{
	const char *reason = ERR_reason_error_string(ERR_peek_last_error());

	if (zw_crypto_exhausted())
		reason = "out of memory";
	zw_error_set(e, NULL, "cannot %s: %s", action,
	    reason != NULL ? reason : "OpenSSL gives no reason");
}

static bool
means_unavailable(unsigned long code)
{
	int reason = ERR_GET_REASON(code);

	switch (ERR_GET_LIB(code)) {
	case ERR_LIB_EVP:
		return reason == ERR_R_UNSUPPORTED ||
		    reason == ERR_R_FETCH_FAILED ||
		    reason == EVP_R_UNSUPPORTED_ALGORITHM ||
		    reason == EVP_R_INVALID_DIGEST;
	case ERR_LIB_PROV:
		return reason == PROV_R_DIGEST_NOT_ALLOWED ||
		    reason == PROV_R_INVALID_DIGEST;
	default:
		return ERR_GET_LIB(code) == ERR_LIB_EC &&
		    reason == EC_R_UNKNOWN_GROUP;
	}
}

/* Empties the queue.  Not every failure to allocate gets into it. */
static void
take_causes(bool *exhausted, bool *unavailable)
{
	*exhausted = errno == ENOMEM;
	*unavailable = false;
	for (unsigned long code; (code = ERR_get_error()) != 0;) {
		*exhausted |= ERR_GET_REASON(code) == ERR_R_MALLOC_FAILURE;
		*unavailable |= means_unavailable(code);
	}
}

bool
zw_crypto_exhausted(void)
{
	bool exhausted, unavailable;

	take_causes(&exhausted, &unavailable);
	return exhausted;
}

int
zw_crypto_trouble(const struct zw_algorithm *algorithm, struct zw_error *e)
{
	bool exhausted, unavailable;

	take_causes(&exhausted, &unavailable);
	if (exhausted)
		return zw_fail_memory(e);
	return unavailable ?
	    zw_fail(e,
		"algorithm %u is switched off in this OpenSSL, or missing: see "
		"its configuration and the system's crypto policy",
		algorithm->number) :
	    0;
}

static EVP_PKEY *
from_params(const char *type, OSSL_PARAM_BLD *build, int selection)
{
	EVP_PKEY_CTX *ctx = EVP_PKEY_CTX_new_from_name(NULL, type, NULL);
	OSSL_PARAM *params = OSSL_PARAM_BLD_to_param(build);
	EVP_PKEY *pkey = NULL;

	if (ctx != NULL && params != NULL && EVP_PKEY_fromdata_init(ctx) > 0)
		EVP_PKEY_fromdata(ctx, &pkey, selection, params);
	OSSL_PARAM_free(params);
	EVP_PKEY_CTX_free(ctx);
	return pkey;
}

/* OpenSSL wipes its copies of a number that is marked as secure. */
static BIGNUM *
load_number(struct zw_bytes octets)
{
	BIGNUM *number = BN_secure_new();

	if (number != NULL &&
	    BN_bin2bn(octets.data, (int)octets.len, number) == NULL) {
		BN_clear_free(number);
		return NULL;
	}
	return number;
}

static EVP_PKEY *
rsa_from(const struct zw_bytes *parts, size_t count)
{
	OSSL_PARAM_BLD *build = OSSL_PARAM_BLD_new();
	BIGNUM *numbers[ZW_RSA_PARTS] = { 0 };
	EVP_PKEY *pkey = NULL;
	bool good = build != NULL;

	for (size_t i = 0; i < count && good; i++)
		good = (numbers[i] = load_number(parts[i])) != NULL &&
		    OSSL_PARAM_BLD_push_BN(build, zw_rsa_parts[i].param,
			numbers[i]);
	if (good)
		pkey = from_params("RSA", build,
		    count > 2 ? EVP_PKEY_KEYPAIR : EVP_PKEY_PUBLIC_KEY);
	for (size_t i = 0; i < count; i++)
		BN_clear_free(numbers[i]);
	OSSL_PARAM_BLD_free(build);
	return pkey;
}

/* RFC 3110 2 */
static EVP_PKEY *
rsa_from_public(struct zw_bytes key)
{
	struct zw_cursor c = zw_cursor(key);
	size_t len = zw_take8(&c);
	struct zw_bytes parts[2];

	parts[1] = zw_take_bytes(&c, len != 0 ? len : zw_take16(&c));
	parts[0] = zw_take_rest(&c);
	/* A long exponent would only make verifying slow. */
	if (parts[1].len == 0 || parts[1].len > 8 || parts[0].len < 512 / 8 ||
	    parts[0].len > ZW_RSA_BITS_MAX / 8)
		return NULL;
	return rsa_from(parts, ZW_COUNT(parts));
}

/* POINT is in the uncompressed form of SEC 1; SECRET may be NULL. */
static EVP_PKEY *
ec_from(const struct zw_algorithm *algorithm, const uint8_t *point,
    const BIGNUM *secret)
{
	OSSL_PARAM_BLD *build = OSSL_PARAM_BLD_new();
	EVP_PKEY *pkey = NULL;

	if (build != NULL &&
	    OSSL_PARAM_BLD_push_utf8_string(build, OSSL_PKEY_PARAM_GROUP_NAME,
		algorithm->curve, 0) &&
	    OSSL_PARAM_BLD_push_octet_string(build, OSSL_PKEY_PARAM_PUB_KEY,
		point, 1 + 2 * algorithm->size) &&
	    (secret == NULL ||
		OSSL_PARAM_BLD_push_BN(build, OSSL_PKEY_PARAM_PRIV_KEY,
		    secret)))
		pkey = from_params("EC", build,
		    secret != NULL ? EVP_PKEY_KEYPAIR : EVP_PKEY_PUBLIC_KEY);
	OSSL_PARAM_BLD_free(build);
	return pkey;
}

static EVP_PKEY *
ec_from_private(const struct zw_algorithm *algorithm, struct zw_bytes octets)
{
	EC_GROUP *group =
	    EC_GROUP_new_by_curve_name(EC_curve_nist2nid(algorithm->curve));
	EC_POINT *public = group != NULL ? EC_POINT_new(group) : NULL;
	BIGNUM *secret = load_number(octets);
	uint8_t point[POINT_MAX];
	EVP_PKEY *pkey = NULL;

	if (secret != NULL)
		BN_set_flags(secret, BN_FLG_CONSTTIME);
	if (public != NULL && secret != NULL && !BN_is_zero(secret) &&
	    BN_cmp(secret, EC_GROUP_get0_order(group)) < 0 &&
	    EC_POINT_mul(group, public, secret, NULL, NULL, NULL) &&
	    EC_POINT_point2oct(group, public, POINT_CONVERSION_UNCOMPRESSED,
		point, sizeof(point), NULL) > 0)
		pkey = ec_from(algorithm, point, secret);
	BN_clear_free(secret);
	EC_POINT_clear_free(public);
	EC_GROUP_free(group);
	return pkey;
}

int
zw_pkey_from_public(const struct zw_algorithm *algorithm, struct zw_bytes key,
    EVP_PKEY **pkey, struct zw_error *e)
{
	uint8_t point[POINT_MAX] = { POINT_CONVERSION_UNCOMPRESSED };

	*pkey = NULL;
	errno = 0;
	if (algorithm->family == ZW_RSA) {
		*pkey = rsa_from_public(key);
	} else if (algorithm->family == ZW_EDDSA) {
		*pkey = EVP_PKEY_new_raw_public_key_ex(NULL, algorithm->curve,
		    NULL, key.data, key.len);
	} else if (key.len == 2 * algorithm->size) {
		memcpy(point + 1, key.data, key.len);
		*pkey = ec_from(algorithm, point, NULL);
	}
	if (*pkey != NULL)
		return 1;
	return zw_crypto_trouble(algorithm, e);
}

EVP_PKEY *
zw_pkey_from_private(const struct zw_algorithm *algorithm,
    const struct zw_bytes *parts, struct zw_error *e)
{
	EVP_PKEY *pkey;

	if (algorithm->family == ZW_RSA)
		pkey = rsa_from(parts, ZW_RSA_PARTS);
	else if (algorithm->family == ZW_ECDSA)
		pkey = ec_from_private(algorithm, parts[0]);
	else
		pkey = EVP_PKEY_new_raw_private_key_ex(NULL, algorithm->curve,
		    NULL, parts[0].data, parts[0].len);
	if (pkey == NULL && zw_crypto_trouble(algorithm, e) == 0)
		zw_error_set(e, NULL, "not a valid private key");
	return pkey;
}

bool
zw_pkey_put_number(struct zw_buf *b, const EVP_PKEY *pkey, const char *param,
    size_t size)
{
	BIGNUM *number = NULL;
	uint8_t *room = NULL;

	if (EVP_PKEY_get_bn_param(pkey, param, &number)) {
		size = ZW_MAX(size, (size_t)BN_num_bytes(number));
		room = zw_buf_room(b, size);
	}
	if (room != NULL && BN_bn2binpad(number, room, (int)size) >= 0)
		b->len += size;
	BN_clear_free(number);
	return room != NULL;
}

static bool
put_rsa_public(struct zw_buf *b, const EVP_PKEY *pkey)
{
	size_t start = b->len;

	zw_put8(b, 0);
	if (!zw_pkey_put_number(b, pkey, OSSL_PKEY_PARAM_RSA_E, 0) ||
	    b->failed || b->len - start - 1 > UINT8_MAX)
		return false;
	b->data[start] = (uint8_t)(b->len - start - 1);
	return zw_pkey_put_number(b, pkey, OSSL_PKEY_PARAM_RSA_N, 0);
}

int
zw_pkey_put_public(struct zw_buf *b, const struct zw_algorithm *algorithm,
    const EVP_PKEY *pkey, struct zw_error *e)
{
	size_t size = algorithm->size;
	uint8_t raw[ZW_SCALAR_MAX];
	bool good;

	if (algorithm->family == ZW_RSA)
		good = put_rsa_public(b, pkey);
	else if (algorithm->family == ZW_ECDSA)
		good = zw_pkey_put_number(b, pkey, OSSL_PKEY_PARAM_EC_PUB_X,
			   size) &&
		    zw_pkey_put_number(b, pkey, OSSL_PKEY_PARAM_EC_PUB_Y, size);
	else if ((good = EVP_PKEY_get_raw_public_key(pkey, raw, &size)))
		zw_put(b, raw, size);
	return good ? zw_buf_check(b, e) :
		      zw_fail_crypto(e, "read a public key");
}

bool
zw_pair_encode(ECDSA_SIG *pair, uint8_t *signature, int size)
{
	bool good = pair != NULL &&
	    BN_bn2binpad(ECDSA_SIG_get0_r(pair), signature, size) == size &&
	    BN_bn2binpad(ECDSA_SIG_get0_s(pair), signature + size, size) ==
		size;

	ECDSA_SIG_free(pair);
	return good;
}
