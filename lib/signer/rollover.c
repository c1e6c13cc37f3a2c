/* Whether the keys that sign now follow on from the previous zone's. */
#include "signer/signing.h"

/* Whether one of the OLD keys will sign the DNSKEY RRset, or else the data. */
static bool
continues(const struct zw_signing *s, const struct zw_rrset *old, bool key_set)
{
	const struct zw_rrset *keys = zw_node_find(&s->apex, ZW_DNSKEY);

	for (const struct zw_rr *key = old->rrs; key < old->rrs + old->count;
	     key++) {
		if (zw_dnskey_has(key->rdata, ZW_FLAG_REVOKE))
			continue;
		for (size_t i = 0; i < s->signers.count; i++) {
			const struct zw_signing_key *signer = &s->signers.at[i];

			if (zw_key_signs(signer, true,
				key_set ? ZW_DNSKEY : ZW_SOA) &&
			    zw_bytes_equal(signer->key->rr.rdata, key->rdata))
				return true;
		}
		for (size_t i = 0; key_set && i < keys->nsigs; i++) {
			struct zw_rrsig sig =
			    zw_rrsig_unpack(keys->sigs[i].rdata);

			if (zw_rrsig_names(&sig, key))
				return true;
		}
	}
	return false;
}

void
zw_signing_review_rollover(const struct zw_signing *s)
{
	const struct zw_rrset *old = zw_node_find(&s->previous->top, ZW_DNSKEY);

	/* The parent names a dnskeyref key; the zone does not publish it. */
	if (s->ring->has_ref || old == NULL)
		return;
	if (!continues(s, old, true))
		zw_warn(s->ctx, NULL,
		    "no key that signs the DNSKEY RRset of %s was in the "
		    "previous zone: unless the parent has its DS, the zone is "
		    "bogus",
		    ZW_NAME(s->zone->apex));
	else if (!continues(s, old, false))
		zw_warn(s->ctx, NULL,
		    "no key that signs the data of %s was in the previous "
		    "zone: caches that hold the old keys will reject it "
		    "(RFC 6781 4.1.1)",
		    ZW_NAME(s->zone->apex));
}
