#include "crypto/family.h"

static const struct zw_algorithm algorithms[] = {
	{ &zw_rsa_family, "RSA", 5, ZW_SHA1 },
	{ &zw_rsa_family, "RSA", 7, ZW_SHA1 },
	{ &zw_rsa_family, "RSA", 8, ZW_SHA256 },
	{ &zw_rsa_family, "RSA", 10, ZW_SHA512 },
	{ &zw_ecdsa_family, "P-256", 13, ZW_SHA256, 32, 64, 64 },
	{ &zw_ecdsa_family, "P-384", 14, ZW_SHA384, 48, 96, 96 },
	{ &zw_eddsa_family, "ED25519", 15, ZW_SHA512, 32, 32, 64 },
	{ &zw_eddsa_family, "ED448", 16, ZW_SHA512, 57, 57, 114 },
};

const struct zw_algorithm *
zw_algorithm_find(uint8_t number)
{
	for (size_t i = 0; i < ZW_COUNT(algorithms); i++)
		if (algorithms[i].number == number)
			return &algorithms[i];
	return NULL;
}
