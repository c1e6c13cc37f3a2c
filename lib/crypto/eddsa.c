/* EdDSA (RFC 8080). */
#include <openssl/core_names.h>

#include "crypto/pkey.h"

static EVP_PKEY *
generate(const struct zw_algorithm *a, size_t bits)
{
	(void)bits;
	return EVP_PKEY_Q_keygen(NULL, NULL, a->name);
}

static EVP_PKEY *
from_public(const struct zw_algorithm *a, struct zw_bytes key)
{
	return EVP_PKEY_new_raw_public_key_ex(NULL, a->name, NULL, key.data,
	    key.len);
}

static EVP_PKEY *
from_private(const struct zw_algorithm *a, const struct zw_bytes *parts)
{
	return EVP_PKEY_new_raw_private_key_ex(NULL, a->name, NULL, parts->data,
	    parts->len);
}

static bool
put_part(struct zw_buf *b, const EVP_PKEY *pkey, const char *param, size_t size)
{
	uint8_t *room = zw_buf_room(b, size);

	if (room == NULL ||
	    !EVP_PKEY_get_octet_string_param(pkey, param, room, size, &size))
		return false;
	b->len += size;
	return true;
}

static bool
put_public(struct zw_buf *b, const struct zw_algorithm *a, const EVP_PKEY *pkey)
{
	return put_part(b, pkey, OSSL_PKEY_PARAM_PUB_KEY, a->public_len);
}

const struct zw_family zw_eddsa_family = {
	.parts = { { "PrivateKey", OSSL_PKEY_PARAM_PRIV_KEY } },
	.nparts = 1,
	.generate = generate,
	.fits = zw_pkey_has_name,
	.from_public = from_public,
	.put_public = put_public,
	.from_private = from_private,
	.put_part = put_part,
};
