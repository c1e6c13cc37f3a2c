/*
 * The IETF's DELEG from NS and glue.  It has no glue of its own, so servers
 * inside the child go by their addresses (draft-ietf-deleg-11 3.4).
 */

#include "dns/deleg_info.h"
#include "drafts/deleg/children.h"
#include "zone/walk.h"

struct encoder {
	const struct zw_encode_options *options;
	const struct zw_store *zone;
	uint64_t children;
};

/* A worker's state, for one child at a time. */
struct child {
	const struct encoder *encoder;
	struct zw_part *part;
	struct zw_buf values[ZW_DELEG_KEYS], rdata;
};

static void
add_addresses(struct zw_buf *list, const struct zw_rrset *glue)
{
	for (size_t i = 0; glue != NULL && i < glue->count; i++) {
		const struct zw_bytes address = glue->rrs[i].rdata;
		size_t at = 0;

		while (at < list->len &&
		    !zw_bytes_equal(address,
			(struct zw_bytes){ list->data + at, address.len }))
			at += address.len;
		if (at == list->len && at <= UINT16_MAX)
			zw_put_bytes(list, address);
	}
}

static int
add_server(struct child *c, const struct zw_rr *ns, struct zw_error *e)
{
	const uint8_t *name = ns->rdata.data;
	struct zw_node host = { 0 };

	if (!zw_name_within(name, ns->owner)) {
		zw_put_bytes(&c->values[ZW_DELEG_NAME], ns->rdata);
		return 0;
	}
	if (zw_store_find(c->encoder->zone, name, ZW_SEEK_AT, &host,
		&c->part->arena, e) < 0)
		return -1;
	if (!zw_node_has_address(&host))
		zw_log(&c->part->log, ZW_LEVEL_ERROR, ZW_E_OTHER, &ns->at,
		    "%s is inside the child %s, and has no glue", ZW_NAME(name),
		    ZW_NAME(ns->owner));
	add_addresses(&c->values[ZW_DELEG_IPV4], zw_node_find(&host, ZW_A));
	add_addresses(&c->values[ZW_DELEG_IPV6], zw_node_find(&host, ZW_AAAA));
	return 0;
}

/* Prints a record with the keys from FIRST to LAST, if they have values. */
static int
print_record(struct child *c, const struct zw_rrset *ns,
    enum zw_deleg_key first, enum zw_deleg_key last, struct zw_error *e)
{
	const struct zw_encode_options *o = c->encoder->options;
	struct zw_rr rr = *ns->rrs;

	c->rdata.len = 0;
	for (enum zw_deleg_key key = first; key <= last; key++) {
		zw_put_param(&c->rdata, (uint16_t)key,
		    zw_buf_bytes(&c->values[key]));
		c->rdata.failed |= c->values[key].failed;
		c->values[key].len = 0;
	}
	if (zw_buf_check(&c->rdata, e) != 0)
		return -1;
	rr.type = o->style.codes->ietf_deleg;
	rr.ttl = o->ttl >= 0 ? (uint32_t)o->ttl : ns->ttl;
	rr.rdata = zw_buf_bytes(&c->rdata);
	if (rr.rdata.len > UINT16_MAX)
		zw_log(&c->part->log, ZW_LEVEL_ERROR, ZW_E_OTHER, &rr.at,
		    "the servers of %s would make the RDATA exceed 65535 "
		    "octets",
		    ZW_NAME(rr.owner));
	else if (rr.rdata.len > 0)
		zw_rr_print(&c->part->out, o->style, &rr);
	return 0;
}

static int
encode_child(struct child *c, const struct zw_node *node, struct zw_error *e)
{
	const struct zw_encode_options *o = c->encoder->options;
	const struct zw_rrset *ns =
	    node->place == ZW_CUT ? zw_node_find(node, ZW_NS) : NULL;
	bool named = zw_node_find(node, o->style.codes->deleg) != NULL;

	if (named && ns == NULL)
		zw_log(&c->part->log, ZW_LEVEL_ERROR, ZW_E_OTHER, NULL,
		    "the input has no NS of the child %s",
		    ZW_NAME(node->owner));
	if (ns == NULL || (o->children.len > 0 && !named))
		return 0;
	if (zw_name_is_wildcard(node->owner))
		zw_log(&c->part->log, ZW_LEVEL_ERROR, ZW_E_OTHER, &ns->rrs->at,
		    "the wildcard %s cannot be a child", ZW_NAME(node->owner));
	for (size_t i = 0; i < ns->count; i++)
		if (add_server(c, &ns->rrs[i], e) != 0)
			return -1;
	++*(uint64_t *)c->part->counts;
	if (print_record(c, ns, ZW_DELEG_IPV4, ZW_DELEG_IPV6, e) != 0)
		return -1;
	return print_record(c, ns, ZW_DELEG_NAME, ZW_DELEG_NAME, e);
}

static int
encode_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	struct child c = { arg, part };
	int status = 0;

	for (size_t i = 0; status == 0 && i < part->rows.count; i++)
		status = encode_child(&c, &part->rows.at[i].nodes[0], e);
	for (size_t key = 0; key < ZW_DELEG_KEYS; key++)
		zw_buf_free(&c.values[key]);
	zw_buf_free(&c.rdata);
	return status;
}

static int
count_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	(void)e;
	((struct encoder *)arg)->children += *(const uint64_t *)part->counts;
	return 0;
}

/* A first walk finds every fault, so that the second writes all or nothing. */
static int
encode(struct encoder *x, struct zw_output *out, struct zw_error *e)
{
	struct zw_walk walk = { { x->zone }, "encoding", encode_part,
		count_part, x, .counts_size = sizeof(x->children) };

	if (zw_walk(&walk, e) != 0)
		return -1;
	if (x->children == 0)
		return zw_fail(e, "the input has no NS of a child of %s",
		    ZW_NAME(x->options->parent));
	walk.out = out;
	return zw_walk(&walk, e);
}

int
zw_deleg_encode_ietf(const struct zw_ctx *ctx,
    const struct zw_encode_options *options, struct zw_output *out,
    struct zw_error *e)
{
	struct zw_children children = { 0 };
	int status = zw_children_load(&children, ctx, options, e);

	if (status == 0)
		status =
		    encode(&(struct encoder){ options, children.zone }, out, e);
	zw_children_free(&children);
	return status;
}
