#include "dnssec/entrykeys.h"

#include "base/file.h"
#include "dnssec/cover.h"
#include "dnssec/ds.h"
#include "dnssec/keyring.h"
#include "dnssec/siblings.h"

struct reading {
	const struct zw_entry_search *search;
	struct zw_store *keys;
	const struct zw_input *in;
	const char *file, *operand; /* the first may be one that it includes */
	/* The zone that the operand holds, as far as it has been read. */
	bool in_zone;
	uint8_t apex[ZW_NAME_MAX];
	struct zw_chain_watch watch;
	struct zw_records digests; /* anchors that are given as digests */

	/* The owner's CDS or CDNSKEY, or NULL. */
	const struct zw_rrset *request;
	size_t found, requested, unrequested;
};

int
zw_chain_watch(struct zw_chain_watch *w, const struct zw_rr *rr,
    struct zw_error *e)
{
	if (rr == NULL ||
	    (rr->type == ZW_SOA && !zw_name_equal(rr->owner, w->apex))) {
		if (w->in_zone && w->has_ns && w->is_signed && !w->has_chain &&
		    zw_refuse(w->ctx, ZW_RULE_DS_NO_CHAIN, NULL, e,
			"%s is signed without NSEC or NSEC3, so a DS or ds "
			"makes its negative answers bogus: it needs a DSSO",
			ZW_NAME(w->apex)) != 0)
			return -1;
		*w = (struct zw_chain_watch){ w->ctx };
	}
	if (rr == NULL)
		return 0;
	if (rr->type == ZW_SOA) {
		w->in_zone = true;
		zw_name_copy(w->apex, rr->owner);
	}
	w->has_ns |= rr->type == ZW_NS;
	w->is_signed |=
	    rr->type == ZW_RRSIG && zw_load16(rr->rdata.data) == ZW_SOA;
	w->has_chain |= rr->type == ZW_NSEC || rr->type == ZW_NSEC3;
	return 0;
}

/* Dropping the last KSK would leave the ZSKs to be taken in its place. */
int
zw_store_add_key(struct zw_store *store, const struct zw_rr *rr,
    struct zw_error *e)
{
	int status = 0;
	struct zw_buf rdata = { 0 };
	struct zw_rr key = *rr;

	if (zw_key_is_withdrawn(store->ctx, rr) &&
	    !zw_dnskey_has(rr->rdata, ZW_FLAG_REVOKE))
		status = zw_key_twin(&key, rr, &rdata, e);
	if (status == 0)
		status = zw_store_add(store, &key, e);
	zw_buf_free(&rdata);
	return status;
}

static void
enter_file(struct reading *r, const char *file)
{
	r->file = file;
	for (size_t i = 0; i < r->in->count; i++) {
		const char *operand = zw_input_name(r->in->paths[i]);

		if (strcmp(operand, file) == 0) {
			r->in_zone &= operand == r->operand;
			r->operand = operand;
			return;
		}
	}
}

static int
collect(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct reading *r = arg;

	if (rr->at.file != r->file)
		enter_file(r, rr->at.file);
	if (r->search->needs_chain && zw_chain_watch(&r->watch, rr, e) != 0)
		return -1;
	if (rr->type == ZW_SOA) {
		r->in_zone = true;
		zw_name_copy(r->apex, rr->owner);
	}
	if (rr->type == ZW_DS && rr->translated &&
	    r->search->digest_sink != NULL)
		return zw_records_add(&r->digests, rr, e);
	if (!zw_is_key_type(rr->type) ||
	    (r->in_zone && !zw_name_equal(rr->owner, r->apex)))
		return 0;
	return rr->type == ZW_DNSKEY ? zw_store_add_key(r->keys, rr, e) :
				       zw_store_add(r->keys, rr, e);
}

static int
pass_on(void *arg, const struct zw_rr *key, struct zw_error *e)
{
	struct reading *r = arg;
	size_t before = r->requested;

	if (r->search->for_parent && !r->search->all &&
	    zw_check_not_zsk(r->keys->ctx, key, e) != 0)
		return -1;

	for (size_t i = 0; r->request != NULL && i < r->request->count; i++) {
		int match = zw_anchor_matches(&r->keys->ctx->codes,
		    &r->request->rrs[i], key, e);

		if (match < 0)
			return -1;
		r->requested += (size_t)match;
	}
	r->unrequested += r->requested == before && !r->search->all;
	r->found++;
	return r->search->sink(r->search->arg, key, e);
}

static int
search_node(void *arg, const struct zw_node *node, struct zw_error *e)
{
	struct reading *r = arg;
	const struct zw_rrset *keys = zw_node_find(node, ZW_DNSKEY);

	if (keys == NULL)
		return 0;
	if ((r->request = zw_node_find(node, ZW_CDS)) == NULL)
		r->request = zw_node_find(node, ZW_CDNSKEY);
	r->requested = r->unrequested = 0;
	if (zw_entry_keys(keys, r->search->all, pass_on, r, e) != 0)
		return -1;
	if (r->search->for_parent && r->request != NULL &&
	    (r->unrequested > 0 || r->requested < r->request->count))
		zw_warn(r->keys->ctx, ZW_RULE_CDS_DIFFERS, &r->request->rrs->at,
		    "the %s of %s asks for %s",
		    ZW_TYPE(&r->keys->ctx->codes, r->request->type),
		    ZW_NAME(node->owner),
		    zw_cds_is_delete(r->request->rrs) ?
			"its DS to be deleted" :
			"other keys than these");
	return 0;
}

int
zw_entry_keys_read(const struct zw_ctx *ctx, const struct zw_input *in,
    const struct zw_entry_search *search, struct zw_error *e)
{
	struct reading r = { search, zw_store_new(ctx, ZW_STORE_QUIET, e), in,
		.watch.ctx = ctx };
	int more = -1;

	if (r.keys != NULL && zw_read(ctx, in, collect, &r, e) == 0 &&
	    zw_store_seal(r.keys, e) == 0 &&
	    zw_chain_watch(&r.watch, NULL, e) == 0)
		more = zw_store_each(r.keys, NULL, search_node, &r, e);
	for (size_t i = 0; more == 0 && i < r.digests.count; i++, r.found++)
		more = search->digest_sink(search->arg, &r.digests.at[i], e);
	zw_records_free(&r.digests);
	zw_store_free(r.keys);
	if (more == 0 && r.found == 0)
		return zw_fail(e,
		    "the input has no DNSKEY that is an unrevoked %s key, and "
		    "neither deleted nor pending",
		    search->all ? "zone" : "SEP or zone");
	return more;
}
