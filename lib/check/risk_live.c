/* What a resolver may meet if a new version is published now. */
#include "check/risk.h"
#include "dnssec/lookup.h"

static int
add(struct zw_risks *r, struct zw_live_entry entry, struct zw_error *e)
{
	if (entry.is.owner == NULL)
		entry.is.owner = r->table.apex;
	return ZW_APPEND(&r->live, e, entry);
}

/* An entry that is served now, and that the new version does not end. */
static struct zw_live_entry
lasting(struct zw_cached entry, bool current)
{
	return (struct zw_live_entry){ entry, false, true, current, ZW_NEVER,
		ZW_NEVER };
}

static int
add_recorded(struct zw_risks *r, const struct zw_ledger *l, int64_t now,
    struct zw_error *e)
{
	for (size_t i = 0; i < l->cache.entries.count; i++) {
		struct zw_live_entry entry = { l->cache.entries.at[i] };
		struct zw_cached replaced = entry.is;

		if (replaced.kind != ZW_CACHED_DS && replaced.source != ZW_PEER)
			replaced.until = ZW_MIN(replaced.until, now);
		entry.expiry = zw_ledger_expiry(l, &entry.is);
		entry.fades = zw_ledger_expiry(l, &replaced);
		entry.current =
		    entry.is.until == ZW_NEVER && entry.is.source == ZW_SEEN;
		r->has_history |=
		    entry.current && entry.is.kind == ZW_CACHED_DNSKEY;
		if (entry.expiry > now &&
		    (zw_cache_import(&r->table, &l->cache, &entry.is, e) != 0 ||
			add(r, entry, e) != 0))
			return -1;
	}
	return 0;
}

/* Whether resolvers fare the same with both. */
static bool
is_same(const struct zw_cached *a, const struct zw_cached *b)
{
	if (zw_is_ds_entry(a) && zw_is_ds_entry(b))
		return zw_bytes_equal(a->ds, b->ds);
	return a->kind == b->kind && a->keys == b->keys &&
	    a->signers == b->signers;
}

static int
add_version(struct zw_risks *r, const struct zw_cache *version,
    struct zw_error *e)
{
	const size_t recorded = r->live.count;

	for (size_t n = 0; n < version->entries.count; n++) {
		struct zw_live_entry entry =
		    lasting(version->entries.at[n], false);

		if (zw_cache_import(&r->table, version, &entry.is, e) != 0)
			return -1;
		entry.fresh = true;
		for (size_t i = 0; i < recorded; i++) {
			struct zw_live_entry *old = &r->live.at[i];

			if (!old->current || !is_same(&old->is, &entry.is))
				continue;
			old->stays = true;
			old->fades = ZW_NEVER;
			entry.fresh = false;
		}
		if (entry.fresh && add(r, entry, e) != 0)
			return -1;
	}
	return 0;
}

/* Adds a DS RRset that is not the ledger's, and frees its LIST. */
static int
add_ds_entry(struct zw_risks *r, struct zw_buf *list, int status,
    struct zw_error *e)
{
	struct zw_cached ds = { ZW_CACHED_DS, ZW_ASSUMED, .until = ZW_NEVER,
		.type = ZW_DS };

	if (status == 0 && (status = zw_buf_check(list, e)) == 0) {
		ds.ds = (struct zw_bytes){ zw_arena_copy(&r->table.arena,
					       list->data, list->len, e),
			list->len };
		status = ds.ds.data != NULL ? add(r, lasting(ds, true), e) : -1;
	}
	zw_buf_free(list);
	return status;
}

/* 1 if there are any for this zone. */
static int
add_anchors(struct zw_risks *r, const struct zw_gate *in, struct zw_error *e)
{
	struct zw_buf list = { 0 };
	int status = 0;

	for (size_t i = 0;
	     status == 0 && in->anchors != NULL && i < in->anchors->count;
	     i++) {
		const struct zw_rr *rr = &in->anchors->at[i];

		if (!zw_name_equal(rr->owner, r->table.apex) ||
		    rr->anchor_state != ZW_ANCHOR_TRUSTED ||
		    zw_rdata_is_opaque(&in->ctx->codes, rr->type, rr->rdata))
			continue;
		if (rr->type == ZW_DNSKEY || rr->type == ZW_CDNSKEY)
			status = zw_put_ds_of(&list, rr->owner, rr->rdata, e);
		else if (rr->type == ZW_CDS ||
		    zw_is_parental(&in->ctx->codes, rr->type))
			zw_put_ds_item(&list, rr->rdata);
	}
	if (status == 0 && list.len == 0 && !list.failed)
		return 0;
	return add_ds_entry(r, &list, status, e) != 0 ? -1 : 1;
}

/* A DS for each KSK that signs what is served; at first, the new version. */
static int
assume_ds(struct zw_risks *r, struct zw_error *e)
{
	struct zw_buf list = { 0 };
	uint64_t ksks = 0;
	int status = 0;

	for (size_t i = 0; i < r->live.count; i++) {
		const struct zw_live_entry *keys = &r->live.at[i];

		if (keys->is.kind == ZW_CACHED_DNSKEY &&
		    keys->is.until == ZW_NEVER &&
		    keys->is.source != ZW_ASSUMED &&
		    (!keys->fresh || !r->has_history))
			ksks |= zw_cache_ksks(&r->table, keys->is.signers);
	}
	for (size_t i = 0; status == 0 && i < r->table.nkeys; i++)
		if ((ksks & ZW_BIT(i)) != 0)
			status = zw_put_ds_of(&list, r->table.apex,
			    r->table.keys[i], e);
	if (add_ds_entry(r, &list, status, e) != 0)
		return -1;
	/* A new CDS is also judged as if there were no DS yet. */
	return add_ds_entry(r, &list, 0, e);
}

/*
 * Adds data that any key validates.  It stands for a query for the DNSKEY RRset
 * itself, and for data under a dnskeyref.
 */
static int
add_blank_data(struct zw_risks *r, struct zw_error *e)
{
	const struct zw_cached any = { ZW_CACHED_DATA, .until = ZW_NEVER,
		.signers = UINT64_MAX };
	bool needed = true;

	for (size_t i = 0; i < r->live.count; i++)
		needed &= !r->live.at[i].current ||
		    r->live.at[i].is.kind != ZW_CACHED_DATA;
	return add(r, lasting(any, needed), e);
}

int
zw_risks_gather(struct zw_risks *r, const struct zw_gate *in,
    struct zw_error *e)
{
	int anchored;

	zw_name_copy(r->table.apex, in->ledger->cache.apex);
	if (add_recorded(r, in->ledger, in->ctx->now, e) != 0 ||
	    add_version(r, &in->version->rrsets, e) != 0 ||
	    add_blank_data(r, e) != 0 || (anchored = add_anchors(r, in, e)) < 0)
		return -1;
	r->assumes_ds = anchored == 0 && in->ledger->parent_seen < 0;
	if (r->assumes_ds && assume_ds(r, e) != 0)
		return -1;
	for (size_t i = 0; i < r->live.count; i++) {
		struct zw_cached *ds = &r->live.at[i].is;

		if (zw_is_ds_entry(ds) &&
		    zw_cache_follow(&r->table, ds->ds, &ds->keys, e) != 0)
			return -1;
	}
	return 0;
}

void
zw_risks_free(struct zw_risks *r)
{
	zw_cache_free(&r->table);
	free(r->live.at);
	free(r->found.at);
}
