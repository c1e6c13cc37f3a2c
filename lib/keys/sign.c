#include "keys/backend.h"
#include "keys/curve.h"

struct zw_sign_state {
	const struct zw_backend *backend;
	void *state;
};

struct zw_secret *
zw_secret_wrap(const struct zw_algorithm *algorithm, EVP_PKEY *pkey,
    struct zw_error *e)
{
	struct zw_secret *secret =
	    pkey != NULL ? zw_alloc(1, sizeof(*secret), e) : NULL;

	if (secret == NULL) {
		EVP_PKEY_free(pkey);
		return NULL;
	}
	secret->algorithm = algorithm;
	secret->pkey = pkey;
	secret->signature_len = algorithm->signature_len != 0 ?
	    algorithm->signature_len :
	    (size_t)EVP_PKEY_get_size(pkey);
	if (algorithm->family->put_public(&secret->public, algorithm, pkey) &&
	    !secret->public.failed)
		return secret;
	zw_error_crypto(e, "read a public key");
	zw_secret_free(secret);
	return NULL;
}

size_t
zw_signature_len(const struct zw_secret *secret)
{
	return secret->signature_len;
}

bool
zw_secret_needs_verifying(const struct zw_secret *secret)
{
	const struct zw_family *family = secret->algorithm->family;

	return family == &zw_eddsa_family || family == &zw_mldsa_family;
}

void
zw_secret_free(struct zw_secret *secret)
{
	if (secret == NULL)
		return;
	if (secret->backend != NULL && secret->backend->release != NULL)
		secret->backend->release(secret->handle);
	EVP_PKEY_free(secret->pkey);
	zw_buf_free(&secret->public);
	free(secret->uri);
	free(secret);
}

struct zw_sign_state *
zw_sign_open(const struct zw_ctx *ctx, const struct zw_secret *secret,
    struct zw_error *e)
{
	struct zw_sign_state *s = zw_alloc(1, sizeof(*s), e);

	if (s == NULL)
		return NULL;
	if (secret->backend != NULL)
		s->backend = secret->backend;
	else if (secret->algorithm->family->direct != NULL &&
	    zw_curve_usable(ctx))
		s->backend = secret->algorithm->family->direct;
	else
		s->backend = &zw_evp_backend;
	if ((s->state = s->backend->open(secret, e)) == NULL) {
		free(s);
		return NULL;
	}
	return s;
}

int
zw_sign_batch(struct zw_sign_state *s, const struct zw_to_sign *items,
    size_t count, struct zw_error *e)
{
	return s->backend->sign(s->state, items, count, e);
}

void
zw_sign_close(struct zw_sign_state *s)
{
	if (s != NULL)
		s->backend->close(s->state);
	free(s);
}

int
zw_sign(const struct zw_ctx *ctx, const struct zw_secret *secret,
    struct zw_bytes data, struct zw_buf *b, struct zw_error *e)
{
	struct zw_to_sign item = { data,
		zw_buf_room(b, secret->signature_len) };
	struct zw_bytes signature = { item.signature, secret->signature_len };
	struct zw_sign_state *state;
	int status;

	if (item.signature == NULL)
		return zw_fail_memory(e);
	if ((state = zw_sign_open(ctx, secret, e)) == NULL)
		return -1;
	status = zw_sign_batch(state, &item, 1, e);
	zw_sign_close(state);
	if (status != 0 ||
	    (status = zw_verify(ctx,
		 zw_algorithm_number(&ctx->codes, secret->algorithm),
		 zw_buf_bytes(&secret->public), data, signature, e)) < 0)
		return -1;
	if (status == 0)
		return zw_fail(e, "a new signature does not verify");
	b->len += signature.len;
	return 0;
}
