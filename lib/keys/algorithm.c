#include <openssl/crypto.h>

#include "keys/family.h"

static const struct zw_algorithm algorithms[] = {
	{ &zw_rsa_family, "RSA", 5, ZW_SHA1 },
	{ &zw_rsa_family, "RSA", 7, ZW_SHA1 },
	{ &zw_rsa_family, "RSA", 8, ZW_SHA256 },
	{ &zw_rsa_family, "RSA", 10, ZW_SHA512 },
	{ &zw_ecdsa_family, "P-256", 13, ZW_SHA256, 32, 64, 64 },
	{ &zw_ecdsa_family, "P-384", 14, ZW_SHA384, 48, 96, 96 },
	{ &zw_eddsa_family, "ED25519", 15, ZW_SHA512, 32, 32, 64 },
	{ &zw_eddsa_family, "ED448", 16, ZW_SHA512, 57, 57, 114 },
	{ &zw_mldsa_family, "ML-DSA-44", ZW_MLDSA44, ZW_SHA512, 32, 1312,
	    2420 },
};

uint8_t
zw_algorithm_number(const struct zw_codes *codes, const struct zw_algorithm *a)
{
	return codes != NULL && a->number == ZW_MLDSA44 ?
	    (uint8_t)codes->mldsa :
	    a->number;
}

static const struct zw_algorithm *
find_row(const struct zw_codes *codes, uint8_t number)
{
	for (size_t i = 0; i < ZW_COUNT(algorithms); i++)
		if (zw_algorithm_number(codes, &algorithms[i]) == number)
			return &algorithms[i];
	return NULL;
}

static bool
is_available(const struct zw_algorithm *a)
{
	return a->family->openssl == 0 ||
	    OpenSSL_version_num() >= a->family->openssl;
}

const struct zw_algorithm *
zw_algorithm_find(const struct zw_codes *codes, uint8_t number)
{
	const struct zw_algorithm *a = find_row(codes, number);

	return a != NULL && is_available(a) ? a : NULL;
}

const char *
zw_algorithm_needs(const struct zw_codes *codes, uint8_t number)
{
	const struct zw_algorithm *a = find_row(codes, number);

	return a != NULL && !is_available(a) ? a->family->needs : "";
}
