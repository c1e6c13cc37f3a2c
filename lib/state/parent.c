#include <stdlib.h>

#include "dnssec/dig.h"
#include "dnssec/rrsig.h"
#include "drafts/deleg/deleg.h"
#include "state/parent.h"

#define KINDS 3 /* DS, DSSO and DELEG */

enum fact {
	NO_DATA, /* a response says that there is no DS */
	SOA,
	NS,
	ORIGINAL_TTL,		       /* one for each kind */
	DIGEST = ORIGINAL_TTL + KINDS, /* likewise */
};

struct zw_parent_fact {
	const uint8_t *name;
	uint32_t
	    number; /* of the response or zone: two servers make no RRset */
	uint32_t ttl;
	unsigned what;
	struct zw_bytes ds;
	int64_t when; /* of the response; or 0 */
};

struct reading {
	struct zw_parents *parents;
	const struct zw_codes *codes;
	uint32_t number;
	int64_t when;
};

static int
add_fact(struct reading *r, const uint8_t *name, unsigned what, uint32_t ttl,
    struct zw_bytes ds, struct zw_error *e)
{
	struct zw_parents *p = r->parents;
	struct zw_parent_fact fact = { zw_arena_copy(&p->arena, name,
					   zw_name_len(name), e),
		r->number, ttl, what,
		{ zw_arena_copy(&p->arena, ds.data, ds.len, e), ds.len },
		r->when };

	return fact.name == NULL || fact.ds.data == NULL ?
	    -1 :
	    ZW_APPEND(&p->facts, e, fact);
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
	const struct zw_codes *codes = r->codes;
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
	uint8_t child[ZW_NAME_MAX];

	/* A DELEG without a ds shows that there is none, as NS records do. */
	if (rr->type == r->codes->deleg &&
	    kind_of(r->codes, rr->owner, rr->type, child) != KINDS &&
	    add_fact(r, child, NS, 0, (struct zw_bytes){ 0 }, e) != 0)
		return -1;
	if (rr->type == ZW_SOA || zw_rr_delegates(r->codes, rr))
		return add_fact(r, rr->owner, rr->type == ZW_SOA ? SOA : NS, 0,
		    (struct zw_bytes){ 0 }, e);
	return read_digests(r, NULL, rr, e);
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
	if (denies_ds(r->codes, said))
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

	r->when = said->when;
	if (said->outcome == ZW_DIG_ANSWERED && said->rcode == ZW_NOERROR)
		status = read_answer(r, said, e);
	r->number++;
	r->when = 0;
	return status;
}

static int
by_source(const void *x, const void *y)
{
	const struct zw_parent_fact *a = x, *b = y;
	int order = zw_name_compare(a->name, b->name);

	if (order == 0)
		order = ZW_ORDER(a->number, b->number);
	if (order == 0)
		order = ZW_ORDER(a->what, b->what);
	return order != 0 ? order : zw_bytes_compare(a->ds, b->ds);
}

int
zw_parents_load(struct zw_parents *p, const struct zw_ctx *ctx,
    const struct zw_input *in, struct zw_error *e)
{
	struct reading r = { p, &ctx->codes };
	const struct zw_dig_sink sink = { read_response, read_loose,
		.arg = &r };

	if (zw_dig_read(ctx, in, &sink, e) != 0) {
		zw_parents_free(p);
		return -1;
	}
	if (p->facts.count > 0)
		qsort(p->facts.at, p->facts.count, sizeof(*p->facts.at),
		    by_source);
	return 0;
}

void
zw_parents_free(struct zw_parents *p)
{
	free(p->facts.at);
	zw_arena_free(&p->arena);
	*p = (struct zw_parents){ 0 };
}

/* The index of the first fact that does not come before KEY. */
static size_t
seek(const struct zw_parents *p, struct zw_parent_fact key)
{
	size_t low = 0, high = p->facts.count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (by_source(&p->facts.at[middle], &key) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static bool
is_about(const struct zw_parents *p, size_t i, const uint8_t *name)
{
	return i < p->facts.count && zw_name_equal(p->facts.at[i].name, name);
}

/* Whether the facts with that NUMBER have the SOA of a zone above CHILD. */
static bool
is_in_zone(const struct zw_parents *p, uint32_t number, const uint8_t *child)
{
	struct zw_parent_fact soa = { child, number, .what = SOA };

	while (soa.name[0] != 0) {
		soa.name = zw_name_parent(soa.name);
		if (bsearch(&soa, p->facts.at, p->facts.count, sizeof(soa),
			by_source) != NULL)
			return true;
	}
	return false;
}

/*
 * Adds what the response or zone whose facts start at *NEXT says of the child.
 */
static int
add_statement(const struct zw_parents *p, size_t *next, struct zw_cache *seen,
    struct zw_error *e)
{
	const struct zw_cached none = { ZW_CACHED_DS, .until = ZW_NEVER,
		.type = ZW_DS };
	const uint32_t number = p->facts.at[*next].number;
	const bool in_zone = is_in_zone(p, number, seen->apex);
	bool has[DIGEST + KINDS] = { false }, any = false;
	uint32_t ttls[DIGEST + KINDS] = { 0 };
	struct zw_buf lists[KINDS] = { 0 };
	int status = 0;

	for (; is_about(p, *next, seen->apex) &&
	     p->facts.at[*next].number == number;
	     ++*next) {
		const struct zw_parent_fact *fact = &p->facts.at[*next];

		if (fact->what >= DIGEST &&
		    (!has[fact->what] || by_source(fact - 1, fact) != 0))
			zw_put_ds_item(&lists[fact->what - DIGEST], fact->ds);
		has[fact->what] = true;
		ttls[fact->what] = ZW_MAX(ttls[fact->what], fact->ttl);
	}
	for (size_t kind = 0; kind < KINDS; kind++) {
		bool is_signed = has[ORIGINAL_TTL + kind];
		struct zw_cached found = none;

		found.ttl = ttls[(is_signed ? ORIGINAL_TTL : DIGEST) + kind];
		found.is_dsso = kind == 1;
		found.counted_down = !is_signed && !in_zone;
		found.ds = zw_buf_bytes(&lists[kind]);
		if (status == 0 && has[DIGEST + kind] &&
		    (status = zw_buf_check(&lists[kind], e)) == 0)
			status = zw_cache_add(seen, &found, e);
		any |= has[DIGEST + kind];
		zw_buf_free(&lists[kind]);
	}
	if (!any && (has[NO_DATA] || (in_zone && has[NS] && !has[SOA])))
		return zw_cache_add(seen, &none, e);
	return status;
}

int
zw_parents_find(const struct zw_parents *parents, struct zw_cache *seen,
    int64_t since, int64_t *when, struct zw_error *e)
{
	size_t next = seek(parents, (struct zw_parent_fact){ seen->apex });
	bool has_stale = false;

	while (is_about(parents, next, seen->apex)) {
		const int64_t time = parents->facts.at[next].when;

		if (time != 0 && time < since) {
			has_stale = true;
			next++;
		} else if (add_statement(parents, &next, seen, e) != 0) {
			return -1;
		} else if (time != 0) {
			*when = ZW_MIN(*when, time);
		}
	}
	return has_stale;
}
