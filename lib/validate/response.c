/* Loose records as a source, and the rules by which they are judged. */
#include "validate/response.h"

#include "dnssec/cover.h"
#include "drafts/deleg/referral.h"
#include "validate/transcript.h"
#include "validate/validation.h"

/* Finds the records of that name and type.  A zone exists if its keys do. */
static int
look_up(struct zw_rrset_source *source, const uint8_t *apex,
    struct zw_query query, struct zw_lookup *found, struct zw_arena *arena,
    struct zw_error *e)
{
	const struct zw_store *records =
	    ((struct zw_response *)source)->records;

	*found = (struct zw_lookup){ 0 };
	if (zw_store_find(records, query.name, ZW_SEEK_AT, &found->node, arena,
		e) < 0)
		return -1;
	found->set = zw_node_find(&found->node, query.type);
	found->outcome = found->set != NULL ? ZW_FOUND_ANSWER : ZW_FOUND_NODATA;
	return found->set != NULL || query.type != ZW_DNSKEY ||
	    !zw_name_equal(query.name, apex);
}

/* 1 if SET has an RRSIG in the name of the zone APEX or of a reference. */
static int
is_signed(const struct zw_response *response, const uint8_t *apex,
    const struct zw_rrset *set, struct zw_arena *arena, struct zw_error *e)
{
	int found = 0;

	for (size_t i = 0; found == 0 && i < set->nsigs; i++) {
		const uint8_t *signer =
		    zw_rrsig_unpack(set->sigs[i].rdata).signer;
		struct zw_node node;

		if (zw_name_equal(signer, apex))
			return 1;
		if (response->refs != NULL &&
		    zw_name_within(set->rrs->owner, apex) &&
		    (found = zw_store_find(response->refs, signer, ZW_SEEK_AT,
			 &node, arena, e)) > 0)
			found = zw_node_find(&node, ZW_DNSKEY) != NULL;
	}
	return found;
}

/* Leaves out glue, the targets of aliases and other zones' data. */
static bool
is_relevant(const struct zw_codes *codes, const uint8_t *apex,
    const uint8_t *name, const struct zw_rrset *set)
{
	return set->count > 0 &&
	    (zw_rrset_is_nsec(codes, set) ||
		zw_name_within(name, set->rrs->owner) ||
		zw_deleg_cut(codes, apex, name, set) != NULL);
}

struct gathering {
	struct zw_response *response;
	const uint8_t *apex, *name;
	struct zw_reply *reply;
};

static int
gather_node(void *arg, const struct zw_node *node, struct zw_error *e)
{
	const struct gathering *g = arg;
	struct zw_lookup copy;

	for (const struct zw_rrset *set = node->sets;
	     set < node->sets + node->count; set++) {
		int wanted = 0;

		if (is_relevant(&g->response->records->ctx->codes, g->apex,
			g->name, set) &&
		    (wanted = is_signed(g->response, g->apex, set,
			 &g->reply->arena, e)) < 0)
			return -1;
		/* The node lasts only for this call: it is looked up again. */
		if (wanted > 0 &&
		    (look_up(&g->response->source, g->apex,
			 (struct zw_query){ node->owner, set->type }, &copy,
			 &g->reply->arena, e) < 0 ||
			ZW_APPEND(&g->reply->sets, e, *copy.set) != 0))
			return -1;
	}
	return 0;
}

static int
gather(struct zw_rrset_source *source, const uint8_t *apex,
    struct zw_query query, struct zw_reply *reply, struct zw_error *e)
{
	struct gathering g = { (struct zw_response *)source, apex, query.name,
		reply };

	reply->outcome = ZW_PROVEN_ANSWER;
	reply->sets.count = 0;
	return zw_store_each(g.response->records, NULL, gather_node, &g, e);
}

struct zw_rrset_source *
zw_response_source(struct zw_response *response, const struct zw_store *records)
{
	*response = (struct zw_response){ { look_up, gather }, records };
	return &response->source;
}

static const struct zw_response *
response_of(const struct zw_validation *v)
{
	return (const struct zw_response *)v->config->source;
}

/* Picks the closest anchored zone.  For a DS, the parent comes first. */
static int
find_zone(struct zw_validation *v, const struct zw_step *s,
    struct zw_trusted_keys *zone, struct zw_error *e)
{
	const uint8_t *name = s->query.name;

	if (zw_trust_point(v->config, name) == NULL)
		return zw_fail(e, "no anchor is at or above %s", ZW_NAME(name));
	for (unsigned n = zw_name_labels(name) + 1; n-- > 0;) {
		const uint8_t *apex = zw_name_suffix(name, n);
		const struct zw_rrset *keys;
		int found = zw_is_trust_point(v->config, apex) ?
		    zw_apex_keys(v, apex, &keys, e) :
		    0;

		if (found < 0)
			return -1;
		if (found > 0)
			*zone = (struct zw_trusted_keys){ apex, keys };
		if (found > 0 && zw_name_within(s->home, apex))
			break;
	}
	if (zone->keys == NULL)
		return zw_deny(&v->result->why,
		    "the DNSKEY RRset of %s is not among the records",
		    ZW_NAME(zw_trust_point(v->config, name)));
	return zw_authenticate_anchored(v, zone->signer, zone->keys, e);
}

/* The closest name at or above HOME that has records of TYPE; 0 if none. */
static int
find_above(struct zw_validation *v, const uint8_t *home, uint16_t type,
    const uint8_t **owner, struct zw_error *e)
{
	struct zw_lookup found;

	for (*owner = home;; *owner = zw_name_parent(*owner)) {
		if (zw_look_up(v, *owner, *owner, type, &found, e) < 0)
			return -1;
		if (found.set != NULL || (*owner)[0] == 0)
			return found.set != NULL;
	}
}

/* Finds the zone's name, which the RRSIGs of a reference do not give. */
static int
name_zone(struct zw_validation *v, const struct zw_step *s,
    const uint8_t **apex, struct zw_error *e)
{
	int found = 1;

	if ((*apex = response_of(v)->zone) == NULL &&
	    (found = find_above(v, s->home, ZW_SOA, apex, e)) == 0 &&
	    (found = find_above(v, s->home, ZW_DNSKEY, apex, e)) == 0)
		return zw_fail_as(e, ZW_E_NO_ORIGIN,
		    "no SOA or DNSKEY record shows the zone of %s",
		    ZW_NAME(s->query.name));
	return found < 0 ? -1 : 0;
}

struct signers {
	struct zw_validation *v;
	ZW_VECTOR(struct zw_trusted_keys) sets;
};

static int
add_reference(void *arg, const struct zw_node *node, struct zw_error *e)
{
	struct signers *signers = arg;
	struct zw_node kept;

	if (zw_node_find(node, ZW_DNSKEY) == NULL)
		return 0;
	if (zw_store_find(response_of(signers->v)->refs, node->owner,
		ZW_SEEK_AT, &kept, &signers->v->arena, e) < 0)
		return -1;
	return ZW_APPEND(&signers->sets, e,
	    (struct zw_trusted_keys){ kept.owner,
		zw_node_find(&kept, ZW_DNSKEY), true });
}

/* The references, and the zone's own keys if an anchor leads to them. */
static int
find_signers(struct signers *signers, const uint8_t *apex, struct zw_error *e)
{
	struct zw_validation *v = signers->v;
	const struct zw_rrset *keys;
	int good = 0;

	if (zw_is_trust_point(v->config, apex) &&
	    (good = zw_apex_keys(v, apex, &keys, e)) > 0 &&
	    (good = zw_authenticate_anchored(v, apex, keys, e)) > 0)
		good = ZW_APPEND(&signers->sets, e,
		    (struct zw_trusted_keys){ apex, keys });
	if (good < 0)
		return -1;
	return zw_store_each(response_of(v)->refs, NULL, add_reference, signers,
	    e);
}

/* 1 with the name and the keys of the ZONE that has answered. */
static int
enter(struct zw_validation *v, const struct zw_step *s, struct zw_domain *zone,
    struct zw_error *e)
{
	struct signers signers = { v };
	struct zw_trusted_keys own = { 0 };
	const uint8_t *apex = NULL;
	int good = -1;

	if (response_of(v)->refs == NULL) {
		if ((good = find_zone(v, s, &own, e)) > 0 &&
		    ZW_APPEND(&signers.sets, e, own) != 0)
			good = -1;
		apex = own.signer;
	} else if (name_zone(v, s, &apex, e) == 0 &&
	    find_signers(&signers, apex, e) == 0) {
		good = signers.sets.count > 0 ?
		    1 :
		    zw_fail(e, "the references have no DNSKEY record");
	}
	if (good > 0) {
		zw_name_copy(zone->apex, apex);
		zone->authority = (struct zw_zone_keys){ zone->apex,
			zw_arena_copy(&v->arena, signers.sets.at,
			    signers.sets.count * sizeof(own), e),
			signers.sets.count };
		good = zone->authority.sets != NULL ? 1 : -1;
	}
	free(signers.sets.at);
	return good;
}

/* Returns 0 if the records have an RRset there that the zone has not signed. */
static int
check_signed(struct zw_validation *v, const uint8_t *apex, const uint8_t *name,
    uint16_t type, const struct zw_proof_result *f, struct zw_error *e)
{
	struct zw_lookup found;
	int good;

	if (zw_look_up(v, apex, name, type, &found, e) < 0)
		return -1;
	if (found.set == NULL || zw_is_synthesised(name, found.set, f->set))
		return 1;
	if ((good = is_signed(response_of(v), apex, found.set, &v->arena, e)) !=
	    0)
		return good;
	return zw_deny(&v->result->why, "%s is not signed by %s",
	    ZW_RRSET_LABEL(v->codes, name, type), ZW_NAME(apex));
}

/*
 * An unsigned DNAME or IETF DELEG would lead a reader astray.  The check ends
 * at the highest name that can be a cut, since the rest belongs to the child.
 */
static int
check_ancestors(struct zw_validation *v, const struct zw_step *s,
    const uint8_t *apex, const struct zw_proof_result *f, struct zw_error *e)
{
	const uint8_t *last = s->query.name;
	int good = 1;

	if (f->outcome == ZW_PROVEN_REFERRAL)
		last = f->cut;
	else if (f->outcome == ZW_PROVEN_OPTED_OUT && f->encloser != NULL)
		last = zw_name_suffix(last, zw_name_labels(f->encloser) + 1);
	for (unsigned n = 0; good > 0 && n <= zw_name_labels(last); n++) {
		const uint8_t *name = zw_name_suffix(last, n);

		if (n < zw_name_labels(last))
			good = check_signed(v, apex, name, ZW_DNAME, f, e);
		if (good > 0 && zw_name_below(name, apex))
			good = check_signed(v, apex, name, v->codes->ietf_deleg,
			    f, e);
	}
	return good;
}

/* A good proof does not cover an unsigned answer that stands beside it. */
static int
check_answer(struct zw_validation *v, const struct zw_step *s,
    const uint8_t *apex, const struct zw_proof_result *f, struct zw_error *e)
{
	const uint8_t *name = s->query.name,
		      *point = zw_trust_point(v->config, s->home);
	int good;

	if (f->outcome != ZW_UNPROVEN && point != NULL &&
	    zw_name_below(point, apex))
		return zw_deny(&v->result->why,
		    "%s answers for a name in %s, which has an anchor of its "
		    "own",
		    ZW_NAME(apex), ZW_NAME(point));
	if ((good = check_signed(v, apex, name, s->query.type, f, e)) <= 0)
		return good;
	return check_signed(v, apex, name, ZW_CNAME, f, e);
}

/*
 * A denial under opt-out may not pass over a wildcard that has the answer (RFC
 * 5155 8.7).  A referral may, so this is for records with a SOA and no cut.
 */
static int
check_opt_out(struct zw_validation *v, const struct zw_step *s,
    const uint8_t *apex, const struct zw_proof_result *f, struct zw_error *e)
{
	struct zw_lookup soa;
	const uint8_t *cut;

	if (!f->wildcard_answers || s->home != s->query.name)
		return 1;
	if (zw_look_up(v, apex, apex, ZW_SOA, &soa, e) < 0 ||
	    find_above(v, s->home, ZW_NS, &cut, e) < 0)
		return -1;
	if (soa.set == NULL || zw_name_below(cut, apex))
		return 1;
	return zw_deny(&v->result->why,
	    "the wildcard below %s has an answer, which is missing",
	    ZW_NAME(f->encloser));
}

static int
resolve(struct zw_validation *v, struct zw_step *s, struct zw_error *e)
{
	struct zw_domain zone = { 0 };
	struct zw_zone_proof proof;
	const struct zw_proof_result *f = &proof.finding;
	int good = enter(v, s, &zone, e);

	if (good > 0)
		good = zw_ask(v, &zone, s->query, &proof, e);
	if (good == 0 && v->trace->count > 0)
		zw_error_set(&v->result->why, NULL, "%s: %s",
		    v->trace->at[v->trace->count - 1].to,
		    v->trace->at[v->trace->count - 1].text);
	if (good > 0)
		v->result->why = f->why;
	if (good > 0 && f->outcome != ZW_UNPROVEN)
		good = check_ancestors(v, s, zone.apex, f, e);
	if (good > 0 && f->outcome == ZW_PROVEN_REFERRAL &&
	    zw_domain_has_adt(v, &zone))
		good =
		    zw_adt_judge(&proof.evidence, f->cut, &v->result->why, e);
	if (good > 0 && f->outcome == ZW_PROVEN_OPTED_OUT)
		good = check_opt_out(v, s, zone.apex, f, e);
	/* Whatever lies below a cut is not this zone's to sign. */
	if (good > 0 && f->outcome != ZW_PROVEN_REFERRAL &&
	    f->outcome != ZW_PROVEN_OPTED_OUT)
		good = check_answer(v, s, zone.apex, f, e);
	if (good <= 0 || f->outcome == ZW_UNPROVEN)
		return good < 0 ? -1 : ZW_BOGUS;
	v->result->proven = f->outcome;
	return f->outcome == ZW_PROVEN_OPTED_OUT ? ZW_INSECURE : ZW_SECURE;
}

const struct zw_rules zw_response_rules = { resolve, .strict = true };
