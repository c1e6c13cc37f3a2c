#include "drafts/deleg/deleg.h"
#include "drafts/deleg/encode.h"
#include "zone/write.h"

struct decoder {
	const struct zw_encode_options *options;
	struct zw_store *found;
};

static int
decode(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	const struct decoder *d = arg;
	const struct zw_encode_options *o = d->options;
	const struct zw_ctx *ctx = d->found->ctx;
	uint8_t child[ZW_NAME_MAX];
	struct zw_rr ds = *rr;
	struct zw_cursor items;

	if (rr->type != ctx->codes.deleg ||
	    zw_rdata_is_opaque(&ctx->codes, rr->type, rr->rdata))
		return 0;
	items = zw_cursor(zw_deleg_unpack(&ctx->codes, rr->rdata).ds);
	if (items.left == 0)
		return 0;
	if (!zw_deleg_child(child, rr->owner, o->parent))
		return zw_fail_at(e, &rr->at,
		    "%s is not below the _deleg of the parent %s",
		    ZW_NAME(rr->owner), ZW_NAME(o->parent));
	if (zw_name_is_wildcard(child)) {
		zw_warn(ctx, ZW_RULE_DELEG_IGNORED, &rr->at,
		    "%s names no child, and is left out", ZW_NAME(rr->owner));
		return 0;
	}
	ds.owner = child;
	ds.type = ZW_DS;
	if (o->ttl >= 0) {
		ds.ttl = (uint32_t)o->ttl;
		ds.no_ttl = false;
	}
	while (items.left > 0) {
		ds.rdata = zw_take_string(&items);
		if (zw_store_add(d->found, &ds, e) != 0)
			return -1;
	}
	return 0;
}

int
zw_deleg_decode(const struct zw_ctx *ctx,
    const struct zw_encode_options *options, struct zw_output *out,
    struct zw_error *e)
{
	struct decoder d = { options, zw_store_new(ctx, ZW_STORE_LOOSE, e) };
	int status = -1;

	if (d.found != NULL &&
	    zw_read(ctx, options->input, decode, &d, e) == 0 &&
	    zw_store_seal(d.found, e) == 0)
		status = d.found->records > 0 ?
		    zw_store_write(d.found, options->style, out, e) :
		    zw_fail(e, "the input has no DELEG with a ds parameter");
	zw_store_free(d.found);
	return status;
}
