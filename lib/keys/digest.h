/* Hash functions. */
#ifndef ZW_KEYS_DIGEST_H
#define ZW_KEYS_DIGEST_H

#include "base/error.h"

/* The hash functions that DNSSEC uses. */
enum zw_hash {
	ZW_SHA1,
	ZW_SHA256,
	ZW_SHA384,
	ZW_SHA512,
};

#define ZW_DIGEST_MAX 64

/* The length of a digest, in octets. */
size_t zw_hash_len(enum zw_hash hash);
/* Its name, for messages and for OpenSSL. */
const char *zw_hash_name(enum zw_hash hash);

/* For one thread at a time. */
struct zw_digest *zw_digest_new(enum zw_hash hash, struct zw_error *e);
/* A failure sticks until the end. */
void zw_digest_add(struct zw_digest *digest, struct zw_bytes data);
/* Writes the result, and starts afresh. */
int zw_digest_end(struct zw_digest *digest, uint8_t *result,
    struct zw_error *e);
/* Takes NULL too. */
void zw_digest_free(struct zw_digest *digest);

/* Hashes DATA in one call. */
int zw_digest_of(enum zw_hash hash, struct zw_bytes data, uint8_t *result,
    struct zw_error *e);

#endif
