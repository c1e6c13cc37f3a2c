/*
 * OpenSSL multiplies a generator several times as fast as any other point.  So
 * the public key becomes the generator of a copy of the group.
 */
#include "keys/curve.h"

struct zw_ecdsa_table {
	struct zw_curve curve;
	EC_GROUP *keyed;
	EC_POINT *term;
	BIGNUM *r, *u;
};

struct zw_ecdsa_table *
zw_ecdsa_table_new(const struct zw_algorithm *algorithm, const EVP_PKEY *pkey,
    struct zw_error *e)
{
	struct zw_ecdsa_table *t = zw_alloc(1, sizeof(*t), e);
	struct zw_curve *c;

	if (t == NULL)
		return NULL;
	if (zw_curve_open(c = &t->curve, algorithm, pkey, e) == 0) {
		if ((t->keyed = EC_GROUP_dup(c->group)) != NULL &&
		    EC_GROUP_set_generator(t->keyed, c->public, c->order,
			BN_value_one()) &&
		    zw_old_precompute(t->keyed, c->bn) &&
		    (t->term = EC_POINT_new(c->group)) != NULL &&
		    (t->r = BN_new()) != NULL && (t->u = BN_new()) != NULL)
			return t;
		zw_error_crypto(e, "prepare a key");
	}
	zw_ecdsa_table_free(t);
	return NULL;
}

void
zw_ecdsa_table_free(struct zw_ecdsa_table *t)
{
	if (t == NULL)
		return;
	BN_free(t->r);
	BN_free(t->u);
	EC_POINT_free(t->term);
	EC_GROUP_free(t->keyed);
	zw_curve_close(&t->curve);
	free(t);
}

/* Sets point I to (h/s)G + (r/s)Q, and leaves r as value I. */
static bool
combine(struct zw_ecdsa_table *t, const struct zw_check *check, size_t i)
{
	struct zw_curve *c = &t->curve;
	BIGNUM *w = c->inverses[i], *r = c->values[i];

	return BN_to_montgomery(w, w, c->mont, c->bn) &&
	    zw_curve_hash(c, check->data, t->u) &&
	    zw_curve_multiply(c, t->u, t->u, w) &&
	    EC_POINT_mul(c->group, c->points[i], t->u, NULL, NULL, c->bn) &&
	    BN_bin2bn(check->signature.data, c->size, r) != NULL &&
	    zw_curve_multiply(c, t->u, r, w) &&
	    EC_POINT_mul(t->keyed, t->term, t->u, NULL, NULL, c->bn) &&
	    EC_POINT_add(c->group, c->points[i], c->points[i], t->term, c->bn);
}

/* Each signature gets its own verdict: only the inversions are shared. */
static bool
verify_batch(struct zw_ecdsa_table *t, struct zw_check *checks, size_t count)
{
	struct zw_curve *c = &t->curve;
	struct zw_check *formed[ZW_BATCH_MAX];
	size_t n = 0;

	if (!zw_curve_reserve(c, count))
		return false;
	for (size_t i = 0; i < count; i++) {
		int in_range =
		    zw_curve_split(c, checks[i].signature, t->r, c->values[n]);

		if (in_range < 0)
			return false;
		if (in_range > 0)
			formed[n++] = &checks[i];
		checks[i].good = false;
	}
	if (n == 0)
		return true;
	if (!zw_curve_invert(c, n))
		return false;
	for (size_t i = 0; i < n; i++)
		if (!combine(t, formed[i], i))
			return false;
	if (!zw_curve_project(c, n))
		return false;
	for (size_t i = 0; i < n; i++)
		formed[i]->good = BN_ucmp(c->xs[i], c->values[i]) == 0;
	return true;
}

int
zw_ecdsa_table_verify(struct zw_ecdsa_table *t, struct zw_check *checks,
    size_t count, struct zw_error *e)
{
	for (size_t done = 0; done < count; done += ZW_BATCH_MAX)
		if (!verify_batch(t, checks + done,
			ZW_MIN(count - done, ZW_BATCH_MAX)))
			return zw_fail_crypto(e, "verify");
	return 0;
}
