/* Loose records as a source, and the rules by which they are judged. */
#include "validator/response.h"

#include "dnssec/cover.h"
#include "extensions/deleg/referral.h"
#include "validator/validation.h"

/* Whatever they have at that name and type.  A zone is there with its keys. */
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

/* A server adds addresses, the targets of aliases and other zones' data. */
static bool
is_relevant(const struct zw_codes *codes, const uint8_t *apex,
    const uint8_t *name, const struct zw_rrset *set)
{
	if (set->count == 0 ||
	    (!zw_rrset_is_nsec(codes, set) &&
		!zw_name_within(name, set->rrs->owner) &&
		zw_deleg_cut(codes, apex, name, set) == NULL))
		return false;
	for (size_t i = 0; i < set->nsigs; i++)
		if (zw_name_equal(zw_rrsig_unpack(set->sigs[i].rdata).signer,
			apex))
			return true;
	return false;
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

	/* The node lasts only for this call, so it is looked up again. */
	for (const struct zw_rrset *set = node->sets;
	     set < node->sets + node->count; set++)
		if (is_relevant(&g->response->records->ctx->codes, g->apex,
			g->name, set) &&
		    (look_up(&g->response->source, g->apex,
			 (struct zw_query){ node->owner, set->type }, &copy,
			 &g->reply->arena, e) < 0 ||
			ZW_APPEND(&g->reply->sets, e, *copy.set) != 0))
			return -1;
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

/* A zone is asked for its own DS only when nothing above it will do. */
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

/* RFC 6672 5.3.1 */
static bool
is_synthesised(const uint8_t *name, const struct zw_rrset *cname,
    const struct zw_rrset *dname)
{
	uint8_t target[ZW_NAME_MAX];

	return cname->type == ZW_CNAME && cname->count == 1 && dname != NULL &&
	    dname->type == ZW_DNAME && zw_name_below(name, dname->rrs->owner) &&
	    zw_name_rebase(target, name, dname->rrs->owner,
		dname->rrs->rdata.data) &&
	    zw_name_equal(target, cname->rrs->rdata.data);
}

/* A good proof must not lend its verdict to an answer that nobody signed. */
static int
check_answer(struct zw_validation *v, const struct zw_step *s,
    const uint8_t *apex, const struct zw_finding *f, struct zw_error *e)
{
	const uint8_t *name = s->query.name,
		      *point = zw_trust_point(v->config, s->home);
	const uint16_t types[] = { s->query.type, ZW_CNAME };
	struct zw_lookup found;

	if (f->outcome != ZW_UNPROVEN && point != NULL &&
	    zw_name_below(point, apex))
		return zw_deny(&v->result->why,
		    "%s answers for a name in %s, which has an anchor of its "
		    "own",
		    ZW_NAME(apex), ZW_NAME(point));
	for (size_t i = 0; i < ZW_COUNT(types); i++) {
		if (zw_look_up(v, apex, name, types[i], &found, e) < 0)
			return -1;
		if (found.set != NULL &&
		    !is_relevant(v->codes, apex, name, found.set) &&
		    !is_synthesised(name, found.set, f->set))
			return zw_deny(&v->result->why,
			    "%s is not signed by %s",
			    ZW_RRSET_LABEL(v->codes, name, types[i]),
			    ZW_NAME(apex));
	}
	return 1;
}

static int
resolve(struct zw_validation *v, struct zw_step *s, struct zw_error *e)
{
	struct zw_trusted_keys keys = { 0 };
	struct zw_domain zone = { .authority = { zone.apex, &keys, 1 } };
	struct zw_zone_proof proof;
	const struct zw_finding *f = &proof.finding;
	int good = find_zone(v, s, &keys, e);

	if (good > 0) {
		zw_name_copy(zone.apex, keys.signer);
		good = zw_ask(v, &zone, s->query, &proof, e);
	}
	if (good == 0 && v->trace->count > 0)
		zw_error_set(&v->result->why, NULL, "%s: %s",
		    v->trace->at[v->trace->count - 1].to,
		    v->trace->at[v->trace->count - 1].text);
	if (good > 0)
		v->result->why = f->why;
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
