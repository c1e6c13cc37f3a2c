#include "dnssec/cover.h"
#include "dnssec/ds.h"
#include "dnssec/siblings.h"
#include "drafts/deleg/children.h"
#include "drafts/deleg/deleg.h"

struct counts {
	uint64_t children, records;
	bool from_dsso;
	bool too_wide; /* for a worker */
};

/* The text that a worker may hold.  Each server of a child repeats its ds. */
#define PART_TEXT_MAX (512 * ZW_KIB)

struct encoder {
	const struct zw_ctx *ctx;
	const struct zw_encode_options *options;
	struct zw_children children;
	struct zw_buf params; /* those that every record gets */
	struct zw_blockfile text;
	struct counts total;
};

/* A worker's state, for one child at a time. */
struct child {
	const struct encoder *encoder;
	struct zw_part *part;
	struct counts *counts;
	const struct zw_node *node;
	struct zw_rr rr; /* the record in the making */
	uint8_t owner[ZW_NAME_MAX];
	ZW_VECTOR(struct zw_bytes) digests;
	struct zw_buf ds, hints, wire, scratch;
	struct zw_arena glue;
	struct zw_blockfile *text; /* on the calling thread; NULL on a worker */
};

#define REFUSE(c, ...)                                                   \
	zw_log(&(c)->part->log, ZW_LEVEL_ERROR, ZW_E_OTHER, &(c)->rr.at, \
	    __VA_ARGS__)

static int
add_ds(void *arg, const struct zw_rr *ds, struct zw_error *e)
{
	struct child *c = arg;
	const struct zw_bytes copy = { zw_arena_copy(&c->part->arena,
					   ds->rdata.data, ds->rdata.len, e),
		ds->rdata.len };

	return copy.data != NULL ? ZW_APPEND(&c->digests, e, copy) : -1;
}

static int
add_key(void *child, const struct zw_rr *key, struct zw_error *e)
{
	const struct encoder *x = ((struct child *)child)->encoder;
	/* This is a worker, which may not report. */
	const struct zw_ctx silent = { .now = x->ctx->now,
		.codes = x->ctx->codes };

	if (!x->options->all_keys && zw_check_not_zsk(&silent, key, e) != 0)
		return -1;
	return zw_ds_each(key, x->options->digests, ZW_DS, add_ds, child, e);
}

/*
 * The record takes its place from the first RRset, and the lowest TTL of all.
 */
static void
draw_on(struct child *c, const struct zw_rrset *set)
{
	if (c->rr.at.file == NULL)
		c->rr.at = set->rrs->at;
	if (!set->rrs->no_ttl && (c->rr.no_ttl || set->ttl < c->rr.ttl)) {
		c->rr.ttl = set->ttl;
		c->rr.no_ttl = false;
	}
}

/* Whether SET, which may be NULL, is about a child. */
static bool
is_about_child(const struct child *c, const struct zw_rrset *set)
{
	const char *parent_file = c->encoder->children.parent_file;

	if (set == NULL)
		return false;
	if (parent_file == NULL || c->node->place == ZW_CUT ||
	    !zw_is_key_type(set->type))
		return true;
	/* Other keys in the parent's zone are its own, or for dnskeyref. */
	return c->node->place != ZW_APEX &&
	    strcmp(set->rrs->at.file, parent_file) != 0;
}

static int
add_set(struct child *c, const struct zw_rrset *set, struct zw_error *e)
{
	size_t before = c->digests.count;
	bool is_sync = set->type == ZW_CDS || set->type == ZW_CDNSKEY;

	draw_on(c, set);
	if (is_sync && zw_cds_is_delete(set->rrs)) {
		zw_log_warning(&c->part->log, ZW_RULE_CDS_DELETE, &set->rrs->at,
		    "%s asks for its DS to be deleted, so its keys are left "
		    "out",
		    ZW_NAME(c->node->owner));
		return 0;
	}
	if (set->type != ZW_DNSKEY && set->type != ZW_CDNSKEY) {
		for (size_t i = 0; i < set->count; i++)
			if (ZW_APPEND(&c->digests, e, set->rrs[i].rdata) != 0)
				return -1;
		return 0;
	}
	if (zw_entry_keys(set, is_sync || c->encoder->options->all_keys,
		add_key, c, e) != 0)
		return -1;
	if (c->digests.count == before)
		zw_log_warning(&c->part->log, ZW_RULE_NO_KEYS, &set->rrs->at,
		    "%s has no unrevoked KSK or zone key to make a ds of",
		    ZW_NAME(c->node->owner));
	return 0;
}

/* What the parent has, and the most explicit of what the child says. */
static int
gather(struct child *c, struct zw_error *e)
{
	const struct zw_rrset *sets[] = { zw_node_find(c->node, ZW_DS),
		zw_node_find(c->node, c->encoder->ctx->codes.dsso),
		zw_node_find(c->node, ZW_CDS) };

	if (sets[2] == NULL &&
	    (sets[2] = zw_node_find(c->node, ZW_CDNSKEY)) == NULL)
		sets[2] = zw_node_find(c->node, ZW_DNSKEY);
	c->digests.count = 0;
	for (size_t i = 0; i < ZW_COUNT(sets); i++)
		if (is_about_child(c, sets[i]) && add_set(c, sets[i], e) != 0)
			return -1;
	c->counts->from_dsso |= is_about_child(c, sets[1]);
	return 0;
}

static int
by_octets(const void *a, const void *b)
{
	return zw_bytes_compare(*(const struct zw_bytes *)a,
	    *(const struct zw_bytes *)b);
}

/* Makes the value of ds; false, with the cause logged, if it cannot. */
static bool
make_list(struct child *c)
{
	struct zw_bytes *items = c->digests.at;

	c->ds.len = 0;
	if (c->digests.count > 1)
		qsort(items, c->digests.count, sizeof(*items), by_octets);
	for (size_t i = 0; i < c->digests.count; i++) {
		if (items[i].len > UINT8_MAX) {
			REFUSE(c,
			    "a DS of %s has %zu octets: a ds item holds 255",
			    ZW_NAME(c->node->owner), items[i].len);
			return false;
		}
		if (i > 0 && zw_bytes_equal(items[i - 1], items[i]))
			continue;
		zw_put8(&c->ds, (uint8_t)items[i].len);
		zw_put_bytes(&c->ds, items[i]);
	}
	return true;
}

static int
make_rdata(struct child *c, const uint8_t *target, struct zw_bytes hints,
    struct zw_error *e)
{
	const struct zw_encode_options *o = c->encoder->options;
	const struct zw_codes *codes = &c->encoder->ctx->codes;
	struct zw_parser p = { .codes = codes,
		.wire = &c->wire,
		.scratch = &c->scratch };

	c->wire.len = 0;
	zw_put16(&c->wire, o->priority);
	zw_put_bytes(&c->wire, zw_name_bytes(target));
	zw_put_bytes(&c->wire, zw_buf_bytes(&c->encoder->params));
	zw_put_bytes(&c->wire, hints);
	zw_put_param(&c->wire, codes->ds, zw_buf_bytes(&c->ds));
	zw_put_param(&c->wire, codes->dnskeyref, o->refs);
	if (zw_buf_check(&c->ds, e) != 0 || zw_buf_check(&c->wire, e) != 0)
		return -1;
	if (c->wire.len > UINT16_MAX)
		return zw_fail(e, "the RDATA would exceed 65535 octets");
	if (zw_svc_params_sort(&p, 2 + zw_name_len(target), e) != 0)
		return -1;
	c->rr.rdata = zw_buf_bytes(&c->wire);
	return zw_rdata_check(codes, codes->deleg, c->rr.rdata, e);
}

static void
print_record(struct child *c, const uint8_t *target, struct zw_bytes hints,
    struct zw_error *e)
{
	if (make_rdata(c, target, hints, e) != 0) {
		REFUSE(c, "%s: %s", ZW_NAME(c->node->owner), e->text);
		return;
	}
	zw_rr_print(&c->part->out, c->encoder->options->style, &c->rr);
	c->counts->records++;
}

/* Appends an ipv4hint or ipv6hint with the ADDRESSES, if there are any. */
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
find_hints(struct child *c, const struct zw_rr *ns, struct zw_error *e)
{
	const struct zw_store *zone = c->encoder->children.zone;
	const uint8_t *host = ns->rdata.data;
	struct zw_node node = { 0 };

	c->hints.len = 0;
	zw_arena_reset(&c->glue);
	if (zw_name_within(host, zone->apex) &&
	    zw_store_find(zone, host, ZW_SEEK_AT, &node, &c->glue, e) < 0)
		return -1;
	put_hint(&c->hints, ZW_SVC_IPV4HINT, zw_node_find(&node, ZW_A));
	put_hint(&c->hints, ZW_SVC_IPV6HINT, zw_node_find(&node, ZW_AAAA));
	if (c->hints.len > UINT16_MAX)
		return zw_fail_at(e, &ns->at,
		    "the addresses of %s would make the RDATA exceed 65535 "
		    "octets",
		    ZW_NAME(host));
	return zw_buf_check(&c->hints, e);
}

static int
keep_text(struct zw_blockfile *text, struct zw_buf *out, struct zw_error *e)
{
	struct zw_bytes block = zw_buf_bytes(out);

	out->len = 0;
	if (zw_buf_check(out, e) != 0)
		return -1;
	return block.len > 0 ? zw_blockfile_append(text, block, e) : 0;
}

/* 1 if a worker has more text than it may hold. */
static int
print_servers(struct child *c, const struct zw_rrset *servers,
    struct zw_error *e)
{
	if (servers->count > ZW_RRSET_MAX) {
		REFUSE(c, "%s NS has more than %d records",
		    ZW_NAME(c->node->owner), ZW_RRSET_MAX);
		return 0;
	}
	for (size_t i = 0; i < servers->count; i++) {
		if (find_hints(c, &servers->rrs[i], e) != 0)
			return -1;
		print_record(c, servers->rrs[i].rdata.data,
		    zw_buf_bytes(&c->hints), e);
		if (c->part->out.len <= PART_TEXT_MAX)
			continue;
		if (c->text == NULL)
			return 1;
		if (keep_text(c->text, &c->part->out, e) != 0)
			return -1;
	}
	return 0;
}

/* Sets the owner; false, with the cause logged, if the child can have none. */
static bool
place_child(struct child *c)
{
	const uint8_t *parent = c->encoder->options->parent;
	const uint8_t *name = c->node->owner;

	if (c->node->place == ZW_APEX)
		REFUSE(c, "%s is the parent itself", ZW_NAME(name));
	else if (zw_node_is_occluded(c->node))
		zw_log_warning(&c->part->log, ZW_RULE_HIDDEN_DATA, &c->rr.at,
		    "%s is below another delegation or a DNAME, and is left "
		    "out",
		    ZW_NAME(name));
	else if (zw_name_is_wildcard(name))
		REFUSE(c, "the wildcard %s cannot be a child", ZW_NAME(name));
	else if (!zw_deleg_owner(c->owner, name, parent))
		REFUSE(c, "with _deleg, the name %s would exceed 255 octets",
		    ZW_NAME(name));
	else
		return true;
	return false;
}

static int
encode_child(struct child *c, const struct zw_row *row, struct zw_error *e)
{
	const struct zw_encode_options *o = c->encoder->options;
	uint16_t type = c->encoder->ctx->codes.deleg;
	const struct zw_rrset *servers = NULL;
	bool named = zw_node_find(&row->nodes[0], type) != NULL;

	if (o->children.len > 0 && !named)
		return 0;
	c->node = &row->nodes[0];
	c->rr = (struct zw_rr){ .owner = c->owner,
		.ttl = ZW_TTL_DEFAULT,
		.type = type,
		.rclass = ZW_CLASS_IN,
		.no_ttl = true };
	if (gather(c, e) != 0)
		return -1;
	if (o->from_ns && c->node->place == ZW_CUT)
		draw_on(c, servers = zw_node_find(c->node, ZW_NS));
	if (c->digests.count == 0 && o->refs.len == 0 && servers == NULL) {
		if (named)
			REFUSE(c, "the input has nothing for the child %s",
			    ZW_NAME(row->owner));
		return 0;
	}
	if (!place_child(c) || !make_list(c))
		return 0;
	if (o->ttl >= 0)
		c->rr.ttl = (uint32_t)o->ttl;
	c->counts->children++;
	if (servers != NULL)
		return print_servers(c, servers, e);
	print_record(c, o->target, (struct zw_bytes){ 0 }, e);
	return 0;
}

static int
encode_rows(const struct encoder *x, struct zw_part *part,
    struct zw_blockfile *text, struct zw_error *e)
{
	struct child c = { .encoder = x,
		.part = part,
		.counts = part->counts,
		.text = text };
	int status = 0;

	for (size_t i = 0; status == 0 && i < part->rows.count; i++)
		status = encode_child(&c, &part->rows.at[i], e);
	free(c.digests.at);
	zw_buf_free(&c.ds);
	zw_buf_free(&c.hints);
	zw_buf_free(&c.wire);
	zw_buf_free(&c.scratch);
	zw_arena_free(&c.glue);
	return status;
}

/* A part with too much text is left to the calling thread, which can spill. */
static int
encode_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	int status = encode_rows(arg, part, NULL, e);

	if (status <= 0)
		return status;
	*(struct counts *)part->counts = (struct counts){ .too_wide = true };
	part->out.len = 0;
	zw_findings_free(&part->log);
	return 0;
}

static int
keep_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct counts *counts = part->counts;
	struct encoder *x = arg;

	if (counts->too_wide && encode_rows(x, part, &x->text, e) != 0)
		return -1;
	x->total.children += counts->children;
	x->total.records += counts->records;
	x->total.from_dsso |= counts->from_dsso;
	return keep_text(&x->text, &part->out, e);
}

static int
parse_params(struct encoder *x, struct zw_error *e)
{
	struct zw_buf scratch = { 0 };
	struct zw_parser p = { .codes = &x->ctx->codes,
		.origin = ZW_ROOT,
		.wire = &x->params,
		.scratch = &scratch };
	int status = 0;

	for (const char *const *text = x->options->params;
	     status == 0 && text != NULL && *text != NULL; text++) {
		struct zw_text value = zw_text(*text), name;

		zw_text_split(&value, '=', &name);
		if (name.len == strlen(*text))
			value = zw_text("");
		if (value.len >= 2 && value.at[0] == '"' &&
		    value.at[value.len - 1] == '"')
			value = (struct zw_text){ value.at + 1, value.len - 2 };
		status = zw_svc_param_parse(&p, name, value, e);
	}
	if (status == 0)
		status = zw_svc_params_sort(&p, 0, e);
	zw_buf_free(&scratch);
	return status != 0 ? zw_fail_within(e, "a further parameter") : 0;
}

static int
write_text(const struct zw_blockfile *text, struct zw_output *out,
    struct zw_error *e)
{
	struct zw_buf scratch = { 0 };
	struct zw_bytes block;
	int status = 0;

	for (size_t i = 0; status == 0 && i < text->blocks.count; i++)
		if ((status = zw_blockfile_read(text, i, &scratch, &block,
			 e)) == 0)
			status = zw_output_write(out, block, e);
	zw_buf_free(&scratch);
	return status;
}

static int
encode(struct encoder *x, struct zw_output *out, struct zw_error *e)
{
	struct zw_walk walk = { { x->children.zone }, "encoding", encode_part,
		keep_part, x, .counts_size = sizeof(struct counts) };

	if (zw_walk(&walk, e) != 0)
		return -1;
	if (x->total.records == 0)
		return zw_fail(e, "the input has no %s of a child of %s",
		    x->options->from_ns ? "NS, DS or key" : "DS or key",
		    ZW_NAME(x->options->parent));
	if (x->total.from_dsso &&
	    zw_refuse(x->ctx, ZW_RULE_DS_NO_CHAIN, NULL, e,
		"a ds from a DSSO promises a denial chain: without one, "
		"the child's negative answers are bogus") != 0)
		return -1;
	zw_note(x->ctx, "%" PRIu64 " records for %" PRIu64 " children",
	    x->total.records, x->total.children);
	return write_text(&x->text, out, e);
}

int
zw_deleg_encode(const struct zw_ctx *ctx,
    const struct zw_encode_options *options, struct zw_output *out,
    struct zw_error *e)
{
	struct encoder x = { .ctx = ctx,
		.options = options,
		.text.budget = ctx->budget };
	int status = -1;

	if (parse_params(&x, e) == 0 &&
	    zw_children_load(&x.children, ctx, options, e) == 0)
		status = encode(&x, out, e);
	zw_children_free(&x.children);
	zw_buf_free(&x.params);
	zw_blockfile_free(&x.text);
	return status;
}
