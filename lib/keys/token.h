/*
 * Keys that stay in a PKCS#11 token.  For keys/ and pkcs11/.  That folder is a
 * module of its own, loaded at the first such key: p11-kit is optional, and
 * loading it would slow the start of every command.
 */
#ifndef ZW_KEYS_TOKEN_H
#define ZW_KEYS_TOKEN_H

#include "keys/backend.h"
#include "keys/key.h"

/* The private half of KEY, which a trial signature has shown it to be. */
struct zw_secret *zw_token_secret(const struct zw_ctx *ctx,
    const struct zw_key *key, const char *uri, struct zw_tokens *tokens,
    struct zw_error *e);
/* The key that the spec's URI names, or else a new one, which sets MADE. */
struct zw_secret *zw_token_keygen(const struct zw_ctx *ctx,
    const struct zw_key_spec *spec, struct zw_tokens *tokens, bool *made,
    struct zw_error *e);
/* Takes a key that was just made out of its token again, or warns. */
void zw_token_discard(const struct zw_ctx *ctx, const struct zw_secret *secret);

/* The library reaches those three through this, which the module defines. */
struct zw_token_calls {
	__typeof__(zw_token_secret) *secret;
	__typeof__(zw_token_keygen) *keygen;
	__typeof__(zw_token_discard) *discard;
};

extern const struct zw_token_calls zw_token_calls;

/* token.c: loads the module, for good. */
const struct zw_token_calls *zw_token_load(struct zw_error *e);

#endif
