/* The verdict on a step from one version to the next, in words. */
#include <inttypes.h>

#include "check/risk.h"
#include "dns/dnskey.h"

struct judge {
	const struct zw_gate *in;
	struct zw_risks risks;
	struct zw_findings *faults;
	struct zw_buf text;
};

/* Hands over the text as a fault if it REFUSES, and else as a warning. */
static void
report(struct judge *j, const struct zw_cached *about, enum zw_code rule,
    bool refuses, int64_t safe_from)
{
	const struct zw_finding finding = { refuses ? ZW_LEVEL_ERROR :
						      ZW_LEVEL_WARNING,
		rule, zw_buf_text(&j->text), .owner = about->owner,
		.type = about->type,
		.safe_from = refuses && safe_from != ZW_NEVER ? safe_from : 0 };

	if (refuses)
		zw_findings_add(j->faults, &finding);
	else
		zw_tell(j->in->ctx, &finding);
	j->text.len = 0;
}

static bool
refuses(const struct judge *j, enum zw_code rule, bool added)
{
	return added && !j->in->ctx->waived[rule];
}

static const char *
name_keys(const struct zw_live_entry *keys)
{
	if (keys->is.source != ZW_SEEN)
		return keys->is.source == ZW_PEER ?
		    "the other signer's DNSKEY RRset" :
		    "a DNSKEY RRset from before the ledger began";
	if (keys->fresh || keys->stays)
		return "the new DNSKEY RRset";
	return keys->current ? "the published DNSKEY RRset" :
			       "an earlier DNSKEY RRset in caches";
}

static const char *
name_data(const struct zw_live_entry *data)
{
	if (data->is.source != ZW_SEEN)
		return data->is.source == ZW_PEER ?
		    "the other signer's copy is" :
		    "a copy from before the ledger began may be";
	if (data->fresh || data->stays)
		return "the new RRset is";
	return data->current ? "the published RRset is" :
			       "an earlier copy in caches is";
}

static const char *
name_ds(const struct zw_risks *r, const struct zw_live_entry *ds)
{
	if (ds->is.kind == ZW_CACHED_CDS)
		return ds->fresh || ds->stays ?
		    "the parent may follow the CDS for" :
		    "the parent may have followed the CDS for";
	if (ds->is.source == ZW_SEEN)
		return ds->current ? "the parent has a DS for" :
				     "caches have the parent's earlier DS for";
	if (!ds->current)
		return "the parent may recently have had a DS for";
	return r->assumes_ds ? "the parent is taken to have a DS for" :
			       "resolvers have an anchor for";
}

static void
put_cause(struct judge *j, const struct zw_risk *risk, bool of_ds)
{
	const struct zw_live_entry *keys = risk->keys, *data = risk->data;
	struct zw_buf *b = &j->text;

	if (of_ds) {
		zw_putf(b, "%s ", name_ds(&j->risks, risk->ds));
		zw_put_ds_tags(b, risk->ds->is.ds);
		zw_puts(b, ", but ");
	}
	if (of_ds && keys->is.signers == 0) {
		zw_puts(b,
		    keys->fresh || keys->stays ?
			"the new zone is unsigned" :
			"caches may have the zone unsigned");
	} else if (of_ds && (risk->ds->is.keys & keys->is.signers) == 0) {
		zw_putf(b, "%s is signed only by ", name_keys(keys));
		zw_put_key_tags(b, &j->risks.table, keys->is.signers);
	} else if (data->is.signers == 0) {
		zw_puts(b, "caches may have the data unsigned");
	} else {
		zw_putf(b, "%s signed only by ", name_data(data));
		zw_put_key_tags(b, &j->risks.table, data->is.signers);
		zw_putf(b, ", which %s lacks", name_keys(keys));
	}
}

/* What must happen before time can cure the risk. */
static const char *
awaited(const struct judge *j, const struct zw_risk *risk)
{
	const struct zw_cached *ds = &risk->ds->is;

	switch (risk->rule) {
	case ZW_RULE_KEY_EARLY:
		return "a version that publishes the key before it signs alone";
	case ZW_RULE_KEY_GONE:
		return "a version that keeps the key, and signs with one that "
		       "stays";
	case ZW_RULE_PEER_KEYS:
		return "both signers to publish each other's keys";
	case ZW_RULE_CDS_EARLY:
		return "a version in which that key signs, before the CDS "
		       "names it";
	default:
		break;
	}
	if (ds->kind == ZW_CACHED_CDS && ds->until == ZW_NEVER)
		return "a version whose CDS names a key that stays";
	if (ds->kind == ZW_CACHED_CDS ||
	    (ds->source == ZW_ASSUMED && j->risks.assumes_ds))
		return "the parent's DS to be seen";
	if (ds->source == ZW_ASSUMED)
		return "that anchor to be replaced";
	return risk->keys->is.signers == 0 ?
	    "the parent to be seen without a DS" :
	    "the parent to be seen with a DS for a key that signs";
}

static void
report_risk(struct judge *j, const struct zw_risk *risk)
{
	bool of_ds =
	    risk->rule == ZW_RULE_DS_PATH || risk->rule == ZW_RULE_CDS_EARLY;
	bool refused = refuses(j, risk->rule, risk->added);
	const struct zw_live_entry *about = !of_ds ? risk->data :
	    risk->ds->fresh			   ? risk->ds :
						     risk->keys;

	put_cause(j, risk, of_ds);
	if (refused && risk->safe_from != ZW_NEVER)
		zw_putf(&j->text, "; safe from %s", ZW_TIME(risk->safe_from));
	else if (refused)
		zw_putf(&j->text, "; this waits for %s", awaited(j, risk));
	else if (risk->fails_until != ZW_NEVER)
		zw_putf(&j->text, "; resolvers may fail until %s",
		    ZW_TIME(risk->fails_until));
	else
		zw_puts(&j->text,
		    "; resolvers may fail until that is mended, and caches "
		    "have expired");
	report(j, &about->is, risk->rule, refused, risk->safe_from);
}

/* The whole of the new version, or else of what is served, of that KIND. */
static uint64_t
signers_of(const struct zw_risks *r, enum zw_cached_kind kind, bool new)
{
	uint64_t signers = 0;

	for (size_t i = 0; i < r->live.count; i++)
		if (r->live.at[i].is.kind == kind &&
		    (new ? r->live.at[i].stays : r->live.at[i].current))
			signers |= r->live.at[i].is.signers;
	return signers;
}

/* Of several KSKs, nothing shows which the parent has. */
static void
review_retired_ksks(struct judge *j, const struct zw_cached *about)
{
	const struct zw_risks *r = &j->risks;
	uint64_t before =
	    zw_cache_ksks(&r->table, signers_of(r, ZW_CACHED_DNSKEY, false));
	uint64_t left = before & signers_of(r, ZW_CACHED_DNSKEY, true);

	if (!r->assumes_ds || left == 0 || left == before)
		return;
	zw_puts(&j->text, "the signature by ");
	zw_put_key_tags(&j->text, &r->table, before & ~left);
	zw_puts(&j->text,
	    " goes, and the parent's DS was never seen: unless caches have had "
	    "one for ");
	zw_put_key_tags(&j->text, &r->table, left);
	zw_puts(&j->text, " for its whole TTL, the zone is bogus");
	report(j, about, ZW_RULE_DS_UNSEEN, refuses(j, ZW_RULE_DS_UNSEEN, true),
	    ZW_NEVER);
}

/* Under a DS, each negative answer needs NSEC or NSEC3 (RFC 4035 5.4). */
static void
check_chain(struct judge *j, struct zw_cached about)
{
	const struct zw_risks *r = &j->risks;
	int64_t safe_from = 0;

	if (j->in->version->has_chain ||
	    signers_of(r, ZW_CACHED_DNSKEY, true) == 0 ||
	    (r->has_history && !j->in->ledger->has_chain))
		return;
	for (size_t i = 0; i < r->live.count; i++) {
		const struct zw_cached *ds = &r->live.at[i].is;

		if (ds->kind == ZW_CACHED_DS && ds->ds.len > 0 &&
		    !ds->is_dsso && (r->has_history || ds->source == ZW_SEEN))
			safe_from = ZW_MAX(safe_from, r->live.at[i].expiry);
	}
	if (safe_from == 0)
		return;
	zw_puts(&j->text,
	    "the new zone has neither NSEC nor NSEC3, so its negative answers "
	    "are bogus while a DS may be cached");
	if (safe_from != ZW_NEVER)
		zw_putf(&j->text, "; safe from %s", ZW_TIME(safe_from));
	else
		zw_puts(&j->text,
		    "; this waits for the parent to be seen without a DS");
	about.type = ZW_NSEC;
	report(j, &about, ZW_RULE_CHAIN_DROPPED,
	    refuses(j, ZW_RULE_CHAIN_DROPPED, true), safe_from);
}

static uint64_t
keys_of_algorithm(const struct zw_cache *table, uint8_t algorithm)
{
	uint64_t keys = 0;

	for (size_t i = 0; i < table->nkeys; i++)
		if (zw_dnskey_unpack(table->keys[i]).algorithm == algorithm)
			keys |= ZW_BIT(i);
	return keys;
}

/* Whether the new version could be validated with KEYS alone. */
static bool
suffice(const struct zw_risks *r, uint64_t entry_keys, uint64_t keys)
{
	for (size_t i = 0; i < r->live.count; i++)
		if (r->live.at[i].stays &&
		    r->live.at[i].is.kind == ZW_CACHED_DATA &&
		    (r->live.at[i].is.signers & keys) == 0)
			return false;
	return (signers_of(r, ZW_CACHED_DNSKEY, true) & entry_keys & keys) != 0;
}

/* RFC 4035 2.2: a validator may know only one of the parent's algorithms. */
static void
review_algorithms(struct judge *j, const struct zw_live_entry *ds)
{
	bool seen[UINT8_MAX + 1] = { false };

	if (!suffice(&j->risks, ds->is.keys, UINT64_MAX))
		return;
	for (struct zw_cursor items = zw_cursor(ds->is.ds); items.left > 0;) {
		struct zw_cursor item = zw_cursor(zw_take_string(&items));
		uint8_t algorithm = (uint8_t)(zw_take32(&item) >> 8);

		if (!seen[algorithm] &&
		    !suffice(&j->risks, ds->is.keys,
			keys_of_algorithm(&j->risks.table, algorithm))) {
			zw_putf(&j->text,
			    "algorithm %u is in this RRset, but has no path "
			    "into the zone or does not sign all of it (RFC "
			    "4035 2.2)",
			    algorithm);
			report(j, &ds->is, ZW_RULE_DS_ALGORITHM, false, 0);
		}
		seen[algorithm] = true;
	}
}

enum side {
	NEW,
	SERVED,
	PEERS
};

static bool
is_request_of(const struct zw_cached *entry, enum side side)
{
	return entry->kind == ZW_CACHED_CDS && entry->until == ZW_NEVER &&
	    entry->source == (side == PEERS ? ZW_PEER : ZW_SEEN);
}

/* Whether each CDS RRset of one side agrees with some of the other's. */
static bool
is_echoed(const struct judge *j, enum side side, enum side other)
{
	const struct zw_cache *a =
	    side == NEW ? &j->in->version->rrsets : &j->in->ledger->cache;
	const struct zw_cache *b =
	    other == NEW ? &j->in->version->rrsets : &j->in->ledger->cache;

	for (size_t i = 0; i < a->entries.count; i++) {
		bool found = !is_request_of(&a->entries.at[i], side);

		for (size_t n = 0; !found && n < b->entries.count; n++)
			found = is_request_of(&b->entries.at[n], other) &&
			    zw_ds_lists_agree(a->entries.at[i].ds,
				b->entries.at[n].ds);
		if (!found)
			return false;
	}
	return true;
}

static void
put_request(struct zw_buf *b, const struct zw_cache *c, enum side side)
{
	const char *otherwise = "nothing";

	for (size_t i = 0; i < c->entries.count; i++) {
		if (!is_request_of(&c->entries.at[i], side))
			continue;
		otherwise = "no DS";
		zw_put_ds_tags(b, c->entries.at[i].ds);
		if (c->entries.at[i].ds.len > 0)
			return;
	}
	zw_puts(b, otherwise);
}

static void
check_peer_cds(struct judge *j, struct zw_cached about)
{
	bool has_peer = false, added;

	for (size_t i = 0; i < j->risks.live.count; i++)
		has_peer |= j->risks.live.at[i].is.source == ZW_PEER &&
		    j->risks.live.at[i].is.until == ZW_NEVER;
	if (!has_peer || (is_echoed(j, NEW, PEERS) && is_echoed(j, PEERS, NEW)))
		return;
	added = !j->risks.has_history || !is_echoed(j, NEW, SERVED) ||
	    !is_echoed(j, SERVED, NEW);
	zw_puts(&j->text,
	    "the signers ask the parent for different things: this one for ");
	put_request(&j->text, &j->in->version->rrsets, NEW);
	zw_puts(&j->text, ", and another for ");
	put_request(&j->text, &j->in->ledger->cache, PEERS);
	zw_puts(&j->text,
	    " (RFC 8901 8); a parent that follows one may cut off the other "
	    "until they agree");
	about.type = ZW_CDS;
	report(j, &about, ZW_RULE_PEER_CDS, refuses(j, ZW_RULE_PEER_CDS, added),
	    ZW_NEVER);
}

static void
check_serial(struct judge *j, struct zw_cached about)
{
	const struct zw_recorded *last = zw_ledger_last(j->in->ledger);
	const struct zw_version *v = j->in->version;

	if (!last->exists || zw_is_recorded(last, v) ||
	    zw_serial_diff(v->serial, last->serial) > 0)
		return;
	zw_putf(&j->text,
	    "the zone has changed, but serial %" PRIu32
	    " is not later than %" PRIu32
	    ": secondaries keep the old zone until there is a later one",
	    v->serial, last->serial);
	about.type = ZW_SOA;
	report(j, &about, ZW_RULE_SERIAL, refuses(j, ZW_RULE_SERIAL, true),
	    ZW_NEVER);
}

int
zw_gate_judge(const struct zw_gate *in, struct zw_findings *faults,
    struct zw_error *e)
{
	const struct zw_cached apex = { .owner = in->ledger->cache.apex,
		.type = ZW_DNSKEY };
	struct judge j = { in, .faults = faults };
	int status = zw_risks_find(&j.risks, in, e);

	if (status == 0) {
		for (size_t i = 0; i < j.risks.found.count; i++)
			report_risk(&j, &j.risks.found.at[i]);
		for (size_t i = 0; i < j.risks.live.count; i++) {
			const struct zw_live_entry *ds = &j.risks.live.at[i];

			if (zw_is_ds_entry(&ds->is) &&
			    ds->is.source == ZW_SEEN &&
			    (ds->is.kind == ZW_CACHED_DS ? ds->current :
							   ds->fresh))
				review_algorithms(&j, ds);
		}
		review_retired_ksks(&j, &apex);
		check_chain(&j, apex);
		check_peer_cds(&j, apex);
		check_serial(&j, apex);
		if (j.text.failed || faults->failed)
			status = zw_fail_memory(e);
	}
	zw_buf_free(&j.text);
	zw_risks_free(&j.risks);
	return status;
}

int
zw_gate_review(struct zw_gate in, struct zw_error *e)
{
	const struct zw_ctx lenient = zw_ctx_waiving(in.ctx, ZW_OF_STEP);

	in.ctx = &lenient;
	return zw_gate_judge(&in, &(struct zw_findings){ 0 }, e);
}

int
zw_peers_review(const struct zw_ctx *ctx, const struct zw_version *own,
    const struct zw_version *peer, struct zw_error *e)
{
	struct zw_ledger ledger;
	int status;

	zw_ledger_init(&ledger, own->rrsets.apex);
	if ((status = zw_ledger_see_peers(&ledger, peer, 1, ctx->now, e)) == 0)
		status =
		    zw_gate_review((struct zw_gate){ ctx, &ledger, own }, e);
	zw_ledger_free(&ledger);
	return status;
}
