/* The start and the end of every run. */
#include "sign/signing.h"

#include "base/clock.h"
#include "dnssec/ds.h"
#include "drafts/deleg/ietf.h"
#include "drafts/deleg/review.h"

void
zw_sign_params_init(struct zw_sign_params *params, int64_t now)
{
	*params = (struct zw_sign_params){
		.inception = now - ZW_HOUR,
		.expiration = now + 30 * ZW_DAY,
		.dnskey_ttl = ZW_UNSET,
		.refresh = ZW_UNSET,
		.max_shrink = ZW_UNSET,
		.iterations = ZW_UNSET,
		.keyset_expiration = ZW_UNSET,
		.salt_len = ZW_UNSET,
		.cds_digests = 1 << ZW_DS_SHA256,
		.cdnskey = true,
	};
}

void
zw_sign_params_follow(struct zw_sign_params *p, const struct zw_kasp *policy,
    int64_t now)
{
	p->expiration = now + policy->validity;
	p->keyset_expiration = now + policy->dnskey_validity;
	p->refresh = policy->refresh;
	/* More would make signatures that are due at once. */
	p->jitter =
	    ZW_MIN(policy->jitter, policy->validity - policy->refresh - 1);
	p->dnskey_ttl = policy->dnskey_ttl;
	p->cds_digests = policy->cds_digests;
	p->cdnskey = policy->cdnskey;
	/* Other rollovers go by the ledger, and so wait for any TTL. */
	p->max_ttl = policy->offline_ksk ? policy->max_zone_ttl : 0;
	p->signature_only |=
	    policy->denial == ZW_CHAIN_NONE && p->chain == ZW_CHAIN_NONE;
	if (p->zonemd == 0)
		p->zonemd = policy->zonemd;
	if (p->serial_policy == ZW_SERIAL_DEFAULT)
		p->serial_policy = policy->serial_policy;
	if (p->max_shrink < 0 && (policy->stated & ZW_CHOICE_SHRINK) != 0)
		p->max_shrink = policy->max_shrink;
	/* The way out keeps the chain that the zone has. */
	if ((p->insecure = policy->nkeys == 0 && policy->ref_key == NULL))
		return;
	p->chain = policy->denial;
	if (!policy->nsec3 || !zw_kasp_has_chain(policy))
		return;
	p->chain = ZW_CHAIN_NSEC3;
	p->opt_out = policy->opt_out;
	p->iterations = policy->iterations;
	p->salt_len = policy->salt_len;
}

static int
review_period(const struct zw_signing *s, struct zw_error *e)
{
	const struct zw_sign_params *p = s->params;
	const struct zw_ctx lenient = zw_ctx_waiving(s->ctx, ZW_OF_SIGNER);
	const struct zw_ctx *ctx = p->must_last ? s->ctx : &lenient;

	if (p->expiration <= ctx->now)
		return zw_refuse(ctx, ZW_RULE_VALIDITY, NULL, e,
		    "the signatures expired at %s, before now",
		    ZW_TIME(p->expiration));
	if (p->inception > ctx->now && !s->keeps_denial)
		return zw_refuse(ctx, ZW_RULE_VALIDITY, NULL, e,
		    "validators will reject the signatures until %s",
		    ZW_TIME(p->inception));
	return 0;
}

static int
settle_times(struct zw_signing *s, struct zw_error *e)
{
	const struct zw_sign_params *p = s->params;
	int64_t now = s->ctx->now, start = ZW_MAX(p->inception, now);

	if (p->expiration <= p->inception)
		return zw_fail(e,
		    "the expiration %s is not after the inception %s",
		    ZW_TIME(p->expiration), ZW_TIME(p->inception));
	if (p->expiration - p->inception > INT32_MAX ||
	    imaxabs(p->expiration - now) > INT32_MAX ||
	    imaxabs(p->inception - now) > INT32_MAX)
		return zw_fail(e,
		    "signature times must lie within 68 years of now and of "
		    "each other (RFC 4034 3.1.5)");
	if (p->expiration <= now)
		start = p->inception;
	if (review_period(s, e) != 0)
		return -1;
	if (p->jitter >= p->expiration - start)
		return zw_fail_as(e, ZW_E_JITTER,
		    "the jitter is as long as the signatures last");
	if (p->refresh >= p->expiration - start)
		zw_warn(s->ctx, ZW_RULE_REFRESH, NULL,
		    "the refresh is as long as the signatures last, so every "
		    "run will replace them all");
	s->refresh =
	    p->refresh != ZW_UNSET ? p->refresh : (p->expiration - start) / 4;
	return 0;
}

int
zw_signing_start(struct zw_signing *s, struct zw_error *e)
{
	s->style = (struct zw_style){ &s->ctx->codes, s->params->form };
	s->queues.ctx = s->ctx;
	s->chain.zone = s->zone;
	s->chain.apex = &s->apex;
	*s->result = (struct zw_sign_result){ .changed = true };
	if (!zw_name_equal(s->ring->apex, s->zone->apex))
		return zw_fail(e, "the keys are those of %s, not of %s",
		    ZW_NAME(s->ring->apex), ZW_NAME(s->zone->apex));
	return settle_times(s, e) != 0 ?
	    -1 :
	    zw_selection_check(&s->params->selection, s->zone->apex, e);
}

/* A zone whose signatures were no longer before must not be left to expire. */
static bool
is_usual_validity(const struct zw_signing *s)
{
	const uint32_t before = s->previous == NULL ?
	    0 :
	    zw_rrset_validity(zw_node_find(&s->previous->top, ZW_SOA));

	return before > 0 &&
	    before <= s->params->expiration - s->params->inception;
}

int
zw_signing_review_lifetime(const struct zw_signing *s, struct zw_error *e)
{
	const struct zw_sign_params *p = s->params;
	const uint32_t ttl = s->result->counts.longest_ttl;
	const int64_t left = p->expiration - s->ctx->now;

	if (p->must_last && left > 0 && zw_validity_is_brief(left, ttl) &&
	    !is_usual_validity(s))
		return zw_refuse(s->ctx, ZW_RULE_VALIDITY, NULL, e,
		    "new signatures last %s, less than both a day and the TTL "
		    "of %s that they cover",
		    ZW_DURATION(left), ZW_DURATION(ttl));
	zw_review_lifetime(s->ctx, p->inception, p->expiration - p->jitter,
	    ttl);
	return 0;
}

void
zw_signing_check_node(const struct zw_signing *s, const struct zw_node *node,
    struct zw_findings *log)
{
	const struct zw_codes *codes = &s->ctx->codes;
	const struct zw_rrset *dsso =
	    zw_node_find_ours(codes, node, codes->dsso);

	if (dsso != NULL && !zw_node_is_occluded(node) &&
	    zw_node_find(node, ZW_DS) != NULL)
		zw_log(log, zw_level_of(s->ctx, ZW_RULE_DS_AND_DSSO),
		    ZW_RULE_DS_AND_DSSO, &dsso->rrs->at,
		    "%s has a DS beside its DSSO, which makes a signature-only "
		    "child's negative answers bogus",
		    ZW_NAME(node->owner));
	zw_ietf_review(s->zone, node, log);
	zw_review_key_params(s->zone, s->zone->apex, node, log);
}

void
zw_signing_free(struct zw_signing *s)
{
	zw_queues_free(&s->queues);
	free(s->signers.at);
	zw_records_free(&s->apex_records);
	zw_store_free(s->chain_rrs);
}
