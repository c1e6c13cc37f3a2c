/*
 * The input becomes a store of facts, each at the name that it is about.  A
 * fact starts with the number of the response or zone that it came in, so that
 * the records of two servers are never taken for one RRset.
 */
#include <stdlib.h>

#include "dnssec/dig.h"
#include "dnssec/rrsig.h"
#include "drafts/deleg/deleg.h"
#include "state/parent.h"

#define FACT_TYPE 65535
#define KINDS 3 /* DS, DSSO and DELEG */

enum fact {
	NO_DATA, /* a response says that there is no DS */
	SOA,
	NS,
	ORIGINAL_TTL,		       /* one for each kind */
	DIGEST = ORIGINAL_TTL + KINDS, /* likewise */
};

struct reading {
	struct zw_store *facts;
	uint32_t number;
	struct zw_records soas; /* in this run of loose records */
	bool has_cuts;		/* The run has NS records or digests. */
	struct zw_buf rdata;
};

static int
add_fact(struct reading *r, const uint8_t *name, unsigned fact, uint32_t ttl,
    struct zw_bytes ds, struct zw_error *e)
{
	r->has_cuts = true;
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

/*
 * Notes the digests in RR, or their TTL if it is their RRSIG.  If a server was
 * ASKED about a name, it speaks only for the delegations on the way there.
 */
static int
read_digests(struct reading *r, const uint8_t *asked, const struct zw_rr *rr,
    struct zw_error *e)
{
	const struct zw_codes *codes = &r->facts->ctx->codes;
	uint8_t child[ZW_NAME_MAX];
	unsigned kind = kind_of(codes, rr->owner,
	    rr->type == ZW_RRSIG ? zw_load16(rr->rdata.data) : rr->type, child);
	struct zw_cursor items;

	if (kind == KINDS || zw_rdata_is_opaque(codes, rr->type, rr->rdata))
		return 0;
	if (asked != NULL && !zw_name_equal(asked, rr->owner) &&
	    !zw_name_equal(asked, child) && !zw_name_below(asked, child))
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
read_loose(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct reading *r = arg;

	if (rr->type == ZW_SOA)
		return zw_records_add(&r->soas, rr, e);
	if (zw_rr_delegates(&r->facts->ctx->codes, rr))
		return add_fact(r, rr->owner, NS, 0, (struct zw_bytes){ 0 }, e);
	return read_digests(r, NULL, rr, e);
}

/*
 * Notes the SOAs of a run of loose records.  Those of negative answers are left
 * out, since each child's look-up would have to pass all of them.
 */
static int
end_loose(struct reading *r, struct zw_error *e)
{
	for (size_t i = 0; r->has_cuts && i < r->soas.count; i++)
		if (add_fact(r, r->soas.at[i].owner, SOA, 0,
			(struct zw_bytes){ 0 }, e) != 0)
			return -1;
	return 0;
}

/*
 * Whether the parent, or a resolver, says that the name has no DS.  The child's
 * own servers and referrals prove nothing, and only the authority section tells
 * those apart, so it must be there.
 */
static bool
denies_ds(const struct zw_codes *codes, const struct zw_dig_response *said)
{
	bool has_soa = false;

	if (!said->has_question || !zw_is_parental(codes, said->type) ||
	    said->counts[ZW_ANSWER] > 0 ||
	    said->records.count < said->counts[ZW_AUTHORITY] ||
	    zw_dig_is_referral(codes, said))
		return false;
	for (size_t i = 0; i < said->records.count; i++) {
		const struct zw_rr *rr = &said->records.at[i];

		if (rr->type == ZW_SOA && !zw_name_below(said->name, rr->owner))
			return false;
		has_soa |= rr->type == ZW_SOA;
	}
	return has_soa || (said->flags & (ZW_HEADER_AA | ZW_HEADER_RA)) != 0;
}

static int
read_answer(struct reading *r, const struct zw_dig_response *said,
    struct zw_error *e)
{
	if (denies_ds(&r->facts->ctx->codes, said))
		return add_fact(r, said->name, NO_DATA, 0,
		    (struct zw_bytes){ 0 }, e);
	for (size_t i = 0; i < said->records.count; i++)
		if (read_digests(r, said->has_question ? said->name : NULL,
			&said->records.at[i], e) != 0)
			return -1;
	return 0;
}

static int
read_response(void *arg, const struct zw_dig_response *said, struct zw_error *e)
{
	struct reading *r = arg;
	int status = 0;

	if (said->outcome == ZW_DIG_LOOSE)
		status = end_loose(r, e);
	else if (said->outcome == ZW_DIG_ANSWERED && said->rcode == ZW_NOERROR)
		status = read_answer(r, said, e);
	zw_records_free(&r->soas);
	r->has_cuts = false;
	r->number++;
	return status;
}

struct zw_store *
zw_parents_load(const struct zw_ctx *ctx, const struct zw_input *in,
    struct zw_error *e)
{
	struct reading r = { zw_store_new(ctx, ZW_STORE_QUIET, e) };
	const struct zw_dig_sink sink = { read_response, read_loose,
		.arg = &r };
	bool good = r.facts != NULL && zw_dig_read(ctx, in, &sink, e) == 0 &&
	    zw_store_seal(r.facts, e) == 0;

	zw_records_free(&r.soas);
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

/* Takes the facts of one response or zone, starting at *NEXT. */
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
		/* The facts are sorted, so the highest TTL comes last. */
		s->ttls[fact] = zw_take32(&c);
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

	if (in_zone < 0)
		return -1;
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
