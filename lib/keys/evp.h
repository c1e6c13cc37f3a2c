/* One ordinary OpenSSL call per signature.  For this folder alone. */
#ifndef ZW_KEYS_EVP_H
#define ZW_KEYS_EVP_H

#include "keys/pkey.h"

/* A key that is set up either to sign or to verify, for one thread. */
struct zw_evp *zw_evp_new(const struct zw_algorithm *algorithm, EVP_PKEY *pkey,
    bool signing, struct zw_error *e);
/* 1 for a good signature, 0 for a bad one. */
int zw_evp_verify(struct zw_evp *evp, struct zw_bytes data,
    struct zw_bytes signature, struct zw_error *e);
/* Takes NULL too. */
void zw_evp_free(struct zw_evp *evp);

#endif
