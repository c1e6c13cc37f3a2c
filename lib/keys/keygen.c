/* Making keys. */

#include "base/file.h"
#include "keys/keyfile.h"
#include "keys/token.h"

#define ATTEMPTS_MAX 100

int
zw_key_spec_check(const struct zw_key_spec *spec, struct zw_error *e)
{
	const struct zw_algorithm *algorithm =
	    zw_algorithm_find(spec->codes, spec->algorithm);
	const char *needs = zw_algorithm_needs(spec->codes, spec->algorithm);

	if (needs[0] != '\0')
		return zw_fail(e, "algorithm %u is not supported%s",
		    spec->algorithm, needs);
	if (algorithm == NULL)
		return zw_fail(e,
		    "algorithm %u is none of 5, 7, 8, 10, 13, 14, 15, 16 and "
		    "MLDSA44",
		    spec->algorithm);
	if (algorithm->secret_len != 0)
		return spec->bits == 0 ?
		    0 :
		    zw_fail(e, "only RSA keys take a size");
	if (spec->seed != NULL)
		return zw_fail(e, "a seed cannot make an RSA key");
	if (spec->bits != 0 &&
	    (spec->bits < ZW_RSA_BITS_MIN || spec->bits > ZW_RSA_BITS_MAX))
		return zw_fail(e, "an RSA key has %d to %d bits",
		    ZW_RSA_BITS_MIN, ZW_RSA_BITS_MAX);
	return 0;
}

/* Stored test vectors depend on this formula, which zone-keygen(1) states. */
static EVP_PKEY *
from_seed(const struct zw_key_spec *spec, const struct zw_algorithm *algorithm,
    struct zw_error *e)
{
	uint8_t owner[ZW_NAME_MAX], hash[ZW_DIGEST_MAX];
	const struct zw_bytes secret = { hash, algorithm->secret_len };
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
	EVP_PKEY *pkey = algorithm->family->generate(algorithm,
	    spec->bits != 0 ? spec->bits : ZW_RSA_BITS_DEFAULT);
	if (pkey == NULL)
		zw_error_crypto(e, "make a key");
	return pkey;
}

struct zw_key *
zw_key_of(const struct zw_key_spec *spec, struct zw_secret *secret,
    struct zw_error *e)
{
	struct zw_rr rr = { .owner = spec->owner,
		.type = spec->type,
		.rclass = ZW_CLASS_IN,
		.ttl = ZW_TTL_DEFAULT,
		.no_ttl = true };
	struct zw_buf rdata = { 0 };
	struct zw_key *key = NULL;

	zw_put16(&rdata, spec->flags);
	zw_put8(&rdata, ZW_PROTOCOL_DNSSEC);
	zw_put8(&rdata, zw_algorithm_number(spec->codes, secret->algorithm));
	zw_put_bytes(&rdata, zw_buf_bytes(&secret->public));
	rr.rdata = zw_buf_bytes(&rdata);
	if (zw_buf_check(&rdata, e) == 0 &&
	    (key = zw_key_new(&rr, e)) != NULL) {
		key->secret = secret;
		key->has_private = true;
		key->timing = spec->timing;
	}
	if (key != NULL && spec->state != NULL) {
		key->state = *spec->state;
		key->rr.ttl = spec->ttl;
		key->rr.no_ttl = false;
	}
	zw_buf_free(&rdata);
	return key;
}

struct zw_key *
zw_key_generate(const struct zw_key_spec *spec, struct zw_error *e)
{
	const struct zw_algorithm *algorithm =
	    zw_algorithm_find(spec->codes, spec->algorithm);
	struct zw_key_spec timed = *spec;
	struct zw_secret *secret;
	struct zw_key *key;

	if (zw_key_spec_check(spec, e) != 0)
		return NULL;
	if (spec->pem != NULL)
		secret = zw_secret_import(spec, &timed.timing, e);
	else
		secret = zw_secret_wrap(algorithm,
		    spec->seed != NULL ? from_seed(spec, algorithm, e) :
					 at_random(spec, algorithm, e),
		    e);
	if (secret == NULL)
		return NULL;
	if ((key = zw_key_of(&timed, secret, e)) == NULL)
		zw_secret_free(secret);
	return key;
}

/* Sets FRESH if another call would give another key. */
static struct zw_key *
next_key(const struct zw_ctx *ctx, const struct zw_key_spec *spec,
    const struct zw_token_calls *token, struct zw_tokens *tokens, bool *fresh,
    struct zw_error *e)
{
	struct zw_secret *secret;
	struct zw_key *key;

	*fresh = spec->seed == NULL && spec->pem == NULL;
	if (token == NULL)
		return zw_key_generate(spec, e);
	if ((secret = token->keygen(ctx, spec, tokens, fresh, e)) == NULL)
		return NULL;
	if ((key = zw_key_of(spec, secret, e)) == NULL) {
		if (*fresh)
			token->discard(ctx, secret);
		zw_secret_free(secret);
	}
	return key;
}

/* Revoking a key adds 128 to its tag, or 129 with a carry. */
static bool
collides(const struct zw_tags *taken, uint16_t tag)
{
	for (size_t i = 0; i < taken->count; i++) {
		uint16_t distance = ZW_MIN((uint16_t)(taken->at[i] - tag),
		    (uint16_t)(tag - taken->at[i]));

		if (distance == 0 || distance == 128 || distance == 129)
			return true;
	}
	return false;
}

/*
 * The tag must stay in range once the key is revoked (RFC 5011 2.1), so that
 * signers with separate ranges never collide.
 */
static bool
is_in_range(const struct zw_key_spec *spec, uint16_t tag)
{
	return spec->state == NULL ||
	    spec->tag_max - spec->tag_min == UINT16_MAX ||
	    (tag >= spec->tag_min && tag + 129U <= spec->tag_max);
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
zw_key_make(const struct zw_ctx *ctx, const struct zw_key_spec *spec,
    const struct zw_tags *taken, struct zw_error *e)
{
	const struct zw_token_calls *token = NULL;
	struct zw_tokens tokens = { 0 };
	size_t attempts = ATTEMPTS_MAX *
	    (spec->state == NULL ?
		    1 :
		    UINT16_MAX / (spec->tag_max - spec->tag_min - 128));
	struct zw_key *key = NULL;
	bool fresh = true, fits = false;

	if (zw_timing_check(&spec->timing, e) != 0 ||
	    (spec->token != NULL && (token = zw_token_load(e)) == NULL))
		return NULL;
	while (fresh && !fits && attempts-- > 0) {
		/*
		 * The last key is freed only after the next is made, so that
		 * its token stays logged in.
		 */
		struct zw_key *rejected = key;

		key = next_key(ctx, spec, token, &tokens, &fresh, e);
		zw_key_free(rejected);
		if (key == NULL)
			return NULL;
		key->made_in_token = fresh && token != NULL;
		fits = fresh ? is_in_range(spec, key->fields.tag) &&
			!collides(taken, key->fields.tag) :
			       spec->state == NULL;
		if (!fits)
			zw_key_remove(ctx, key);
	}
	if (fits && token != NULL)
		zw_note(ctx, "%s %s", fresh ? "made" : "adopted",
		    key->secret->uri);
	if (fits)
		return key;
	if (fresh)
		zw_error_set(e, NULL, "found no free key tag for %s",
		    ZW_NAME(spec->owner));
	else
		zw_error_set(e, NULL,
		    "the URI names a key that exists: for a rollover, name "
		    "only the token");
	zw_key_free(key);
	return NULL;
}

struct listing {
	const uint8_t *owner;
	struct zw_tags tags;
};

static int
list_tag(void *arg, const char *path, struct zw_error *e)
{
	struct listing *l = arg;

	if (!zw_is_key_path(path, ".key") ||
	    !zw_key_path_has_owner(path, l->owner))
		return 0;
	return ZW_APPEND(&l->tags, e,
	    (uint16_t)strtoul(strrchr(path, '+') + 1, NULL, 10));
}

struct zw_key *
zw_key_create(const struct zw_ctx *ctx, const struct zw_key_spec *given,
    const char *dir, struct zw_error *e)
{
	struct zw_key_spec spec = *given;
	struct listing l = { spec.owner };
	struct zw_key *key = NULL;

	spec.codes = &ctx->codes;
	/* A file that is imported may have times of its own. */
	if (spec.pem == NULL)
		complete_timing(&spec.timing, ctx->now);
	if ((dir != NULL && zw_is_missing(dir)) ||
	    zw_dir_each(dir != NULL ? dir : ".", list_tag, &l, e) == 0)
		key = zw_key_make(ctx, &spec, &l.tags, e);
	free(l.tags.at);
	if (key == NULL)
		return NULL;
	if (!key->timing.has[ZW_CREATED])
		complete_timing(&key->timing, ctx->now);
	if (zw_timing_check(&key->timing, e) == 0 &&
	    zw_key_write(ctx, key, dir, e) == 0)
		return key;
	zw_key_remove(ctx, key);
	zw_key_free(key);
	return NULL;
}
