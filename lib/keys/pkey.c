#include <errno.h>

#include <openssl/core_names.h>
#include <openssl/err.h>
#include <openssl/proverr.h>

#include "keys/pkey.h"

/* OpenSSL's error queue stays empty if it has no memory even for an error. */
void
zw_error_crypto(struct zw_error *e, const char *action)
{
	const char *reason = ERR_reason_error_string(ERR_peek_last_error());

	if (zw_crypto_exhausted())
		reason = "out of memory";
	zw_error_set(e, NULL, "cannot %s: %s", action,
	    reason != NULL ? reason : "OpenSSL gives no reason");
}

static bool
means_unavailable(unsigned long code)
{
	int reason = ERR_GET_REASON(code);

	switch (ERR_GET_LIB(code)) {
	case ERR_LIB_EVP:
		return reason == ERR_R_UNSUPPORTED ||
		    reason == ERR_R_FETCH_FAILED ||
		    reason == EVP_R_UNSUPPORTED_ALGORITHM ||
		    reason == EVP_R_INVALID_DIGEST;
	case ERR_LIB_PROV:
		return reason == PROV_R_DIGEST_NOT_ALLOWED ||
		    reason == PROV_R_INVALID_DIGEST;
	default:
		return ERR_GET_LIB(code) == ERR_LIB_EC &&
		    reason == EC_R_UNKNOWN_GROUP;
	}
}

/* Empties the queue.  Not every failure to allocate gets into it. */
static void
take_causes(bool *exhausted, bool *unavailable)
{
	*exhausted = errno == ENOMEM;
	*unavailable = false;
	for (unsigned long code; (code = ERR_get_error()) != 0;) {
		*exhausted |= ERR_GET_REASON(code) == ERR_R_MALLOC_FAILURE;
		*unavailable |= means_unavailable(code);
	}
}

bool
zw_crypto_exhausted(void)
{
	bool exhausted, unavailable;

	take_causes(&exhausted, &unavailable);
	return exhausted;
}

int
zw_crypto_trouble(const struct zw_algorithm *algorithm, struct zw_error *e)
{
	bool exhausted, unavailable;

	take_causes(&exhausted, &unavailable);
	if (exhausted)
		return zw_fail_memory(e);
	return unavailable ?
	    zw_fail(e,
		"algorithm %u is switched off in this OpenSSL, or missing: see "
		"its configuration and the system's crypto policy",
		algorithm->number) :
	    0;
}

EVP_PKEY *
zw_pkey_build(const char *type, OSSL_PARAM_BLD *build, bool secret)
{
	EVP_PKEY_CTX *ctx = EVP_PKEY_CTX_new_from_name(NULL, type, NULL);
	OSSL_PARAM *params = OSSL_PARAM_BLD_to_param(build);
	EVP_PKEY *pkey = NULL;

	if (ctx != NULL && params != NULL && EVP_PKEY_fromdata_init(ctx) > 0)
		EVP_PKEY_fromdata(ctx, &pkey,
		    secret ? EVP_PKEY_KEYPAIR : EVP_PKEY_PUBLIC_KEY, params);
	OSSL_PARAM_free(params);
	EVP_PKEY_CTX_free(ctx);
	return pkey;
}

bool
zw_pkey_has_name(const struct zw_algorithm *a, const EVP_PKEY *pkey)
{
	return EVP_PKEY_is_a(pkey, a->name);
}

EVP_PKEY *
zw_raw_generate(const struct zw_algorithm *a, size_t bits)
{
	(void)bits;
	return EVP_PKEY_Q_keygen(NULL, NULL, a->name);
}

EVP_PKEY *
zw_raw_from_public(const struct zw_algorithm *a, struct zw_bytes key)
{
	return EVP_PKEY_new_raw_public_key_ex(NULL, a->name, NULL, key.data,
	    key.len);
}

bool
zw_raw_put_part(struct zw_buf *b, const EVP_PKEY *pkey, const char *param,
    size_t size)
{
	uint8_t *room = zw_buf_room(b, size);

	if (room == NULL ||
	    !EVP_PKEY_get_octet_string_param(pkey, param, room, size, &size))
		return false;
	b->len += size;
	return true;
}

bool
zw_raw_put_public(struct zw_buf *b, const struct zw_algorithm *a,
    const EVP_PKEY *pkey)
{
	return zw_raw_put_part(b, pkey, OSSL_PKEY_PARAM_PUB_KEY, a->public_len);
}

BIGNUM *
zw_secure_number(struct zw_bytes octets)
{
	BIGNUM *number = BN_secure_new();

	if (number != NULL &&
	    BN_bin2bn(octets.data, (int)octets.len, number) == NULL) {
		BN_clear_free(number);
		return NULL;
	}
	return number;
}

int
zw_pkey_from_public(const struct zw_algorithm *algorithm, struct zw_bytes key,
    EVP_PKEY **pkey, struct zw_error *e)
{
	errno = 0;
	*pkey = algorithm->family->from_public(algorithm, key);
	return *pkey != NULL ? 1 : zw_crypto_trouble(algorithm, e);
}

EVP_PKEY *
zw_pkey_from_private(const struct zw_algorithm *algorithm,
    const struct zw_bytes *parts, struct zw_error *e)
{
	EVP_PKEY *pkey = algorithm->family->from_private(algorithm, parts);

	if (pkey == NULL && zw_crypto_trouble(algorithm, e) == 0)
		zw_error_set(e, NULL, "not a valid private key");
	return pkey;
}

bool
zw_pkey_put_number(struct zw_buf *b, const EVP_PKEY *pkey, const char *param,
    size_t size)
{
	BIGNUM *number = NULL;
	uint8_t *room = NULL;

	if (EVP_PKEY_get_bn_param(pkey, param, &number)) {
		size = ZW_MAX(size, (size_t)BN_num_bytes(number));
		room = zw_buf_room(b, size);
	}
	if (room != NULL && BN_bn2binpad(number, room, (int)size) >= 0)
		b->len += size;
	BN_clear_free(number);
	return room != NULL;
}

bool
zw_pair_encode(ECDSA_SIG *pair, uint8_t *signature, int size)
{
	bool good = pair != NULL &&
	    BN_bn2binpad(ECDSA_SIG_get0_r(pair), signature, size) == size &&
	    BN_bn2binpad(ECDSA_SIG_get0_s(pair), signature + size, size) ==
		size;

	ECDSA_SIG_free(pair);
	return good;
}
