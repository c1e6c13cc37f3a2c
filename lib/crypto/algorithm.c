#include "crypto/algorithm.h"

static const struct zw_algorithm algorithms[] = {
	{ 5, ZW_RSA, ZW_SHA1, NULL, 0 },	    /* RFC 3110 */
	{ 7, ZW_RSA, ZW_SHA1, NULL, 0 },	    /* RFC 5155 */
	{ 8, ZW_RSA, ZW_SHA256, NULL, 0 },	    /* RFC 5702 */
	{ 10, ZW_RSA, ZW_SHA512, NULL, 0 },	    /* RFC 5702 */
	{ 13, ZW_ECDSA, ZW_SHA256, "P-256", 32 },   /* RFC 6605 */
	{ 14, ZW_ECDSA, ZW_SHA384, "P-384", 48 },   /* RFC 6605 */
	{ 15, ZW_EDDSA, ZW_SHA512, "ED25519", 32 }, /* RFC 8080 */
	{ 16, ZW_EDDSA, ZW_SHA512, "ED448", 57 },   /* RFC 8080 */
};

const struct zw_algorithm *
zw_algorithm_find(uint8_t number)
{
	for (size_t i = 0; i < ZW_COUNT(algorithms); i++)
		if (algorithms[i].number == number)
			return &algorithms[i];
	return NULL;
}
