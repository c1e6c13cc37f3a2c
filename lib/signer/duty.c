/* Which key signs what, and which of the input's RRSIGs stay at the apex. */
#include "base/clock.h"
#include "crypto/algorithm.h"
#include "dnssec/cover.h"
#include "signer/signing.h"

#define ALGORITHMS 256

/* Validators have no use for the signatures of a key that they cannot find. */
enum standing {
	ABSENT,
	UNPUBLISHED,
	PUBLISHED,
};

/* The best unrevoked keys of the zone itself that can sign, by algorithm. */
struct census {
	enum standing ksk[ALGORITHMS], zsk[ALGORITHMS];
	bool any, any_sep;
	bool sep_published;
};

static bool
has_flag(const struct zw_key *key, unsigned flag)
{
	return (key->fields.flags & flag) != 0;
}

static enum standing
standing_of(const struct zw_role *role)
{
	return role->published ? PUBLISHED : UNPUBLISHED;
}

static void
take_census(const struct zw_signing *s, struct census *c)
{
	const struct zw_rrset *keys = zw_node_find(&s->apex, ZW_DNSKEY);

	for (size_t i = 0; i < s->ring.count; i++) {
		const struct zw_role *role = &s->ring.at[i];
		uint8_t algorithm = role->key->fields.algorithm;

		if (!role->active || role->ref ||
		    has_flag(role->key, ZW_FLAG_REVOKE))
			continue;
		if (role->ksk)
			c->ksk[algorithm] =
			    ZW_MAX(c->ksk[algorithm], standing_of(role));
		if (role->zsk)
			c->zsk[algorithm] =
			    ZW_MAX(c->zsk[algorithm], standing_of(role));
		c->any = true;
		c->any_sep |= role->ksk && role->published;
	}
	for (size_t i = 0; keys != NULL && i < keys->count; i++)
		c->sep_published |=
		    zw_dnskey_has(keys->rrs[i].rdata, ZW_FLAG_SEP) &&
		    !zw_dnskey_has(keys->rrs[i].rdata, ZW_FLAG_REVOKE);
}

/* Warns of each ZSK that is due to sign the data, but leaves that to KSK. */
static void
review_takeover(const struct zw_signing *s, const struct zw_key *ksk)
{
	const struct zw_rrset *keys = zw_node_find(&s->apex, ZW_DNSKEY);

	for (size_t i = 0; keys != NULL && i < keys->count; i++) {
		const struct zw_role *role =
		    zw_keyring_find(&s->ring, keys->rrs[i].rdata);
		struct zw_dnskey key = zw_dnskey_unpack(keys->rrs[i].rdata);

		if (key.algorithm == ksk->fields.algorithm &&
		    (role != NULL ? role->zsk && !role->key->external &&
				(!role->foreign || key.flags == ZW_FLAG_ZONE) :
				    key.flags == ZW_FLAG_ZONE))
			zw_warn(s->ctx, NULL,
			    "KSK %u signs the data in place of ZSK %u, whose "
			    "private key is %s",
			    ksk->fields.tag, key.tag,
			    role != NULL && !role->foreign ?
				"missing" :
				"not among the keys given");
	}
}

static int
add_duties(struct zw_signing *s, const struct census *c, struct zw_error *e)
{
	for (size_t i = 0; i < s->ring.count; i++) {
		const struct zw_role *role = &s->ring.at[i];
		const struct zw_key *key = role->key;
		uint8_t algorithm = key->fields.algorithm;
		bool data = role->ref || role->zsk ||
		    c->zsk[algorithm] < standing_of(role);
		bool keys = role->ref || role->ksk ||
		    c->ksk[algorithm] < standing_of(role);
		struct zw_duty *duty;

		if (!role->active)
			continue;
		if ((duty = ZW_PUSH(&s->duties, e)) == NULL)
			return -1;
		*duty = (struct zw_duty){ key, data, { keys, keys, keys } };
		if (has_flag(key, ZW_FLAG_REVOKE))
			*duty = (struct zw_duty){ key, false, { true } };
		else if (data && !role->ref && !role->zsk &&
		    !s->options->fragment)
			review_takeover(s, key);
	}
	return 0;
}

/* Whether KEY's signature can only come from elsewhere, and is wanted. */
static bool
is_offline(const struct zw_signing *s, const struct zw_rr *key)
{
	const struct zw_role *role = zw_keyring_find(&s->ring, key->rdata);

	return role == NULL || role->foreign || !role->key->has_private ||
	    role->key->external ||
	    (s->options->keyset != NULL && !role->active);
}

/* A ZSK need not stand in for a SEP key that has signed. */
static void
relieve(struct zw_signing *s, uint16_t type, const struct zw_rrsig *sig)
{
	for (size_t i = 0; i < s->duties.count; i++) {
		struct zw_duty *duty = &s->duties.at[i];

		if (duty->key->fields.algorithm == sig->algorithm &&
		    has_flag(duty->key, ZW_FLAG_ZONE) &&
		    !has_flag(duty->key, ZW_FLAG_SEP))
			duty->key_sets[zw_key_set_index(type)] = false;
	}
}

/* Leaves SET with the RRSIGs that stay.  1 if one is by an unrevoked key. */
static int
sift(struct zw_signing *s, struct zw_rrset *set, struct zw_error *e)
{
	struct zw_rr *sigs = (struct zw_rr *)set->sigs;
	size_t count = ZW_MIN(set->nsigs, ZW_SIGS_MAX);
	int64_t end = 0;

	set->nsigs = 0;
	for (size_t i = 0; i < count; i++) {
		struct zw_rrsig sig = zw_rrsig_unpack(sigs[i].rdata);
		const struct zw_rr *key;
		int good = zw_sep_signs(s->ctx,
		    zw_node_find(&s->apex, ZW_DNSKEY), set, &sigs[i], &key, e);

		if (good < 0)
			return -1;
		if (good == 0 || !is_offline(s, key))
			continue;
		sigs[set->nsigs] = sigs[i];
		sigs[set->nsigs++].ttl = set->ttl;
		if (zw_dnskey_has(key->rdata, ZW_FLAG_REVOKE))
			continue;
		relieve(s, set->type, &sig);
		end = ZW_MAX(end, zw_time_near(sig.expiration, s->ctx->now));
	}
	if (end != 0 && end < s->options->expiration)
		zw_warn(s->ctx, NULL,
		    "the offline signature on the %s set expires at %s, before "
		    "the zone's own",
		    ZW_TYPE(&s->ctx->codes, set->type), ZW_STAMP(end));
	return end != 0;
}

static int
sift_all(struct zw_signing *s, const struct census *c, struct zw_error *e)
{
	for (size_t i = 0; i < s->apex.count; i++) {
		struct zw_rrset *set = (struct zw_rrset *)&s->apex.sets[i];
		int kept = zw_is_key_type(set->type) ? sift(s, set, e) : 1;

		if (kept < 0)
			return -1;
		if (kept == 0 && set->count > 0 && c->any && c->sep_published &&
		    !c->any_sep &&
		    zw_refuse(s->ctx, "unsigned-keyset", NULL, e,
			"%s publishes SEP keys, but none can sign its %s set "
			"or has a valid signature over it",
			ZW_NAME(s->origin),
			ZW_TYPE(&s->ctx->codes, set->type)) != 0)
			return -1;
	}
	return 0;
}

static int
review_algorithms(const struct zw_signing *s, const struct census *c,
    struct zw_error *e)
{
	const struct zw_rrset *keys = zw_node_find(&s->apex, ZW_DNSKEY);
	bool warned[ALGORITHMS] = { 0 };

	for (size_t i = 0; keys != NULL && c->any && i < keys->count; i++) {
		struct zw_dnskey key = zw_dnskey_unpack(keys->rrs[i].rdata);

		if ((key.flags & (ZW_FLAG_ZONE | ZW_FLAG_REVOKE)) !=
			ZW_FLAG_ZONE ||
		    warned[key.algorithm])
			continue;
		warned[key.algorithm] = true;
		if (c->ksk[key.algorithm] != PUBLISHED &&
		    c->zsk[key.algorithm] != PUBLISHED)
			zw_warn(s->ctx, NULL,
			    "algorithm %u is published, but no key of it signs "
			    "(RFC 4035 2.2)",
			    key.algorithm);
		if (key.algorithm == ZW_RSASHA1 &&
		    s->chain.params.kind == ZW_CHAIN_NSEC3 &&
		    zw_refuse(s->ctx, "nsec3-algorithm", NULL, e,
			"algorithm 5 cannot be used with NSEC3 (RFC 5155 2)") !=
			0)
			return -1;
	}
	return 0;
}

/* Whether a validator can find the key of some signature on the data. */
static bool
signs_visibly(const struct zw_signing *s)
{
	for (size_t i = 0; i < s->duties.count; i++) {
		const struct zw_duty *duty = &s->duties.at[i];
		const struct zw_role *role =
		    zw_keyring_find(&s->ring, duty->key->rr.rdata);

		if (duty->data && (role->published || role->ref))
			return true;
	}
	return false;
}

int
zw_signing_assign(struct zw_signing *s, struct zw_error *e)
{
	const struct zw_sign_options *o = s->options;
	struct census c = { 0 };

	take_census(s, &c);
	if (add_duties(s, &c, e) != 0)
		return -1;
	if (!o->fragment && !signs_visibly(s))
		return zw_fail(e,
		    "no active key for %s is published and unrevoked",
		    ZW_NAME(s->origin));
	if (!o->fragment && !o->no_ksk && o->ref_keys == NULL &&
	    !c.sep_published)
		return zw_fail(e,
		    "%s has no SEP key that is published and unrevoked: make "
		    "one with zone-keygen --ksk, or give --no-ksk",
		    ZW_NAME(s->origin));
	if (sift_all(s, &c, e) != 0)
		return -1;
	return o->fragment ? 0 : review_algorithms(s, &c, e);
}
