/*
 * The OSIGs at the apex.  Their signers are elsewhere, so only their times and
 * the keys that they name are judged.
 */
#include "base/clock.h"
#include "check/verifying.h"
#include "dnssec/cover.h"
#include "drafts/sigonly/osig.h"

static bool
names_signing_key(const struct zw_verifier *v, const struct zw_osig *osig)
{
	for (size_t i = 0; i < v->keys.count; i++) {
		const struct zw_verifier_key *key = &v->keys.at[i];

		if (key->fields.tag == osig->key_tag && key->signs_keys &&
		    !key->ref && (key->fields.flags & ZW_FLAG_REVOKE) == 0)
			return true;
	}
	return false;
}

/* Why OSIG cannot start a chain of trust now, or NULL. */
static const char *
flaw_of(const struct zw_verifier *v, const struct zw_osig *osig)
{
	enum zw_validity validity =
	    zw_validity(osig->inception, osig->expiration, v->ctx->now);

	if (validity != ZW_VALID)
		return validity == ZW_EXPIRED ? "has expired" :
						"is not valid yet";
	return names_signing_key(v, osig) ?
	    NULL :
	    "is for no unrevoked key that signs the DNSKEY RRset";
}

/* Whether a later OSIG by the same signer has taken the place of OLD. */
static bool
is_renewed(const struct zw_verifier *v, const struct zw_rrset *set,
    const struct zw_osig *old)
{
	for (size_t i = 0; i < ZW_MIN(set->count, ZW_SIGS_MAX); i++) {
		struct zw_osig osig = zw_osig_unpack(set->rrs[i].rdata);

		if (osig.signer_tag == old->signer_tag &&
		    zw_name_equal(osig.signer, old->signer) &&
		    zw_serial_diff(osig.expiration, old->expiration) > 0 &&
		    flaw_of(v, &osig) == NULL)
			return true;
	}
	return false;
}

void
zw_verifier_osigs(const struct zw_verifier *v)
{
	const struct zw_codes *codes = &v->ctx->codes;
	const struct zw_rrset *set =
	    zw_node_find_ours(codes, &v->apex, codes->osig);
	const struct zw_rrset *keys = zw_node_find(&v->apex, ZW_DNSKEY);
	struct zw_verify_result *report = v->report;
	bool any_good = false;

	if (set == NULL || keys == NULL)
		return;
	for (size_t i = 0; i < set->count; i++) {
		struct zw_osig osig = zw_osig_unpack(set->rrs[i].rdata);

		any_good |= flaw_of(v, &osig) == NULL;
	}
	for (size_t i = 0; i < set->count; i++) {
		struct zw_osig osig = zw_osig_unpack(set->rrs[i].rdata);
		int64_t end = zw_time_near(osig.expiration, v->ctx->now);
		const char *flaw = flaw_of(v, &osig);

		if (flaw != NULL && any_good) {
			zw_warn(v->ctx, ZW_RULE_OSIG, &set->rrs[i].at,
			    "the spare OSIG for key %u %s", osig.key_tag, flaw);
			continue;
		}
		if (flaw != NULL)
			zw_fault(&report->faults, report->zone, set->type,
			    ZW_RULE_OSIG, "the OSIG for key %u %s",
			    osig.key_tag, flaw);
		if (!is_renewed(v, set, &osig))
			report->earliest_expiration =
			    ZW_MIN(report->earliest_expiration, end);
	}
	if (!zw_has_hint(keys))
		zw_warn(v->ctx, ZW_RULE_OSIG_HINT, &set->rrs->at,
		    "%s lacks the RRSIG that announces its OSIG, so resolvers "
		    "will not ask for it",
		    ZW_NAME(report->zone));
}
