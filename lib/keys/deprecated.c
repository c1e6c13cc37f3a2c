/* Every call that OpenSSL 3.0 deprecates.  Without them, EVP does the work. */
#define OPENSSL_SUPPRESS_DEPRECATED

#include <openssl/provider.h>
#include <openssl/sha.h>

#include "keys/curve.h"

#ifndef OPENSSL_NO_DEPRECATED_3_0
#define PRESENT true
#define OLD(call, otherwise) (call)
_Static_assert(sizeof(SHA512_CTX) <= sizeof(struct zw_old_hash), "too small");
#else
#define PRESENT false
#define OLD(call, otherwise) (otherwise)
#pragma GCC diagnostic ignored "-Wunused-parameter"
#endif

bool
zw_curve_usable(const struct zw_ctx *ctx)
{
	return PRESENT && !ctx->plain_crypto &&
	    OPENSSL_init_crypto(OPENSSL_INIT_LOAD_CONFIG, NULL) &&
	    !EVP_default_properties_is_fips_enabled(NULL) &&
	    !OSSL_PROVIDER_available(NULL, "fips") &&
	    OSSL_PROVIDER_available(NULL, "default");
}

bool
zw_old_make_affine(struct zw_curve *curve, size_t count)
{
	return OLD(EC_POINTs_make_affine(curve->group, count, curve->points,
		       curve->bn),
	    false);
}

/* EC_POINT_get_affine_coordinates() would invert a Z that is 1 already. */
bool
zw_old_affine_x(struct zw_curve *curve, const EC_POINT *point, BIGNUM *x)
{
	return OLD(EC_POINT_get_Jprojective_coordinates_GFp(curve->group, point,
		       x, NULL, NULL, curve->bn),
	    false);
}

bool
zw_old_precompute(EC_GROUP *group, BN_CTX *bn)
{
	return OLD(EC_GROUP_precompute_mult(group, bn), false);
}

void *
zw_old_key_new(const EC_GROUP *group, const BIGNUM *secret)
{
	void *key = OLD(EC_KEY_new(), NULL);

	if (key != NULL &&
	    OLD(EC_KEY_set_group(key, group) &&
		    EC_KEY_set_private_key(key, secret),
		false))
		return key;
	zw_old_key_free(key);
	return NULL;
}

void
zw_old_key_free(void *key)
{
	OLD(EC_KEY_free(key), (void)key);
}

ECDSA_SIG *
zw_old_sign(void *key, const uint8_t *hash, int size, const BIGNUM *inverse,
    const BIGNUM *r)
{
	/* Given a NULL, OpenSSL would silently draw a nonce of its own. */
	if (inverse == NULL || r == NULL)
		return NULL;
	return OLD(ECDSA_do_sign_ex(hash, size, inverse, r, key), NULL);
}

bool
zw_old_hash_start(struct zw_old_hash *h, enum zw_hash hash)
{
	return OLD(hash == ZW_SHA256 ? SHA256_Init((void *)h) :
				       SHA384_Init((void *)h),
	    false);
}

bool
zw_old_hash_add(struct zw_old_hash *h, enum zw_hash hash, struct zw_bytes data,
    uint8_t *result)
{
	if (hash == ZW_SHA256)
		return OLD(SHA256_Update((void *)h, data.data, data.len) &&
			(result == NULL || SHA256_Final(result, (void *)h)),
		    false);
	return OLD(SHA384_Update((void *)h, data.data, data.len) &&
		(result == NULL || SHA384_Final(result, (void *)h)),
	    false);
}
