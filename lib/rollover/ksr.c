/* Lists of bundles. */
#include "rollover/ksr.h"

#include "base/clock.h"
#include "dnssec/rrsig.h"

struct zw_bundle *
zw_ksr_open(struct zw_ksr *ksr, int64_t time, struct zw_error *e)
{
	struct zw_bundle *bundle;

	if (ksr->bundles.count == ZW_BUNDLES_MAX) {
		zw_error_set(e, NULL, "more than %d bundles", ZW_BUNDLES_MAX);
		return NULL;
	}
	if ((bundle = ZW_PUSH(&ksr->bundles, e)) != NULL)
		*bundle = (struct zw_bundle){ time };
	return bundle;
}

int
zw_bundle_close(struct zw_bundle *bundle, struct zw_error *e)
{
	struct zw_records *list = &bundle->records;

	if (list->count > 0 &&
	    zw_node_make(&bundle->node, list->at, list->count, &list->arena,
		e) != 0)
		return -1;
	if (zw_bundle_keys(bundle) == NULL)
		return zw_fail(e, "a gap: the bundle of %s has no key",
		    ZW_TIME(bundle->time));
	return 0;
}

const struct zw_rrset *
zw_bundle_keys(const struct zw_bundle *bundle)
{
	return zw_node_find(&bundle->node, ZW_DNSKEY);
}

const struct zw_bundle *
zw_ksr_at(const struct zw_ksr *ksr, int64_t time)
{
	for (size_t i = ksr->bundles.count; i > 0; i--)
		if (ksr->bundles.at[i - 1].time <= time)
			return &ksr->bundles.at[i - 1];
	return NULL;
}

const struct zw_bundle *
zw_ksr_last(const struct zw_ksr *ksr)
{
	return &ksr->bundles.at[ksr->bundles.count - 1];
}

int
zw_ksr_end_at(struct zw_ksr *request, int64_t until, struct zw_error *e)
{
	const struct zw_bundle *last = zw_ksr_last(request);
	const struct zw_rrset *keys = zw_bundle_keys(last);
	struct zw_bundle *end;

	if (until == last->time ||
	    (until == 0 && request->bundles.count > 1 &&
		zw_rrset_equal(keys, zw_bundle_keys(last - 1))))
		return 0;
	if (until == 0)
		return zw_fail_as(e, ZW_E_NO_END,
		    "the request does not say when its period ends");
	if (until < last->time)
		return zw_fail(e,
		    "the request goes on to %s, beyond the end %s",
		    ZW_TIME(last->time), ZW_TIME(until));
	if ((end = zw_ksr_open(request, until, e)) == NULL)
		return -1;
	for (size_t i = 0; i < keys->count; i++)
		if (zw_records_add(&end->records, &keys->rrs[i], e) != 0)
			return -1;
	return zw_bundle_close(end, e);
}

int64_t
zw_ksr_expiration(const struct zw_ksr *response)
{
	const struct zw_bundle *last = zw_ksr_last(response);
	const struct zw_rrset *keys = zw_bundle_keys(last);
	int64_t end = last->time;

	for (size_t i = 0; i < keys->nsigs; i++)
		end = ZW_MAX(end,
		    zw_time_near(zw_rrsig_unpack(keys->sigs[i].rdata)
				     .expiration,
			last->time));
	return end;
}

int64_t
zw_next_key_event(const struct zw_keyring *ring, int64_t time, int64_t limit)
{
	for (size_t i = 0; i < ring->count; i++) {
		const struct zw_timing *t = &ring->at[i].key->timing;

		for (size_t event = ZW_PUBLISH; event < ZW_EVENTS; event++)
			if (t->has[event] && t->at[event] > time)
				limit = ZW_MIN(limit, t->at[event]);
	}
	return limit;
}

/* Appends the bundle of that TIME, unless it would repeat the last. */
static int
add_zsks(struct zw_ksr *request, const struct zw_keyring *ring, uint32_t ttl,
    int64_t time, struct zw_error *e)
{
	struct zw_bundle *bundle = zw_ksr_open(request, time, e);

	if (bundle == NULL)
		return -1;
	for (size_t i = 0; i < ring->count; i++) {
		struct zw_key *key = ring->at[i].key;

		if (!zw_key_is_ksk(key) && !ring->at[i].removed &&
		    zw_role_at(key, time).published &&
		    zw_records_add(&bundle->records,
			&(struct zw_rr){ key->owner, key->rr.rdata, ttl,
			    ZW_DNSKEY, key->rr.rclass },
			e) != 0)
			return -1;
	}
	if (zw_bundle_close(bundle, e) != 0)
		return -1;
	if (request->bundles.count > 1 &&
	    zw_rrset_equal(zw_bundle_keys(bundle),
		zw_bundle_keys(bundle - 1))) {
		zw_records_free(&bundle->records);
		request->bundles.count--;
	}
	return 0;
}

int
zw_ksr_request(struct zw_ksr *request, const struct zw_zone_state *state,
    const struct zw_kasp *kasp, int64_t from, int64_t until, struct zw_error *e)
{
	for (int64_t time = from; time < until;
	     time = zw_next_key_event(&state->ring, time, until))
		if (add_zsks(request, &state->ring, kasp->dnskey_ttl, time,
			e) != 0)
			return -1;
	return zw_ksr_end_at(request, until, e);
}

void
zw_ksr_free(struct zw_ksr *ksr)
{
	for (size_t i = 0; i < ksr->bundles.count; i++)
		zw_records_free(&ksr->bundles.at[i].records);
	free(ksr->bundles.at);
	ksr->bundles.at = NULL;
	ksr->bundles.count = ksr->bundles.cap = 0;
}
