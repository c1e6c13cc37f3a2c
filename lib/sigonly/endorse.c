#include "sigonly/endorse.h"

#include "base/clock.h"
#include "crypto/algorithm.h"
#include "crypto/cert.h"
#include "dnssec/ds.h"
#include "dnssec/entrykeys.h"
#include "dnssec/rrsig.h"
#include "sigonly/osig.h"

struct job {
	const struct zw_ctx *ctx;
	const struct zw_endorsement *order;
	struct zw_records keys;
	struct zw_osig
	    model; /* all but the signed key's tag and the signature */
	struct zw_records *osigs;
};

static int
check_times(const struct job *job, struct zw_error *e)
{
	int64_t start = job->order->inception, end = job->order->expiration;
	int64_t now = job->ctx->now;

	if (end <= start)
		return zw_fail(e,
		    "the expiration %s is not after the inception %s",
		    ZW_STAMP(end), ZW_STAMP(start));
	if (ZW_MAX(end, now) - ZW_MIN(start, now) > INT32_MAX)
		return zw_fail(e,
		    "the inception, the expiration and now must lie within 68 "
		    "years (RFC 1982)");
	if (end < now)
		zw_warn(job->ctx, NULL, "the expiration %s has passed",
		    ZW_STAMP(end));
	return 0;
}

static int
add_key(void *arg, const struct zw_rr *key, struct zw_error *e)
{
	struct job *job = arg;
	int64_t tag = job->order->tag;

	if (tag >= 0 && zw_dnskey_unpack(key->rdata).tag != tag)
		return 0;
	return zw_records_add(&job->keys, key, e);
}

static int
read_keys(struct job *job, const struct zw_input *in, struct zw_error *e)
{
	int64_t tag = job->order->tag;

	if (zw_entry_keys_read(job->ctx, in,
		&(struct zw_entry_search){ .all = tag >= 0,
		    .sink = add_key,
		    .arg = job },
		e) != 0)
		return -1;
	if (job->keys.count == 0)
		return zw_fail(e,
		    "the input has no unrevoked zone key with the tag %" PRId64,
		    tag);
	return 0;
}

static int
sign_key(const struct job *job, const struct zw_secret *secret,
    const struct zw_rr *key, struct zw_error *e)
{
	struct zw_buf data = { 0 }, rdata = { 0 };
	struct zw_osig osig = job->model;
	struct zw_rr rr = *key;
	int status = -1;

	osig.key_tag = zw_dnskey_unpack(key->rdata).tag;
	zw_put_osig_data(&data, &osig, key);
	zw_put_osig(&rdata, &osig);
	if (zw_buf_check(&data, e) == 0 && zw_buf_check(&rdata, e) == 0 &&
	    zw_sign(job->ctx, secret, zw_buf_bytes(&data), &rdata, e) == 0) {
		rr.type = job->ctx->codes.osig;
		rr.rdata = zw_buf_bytes(&rdata);
		if (job->order->ttl >= 0)
			rr.ttl = (uint32_t)job->order->ttl;
		zw_review_lifetime(job->ctx, job->order->inception,
		    job->order->expiration, rr.ttl);
		status = zw_records_add(job->osigs, &rr, e);
	}
	zw_buf_free(&data);
	zw_buf_free(&rdata);
	return status;
}

static int
sign_keys(const struct job *job, const struct zw_secret *secret,
    struct zw_error *e)
{
	for (size_t i = 0; i < job->keys.count; i++)
		if (sign_key(job, secret, &job->keys.at[i], e) != 0)
			return -1;
	return 0;
}

static int
sign_with_key(struct job *job, struct zw_key *key, struct zw_error *e)
{
	const struct zw_dnskey *fields = &key->fields;

	if (key->rr.type != ZW_DNSKEY ||
	    fields->protocol != ZW_PROTOCOL_DNSSEC ||
	    (fields->flags & (ZW_FLAG_ZONE | ZW_FLAG_REVOKE)) != ZW_FLAG_ZONE)
		return zw_fail(e,
		    "%s is not an unrevoked zone key, so no validator would "
		    "take its OSIG",
		    key->path);
	if (zw_key_unlock(job->ctx, key, e) != 0)
		return -1;
	job->model.name_type = ZW_OSIG_DNSKEY;
	job->model.algorithm = fields->algorithm;
	job->model.signer_tag = fields->tag;
	job->model.signer = key->owner;
	return sign_keys(job, key->secret, e);
}

static int
sign_with_cert(struct job *job, const struct zw_cert *cert,
    uint8_t name[ZW_NAME_MAX], struct zw_error *e)
{
	const struct zw_endorsement *o = job->order;
	uint8_t algorithm = o->algorithm != 0 ? o->algorithm : cert->algorithm;
	struct zw_secret *secret = zw_cert_unlock(job->ctx, cert, algorithm,
	    o->cert_key_path, o->passphrase_path, e);
	struct zw_error why;
	int status;

	if (secret == NULL)
		return -1;
	if (!zw_cert_is_current(cert, job->ctx->now, &why))
		zw_warn(job->ctx, NULL, "%s", why.text);
	if (zw_algorithm_find(algorithm)->hash == ZW_SHA1)
		zw_warn(job->ctx, NULL,
		    "algorithm %u uses SHA-1, which is not recommended for "
		    "signing (RFC 8624 3.1)",
		    algorithm);
	zw_cert_name(name, cert->id);
	job->model.name_type = ZW_OSIG_CERT;
	job->model.algorithm = algorithm;
	job->model.signer = name;
	status = sign_keys(job, secret, e);
	zw_secret_free(secret);
	return status;
}

int
zw_endorse(const struct zw_ctx *ctx, const struct zw_endorsement *order,
    const struct zw_input *in, struct zw_records *osigs, struct zw_error *e)
{
	struct job job = { ctx, order,
		.model = { .inception = (uint32_t)order->inception,
		    .expiration = (uint32_t)order->expiration },
		.osigs = osigs };
	struct zw_certs certs = { 0 };
	struct zw_key *key = NULL;
	uint8_t name[ZW_NAME_MAX];
	int status = -1;

	if (check_times(&job, e) == 0 && read_keys(&job, in, e) == 0) {
		if (order->key_path == NULL) {
			if (zw_certs_load(&certs, order->cert_path, e) == 0)
				status =
				    sign_with_cert(&job, certs.at, name, e);
		} else if ((key = zw_key_read(ctx, order->key_path, e)) !=
		    NULL) {
			status = sign_with_key(&job, key, e);
		}
	}
	zw_key_free(key);
	zw_certs_free(&certs);
	zw_records_free(&job.keys);
	return status;
}
