/* What a child asks for, before any signature is looked at. */
#include "cds/child.h"
#include "dnssec/ds.h"

static int
check_sizes(struct zw_child *c, struct zw_error *e)
{
	for (const struct zw_copies *copies = c->copies;
	     copies < c->copies + ZW_CDS_ASKED; copies++)
		for (size_t i = 0; i < copies->count; i++)
			if (copies->at[i].count > ZW_CDS_RECORDS_MAX)
				return zw_child_refuse(c, "too-large", e,
				    "the %s RRset has more than %d records",
				    ZW_TYPE(&c->ctx->codes, copies->at[i].type),
				    ZW_CDS_RECORDS_MAX);
	return 1;
}

/*
 * Every server must give the RRset, if one does.  A server that lacks it may
 * show only by its DNSKEY RRset, so those are counted.  They may differ, as
 * between two signers (RFC 8901 2.1.2).
 */
static int
check_copies(struct zw_child *c, enum zw_cds_asked which, struct zw_error *e)
{
	const struct zw_rrset *set = zw_child_rrset(c, which);
	const struct zw_copies *copies = &c->copies[which];
	size_t servers = c->copies[ZW_ASKED_DNSKEY].count;

	if (set == NULL)
		return 1;
	if (copies->count < servers)
		return zw_child_refuse(c, "inconsistent", e,
		    "only %zu of its %zu captures have the %s RRset",
		    copies->count, servers, ZW_TYPE(&c->ctx->codes, set->type));
	ZW_EACH(const struct zw_rrset, copy, copies) {
		if (which == ZW_ASKED_CDNSKEY && !zw_rrset_equal(set, copy))
			return zw_child_refuse(c, "inconsistent", e,
			    "its captures differ in the CDNSKEY RRset");
		for (size_t i = 0; i < copy->count; i++)
			if (zw_cds_is_bad_delete(copy, &copy->rrs[i]))
				return zw_child_refuse(c, "bad-delete", e,
				    "%s: " ZW_CDS_BAD_DELETE " (RFC 8078 4)",
				    ZW_TYPE(&c->ctx->codes, set->type));
	}
	return 1;
}

/* Makes the wanted RRset of COUNT records. */
static int
want(struct zw_child *c, struct zw_rr *rrs, size_t count, struct zw_error *e)
{
	struct zw_node node;

	if (zw_node_make(&node, rrs, count, c->arena, e) != 0)
		return -1;
	if (count > 0)
		c->wanted = *node.sets;
	return 0;
}

/* SHA-1 must no longer be published (RFC 8624 3.3). */
static int
copy_cds(struct zw_child *c, const struct zw_rrset *cds, struct zw_error *e)
{
	struct zw_rr *rrs =
	    zw_arena_alloc(c->arena, cds->count, sizeof(*rrs), e);
	size_t count = 0;

	if (rrs == NULL)
		return -1;
	for (size_t i = 0; i < cds->count; i++) {
		uint8_t type = cds->rrs[i].rdata.data[3];

		if (zw_ds_digest_len(type) != 0 &&
		    (type != ZW_DS_SHA1 ||
			zw_digests_have(c->params->digests, type)))
			rrs[count++] = cds->rrs[i];
	}
	return want(c, rrs, count, e);
}

struct digesting {
	struct zw_arena *arena;
	struct zw_rr *rrs;
	size_t count;
};

static int
keep_ds(void *arg, const struct zw_rr *ds, struct zw_error *e)
{
	struct digesting *d = arg;
	struct zw_rr *rr = &d->rrs[d->count++];

	*rr = *ds;
	rr->rdata.data =
	    zw_arena_copy(d->arena, ds->rdata.data, ds->rdata.len, e);
	return rr->rdata.data != NULL ? 0 : -1;
}

static int
digest_cdnskey(struct zw_child *c, const struct zw_rrset *keys,
    struct zw_error *e)
{
	const uint32_t digests = c->params->digests;
	struct digesting d = { c->arena,
		zw_arena_alloc(c->arena,
		    (size_t)__builtin_popcount(digests) * keys->count,
		    sizeof(*d.rrs), e) };

	if (d.rrs == NULL)
		return -1;
	for (size_t i = 0; i < keys->count; i++)
		if (zw_ds_each(&keys->rrs[i], digests, ZW_CDS, keep_ds, &d,
			e) != 0)
			return -1;
	return want(c, d.rrs, d.count, e);
}

/* Whether SET has a digest of that type for the key of DS. */
static bool
covers(const struct zw_rrset *set, uint8_t type, struct zw_bytes ds)
{
	for (size_t i = 0; i < set->count; i++)
		if (set->rrs[i].rdata.data[3] == type &&
		    zw_ds_same_key(set->rrs[i].rdata, ds))
			return true;
	return false;
}

/* A validator may heed one digest type alone (RFC 4509 3). */
static int
check_digests(struct zw_child *c, struct zw_error *e)
{
	const struct zw_rrset *set = &c->wanted;

	if (set->count == 0)
		return zw_child_refuse(c, "bad-digest", e,
		    "no CDS has a digest of SHA-256 or SHA-384");
	for (size_t i = 0; i < set->count; i++)
		for (size_t n = 0; n < set->count; n++) {
			struct zw_bytes ds = set->rrs[i].rdata;
			uint8_t type = set->rrs[n].rdata.data[3];

			if (!covers(set, type, ds))
				return zw_child_refuse(c, "bad-digest", e,
				    "key %u has no CDS of digest type %u, as "
				    "others have",
				    zw_load16(ds.data), type);
		}
	return 1;
}

int
zw_child_read_request(struct zw_child *c, struct zw_error *e)
{
	const bool has_cds = zw_child_rrset(c, ZW_ASKED_CDS) != NULL;
	const struct zw_rrset *keys = zw_child_rrset(c, ZW_ASKED_CDNSKEY);
	int status;

	if ((status = check_sizes(c, e)) <= 0 ||
	    (status = check_copies(c, ZW_ASKED_CDS, e)) <= 0 ||
	    (status = check_copies(c, ZW_ASKED_CDNSKEY, e)) <= 0)
		return status;
	if (keys != NULL)
		c->request = *keys;
	if (has_cds && (status = zw_child_agree(c, e)) <= 0)
		return status;
	if (has_cds && keys != NULL &&
	    (status = zw_cds_agree(&c->request, keys, e)) <= 0)
		return status < 0 ?
		    -1 :
		    zw_child_refuse(c, "mismatch", e,
			"CDS and CDNSKEY do not say the same (RFC 7344 4)");
	if (zw_cds_is_delete(c->request.rrs))
		return 1;
	if (has_cds && (keys == NULL || !c->params->prefers_cdnskey) &&
	    copy_cds(c, &c->request, e) != 0)
		return -1;
	if (c->wanted.count == 0 && keys != NULL)
		return digest_cdnskey(c, keys, e) != 0 ? -1 : 1;
	return check_digests(c, e);
}
