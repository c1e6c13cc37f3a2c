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
	/* The signer reviews the chain itself. */
	v->has_chain = true;
	return data.signers != 0 ? zw_cache_add(&v->rrsets, &data, e) : 0;
}

/* Two versions do not show how long a key has been there, but its file does. */
static void
review_young_keys(const struct zw_signing *s, const struct zw_version *old,
    struct zw_findings *faults)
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
		zw_fault(faults, s->zone->apex, ZW_DNSKEY, ZW_RULE_KEY_EARLY,
		    "key %u signs the data, but was published only at %s, less "
		    "than the TTL of %" PRIu32
		    " ago; resolvers may fail until %s",
		    first->fields.tag, ZW_TIME(first->timing.at[ZW_PUBLISH]),
		    keys->ttl,
		    ZW_TIME(first->timing.at[ZW_PUBLISH] + keys->ttl));
}

/* False for the keys of another folder or machine. */
static bool
knows_previous_keys(const struct zw_signing *s)
{
	const struct zw_rrset *keys =
	    zw_node_find(&s->previous->top, ZW_DNSKEY);

	for (size_t i = 0; keys != NULL && i < keys->count; i++)
		if (zw_keyring_find(s->ring, keys->rrs[i].rdata) != NULL)
			return true;
	return keys == NULL;
}

/* A planner has gone by more than two versions, and by the parent. */
static bool
is_planned(const struct zw_signing *s)
{
	for (size_t i = 0; i < s->ring->count; i++)
		if (s->ring->at[i].published && !s->ring->at[i].foreign &&
		    s->ring->at[i].key->state.of[ZW_STATE_GOAL] == ZW_UNSTATED)
			return false;
	return s->is_unsigned ||
	    (s->params->keyset_expiration != ZW_UNSET &&
		knows_previous_keys(s));
}

static int
review_keys(const struct zw_signing *s, struct zw_findings *faults,
    struct zw_error *e)
{
	const struct zw_ctx lenient = zw_ctx_waiving(s->ctx, ZW_OF_STEP);
	struct zw_version old = { 0 }, new = { 0 };
	struct zw_ledger ledger;
	const struct zw_gate gate = { s->refuses_step ? s->ctx : &lenient,
		&ledger, &new };
	int status = -1;

	/* The parent names a dnskeyref key; the zone does not publish it. */
	if (s->ring->has_ref || is_planned(s))
		return 0;
	zw_ledger_init(&ledger, s->zone->apex);
	ledger.established = true;
	if (zw_version_outline(&old, s->previous, e) == 0 &&
	    foresee(s, &new, e) == 0 &&
	    zw_ledger_confirm(&ledger, &old, s->ctx->now, e) == 0 &&
	    (status = zw_gate_judge(&gate, faults, e)) == 0)
		review_young_keys(s, &old, faults);
	if (status != 0 && e->code == ZW_E_TOO_MANY_KEYS) {
		zw_warn(s->ctx, ZW_RULE_KEY_COUNT, NULL, "%s", e->text);
		status = 0;
	}
	zw_ledger_free(&ledger);
	zw_version_free(&old);
	zw_version_free(&new);
	return status;
}

static int
review_chain(const struct zw_signing *s, struct zw_findings *faults,
    struct zw_error *e)
{
	struct zw_denial old;

	if (s->is_unsigned || zw_is_standard_chain(s->chain.params.kind))
		return 0;
	if (zw_denial_detect(s->previous, &old, e) != 0)
		return -1;
	if (old.kind != ZW_CHAIN_NONE && old.kind != s->chain.params.kind)
		zw_fault(faults, s->zone->apex,
		    zw_denial_type(&s->ctx->codes, old.kind),
		    ZW_RULE_CHAIN_DROPPED,
		    "the previous zone's chain goes, so under a DS its "
		    "negative answers are bogus");
	return 0;
}

int
zw_signing_review_rollover(const struct zw_signing *s, struct zw_error *e)
{
	struct zw_findings faults = { 0 };
	int status = review_keys(s, &faults, e) != 0 ||
		review_chain(s, &faults, e) != 0 ?
	    -1 :
	    zw_findings_check(&faults, e);
	bool refused = false;

	for (size_t i = 0; i < faults.count; i++) {
		struct zw_finding *fault = &faults.at[i];

		fault->level = s->refuses_step ?
		    zw_level_of(s->ctx, fault->code) :
		    ZW_LEVEL_WARNING;
		refused |= fault->level == ZW_LEVEL_ERROR;
		zw_tell(s->ctx, fault);
	}
	zw_findings_free(&faults);
	if (status == 0 && refused)
		return zw_fail_as(e, ZW_E_STEP, "%s: this step is refused",
		    ZW_NAME(s->zone->apex));
	return status;
}
