#include <openssl/core_names.h>

#include "crypto/nonce.h"

struct zw_nonces {
	size_t size;
	EVP_MAC_CTX *hmac;
	uint8_t order[ZW_SCALAR_MAX];
	/* V, one octet, the private key and the digest, as step d wants them.
	 */
	uint8_t input[3 * ZW_SCALAR_MAX + 1];
	uint8_t key[ZW_SCALAR_MAX], guarded[1 + ZW_SCALAR_MAX];
};

struct zw_nonces *
zw_nonces_new(const struct zw_algorithm *algorithm, const BIGNUM *order,
    const BIGNUM *secret, struct zw_error *e)
{
	const char *hash = zw_hash_name(algorithm->hash);
	const OSSL_PARAM params[] = {
		OSSL_PARAM_utf8_string(
		    OSSL_MAC_PARAM_DIGEST, (char *)hash, strlen(hash)),
		OSSL_PARAM_END,
	};
	struct zw_nonces *n = zw_alloc(1, sizeof(*n), e);
	int size = (int)algorithm->size;
	EVP_MAC *mac;

	if (n == NULL)
		return NULL;
	n->size = algorithm->size;
	if ((mac = EVP_MAC_fetch(NULL, "HMAC", NULL)) != NULL)
		n->hmac = EVP_MAC_CTX_new(mac);
	EVP_MAC_free(mac);
	if (n->hmac != NULL && EVP_MAC_CTX_set_params(n->hmac, params) &&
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
	if (n != NULL)
		EVP_MAC_CTX_free(n->hmac);
	freezero(n, sizeof(*n));
}

/* HMAC of the first LEN octets of the input, under a new KEY or the last. */
static bool
hmac(struct zw_nonces *n, const uint8_t *key, size_t len, uint8_t *result)
{
	size_t written;

	return EVP_MAC_init(n->hmac, key, key != NULL ? n->size : 0, NULL) &&
	    EVP_MAC_update(n->hmac, n->input, len) &&
	    EVP_MAC_final(n->hmac, result, &written, n->size);
}

/* K = HMAC_K(V || OCTET || ...), and then V = HMAC_K(V). */
static bool
stir(struct zw_nonces *n, const uint8_t *key, uint8_t octet, size_t len)
{
	n->input[n->size] = octet;
	return hmac(n, key, len, n->key) && hmac(n, n->key, n->size, n->input);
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
	memset(n->key, 0, size);
	if (!stir(n, n->key, 0, whole) || !stir(n, NULL, 1, whole))
		return false;
	for (;;) {
		if (!hmac(n, NULL, size, n->input))
			return false;
		if (in_range(n))
			break;
		if (!stir(n, NULL, 0, size + 1))
			return false;
	}
	/* BN_bin2bn() skips leading zeros, which would show a short nonce. */
	n->guarded[0] = 1;
	memcpy(n->guarded + 1, n->input, size);
	return BN_bin2bn(n->guarded, (int)size + 1, k) != NULL &&
	    BN_clear_bit(k, 8 * (int)size);
}
