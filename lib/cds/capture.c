/*
 * The input becomes facts, which are sorted by child within the memory budget.
 * Each has the number of the response or file that it came in, so that the
 * records of two servers are never taken for one RRset.
 */
#include "base/file.h"
#include "cds/child.h"
#include "dnssec/cover.h"
#include "dnssec/dig.h"
#include "dnssec/rrsig.h"

/* No key or signature is longer, and each is hashed for many others. */
#define RDATA_MAX (UINT16_MAX / 2)

static const uint16_t asked_types[ZW_CDS_ASKED] = { ZW_DNSKEY, ZW_CDS,
	ZW_CDNSKEY };

struct reading {
	const struct zw_ctx *ctx;
	struct zw_cds_captures *captures;
	uint32_t source;
	const char *file;
	bool in_zone; /* after its SOA, and until its NS */
	uint8_t apex[ZW_NAME_MAX];
	struct zw_buf packed;
};

static int
add_fact(struct reading *r, const uint8_t *name, enum zw_fact_kind kind,
    uint16_t type, struct zw_bytes data, struct zw_error *e)
{
	struct zw_buf *b = &r->packed;
	uint8_t key[ZW_SORT_KEY_MAX];

	b->len = 0;
	zw_put_bytes(b, zw_name_bytes(name));
	zw_put32(b, r->source);
	zw_put8(b, (uint8_t)kind);
	zw_put16(b, type);
	zw_put_bytes(b, data);
	if (zw_buf_check(b, e) != 0)
		return -1;
	r->captures->count++;
	return zw_sorter_add(r->captures->facts,
	    (struct zw_item){ { key, zw_name_key(key, name) },
		zw_buf_bytes(b) },
	    e);
}

int
zw_fact_next(struct zw_cds_captures *captures, struct zw_fact *fact,
    struct zw_error *e)
{
	struct zw_item item;
	struct zw_cursor c;
	int more = zw_sorter_next(captures->facts, &item, e);

	if (more <= 0)
		return more;
	c = zw_cursor(item.value);
	fact->child = zw_take_name(&c);
	fact->source = zw_take32(&c);
	fact->kind = zw_take8(&c);
	fact->type = zw_take16(&c);
	fact->data = zw_take_rest(&c);
	return 1;
}

static int
spoil(struct reading *r, const uint8_t *name, const char *how,
    struct zw_error *e)
{
	return add_fact(r, name, ZW_FACT_SPOILT, 0,
	    (struct zw_bytes){ (const uint8_t *)how, strlen(how) }, e);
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
		if (add_fact(r, rr->owner, ZW_FACT_COMPLETE, asked_types[i],
			(struct zw_bytes){ 0 }, e) != 0)
			return -1;
	return 0;
}

static int
add_record(struct reading *r, const struct zw_rr *rr, struct zw_error *e)
{
	bool is_sig = rr->type == ZW_RRSIG;
	uint16_t type = is_sig ? zw_load16(rr->rdata.data) : rr->type;

	if (rr->rclass != ZW_CLASS_IN || !zw_is_key_type(type))
		return 0;
	if (rr->rdata.len > RDATA_MAX)
		return spoil(r, rr->owner, "a record is too long", e);
	return add_fact(r, rr->owner,
	    is_sig ? ZW_FACT_SIGNATURE : ZW_FACT_RECORD, type, rr->rdata, e);
}

static int
read_loose(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	if (rr->rclass == ZW_CLASS_IN && watch_zone(arg, rr, e) != 0)
		return -1;
	return add_record(arg, rr, e);
}

/* Why the response does not answer its question, or NULL. */
static const char *
flaw_of(const struct zw_codes *codes, const struct zw_dig_response *said)
{
	if (said->outcome == ZW_DIG_FAILED)
		return "a query has failed";
	if (said->outcome == ZW_DIG_CUT_OFF)
		return "a response is cut off";
	if (said->rcode != ZW_NOERROR)
		return "a server has answered with an error";
	if (zw_dig_is_referral(codes, said))
		return "a server has answered with a referral";
	return NULL;
}

/* Reports a failure that cannot be held against one child. */
static void
report_failure(struct reading *r, const char *how)
{
	zw_reportf(r->ctx, ZW_LEVEL_ERROR, ZW_E_OTHER,
	    &(struct zw_where){ .file = r->file }, "%s", how);
	r->captures->failures++;
}

/* A server speaks for the child that it was asked about, and for no other. */
static int
add_answer(struct reading *r, const struct zw_dig_response *said,
    struct zw_error *e)
{
	for (size_t i = 0; i < said->records.count; i++) {
		const struct zw_rr *rr = &said->records.at[i];

		if (!said->has_question) {
			if (read_loose(r, rr, e) != 0)
				return -1;
		} else if (zw_name_equal(rr->owner, said->name) &&
		    add_record(r, rr, e) != 0) {
			return -1;
		}
	}
	return 0;
}

static int
read_response(void *arg, const struct zw_dig_response *said, struct zw_error *e)
{
	struct reading *r = arg;
	const char *flaw = flaw_of(&r->ctx->codes, said);
	bool asks_keys = said->has_question && zw_is_key_type(said->type);
	int status = 0;

	if (flaw == NULL) {
		if ((status = add_answer(r, said, e)) == 0 && asks_keys)
			status = add_fact(r, said->name, ZW_FACT_COMPLETE,
			    said->type, (struct zw_bytes){ 0 }, e);
	} else if (asks_keys) {
		status = spoil(r, said->name, flaw, e);
	} else if (!said->has_question || said->outcome == ZW_DIG_FAILED) {
		report_failure(r, flaw);
	}
	r->in_zone = false;
	r->source++;
	return status;
}

/* What one child has published must not hold up the others. */
static int
read_malformed(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct reading *r = arg;
	struct zw_error how;

	zw_error_set(&how, &rr->at, "%s", (const char *)rr->rdata.data);
	if (rr->rclass != ZW_CLASS_IN)
		return 0;
	if (zw_is_key_type(rr->type))
		return spoil(r, rr->owner, how.text, e);
	zw_warn(r->ctx, ZW_RULE_CAPTURE, NULL, "%s; the record is left out",
	    how.text);
	return 0;
}

/* A tool that reports its failure on standard error leaves an empty file. */
static int
read_file(struct reading *r, struct zw_input in, struct zw_error *e)
{
	const struct zw_dig_sink sink = { read_response, read_loose,
		read_malformed, r };
	uint64_t before = r->captures->count + r->captures->failures;

	r->file = zw_input_name(*in.paths);
	if (zw_dig_read(r->ctx, &in, &sink, e) != 0)
		return -1;
	if (r->captures->count + r->captures->failures == before)
		report_failure(r,
		    "no DNSKEY, CDS or CDNSKEY of any child: did the query "
		    "fail?");
	return 0;
}

int
zw_cds_captures_load(struct zw_cds_captures *captures, const struct zw_ctx *ctx,
    const struct zw_input *in, struct zw_error *e)
{
	struct reading r = { ctx, captures };
	int status = 0;

	if ((captures->facts = zw_sorter_new(ctx, e)) == NULL)
		return -1;
	for (size_t n = 0; status == 0 && n < in->count; n++)
		status = read_file(&r, zw_input_part(in, n), e);
	zw_buf_free(&r.packed);
	return status;
}

void
zw_cds_captures_free(struct zw_cds_captures *captures)
{
	zw_sorter_free(captures->facts);
}

/* What one source has of one RRset, in the order of the input. */
struct pile {
	struct zw_rr *rrs, *sigs;
	bool *after_sig; /* for each record: an RRSIG has come just before it */
	size_t count, nsigs;
	bool is_complete;
};

static int
make_pile(struct zw_child *c, struct pile *p, const struct zw_fact *facts,
    size_t count, uint16_t type, struct zw_error *e)
{
	bool after_sig = false;

	*p = (struct pile){ zw_arena_alloc(c->arena, count, sizeof(*p->rrs), e),
		zw_arena_alloc(c->arena, count, sizeof(*p->sigs), e),
		zw_arena_alloc(c->arena, count, sizeof(bool), e) };
	if (p->rrs == NULL || p->sigs == NULL || p->after_sig == NULL)
		return -1;
	for (size_t i = 0; i < count; i++) {
		const struct zw_fact fact = facts[i];
		struct zw_rr rr = { c->name, fact.data, 0, type, ZW_CLASS_IN };

		if (fact.type != type)
			continue;
		p->is_complete |= fact.kind == ZW_FACT_COMPLETE;
		if (fact.kind == ZW_FACT_RECORD) {
			p->after_sig[p->count] = after_sig;
			p->rrs[p->count++] = rr;
			after_sig = false;
		} else if (fact.kind == ZW_FACT_SIGNATURE) {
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

/*
 * Splits the pile into the copies of the servers.  Each gets all of the RRSIGs,
 * which is safe because an RRSIG verifies only over the RRset that it covers.
 */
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
gather_source(struct zw_child *c, const struct zw_fact *facts, size_t count,
    struct zw_error *e)
{
	struct pile pile;

	for (size_t i = 0; i < ZW_CDS_ASKED; i++)
		if (make_pile(c, &pile, facts, count, asked_types[i], e) != 0 ||
		    add_copies(c, &c->copies[i], &pile, asked_types[i], e) != 0)
			return -1;
	return 0;
}

int
zw_child_gather(struct zw_child *c, struct zw_error *e)
{
	const struct zw_fact *facts = c->facts;

	for (size_t first = 0, end = 0; first < c->nfacts; first = end) {
		while (end < c->nfacts &&
		    facts[end].source == facts[first].source)
			end++;
		if (gather_source(c, facts + first, end - first, e) != 0)
			return -1;
	}
	for (size_t i = 0; i < c->nfacts; i++)
		if (facts[i].kind == ZW_FACT_SPOILT)
			return zw_child_refuse(c, "bad-capture", e, "%.*s",
			    (int)facts[i].data.len,
			    (const char *)facts[i].data.data);
	return 1;
}

const struct zw_rrset *
zw_child_rrset(const struct zw_child *c, enum zw_cds_asked which)
{
	for (size_t i = 0; i < c->copies[which].count; i++)
		if (c->copies[which].at[i].count > 0)
			return &c->copies[which].at[i];
	return NULL;
}
