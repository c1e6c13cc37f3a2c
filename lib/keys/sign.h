/* Making signatures, in DNSSEC's encodings, with a private key of any kind. */
#ifndef ZW_KEYS_SIGN_H
#define ZW_KEYS_SIGN_H

#include "base/context.h"

/* A private key, which threads may share. */
struct zw_secret;

/* One signature to make. */
struct zw_to_sign {
	struct zw_bytes data;
	uint8_t *signature; /* room for zw_signature_len() octets */
};

/* The length of every signature that SECRET makes. */
size_t zw_signature_len(const struct zw_secret *secret);
/*
 * Whether a faulty signature would give the key away, and only verifying it can
 * show the fault.  That is so for EdDSA and ML-DSA.
 */
bool zw_secret_needs_verifying(const struct zw_secret *secret);
/* Wipes and frees it.  Takes NULL too. */
void zw_secret_free(struct zw_secret *secret);

/* What one thread needs to sign with a key. */
struct zw_sign_state *zw_sign_open(const struct zw_ctx *ctx,
    const struct zw_secret *secret, struct zw_error *e);
/* After a failure none of the signatures may be used. */
int zw_sign_batch(struct zw_sign_state *state, const struct zw_to_sign *items,
    size_t count, struct zw_error *e);
/* Wipes and frees it.  Takes NULL too. */
void zw_sign_close(struct zw_sign_state *state);

/* Appends one signature, which has been verified.  DATA must not be in B. */
int zw_sign(const struct zw_ctx *ctx, const struct zw_secret *secret,
    struct zw_bytes data, struct zw_buf *b, struct zw_error *e);

#endif
