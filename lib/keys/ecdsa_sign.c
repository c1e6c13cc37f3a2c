/*
 * Deterministic ECDSA.  One faulty signature beside the right one for the same
 * data gives away the private key, so none leaves here unchecked.
 */
#include <openssl/core_names.h>

#include "keys/backend.h"
#include "keys/curve.h"
#include "keys/nonce.h"

struct state {
	struct zw_curve curve;
	size_t batch_max;
	struct zw_nonces *nonces;
	void *key;
	uint8_t hashes[ZW_BATCH_MAX][ZW_DIGEST_MAX];
	/* For the check. */
	BIGNUM *term, *of_g, *of_q;
	EC_POINT *sum, *expected;
};

static void
close_state(void *arg)
{
	struct state *s = arg;

	if (s == NULL)
		return;
	BN_free(s->term);
	BN_free(s->of_g);
	BN_free(s->of_q);
	EC_POINT_free(s->sum);
	EC_POINT_free(s->expected);
	zw_old_key_free(s->key);
	zw_nonces_free(s->nonces);
	zw_curve_close(&s->curve);
	free(s);
}

static int
set_up(struct state *s, const struct zw_secret *secret, struct zw_error *e)
{
	struct zw_curve *c = &s->curve;
	BIGNUM *x = NULL;

	/* Only for P-256 is the multiplication so fast that a batch pays. */
	s->batch_max =
	    secret->algorithm->number == ZW_ECDSAP256SHA256 ? ZW_BATCH_MAX : 1;
	if (zw_curve_open(c, secret->algorithm, secret->pkey, e) != 0)
		return -1;
	if (!EVP_PKEY_get_bn_param(secret->pkey, OSSL_PKEY_PARAM_PRIV_KEY,
		&x) ||
	    (s->key = zw_old_key_new(c->group, x)) == NULL ||
	    (s->term = BN_new()) == NULL || (s->of_g = BN_new()) == NULL ||
	    (s->of_q = BN_new()) == NULL ||
	    (s->sum = EC_POINT_new(c->group)) == NULL ||
	    (s->expected = EC_POINT_new(c->group)) == NULL)
		zw_error_crypto(e, "use a key");
	else
		s->nonces = zw_nonces_new(secret->algorithm, c->order, x, e);
	BN_clear_free(x);
	return s->nonces != NULL ? 0 : -1;
}

static void *
open_state(const struct zw_secret *secret, struct zw_error *e)
{
	struct state *s = zw_alloc(1, sizeof(*s), e);

	if (s != NULL && set_up(s, secret, e) != 0) {
		close_state(s);
		return NULL;
	}
	return s;
}

/* Value I becomes the nonce k, and point I becomes R = kG. */
static bool
commit(struct state *s, struct zw_bytes data, size_t i)
{
	struct zw_curve *c = &s->curve;
	struct zw_error ignored;

	zw_digest_add(c->digest, data);
	return zw_digest_end(c->digest, s->hashes[i], &ignored) == 0 &&
	    zw_nonce_derive(s->nonces, s->hashes[i], c->values[i]) &&
	    EC_POINT_mul(c->group, c->points[i], c->values[i], NULL, NULL,
		c->bn);
}

static bool
finish(struct state *s, uint8_t *signature, size_t i)
{
	struct zw_curve *c = &s->curve;
	ECDSA_SIG *pair = zw_old_sign(s->key, s->hashes[i], c->size,
	    c->inverses[i], c->xs[i]);

	return zw_pair_encode(pair, signature, c->size);
}

static bool
make(struct state *s, const struct zw_to_sign *items, size_t count)
{
	struct zw_curve *c = &s->curve;
	bool good = true;

	if (!zw_curve_reserve(c, count))
		return false;
	for (size_t i = 0; good && i < count; i++)
		good = commit(s, items[i].data, i);
	good = good && zw_curve_project(c, count) && zw_curve_invert(c, count);
	for (size_t i = 0; good && i < count; i++)
		good = finish(s, items[i].signature, i);
	for (size_t i = 0; i < count; i++) {
		BN_clear(c->values[i]);
		BN_clear(c->inverses[i]);
	}
	return good;
}

/* Whether r is the x of point I, read afresh.  Value I becomes s. */
static bool
matches_point(struct state *s, const uint8_t *signature, size_t i)
{
	struct zw_curve *c = &s->curve;
	struct zw_bytes written = { signature, 2 * (size_t)c->size };

	return zw_curve_split(c, written, c->xs[i], c->values[i]) > 0 &&
	    zw_old_affine_x(c, c->points[i], s->term) &&
	    (BN_ucmp(s->term, c->order) < 0 ||
		BN_usub(s->term, s->term, c->order)) &&
	    BN_ucmp(s->term, c->xs[i]) == 0;
}

static bool
accumulate(struct state *s, struct zw_bytes data, size_t i)
{
	struct zw_curve *c = &s->curve;

	return zw_curve_hash(c, data, s->term) &&
	    zw_curve_multiply(c, s->term, s->term, c->inverses[i]) &&
	    BN_mod_add_quick(s->of_g, s->of_g, s->term, c->order) &&
	    zw_curve_multiply(c, s->term, c->xs[i], c->inverses[i]) &&
	    BN_mod_add_quick(s->of_q, s->of_q, s->term, c->order) &&
	    EC_POINT_add(c->group, s->sum, s->sum, c->points[i], c->bn);
}

/*
 * The sum of the verification equations, over the octets as written and with
 * fresh digests: sum(R) = sum(h/s)G + sum(r/s)Q.  It finds our own faults, but
 * a forger could make errors cancel: never use it on others' signatures.
 */
static bool
check(struct state *s, const struct zw_to_sign *items, size_t count)
{
	struct zw_curve *c = &s->curve;
	bool good = EC_POINT_set_to_infinity(c->group, s->sum);

	BN_zero(s->of_g);
	BN_zero(s->of_q);
	for (size_t i = 0; good && i < count; i++)
		good = matches_point(s, items[i].signature, i);
	good = good && zw_curve_invert(c, count);
	for (size_t i = 0; good && i < count; i++)
		good = accumulate(s, items[i].data, i);
	return good && BN_to_montgomery(s->of_g, s->of_g, c->mont, c->bn) &&
	    BN_to_montgomery(s->of_q, s->of_q, c->mont, c->bn) &&
	    EC_POINT_mul(c->group, s->expected, s->of_g, c->public, s->of_q,
		c->bn) &&
	    EC_POINT_cmp(c->group, s->sum, s->expected, c->bn) == 0;
}

static int
sign_batch(struct state *s, const struct zw_to_sign *items, size_t count,
    struct zw_error *e)
{
	if (!make(s, items, count))
		zw_error_crypto(e, "sign");
	else if (check(s, items, count))
		return 0;
	else if (zw_crypto_exhausted())
		zw_error_set(e, NULL, "out of memory");
	else
		zw_error_set(e, NULL,
		    "new ECDSA signatures failed their check, and are "
		    "withheld: suspect this machine");
	for (size_t i = 0; i < count; i++)
		explicit_bzero(items[i].signature, 2 * (size_t)s->curve.size);
	return -1;
}

static int
sign_all(void *arg, const struct zw_to_sign *items, size_t count,
    struct zw_error *e)
{
	struct state *s = arg;

	/* Batches of about one size, since each has a fixed cost. */
	for (size_t n = (count + s->batch_max - 1) / s->batch_max; n > 0; n--) {
		size_t size = count / n;

		if (sign_batch(s, items, size, e) != 0)
			return -1;
		items += size;
		count -= size;
	}
	return 0;
}

const struct zw_backend zw_ecdsa_backend = { open_state, sign_all, close_state,
	NULL };
