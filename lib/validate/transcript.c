#include "validate/transcript.h"

#include "dns/bitmap.h"
#include "dns/edns.h"
#include "dnssec/cover.h"
#include "drafts/deleg/deleg.h"
#include "drafts/deleg/referral.h"
#include "validate/validation.h"

/* One response, while it is taken apart. */
struct intake {
	struct zw_transcript *t;
	const struct zw_message *m;
	unsigned rcode;
	struct zw_rrsets answer, authority;
	bool has_de;
	bool shows_deleg; /* its authority section has or lists an IETF DELEG */
};

const struct zw_rrset *
zw_rrsets_find(struct zw_rrsets sets, const uint8_t *owner, uint16_t type)
{
	for (size_t i = 0; i < sets.count; i++)
		if (sets.at[i].type == type &&
		    zw_name_equal(sets.at[i].rrs->owner, owner))
			return &sets.at[i];
	return NULL;
}

bool
zw_is_synthesised(const uint8_t *name, const struct zw_rrset *cname,
    const struct zw_rrset *dname)
{
	uint8_t target[ZW_NAME_MAX];

	return cname->type == ZW_CNAME && cname->count == 1 && dname != NULL &&
	    dname->type == ZW_DNAME && zw_name_below(name, dname->rrs->owner) &&
	    zw_name_rebase(target, name, dname->rrs->owner,
		dname->rrs->rdata.data) &&
	    zw_name_equal(target, cname->rrs->rdata.data);
}

/* One malformed record spoils the response: its RRset cannot be checked. */
static bool
has_bad_record(const struct zw_codes *codes, const struct zw_message *m)
{
	for (size_t i = 0; i < m->entries.count; i++) {
		const struct zw_message_entry *entry = &m->entries.at[i];
		const struct zw_rr *rr = &entry->rr;

		if ((entry->section == ZW_ANSWER ||
			entry->section == ZW_AUTHORITY) &&
		    (rr->rclass != ZW_CLASS_IN || zw_type_is_meta(rr->type) ||
			(entry->opaque &&
			    !zw_rdata_is_opaque(codes, rr->type, rr->rdata))))
			return true;
	}
	return false;
}

static int
by_owner(const void *a, const void *b)
{
	return zw_name_compare(((const struct zw_rr *)a)->owner,
	    ((const struct zw_rr *)b)->owner);
}

static int
group(const struct intake *in, enum zw_section section, struct zw_rrsets *sets,
    struct zw_error *e)
{
	const struct zw_message *m = in->m;
	struct zw_arena *arena = &in->t->arena;
	size_t room = m->entries.count, count = 0;
	struct zw_rr *rrs = zw_arena_alloc(arena, room, sizeof(*rrs), e);
	struct zw_rrset *at = zw_arena_alloc(arena, room, sizeof(*at), e);

	if (rrs == NULL || at == NULL)
		return -1;
	for (size_t i = 0; i < room; i++) {
		if (m->entries.at[i].section != section)
			continue;
		rrs[count] = m->entries.at[i].rr;
		rrs[count].at = (struct zw_where){ 0 };
		if (zw_rr_keep(&rrs[count++], arena, e) != 0)
			return -1;
	}
	qsort(rrs, count, sizeof(*rrs), by_owner);
	*sets = (struct zw_rrsets){ at };
	for (size_t first = 0, end = 0; first < count; first = end) {
		struct zw_node node;

		while (end < count && by_owner(&rrs[first], &rrs[end]) == 0)
			end++;
		if (zw_node_make(&node, &rrs[first], end - first, arena, e) !=
		    0)
			return -1;
		for (size_t i = 0; i < node.count; i++)
			if (node.sets[i].count > 0)
				at[sets->count++] = node.sets[i];
	}
	return 0;
}

/* The closest RRset of TYPE at or above NAME, or NULL. */
static const struct zw_rrset *
find_above(struct zw_rrsets sets, const uint8_t *name, uint16_t type)
{
	const struct zw_rrset *set;

	while ((set = zw_rrsets_find(sets, name, type)) == NULL && name[0] != 0)
		name = zw_name_parent(name);
	return set;
}

/*
 * Sets the RRset that answers X or leads on from its name.  If there are
 * several, a reader could take another than the one that is validated.
 */
static void
find_answer(struct zw_exchange *x)
{
	const uint8_t *name = x->question.name;
	const struct zw_rrset *cname =
				  zw_rrsets_find(x->answer, name, ZW_CNAME),
			      *own = NULL;
	size_t found = 0;

	for (size_t i = 0; i < x->answer.count; i++) {
		const struct zw_rrset *set = &x->answer.at[i];

		if (set->type == ZW_DNAME &&
		    zw_name_below(name, set->rrs->owner)) {
			x->set = set;
			found += set->count;
		}
	}
	if (cname != NULL && !zw_is_synthesised(name, cname, x->set)) {
		x->set = cname;
		found += cname->count;
	}
	if (x->question.type != ZW_CNAME &&
	    (own = zw_rrsets_find(x->answer, name, x->question.type)) != NULL) {
		x->set = own;
		found++;
	}
	if (found > 1)
		x->flaw = "the response has an alias beside another answer";
}

/* The IETF's DELEG takes the place of NS (draft-ietf-dnsop-delext-10 5.2). */
static const uint8_t *
find_cut(const struct intake *in, const uint8_t *name)
{
	const struct zw_rrset *set =
	    find_above(in->authority, name, in->t->ctx->codes.ietf_deleg);
	const uint8_t *cut;

	if (set == NULL)
		set = find_above(in->authority, name, ZW_NS);
	cut = set != NULL ? set->rrs->owner : NULL;
	for (size_t i = 0; cut == NULL && i < in->authority.count; i++) {
		const uint8_t *parent;

		set = &in->authority.at[i];
		if ((parent = zw_deleg_parent(set->rrs->owner)) != NULL)
			cut =
			    zw_deleg_cut(&in->t->ctx->codes, parent, name, set);
	}
	return cut;
}

static bool
is_expanded(const struct zw_rrset *set)
{
	for (size_t i = 0; i < set->nsigs; i++) {
		struct zw_rrsig sig = zw_rrsig_unpack(set->sigs[i].rdata);

		if (sig.labels < zw_rrsig_labels(set->rrs->owner))
			return true;
	}
	return false;
}

/* The code of a response that ends with SET (RFC 6604 3, RFC 6672 2.2). */
static enum zw_rcode
final_rcode(const struct zw_rrset *set, const uint8_t *name)
{
	uint8_t target[ZW_NAME_MAX];

	return set->type == ZW_DNAME && zw_name_below(name, set->rrs->owner) &&
		!zw_name_rebase(target, name, set->rrs->owner,
		    set->rrs->rdata.data) ?
	    ZW_YXDOMAIN :
	    ZW_NOERROR;
}

static struct zw_exchange
classify(const struct intake *in, struct zw_query q, bool is_derived)
{
	const char *const wrong_code = "the response's code does not fit its "
				       "records";
	struct zw_exchange x = { q, ZW_UNPROVEN, .answer = in->answer,
		.authority = in->authority, .is_derived = is_derived,
		.has_de = in->has_de };
	const struct zw_rrset *soa = find_above(in->authority, q.name, ZW_SOA);
	uint8_t next[ZW_NAME_MAX];

	if (in->rcode != ZW_NOERROR && in->rcode != ZW_NXDOMAIN &&
	    in->rcode != ZW_YXDOMAIN)
		return x;
	find_answer(&x);
	if (x.set != NULL) {
		x.outcome =
		    is_expanded(x.set) ? ZW_PROVEN_WILDCARD : ZW_PROVEN_ANSWER;
		if (!zw_alias_target(next, q, x.set) &&
		    in->rcode != final_rcode(x.set, q.name))
			x.flaw = wrong_code;
		return x;
	}
	x.needs_de = !in->has_de &&
	    (in->shows_deleg || q.type == in->t->ctx->codes.ietf_deleg);
	if (in->rcode == ZW_NOERROR && soa == NULL &&
	    (in->m->flags & ZW_HEADER_AA) == 0 &&
	    (x.cut = find_cut(in, q.name)) != NULL) {
		x.outcome = ZW_PROVEN_REFERRAL;
		return x;
	}
	x.outcome =
	    in->rcode == ZW_NOERROR ? ZW_PROVEN_NODATA : ZW_PROVEN_NXDOMAIN;
	x.zone = soa != NULL ? soa->rrs->owner : NULL;
	if (in->rcode == ZW_YXDOMAIN)
		x.flaw = wrong_code;
	return x;
}

/* What the parent signs in a referral need not be asked for again. */
static int
add_pointers(const struct intake *in, struct zw_error *e)
{
	const struct zw_codes *codes = &in->t->ctx->codes;
	struct intake referral = *in;

	referral.answer = in->authority;
	for (size_t i = 0; i < in->authority.count; i++) {
		const struct zw_rrset *set = &in->authority.at[i];
		struct zw_query q = { set->rrs->owner, set->type };

		if ((zw_is_parent_side(codes, q.type) ||
			q.type == codes->deleg) &&
		    set->nsigs > 0 &&
		    ZW_APPEND(&in->t->exchanges, e,
			classify(&referral, q, true)) != 0)
			return -1;
	}
	return 0;
}

/*
 * Adds an exchange for Q and for each name that its aliases lead to.  A server
 * may stop at any alias, so NOERROR without a SOA says nothing of the target.
 */
static int
add_chain(const struct intake *in, struct zw_query q, struct zw_error *e)
{
	uint8_t next[ZW_NAME_MAX];

	for (unsigned n = 0; n <= ZW_ALIASES_MAX; n++) {
		struct zw_exchange x;

		if ((q.name = zw_arena_copy(&in->t->arena, q.name,
			 zw_name_len(q.name), e)) == NULL)
			return -1;
		x = classify(in, q, n > 0);
		if (n > 0 && in->rcode == ZW_NOERROR && x.set == NULL &&
		    x.zone == NULL)
			break;
		if (n > 0)
			in->t->exchanges.at[in->t->exchanges.count - 1]
			    .continues = true;
		if (ZW_APPEND(&in->t->exchanges, e, x) != 0)
			return -1;
		if (x.cut != NULL)
			return add_pointers(in, e);
		if (x.set == NULL || !zw_alias_target(next, q, x.set))
			break;
		q.name = next;
	}
	return 0;
}

static bool
shows_deleg(const struct zw_codes *codes, struct zw_rrsets sets)
{
	for (size_t i = 0; codes->ietf_deleg != 0 && i < sets.count; i++) {
		struct zw_denial_rr nsec;

		if (sets.at[i].type == codes->ietf_deleg)
			return true;
		if (!zw_rrset_is_nsec(codes, &sets.at[i]))
			continue;
		zw_denial_rr_unpack(&nsec, sets.at[i].rrs);
		if (zw_bitmap_has(nsec.bitmap, codes->ietf_deleg))
			return true;
	}
	return false;
}

int
zw_transcript_add(struct zw_transcript *t, const struct zw_message *m,
    struct zw_error *e)
{
	const struct zw_codes *codes = &t->ctx->codes;
	struct intake in = { t, m, m->flags & ZW_HEADER_RCODE };
	const struct zw_rr *question;
	struct zw_edns edns = { 0 };

	if ((m->flags & (ZW_HEADER_QR | ZW_HEADER_OPCODE)) != ZW_HEADER_QR ||
	    m->counts[ZW_QUESTION] != 1)
		return 0;
	question = &m->entries.at->rr;
	if (question->rclass != ZW_CLASS_IN)
		return 0;
	if ((m->flags & ZW_HEADER_TC) != 0) {
		zw_warn(t->ctx, ZW_RULE_NO_RESPONSE, NULL,
		    "the response for %s is truncated: ask again over TCP",
		    ZW_RRSET_LABEL(codes, question->owner, question->type));
		return 0;
	}
	if (zw_edns_read(&edns, m, e) != 0 || edns.rcode != 0 ||
	    has_bad_record(codes, m))
		in.rcode = ZW_FORMERR;
	else if (group(&in, ZW_ANSWER, &in.answer, e) != 0 ||
	    group(&in, ZW_AUTHORITY, &in.authority, e) != 0)
		return -1;
	in.has_de = (edns.flags & zw_flag_bit(codes->de)) != 0;
	in.shows_deleg = shows_deleg(codes, in.authority);
	t->shows_deleg |= in.shows_deleg;
	return add_chain(&in,
	    (struct zw_query){ question->owner, question->type }, e);
}

bool
zw_query_equal(struct zw_query a, struct zw_query b)
{
	return a.type == b.type && zw_name_equal(a.name, b.name);
}

/* How well X fits the zone APEX.  Servers on both sides of a cut may reply. */
static unsigned
rank(const struct zw_exchange *x, const uint8_t *apex)
{
	if (x->outcome == ZW_UNPROVEN)
		return 0;
	if (x->outcome == ZW_PROVEN_REFERRAL)
		return 1;
	if (x->zone != NULL && !zw_name_equal(x->zone, apex))
		return x->needs_de ? 1 : 2;
	return x->is_derived && x->outcome != ZW_PROVEN_ANSWER ? 3 : 4;
}

static const struct zw_exchange *
find_best(const struct zw_transcript *t, const uint8_t *apex, struct zw_query q,
    bool may_be_derived)
{
	const struct zw_exchange *best = NULL;

	for (size_t i = 0; i < t->exchanges.count; i++) {
		const struct zw_exchange *x = &t->exchanges.at[i];

		if (zw_query_equal(x->question, q) &&
		    (may_be_derived || !x->is_derived) &&
		    (best == NULL || rank(x, apex) >= rank(best, apex)))
			best = x;
	}
	return best;
}

const struct zw_exchange *
zw_transcript_find(const struct zw_transcript *t, const uint8_t *apex,
    struct zw_query q)
{
	return find_best(t, apex, q, true);
}

const struct zw_exchange *
zw_transcript_response(const struct zw_transcript *t, const uint8_t *apex,
    struct zw_query q)
{
	const struct zw_exchange *x = find_best(t, apex, q, false);

	return x != NULL && rank(x, apex) > 1 ? x : find_best(t, apex, q, true);
}

static bool
has_same_records(const struct zw_rrset *a, const struct zw_rrset *b)
{
	struct zw_rrset copy = *a;

	copy.ttl = b->ttl;
	return a->type == b->type &&
	    zw_name_equal(a->rrs->owner, b->rrs->owner) &&
	    zw_rrset_equal(&copy, b);
}

const char *
zw_exchange_flaw(const struct zw_exchange *x, const struct zw_rrset *set,
    bool nxdomain)
{
	bool agrees = set != NULL ?
	    x->set != NULL && has_same_records(x->set, set) :
	    x->outcome == (nxdomain ? ZW_PROVEN_NXDOMAIN : ZW_PROVEN_NODATA);

	return agrees ? x->flaw :
			"the response says one thing, and another proves "
			"something else";
}

void
zw_transcript_free(struct zw_transcript *t)
{
	free(t->exchanges.at);
	zw_arena_free(&t->arena);
}

bool
zw_alias_target(uint8_t next[ZW_NAME_MAX], struct zw_query query,
    const struct zw_rrset *set)
{
	const struct zw_rr *rr = set->rrs;

	if (query.type == ZW_CNAME)
		return false;
	if (rr->type == ZW_DNAME && zw_name_below(query.name, rr->owner))
		return zw_name_rebase(next, query.name, rr->owner,
		    rr->rdata.data);
	if (rr->type != ZW_CNAME)
		return false;
	zw_name_copy(next, rr->rdata.data);
	return true;
}
