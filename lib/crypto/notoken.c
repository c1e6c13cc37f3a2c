/* What a build without p11-kit has to say about tokens. */
#include "crypto/token.h"

static struct zw_secret *
refuse(struct zw_error *e)
{
	zw_error_set(e, NULL,
	    "a key in a PKCS#11 token needs p11-kit, and Zonewright was built "
	    "without it");
	return NULL;
}

struct zw_secret *
zw_token_secret(const struct zw_ctx *ctx, const struct zw_key *key,
    const char *uri, struct zw_tokens *tokens, struct zw_error *e)
{
	(void)ctx, (void)key, (void)uri, (void)tokens;
	return refuse(e);
}

struct zw_secret *
zw_token_keygen(const struct zw_ctx *ctx, const struct zw_key_spec *spec,
    struct zw_tokens *tokens, bool *made, struct zw_error *e)
{
	(void)ctx, (void)spec, (void)tokens, (void)made;
	return refuse(e);
}

void
zw_token_discard(const struct zw_ctx *ctx, const struct zw_secret *secret)
{
	(void)ctx, (void)secret;
}
