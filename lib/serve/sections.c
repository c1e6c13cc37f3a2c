/* Which RRsets a response has, and in which section. */
#include "dns/svcb.h"
#include "dnssec/cover.h"
#include "drafts/deleg/referral.h"
#include "serve/serving.h"

/* The look-up of one name: the question's, or the target of an alias. */
struct step {
	struct zw_server *s;
	struct zw_query query;
	uint16_t rclass;
	const struct zw_server_zone *zone;
	struct zw_reply *reply;
};

/* DO changes nothing in an unsigned zone. */
static bool
wants_dnssec(const struct step *t)
{
	return (t->s->edns.flags & ZW_EDNS_DO) != 0 &&
	    zw_types_has(&t->zone->store->types, ZW_RRSIG);
}

/* A signature-only zone serves no NSEC (its draft, 2.3.2.1). */
static bool
is_served(const struct step *t, const struct zw_rrset *set)
{
	return set->type != ZW_NSEC || t->zone->has_nsec;
}

/* Adds P, unless the response has it.  A cut has an NSEC on either side. */
static int
append(struct zw_server *s, struct zw_placed p, struct zw_error *e)
{
	for (size_t i = 0; i < s->placed.count; i++) {
		const struct zw_placed *old = &s->placed.at[i];

		if (old->set.type == p.set.type &&
		    (old->section == p.section || p.section == ZW_ADDITIONAL) &&
		    zw_name_equal(old->owner, p.owner) &&
		    zw_bytes_equal(old->set.rrs->rdata, p.set.rrs->rdata))
			return 0;
	}
	return ZW_APPEND(&s->placed, e, p);
}

/* SET with the RRSIGs that the query asks for (RFC 4035 3.1.1). */
static struct zw_placed
placed(const struct step *t, const struct zw_rrset *set,
    enum zw_section section)
{
	struct zw_placed p = { *set, set->rrs->owner, ZW_TTL_MAX, section };

	if (!wants_dnssec(t))
		p.set.nsigs = 0;
	return p;
}

static const struct zw_server_zone *
closest_zone(const struct step *t, const uint8_t *name)
{
	const struct zw_server_zone *best = NULL;

	for (size_t i = 0; i < t->s->zones.count; i++) {
		const struct zw_server_zone *zone = &t->s->zones.at[i];

		if ((t->rclass == ZW_CLASS_ANY ||
			t->rclass == zone->store->rclass) &&
		    zw_name_within(name, zone->store->apex) &&
		    (best == NULL ||
			zw_name_below(zone->store->apex, best->store->apex)))
			best = zone;
	}
	return best;
}

static int
prove(struct step *t, const struct zw_server_zone *zone, struct zw_error *e)
{
	t->zone = zone;
	return zw_deleg_prove(zone->prover, zone->store, t->query, t->reply, e);
}

/*
 * Gets the reply; 0 if no zone holds the name.  A child answers for its own DS
 * or DSSO only where the server lacks the parent (RFC 4035 3.1.4.1).
 */
static int
consult(struct step *t, struct zw_error *e)
{
	const uint8_t *name = t->query.name;
	const struct zw_server_zone *zone = closest_zone(t, name), *above;

	if (zone == NULL)
		return 0;
	if (zw_query_home(t->s->codes, t->query) != name &&
	    (above = closest_zone(t, zw_name_parent(name))) != NULL &&
	    above != zone) {
		if (prove(t, above, e) != 0)
			return -1;
		if (t->reply->outcome != ZW_PROVEN_REFERRAL)
			return 1;
	}
	return prove(t, zone, e) != 0 ? -1 : 1;
}

/* The host whose addresses are worth adding to RR, or NULL. */
static const uint8_t *
host_of(const struct zw_codes *codes, const struct zw_rr *rr)
{
	if (rr->type == ZW_NS)
		return rr->rdata.data;
	if (rr->type == ZW_MX)
		return rr->rdata.data + 2;
	if (rr->type == ZW_SRV)
		return rr->rdata.data + 6;
	if (rr->type == codes->deleg &&
	    !zw_rdata_is_opaque(codes, rr->type, rr->rdata))
		return zw_svcb_unpack(rr->rdata).target;
	return NULL;
}

static int
add_addresses(struct step *t, const struct zw_node *host, bool optional,
    struct zw_error *e)
{
	static const uint16_t types[] = { ZW_A, ZW_AAAA };

	for (size_t i = 0; i < ZW_COUNT(types); i++) {
		const struct zw_rrset *set = zw_node_find(host, types[i]);
		struct zw_placed p;

		if (set == NULL)
			continue;
		p = placed(t, set, ZW_ADDITIONAL);
		p.optional = optional;
		if (append(t->s, p, e) != 0)
			return -1;
	}
	return 0;
}

/* Only glue within the CUT of a referral must fit (RFC 9471 3). */
static int
add_hosts(struct step *t, const struct zw_rrset *set, const uint8_t *cut,
    struct zw_error *e)
{
	const struct zw_store *zone = t->zone->store;
	bool takes_glue = set->type != ZW_MX && set->type != ZW_SRV;

	for (size_t i = 0; i < set->count; i++) {
		const uint8_t *name = host_of(t->s->codes, &set->rrs[i]);
		struct zw_node host;
		int found;

		if (name == NULL || !zw_name_within(name, zone->apex))
			continue;
		if ((found = zw_store_find(zone, name, ZW_SEEK_AT, &host,
			 &t->reply->arena, e)) < 0)
			return -1;
		if (found == 0 || host.place == ZW_BELOW_DNAME ||
		    (!takes_glue &&
			(host.place == ZW_CUT || host.place == ZW_BELOW_CUT)))
			continue;
		if (add_addresses(t, &host,
			cut == NULL || !zw_name_within(name, cut), e) != 0)
			return -1;
	}
	return 0;
}

/* The reply's RRsets from FIRST on.  Without DO, that is a referral's DELEG. */
static int
add_authority(struct step *t, size_t first, struct zw_error *e)
{
	bool refers = t->reply->outcome == ZW_PROVEN_REFERRAL;

	for (size_t i = first; i < t->reply->sets.count; i++) {
		const struct zw_rrset *set = &t->reply->sets.at[i];
		bool is_deleg = refers &&
		    (set->type == t->s->codes->deleg ||
			set->type == t->s->codes->ietf_deleg);

		if (!is_served(t, set) || (!is_deleg && !wants_dnssec(t)))
			continue;
		if (append(t->s, placed(t, set, ZW_AUTHORITY), e) != 0 ||
		    (is_deleg && add_hosts(t, set, NULL, e) != 0))
			return -1;
	}
	return 0;
}

static int
refer(struct step *t, struct zw_error *e)
{
	struct zw_rrset ns = t->reply->ns;

	ns.nsigs = 0;
	if (ns.count > 0 &&
	    (append(t->s, placed(t, &ns, ZW_AUTHORITY), e) != 0 ||
		add_hosts(t, &ns, ns.rrs->owner, e) != 0))
		return -1;
	/*
	 * That there is no DELEG takes proof too (draft-ietf-dnsop-delext-10
	 * 4.1).
	 */
	if (ns.count > 0 && !t->query.ignores_deleg &&

	    zw_prove_also(t->zone->prover,
		(struct zw_query){ ns.rrs->owner, t->s->codes->ietf_deleg },
		t->reply, e) != 0)
		return -1;
	return add_authority(t, 0, e);
}

/* RFC 2308 3 */
static int
add_soa(struct step *t, struct zw_error *e)
{
	const struct zw_store *zone = t->zone->store;
	struct zw_placed soa =
	    placed(t, zw_node_find(&zone->top, ZW_SOA), ZW_AUTHORITY);

	soa.ttl_max = zone->minimum;
	return append(t->s, soa, e);
}

/* An answer has the name as it was asked for, also that of a wildcard. */
static int
add_answer(struct step *t, const struct zw_rrset *set, struct zw_error *e)
{
	struct zw_placed p = placed(t, set, ZW_ANSWER);

	p.owner = t->query.name;
	/* These two ask for the RRSIGs, even without DO (RFC 3225 3). */
	if (t->query.type == ZW_ANY || t->query.type == ZW_RRSIG)
		p.set.nsigs = set->nsigs;
	if (t->query.type == ZW_RRSIG && set->nsigs > 0)
		p.set.count = 0;
	if (append(t->s, p, e) != 0)
		return -1;
	return add_hosts(t, &p.set, NULL, e);
}

/* The OSIG goes where the DNSKEY RRset's RRSIGs go (its draft, 2.3.2.1). */
static bool
is_answer(const struct step *t, const struct zw_node *node,
    const struct zw_rrset *set)
{
	const struct zw_codes *codes = t->s->codes;

	if (t->query.type == ZW_DNSKEY && node->place == ZW_APEX &&
	    wants_dnssec(t) && zw_rrset_is(codes, set, codes->osig))
		return true;
	return zw_rrset_answers(codes, set, t->query.type) && is_served(t, set);
}

static int
answer(struct step *t, struct zw_error *e)
{
	const struct zw_node *node = &t->reply->found.node;
	bool empty = true;

	for (size_t i = 0; i < node->count; i++) {
		if (!is_answer(t, node, &node->sets[i]))
			continue;
		if (add_answer(t, &node->sets[i], e) != 0)
			return -1;
		empty = false;
	}
	return empty ? add_soa(t, e) : 0;
}

/* RFC 6672 3.1 and 2.2 */
static int
redirect(struct step *t, struct zw_error *e)
{
	const struct zw_lookup *found = &t->reply->found;
	struct zw_rr *cname;
	struct zw_rrset set = { .count = 1, .type = ZW_CNAME };

	if (append(t->s, placed(t, found->set, ZW_ANSWER), e) != 0)
		return -1;
	if (found->target == NULL) {
		t->s->rcode = ZW_YXDOMAIN;
		return 0;
	}
	if ((cname = zw_arena_copy(&t->reply->arena, found->set->rrs,
		 sizeof(*cname), e)) == NULL)
		return -1;
	cname->owner = t->query.name;
	cname->type = ZW_CNAME;
	cname->rdata = zw_name_bytes(found->target);
	set.rrs = cname;
	return append(t->s, placed(t, &set, ZW_ANSWER), e);
}

/* Places the reply, and sets *NEXT to the name that the search goes on with. */
static int
place(struct step *t, const uint8_t **next, struct zw_error *e)
{
	const struct zw_lookup *found = &t->reply->found;
	int status;

	*next = NULL;
	if (t->reply->outcome == ZW_PROVEN_REFERRAL)
		return refer(t, e);
	if (t->reply->outcome == ZW_PROVEN_NXDOMAIN)
		t->s->rcode = ZW_NXDOMAIN;
	if (t->reply->hides_deleg)
		t->s->error = ZW_EDE_NEW_DELEGATION_ONLY;
	if (found->set == NULL)
		status = add_soa(t, e);
	else if (found->outcome == ZW_FOUND_ANSWER)
		status = answer(t, e);
	else if (found->outcome == ZW_FOUND_CNAME)
		status = add_answer(t, found->set, e);
	else
		status = redirect(t, e);
	if (t->query.type != ZW_CNAME)
		*next = found->target;
	return status != 0 ? -1 : add_authority(t, 1, e);
}

/*
 * The first name decides AA, and the last the code (RFC 6604).  A loop of
 * aliases adds nothing new, and ends with the chain.
 */
int
zw_server_resolve(struct zw_server *s, const struct zw_rr *question,
    struct zw_error *e)
{
	const bool has_de = (s->edns.flags & zw_flag_bit(s->codes->de)) != 0;
	const uint8_t *name = question->owner;

	for (size_t n = 0; n < ZW_CHAIN_MAX && name != NULL; n++) {
		struct step t = { s, { name, question->type, !has_de },
			question->rclass, .reply = &s->replies[n] };
		int served = consult(&t, e);

		if (served == 0 && n == 0)
			s->rcode = ZW_REFUSED;
		if (served <= 0)
			return served;
		/* No server knows all classes (RFC 1034 3.7.1). */
		if (n == 0)
			s->authoritative = t.rclass != ZW_CLASS_ANY &&
			    t.reply->outcome != ZW_PROVEN_REFERRAL;
		if (place(&t, &name, e) != 0)
			return -1;
	}
	return 0;
}
