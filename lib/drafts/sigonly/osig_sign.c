#include "drafts/sigonly/osig_sign.h"

#include "base/clock.h"
#include "drafts/sigonly/osig.h"
#include "keys/algorithm.h"

static int
check_times(const struct zw_ctx *ctx, const struct zw_osig_params *p,
    struct zw_error *e)
{
	if (p->expiration <= p->inception)
		return zw_fail(e,
		    "the expiration %s is not after the inception %s",
		    ZW_TIME(p->expiration), ZW_TIME(p->inception));
	if (ZW_MAX(p->expiration, ctx->now) - ZW_MIN(p->inception, ctx->now) >
	    INT32_MAX)
		return zw_fail(e,
		    "the inception, the expiration and now must lie within 68 "
		    "years (RFC 1982)");
	if (p->expiration < ctx->now)
		zw_warn(ctx, ZW_RULE_VALIDITY, NULL,
		    "the expiration %s has passed", ZW_TIME(p->expiration));
	return 0;
}

static int
check_signer(const struct zw_ctx *ctx, const struct zw_osig_params *p,
    struct zw_error *e)
{
	struct zw_error why;

	if (p->key != NULL) {
		if (p->key->rr.type != ZW_DNSKEY ||
		    !zw_key_may_sign(p->key->rr.rdata, false, &why))
			return zw_fail(e,
			    "%s is not an unrevoked zone key, so no validator "
			    "would take its OSIG",
			    p->key->path);
		return 0;
	}
	if (!zw_cert_is_current(p->cert, ctx->now, &why))
		zw_report(ctx, ZW_LEVEL_WARNING, &why);
	if (zw_algorithm_find(NULL, p->algorithm)->hash == ZW_SHA1)
		zw_warn(ctx, ZW_RULE_RETIRED_ALGORITHM, NULL,
		    "algorithm %u uses SHA-1, which is not recommended for "
		    "signing (RFC 8624 3.1)",
		    p->algorithm);
	return 0;
}

/* OSIG has all but the signed key's tag and the signature. */
static int
sign_key(const struct zw_ctx *ctx, const struct zw_osig_params *p,
    struct zw_osig osig, struct zw_rr rr, struct zw_records *osigs,
    struct zw_error *e)
{
	struct zw_buf data = { 0 }, rdata = { 0 };
	int status = -1;

	osig.key_tag = zw_dnskey_unpack(rr.rdata).tag;
	zw_put_osig_data(&data, &osig, &rr);
	zw_put_osig(&rdata, &osig);
	if (zw_buf_check(&data, e) == 0 && zw_buf_check(&rdata, e) == 0 &&
	    zw_sign(ctx, p->secret, zw_buf_bytes(&data), &rdata, e) == 0) {
		rr.type = ctx->codes.osig;
		rr.rdata = zw_buf_bytes(&rdata);
		if (p->ttl >= 0)
			rr.ttl = (uint32_t)p->ttl;
		zw_review_lifetime(ctx, p->inception, p->expiration, rr.ttl);
		status = zw_records_add(osigs, &rr, e);
	}
	zw_buf_free(&data);
	zw_buf_free(&rdata);
	return status;
}

int
zw_osig_sign(const struct zw_ctx *ctx, const struct zw_osig_params *p,
    const struct zw_records *keys, struct zw_records *osigs, struct zw_error *e)
{
	uint8_t name[ZW_NAME_MAX];
	struct zw_osig osig = { .algorithm = p->algorithm,
		.name_type = ZW_OSIG_CERT,
		.inception = (uint32_t)p->inception,
		.expiration = (uint32_t)p->expiration,
		.signer = name };

	if (check_times(ctx, p, e) != 0 || check_signer(ctx, p, e) != 0)
		return -1;
	if (p->key != NULL) {
		osig.name_type = ZW_OSIG_DNSKEY;
		osig.signer_tag = p->key->fields.tag;
		osig.signer = p->key->owner;
	} else {
		zw_cert_name(name, p->cert->id);
	}
	for (size_t i = 0; i < keys->count; i++)
		if (sign_key(ctx, p, osig, keys->at[i], osigs, e) != 0)
			return -1;
	return 0;
}
