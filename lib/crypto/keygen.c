/* Making keys. */
#include <sys/stat.h>

#include <errno.h>

#include "base/file.h"
#include "crypto/keyfile.h"

#define RSA_BITS_MIN 1024
#define RSA_BITS_DEFAULT 2048
#define ATTEMPTS_MAX 100

static int
check_spec(const struct zw_key_spec *spec, const struct zw_algorithm *algorithm,
    struct zw_error *e)
{
	if (algorithm == NULL)
		return zw_fail(e,
		    "algorithm %u is none of 5, 7, 8, 10, 13, 14, 15 and 16",
		    spec->algorithm);
	if (algorithm->family != ZW_RSA)
		return spec->bits == 0 ?
		    0 :
		    zw_fail(e, "only RSA keys take a size");
	if (spec->seed != NULL)
		return zw_fail(e, "a seed cannot make an RSA key");
	if (spec->bits != 0 &&
	    (spec->bits < RSA_BITS_MIN || spec->bits > ZW_RSA_BITS_MAX))
		return zw_fail(e, "an RSA key has %d to %d bits", RSA_BITS_MIN,
		    ZW_RSA_BITS_MAX);
	return 0;
}

/* Stored test vectors depend on this formula, which zone-keygen(1) states. */
static EVP_PKEY *
from_seed(const struct zw_key_spec *spec, const struct zw_algorithm *algorithm,
    struct zw_error *e)
{
	uint8_t owner[ZW_NAME_MAX], hash[ZW_DIGEST_MAX];
	const struct zw_bytes secret = { hash, algorithm->size };
	struct zw_buf input = { 0 };
	EVP_PKEY *pkey = NULL;

	zw_name_lower(owner, spec->owner);
	zw_put_bytes(&input, zw_name_bytes(owner));
	zw_put16(&input, spec->flags);
	zw_put8(&input, spec->algorithm);
	zw_puts(&input, spec->seed);
	if (zw_buf_check(&input, e) == 0 &&
	    zw_digest_of(ZW_SHA512, zw_buf_bytes(&input), hash, e) == 0)
		pkey = zw_pkey_from_private(algorithm, &secret, e);
	explicit_bzero(hash, sizeof(hash));
	zw_buf_free(&input);
	return pkey;
}

static EVP_PKEY *
at_random(const struct zw_key_spec *spec, const struct zw_algorithm *algorithm,
    struct zw_error *e)
{
	size_t bits = spec->bits != 0 ? spec->bits : RSA_BITS_DEFAULT;
	EVP_PKEY *pkey;

	if (algorithm->family == ZW_RSA)
		pkey = EVP_PKEY_Q_keygen(NULL, NULL, "RSA", bits);
	else if (algorithm->family == ZW_ECDSA)
		pkey = EVP_PKEY_Q_keygen(NULL, NULL, "EC", algorithm->curve);
	else
		pkey = EVP_PKEY_Q_keygen(NULL, NULL, algorithm->curve);
	if (pkey == NULL)
		zw_error_crypto(e, "make a key");
	return pkey;
}

/* Takes over SECRET, also when it fails.  A NULL leaves E as it is. */
static struct zw_key *
key_of(const struct zw_key_spec *spec, struct zw_secret *secret,
    struct zw_error *e)
{
	struct zw_rr rr = { .owner = spec->owner,
		.type = spec->type,
		.rclass = ZW_CLASS_IN,
		.ttl = ZW_TTL_DEFAULT,
		.no_ttl = true };
	struct zw_buf rdata = { 0 };
	struct zw_key *key = NULL;

	if (secret == NULL)
		return NULL;
	zw_put16(&rdata, spec->flags);
	zw_put8(&rdata, ZW_PROTOCOL_DNSSEC);
	zw_put8(&rdata, spec->algorithm);
	zw_put_bytes(&rdata, zw_buf_bytes(&secret->public));
	rr.rdata = zw_buf_bytes(&rdata);
	if (zw_buf_check(&rdata, e) == 0 &&
	    (key = zw_key_new(&rr, e)) != NULL) {
		key->secret = secret;
		key->timing = spec->timing;
	} else {
		zw_secret_free(secret);
	}
	zw_buf_free(&rdata);
	return key;
}

struct zw_key *
zw_key_generate(const struct zw_key_spec *spec, struct zw_error *e)
{
	const struct zw_algorithm *algorithm =
	    zw_algorithm_find(spec->algorithm);
	EVP_PKEY *pkey;

	if (check_spec(spec, algorithm, e) != 0)
		return NULL;
	pkey = spec->seed != NULL ? from_seed(spec, algorithm, e) :
				    at_random(spec, algorithm, e);
	return key_of(spec, zw_secret_wrap(algorithm, pkey, e), e);
}

/* 1 if PATH is a key whose tag could be mistaken for that of the key ARG. */
static int
collides(void *arg, const char *path, struct zw_error *e)
{
	const struct zw_key *key = arg;
	uint32_t tag, distance;

	(void)e;
	if (!zw_is_key_path(path, ".key") ||
	    !zw_key_path_has_owner(path, key->owner))
		return 0;
	zw_number_parse(
	    (struct zw_text){ path + strlen(path) - 9, 5 }, UINT32_MAX, &tag);
	/* Revoking a key adds 128 to its tag, or 129 with a carry. */
	distance = (uint16_t)(tag - key->fields.tag);
	distance = ZW_MIN(distance, 0x10000 - distance);
	return distance == 0 || distance == 128 || distance == 129;
}

/* A key that is published later does not sign before that, unless told to. */
static void
complete_timing(struct zw_timing *t, int64_t now)
{
	zw_timing_set(t, ZW_CREATED, now);
	if (!t->has[ZW_ACTIVATE])
		zw_timing_set(t, ZW_ACTIVATE,
		    t->has[ZW_PUBLISH] ? t->at[ZW_PUBLISH] : now);
	if (!t->has[ZW_PUBLISH])
		zw_timing_set(t, ZW_PUBLISH, ZW_MIN(now, t->at[ZW_ACTIVATE]));
}

struct zw_key *
zw_key_create(const struct zw_ctx *ctx, const struct zw_key_spec *given,
    const char *dir, struct zw_error *e)
{
	struct zw_key_spec timed = *given, *spec = &timed;

	complete_timing(&spec->timing, ctx->now);
	if (zw_timing_check(&spec->timing, e) != 0)
		return NULL;
	if (dir != NULL && mkdir(dir, 0700) != 0 && errno != EEXIST) {
		zw_error_errno(e, "cannot make %s", dir);
		return NULL;
	}
	for (size_t attempt = 0; attempt < ATTEMPTS_MAX; attempt++) {
		struct zw_key *key = zw_key_generate(spec, e);
		int status = key != NULL ? 0 : -1;

		if (status == 0 && spec->seed == NULL)
			status = zw_dir_each(
			    dir != NULL ? dir : ".", collides, key, e);
		if (status == 0 &&
		    (status = zw_key_write(ctx, key, dir, e)) == 0)
			return key;
		zw_key_free(key);
		if (status < 0)
			return NULL;
	}
	zw_error_set(
	    e, NULL, "found no free key tag for %s", ZW_NAME(spec->owner));
	return NULL;
}
