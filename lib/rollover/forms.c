/* The DS as registrars' forms, and parents that take updates, ask for it. */
#include "base/codec.h"
#include "rollover/planning.h"
#include "rollover/report.h"

struct request {
	struct zw_records wanted;
	struct zw_records unwanted; /* The parent has these, or may have. */
};

static bool
has_rdata(const struct zw_records *list, struct zw_bytes rdata)
{
	for (size_t i = 0; i < list->count; i++)
		if (zw_bytes_equal(list->at[i].rdata, rdata))
			return true;
	return false;
}

static int
add_unwanted(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct request *r = arg;

	return has_rdata(&r->wanted, rr->rdata) ||
		has_rdata(&r->unwanted, rr->rdata) ?
	    0 :
	    zw_records_add(&r->unwanted, rr, e);
}

/*
 * The DS of a peer, or of another's key that we publish, is not ours to remove.
 */
static int
add_seen(struct request *r, const struct zw_plan *p, struct zw_bytes list,
    struct zw_error *e)
{
	uint64_t of_peers = 0, published, keys;

	for (size_t i = 0; i < p->cached.count; i++)
		if (p->cached.at[i].source == ZW_PEER &&
		    p->cached.at[i].until == ZW_NEVER)
			of_peers |= p->cached.at[i].signers;
	published = zw_ledger_served(&p->ledger, ZW_CACHED_DNSKEY).keys;
	ZW_EACH_KEY(k, p) {
		published &= ~k->bit;
	}
	of_peers |= published;
	for (struct zw_cursor items = zw_cursor(list); items.left > 0;) {
		const struct zw_bytes ds = zw_take_string(&items);

		if (zw_cache_follow(&p->ledger.cache,
			(struct zw_bytes){ ds.data - 1, ds.len + 1 }, &keys,
			e) != 0 ||
		    ((keys & of_peers) == 0 &&
			add_unwanted(r,
			    &(struct zw_rr){ p->ledger.cache.apex, ds, 0, ZW_DS,
				ZW_CLASS_IN },
			    e) != 0))
			return -1;
	}
	return 0;
}

static int
gather(struct request *r, const struct zw_plan *p, struct zw_error *e)
{
	if (zw_plan_ds(p, zw_records_add, &r->wanted, e) != 0)
		return -1;
	/* Nothing goes until something is safe to take its place. */
	if (r->wanted.count == 0 && !zw_plan_is_insecure(p))
		return 0;
	if (p->ledger.parent_seen >= 0)
		return add_seen(r, p, zw_plan_served(p, ZW_CACHED_DS).ds, e);
	ZW_EACH_KEY(k, p) {
		if (zw_plan_parent_action(p, k) == ZW_REMOVE_DS &&
		    zw_plan_key_ds(p, k, add_unwanted, r, e) != 0)
			return -1;
	}
	return 0;
}

static void
put_number(struct zw_buf *b, const char *label, const struct zw_mnemonic *names,
    uint8_t number)
{
	const char *name = zw_mnemonic_name(names, number);

	zw_putf(b, "  %-13s%u%s%s%s\n", label, number, name != NULL ? " (" : "",
	    name != NULL ? name : "", name != NULL ? ")" : "");
}

static void
put_fields(struct zw_buf *b, const struct zw_plan *p,
    const struct zw_records *list, const char *verb)
{
	ZW_EACH(const struct zw_rr, rr, list) {
		const uint8_t *ds = rr->rdata.data;

		zw_putf(b, "%s: the parent should %s this %s\n  %-13s%u\n",
		    ZW_NAME(rr->owner), verb, ZW_TYPE(&p->ctx->codes, rr->type),
		    "Key tag:", zw_load16(ds));
		put_number(b, "Algorithm:", zw_algorithm_names, ds[2]);
		put_number(b, "Digest type:", zw_digest_names, ds[3]);
		zw_putf(b, "  %-13s", "Digest:");
		zw_encode(b, ZW_HEX,
		    (struct zw_bytes){ ds + 4, rr->rdata.len - 4 });
		zw_put8(b, '\n');
	}
}

/* One message, so the parent never has a mix that nobody asked for. */
static void
put_update(struct zw_buf *b, const struct zw_plan *p, const struct request *r)
{
	const struct zw_style style = { &p->ctx->codes,
		zw_form_loadable(ZW_FORM_NATIVE) };

	if (r->wanted.count == 0 && !zw_plan_is_insecure(p))
		return;
	if (p->ledger.parent_seen < 0 || r->wanted.count == 0)
		zw_putf(b, "update delete %s IN DS\n",
		    ZW_NAME(p->ledger.cache.apex));
	for (size_t i = 0; p->ledger.parent_seen >= 0 && r->wanted.count > 0 &&
	     i < r->unwanted.count;
	     i++) {
		struct zw_rr rr = r->unwanted.at[i];

		rr.type = r->wanted.at->type;
		zw_puts(b, "update delete ");
		zw_rr_print(b, style, &rr);
	}
	for (size_t i = 0; i < r->wanted.count; i++) {
		zw_puts(b, "update add ");
		zw_rr_print(b, style, &r->wanted.at[i]);
	}
	zw_puts(b, "send\n");
}

static int
put_form(struct zw_buf *b, const struct zw_plan *p, const struct request *r,
    enum zw_ds_form form, struct zw_error *e)
{
	if (form == ZW_DS_RECORDS)
		return zw_put_plan_ds(b, p, e);
	if (form == ZW_DS_DNSKEY)
		return zw_plan_entry_keys(p, zw_print_rr,
		    &(struct zw_printer){ b, { &p->ctx->codes } }, e);
	if (form == ZW_DS_NSUPDATE) {
		put_update(b, p, r);
	} else {
		put_fields(b, p, &r->wanted, "have");
		put_fields(b, p, &r->unwanted, "remove");
	}
	return zw_buf_check(b, e);
}

int
zw_put_ds_form(struct zw_buf *b, const struct zw_plan *p, enum zw_ds_form form,
    struct zw_error *e)
{
	struct request r = { 0 };
	const int status =
	    gather(&r, p, e) != 0 ? -1 : put_form(b, p, &r, form, e);

	zw_records_free(&r.wanted);
	zw_records_free(&r.unwanted);
	return status;
}

static json_t *
json_of_list(const struct zw_records *list)
{
	json_t *all = json_array();
	struct zw_buf digest = { 0 };

	ZW_EACH(const struct zw_rr, rr, list) {
		const uint8_t *ds = rr->rdata.data;

		digest.len = 0;
		zw_encode(&digest, ZW_HEX,
		    (struct zw_bytes){ ds + 4, rr->rdata.len - 4 });
		zw_json_append(&all,
		    json_pack("{si si si ss}", "tag", zw_load16(ds),
			"algorithm", ds[2], "digest_type", ds[3], "digest",
			zw_buf_text(&digest)));
	}
	zw_buf_free(&digest);
	return all;
}

json_t *
zw_json_of_parent(const struct zw_plan *p)
{
	struct zw_buf dnskey = { 0 }, update = { 0 };
	struct request r = { 0 };
	struct zw_error ignored;
	json_t *all = NULL;

	if (gather(&r, p, &ignored) == 0 &&
	    put_form(&dnskey, p, &r, ZW_DS_DNSKEY, &ignored) == 0 &&
	    put_form(&update, p, &r, ZW_DS_NSUPDATE, &ignored) == 0)
		all = json_pack("{so so ss ss so so}", "ds",
		    json_of_list(&r.wanted), "remove",
		    json_of_list(&r.unwanted), "dnskey", zw_buf_text(&dnskey),
		    "nsupdate", zw_buf_text(&update), "seen",
		    zw_json_time(ZW_MAX(p->ledger.parent_seen, 0)),
		    "awaited_since",
		    zw_json_time(zw_plan_awaits_parent(p) ?
			    p->state->followup.awaits_parent :
			    0));
	zw_buf_free(&dnskey);
	zw_buf_free(&update);
	zw_records_free(&r.wanted);
	zw_records_free(&r.unwanted);
	return all;
}
