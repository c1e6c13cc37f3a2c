/* Where the parent keeps a child's digests, and how new ones go there. */
#include "cds/child.h"
#include "dnssec/cover.h"
#include "drafts/deleg/deleg.h"

static int
add_record(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct zw_store *store = arg;

	if (rr->type == ZW_SOA)
		store->flags |= ZW_STORE_ZONE;
	return zw_store_add(store, rr, e);
}

struct zw_store *
zw_cds_parent_load(const struct zw_ctx *ctx, const struct zw_input *in,
    struct zw_error *e)
{
	struct zw_store *store = zw_store_new(ctx, ZW_STORE_LOOSE, e);
	struct zw_input source = *in;

	source.is_zone = true;
	if (store != NULL && zw_read(ctx, &source, add_record, store, e) == 0 &&
	    zw_store_seal(store, e) == 0)
		return store;
	zw_store_free(store);
	return NULL;
}

/* OLD is empty for a first DS, which takes its TTL from the NS RRset. */
static struct zw_parent_rrset *
add_rrset(struct zw_child *c, const uint8_t *owner, const struct zw_rrset *old)
{
	struct zw_parent_rrset *h = &c->rrsets[c->nrrsets++];

	*h =
	    (struct zw_parent_rrset){ .old = *old, .ds = *old, .owner = owner };
	h->old.nsigs = 0;
	return h;
}

/* Sets FOUND to the child's DELEG RRset, or that of a wildcard, or NULL. */
static int
find_deleg(struct zw_child *c, const struct zw_rrset **found,
    struct zw_error *e)
{
	const struct zw_store *parent = c->params->parent;
	const struct zw_codes *codes = &c->ctx->codes;
	uint8_t owner[ZW_NAME_MAX];
	struct zw_lookup lookup;
	struct zw_node node;
	int status;

	*found = NULL;
	if (!zw_types_has(&parent->types, codes->deleg))
		return 0;
	if (parent->has_soa) {
		if (!zw_name_below(c->name, parent->apex) ||
		    !zw_deleg_owner(owner, c->name, parent->apex))
			return 0;
		if (zw_zone_lookup(parent, owner, codes->deleg, &lookup,
			c->arena, e) != 0)
			return -1;
		if (lookup.outcome == ZW_FOUND_ANSWER)
			*found = lookup.set;
		return 0;
	}
	for (const uint8_t *apex = c->name; *found == NULL && apex[0] != 0;) {
		if (!zw_deleg_owner(owner, c->name,
			apex = zw_name_parent(apex)))
			return 0;
		if ((status = zw_store_find(parent, owner, ZW_SEEK_AT, &node,
			 c->arena, e)) < 0)
			return -1;
		if (status > 0)
			*found = zw_node_find(&node, codes->deleg);
	}
	return 0;
}

/* Only the first priority that offers keys counts, as in a validator. */
static int
read_deleg(struct zw_child *c, const struct zw_rrset *set, struct zw_rrset *ds,
    struct zw_error *e)
{
	struct zw_records found = { 0 };
	uint32_t first = UINT32_MAX;
	int status = 0;

	for (size_t i = 0; status == 0 && i < set->count; i++) {
		struct zw_deleg deleg =
		    zw_deleg_unpack(&c->ctx->codes, set->rrs[i].rdata);
		struct zw_cursor items = zw_cursor(deleg.ds);

		if (!zw_deleg_has_keys(&deleg) || deleg.svcb.priority > first)
			continue;
		first = deleg.svcb.priority;
		if (deleg.refs.len > 0)
			c->no_bootstrap = "a dnskeyref secures it, and a "
					  "request needs a ds to be checked by";
		while (status == 0 && items.left > 0)
			status = ZW_APPEND(&found, e,
			    (struct zw_rr){ c->name, zw_take_string(&items) });
	}
	*ds = (struct zw_rrset){ .count = found.count };
	if (status == 0 && found.count > 0 &&
	    (ds->rrs = zw_arena_copy(c->arena, found.at,
		 found.count * sizeof(*found.at), e)) == NULL)
		status = -1;
	free(found.at);
	return status;
}

int
zw_child_locate(struct zw_child *c, const struct zw_node *delegation,
    struct zw_error *e)
{
	const struct zw_codes *codes = &c->ctx->codes;
	const struct zw_rrset *ns = zw_node_find(delegation, ZW_NS), *set;
	const uint16_t types[] = { ZW_DS, codes->dsso };
	struct zw_rrset ds = { 0 };

	if (zw_node_is_occluded(delegation))
		return 0;
	if (ns == NULL)
		ns = zw_node_find_ours(codes, delegation, codes->ietf_deleg);
	for (size_t i = 0; i < ZW_COUNT(types); i++)
		if ((set = zw_node_find_ours(codes, delegation, types[i])) !=
		    NULL)
			add_rrset(c, delegation->owner, set);
	if (find_deleg(c, &set, e) != 0)
		return -1;
	if (set == NULL || !zw_deleg_overrides(codes, set)) {
		set = NULL;
	} else if (zw_name_is_wildcard(set->rrs->owner)) {
		c->no_bootstrap = "a wildcard DELEG would displace its DS";
		set = NULL;
	} else if (read_deleg(c, set, &ds, e) != 0) {
		return -1;
	}
	c->has_ds = c->nrrsets > 0 || ds.count > 0;
	c->is_delegated = c->has_ds || ns != NULL || set != NULL;
	if (!c->has_ds && ns != NULL)
		add_rrset(c, delegation->owner,
		    &(struct zw_rrset){ .ttl = ns->ttl, .type = ZW_DS });
	if (set != NULL && (ds.count > 0 || !c->has_ds))
		add_rrset(c, set->rrs->owner, set)->ds = ds;
	return 0;
}

/* Appends a parameter, unless VALUE is empty.  Its length may overflow. */
static void
put_param(struct zw_buf *b, uint16_t key, const struct zw_buf *value)
{
	if (value->len == 0)
		return;
	zw_put16(b, key);
	zw_put16(b, (uint16_t)value->len);
	zw_put_bytes(b, zw_buf_bytes(value));
}

/* Appends the DELEG with the ds ITEMS, or with none if those are empty. */
static void
put_deleg(struct zw_buf *b, const struct zw_svcb *svcb, uint16_t ds,
    const struct zw_buf *items)
{
	struct zw_cursor params = zw_cursor(svcb->params);
	struct zw_buf kept = { 0 };
	bool placed = false;

	zw_put16(b, svcb->priority);
	zw_put_bytes(b, zw_name_bytes(svcb->target));
	while (params.left > 0) {
		uint16_t key = zw_take16(&params);
		struct zw_bytes value =
		    zw_take_bytes(&params, zw_take16(&params));

		if (!placed && key >= ds)
			put_param(b, ds, items);
		placed = key >= ds;
		if (key == ZW_SVC_MANDATORY && items->len == 0) {
			for (size_t i = 0; i < value.len; i += 2)
				if (zw_load16(value.data + i) != ds)
					zw_put(&kept, value.data + i, 2);
			put_param(b, key, &kept);
		} else if (key != ds) {
			zw_put16(b, key);
			zw_put16(b, (uint16_t)value.len);
			zw_put_bytes(b, value);
		}
	}
	if (!placed)
		put_param(b, ds, items);
	b->failed |= kept.failed || items->failed;
	zw_buf_free(&kept);
}

/* Whether each digest in the ds value A is also in B. */
static bool
is_subset(struct zw_bytes a, struct zw_bytes b)
{
	for (struct zw_cursor left = zw_cursor(a); left.left > 0;) {
		struct zw_bytes ds = zw_take_string(&left);
		bool found = false;

		for (struct zw_cursor rest = zw_cursor(b); rest.left > 0;)
			found |= zw_bytes_equal(zw_take_string(&rest), ds);
		if (!found)
			return false;
	}
	return true;
}

/* A step that gives RR, which is DELEG, the ds ITEMS. */
static int
replace_ds(struct zw_child *c, struct zw_rr *rr, const struct zw_deleg *deleg,
    const struct zw_buf *items, struct zw_error *e)
{
	struct zw_buf wire = { 0 };
	int status = 1;

	put_deleg(&wire, &deleg->svcb, c->ctx->codes.ds, items);
	rr->rdata.len = wire.len;
	if (zw_buf_check(&wire, e) != 0 ||
	    (rr->rdata.data =
		    zw_arena_copy(c->arena, wire.data, wire.len, e)) == NULL)
		status = -1;
	else if (wire.len > UINT16_MAX)
		status = zw_child_refuse(c, "too-large", e,
		    "the digests do not fit its DELEG");
	zw_buf_free(&wire);
	return status;
}

/*
 * A step for RR, a copy of a record of SET.  A first ds goes into every record,
 * and a later one only where there was one.
 */
static int
rewrite_deleg(struct zw_child *c, const struct zw_rrset *set, struct zw_rr *rr,
    struct zw_error *e)
{
	struct zw_deleg deleg = zw_deleg_unpack(&c->ctx->codes, rr->rdata);
	struct zw_buf items = { 0 };
	int status;

	if (deleg.legacy || (c->has_ds && deleg.ds.len == 0))
		return 1;
	status = zw_child_digests_at(c, set, deleg.svcb.priority, &items, e);
	if (status > 0 &&
	    !(is_subset(deleg.ds, zw_buf_bytes(&items)) &&
		is_subset(zw_buf_bytes(&items), deleg.ds)))
		status = replace_ds(c, rr, &deleg, &items, e);
	zw_buf_free(&items);
	return status;
}

static int
rewrite(struct zw_child *c, struct zw_parent_rrset *h, struct zw_error *e)
{
	bool is_deleg = h->old.type == c->ctx->codes.deleg;
	const struct zw_rrset *from = is_deleg ? &h->old : &c->wanted;
	struct zw_node node;
	struct zw_rr *rrs;
	int status;

	h->new = (struct zw_rrset){ .type = h->old.type };
	if (from->count == 0)
		return 1;
	if ((rrs = zw_arena_alloc(c->arena, from->count, sizeof(*rrs), e)) ==
	    NULL)
		return -1;
	for (size_t i = 0; i < from->count; i++) {
		rrs[i] = (struct zw_rr){ h->owner, from->rrs[i].rdata,
			h->old.ttl, h->old.type, c->params->parent->rclass };
		if (is_deleg &&
		    (status = rewrite_deleg(c, from, &rrs[i], e)) <= 0)
			return status;
	}
	if (zw_node_make(&node, rrs, from->count, c->arena, e) != 0)
		return -1;
	h->new = *node.sets;
	return 1;
}

int
zw_child_rewrite(struct zw_child *c, struct zw_error *e)
{
	int status = 1;

	for (size_t i = 0; status > 0 && i < c->nrrsets; i++)
		status = rewrite(c, &c->rrsets[i], e);
	return status;
}

int
zw_deleg_follow(struct zw_rrset *new, const struct zw_store *parent,
    const struct zw_rrset *old, const struct zw_rrset *wanted,
    struct zw_arena *arena, struct zw_error *e)
{
	const struct zw_cds_params params = { .parent = parent };
	struct zw_child c = { parent->ctx, &params, old->rrs->owner, arena,
		.wanted = *wanted };
	struct zw_parent_rrset rrset = { .old = *old,
		.owner = old->rrs->owner };
	int status;

	/* A DELEG that has only a dnskeyref gets no ds either. */
	for (size_t i = 0; i < old->count; i++) {
		const struct zw_deleg deleg =
		    zw_deleg_unpack(&c.ctx->codes, old->rrs[i].rdata);

		c.has_ds |= zw_deleg_has_keys(&deleg);
	}
	if ((status = rewrite(&c, &rrset, e)) == 0)
		return zw_fail(e, "%s", c.outcome.text);
	*new = rrset.new;
	return status < 0 ? -1 : 0;
}
