/* The SHA-256 of a file, from the very octets that are read or written. */
#ifndef ZW_STATE_HASHING_H
#define ZW_STATE_HASHING_H

#include "zone/store.h"

/* A result. */
struct zw_sha256 {
	uint8_t octets[32];
};

/* Whether the two are the same. */
static inline bool
zw_sha256_equal(const struct zw_sha256 *a, const struct zw_sha256 *b)
{
	return memcmp(a->octets, b->octets, sizeof(a->octets)) == 0;
}

/* Makes TAP one that hashes what it sees.  Unless that fails, end it. */
int zw_hashing_start(struct zw_tap *tap, struct zw_error *e);
/* Frees it, and sets SUM unless STATUS is -1.  Returns STATUS, or else -1. */
int zw_hashing_end(struct zw_tap *tap, int status, struct zw_sha256 *sum,
    struct zw_error *e);

/* The first octets of the SHA-256 of DATA, for knowing it again.  Never 0. */
uint64_t zw_short_hash(struct zw_bytes data);
/* Orders two of those, for qsort(). */
int zw_compare_hashes(const void *a, const void *b);
/* Hashes the content of PATH. */
int zw_file_hash(const char *path, struct zw_sha256 *sum, struct zw_error *e);
/* The same from where FD, which is PATH, stands. */
int zw_rest_hash(int fd, const char *path, struct zw_sha256 *sum,
    struct zw_error *e);
/* zw_store_load() that hashes what it reads, unless SUM is NULL. */
struct zw_store *zw_store_load_hashed(const struct zw_ctx *ctx,
    const struct zw_input *in, unsigned flags, struct zw_sha256 *sum,
    struct zw_error *e);

#endif
