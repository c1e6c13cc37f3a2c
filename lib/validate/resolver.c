/*
 * Responses do not say which zone they are from, so this works out where the
 * cuts are.  That is only a claim: the rules demand a proof of each cut, and
 * the zone's signature where no cut is claimed.
 */
#include "validate/resolver.h"

#include "dnssec/cover.h"
#include "dnssec/dig.h"
#include "drafts/sigonly/osig.h"

static const struct zw_codes *
codes_of(const struct zw_resolver *r)
{
	return &r->transcript->ctx->codes;
}

static const struct zw_exchange *
find(const struct zw_resolver *r, const uint8_t *apex, struct zw_query q)
{
	return zw_transcript_find(r->transcript, apex, q);
}

static int
ask(struct zw_resolver *r, struct zw_query q, struct zw_error *e)
{
	struct zw_gaps *gaps = &r->gaps;

	gaps->misses++;
	for (size_t i = 0; i < gaps->questions.count; i++)
		if (zw_query_equal(gaps->questions.at[i], q))
			return 0;
	if ((q.name = zw_arena_copy(&gaps->arena, q.name, zw_name_len(q.name),
		 e)) == NULL)
		return -1;
	return ZW_APPEND(&gaps->questions, e, q);
}

int
zw_resolver_expect(struct zw_resolver *r, struct zw_query q, struct zw_error *e)
{
	return find(r, q.name, q) != NULL ? 0 : ask(r, q, e);
}

static bool
is_same_cut(const uint8_t *a, const uint8_t *b)
{
	return a == NULL || b == NULL ? a == b : zw_name_equal(a, b);
}

/*
 * Asks the question of X again, unless that has been tried: a later response to
 * it is no better, or an earlier one was the same.  So the asking always ends.
 */
static int
ask_again(struct zw_resolver *r, const struct zw_exchange *x,
    struct zw_error *e)
{
	bool tried = false, failed = x->outcome == ZW_PROVEN_REFERRAL;

	for (size_t i = 0; i < r->transcript->exchanges.count; i++) {
		const struct zw_exchange *y = &r->transcript->exchanges.at[i];

		if (y == x || y->is_derived ||
		    !zw_query_equal(x->question, y->question))
			continue;
		if (y > x ||
		    (y->outcome == x->outcome && is_same_cut(x->cut, y->cut))) {
			tried = true;
			failed |= y->outcome == ZW_UNPROVEN ||
			    y->outcome == ZW_PROVEN_REFERRAL;
		}
	}
	if (!tried)
		return ask(r, x->question, e);
	r->gaps.failures += failed;
	return 0;
}

static bool
is_signed_by(const struct zw_rrset *set, const uint8_t *signer)
{
	for (size_t i = 0; i < set->nsigs; i++)
		if (zw_name_equal(zw_rrsig_unpack(set->sigs[i].rdata).signer,
			signer))
			return true;
	return false;
}

/* Only at an apex do keys have the zone flag and sign in their own name. */
static bool
is_apex_keys(const struct zw_rrset *keys)
{
	for (size_t i = 0; i < keys->count; i++)
		if (zw_dnskey_has(keys->rrs[i].rdata, ZW_FLAG_ZONE))
			return is_signed_by(keys, keys->rrs->owner);
	return false;
}

/* The name at which X shows that a zone begins, or NULL. */
static const uint8_t *
shown_apex(const struct zw_codes *codes, const struct zw_exchange *x)
{
	const struct zw_rrset *set = x->set;

	if (set == NULL)
		return x->zone != NULL ? x->zone : x->cut;
	if (set->type == ZW_SOA ||
	    (set->type == ZW_DNSKEY && is_apex_keys(set)) ||
	    (zw_is_parent_side(codes, set->type) &&
		x->outcome == ZW_PROVEN_ANSWER &&
		zw_rrset_is(codes, set, set->type)))
		return set->rrs->owner;
	return NULL;
}

static bool
is_apex(const struct zw_resolver *r, const uint8_t *name)
{
	for (size_t i = 0; i < r->transcript->exchanges.count; i++) {
		const uint8_t *apex =
		    shown_apex(codes_of(r), &r->transcript->exchanges.at[i]);

		if (apex != NULL && zw_name_equal(apex, name))
			return true;
	}
	return false;
}

/*
 * Whether the zone APEX has answered for NAME or for one below it.  A denial
 * that lacked the DE flag counts only until a later response replaces it.
 */
static bool
is_inside(const struct zw_resolver *r, const uint8_t *apex, const uint8_t *name)
{
	for (size_t i = 0; i < r->transcript->exchanges.count; i++) {
		const struct zw_exchange *x = &r->transcript->exchanges.at[i];

		if (zw_name_within(zw_query_home(codes_of(r), x->question),
			name) &&
		    (x->set != NULL ?
			    is_signed_by(x->set, apex) :
			    x->zone != NULL && zw_name_equal(x->zone, apex)) &&
		    (!x->needs_de || find(r, apex, x->question) == x))
			return true;
	}
	return false;
}

/* The child would answer for its NS RRset, so the DS must show the cut. */
static struct zw_query
as_asked(const struct zw_resolver *r, const uint8_t *apex, struct zw_query q)
{
	if (q.type == ZW_NS && zw_name_below(q.name, apex) &&
	    is_apex(r, q.name))
		q.type = ZW_DS;
	return q;
}

int
zw_resolver_doubt(struct zw_resolver *r, const uint8_t *apex, struct zw_query q,
    struct zw_error *e)
{
	const struct zw_exchange *x = find(r, apex, as_asked(r, apex, q));

	if (x == NULL || x->outcome == ZW_UNPROVEN ||
	    x->outcome == ZW_PROVEN_ANSWER)
		return 0;
	if (x->is_derived || x->needs_de || x->outcome == ZW_PROVEN_REFERRAL ||
	    (x->zone != NULL && zw_name_below(x->zone, apex)))
		return ask_again(r, x, e);
	return 0;
}

/* 1 if a zone at NAME has answered for its keys, whether it has any or not. */
static int
has_zone(struct zw_resolver *r, const uint8_t *name, struct zw_error *e)
{
	const struct zw_query keys = { name, ZW_DNSKEY };
	const struct zw_exchange *x = find(r, name, keys);

	if (x == NULL)
		return zw_resolver_expect(r, keys, e);
	r->gaps.failures += x->outcome == ZW_UNPROVEN && is_apex(r, name);
	if (x->zone != NULL && zw_name_equal(x->zone, name))
		return 1;
	if (x->set == NULL)
		return is_apex(r, name) ? zw_resolver_doubt(r, name, keys, e) :
					  0;
	if (x->set->type != ZW_DNSKEY)
		return 0;
	return is_apex(r, name) ?
	    1 :
	    zw_resolver_expect(r, (struct zw_query){ name, ZW_SOA }, e);
}

/* The highest known cut between APEX and HOME, or NULL. */
static const uint8_t *
known_cut(const struct zw_resolver *r, const uint8_t *apex, const uint8_t *home)
{
	for (unsigned n = zw_name_labels(apex) + 1; n <= zw_name_labels(home);
	     n++)
		if (is_apex(r, zw_name_suffix(home, n)))
			return zw_name_suffix(home, n);
	return NULL;
}

/* Asks about each name from NAME up to APEX that could be a cut. */
static int
probe(struct zw_resolver *r, const uint8_t *apex, const uint8_t *name,
    struct zw_error *e)
{
	for (; zw_name_below(name, apex) && !is_inside(r, apex, name);
	     name = zw_name_parent(name))
		if (has_zone(r, name, e) < 0)
			return -1;
	return 0;
}

/*
 * The OSIG comes with the keys, or is asked for after a hint
 * (draft-stjohns-dnssec-sigonly-00 2.3.2 and 2.4).
 */
static int
look_up_osig(struct zw_resolver *r, struct zw_query q, struct zw_lookup *found,
    struct zw_error *e)
{
	const struct zw_exchange *x =
	    find(r, q.name, (struct zw_query){ q.name, ZW_DNSKEY });

	if (x == NULL || x->set == NULL)
		return 1;
	if ((found->set = zw_rrsets_find(x->answer, q.name, q.type)) != NULL) {
		found->outcome = ZW_FOUND_ANSWER;
		found->node =
		    (struct zw_node){ found->set->rrs->owner, found->set, 1 };
	} else if (zw_has_hint(x->set) && zw_resolver_expect(r, q, e) != 0) {
		return -1;
	}
	return 1;
}

/* The fewest labels that an RRSIG of SET claims. */
static unsigned
source_labels(const struct zw_rrset *set)
{
	unsigned labels = ZW_LABELS_MAX;

	for (size_t i = 0; i < set->nsigs; i++)
		labels =
		    ZW_MIN(labels, zw_rrsig_unpack(set->sigs[i].rdata).labels);
	return labels;
}

/* Describes X as the result of a look-up.  A denial gets no node. */
static int
describe(const struct zw_exchange *x, const uint8_t *apex,
    struct zw_lookup *found, struct zw_arena *arena, struct zw_error *e)
{
	const struct zw_query q = x->question;
	const struct zw_rrset *set = x->set;
	uint8_t *names;

	if (x->outcome == ZW_PROVEN_NXDOMAIN) {
		found->outcome = ZW_FOUND_NXDOMAIN;
		found->encloser = zw_name_suffix(q.name, zw_name_labels(apex));
	}
	if (set == NULL)
		return 1;
	if ((names = zw_arena_alloc(arena, 2, ZW_NAME_MAX, e)) == NULL)
		return -1;
	*found = (struct zw_lookup){ ZW_FOUND_ANSWER,
		{ set->rrs->owner, set, 1 }, set };
	if (!zw_name_equal(set->rrs->owner, q.name)) {
		found->outcome = ZW_FOUND_DNAME;
		if (zw_name_rebase(names, q.name, set->rrs->owner,
			set->rrs->rdata.data))
			found->target = names;
		return 1;
	}
	if (set->type != q.type) {
		found->outcome = ZW_FOUND_CNAME;
		found->target = set->rrs->rdata.data;
	}
	if (x->outcome == ZW_PROVEN_WILDCARD) {
		found->wildcard = true;
		found->encloser = zw_name_suffix(q.name, source_labels(set));
		zw_wildcard_of(names + ZW_NAME_MAX, found->encloser);
		found->node.owner = names + ZW_NAME_MAX;
	}
	return 1;
}

static int
look_up(struct zw_rrset_source *source, const uint8_t *apex, struct zw_query q,
    struct zw_lookup *found, struct zw_arena *arena, struct zw_error *e)
{
	struct zw_resolver *r = source->resolver;
	const uint8_t *home = zw_query_home(codes_of(r), q),
		      *cut = known_cut(r, apex, home);
	const struct zw_exchange *x = find(r, apex, q);
	bool at_apex = zw_name_equal(q.name, apex);
	int there;

	*found = (struct zw_lookup){ ZW_FOUND_NODATA, { apex } };
	if (at_apex && q.type == ZW_DNSKEY &&
	    (there = has_zone(r, apex, e)) <= 0)
		return there;
	if (cut != NULL) {
		found->outcome = ZW_FOUND_CUT;
		found->node = (struct zw_node){ cut, .place = ZW_CUT };
		return probe(r, apex, zw_name_parent(cut), e) != 0 ? -1 : 1;
	}
	if (x == NULL && at_apex && q.type == codes_of(r)->osig)
		return look_up_osig(r, q, found, e);
	if (x == NULL)
		return zw_resolver_expect(r, q, e) != 0 ? -1 : 1;
	/* The question went to a server above the zone. */
	if (x->cut != NULL && zw_name_within(apex, x->cut) &&
	    ask_again(r, x, e) != 0)
		return -1;
	if (x->outcome != ZW_UNPROVEN && probe(r, apex, home, e) != 0)
		return -1;
	return describe(x, apex, found, arena, e);
}

/* The authority section may also be for the targets of aliases. */
static bool
bears_on(const struct zw_codes *codes, const struct zw_exchange *x,
    const uint8_t *apex, const struct zw_rrset *set)
{
	if (!zw_name_within(set->rrs->owner, apex) ||
	    (set->type == ZW_NS && set->nsigs == 0))
		return false;
	if (set->type == ZW_SOA && !zw_name_equal(set->rrs->owner, apex))
		return false;
	return x->set == NULL ||
	    (x->outcome == ZW_PROVEN_WILDCARD && zw_rrset_is_nsec(codes, set));
}

static int
fill_reply(const struct zw_resolver *r, const struct zw_exchange *x,
    const uint8_t *apex, struct zw_reply *reply, struct zw_error *e)
{
	reply->outcome = x->outcome;
	if (x->set != NULL && ZW_APPEND(&reply->sets, e, *x->set) != 0)
		return -1;
	for (size_t i = 0; i < x->authority.count; i++)
		if (bears_on(codes_of(r), x, apex, &x->authority.at[i]) &&
		    ZW_APPEND(&reply->sets, e, x->authority.at[i]) != 0)
			return -1;
	return 0;
}

/*
 * Whether Y has signed data that cannot be true together with X.  That is
 * another answer, or data of the zone APEX where X shows no name or a cut.
 */
static bool
conflicts(const struct zw_resolver *r, const struct zw_exchange *x,
    const struct zw_exchange *y, const uint8_t *apex, bool shows_cut)
{
	if (y->set == NULL || y->set->nsigs == 0)
		return false;
	if (zw_query_equal(x->question, y->question))
		return zw_exchange_flaw(x, y->set, false) != NULL;
	return (shows_cut || x->outcome == ZW_PROVEN_NXDOMAIN) &&
	    y->outcome == ZW_PROVEN_ANSWER && y->set->type != ZW_NSEC &&
	    is_signed_by(y->set, apex) &&
	    zw_name_within(y->set->rrs->owner, x->question.name) &&
	    zw_name_within(zw_query_home(codes_of(r), y->question),
		x->question.name);
}

static int
reply_to(struct zw_rrset_source *source, const uint8_t *apex, struct zw_query q,
    struct zw_reply *reply, struct zw_error *e)
{
	struct zw_resolver *r = source->resolver;
	const struct zw_query asked = as_asked(r, apex, q);
	const struct zw_exchange *x = find(r, apex, asked);

	zw_reply_clear(reply);
	reply->outcome = ZW_UNPROVEN;
	if (x == NULL)
		return ask(r, asked, e);
	if (x->outcome == ZW_UNPROVEN) {
		r->gaps.failures++;
		return 0;
	}
	for (size_t i = 0; i < r->transcript->exchanges.count; i++) {
		const struct zw_exchange *y = &r->transcript->exchanges.at[i];

		if (y != x &&
		    conflicts(r, x, y, apex,
			asked.type != q.type && x->set == NULL)) {
			r->gaps.conflicts++;
			r->gaps.conflict = x->question;
		}
	}
	return fill_reply(r, x, apex, reply, e);
}

/* Of several referrals to one cut, the last counts. */
static int
referral(struct zw_rrset_source *source, const uint8_t *apex,
    const uint8_t *cut, struct zw_reply *reply, struct zw_error *e)
{
	const struct zw_resolver *r = source->resolver;

	zw_reply_clear(reply);
	for (size_t i = r->transcript->exchanges.count; i-- > 0;) {
		const struct zw_exchange *x = &r->transcript->exchanges.at[i];

		if (is_same_cut(x->cut, cut)) {
			reply->hides_deleg = !x->has_de;
			return fill_reply(r, x, apex, reply, e) != 0 ? -1 : 1;
		}
	}
	return 0;
}

struct zw_rrset_source *
zw_resolver_init(struct zw_resolver *r, const struct zw_transcript *transcript)
{
	*r = (struct zw_resolver){ { look_up, reply_to, referral, r },
		transcript };
	return &r->source;
}

/*
 * DE is set where the IETF's DELEG is in use (draft-ietf-dnsop-delext-10 5.1).
 */
void
zw_resolver_print(struct zw_buf *b, const struct zw_resolver *r)
{
	const struct zw_codes *codes = codes_of(r);

	for (size_t i = 0; i < r->gaps.questions.count; i++) {
		const struct zw_query q = r->gaps.questions.at[i];

		zw_dig_put_question(b, codes, q.name, q.type);
		if (r->transcript->shows_deleg || q.type == codes->ietf_deleg)
			zw_putf(b, " +ednsflags=0x%04x",
			    zw_flag_bit(codes->de));
		zw_put8(b, '\n');
	}
}

void
zw_resolver_free(struct zw_resolver *r)
{
	free(r->gaps.questions.at);
	zw_arena_free(&r->gaps.arena);
}
