/* Signing a whole zone. */
#include "base/clock.h"
#include "dnssec/known.h"
#include "keys/digest.h"
#include "sign/signing.h"
#include "zone/write.h"

static int
review_nsec3(const struct zw_signing *s, struct zw_error *e)
{
	const struct zw_denial *params = &s->chain.params;

	if (params->iterations > ZW_NSEC3_ITERATIONS_SANE &&
	    zw_refuse(s->ctx, ZW_RULE_NSEC3_ITERATIONS, NULL, e,
		"no stock validator takes more than %d NSEC3 iterations, nor "
		"BIND 9.20 more than %d",
		ZW_NSEC3_ITERATIONS_SANE, ZW_NSEC3_ITERATIONS_STRICT) != 0)
		return -1;
	if (params->iterations <= ZW_NSEC3_ITERATIONS_SANE)
		zw_nsec3_review(s->ctx, NULL, params->iterations);
	if (params->iterations > 0)
		zw_warn(s->ctx, ZW_RULE_NSEC3_ITERATIONS, NULL,
		    "RFC 9276 3.1 asks for 0 NSEC3 iterations");
	if (params->salt_len > 0)
		zw_warn(s->ctx, ZW_RULE_NSEC3_SALT, NULL,
		    "RFC 9276 3.1 advises against an NSEC3 salt");
	return 0;
}

static int
review_lost_chain(const struct zw_signing *s, struct zw_error *e)
{
	struct zw_denial params = { 0 };

	if (zw_denial_detect(s->zone, &params, e) != 0)
		return -1;
	if (params.kind != ZW_CHAIN_NONE)
		zw_warn(s->ctx, ZW_RULE_CHAIN_DROPPED, NULL,
		    "the %s chain of the input is dropped, since this zone is "
		    "signature-only",
		    ZW_TYPE(&s->ctx->codes,
			zw_denial_type(&s->ctx->codes, params.kind)));
	return 0;
}

/* From the zone's name, so that every run comes to the same. */
static int
make_salt(struct zw_denial *params, const uint8_t *apex, uint8_t len,
    struct zw_error *e)
{
	uint8_t name[ZW_NAME_MAX], digest[ZW_DIGEST_MAX];

	zw_name_lower(name, apex);
	if (zw_digest_of(ZW_SHA512, zw_name_bytes(name), digest, e) != 0)
		return -1;
	for (params->salt_len = 0; params->salt_len < len; params->salt_len++)
		params->salt[params->salt_len] =
		    digest[params->salt_len % sizeof(digest)];
	return 0;
}

/* What the options leave open is as in the previous zone, or the source. */
static int
settle_chain(struct zw_signing *s, struct zw_error *e)
{
	const struct zw_sign_params *p = s->params;
	struct zw_denial *params = &s->chain.params;

	if (s->is_unsigned)
		return 0;
	if (p->signature_only)
		return review_lost_chain(s, e);
	if ((s->previous != NULL &&
		zw_denial_detect(s->previous, params, e) != 0) ||
	    (params->kind == ZW_CHAIN_NONE &&
		zw_denial_detect(s->zone, params, e) != 0))
		return -1;
	if (p->chain != ZW_CHAIN_NONE && p->chain != params->kind)
		*params = zw_denial_default(p->chain);
	if (params->kind == ZW_CHAIN_NONE)
		*params = zw_denial_default(ZW_CHAIN_NSEC);
	if (p->opt_out && params->kind != ZW_CHAIN_NSEC3)
		return zw_fail_as(e, ZW_E_NOT_NSEC3, "only NSEC3 has opt-out");
	if (params->kind == ZW_CHAIN_NSEC &&
	    (p->salt != NULL || p->iterations != ZW_UNSET))
		return zw_fail_as(e, ZW_E_NOT_HASHED, "NSEC hashes nothing");
	if (p->opt_out || p->chain != ZW_CHAIN_NONE)
		params->opt_out = p->opt_out;
	if (p->iterations != ZW_UNSET)
		params->iterations = (uint32_t)p->iterations;
	if (params->kind == ZW_CHAIN_NSEC3 && p->salt_len != ZW_UNSET &&
	    p->salt_len != params->salt_len &&
	    make_salt(params, s->zone->apex, (uint8_t)p->salt_len, e) != 0)
		return -1;
	if ((p->salt != NULL && zw_denial_set_salt(params, p->salt, e) != 0) ||
	    zw_denial_check(params, s->zone->apex, e) != 0)
		return -1;
	return params->kind == ZW_CHAIN_NSEC3 ? review_nsec3(s, e) : 0;
}

/* Everything that can refuse the input, but for the serial. */
static int
prepare(struct zw_signing *s, struct zw_error *e)
{
	if (s->previous != NULL &&
	    (s->previous->rclass != s->zone->rclass ||
		!zw_name_equal(s->previous->apex, s->zone->apex)))
		return zw_fail(e,
		    "the previous zone is of another class or name");
	if (zw_signing_start(s, e) != 0 || settle_chain(s, e) != 0 ||
	    zw_signing_make_apex(s, e) != 0 || zw_signing_assign(s, e) != 0 ||
	    (s->previous != NULL && zw_signing_review_rollover(s, e) != 0) ||
	    zw_signing_check(s, e) != 0)
		return -1;
	if (zw_is_hashed(s->chain.params.kind) &&
	    (s->chain_rrs = zw_chain_build(&s->chain, e)) == NULL)
		return -1;
	return s->previous != NULL && s->params->max_shrink >= 0 ?
	    zw_signing_check_shrink(s, e) :
	    0;
}

static void
find_known_keys(struct zw_signing *s)
{
	bool any = false;

	if (!s->params->previous_passed || s->verifies_all)
		return;
	for (size_t i = 0; i < s->signers.count; i++) {
		struct zw_signing_key *signer = &s->signers.at[i];

		signer->is_known = !signer->role->ref &&
		    zw_key_is_known(&s->ctx->codes, &s->previous->top, &s->apex,
			signer->key->rr.rdata);
		any |= signer->is_known;
	}
	if (any)
		zw_note(s->ctx,
		    "the previous zone has passed the gate, so its signatures "
		    "are not verified again");
}

static int
sign(struct zw_signing *s, struct zw_output *out, struct zw_error *e)
{
	int same = 0;

	if (prepare(s, e) != 0)
		return -1;
	find_known_keys(s);
	if (s->previous != NULL && (same = zw_signing_is_unchanged(s, e)) < 0)
		return -1;
	s->result->changed = same == 0;
	if (same > 0)
		return zw_store_publish(s->previous, s->style, out, e);
	if (zw_signing_next_serial(s, e) != 0)
		return -1;
	if (s->params->like_bind && zw_types_has(&s->zone->types, ZW_RRSIG))
		s->previous = s->zone;
	return zw_signing_write(s, out, e);
}

int
zw_signing_run(struct zw_signing *s, struct zw_output *out, struct zw_error *e)
{
	int status;

	s->previous = s->params->previous;
	s->adds_keys = true;
	s->verifies_all = s->params->verify;
	s->is_unsigned = s->params->insecure && zw_keyring_is_idle(s->ring);
	status = sign(s, out, e);
	zw_signing_free(s);
	return status;
}

int
zw_sign_zone(const struct zw_keyring *keys, const struct zw_store *zone,
    const struct zw_sign_params *params, struct zw_output *out,
    struct zw_sign_result *result, struct zw_error *e)
{
	struct zw_signing s = { zone->ctx, params, keys, zone,
		.result = result };

	return zw_signing_run(&s, out, e);
}
