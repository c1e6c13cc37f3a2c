/* Checking signatures. */
#ifndef ZW_KEYS_VERIFY_H
#define ZW_KEYS_VERIFY_H

#include "base/context.h"

/* One signature to verify. */
struct zw_check {
	struct zw_bytes data, signature;
	bool good; /* the result */
};

/*
 * A Public Key field, made ready for one thread.  If the algorithm is unknown
 * or the key malformed, it finds every signature bad.
 */
struct zw_public *zw_public_new(const struct zw_ctx *ctx, uint8_t algorithm,
    struct zw_bytes key, struct zw_error *e);
/* Whether the algorithm is known and the key well-formed. */
bool zw_public_is_valid(const struct zw_public *public);
/* Sets the result of each check.  Fails only when OpenSSL does. */
int zw_public_verify(struct zw_public *public, struct zw_check *checks,
    size_t count, struct zw_error *e);
/* Takes NULL too. */
void zw_public_free(struct zw_public *public);

/* Checks one signature.  Returns 1 if it is good, and 0 if it is bad. */
int zw_verify(const struct zw_ctx *ctx, uint8_t algorithm, struct zw_bytes key,
    struct zw_bytes data, struct zw_bytes signature, struct zw_error *e);

#endif
