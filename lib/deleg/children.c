#include "deleg/children.h"

#include "dns/svcb.h"
#include "zone/walk.h"

struct loader {
	struct zw_children *children;
	const struct zw_encode_options *options;
	/* The child's zone that the current file holds, if any. */
	const char *file;
	uint8_t apex[ZW_NAME_MAX];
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

	if (rr->type == ZW_SOA)
		return note_soa(l, rr, e);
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
	return zw_store_add(zone, rr, e);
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

struct join {
	const struct zw_store *zone;
	struct zw_store *into;
};

/* Turns NS records around: at the server, naming the child. */
static int
list_hosts(void *arg, struct zw_part *part, struct zw_error *e)
{
	const uint8_t *apex = ((const struct join *)arg)->zone->apex;

	(void)e;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *node = &part->rows.at[i].nodes[0];
		const struct zw_rrset *set =
		    node->place == ZW_CUT ? zw_node_find(node, ZW_NS) : NULL;

		for (size_t n = 0; set != NULL && n < set->count; n++) {
			struct zw_rr rr = set->rrs[n];

			rr.owner = rr.rdata.data;
			rr.rdata = zw_name_bytes(node->owner);
			if (zw_name_within(rr.owner, apex))
				zw_put_rr(&part->out, &rr);
		}
	}
	return 0;
}

static void
put_hint(struct zw_buf *b, uint16_t key, const struct zw_rrset *addresses)
{
	if (addresses == NULL)
		return;
	zw_put16(b, key);
	zw_put16(b, (uint16_t)(addresses->count * addresses->rrs->rdata.len));
	for (size_t i = 0; i < addresses->count; i++)
		zw_put_bytes(b, addresses->rrs[i].rdata);
}

static int
list_hints(void *arg, struct zw_part *part, struct zw_error *e)
{
	uint8_t host[ZW_NAME_MAX];

	(void)arg;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_row *row = &part->rows.at[i];
		const struct zw_rrset *users =
		    zw_node_find(&row->nodes[1], ZW_NS);

		if (users == NULL)
			continue;
		zw_name_lower(host, row->owner);
		part->aux.len = 0;
		zw_put16(&part->aux, 1);
		zw_put_bytes(&part->aux, zw_name_bytes(host));
		put_hint(&part->aux, ZW_SVC_IPV4HINT,
		    zw_node_find(&row->nodes[0], ZW_A));
		put_hint(&part->aux, ZW_SVC_IPV6HINT,
		    zw_node_find(&row->nodes[0], ZW_AAAA));
		if (part->aux.len > UINT16_MAX)
			return zw_fail_at(e, &users->rrs->at,
			    "the addresses of %s would make the RDATA exceed "
			    "65535 octets",
			    ZW_NAME(host));
		for (size_t n = 0; n < users->count; n++) {
			struct zw_rr rr = users->rrs[n];

			rr.owner = rr.rdata.data;
			rr.type = ZW_SVCB;
			rr.rdata = zw_buf_bytes(&part->aux);
			zw_put_rr(&part->out, &rr);
		}
	}
	return 0;
}

static int
keep(void *arg, struct zw_part *part, struct zw_error *e)
{
	return zw_store_add_all(((struct join *)arg)->into, &part->out, e);
}

/* A sealed store of what WORK makes of ZONE and OTHER, which may be NULL. */
static struct zw_store *
derive(const struct zw_store *zone, const struct zw_store *other,
    int (*work)(void *, struct zw_part *, struct zw_error *),
    struct zw_error *e)
{
	struct join join = { zone, zw_store_new(zone->ctx, ZW_STORE_QUIET, e) };
	struct zw_walk walk = { .stores = { zone, other },
		.stage = "finding glue",
		.work = work,
		.emit = keep,
		.arg = &join };

	if (join.into != NULL && zw_walk(zone->ctx, &walk, e) == 0 &&
	    zw_store_seal(join.into, e) == 0)
		return join.into;
	zw_store_free(join.into);
	return NULL;
}

int
zw_children_load(struct zw_children *children, const struct zw_ctx *ctx,
    const struct zw_encode_options *options, struct zw_error *e)
{
	struct loader l = { .children = children, .options = options };
	struct zw_store *hosts;

	children->zone = zw_store_new(ctx, ZW_STORE_ZONE | ZW_STORE_QUIET, e);
	if (children->zone == NULL ||
	    add_frame(children->zone, options, e) != 0 ||
	    (options->input != NULL &&
		zw_read(ctx, options->input, collect, &l, e) != 0) ||
	    zw_store_seal(children->zone, e) != 0)
		return -1;
	if (!options->from_ns)
		return 0;
	if ((hosts = derive(children->zone, NULL, list_hosts, e)) != NULL)
		children->hints = derive(children->zone, hosts, list_hints, e);
	zw_store_free(hosts);
	return children->hints != NULL ? 0 : -1;
}

void
zw_children_free(struct zw_children *children)
{
	zw_store_free(children->zone);
	zw_store_free(children->hints);
	free(children->parent_file);
}
