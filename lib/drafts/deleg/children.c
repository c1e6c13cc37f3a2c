#include "drafts/deleg/children.h"

#include "dnssec/entrykeys.h"

struct loader {
	struct zw_children *children;
	const struct zw_encode_options *options;
	/* The child's zone that the current file holds, if any. */
	const char *file;
	uint8_t apex[ZW_NAME_MAX];
	struct zw_chain_watch watch;
};

static int
refuse_outsider(const struct zw_rr *rr, const uint8_t *parent,
    struct zw_error *e)
{
	return zw_fail_at(e, &rr->at, "%s is not below the parent %s",
	    ZW_NAME(rr->owner), ZW_NAME(parent));
}

static int
note_soa(struct loader *l, const struct zw_rr *rr, struct zw_error *e)
{
	if (!zw_name_within(rr->owner, l->options->parent))
		return refuse_outsider(rr, l->options->parent, e);
	l->file = NULL;
	if (!zw_name_equal(rr->owner, l->options->parent)) {
		l->file = rr->at.file;
		zw_name_copy(l->apex, rr->owner);
		return 0;
	}
	free(l->children->parent_file);
	l->children->parent_file = strdup(rr->at.file);
	return l->children->parent_file != NULL ? 0 : zw_fail_memory(e);
}

static bool
points_to_keys(const struct zw_codes *codes, const struct zw_rr *rr)
{
	return rr->type == ZW_DS || rr->type == ZW_CDS ||
	    rr->type == ZW_DNSKEY || rr->type == ZW_CDNSKEY ||
	    (rr->type == codes->dsso &&
		!zw_rdata_is_opaque(codes, rr->type, rr->rdata));
}

static int
collect(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct loader *l = arg;
	struct zw_store *zone = l->children->zone;

	if (rr->type == ZW_SOA && note_soa(l, rr, e) != 0)
		return -1;
	if (rr->at.file == l->file && zw_chain_watch(&l->watch, rr, e) != 0)
		return -1;
	if (rr->type == ZW_A || rr->type == ZW_AAAA)
		return l->options->from_ns ? zw_store_add(zone, rr, e) : 0;
	if (rr->at.file == l->file && zw_name_below(rr->owner, l->apex))
		return 0;
	if (rr->type == ZW_DNAME || (rr->type == ZW_NS && !l->options->from_ns))
		return zw_store_add(zone, rr, e);
	if (rr->type != ZW_NS && !points_to_keys(&zone->ctx->codes, rr))
		return 0;
	if (!zw_name_within(rr->owner, l->options->parent))
		return refuse_outsider(rr, l->options->parent, e);
	if (rr->type == ZW_DNSKEY)
		return zw_store_add_key(zone, rr, e);
	return rr->anchor_state == ZW_ANCHOR_TRUSTED ?
	    zw_store_add(zone, rr, e) :
	    0;
}

/* A SOA, so that the store finds the cuts, and the marks of named children. */
static int
add_frame(struct zw_store *zone, const struct zw_encode_options *o,
    struct zw_error *e)
{
	static const uint8_t zeros[22];
	struct zw_cursor named = zw_cursor(o->children);
	struct zw_rr rr = { .owner = o->parent,
		.rdata = { zeros, sizeof(zeros) },
		.ttl = ZW_TTL_DEFAULT,
		.type = ZW_SOA,
		.rclass = ZW_CLASS_IN };

	if (zw_store_add(zone, &rr, e) != 0)
		return -1;
	rr.type = zone->ctx->codes.deleg;
	rr.rdata.len = 3;
	while (named.left > 0) {
		rr.owner = zw_take_name(&named);
		if (!zw_name_below(rr.owner, o->parent))
			return refuse_outsider(&rr, o->parent, e);
		if (zw_store_add(zone, &rr, e) != 0)
			return -1;
	}
	return 0;
}

int
zw_children_load(struct zw_children *children, const struct zw_ctx *ctx,
    const struct zw_encode_options *options, struct zw_error *e)
{
	struct loader l = { .children = children,
		.options = options,
		.watch.ctx = ctx };

	children->zone = zw_store_new(ctx, ZW_STORE_ZONE | ZW_STORE_QUIET, e);
	if (children->zone == NULL ||
	    add_frame(children->zone, options, e) != 0 ||
	    (options->input != NULL &&
		zw_read(ctx, options->input, collect, &l, e) != 0) ||
	    zw_store_seal(children->zone, e) != 0)
		return -1;
	return zw_chain_watch(&l.watch, NULL, e);
}

void
zw_children_free(struct zw_children *children)
{
	zw_store_free(children->zone);
	free(children->parent_file);
}
