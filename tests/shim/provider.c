/* An OpenSSL provider without algorithms, which a test loads under any name. */
#include <openssl/core.h>

int
OSSL_provider_init(const OSSL_CORE_HANDLE *core, const OSSL_DISPATCH *in,
    const OSSL_DISPATCH **out, void **context)
{
	static const OSSL_DISPATCH none[] = { { 0, NULL } };

	(void)in;
	*out = none;
	*context = (void *)core;
	return 1;
}
