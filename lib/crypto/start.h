/* OpenSSL's set-up, for a process that ends soon after its work. */
#ifndef ZW_CRYPTO_START_H
#define ZW_CRYPTO_START_H

/* Optional: it only saves time. */
void zw_crypto_start(void);

#endif
