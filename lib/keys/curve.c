#include <openssl/core_names.h>

#include "keys/curve.h"

int
zw_curve_open(struct zw_curve *c, const struct zw_algorithm *algorithm,
    const EVP_PKEY *pkey, struct zw_error *e)
{
	uint8_t point[1 + 2 * ZW_SCALAR_MAX];
	size_t len;

	c->size = (int)algorithm->secret_len;
	if ((c->digest = zw_digest_new(algorithm->hash, e)) == NULL)
		return -1;
	c->group =
	    EC_GROUP_new_by_curve_name(EC_curve_nist2nid(algorithm->name));
	c->bn = BN_CTX_secure_new();
	c->mont = BN_MONT_CTX_new();
	if (c->group == NULL || c->bn == NULL || c->mont == NULL ||
	    (c->order = EC_GROUP_get0_order(c->group)) == NULL ||
	    !BN_MONT_CTX_set(c->mont, c->order, c->bn) ||
	    (c->public = EC_POINT_new(c->group)) == NULL ||
	    !EVP_PKEY_get_octet_string_param(pkey, OSSL_PKEY_PARAM_PUB_KEY,
		point, sizeof(point), &len) ||
	    !EC_POINT_oct2point(c->group, c->public, point, len, c->bn))
		return zw_fail_crypto(e, "set up a curve");
	return 0;
}

void
zw_curve_close(struct zw_curve *c)
{
	for (size_t i = 0; i < c->ready; i++) {
		EC_POINT_clear_free(c->points[i]);
		BN_clear_free(c->values[i]);
		BN_clear_free(c->inverses[i]);
		BN_free(c->xs[i]);
	}
	zw_digest_free(c->digest);
	BN_MONT_CTX_free(c->mont);
	BN_CTX_free(c->bn);
	EC_POINT_free(c->public);
	EC_GROUP_free(c->group);
}

bool
zw_curve_reserve(struct zw_curve *c, size_t count)
{
	while (c->ready < count) {
		size_t i = c->ready++;

		if ((c->points[i] = EC_POINT_new(c->group)) == NULL ||
		    (c->values[i] = BN_secure_new()) == NULL ||
		    (c->inverses[i] = BN_secure_new()) == NULL ||
		    (c->xs[i] = BN_new()) == NULL)
			return false;
		BN_set_flags(c->values[i], BN_FLG_CONSTTIME);
		BN_set_flags(c->inverses[i], BN_FLG_CONSTTIME);
	}
	return true;
}

/*
 * Draws a number between 0 and the order.  OpenSSL's generator would be slow to
 * set up.
 */
static bool
draw_blind(const struct zw_curve *c, BIGNUM *blind)
{
	uint8_t octets[ZW_SCALAR_MAX];
	bool good;

	do {
		arc4random_buf(octets, (size_t)c->size);
		good = BN_bin2bn(octets, c->size, blind) != NULL;
	} while (good && (BN_is_zero(blind) || BN_ucmp(blind, c->order) >= 0));
	explicit_bzero(octets, sizeof(octets));
	return good;
}

/* By Fermat's little theorem, in constant time and behind a fresh blind. */
static bool
invert_one(struct zw_curve *c, BIGNUM *inverse, const BIGNUM *value)
{
	BIGNUM *blind, *blinded, *exponent;
	bool good;

	BN_CTX_start(c->bn);
	blind = BN_CTX_get(c->bn);
	blinded = BN_CTX_get(c->bn);
	exponent = BN_CTX_get(c->bn);
	good = exponent != NULL && BN_copy(exponent, c->order) != NULL &&
	    BN_sub_word(exponent, 2) && draw_blind(c, blind) &&
	    zw_curve_multiply(c, blinded, value, blind) &&
	    BN_mod_exp_mont_consttime(inverse, blinded, exponent, c->order,
		c->bn, c->mont) &&
	    zw_curve_multiply(c, inverse, inverse, blind);
	if (exponent != NULL) {
		BN_clear(blind);
		BN_clear(blinded);
	}
	BN_CTX_end(c->bn);
	return good;
}

/*
 * Montgomery's trick: one inversion of the product, and three multiplications
 * each.  The powers of his constant that these bring in cancel out.  The
 * inverses hold the running products until they are overwritten.
 */
bool
zw_curve_invert(struct zw_curve *c, size_t count)
{
	BIGNUM **at = c->inverses, *rest;
	bool good;

	BN_CTX_start(c->bn);
	good = (rest = BN_CTX_get(c->bn)) != NULL &&
	    BN_copy(at[0], c->values[0]) != NULL;
	for (size_t i = 1; good && i < count; i++)
		good = zw_curve_multiply(c, at[i], at[i - 1], c->values[i]);
	good = good && invert_one(c, rest, at[count - 1]);
	for (size_t i = count - 1; good && i > 0; i--)
		good = zw_curve_multiply(c, at[i], rest, at[i - 1]) &&
		    zw_curve_multiply(c, rest, rest, c->values[i]);
	good = good && BN_copy(at[0], rest) != NULL;
	if (rest != NULL)
		BN_clear(rest);
	BN_CTX_end(c->bn);
	return good;
}

/* For a public NUMBER of the curve's size, which is below twice the order. */
static bool
reduce(const struct zw_curve *c, BIGNUM *number)
{
	return BN_ucmp(number, c->order) < 0 ||
	    BN_usub(number, number, c->order);
}

bool
zw_curve_project(struct zw_curve *c, size_t count)
{
	if (!zw_old_make_affine(c, count))
		return false;
	for (size_t i = 0; i < count; i++) {
		if (EC_POINT_is_at_infinity(c->group, c->points[i]))
			BN_zero(c->xs[i]);
		else if (!zw_old_affine_x(c, c->points[i], c->xs[i]) ||
		    !reduce(c, c->xs[i]))
			return false;
	}
	return true;
}

bool
zw_curve_hash(struct zw_curve *c, struct zw_bytes data, BIGNUM *number)
{
	uint8_t hash[ZW_DIGEST_MAX];
	struct zw_error ignored;

	zw_digest_add(c->digest, data);
	return zw_digest_end(c->digest, hash, &ignored) == 0 &&
	    BN_bin2bn(hash, c->size, number) != NULL && reduce(c, number);
}

int
zw_curve_split(const struct zw_curve *c, struct zw_bytes signature, BIGNUM *r,
    BIGNUM *s)
{
	if (signature.len != 2 * (size_t)c->size)
		return 0;
	if (BN_bin2bn(signature.data, c->size, r) == NULL ||
	    BN_bin2bn(signature.data + c->size, c->size, s) == NULL)
		return -1;
	return !BN_is_zero(r) && BN_ucmp(r, c->order) < 0 && !BN_is_zero(s) &&
	    BN_ucmp(s, c->order) < 0;
}
