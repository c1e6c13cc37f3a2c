/* EdDSA (RFC 8080). */
#include <openssl/core_names.h>

#include "keys/pkey.h"

static EVP_PKEY *
from_private(const struct zw_algorithm *a, const struct zw_bytes *parts)
{
	return EVP_PKEY_new_raw_private_key_ex(NULL, a->name, NULL, parts->data,
	    parts->len);
}

const struct zw_family zw_eddsa_family = {
	.parts = { { "PrivateKey", OSSL_PKEY_PARAM_PRIV_KEY } },
	.nparts = 1,
	.generate = zw_raw_generate,
	.fits = zw_pkey_has_name,
	.from_public = zw_raw_from_public,
	.put_public = zw_raw_put_public,
	.from_private = from_private,
	.put_part = zw_raw_put_part,
};
