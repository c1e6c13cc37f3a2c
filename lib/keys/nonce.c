#include "keys/nonce.h"

#include "keys/curve.h"

#define BLOCK_MAX 128

/* HMAC under one key (RFC 2104): the hashes of its two padded forms. */
struct hmac {
	struct zw_old_hash inner, outer;
};

/*
 * OpenSSL 3.0's HMAC allocates several times in each call, which made a nonce
 * cost a third as much as the multiplication that it is for.
 */
struct zw_nonces {
	enum zw_hash hash;
	size_t size;
	struct hmac first, current; /* under a K of zeros, and the latest */
	struct zw_old_hash scratch;
	uint8_t order[ZW_SCALAR_MAX];
	/* V, one octet, the private key and the digest, as in step d. */
	uint8_t input[3 * ZW_SCALAR_MAX + 1];
	uint8_t key[BLOCK_MAX], padded[BLOCK_MAX], guarded[1 + ZW_SCALAR_MAX];
};

static bool
absorb_key(struct zw_nonces *n, struct zw_old_hash *h, uint8_t pad)
{
	struct zw_bytes block = { n->padded, n->hash == ZW_SHA256 ? 64 : 128 };

	for (size_t i = 0; i < BLOCK_MAX; i++)
		n->padded[i] = n->key[i] ^ pad;
	return zw_old_hash_start(h, n->hash) &&
	    zw_old_hash_add(h, n->hash, block, NULL);
}

static bool
set_key(struct zw_nonces *n, struct hmac *hmac)
{
	return absorb_key(n, &hmac->inner, 0x36) &&
	    absorb_key(n, &hmac->outer, 0x5c);
}

struct zw_nonces *
zw_nonces_new(const struct zw_algorithm *algorithm, const BIGNUM *order,
    const BIGNUM *secret, struct zw_error *e)
{
	struct zw_nonces *n = zw_alloc(1, sizeof(*n), e);
	int size = (int)algorithm->secret_len;

	if (n == NULL)
		return NULL;
	n->hash = algorithm->hash;
	n->size = algorithm->secret_len;
	if (set_key(n, &n->first) &&
	    BN_bn2binpad(order, n->order, size) == size &&
	    BN_bn2binpad(secret, n->input + size + 1, size) == size)
		return n;
	zw_error_crypto(e, "set up HMAC");
	zw_nonces_free(n);
	return NULL;
}

void
zw_nonces_free(struct zw_nonces *n)
{
	freezero(n, sizeof(*n));
}

/* Of the first LEN octets of the input. */
static bool
mac(struct zw_nonces *n, const struct hmac *hmac, size_t len, uint8_t *result)
{
	n->scratch = hmac->inner;
	if (!zw_old_hash_add(&n->scratch, n->hash,
		(struct zw_bytes){ n->input, len }, result))
		return false;
	n->scratch = hmac->outer;
	return zw_old_hash_add(&n->scratch, n->hash,
	    (struct zw_bytes){ result, n->size }, result);
}

/* K = HMAC_K(V || OCTET || ...), and then V = HMAC_K(V). */
static bool
stir(struct zw_nonces *n, const struct hmac *hmac, uint8_t octet, size_t len)
{
	n->input[n->size] = octet;
	return mac(n, hmac, len, n->key) && set_key(n, &n->current) &&
	    mac(n, &n->current, n->size, n->input);
}

/* Sets TO to A minus the order, and returns whether that is negative. */
static bool
subtract_order(const struct zw_nonces *n, uint8_t *to, const uint8_t *a)
{
	unsigned borrow = 0;

	for (size_t i = n->size; i-- > 0;) {
		unsigned difference = (unsigned)a[i] - n->order[i] - borrow;

		to[i] = (uint8_t)difference;
		borrow = difference >> 8 & 1;
	}
	return borrow != 0;
}

/* Whether V lies between 0 and the order, in constant time. */
static bool
in_range(struct zw_nonces *n)
{
	unsigned any = 0;

	for (size_t i = 0; i < n->size; i++)
		any |= n->input[i];
	return subtract_order(n, n->guarded, n->input) & (any != 0);
}

/* RFC 6979 3.2 */
bool
zw_nonce_derive(struct zw_nonces *n, const uint8_t *hash, BIGNUM *k)
{
	size_t size = n->size, whole = 3 * size + 1;
	uint8_t *reduced = n->input + 2 * size + 1;

	if (subtract_order(n, reduced, hash))
		memcpy(reduced, hash, size);
	memset(n->input, 1, size);
	if (!stir(n, &n->first, 0, whole) || !stir(n, &n->current, 1, whole))
		return false;
	for (;;) {
		if (!mac(n, &n->current, size, n->input))
			return false;
		if (in_range(n))
			break;
		if (!stir(n, &n->current, 0, size + 1))
			return false;
	}
	/* BN_bin2bn() skips leading zeros, which would show a short nonce. */
	n->guarded[0] = 1;
	memcpy(n->guarded + 1, n->input, size);
	return BN_bin2bn(n->guarded, (int)size + 1, k) != NULL &&
	    BN_clear_bit(k, 8 * (int)size);
}
