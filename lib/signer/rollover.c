/* Whether the keys that sign now follow on from the previous zone's. */
#include "signer/signing.h"

/* Whether one of the OLD keys will sign the DNSKEY set, or else the data. */
static bool
continues(const struct zw_signing *s, const struct zw_rrset *old, bool key_set)
{
	const struct zw_rrset *keys = zw_node_find(&s->apex, ZW_DNSKEY);

	for (const struct zw_rr *key = old->rrs; key < old->rrs + old->count;
	     key++) {
		if (zw_dnskey_has(key->rdata, ZW_FLAG_REVOKE))
			continue;
		for (size_t i = 0; i < s->duties.count; i++) {
			const struct zw_duty *duty = &s->duties.at[i];

			if ((key_set ? duty->key_sets[zw_key_set_index(
					   ZW_DNSKEY)] :
				       duty->data) &&
			    zw_bytes_equal(duty->key->rr.rdata, key->rdata))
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

int
zw_signing_review_rollover(const struct zw_signing *s, struct zw_error *e)
{
	struct zw_arena arena = { 0 };
	struct zw_node apex = { 0 };
	const struct zw_rrset *old;
	int found;

	/* The parent names a dnskeyref key; the zone does not publish it. */
	if (s->options->ref_keys != NULL)
		return 0;
	found =
	    zw_store_find(s->previous, s->origin, ZW_SEEK_AT, &apex, &arena, e);
	old = found > 0 ? zw_node_find(&apex, ZW_DNSKEY) : NULL;
	if (old != NULL && !continues(s, old, true))
		zw_warn(s->ctx, NULL,
		    "no key that signs the DNSKEY set of %s was in the "
		    "previous zone: unless the parent has its DS, the zone is "
		    "bogus",
		    ZW_NAME(s->origin));
	else if (old != NULL && !continues(s, old, false))
		zw_warn(s->ctx, NULL,
		    "no key that signs the data of %s was in the previous "
		    "zone: caches that hold the old keys will reject it "
		    "(RFC 6781 4.1.1)",
		    ZW_NAME(s->origin));
	zw_arena_free(&arena);
	return found < 0 ? -1 : 0;
}
