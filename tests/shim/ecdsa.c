/*
 * Makes one of OpenSSL's results wrong, as a failing machine would.  FAULT_IN
 * names the value, and FAULT_AT counts the calls from 1.  For one thread.
 */
#define OPENSSL_SUPPRESS_DEPRECATED

#include <dlfcn.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include <openssl/ec.h>

#define NEXT(name) ((__typeof__(name) *)dlsym(RTLD_NEXT, #name))

static bool
is_due(const char *value)
{
	const char *wanted = getenv("FAULT_IN"), *at = getenv("FAULT_AT");
	static long calls;

	return wanted != NULL && at != NULL && strcmp(wanted, value) == 0 &&
	    ++calls == strtol(at, NULL, 10);
}

static void
damage(const BIGNUM *number)
{
	BN_add_word((BIGNUM *)number, 1);
}

int
EC_POINT_mul(const EC_GROUP *group, EC_POINT *r, const BIGNUM *n,
    const EC_POINT *q, const BIGNUM *m, BN_CTX *ctx)
{
	int result = NEXT(EC_POINT_mul)(group, r, n, q, m, ctx);

	if (q == NULL && is_due("point"))
		return EC_POINT_dbl(group, r, r, ctx);
	if (q == NULL && is_due("nonce"))
		damage(n);
	return result;
}

ECDSA_SIG *
ECDSA_do_sign_ex(const unsigned char *dgst, int dgstlen, const BIGNUM *kinv,
    const BIGNUM *rp, EC_KEY *eckey)
{
	ECDSA_SIG *pair;

	if (is_due("digest"))
		((unsigned char *)dgst)[5] ^= 1;
	if (is_due("inverse"))
		damage(kinv);
	if (is_due("r"))
		damage(rp);
	pair = NEXT(ECDSA_do_sign_ex)(dgst, dgstlen, kinv, rp, eckey);
	if (pair != NULL && is_due("s"))
		damage(ECDSA_SIG_get0_s(pair));
	return pair;
}
