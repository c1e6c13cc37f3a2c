/* The ways in which a private key can sign.  For this folder alone. */
#ifndef ZW_KEYS_BACKEND_H
#define ZW_KEYS_BACKEND_H

#include "keys/pkey.h"
#include "keys/sign.h"

/* The operations of one such way. */
struct zw_backend {
	/* These three work as those in sign.h do; close() also takes NULL. */
	void *(*open)(const struct zw_secret *secret, struct zw_error *e);
	int (*sign)(void *state, const struct zw_to_sign *items, size_t count,
	    struct zw_error *e);
	void (*close)(void *state);
	/* Frees a secret's handle.  May be NULL. */
	void (*release)(void *handle);
};

/* A private key, or the way to one in a token. */
struct zw_secret {
	const struct zw_algorithm *algorithm;
	struct zw_buf public; /* the Public Key field */
	size_t signature_len;
	/* Only the public half, if the key has a back end of its own. */
	EVP_PKEY *pkey;
	const struct zw_backend *backend;
	void *handle;
	char *uri; /* of a key in a token */
};

/* Takes over PKEY, also when it fails.  A NULL leaves E as it is. */
struct zw_secret *zw_secret_wrap(const struct zw_algorithm *algorithm,
    EVP_PKEY *pkey, struct zw_error *e);

extern const struct zw_backend zw_evp_backend, zw_ecdsa_backend;

#endif
