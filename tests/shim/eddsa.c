/* Spoils the signature that FAULT_AT counts to, from 1.  For one thread. */
#include <dlfcn.h>
#include <stdlib.h>

#include <openssl/evp.h>

int
EVP_DigestSign(EVP_MD_CTX *ctx, unsigned char *sigret, size_t *siglen,
    const unsigned char *tbs, size_t tbslen)
{
	__typeof__(EVP_DigestSign) *next = dlsym(RTLD_NEXT, "EVP_DigestSign");
	const char *at = getenv("FAULT_AT");
	int result = next(ctx, sigret, siglen, tbs, tbslen);
	static long calls;

	if (sigret != NULL && at != NULL && ++calls == strtol(at, NULL, 10))
		sigret[*siglen / 2] ^= 1;
	return result;
}
