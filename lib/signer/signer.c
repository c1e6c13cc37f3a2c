#include "base/clock.h"
#include "signer/signing.h"
#include "zone/write.h"

void
zw_sign_options_init(struct zw_sign_options *options, int64_t now)
{
	*options = (struct zw_sign_options){
		.inception = now - ZW_HOUR,
		.expiration = now + 30 * ZW_DAY,
		.dnskey_ttl = ZW_UNSET,
		.refresh = ZW_UNSET,
		.max_shrink = ZW_UNSET,
		.iterations = ZW_UNSET,
	};
}

static int
settle_times(struct zw_signing *s, struct zw_error *e)
{
	const struct zw_sign_options *o = s->options;
	int64_t now = s->ctx->now, start = ZW_MAX(o->inception, now);

	if (o->expiration <= o->inception)
		return zw_fail(e,
		    "the expiration %s is not after the inception %s",
		    ZW_STAMP(o->expiration), ZW_STAMP(o->inception));
	if (o->expiration - o->inception > INT32_MAX ||
	    imaxabs(o->expiration - now) > INT32_MAX ||
	    imaxabs(o->inception - now) > INT32_MAX)
		return zw_fail(e,
		    "signature times must lie within 68 years of now and of "
		    "each other (RFC 4034 3.1.5)");
	if (o->expiration <= now) {
		zw_warn(s->ctx, NULL,
		    "the signatures expired at %s, before now",
		    ZW_STAMP(o->expiration));
		start = o->inception;
	}
	if (o->inception > now && !o->fragment)
		zw_warn(s->ctx, NULL,
		    "validators will reject the signatures until %s",
		    ZW_STAMP(o->inception));
	if (o->jitter >= o->expiration - start)
		return zw_fail(e, "--jitter is as long as the signatures last");
	if (o->refresh >= o->expiration - start)
		zw_warn(s->ctx, NULL,
		    "--refresh is as long as the signatures last, so every run "
		    "will replace them all");
	s->refresh =
	    o->refresh != ZW_UNSET ? o->refresh : (o->expiration - start) / 4;
	return 0;
}

static int
review_nsec3(const struct zw_signing *s, struct zw_error *e)
{
	const struct zw_denial *params = &s->chain.params;

	if (params->iterations > ZW_NSEC3_ITERATIONS_SANE &&
	    zw_refuse(s->ctx, "nsec3-iterations", NULL, e,
		"no stock validator takes more than %d NSEC3 iterations, nor "
		"BIND 9.20 more than %d",
		ZW_NSEC3_ITERATIONS_SANE, ZW_NSEC3_ITERATIONS_STRICT) != 0)
		return -1;
	if (params->iterations <= ZW_NSEC3_ITERATIONS_SANE)
		zw_nsec3_review(s->ctx, NULL, params->iterations);
	if (params->iterations > 0)
		zw_warn(s->ctx, NULL,
		    "RFC 9276 3.1 asks for 0 NSEC3 iterations");
	if (params->salt_len > 0)
		zw_warn(s->ctx, NULL,
		    "RFC 9276 3.1 advises against an NSEC3 salt");
	return 0;
}

/* Under a DS, a zone that loses its chain has bogus negative answers. */
static int
review_lost_chain(const struct zw_signing *s, const struct zw_store *zone,
    const char *whose, struct zw_error *e)
{
	struct zw_denial params = { 0 };

	if (zone == NULL || s->options->fragment)
		return 0;
	if (zw_denial_detect(zone, &params, e) != 0)
		return -1;
	if (params.kind != ZW_CHAIN_NONE)
		zw_warn(s->ctx, NULL,
		    "the %s chain of %s is dropped, since this zone is "
		    "signature-only: zone-sign%s makes one",
		    ZW_TYPE(&s->ctx->codes,
			zw_denial_type(&s->ctx->codes, params.kind)),
		    whose, params.kind == ZW_CHAIN_NSEC2 ? " --nsec2" : "");
	return 0;
}

/* What the options leave open is as in the previous zone, or the source. */
static int
settle_chain(struct zw_signing *s, struct zw_error *e)
{
	const struct zw_sign_options *o = s->options;
	struct zw_denial *params = &s->chain.params;

	s->chain.zone = s->zone;
	s->chain.apex = &s->apex;
	if (o->signature_only)
		return review_lost_chain(s, s->zone, "the input", e) != 0 ?
		    -1 :
		    review_lost_chain(s, s->previous, "the previous zone", e);
	if ((s->previous != NULL &&
		zw_denial_detect(s->previous, params, e) != 0) ||
	    (params->kind == ZW_CHAIN_NONE &&
		zw_denial_detect(s->zone, params, e) != 0))
		return -1;
	if (o->chain != ZW_CHAIN_NONE && o->chain != params->kind)
		*params = zw_denial_default(o->chain);
	if (params->kind == ZW_CHAIN_NONE)
		*params = zw_denial_default(ZW_CHAIN_NSEC);
	if (o->opt_out && params->kind != ZW_CHAIN_NSEC3)
		return zw_fail(e, "--opt-out needs --nsec3");
	if (params->kind == ZW_CHAIN_NSEC &&
	    (o->salt != NULL || o->iterations != ZW_UNSET))
		return zw_fail(e,
		    "--salt and --iterations need --nsec3 or --nsec2");
	if (o->opt_out || o->chain != ZW_CHAIN_NONE)
		params->opt_out = o->opt_out;
	if (o->iterations != ZW_UNSET)
		params->iterations = (uint32_t)o->iterations;
	if ((o->salt != NULL && zw_denial_set_salt(params, o->salt, e) != 0) ||
	    zw_denial_check(params, s->origin, e) != 0)
		return -1;
	return params->kind == ZW_CHAIN_NSEC3 ? review_nsec3(s, e) : 0;
}

/* Everything that can refuse the input, but for the serial. */
static int
prepare(struct zw_signing *s, struct zw_error *e)
{
	if (settle_times(s, e) != 0 || zw_signing_load(s, e) != 0 ||
	    zw_selection_check(&s->options->selection, s->origin, e) != 0 ||
	    settle_chain(s, e) != 0 || zw_signing_make_apex(s, e) != 0 ||
	    zw_signing_assign(s, e) != 0 || zw_signing_accept(s, e) != 0 ||
	    (s->previous != NULL && zw_signing_review_rollover(s, e) != 0))
		return -1;
	s->queues = zw_alloc(s->ctx->jobs, sizeof(struct zw_queue *), e);
	if (s->queues == NULL)
		return -1;
	if (s->chain.params.kind > ZW_CHAIN_NSEC &&
	    (s->links = zw_chain_build(&s->chain, e)) == NULL)
		return -1;
	return s->options->max_shrink >= 0 ? zw_signing_check_shrink(s, e) : 0;
}

static void
settle_style(struct zw_signing *s, const struct zw_output *out)
{
	s->style = zw_style_for(s->zone,
	    (struct zw_style){ &s->ctx->codes, s->options->form });
	if (s->style.form == ZW_FORM_NATIVE && out->temporary[0] != '\0' &&
	    (s->zone->has_draft || s->chain.params.kind == ZW_CHAIN_NSEC2))
		zw_warn(s->ctx, NULL,
		    "%s has types that stock servers load only with --generic",
		    out->name);
}

static int
sign(struct zw_signing *s, struct zw_output *out, struct zw_error *e)
{
	int status = prepare(s, e);
	uint32_t serial;

	if (status != 0)
		return status;
	settle_style(s, out);
	if (s->previous != NULL &&
	    (status = zw_signing_is_unchanged(s, e)) != 0) {
		if (status < 0)
			return -1;
		zw_note(s->ctx, "%s: nothing has changed, and nothing is due",
		    ZW_NAME(s->origin));
		return zw_store_publish(s->previous, s->style, out, e);
	}
	if (!s->options->fragment) {
		if (zw_signing_next_serial(s, &serial, e) != 0)
			return -1;
		zw_signing_set_serial(s, serial);
	}
	return zw_signing_write(s, out, e);
}

int
zw_sign_zone(const struct zw_ctx *ctx, const struct zw_sign_options *options,
    struct zw_output *out, struct zw_error *e)
{
	struct zw_signing s = { .ctx = ctx, .options = options };
	int status = sign(&s, out, e);

	for (size_t w = 0; s.queues != NULL && w < ctx->jobs; w++) {
		for (size_t i = 0; s.queues[w] != NULL && i < s.duties.count;
		     i++)
			zw_queue_free(&s.queues[w][i]);
		free(s.queues[w]);
	}
	free(s.queues);
	free(s.duties.at);
	zw_keyring_free(&s.ring);
	zw_records_free(&s.apex_records);
	zw_store_free(s.zone);
	zw_store_free(s.links);
	zw_store_free(s.previous);
	return status;
}
