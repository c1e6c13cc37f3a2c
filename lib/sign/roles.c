/* Which key signs what, and which of the input's RRSIGs stay at the apex. */
#include "base/clock.h"
#include "dnssec/ds.h"
#include "sign/signing.h"

#define ALGORITHMS 256

/* Validators have no use for the signatures of a key that they cannot find. */
enum visibility {
	ABSENT,
	UNPUBLISHED,
	PUBLISHED,
};

/* The best unrevoked keys of the zone itself that can sign, by algorithm. */
struct best_keys {
	enum visibility ksk[ALGORITHMS], zsk[ALGORITHMS];
	bool any, any_ksk;
};

static bool
has_flag(const struct zw_key *key, unsigned flag)
{
	return (key->fields.flags & flag) != 0;
}

static enum visibility
visibility_of(const struct zw_role *role)
{
	return role->published ? PUBLISHED : UNPUBLISHED;
}

static void
find_best_keys(const struct zw_signing *s, struct best_keys *c)
{
	for (size_t i = 0; i < s->ring->count; i++) {
		const struct zw_role *role = &s->ring->at[i];
		uint8_t algorithm = role->key->fields.algorithm;

		if (!role->active || role->ref ||
		    has_flag(role->key, ZW_FLAG_REVOKE))
			continue;
		if (role->ksk)
			c->ksk[algorithm] =
			    ZW_MAX(c->ksk[algorithm], visibility_of(role));
		if (role->zsk)
			c->zsk[algorithm] =
			    ZW_MAX(c->zsk[algorithm], visibility_of(role));
		c->any = true;
		c->any_ksk |= role->ksk && role->published;
	}
}

static int
add_signers(struct zw_signing *s, const struct best_keys *c, struct zw_error *e)
{
	for (size_t i = 0; i < s->ring->count; i++) {
		const struct zw_role *role = &s->ring->at[i];
		const struct zw_key *key = role->key;
		uint8_t algorithm = key->fields.algorithm;
		bool data = role->ref || role->zsk ||
		    c->zsk[algorithm] < visibility_of(role);
		bool keys = role->ref || role->ksk ||
		    c->ksk[algorithm] < visibility_of(role);
		struct zw_signing_key signer = { role, key, data,
			{ keys, keys, keys } };

		if (has_flag(key, ZW_FLAG_REVOKE))
			signer = (struct zw_signing_key){ role, key, false,
				{ true } };
		if (role->active &&
		    (ZW_APPEND(&s->signers, e, signer) != 0 ||
			zw_queues_add(&s->queues, key->rr.rdata, key->secret,
			    e) != 0))
			return -1;
	}
	return 0;
}

/* Whether KEY's signature can only come from elsewhere, and is wanted. */
static bool
is_offline(const struct zw_signing *s, const struct zw_rr *key)
{
	const struct zw_role *role = zw_keyring_find(s->ring, key->rdata);

	return role == NULL || role->foreign || !role->key->has_private ||
	    role->key->external || (s->params->keyset != NULL && !role->active);
}

/* A ZSK need not stand in for a KSK that has signed. */
static void
excuse_zsks(struct zw_signing *s, uint16_t type, const struct zw_rrsig *sig)
{
	for (size_t i = 0; i < s->signers.count; i++) {
		struct zw_signing_key *signer = &s->signers.at[i];

		if (signer->key->fields.algorithm == sig->algorithm &&
		    has_flag(signer->key, ZW_FLAG_ZONE) &&
		    !has_flag(signer->key, ZW_FLAG_SEP))
			signer
			    ->key_sets[type == ZW_DNSKEY ? 0 :
							   type - ZW_CDS + 1] =
			    false;
	}
}

/* Whether later runs are planned, and will find later bundles. */
static bool
is_renewed(const struct zw_signing *s)
{
	const struct zw_sign_params *p = s->params;

	return p->keyset != NULL && p->refresh != ZW_UNSET &&
	    p->keyset->response_end >= p->expiration;
}

/* Leaves SET with the RRSIGs that stay.  1 if one is by an unrevoked key. */
static int
keep_offline_sigs(struct zw_signing *s, struct zw_rrset *set,
    struct zw_error *e)
{
	struct zw_rr *sigs = (struct zw_rr *)set->sigs;
	size_t count = ZW_MIN(set->nsigs, ZW_SIGS_MAX);
	const bool may_pass_to_zsk =
	    s->params->is_renewal && set->type != ZW_DNSKEY;
	int64_t end = 0;

	set->nsigs = 0;
	for (size_t i = 0; i < count; i++) {
		struct zw_rrsig sig = zw_rrsig_unpack(sigs[i].rdata);
		const struct zw_rr *key;
		int good = zw_ksk_signs(s->ctx,
		    zw_node_find(&s->apex, ZW_DNSKEY), set, &sigs[i], &key, e);

		if (good < 0)
			return -1;
		if (good == 0 || !is_offline(s, key) ||
		    (may_pass_to_zsk && s->params->keyset == NULL &&
			zw_time_near(sig.expiration, s->ctx->now) <
			    s->ctx->now + s->refresh / 2))
			continue;
		sigs[set->nsigs] = sigs[i];
		sigs[set->nsigs++].ttl = set->ttl;
		if (zw_dnskey_has(key->rdata, ZW_FLAG_REVOKE))
			continue;
		excuse_zsks(s, set->type, &sig);
		end = ZW_MAX(end, zw_time_near(sig.expiration, s->ctx->now));
	}
	if (end != 0 && end < s->params->expiration && !is_renewed(s) &&
	    !may_pass_to_zsk)
		zw_warn(s->ctx, ZW_RULE_KEYSET_EXPIRES, NULL,
		    "the KSK's signature on the %s RRset expires at %s, before "
		    "the zone's own",
		    ZW_TYPE(&s->ctx->codes, set->type), ZW_TIME(end));
	return end != 0;
}

static int
keep_all_offline_sigs(struct zw_signing *s, const struct best_keys *c,
    struct zw_error *e)
{
	for (size_t i = 0; i < s->apex.count; i++) {
		struct zw_rrset *set = (struct zw_rrset *)&s->apex.sets[i];
		int kept = zw_is_key_type(set->type) ?
		    keep_offline_sigs(s, set, e) :
		    1;

		if (kept < 0)
			return -1;
		if (kept == 0 && set->count > 0 && c->any &&
		    zw_has_ksk(zw_node_find(&s->apex, ZW_DNSKEY)) &&
		    !c->any_ksk &&
		    (set->type == ZW_DNSKEY || !s->params->is_renewal) &&
		    zw_refuse(s->ctx, ZW_RULE_UNSIGNED_KEYSET, NULL, e,
			"%s publishes KSKs, but none can sign its %s RRset or "
			"has a valid signature over it",
			ZW_NAME(s->zone->apex),
			ZW_TYPE(&s->ctx->codes, set->type)) != 0)
			return -1;
	}
	return 0;
}

/* No key stands in for another, and the plan finds the RRSIGs that stay. */
static int
assign_as_given(struct zw_signing *s, struct zw_error *e)
{
	for (size_t i = 0; i < s->apex.count; i++)
		((struct zw_rrset *)s->apex.sets)[i].nsigs = 0;
	for (size_t i = 0; i < s->ring->count; i++) {
		const struct zw_role *role = &s->ring->at[i];
		const struct zw_key *key = role->key;
		bool keys = role->active && role->ksk;
		bool sound = !has_flag(key, ZW_FLAG_REVOKE);
		struct zw_signing_key signer = { role, key,
			role->active && role->zsk && sound,
			{ keys, keys && sound, keys && sound } };

		if ((role->active || role->keeps_sigs) &&
		    (ZW_APPEND(&s->signers, e, signer) != 0 ||
			zw_queues_add(&s->queues, key->rr.rdata, key->secret,
			    e) != 0))
			return -1;
	}
	return 0;
}

int
zw_signing_assign(struct zw_signing *s, struct zw_error *e)
{
	struct best_keys c = { 0 };

	if (s->params->like_bind)
		return assign_as_given(s, e);
	find_best_keys(s, &c);
	return add_signers(s, &c, e) != 0 ? -1 :
					    keep_all_offline_sigs(s, &c, e);
}
