#include "drafts/talink/proof.h"

#include "base/clock.h"
#include "dnssec/ds.h"

enum match {
	AS_FLAGGED,
	EITHER_TAG, /* REVOKE changes a key's tag */
	UNVERIFIED,
};

struct trial {
	const struct zw_ctx *ctx;
	const struct zw_rr *keys;
	size_t count;
	enum match match;
	const struct zw_snapshot *subject;
	struct zw_buf twin;
	const struct zw_rr *signer; /* the key that was tried last */
};

/* 1 if one of the keys made SIG. */
static int
try_keys(struct trial *t, const struct zw_rrsig *sig, struct zw_error *e)
{
	const struct zw_snapshot *s = t->subject;
	unsigned tries = 0;
	int good = 0;

	for (size_t i = 0;
	     good == 0 && i < t->count && tries < ZW_KEYS_PER_TAG_MAX; i++) {
		struct zw_rr key = t->keys[i];

		if (!zw_is_ksk(&key))
			continue;
		if (t->match == EITHER_TAG && !zw_rrsig_names(sig, &key) &&
		    zw_key_twin(&key, &t->keys[i], &t->twin, e) != 0)
			return -1;
		if (!zw_rrsig_names(sig, &key))
			continue;
		if (t->match == UNVERIFIED)
			return 1;
		tries++;
		t->signer = &t->keys[i];
		good = zw_rrsig_verify(t->ctx, sig, s->zone, &s->set, &key, e);
	}
	return good;
}

static void
count_signature(struct zw_proof *proof, const struct zw_rrsig *sig, int64_t now)
{
	int64_t inception = zw_time_near(sig->inception, now);
	int64_t expiration = zw_time_near(sig->expiration, now);

	if (inception > now) {
		proof->early = true;
		return;
	}
	proof->algorithms[proof->count] = sig->algorithm;
	proof->tags[proof->count++] = sig->tag;
	proof->bounds += inception + expiration;
	proof->inception = ZW_MAX(proof->inception, inception);
	proof->expiration = ZW_MAX(proof->expiration, expiration);
	proof->ttl = ZW_MIN(proof->ttl, sig->ttl);
}

static int
prove(struct zw_proof *proof, struct trial t, struct zw_error *e)
{
	const struct zw_rrset *set = &t.subject->set;
	int good = 0;

	*proof = (struct zw_proof){ .inception = INT64_MIN,
		.expiration = INT64_MIN,
		.ttl = ZW_TTL_MAX };
	for (size_t i = 0; good >= 0 && i < ZW_MIN(set->nsigs, ZW_SIGS_MAX);
	     i++) {
		struct zw_rrsig sig = zw_rrsig_unpack(set->sigs[i].rdata);

		if ((good = try_keys(&t, &sig, e)) > 0)
			count_signature(proof, &sig, t.ctx->now);
	}
	zw_buf_free(&t.twin);
	return good < 0 ? -1 : 0;
}

int
zw_proof_by(struct zw_proof *proof, const struct zw_ctx *ctx,
    const struct zw_rr *keys, size_t count, const struct zw_snapshot *s,
    struct zw_error *e)
{
	return prove(proof, (struct trial){ ctx, keys, count, AS_FLAGGED, s },
	    e);
}

int
zw_proof_self(struct zw_proof *proof, const struct zw_ctx *ctx,
    const struct zw_snapshot *s, struct zw_error *e)
{
	enum match match =
	    zw_snapshot_is_unknown(&ctx->codes, s) ? UNVERIFIED : AS_FLAGGED;

	return prove(proof,
	    (struct trial){ ctx, s->set.rrs, s->set.count, match, s }, e);
}

int
zw_proof_link(struct zw_proof *proof, const struct zw_ctx *ctx,
    const struct zw_snapshot *older, const struct zw_records *revoked,
    const struct zw_snapshot *newer, struct zw_error *e)
{
	struct zw_records keys = { 0 };
	int status = 0;

	for (size_t i = 0; status == 0 && i < older->set.count; i++) {
		const struct zw_rr *key = &older->set.rrs[i];

		if (!zw_keys_revoke(older->set.rrs, older->set.count, key) &&
		    !zw_keys_include(revoked, key))
			status = zw_records_add(&keys, key, e);
	}
	if (status == 0)
		status = prove(proof,
		    (struct trial){ ctx, keys.at, keys.count, EITHER_TAG,
			newer },
		    e);
	zw_records_free(&keys);
	return status;
}

int
zw_add_revocations(struct zw_records *revoked, const struct zw_ctx *ctx,
    const struct zw_snapshot *s, struct zw_error *e)
{
	const struct zw_rrset *set = &s->set;
	struct zw_records flagged = { 0 };
	struct trial t;
	int status = 0;

	for (size_t i = 0; status == 0 && i < set->count; i++)
		if (zw_dnskey_has(set->rrs[i].rdata, ZW_FLAG_REVOKE))
			status = zw_records_add(&flagged, &set->rrs[i], e);
	t = (struct trial){ ctx, flagged.at, flagged.count, AS_FLAGGED, s };
	for (size_t i = 0; status >= 0 && i < ZW_MIN(set->nsigs, ZW_SIGS_MAX);
	     i++) {
		struct zw_rrsig sig = zw_rrsig_unpack(set->sigs[i].rdata);

		if ((status = try_keys(&t, &sig, e)) > 0 &&
		    !zw_keys_include(revoked, t.signer))
			status = zw_records_add(revoked, t.signer, e);
	}
	zw_records_free(&flagged);
	return status < 0 ? -1 : 0;
}

int
zw_proves_deletion(const struct zw_ctx *ctx, const struct zw_snapshot *s,
    struct zw_error *e)
{
	bool any = false;

	for (size_t i = 0; i < s->set.count; i++) {
		const struct zw_rr *key = &s->set.rrs[i];
		struct zw_proof proof;

		if (!zw_is_ksk(key))
			continue;
		if (!zw_dnskey_has(key->rdata, ZW_FLAG_REVOKE))
			return 0;
		if (zw_proof_by(&proof, ctx, key, 1, s, e) != 0)
			return -1;
		if (proof.count == 0)
			return 0;
		any = true;
	}
	return any;
}

int64_t
zw_proof_time(const struct zw_proof *proof)
{
	return proof->bounds / (2 * (int64_t)proof->count);
}

int
zw_proof_compare(const struct zw_proof *a, const struct zw_proof *b)
{
	return ZW_ORDER(a->bounds * (int64_t)b->count,
	    b->bounds * (int64_t)a->count);
}

const char *
zw_proof_cause(const struct zw_proof *proof)
{
	return proof->early ?
	    " (a signature is not valid yet: check the clock)" :
	    "";
}
