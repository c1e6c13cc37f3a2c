#include "validate/transcript.h"

#include "dns/edns.h"
#include "drafts/deleg/deleg.h"
#include "drafts/deleg/referral.h"
#include "validate/validation.h"

/* One response, while it is taken apart. */
struct intake {
	struct zw_transcript *t;
	const struct zw_message *m;
	unsigned rcode;
	struct zw_rrsets answer, authority;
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

/* To drop such a record would leave an RRset that nobody was sent. */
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

/* Whatever a reader would take for the answer is what must be signed. */
static const struct zw_rrset *
find_answer(struct zw_rrsets sets, struct zw_query q)
{
	const struct zw_rrset *own = zw_rrsets_find(sets, q.name, q.type),
			      *dname = NULL;

	if (q.name[0] != 0)
		dname = find_above(sets, zw_name_parent(q.name), ZW_DNAME);
	if (own == NULL)
		own = zw_rrsets_find(sets, q.name, ZW_CNAME);
	return own == NULL || zw_is_synthesised(q.name, own, dname) ? dname :
								      own;
}

static const uint8_t *
find_cut(const struct intake *in, const uint8_t *name)
{
	const struct zw_rrset *ns = find_above(in->authority, name, ZW_NS);
	const uint8_t *cut;

	if (ns == NULL)
		ns = find_above(in->authority, name,
		    in->t->ctx->codes.ietf_deleg);
	cut = ns != NULL ? ns->rrs->owner : NULL;

	for (size_t i = 0; cut == NULL && i < in->authority.count; i++) {
		const struct zw_rrset *set = &in->authority.at[i];
		const uint8_t *parent = zw_deleg_parent(set->rrs->owner);

		if (parent != NULL)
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

static bool
is_alias(const struct zw_rrset *set, const uint8_t *name)
{
	return set->type == ZW_CNAME || !zw_name_equal(set->rrs->owner, name);
}

static struct zw_exchange
classify(const struct intake *in, struct zw_query q)
{
	struct zw_exchange x = { q, ZW_UNPROVEN, find_answer(in->answer, q),
		.answer = in->answer, .authority = in->authority };
	const struct zw_rrset *soa = find_above(in->authority, q.name, ZW_SOA);

	if (x.set != NULL) {
		/* After an alias, the code is that of the last name. */
		if (in->rcode == ZW_NOERROR ||
		    (is_alias(x.set, q.name) &&
			(in->rcode == ZW_NXDOMAIN || in->rcode == ZW_YXDOMAIN)))
			x.outcome = is_expanded(x.set) ? ZW_PROVEN_WILDCARD :
							 ZW_PROVEN_ANSWER;
		else
			x.set = NULL;
		return x;
	}
	if (in->rcode == ZW_NOERROR && soa == NULL &&
	    (in->m->flags & ZW_HEADER_AA) == 0 &&
	    (x.cut = find_cut(in, q.name)) != NULL) {
		x.outcome = ZW_PROVEN_REFERRAL;
	} else if (in->rcode == ZW_NOERROR || in->rcode == ZW_NXDOMAIN) {
		x.outcome = in->rcode == ZW_NOERROR ? ZW_PROVEN_NODATA :
						      ZW_PROVEN_NXDOMAIN;
		x.zone = soa != NULL ? soa->rrs->owner : NULL;
	}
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
		    ZW_APPEND(&in->t->exchanges, e, classify(&referral, q)) !=
			0)
			return -1;
	}
	return 0;
}

/* A server may stop at any alias, so silence says nothing of its target. */
static int
add_chain(const struct intake *in, struct zw_query q, struct zw_error *e)
{
	uint8_t next[ZW_NAME_MAX];

	for (unsigned n = 0; n <= ZW_ALIASES_MAX; n++) {
		struct zw_exchange x;

		if ((q.name = zw_arena_copy(&in->t->arena, q.name,
			 zw_name_len(q.name), e)) == NULL)
			return -1;
		x = classify(in, q);
		if (n > 0 && x.set == NULL && x.zone == NULL)
			break;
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

int
zw_transcript_add(struct zw_transcript *t, const struct zw_message *m,
    struct zw_error *e)
{
	const struct zw_codes *codes = &t->ctx->codes;
	struct intake in = { t, m, m->flags & ZW_HEADER_RCODE };
	const struct zw_rr *question;
	struct zw_edns edns;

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
	return add_chain(&in,
	    (struct zw_query){ question->owner, question->type }, e);
}

void
zw_transcript_free(struct zw_transcript *t)
{
	free(t->exchanges.at);
	zw_arena_free(&t->arena);
}
