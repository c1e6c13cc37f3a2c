/* What the previous zone shows of the step to this one. */
#include <inttypes.h>

#include "check/gate.h"
#include "sign/signing.h"

/* The version that signing will give, as far as its keys go. */
static int
foresee(const struct zw_signing *s, struct zw_version *v, struct zw_error *e)
{
	struct zw_cached data = { ZW_CACHED_DATA, .until = ZW_NEVER,
		.type = ZW_SOA };
	uint64_t ksks = 0;

	zw_name_lower(v->rrsets.apex, s->zone->apex);
	v->serial = s->previous->serial + 1;
	for (size_t i = 0; i < s->signers.count; i++) {
		const struct zw_signing_key *signer = &s->signers.at[i];
		uint64_t key = 0;

		if (!zw_rrset_has(zw_node_find(&s->apex, ZW_DNSKEY),
			signer->key->rr.rdata))
			continue;
		if (zw_cache_add_key(&v->rrsets, signer->key->rr.rdata, &key,
			e) != 0)
			return -1;
		ksks |= zw_key_signs(signer, true, ZW_DNSKEY) ? key : 0;
		data.signers |= signer->data ? key : 0;
	}
	if (zw_version_add_apex(v, s->ctx, &s->apex, ksks, e) != 0)
		return -1;
	return data.signers != 0 ? zw_cache_add(&v->rrsets, &data, e) : 0;
}

/* Two versions do not show how long a key has been there, but its file does. */
static void
review_young_keys(const struct zw_signing *s, const struct zw_version *old)
{
	const struct zw_cached *keys = zw_version_find(old, ZW_CACHED_DNSKEY);
	const struct zw_key *first = NULL;
	uint64_t signed_before = 0;

	for (size_t i = 0; i < old->rrsets.entries.count; i++)
		if (old->rrsets.entries.at[i].kind == ZW_CACHED_DATA)
			signed_before |= old->rrsets.entries.at[i].signers;
	for (size_t i = 0; i < s->signers.count; i++) {
		const struct zw_key *key = s->signers.at[i].key;
		uint64_t bit = zw_cache_find_key(&old->rrsets, key->rr.rdata);

		if (!s->signers.at[i].data || bit == 0)
			continue;
		if ((signed_before & bit) != 0 ||
		    !key->timing.has[ZW_PUBLISH] ||
		    key->timing.at[ZW_PUBLISH] + keys->ttl <= s->ctx->now)
			return;
		first = key;
	}
	if (first != NULL)
		zw_warn_rrset(s->ctx, s->zone->apex, ZW_DNSKEY,
		    ZW_RULE_KEY_EARLY,
		    "key %u signs the data, but was published only at %s, less "
		    "than the TTL of %" PRIu32
		    " ago; resolvers may fail until %s",
		    first->fields.tag, ZW_STAMP(first->timing.at[ZW_PUBLISH]),
		    keys->ttl,
		    ZW_STAMP(first->timing.at[ZW_PUBLISH] + keys->ttl));
}

/* A planner has gone by more than two versions, and by the parent. */
static bool
is_planned(const struct zw_signing *s)
{
	for (size_t i = 0; i < s->ring->count; i++)
		if (s->ring->at[i].published && !s->ring->at[i].foreign &&
		    s->ring->at[i].key->state.of[ZW_STATE_GOAL] == ZW_UNSTATED)
			return false;
	return s->params->keyset_expiration != ZW_UNSET || s->is_unsigned;
}

int
zw_signing_review_rollover(const struct zw_signing *s, struct zw_error *e)
{
	struct zw_version old = { 0 }, new = { 0 };
	struct zw_ledger ledger;
	int status = -1;

	/* The parent names a dnskeyref key; the zone does not publish it. */
	if (s->ring->has_ref || is_planned(s))
		return 0;
	zw_ledger_init(&ledger, s->zone->apex);
	ledger.established = true;
	if (zw_version_outline(&old, s->previous, e) == 0 &&
	    foresee(s, &new, e) == 0 &&
	    zw_ledger_confirm(&ledger, &old, s->ctx->now, e) == 0 &&
	    (status = zw_gate_review((struct zw_gate){ s->ctx, &ledger, &new },
		 e)) == 0)
		review_young_keys(s, &old);
	if (status != 0 && e->code == ZW_E_TOO_MANY_KEYS) {
		zw_warn(s->ctx, ZW_RULE_KEY_COUNT, NULL, "%s", e->text);
		status = 0;
	}
	zw_ledger_free(&ledger);
	zw_version_free(&old);
	zw_version_free(&new);
	return status;
}
