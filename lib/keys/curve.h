/*
 * ECDSA in batches, put together from OpenSSL's own arithmetic.  For this
 * folder alone.  A bool result is false when OpenSSL has failed.
 */
#ifndef ZW_KEYS_CURVE_H
#define ZW_KEYS_CURVE_H

#include <openssl/ec.h>

#include "keys/pkey.h"
#include "keys/verify.h"

#define ZW_BATCH_MAX 1024
#define ZW_SCALAR_MAX 48

/* The curve and public key, with room for a batch.  For one thread. */
struct zw_curve {
	int size;
	EC_GROUP *group;
	const BIGNUM *order;
	EC_POINT *public;
	BN_CTX *bn;
	BN_MONT_CTX *mont; /* modulo the order */
	struct zw_digest *digest;

	size_t ready; /* how many of each of these exist */
	EC_POINT *points[ZW_BATCH_MAX];
	BIGNUM *values[ZW_BATCH_MAX], *inverses[ZW_BATCH_MAX];
	BIGNUM *xs[ZW_BATCH_MAX];
};

/* CURVE starts as zeros, and is to be closed even after a failure. */
int zw_curve_open(struct zw_curve *curve, const struct zw_algorithm *algorithm,
    const EVP_PKEY *pkey, struct zw_error *e);
/* Wipes it too. */
void zw_curve_close(struct zw_curve *curve);
/* Makes room for a batch of COUNT, at most ZW_BATCH_MAX. */
bool zw_curve_reserve(struct zw_curve *curve, size_t count);

/* Sets inverses from values, which lie between 0 and the order. */
bool zw_curve_invert(struct zw_curve *curve, size_t count);
/* Sets xs to the x of each of points, modulo the order; 0 for infinity. */
bool zw_curve_project(struct zw_curve *curve, size_t count);
/* Sets NUMBER to the digest of DATA, modulo the order. */
bool zw_curve_hash(struct zw_curve *curve, struct zw_bytes data,
    BIGNUM *number);
/* 1 if SIGNATURE holds two numbers between 0 and the order; -1 on failure. */
int zw_curve_split(const struct zw_curve *curve, struct zw_bytes signature,
    BIGNUM *r, BIGNUM *s);
/* A times B, divided by Montgomery's constant, modulo the order. */
static inline bool
zw_curve_multiply(struct zw_curve *curve, BIGNUM *product, const BIGNUM *a,
    const BIGNUM *b)
{
	return BN_mod_mul_montgomery(product, a, b, curve->mont, curve->bn);
}

/* deprecated.c: false where this path is missing, forbidden or not wanted. */
bool zw_curve_usable(const struct zw_ctx *ctx);
/* Brings the first COUNT points to affine form, with one inversion. */
bool zw_old_make_affine(struct zw_curve *curve, size_t count);
/* Sets X from a POINT in that form. */
bool zw_old_affine_x(struct zw_curve *curve, const EC_POINT *point, BIGNUM *x);
/* Makes the table of multiples of the generator. */
bool zw_old_precompute(EC_GROUP *group, BN_CTX *bn);
/* An EC_KEY with that SECRET, or NULL. */
void *zw_old_key_new(const EC_GROUP *group, const BIGNUM *secret);
/* Wipes and frees it.  Takes NULL too. */
void zw_old_key_free(void *key);
/* s for the nonce that has this INVERSE and R, which are not checked. */
ECDSA_SIG *zw_old_sign(void *key, const uint8_t *hash, int size,
    const BIGNUM *inverse, const BIGNUM *r);

/* A hash under way, which may be copied, and needs no allocation. */
struct zw_old_hash {
	uint64_t state[28];
};

/* HASH is ZW_SHA256 or ZW_SHA384.  With a RESULT, DATA is the last. */
bool zw_old_hash_start(struct zw_old_hash *h, enum zw_hash hash);
/* Adds DATA to the hash. */
bool zw_old_hash_add(struct zw_old_hash *h, enum zw_hash hash,
    struct zw_bytes data, uint8_t *result);

/* ecdsa_verify.c: verifying with precomputed multiples of the public key. */
struct zw_ecdsa_table *zw_ecdsa_table_new(const struct zw_algorithm *algorithm,
    const EVP_PKEY *pkey, struct zw_error *e);
/* Sets the result of each check. */
int zw_ecdsa_table_verify(struct zw_ecdsa_table *table, struct zw_check *checks,
    size_t count, struct zw_error *e);
/* Takes NULL too. */
void zw_ecdsa_table_free(struct zw_ecdsa_table *table);

#endif
