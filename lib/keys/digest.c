
#include "keys/pkey.h"

struct zw_digest {
	EVP_MD *md;
	EVP_MD_CTX *state;
	bool good;
};

static const struct {
	const char *name;
	size_t len;
} hashes[] = {
	[ZW_SHA1] = { "SHA-1", 20 },
	[ZW_SHA256] = { "SHA-256", 32 },
	[ZW_SHA384] = { "SHA-384", 48 },
	[ZW_SHA512] = { "SHA-512", 64 },
};

size_t
zw_hash_len(enum zw_hash hash)
{
	return hashes[hash].len;
}

const char *
zw_hash_name(enum zw_hash hash)
{
	return hashes[hash].name;
}

struct zw_digest *
zw_digest_new(enum zw_hash hash, struct zw_error *e)
{
	struct zw_digest *digest = zw_alloc(1, sizeof(*digest), e);

	if (digest == NULL)
		return NULL;
	digest->md = EVP_MD_fetch(NULL, zw_hash_name(hash), NULL);
	digest->state = EVP_MD_CTX_new();
	digest->good = digest->md != NULL && digest->state != NULL &&
	    EVP_DigestInit_ex2(digest->state, digest->md, NULL);
	if (!digest->good) {
		zw_error_crypto(e, "set up a digest");
		zw_digest_free(digest);
		return NULL;
	}
	return digest;
}

void
zw_digest_add(struct zw_digest *digest, struct zw_bytes data)
{
	digest->good = digest->good &&
	    EVP_DigestUpdate(digest->state, data.data, data.len);
}

int
zw_digest_end(struct zw_digest *digest, uint8_t *result, struct zw_error *e)
{
	digest->good = digest->good &&
	    EVP_DigestFinal_ex(digest->state, result, NULL) &&
	    EVP_DigestInit_ex2(digest->state, NULL, NULL);
	return digest->good ? 0 : zw_fail_crypto(e, "compute a digest");
}

void
zw_digest_free(struct zw_digest *digest)
{
	if (digest == NULL)
		return;
	EVP_MD_CTX_free(digest->state);
	EVP_MD_free(digest->md);
	free(digest);
}

int
zw_digest_of(enum zw_hash hash, struct zw_bytes data, uint8_t *result,
    struct zw_error *e)
{
	if (!EVP_Q_digest(NULL, zw_hash_name(hash), NULL, data.data, data.len,
		result, NULL))
		return zw_fail_crypto(e, "compute a digest");
	return 0;
}
