/* Trying every combination.  No method of rolling keys is known here. */
#include <stdlib.h>

#include "check/risk.h"

/*
 * Whether the DS RRset names a key that signs KEYS.  One is enough (RFC 6840
 * 5.11).
 */
static bool
leads(const struct zw_live_entry *ds, const struct zw_live_entry *keys)
{
	return (ds->is.keys & keys->is.signers) != 0;
}

static bool
validates(const struct zw_live_entry *keys, const struct zw_live_entry *data)
{
	return (keys->is.keys & data->is.signers) != 0;
}

static bool
works(const struct zw_live_entry *ds, const struct zw_live_entry *keys,
    const struct zw_live_entry *data)
{
	return ds->is.ds.len == 0 || (leads(ds, keys) && validates(keys, data));
}

/*
 * Whether a resolver that gets ENTRY would get OTHER if the new version were
 * not published.
 */
static bool
replaces(const struct zw_live_entry *entry, const struct zw_live_entry *other)
{
	if (!entry->fresh)
		return entry == other;
	return other->current &&
	    (zw_is_ds_entry(&entry->is) ? zw_is_ds_entry(&other->is) :
					  entry->is.kind == other->is.kind);
}

#define EACH_LIVE(entry, r)                                      \
	for (const struct zw_live_entry *(entry) = (r)->live.at; \
	     (entry) < (r)->live.at + (r)->live.count; (entry)++)

/*
 * Whether the resolver of RISK would validate if the new version were not
 * published.
 */
static bool
worked_before(const struct zw_risks *r, const struct zw_risk *risk)
{
	EACH_LIVE(ds, r) {
		if (!replaces(risk->ds, ds))
			continue;
		EACH_LIVE(keys, r) {
			if (!replaces(risk->keys, keys))
				continue;
			EACH_LIVE(data, r) {
				if (replaces(risk->data, data) &&
				    works(ds, keys, data))
					return true;
			}
		}
	}
	return false;
}

/* Whether a DS or CDS RRset that is served already leads to KEYS. */
static bool
is_secure_anyway(const struct zw_risks *r, const struct zw_live_entry *keys)
{
	EACH_LIVE(ds, r) {
		if (zw_is_ds_entry(&ds->is) && !ds->fresh && ds->current &&
		    leads(ds, keys))
			return true;
	}
	return false;
}

/* What a risk is about, and so what two risks must share to be one. */
static const struct zw_live_entry *
subject_of(const struct zw_risk *risk)
{
	return risk->rule == ZW_RULE_DS_PATH ||
		risk->rule == ZW_RULE_CDS_EARLY ?
	    risk->ds :
	    risk->data;
}

static int
note(struct zw_risks *r, struct zw_risk risk, bool is_new, struct zw_error *e)
{
	const struct zw_live_entry *parts[] = { risk.ds, risk.keys, risk.data };

	risk.added = is_new && (!r->has_history || worked_before(r, &risk));
	risk.safe_from = risk.fails_until = ZW_NEVER;
	for (size_t i = 0; i < ZW_COUNT(parts); i++) {
		risk.safe_from = ZW_MIN(risk.safe_from, parts[i]->expiry);
		risk.fails_until = ZW_MIN(risk.fails_until, parts[i]->fades);
	}
	return ZW_APPEND(&r->found, e, risk);
}

static int
try_combination(struct zw_risks *r, const struct zw_live_entry *ds,
    const struct zw_live_entry *keys, const struct zw_live_entry *data,
    struct zw_error *e)
{
	struct zw_risk risk = { ds->fresh ? ZW_RULE_CDS_EARLY : ZW_RULE_DS_PATH,
		ds, keys, data };
	bool of_peer = keys->is.source == ZW_PEER, has_path = leads(ds, keys);

	if (!has_path && note(r, risk, ds->fresh || keys->fresh, e) != 0)
		return -1;
	if (validates(keys, data) || (!has_path && !of_peer) ||
	    data->is.signers == UINT64_MAX)
		return 0;
	if (ds->fresh && !is_secure_anyway(r, keys))
		risk.rule = ZW_RULE_CDS_EARLY;
	else if (of_peer != (data->is.source == ZW_PEER))
		risk.rule = ZW_RULE_PEER_KEYS;
	else
		risk.rule = data->fresh || (data->stays && !keys->fresh) ?
		    ZW_RULE_KEY_EARLY :
		    ZW_RULE_KEY_GONE;
	return note(r, risk, ds->fresh || keys->fresh || data->fresh, e);
}

/* Whether RISK rests on what was seen, and not on what the ledger assumes. */
static bool
is_certain(const struct zw_risk *risk)
{
	bool of_ds = subject_of(risk) == risk->ds;

	if (risk->keys->is.source == ZW_ASSUMED ||
	    risk->data->is.source == ZW_ASSUMED)
		return false;
	if (risk->ds->is.kind == ZW_CACHED_CDS)
		return of_ds && risk->ds->stays;
	return risk->ds->is.source == ZW_SEEN || (!of_ds && risk->ds->current);
}

/*
 * Whether A is the one to report of two risks with one subject: it lasts
 * longer, or else it alone is certain.
 */
static bool
outranks(const struct zw_risk *a, const struct zw_risk *b)
{
	if (a->added && a->safe_from != b->safe_from)
		return a->safe_from > b->safe_from;
	if (a->fails_until != b->fails_until)
		return a->fails_until > b->fails_until;
	return is_certain(a) && !is_certain(b);
}

/*
 * Keeps one new and one old risk for each rule and subject.  Drops old risks
 * that are not certain.
 */
static void
condense(struct zw_risks *r)
{
	struct zw_risk *all = r->found.at;
	size_t count = 0;

	for (size_t i = 0, n; i < r->found.count; i++) {
		struct zw_risk risk = all[i];
		int64_t fails_until = risk.fails_until;

		if (!risk.added && !is_certain(&risk))
			continue;
		for (n = 0; n < count; n++)
			if (all[n].rule == risk.rule &&
			    all[n].added == risk.added &&
			    subject_of(&all[n]) == subject_of(&risk))
				break;
		if (n == count)
			all[count++] = risk;
		fails_until = ZW_MAX(fails_until, all[n].fails_until);
		if (outranks(&risk, &all[n]))
			all[n] = risk;
		all[n].fails_until = fails_until;
	}
	r->found.count = count;
}

int
zw_risks_find(struct zw_risks *r, const struct zw_gate *in, struct zw_error *e)
{
	if (zw_risks_gather(r, in, e) != 0)
		return -1;
	EACH_LIVE(ds, r) {
		if (!zw_is_ds_entry(&ds->is) || ds->is.ds.len == 0)
			continue;
		EACH_LIVE(keys, r) {
			if (keys->is.kind != ZW_CACHED_DNSKEY)
				continue;
			EACH_LIVE(data, r) {
				if (data->is.kind == ZW_CACHED_DATA &&
				    try_combination(r, ds, keys, data, e) != 0)
					return -1;
			}
			condense(r);
		}
	}
	return 0;
}
