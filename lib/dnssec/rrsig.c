#include "dnssec/rrsig.h"

#include "base/clock.h"
#include "keys/verify.h"

struct zw_rrsig
zw_rrsig_unpack(struct zw_bytes rdata)
{
	struct zw_cursor c = zw_cursor(rdata);
	struct zw_rrsig sig;

	sig.covered = zw_take16(&c);
	sig.algorithm = zw_take8(&c);
	sig.labels = zw_take8(&c);
	sig.ttl = zw_take32(&c);
	sig.expiration = zw_take32(&c);
	sig.inception = zw_take32(&c);
	sig.tag = zw_take16(&c);
	sig.signer = zw_take_name(&c);
	sig.signature = zw_take_rest(&c);
	return sig;
}

void
zw_put_rrsig(struct zw_buf *b, const struct zw_rrsig *sig)
{
	zw_put16(b, sig->covered);
	zw_put8(b, sig->algorithm);
	zw_put8(b, sig->labels);
	zw_put32(b, sig->ttl);
	zw_put32(b, sig->expiration);
	zw_put32(b, sig->inception);
	zw_put16(b, sig->tag);
	zw_put_bytes(b, zw_name_bytes(sig->signer));
	zw_put_bytes(b, sig->signature);
}

uint8_t
zw_rrsig_labels(const uint8_t *owner)
{
	return (uint8_t)(zw_name_labels(owner) - zw_name_is_wildcard(owner));
}

struct zw_rrsig
zw_rrsig_template(const struct zw_key *key, const struct zw_rrset *set,
    int64_t inception, int64_t expiration)
{
	return (struct zw_rrsig){
		.covered = set->type,
		.algorithm = key->fields.algorithm,
		.labels = zw_rrsig_labels(set->rrs->owner),
		.ttl = set->ttl,
		.expiration = (uint32_t)expiration,
		.inception = (uint32_t)inception,
		.tag = key->fields.tag,
		.signer = key->owner,
	};
}

void
zw_put_signed_data(struct zw_buf *b, const struct zw_rrsig *sig,
    const uint8_t *owner, const struct zw_rrset *set)
{
	uint8_t signer[ZW_NAME_MAX], wildcard[ZW_NAME_MAX];
	struct zw_rrsig head = *sig;

	zw_name_lower(signer, sig->signer);
	head.signer = signer;
	head.signature.len = 0;
	zw_put_rrsig(b, &head);
	if (sig->labels < zw_name_labels(owner) &&
	    zw_name_child(wildcard, zw_text("*"),
		zw_name_suffix(owner, sig->labels)))
		owner = wildcard;
	for (size_t i = 0; i < set->count; i++) {
		struct zw_rr rr = set->rrs[i];

		rr.owner = owner;
		rr.ttl = sig->ttl;
		zw_put_rr_canonical(b, &rr);
	}
}

enum zw_validity
zw_validity(uint32_t inception, uint32_t expiration, int64_t now)
{
	if (zw_time_near(expiration, now) < now)
		return ZW_EXPIRED;
	return zw_time_near(inception, now) > now ? ZW_NOT_YET_VALID : ZW_VALID;
}

bool
zw_validity_is_brief(int64_t seconds, uint32_t ttl)
{
	return seconds < ZW_DAY && seconds < ttl;
}

uint32_t
zw_rrset_validity(const struct zw_rrset *set)
{
	uint32_t longest = 0;

	for (size_t i = 0; i < set->nsigs; i++) {
		const struct zw_rrsig sig = zw_rrsig_unpack(set->sigs[i].rdata);

		longest = ZW_MAX(longest, sig.expiration - sig.inception);
	}
	return longest;
}

void
zw_review_lifetime(const struct zw_ctx *ctx, int64_t inception,
    int64_t expiration, uint32_t ttl)
{
	int64_t lifetime = expiration - ZW_MAX(inception, ctx->now);

	if (expiration > ctx->now && lifetime < ttl)
		zw_warn(ctx, ZW_RULE_TTL_OUTLASTS, NULL,
		    "new signatures last %" PRId64
		    " seconds, less than the TTL of %" PRIu32
		    " that they cover (RFC 6781 4.4.1)",
		    lifetime, ttl);
}

bool
zw_key_may_sign(struct zw_bytes dnskey, bool any_flags, struct zw_error *why)
{
	struct zw_dnskey key = zw_dnskey_unpack(dnskey);

	if (key.protocol != ZW_PROTOCOL_DNSSEC)
		return zw_deny(why, "key %u is not of protocol 3", key.tag);
	if ((key.flags & ZW_FLAG_REVOKE) != 0)
		return zw_deny(why, "key %u is revoked", key.tag);
	if ((key.flags & ZW_FLAG_ZONE) == 0 && !any_flags)
		return zw_deny(why, "key %u lacks the zone flag", key.tag);
	return true;
}

bool
zw_rrsig_matches(const struct zw_rrsig *sig, const uint8_t *owner,
    const struct zw_dnskey *key)
{
	return key->tag == sig->tag && key->algorithm == sig->algorithm &&
	    zw_name_equal(sig->signer, owner);
}

bool
zw_rrsig_names(const struct zw_rrsig *sig, const struct zw_rr *key)
{
	struct zw_dnskey fields = zw_dnskey_unpack(key->rdata);

	return fields.protocol == ZW_PROTOCOL_DNSSEC &&
	    zw_rrsig_matches(sig, key->owner, &fields);
}

int
zw_rrsig_verify(const struct zw_ctx *ctx, const struct zw_rrsig *sig,
    const uint8_t *owner, const struct zw_rrset *set, const struct zw_rr *key,
    struct zw_error *e)
{
	struct zw_buf data = { 0 };
	int good;

	if (!zw_rrsig_names(sig, key) || sig->covered != set->type ||
	    sig->labels > zw_name_labels(owner))
		return 0;
	zw_put_signed_data(&data, sig, owner, set);
	if ((good = zw_buf_check(&data, e)) == 0)
		good = zw_verify(ctx, sig->algorithm,
		    zw_dnskey_unpack(key->rdata).key, zw_buf_bytes(&data),
		    sig->signature, e);
	zw_buf_free(&data);
	return good;
}

bool
zw_rrset_names_key(const struct zw_rrset *set, const struct zw_rr *key)
{
	for (size_t i = 0; set != NULL && i < ZW_MIN(set->nsigs, ZW_SIGS_MAX);
	     i++) {
		const struct zw_rrsig sig = zw_rrsig_unpack(set->sigs[i].rdata);

		if (zw_rrsig_names(&sig, key))
			return true;
	}
	return false;
}

int
zw_rrsig_find_key(const struct zw_ctx *ctx, const struct zw_rr *rrsig,
    const struct zw_rrset *set, const struct zw_rrset *keys, uint16_t flags,
    const struct zw_rr **key, struct zw_error *e)
{
	const struct zw_rrsig sig = zw_rrsig_unpack(rrsig->rdata);
	size_t tried = 0;
	int good = 0;

	if (keys == NULL || set->count == 0 || sig.ttl != set->ttl ||
	    sig.labels != zw_rrsig_labels(rrsig->owner))
		return 0;
	for (size_t i = 0;
	     good == 0 && i < keys->count && tried < ZW_KEYS_PER_TAG_MAX; i++) {
		*key = &keys->rrs[i];
		if ((zw_load16((*key)->rdata.data) & flags) != flags ||
		    !zw_rrsig_names(&sig, *key))
			continue;
		tried++;
		good = zw_rrsig_verify(ctx, &sig, rrsig->owner, set, *key, e);
	}
	return good;
}
