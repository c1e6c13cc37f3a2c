/*
 * The input becomes a store of facts, each at the name that it is about.  Its
 * RDATA starts with the number of the response or zone that it came in, so
 * that what two servers say is never taken for one RRset.
 */
#include <stdlib.h>

#include "dnssec/dig.h"
#include "dnssec/rrsig.h"
#include "drafts/deleg/deleg.h"
#include "state/parent.h"

#define FACT_TYPE 65535
#define KINDS 3 /* DS, DSSO and DELEG */

enum fact {
	CUT_OFF, /* the response lacks records that it announces */
	NO_DATA, /* it says that there is no DS */
	SOA,
	NS,
	ORIGINAL_TTL,		       /* one for each kind */
	DIGEST = ORIGINAL_TTL + KINDS, /* likewise */
};

/* What dig has said of the response that is being read. */
struct response {
	struct zw_dig dig;
	bool has_ns, parents_soa, other_soa;
};

struct reading {
	struct zw_store *facts;
	uint32_t number;
	struct response response;
	struct zw_buf rdata;
};

static int
add_fact(struct reading *r, const uint8_t *name, unsigned fact, uint32_t ttl,
    struct zw_bytes ds, struct zw_error *e)
{
	r->rdata.len = 0;
	zw_put32(&r->rdata, r->number);
	zw_put8(&r->rdata, (uint8_t)fact);
	zw_put32(&r->rdata, ttl);
	zw_put_ds_item(&r->rdata, ds);
	if (zw_buf_check(&r->rdata, e) != 0)
		return -1;
	return zw_store_add(r->facts,
	    &(struct zw_rr){ name, zw_buf_bytes(&r->rdata), 0, FACT_TYPE,
		ZW_CLASS_IN },
	    e);
}

/* The child's own servers, and those that only refer onwards, prove nothing. */
static int
end_response(struct reading *r, struct zw_error *e)
{
	const struct response *said = &r->response;
	const struct zw_bytes none = { 0 };
	int status = 0;

	if (zw_dig_is_cut_off(&said->dig))
		status = add_fact(r, said->dig.name, CUT_OFF, 0, none, e);
	else if (said->dig.has_question &&
	    zw_is_parental(&r->facts->ctx->codes, said->dig.type) &&
	    said->dig.no_error && said->dig.has_counts &&
	    said->dig.answers == 0 && !said->other_soa &&
	    (said->parents_soa || !said->has_ns))
		status = add_fact(r, said->dig.name, NO_DATA, 0, none, e);
	r->response = (struct response){ 0 };
	r->number++;
	return status;
}

static int
read_comment(void *arg, struct zw_text line, struct zw_error *e)
{
	struct reading *r = arg;

	if (zw_dig_ends(line) && end_response(r, e) != 0)
		return -1;
	zw_dig_comment(&r->response.dig, &r->facts->ctx->codes, line);
	return 0;
}

/* Sets CHILD to the name that an RRset of TYPE delegates.  Returns its kind. */
static unsigned
kind_of(const struct zw_codes *codes, const uint8_t *owner, uint16_t type,
    uint8_t *child)
{
	zw_name_copy(child, owner);
	if (zw_is_parental(codes, type))
		return type == ZW_DS ? 0 : 1;
	for (const uint8_t *parent = owner;
	     type == codes->deleg && parent[0] != 0;)
		if (zw_deleg_child(child, owner,
			parent = zw_name_parent(parent)))
			return 2;
	return KINDS;
}

static int
read_pointer(struct reading *r, const struct zw_rr *rr, struct zw_error *e)
{
	const struct zw_codes *codes = &r->facts->ctx->codes;
	uint8_t child[ZW_NAME_MAX];
	unsigned kind = kind_of(codes, rr->owner,
	    rr->type == ZW_RRSIG ? zw_load16(rr->rdata.data) : rr->type, child);
	struct zw_cursor items;

	if (kind == KINDS || zw_rdata_is_opaque(codes, rr->type, rr->rdata))
		return 0;
	if (rr->type == ZW_RRSIG)
		return add_fact(r, child, ORIGINAL_TTL + kind,
		    zw_rrsig_unpack(rr->rdata).ttl, (struct zw_bytes){ 0 }, e);
	if (rr->type != codes->deleg)
		return add_fact(r, child, DIGEST + kind, rr->ttl, rr->rdata, e);
	for (items = zw_cursor(zw_deleg_unpack(codes, rr->rdata).ds);
	     items.left > 0;)
		if (add_fact(r, child, DIGEST + kind, rr->ttl,
			zw_take_string(&items), e) != 0)
			return -1;
	return 0;
}

static int
read_record(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct reading *r = arg;
	struct response *said = &r->response;

	said->dig.records++;
	said->has_ns |= zw_rr_delegates(&r->facts->ctx->codes, rr);
	if (rr->type == ZW_SOA && zw_name_below(said->dig.name, rr->owner))
		said->parents_soa = true;
	else if (rr->type == ZW_SOA)
		said->other_soa = true;
	if (rr->type == ZW_SOA || zw_rr_delegates(&r->facts->ctx->codes, rr))
		return add_fact(r, rr->owner, rr->type == ZW_SOA ? SOA : NS, 0,
		    (struct zw_bytes){ 0 }, e);
	return read_pointer(r, rr, e);
}

struct zw_store *
zw_parents_load(const struct zw_ctx *ctx, const struct zw_input *given,
    struct zw_error *e)
{
	struct reading r = { zw_store_new(ctx, ZW_STORE_QUIET, e) };
	struct zw_input in = *given;
	bool good;

	in.may_be_empty = true;
	in.comment = read_comment;
	good = r.facts != NULL && zw_read(ctx, &in, read_record, &r, e) == 0 &&
	    end_response(&r, e) == 0 && zw_store_seal(r.facts, e) == 0;
	zw_buf_free(&r.rdata);
	if (good)
		return r.facts;
	zw_store_free(r.facts);
	return NULL;
}

/* What one response or zone says of the child. */
struct statement {
	uint32_t number;
	bool has[DIGEST + KINDS];
	uint32_t ttls[DIGEST + KINDS];
	struct zw_buf lists[KINDS];
};

/* Takes the facts from *NEXT on that have one number. */
static void
take_statement(struct statement *s, const struct zw_rrset *facts, size_t *next)
{
	*s = (struct statement){ zw_load32(facts->rrs[*next].rdata.data) };
	for (; *next < facts->count; ++*next) {
		struct zw_cursor c = zw_cursor(facts->rrs[*next].rdata);
		uint8_t fact;

		if (zw_take32(&c) != s->number)
			return;
		fact = zw_take8(&c);
		s->has[fact] = true;
		s->ttls[fact] =
		    zw_take32(&c); /* They are sorted, the highest last. */
		if (fact >= DIGEST)
			zw_put_bytes(&s->lists[fact - DIGEST],
			    zw_take_rest(&c));
	}
}

/* 1 if the statement came with the SOA of a zone above the child. */
static int
is_in_zone(const struct zw_store *parents, const struct statement *s,
    struct zw_cache *seen, struct zw_error *e)
{
	uint8_t soa[10] = { [4] = SOA };
	struct zw_node node;
	int found = 0;

	zw_store32(soa, s->number);
	for (const uint8_t *name = seen->apex; found == 0 && name[0] != 0;) {
		name = zw_name_parent(name);
		if ((found = zw_store_find(parents, name, ZW_SEEK_AT, &node,
			 &seen->arena, e)) > 0)
			found = zw_rrset_has(node.sets,
			    (struct zw_bytes){ soa, sizeof(soa) });
	}
	return found;
}

static int
add_statement(const struct zw_store *parents, const struct statement *s,
    struct zw_cache *seen, struct zw_error *e)
{
	struct zw_cached entry = { ZW_CACHED_DS, .until = ZW_NEVER,
		.type = ZW_DS };
	int in_zone = is_in_zone(parents, s, seen, e);
	bool any = false;

	if (in_zone < 0 || s->has[CUT_OFF])
		return in_zone < 0 ? -1 : 0;
	for (size_t kind = 0; kind < KINDS; kind++) {
		bool is_signed = s->has[ORIGINAL_TTL + kind];
		struct zw_cached found = entry;

		if (!s->has[DIGEST + kind])
			continue;
		any = true;
		found.ttl = s->ttls[(is_signed ? ORIGINAL_TTL : DIGEST) + kind];
		found.counted_down = !is_signed && in_zone == 0;
		found.ds = zw_buf_bytes(&s->lists[kind]);
		if (zw_buf_check(&s->lists[kind], e) != 0 ||
		    zw_cache_add(seen, &found, e) != 0)
			return -1;
	}
	if (!any &&
	    (s->has[NO_DATA] || (in_zone > 0 && s->has[NS] && !s->has[SOA])))
		return zw_cache_add(seen, &entry, e);
	return 0;
}

int
zw_parents_find(const struct zw_store *parents, struct zw_cache *seen,
    struct zw_error *e)
{
	struct zw_node node;
	int found = zw_store_find(parents, seen->apex, ZW_SEEK_AT, &node,
	    &seen->arena, e);

	for (size_t next = 0; found > 0 && next < node.sets->count;) {
		struct statement s;

		take_statement(&s, node.sets, &next);
		if (add_statement(parents, &s, seen, e) != 0)
			found = -1;
		for (size_t kind = 0; kind < KINDS; kind++)
			zw_buf_free(&s.lists[kind]);
	}
	return found < 0 ? -1 : 0;
}
