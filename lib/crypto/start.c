#include <openssl/crypto.h>

#include "crypto/start.h"

/* Taking its tables apart at exit is a good part of signing a small zone. */
void
zw_crypto_start(void)
{
	OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, NULL);
}
