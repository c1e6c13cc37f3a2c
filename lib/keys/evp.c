#include <errno.h>

#include <openssl/core_names.h>
#include <openssl/ec.h>

#include "keys/backend.h"
#include "keys/evp.h"

struct zw_evp {
	const struct zw_algorithm *algorithm;
	EVP_PKEY *pkey; /* borrowed */
	/* A family works either on a digest or on the message. */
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
			   NULL, pkey, evp->algorithm->family->sign_params) > 0;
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

	if (!evp->algorithm->family->on_digest)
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
	} else if (!algorithm->family->on_digest ||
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

static int
sign_one(struct zw_evp *evp, const struct zw_to_sign *item, struct zw_error *e)
{
	const struct zw_algorithm *a = evp->algorithm;
	uint8_t hash[ZW_DIGEST_MAX], der[ZW_DER_MAX];
	uint8_t *to = a->family->from_der != NULL ? der : item->signature;
	size_t len = (size_t)EVP_PKEY_get_size(evp->pkey);
	bool good;

	if (a->family->on_digest) {
		zw_digest_add(evp->digest, item->data);
		if (zw_digest_end(evp->digest, hash, e) != 0)
			return -1;
		good = EVP_PKEY_sign(evp->on_digest, to, &len, hash,
			   zw_hash_len(a->hash)) > 0;
	} else {
		good = start_message(evp, NULL, true) &&
		    EVP_DigestSign(evp->on_message, to, &len, item->data.data,
			item->data.len) > 0;
	}
	if (good && a->family->from_der != NULL)
		good = a->family->from_der((struct zw_bytes){ der, len },
		    item->signature, (int)a->signature_len / 2);
	return good ? 0 : zw_fail_crypto(e, "sign");
}

int
zw_evp_verify(struct zw_evp *evp, struct zw_bytes data,
    struct zw_bytes signature, struct zw_error *e)
{
	const struct zw_algorithm *a = evp->algorithm;
	uint8_t hash[ZW_DIGEST_MAX], der[ZW_DER_MAX];
	int result;

	errno = 0;
	if (a->signature_len != 0 && signature.len != a->signature_len)
		return 0;
	if (a->family->to_der != NULL) {
		signature.len = a->family->to_der(signature.data,
		    (int)signature.len / 2, der);
		signature.data = der;
		if (signature.len == 0)
			return zw_fail_memory(e);
	}
	if (a->family->on_digest) {
		zw_digest_add(evp->digest, data);
		if (zw_digest_end(evp->digest, hash, e) != 0)
			return -1;
		result = EVP_PKEY_verify(evp->on_digest, signature.data,
		    signature.len, hash, zw_hash_len(a->hash));
	} else if (start_message(evp, NULL, false)) {
		result = EVP_DigestVerify(evp->on_message, signature.data,
		    signature.len, data.data, data.len);
	} else {
		return zw_fail_crypto(e, "verify");
	}
	return result == 1 ? 1 : zw_crypto_trouble(a, e);
}

static void *
open_state(const struct zw_secret *secret, struct zw_error *e)
{
	return zw_evp_new(secret->algorithm, secret->pkey, true, e);
}

static int
sign_all(void *state, const struct zw_to_sign *items, size_t count,
    struct zw_error *e)
{
	for (size_t i = 0; i < count; i++)
		if (sign_one(state, &items[i], e) != 0)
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

/* OpenSSL's clean-up at exit takes a good part of the time for a small zone. */
void
zw_crypto_start(void)
{
	OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, NULL);
}
