#include "keys/derive.h"

#include <openssl/rsa.h>

#include "keys/keyfile.h"

/* Candidates in one sieve, and the bound on the primes that it strikes with. */
#define WINDOW 4096
#define SMALL_MAX 32768

/* In the order of the family's parts. */
enum {
	N,
	E,
	D,
	P,
	Q,
	DP,
	DQ,
	QINV,
	P1, /* P - 1 */
	Q1,
	NUMBERS,
};

/* An odd number of BITS from the seed, large enough for a full product. */
static int
start_of(BIGNUM *n, const struct zw_key_spec *spec, uint8_t which,
    unsigned bits, struct zw_error *e)
{
	uint8_t octets[ZW_RSA_BITS_MAX / 16], owner[ZW_NAME_MAX];
	struct zw_buf input = { 0 };
	int status = 0;

	zw_name_lower(owner, spec->owner);
	for (size_t at = 0; status == 0 && at < sizeof(octets);
	     at += ZW_DIGEST_MAX) {
		input.len = 0;
		zw_put_bytes(&input, zw_name_bytes(owner));
		zw_put16(&input, spec->flags);
		zw_put8(&input, spec->algorithm);
		zw_put8(&input, which);
		zw_put16(&input, (uint16_t)at);
		zw_puts(&input, spec->seed);
		if ((status = zw_buf_check(&input, e)) == 0)
			status = zw_digest_of(ZW_SHA512, zw_buf_bytes(&input),
			    octets + at, e);
	}
	zw_buf_free(&input);
	if (status != 0)
		return -1;
	octets[0] |= 0xc0;
	octets[bits / 8 - 1] |= 1;
	return BN_bin2bn(octets, (int)(bits / 8), n) != NULL ?
	    0 :
	    zw_fail_crypto(e, "make a key");
}

/* Marks each I for which START + 2I has a small factor. */
static void
sieve(bool struck[WINDOW], const BIGNUM *start)
{
	bool composite[SMALL_MAX] = { false };

	memset(struck, 0, WINDOW);
	for (size_t p = 3; p < SMALL_MAX; p += 2) {
		size_t offset;

		if (composite[p])
			continue;
		for (size_t n = p * p; n < SMALL_MAX; n += p)
			composite[n] = true;
		offset = (p - BN_mod_word(start, p)) % p;
		offset += offset % 2 * p;
		for (size_t i = offset / 2; i < WINDOW; i += p)
			struck[i] = true;
	}
}

/*
 * Moves P up to the first prime that suits the exponent.  Fermat's test is
 * enough for numbers that nobody has chosen, and 64 times faster than
 * OpenSSL's.
 */
static bool
next_prime(BIGNUM *p, BIGNUM *scratch, BN_CTX *ctx)
{
	bool struck[WINDOW];

	for (size_t i = 0;; i = (i + 1) % WINDOW) {
		if (i == 0)
			sieve(struck, p);
		if (!struck[i] && BN_mod_word(p, RSA_F4) != 1) {
			if (!BN_mod_exp_mont_word(scratch, 2, p, p, ctx, NULL))
				return false;
			if (BN_is_word(scratch, 2))
				return true;
		}
		if (!BN_add_word(p, 2))
			return false;
	}
}

/* RFC 8017 3.2 */
static bool
complete(BIGNUM **n, BN_CTX *ctx)
{
	return next_prime(n[P], n[N], ctx) && next_prime(n[Q], n[N], ctx) &&
	    BN_set_word(n[E], RSA_F4) && BN_sub(n[P1], n[P], BN_value_one()) &&
	    BN_sub(n[Q1], n[Q], BN_value_one()) &&
	    BN_mul(n[N], n[P1], n[Q1], ctx) &&
	    BN_mod_inverse(n[D], n[E], n[N], ctx) != NULL &&
	    BN_mod(n[DP], n[D], n[P1], ctx) &&
	    BN_mod(n[DQ], n[D], n[Q1], ctx) &&
	    BN_mod_inverse(n[QINV], n[Q], n[P], ctx) != NULL &&
	    BN_mul(n[N], n[P], n[Q], ctx);
}

static EVP_PKEY *
derive_rsa(const struct zw_key_spec *spec, const struct zw_algorithm *a,
    BN_CTX *ctx, struct zw_error *e)
{
	uint8_t octets[ZW_KEY_PARTS_MAX][ZW_RSA_BITS_MAX / 8];
	struct zw_bytes parts[ZW_KEY_PARTS_MAX];
	unsigned half =
	    (spec->bits != 0 ? spec->bits : ZW_RSA_BITS_DEFAULT) / 2;
	BIGNUM *n[NUMBERS];
	EVP_PKEY *pkey;

	for (size_t i = 0; i < NUMBERS; i++)
		n[i] = BN_CTX_get(ctx);
	if (n[NUMBERS - 1] != NULL &&
	    (start_of(n[P], spec, P, half, e) != 0 ||
		start_of(n[Q], spec, Q, half, e) != 0))
		return NULL;
	if (n[NUMBERS - 1] == NULL || !complete(n, ctx)) {
		zw_error_crypto(e, "make a key");
		return NULL;
	}
	for (size_t i = 0; i < ZW_KEY_PARTS_MAX; i++)
		parts[i] = (struct zw_bytes){ octets[i],
			(size_t)BN_bn2bin(n[i], octets[i]) };
	pkey = zw_pkey_from_private(a, parts, e);
	explicit_bzero(octets, sizeof(octets));
	return pkey;
}

struct zw_key *
zw_key_derive(const struct zw_key_spec *spec, struct zw_error *e)
{
	const struct zw_algorithm *a =
	    zw_algorithm_find(spec->codes, spec->algorithm);
	struct zw_key_spec unseeded = *spec;
	struct zw_secret *secret;
	struct zw_key *key = NULL;
	BN_CTX *ctx;

	if (a == NULL || a->family != &zw_rsa_family)
		return zw_key_generate(spec, e);
	unseeded.seed = NULL;
	if (zw_key_spec_check(&unseeded, e) != 0)
		return NULL;
	if ((ctx = BN_CTX_secure_new()) == NULL) {
		zw_error_crypto(e, "make a key");
		return NULL;
	}
	BN_CTX_start(ctx);
	secret = zw_secret_wrap(a, derive_rsa(spec, a, ctx, e), e);
	BN_CTX_end(ctx);
	BN_CTX_free(ctx);
	if (secret != NULL && (key = zw_key_of(spec, secret, e)) == NULL)
		zw_secret_free(secret);
	return key;
}
