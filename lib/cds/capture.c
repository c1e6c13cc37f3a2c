/*
 * The input becomes a store of facts, each at the child that it is about.  They
 * are numbered, and name the response or file that they came in, so that what
 * two servers say is never taken for one RRset.
 */
#include "base/file.h"
#include "cds/child.h"
#include "dnssec/cover.h"
#include "dnssec/dig.h"
#include "dnssec/rrsig.h"

static const uint16_t asked_types[ZW_CDS_ASKED] = { ZW_DNSKEY, ZW_CDS,
	ZW_CDNSKEY };

enum kind {
	RECORD,
	SIGNATURE,
	COMPLETE, /* the source has the whole RRset, even if that is empty */
	SPOILT,	  /* the data says how */
};

struct fact {
	uint32_t source;
	enum kind kind;
	uint16_t type;
	struct zw_bytes data;
};

struct reading {
	struct zw_store *facts;
	uint32_t source;
	struct zw_dig said;
	bool in_zone; /* after its SOA, and until its NS */
	uint8_t apex[ZW_NAME_MAX];
	struct zw_buf rdata;
};

static int
add_fact(struct reading *r, const uint8_t *name, enum kind kind, uint16_t type,
    struct zw_bytes data, struct zw_error *e)
{
	static const char too_long[] = "a record is too long";
	struct zw_buf *b = &r->rdata;

	if (data.len > UINT16_MAX / 2) {
		kind = SPOILT;
		data = (struct zw_bytes){ (const uint8_t *)too_long,
			strlen(too_long) };
	}
	b->len = 0;
	zw_put32(b, r->source);
	zw_put32(b, (uint32_t)r->facts->records);
	zw_put8(b, (uint8_t)kind);
	zw_put16(b, type);
	zw_put_bytes(b, data);
	if (zw_buf_check(b, e) != 0)
		return -1;
	return zw_store_add(r->facts,
	    &(struct zw_rr){ name, zw_buf_bytes(b), 0, ZW_CDS_NOTE,
		ZW_CLASS_IN },
	    e);
}

static struct fact
unpack_fact(const struct zw_rr *rr)
{
	struct zw_cursor c = zw_cursor(rr->rdata);
	struct fact fact = { zw_take32(&c) };

	zw_take32(&c);
	fact.kind = zw_take8(&c);
	fact.type = zw_take16(&c);
	fact.data = zw_take_rest(&c);
	return fact;
}

static int
spoil(struct reading *r, const uint8_t *name, const char *how,
    struct zw_error *e)
{
	return add_fact(r, name, SPOILT, 0,
	    (struct zw_bytes){ (const uint8_t *)how, strlen(how) }, e);
}

static int
end_source(struct reading *r, struct zw_error *e)
{
	const struct zw_dig *said = &r->said;
	int status;

	if (!said->has_question || !zw_is_key_type(said->type))
		status = 0;
	else if (zw_dig_is_cut_off(said))
		status = spoil(r, said->name, "a response is cut off", e);
	else if (!said->no_error)
		status = spoil(r, said->name,
		    "a server has answered with an error", e);
	else
		status = add_fact(r, said->name, COMPLETE, said->type,
		    (struct zw_bytes){ 0 }, e);
	r->said = (struct zw_dig){ 0 };
	r->in_zone = false;
	r->source++;
	return status;
}

static int
read_comment(void *arg, struct zw_text line, struct zw_error *e)
{
	struct reading *r = arg;

	if (zw_dig_ends(line) && end_source(r, e) != 0)
		return -1;
	zw_dig_comment(&r->said, &r->facts->ctx->codes, line);
	return 0;
}

/* A SOA alone may be from a negative answer, but with NS it starts a zone. */
static int
watch_zone(struct reading *r, const struct zw_rr *rr, struct zw_error *e)
{
	if (rr->type == ZW_SOA) {
		r->in_zone = true;
		zw_name_copy(r->apex, rr->owner);
	}
	if (rr->type != ZW_NS || !r->in_zone ||
	    !zw_name_equal(r->apex, rr->owner))
		return 0;
	r->in_zone = false;
	for (size_t i = 0; i < ZW_CDS_ASKED; i++)
		if (add_fact(r, rr->owner, COMPLETE, asked_types[i],
			(struct zw_bytes){ 0 }, e) != 0)
			return -1;
	return 0;
}

/* A server speaks for the child that it was asked about, and for no other. */
static bool
is_relevant(struct reading *r, const struct zw_rr *rr)
{
	r->said.records++;
	return rr->rclass == ZW_CLASS_IN &&
	    (!r->said.has_question || zw_name_equal(rr->owner, r->said.name));
}

static int
read_record(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct reading *r = arg;
	bool is_sig = rr->type == ZW_RRSIG;
	uint16_t type = is_sig ? zw_load16(rr->rdata.data) : rr->type;

	if (!is_relevant(r, rr))
		return 0;
	if (zw_is_key_type(type))
		return add_fact(r, rr->owner, is_sig ? SIGNATURE : RECORD, type,
		    rr->rdata, e);
	return r->said.has_question ? 0 : watch_zone(r, rr, e);
}

/* What one child has published must not hold up the others. */
static int
read_malformed(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct reading *r = arg;
	struct zw_error how;

	zw_error_set(&how, &rr->at, "%s", (const char *)rr->rdata.data);
	if (!is_relevant(r, rr))
		return 0;
	if (zw_is_key_type(rr->type))
		return spoil(r, rr->owner, how.text, e);
	zw_warn(r->facts->ctx, ZW_RULE_CAPTURE, NULL,
	    "%s; the record is left out", how.text);
	return 0;
}

static int
read_file(struct reading *r, const struct zw_input *all, size_t n,
    struct zw_error *e)
{
	const struct zw_ctx *ctx = r->facts->ctx;
	struct zw_input in = zw_input_part(all, n);
	uint64_t before = r->facts->records;

	in.may_be_empty = true;
	in.comment = read_comment;
	in.malformed = read_malformed;
	if (zw_read(ctx, &in, read_record, r, e) != 0 || end_source(r, e) != 0)
		return -1;
	if (r->facts->records == before)
		zw_warn(ctx, ZW_RULE_CAPTURE,
		    &(struct zw_where){ zw_input_name(*in.paths) },
		    "no DNSKEY, CDS or CDNSKEY of any child: did the query "
		    "fail?");
	return 0;
}

struct zw_store *
zw_cds_captures_load(const struct zw_ctx *ctx, const struct zw_input *in,
    struct zw_error *e)
{
	struct reading r = { zw_store_new(ctx, ZW_STORE_QUIET, e) };
	int status = r.facts != NULL ? 0 : -1;

	for (size_t n = 0; status == 0 && n < in->count; n++)
		status = read_file(&r, in, n, e);
	zw_buf_free(&r.rdata);
	if (status == 0 && zw_store_seal(r.facts, e) == 0)
		return r.facts;
	zw_store_free(r.facts);
	return NULL;
}

/* What one source has of one RRset, in the order of the input. */
struct pile {
	struct zw_rr *rrs, *sigs;
	bool *after_sig; /* for each record: an RRSIG has come just before it */
	size_t count, nsigs;
	bool is_complete;
};

static int
make_pile(struct zw_child *c, struct pile *p, const struct zw_rrset *facts,
    uint16_t type, struct zw_error *e)
{
	bool after_sig = false;

	*p = (struct pile){ zw_arena_alloc(c->arena, facts->count,
				sizeof(*p->rrs), e),
		zw_arena_alloc(c->arena, facts->count, sizeof(*p->sigs), e),
		zw_arena_alloc(c->arena, facts->count, sizeof(bool), e) };
	if (p->rrs == NULL || p->sigs == NULL || p->after_sig == NULL)
		return -1;
	for (size_t i = 0; i < facts->count; i++) {
		struct fact fact = unpack_fact(&facts->rrs[i]);
		struct zw_rr rr = { c->name, fact.data, 0, type, ZW_CLASS_IN };

		if (fact.type != type)
			continue;
		p->is_complete |= fact.kind == COMPLETE;
		if (fact.kind == RECORD) {
			p->after_sig[p->count] = after_sig;
			p->rrs[p->count++] = rr;
			after_sig = false;
		} else if (fact.kind == SIGNATURE) {
			rr.type = ZW_RRSIG;
			p->sigs[p->nsigs++] = rr;
			after_sig = true;
		}
	}
	return 0;
}

/*
 * Without dig's comments, the answers of several servers run together.  That
 * shows when a record comes twice, or a key signs twice.
 */
static bool
has_repeats(const struct pile *p)
{
	for (size_t i = 1; i < ZW_MIN(p->count, 2 * ZW_CDS_RECORDS_MAX); i++)
		if (zw_rrset_has(&(struct zw_rrset){ p->rrs, .count = i },
			p->rrs[i].rdata))
			return true;
	for (size_t i = 1; i < ZW_MIN(p->nsigs, 2 * ZW_SIGS_MAX); i++)
		for (size_t n = 0; n < i; n++) {
			struct zw_rrsig a = zw_rrsig_unpack(p->sigs[i].rdata),
					b = zw_rrsig_unpack(p->sigs[n].rdata);

			if (a.tag == b.tag && a.algorithm == b.algorithm)
				return true;
		}
	return false;
}

/* RRSIGs prove themselves, so the copies from one source share them. */
static int
add_copies(struct zw_child *c, struct zw_copies *copies, struct pile *p,
    uint16_t type, struct zw_error *e)
{
	bool splits = has_repeats(p);
	struct zw_rrset copy = { .type = type };
	struct zw_node node;

	if (p->count == 0)
		return p->is_complete || p->nsigs > 0 ?
		    ZW_APPEND(copies, e, copy) :
		    0;
	if (p->nsigs > 0) {
		if (zw_node_make(&node, p->sigs, p->nsigs, c->arena, e) != 0)
			return -1;
		copy = *node.sets;
	}
	for (size_t first = 0, end; first < p->count; first = end) {
		for (end = first + 1;
		     end < p->count && !(splits && p->after_sig[end]); end++)
			continue;
		if (zw_node_make(&node, p->rrs + first, end - first, c->arena,
			e) != 0)
			return -1;
		copy.rrs = node.sets->rrs;
		copy.count = node.sets->count;
		if (ZW_APPEND(copies, e, copy) != 0)
			return -1;
	}
	return 0;
}

static int
gather_source(struct zw_child *c, const struct zw_rrset *facts,
    struct zw_error *e)
{
	struct pile pile;

	for (size_t i = 0; i < ZW_CDS_ASKED; i++)
		if (make_pile(c, &pile, facts, asked_types[i], e) != 0 ||
		    add_copies(c, &c->copies[i], &pile, asked_types[i], e) != 0)
			return -1;
	return 0;
}

int
zw_child_gather(struct zw_child *c, const struct zw_node *captured,
    struct zw_error *e)
{
	const struct zw_rrset *all = captured->sets;
	struct zw_rrset facts = { all->rrs };
	struct zw_bytes spoilt = { 0 };

	for (size_t i = 0; i < all->count; i++) {
		struct fact fact = unpack_fact(&all->rrs[i]);

		if (fact.kind == SPOILT && spoilt.len == 0)
			spoilt = fact.data;
		facts.count++;
		if (i + 1 < all->count &&
		    unpack_fact(&all->rrs[i + 1]).source == fact.source)
			continue;
		if (gather_source(c, &facts, e) != 0)
			return -1;
		facts = (struct zw_rrset){ all->rrs + i + 1 };
	}
	if (spoilt.len == 0)
		return 1;
	return zw_child_refuse(c, "bad-capture", e, "%.*s", (int)spoilt.len,
	    (const char *)spoilt.data);
}

const struct zw_rrset *
zw_child_rrset(const struct zw_child *c, enum zw_cds_asked which)
{
	for (size_t i = 0; i < c->copies[which].count; i++)
		if (c->copies[which].at[i].count > 0)
			return &c->copies[which].at[i];
	return NULL;
}
