/* ECDSA (RFC 6605). */
#include <openssl/core_names.h>

#include "keys/backend.h"
#include "keys/curve.h"

#define POINT_MAX (1 + 2 * ZW_SCALAR_MAX)

static EVP_PKEY *
generate(const struct zw_algorithm *a, size_t bits)
{
	(void)bits;
	return EVP_PKEY_Q_keygen(NULL, NULL, "EC", a->name);
}

static bool
fits(const struct zw_algorithm *a, const EVP_PKEY *pkey)
{
	char group[64];

	return EVP_PKEY_is_a(pkey, "EC") &&
	    EVP_PKEY_get_group_name(pkey, group, sizeof(group), NULL) &&
	    OBJ_sn2nid(group) == EC_curve_nist2nid(a->name);
}

/* POINT is in the uncompressed form of SEC 1; SECRET may be NULL. */
static EVP_PKEY *
from_point(const struct zw_algorithm *a, const uint8_t *point,
    const BIGNUM *secret)
{
	OSSL_PARAM_BLD *build = OSSL_PARAM_BLD_new();
	EVP_PKEY *pkey = NULL;

	if (build != NULL &&
	    OSSL_PARAM_BLD_push_utf8_string(build, OSSL_PKEY_PARAM_GROUP_NAME,
		a->name, 0) &&
	    OSSL_PARAM_BLD_push_octet_string(build, OSSL_PKEY_PARAM_PUB_KEY,
		point, 1 + a->public_len) &&
	    (secret == NULL ||
		OSSL_PARAM_BLD_push_BN(build, OSSL_PKEY_PARAM_PRIV_KEY,
		    secret)))
		pkey = zw_pkey_build("EC", build, secret != NULL);
	OSSL_PARAM_BLD_free(build);
	return pkey;
}

static EVP_PKEY *
from_public(const struct zw_algorithm *a, struct zw_bytes key)
{
	uint8_t point[POINT_MAX] = { POINT_CONVERSION_UNCOMPRESSED };

	if (key.len != a->public_len)
		return NULL;
	memcpy(point + 1, key.data, key.len);
	return from_point(a, point, NULL);
}

static bool
put_public(struct zw_buf *b, const struct zw_algorithm *a, const EVP_PKEY *pkey)
{
	return zw_pkey_put_number(b, pkey, OSSL_PKEY_PARAM_EC_PUB_X,
		   a->public_len / 2) &&
	    zw_pkey_put_number(b, pkey, OSSL_PKEY_PARAM_EC_PUB_Y,
		a->public_len / 2);
}

static EVP_PKEY *
from_private(const struct zw_algorithm *a, const struct zw_bytes *parts)
{
	EC_GROUP *group =
	    EC_GROUP_new_by_curve_name(EC_curve_nist2nid(a->name));
	EC_POINT *public = group != NULL ? EC_POINT_new(group) : NULL;
	BIGNUM *secret = zw_secure_number(parts[0]);
	uint8_t point[POINT_MAX];
	EVP_PKEY *pkey = NULL;

	if (secret != NULL)
		BN_set_flags(secret, BN_FLG_CONSTTIME);
	if (public != NULL && secret != NULL && !BN_is_zero(secret) &&
	    BN_cmp(secret, EC_GROUP_get0_order(group)) < 0 &&
	    EC_POINT_mul(group, public, secret, NULL, NULL, NULL) &&
	    EC_POINT_point2oct(group, public, POINT_CONVERSION_UNCOMPRESSED,
		point, sizeof(point), NULL) > 0)
		pkey = from_point(a, point, secret);
	BN_clear_free(secret);
	EC_POINT_clear_free(public);
	EC_GROUP_free(group);
	return pkey;
}

static bool
from_der(struct zw_bytes der, uint8_t *signature, int size)
{
	ECDSA_SIG *pair = d2i_ECDSA_SIG(NULL, &der.data, (long)der.len);

	return zw_pair_encode(pair, signature, size);
}

/* Returns the length, or 0 for want of memory. */
static size_t
to_der(const uint8_t *signature, int size, uint8_t *der)
{
	BIGNUM *r = BN_bin2bn(signature, size, NULL);
	BIGNUM *s = BN_bin2bn(signature + size, size, NULL);
	ECDSA_SIG *pair = ECDSA_SIG_new();
	int len = 0;

	if (pair != NULL && r != NULL && s != NULL &&
	    ECDSA_SIG_set0(pair, r, s)) {
		len = i2d_ECDSA_SIG(pair, &der);
	} else {
		BN_free(r);
		BN_free(s);
	}
	ECDSA_SIG_free(pair);
	return len > 0 ? (size_t)len : 0;
}

const struct zw_family zw_ecdsa_family = {
	.parts = { { "PrivateKey", OSSL_PKEY_PARAM_PRIV_KEY } },
	.nparts = 1,
	.on_digest = true,
	.generate = generate,
	.fits = fits,
	.from_public = from_public,
	.put_public = put_public,
	.from_private = from_private,
	.put_part = zw_pkey_put_number,
	.from_der = from_der,
	.to_der = to_der,
	.direct = &zw_ecdsa_backend,
};
