#include <errno.h>

#include <openssl/core_names.h>
#include <openssl/ec.h>

#include "crypto/backend.h"
#include "crypto/evp.h"

/* An ECDSA signature as OpenSSL has it. */
#define DER_MAX (2 * ZW_SCALAR_MAX + 16)

struct zw_evp {
	const struct zw_algorithm *algorithm;
	EVP_PKEY *pkey; /* borrowed */
	/* RSA and ECDSA work on a digest, EdDSA on the message. */
	struct zw_digest *digest;
	EVP_PKEY_CTX *on_digest;
	EVP_MD_CTX *on_message;
};

/*
 * Without PKEY, the context keeps its key.  That spares a search of the
 * providers, under locks that all workers share.
 */
static bool
start_message(struct zw_evp *evp, EVP_PKEY *pkey, bool signing)
{
	if (signing)
		return EVP_DigestSignInit_ex(evp->on_message, NULL, NULL, NULL,
			   NULL, pkey, NULL) > 0;
	return EVP_DigestVerifyInit_ex(evp->on_message, NULL, NULL, NULL, NULL,
		   pkey, NULL) > 0;
}

static bool
set_up(struct zw_evp *evp, bool signing)
{
	const char *hash = zw_hash_name(evp->algorithm->hash);
	const OSSL_PARAM params[] = {
		OSSL_PARAM_utf8_string(OSSL_SIGNATURE_PARAM_DIGEST,
		    (char *)hash, strlen(hash)),
		OSSL_PARAM_END,
	};

	if (evp->algorithm->family == ZW_EDDSA)
		return (evp->on_message = EVP_MD_CTX_new()) != NULL &&
		    start_message(evp, evp->pkey, signing);
	evp->on_digest = EVP_PKEY_CTX_new_from_pkey(NULL, evp->pkey, NULL);
	return evp->on_digest != NULL &&
	    (signing ? EVP_PKEY_sign_init_ex(evp->on_digest, params) :
		       EVP_PKEY_verify_init_ex(evp->on_digest, params)) > 0;
}

struct zw_evp *
zw_evp_new(const struct zw_algorithm *algorithm, EVP_PKEY *pkey, bool signing,
    struct zw_error *e)
{
	struct zw_evp *evp = zw_alloc(1, sizeof(*evp), e);

	if (evp == NULL)
		return NULL;
	evp->algorithm = algorithm;
	evp->pkey = pkey;
	if (!set_up(evp, signing)) {
		if (zw_crypto_trouble(algorithm, e) == 0)
			zw_error_set(e, NULL,
			    "OpenSSL refuses a key of algorithm %u",
			    algorithm->number);
	} else if (algorithm->family == ZW_EDDSA ||
	    (evp->digest = zw_digest_new(algorithm->hash, e)) != NULL) {
		return evp;
	}
	zw_evp_free(evp);
	return NULL;
}

void
zw_evp_free(struct zw_evp *evp)
{
	if (evp == NULL)
		return;
	zw_digest_free(evp->digest);
	EVP_PKEY_CTX_free(evp->on_digest);
	EVP_MD_CTX_free(evp->on_message);
	free(evp);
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

static int
sign_one(struct zw_evp *evp, const struct zw_request *request,
    struct zw_error *e)
{
	const struct zw_algorithm *algorithm = evp->algorithm;
	uint8_t hash[ZW_DIGEST_MAX], der[DER_MAX];
	size_t hash_len = zw_hash_len(algorithm->hash);
	size_t len = (size_t)EVP_PKEY_get_size(evp->pkey);
	bool good;

	if (algorithm->family == ZW_EDDSA) {
		good = start_message(evp, NULL, true) &&
		    EVP_DigestSign(evp->on_message, request->signature, &len,
			request->data.data, request->data.len) > 0;
		return good ? 0 : zw_fail_crypto(e, "sign");
	}
	zw_digest_add(evp->digest, request->data);
	if (zw_digest_end(evp->digest, hash, e) != 0)
		return -1;
	if (algorithm->family == ZW_RSA)
		good = EVP_PKEY_sign(evp->on_digest, request->signature, &len,
			   hash, hash_len) > 0;
	else
		good = EVP_PKEY_sign(evp->on_digest, der, &len, hash,
			   hash_len) > 0 &&
		    from_der((struct zw_bytes){ der, len }, request->signature,
			(int)algorithm->size);
	return good ? 0 : zw_fail_crypto(e, "sign");
}

static int
verdict(const struct zw_evp *evp, int result, struct zw_error *e)
{
	return result == 1 ? 1 : zw_crypto_trouble(evp->algorithm, e);
}

int
zw_evp_verify(struct zw_evp *evp, struct zw_bytes data,
    struct zw_bytes signature, struct zw_error *e)
{
	const struct zw_algorithm *algorithm = evp->algorithm;
	uint8_t hash[ZW_DIGEST_MAX], der[DER_MAX];

	errno = 0;
	if (algorithm->family != ZW_RSA && signature.len != 2 * algorithm->size)
		return 0;
	if (algorithm->family == ZW_EDDSA) {
		if (!start_message(evp, NULL, false))
			return zw_fail_crypto(e, "verify");
		return verdict(evp,
		    EVP_DigestVerify(evp->on_message, signature.data,
			signature.len, data.data, data.len),
		    e);
	}
	zw_digest_add(evp->digest, data);
	if (zw_digest_end(evp->digest, hash, e) != 0)
		return -1;
	if (algorithm->family == ZW_ECDSA) {
		signature.len =
		    to_der(signature.data, (int)algorithm->size, der);
		signature.data = der;
		if (signature.len == 0)
			return zw_fail_memory(e);
	}
	return verdict(evp,
	    EVP_PKEY_verify(evp->on_digest, signature.data, signature.len, hash,
		zw_hash_len(algorithm->hash)),
	    e);
}

static void *
open_state(const struct zw_secret *secret, struct zw_error *e)
{
	return zw_evp_new(secret->algorithm, secret->pkey, true, e);
}

static int
sign_all(void *state, const struct zw_request *requests, size_t count,
    struct zw_error *e)
{
	for (size_t i = 0; i < count; i++)
		if (sign_one(state, &requests[i], e) != 0)
			return -1;
	return 0;
}

static void
close_state(void *state)
{
	zw_evp_free(state);
}

const struct zw_backend zw_evp_backend = { open_state, sign_all, close_state,
	NULL };
