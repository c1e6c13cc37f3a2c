/* What validators would find wrong with the keys of a signed zone. */
#include "dnssec/ds.h"
#include "dnssec/keycheck.h"
#include "drafts/deleg/ietf.h"
#include "drafts/talink/check.h"
#include "keys/algorithm.h"
#include "sign/signing.h"

/* Warns of each ZSK that is due to sign the data, but leaves that to KSK. */
static void
review_takeover(const struct zw_signing *s, const struct zw_rrset *keys,
    const struct zw_key *ksk)
{
	for (size_t i = 0; keys != NULL && i < keys->count; i++) {
		const struct zw_role *role =
		    zw_keyring_find(s->ring, keys->rrs[i].rdata);
		struct zw_dnskey key = zw_dnskey_unpack(keys->rrs[i].rdata);
		bool ours = role != NULL && !role->foreign;

		if (key.algorithm == ksk->fields.algorithm &&
		    (ours ||
			(key.flags & ~zw_flag_bit(s->ctx->codes.adt)) ==
			    ZW_FLAG_ZONE) &&
		    (role == NULL || (role->zsk && !role->key->external)))
			zw_warn(s->ctx, ZW_RULE_ZSK_MISSING, NULL,
			    "KSK %u signs the data in place of ZSK %u, whose "
			    "private key is %s",
			    ksk->fields.tag, key.tag,
			    ours ? "missing" : "not among the keys given");
	}
}

/* SIGNS gets the algorithms whose published keys sign the data. */
static int
check_signers(const struct zw_signing *s, const struct zw_rrset *keys,
    bool signs[UINT8_MAX + 1], struct zw_error *e)
{
	bool visible = false;

	for (size_t i = 0; i < s->signers.count; i++) {
		const struct zw_role *role = s->signers.at[i].role;

		if (!s->signers.at[i].data)
			continue;
		visible |= role->published || role->ref;
		signs[role->key->fields.algorithm] |= role->published;
		if (!role->ref && !role->zsk)
			review_takeover(s, keys, role->key);
	}
	if (!visible && !s->params->like_bind)
		return zw_fail(e,
		    "no active key for %s is published and unrevoked",
		    ZW_NAME(s->zone->apex));
	if (!s->params->no_ksk && !s->ring->has_ref && !zw_has_ksk(keys))
		return zw_fail_as(e, ZW_E_NO_KSK,
		    "%s has no KSK that is published and unrevoked",
		    ZW_NAME(s->zone->apex));
	return 0;
}

static int
check_algorithms(const struct zw_signing *s, const struct zw_rrset *keys,
    struct zw_error *e)
{
	bool signs[UINT8_MAX + 1] = { 0 }, seen[UINT8_MAX + 1] = { 0 },
			       own = false;

	if (check_signers(s, keys, signs, e) != 0)
		return -1;
	for (size_t i = 0; i < s->signers.count; i++)
		own |= s->signers.at[i].data && !s->signers.at[i].role->ref;
	for (size_t i = 0; keys != NULL && own && i < keys->count; i++) {
		struct zw_dnskey key = zw_dnskey_unpack(keys->rrs[i].rdata);

		if ((key.flags & (ZW_FLAG_ZONE | ZW_FLAG_REVOKE)) !=
			ZW_FLAG_ZONE ||
		    seen[key.algorithm])
			continue;
		seen[key.algorithm] = true;
		if (!signs[key.algorithm])
			zw_warn(s->ctx, ZW_RULE_ALGORITHM_IDLE, NULL,
			    "algorithm %u is published, but no key of it signs "
			    "(RFC 4035 2.2)",
			    key.algorithm);
		if (key.algorithm == ZW_RSASHA1 &&
		    s->chain.params.kind == ZW_CHAIN_NSEC3 &&
		    zw_refuse(s->ctx, ZW_RULE_NSEC3_ALGORITHM, NULL, e,
			"algorithm 5 cannot be used with NSEC3 (RFC 5155 2)") !=
			0)
			return -1;
	}
	return 0;
}

static size_t
count_signers(const struct zw_signing *s, const struct zw_rrset *set)
{
	size_t count = zw_is_key_type(set->type) ? set->nsigs : 0;

	for (size_t i = 0; i < s->signers.count; i++)
		count += zw_key_signs(&s->signers.at[i], true, set->type);
	return count +
	    (set->type == ZW_DNSKEY &&
		zw_node_find_ours(&s->ctx->codes, &s->apex,
		    s->ctx->codes.osig) != NULL);
}

static int
check_counts(const struct zw_signing *s, const struct zw_rrset *keys,
    struct zw_error *e)
{
	size_t most = 0;

	for (size_t i = 0; i < s->apex.count; i++)
		most = ZW_MAX(most, count_signers(s, &s->apex.sets[i]));
	if (most > ZW_SIGS_MAX &&
	    zw_refuse(s->ctx, ZW_RULE_SIGNATURE_COUNT, NULL, e,
		"an RRset would get %zu signatures, and validators try %d at "
		"most",
		most, ZW_SIGS_MAX) != 0)
		return -1;
	if (keys != NULL && keys->count > ZW_ZONE_KEYS_MAX)
		return zw_refuse(s->ctx, ZW_RULE_KEY_COUNT, NULL, e,
		    "%s would have %zu keys, and a zone with more than %d "
		    "cannot be verified",
		    ZW_NAME(s->zone->apex), keys->count, ZW_ZONE_KEYS_MAX);
	return 0;
}

static int
check_adt(const struct zw_signing *s, struct zw_error *e)
{
	if (zw_is_standard_chain(s->chain.params.kind)) {
		zw_adt_review(s->zone, &s->apex);
		return 0;
	}
	return zw_has_adt(&s->ctx->codes, &s->apex) ?
	    zw_refuse(s->ctx, ZW_RULE_ADT_CHAIN, NULL, e, ZW_ADT_NEEDS_CHAIN) :
	    0;
}

int
zw_signing_review(const struct zw_signing *s, struct zw_error *e)
{
	const struct zw_rrset *keys = zw_node_find(&s->apex, ZW_DNSKEY);
	struct zw_findings faults = { 0 };
	int status = check_algorithms(s, keys, e) != 0 || check_adt(s, e) != 0 ?
	    -1 :
	    check_counts(s, keys, e);

	for (size_t i = 0; status == 0 && keys != NULL &&
	     i < ZW_MIN(keys->count, ZW_ZONE_KEYS_MAX);
	     i++)
		status = zw_key_check(s->ctx, keys->rrs, &keys->rrs[i], false,
		    &faults, e);
	if (status == 0 && zw_histories_check(s->zone, &faults, e) == 0)
		return zw_findings_warn(s->ctx, &faults, e);
	zw_findings_free(&faults);
	return -1;
}
