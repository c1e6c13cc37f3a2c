#include "validator/response.h"

#include "dnssec/cover.h"
#include "dnssec/lookup.h"

/* Whether an RRSIG counts the labels of the owner, as no historic one does. */
static bool
is_signed_in_place(const struct zw_rrset *set)
{
	for (size_t i = 0; i < set->nsigs; i++)
		if (zw_rrsig_unpack(set->sigs[i].rdata).labels ==
		    zw_rrsig_labels(set->rrs->owner))
			return true;
	return false;
}

/* Judges a reply as if the zone's RRSIGs were good. */
static int
rehearse(const struct zw_store *zone, struct zw_reply *reply,
    struct zw_query query, struct zw_error *e)
{
	struct zw_authentic *sets = zw_arena_alloc(&reply->arena,
	    reply->sets.count + 1, sizeof(*sets), e);
	struct zw_evidence evidence = { &zone->ctx->codes, zone->apex, sets };
	struct zw_finding finding = { ZW_UNPROVEN };

	if (sets == NULL)
		return -1;
	for (; evidence.count < reply->sets.count; evidence.count++) {
		const struct zw_rrset *set = &reply->sets.at[evidence.count];

		if (set->nsigs == 0) {
			zw_error_set(e, &set->rrs->at, "%s is not signed",
			    ZW_SET_LABEL(evidence.codes, set->rrs->owner,
				set->type));
			return 1;
		}
		sets[evidence.count] = (struct zw_authentic){ *set,
			is_signed_in_place(set) ?
			    zw_rrsig_labels(set->rrs->owner) :
			    zw_rrsig_unpack(set->sigs->rdata).labels };
	}
	if (zw_judge(&evidence, query, &finding, e) != 0)
		return -1;
	if (finding.outcome != ZW_UNPROVEN)
		return 0;
	zw_error_set(e, NULL, "the zone has no proof: %s", finding.why.text);
	return 1;
}

static int
find_set(const struct zw_store *store, const uint8_t *name, uint16_t type,
    const struct zw_rrset **set, struct zw_arena *arena, struct zw_error *e)
{
	struct zw_node node;
	int found = zw_store_find(store, name, ZW_SEEK_AT, &node, arena, e);

	*set = found > 0 ? zw_node_find(&node, type) : NULL;
	return found < 0 ? -1 : *set != NULL;
}

static int
print_reply(struct zw_buf *b, struct zw_style style,
    const struct zw_store *zone, struct zw_reply *reply, struct zw_error *e)
{
	const struct zw_codes *codes = &zone->ctx->codes;
	const struct zw_rrset *keys, *osigs;
	int found =
	    find_set(zone, zone->apex, ZW_DNSKEY, &keys, &reply->arena, e);

	if (found == 0)
		zw_error_set(e, NULL, "the zone has no DNSKEY set");
	if (found <= 0)
		return found < 0 ? -1 : 1;
	if (find_set(zone, zone->apex, codes->osig, &osigs, &reply->arena, e) <
	    0)
		return -1;
	if (osigs != NULL && !zw_set_is(codes, osigs, codes->osig))
		osigs = NULL;
	zw_rrset_print(b, style, &reply->ns);
	for (size_t i = 0; i < reply->sets.count; i++) {
		const struct zw_rrset *set = &reply->sets.at[i];

		if ((set->type != ZW_DNSKEY &&
			(osigs == NULL || set->type != osigs->type)) ||
		    !zw_name_equal(set->rrs->owner, zone->apex))
			zw_rrset_print(b, style, set);
	}
	zw_rrset_print(b, style, keys);
	/* draft-stjohns-dnssec-sigonly-00 2.3.2.1 */
	if (osigs != NULL)
		zw_rrset_print(b, style, osigs);
	return 0;
}

int
zw_response_print(struct zw_buf *b, struct zw_style style,
    const struct zw_store *zone, struct zw_query query, struct zw_error *e)
{
	struct zw_prover *prover = zw_prover_new(zone, e);
	struct zw_reply reply = { 0 };
	int status = -1;

	if (prover != NULL && zw_prove(prover, query, &reply, e) == 0 &&
	    (status = rehearse(zone, &reply, query, e)) == 0)
		status = print_reply(b, style, zone, &reply, e);
	zw_reply_free(&reply);
	zw_prover_free(prover);
	return status;
}

/* A step of the check returns 1 to go on, and 0 once it has a reason not to. */
struct check {
	struct zw_validator *v;
	const struct zw_store *records;
	struct zw_query query;
	struct zw_finding *finding;

	const uint8_t *apex;
	const struct zw_rrset *keys;
	ZW_VECTOR(struct zw_authentic) sets;
};

static int ZW_PRINTF(2, 3) reject(struct check *c, const char *format, ...)
{
	va_list ap;

	*c->finding = (struct zw_finding){ ZW_UNPROVEN };
	va_start(ap, format);
	zw_error_vset(&c->finding->why, NULL, format, ap);
	va_end(ap);
	return 0;
}

/* Passes on the result of a step of the validator. */
static int
explain(struct check *c, int good, struct zw_error *e)
{
	const struct zw_trail *trail = &c->v->trail;

	if (good != 0)
		return good;
	if (trail->failed)
		return zw_fail_memory(e);
	return reject(c, "%s: %s", trail->at[trail->count - 1].to,
	    trail->at[trail->count - 1].text);
}

/* A zone is asked for its own DS only when nothing above it will do. */
static int
find_zone(struct check *c, struct zw_error *e)
{
	const uint8_t *name = c->query.name;
	bool upward = zw_is_parental(&c->v->ctx->codes, c->query.type);

	if (zw_trust_point(c->v, name) == NULL)
		return zw_fail(e, "no anchor is at or above %s", ZW_NAME(name));
	for (unsigned n = zw_name_labels(name) + 1; n-- > 0;) {
		const uint8_t *apex = zw_name_suffix(name, n);
		const struct zw_rrset *keys;
		int found = zw_is_trust_point(c->v, apex) ?
		    find_set(c->records, apex, ZW_DNSKEY, &keys, &c->v->arena,
			e) :
		    0;

		if (found < 0)
			return -1;
		if (found == 0)
			continue;
		c->apex = apex;
		c->keys = keys;
		if (apex != name || !upward)
			break;
	}
	if (c->keys == NULL)
		return reject(c,
		    "the DNSKEY set of %s is not among the records",
		    ZW_NAME(zw_trust_point(c->v, name)));
	return explain(c, zw_authenticate_anchored(c->v, c->apex, c->keys, e),
	    e);
}

/* A server adds addresses, the targets of aliases and other zones' data. */
static bool
is_relevant(const struct check *c, const struct zw_rrset *set)
{
	if (set->count == 0 ||
	    (!zw_set_is_link(&c->v->ctx->codes, set) &&
		!zw_name_within(c->query.name, set->rrs->owner)))
		return false;
	for (size_t i = 0; i < set->nsigs; i++)
		if (zw_name_equal(zw_rrsig_unpack(set->sigs[i].rdata).signer,
			c->apex))
			return true;
	return false;
}

/* A cursor's sets last only until its next step, so this takes its own. */
static int
admit(struct check *c, const uint8_t *owner, uint16_t type, struct zw_error *e)
{
	const struct zw_rrset *set;
	struct zw_authentic authentic, *slot;
	int good = find_set(c->records, owner, type, &set, &c->v->arena, e);

	if (good <= 0)
		return good < 0 ? -1 : 1;
	good =
	    zw_admit(c->v, ZW_AUTHORITY(c->apex, c->keys), set, &authentic, e);
	if (good <= 0)
		return explain(c, good, e);
	if ((slot = ZW_PUSH(&c->sets, e)) == NULL)
		return -1;
	*slot = authentic;
	return 1;
}

static int
admit_all(struct check *c, struct zw_error *e)
{
	struct zw_nodes nodes = { .store = c->records };
	struct zw_node node;
	int good = 1, more = 0;

	while (good > 0 && (more = zw_nodes_next(&nodes, &node, e)) > 0)
		for (size_t i = 0; good > 0 && i < node.count; i++)
			if (is_relevant(c, &node.sets[i]))
				good =
				    admit(c, node.owner, node.sets[i].type, e);
	zw_nodes_close(&nodes);
	return more < 0 ? -1 : good;
}

/* RFC 6672 5.3.1 */
static bool
is_synthesised(const struct check *c, const struct zw_rrset *cname)
{
	const struct zw_rrset *dname = c->finding->set;
	uint8_t target[ZW_NAME_MAX];

	return cname->type == ZW_CNAME && cname->count == 1 && dname != NULL &&
	    dname->type == ZW_DNAME &&
	    zw_name_below(c->query.name, dname->rrs->owner) &&
	    zw_name_rebase(target, c->query.name, dname->rrs->owner,
		dname->rrs->rdata.data) &&
	    zw_name_equal(target, cname->rrs->rdata.data);
}

/* A good proof must not lend its verdict to an answer that nobody signed. */
static int
refuse_unsigned(struct check *c, uint16_t type, struct zw_error *e)
{
	const struct zw_rrset *set;
	int found =
	    find_set(c->records, c->query.name, type, &set, &c->v->arena, e);

	if (found < 0)
		return -1;
	if (found == 0 || is_relevant(c, set) || is_synthesised(c, set))
		return 1;
	return reject(c, "%s is not signed by %s",
	    ZW_SET_LABEL(&c->v->ctx->codes, c->query.name, type),
	    ZW_NAME(c->apex));
}

static int
conclude(struct check *c, struct zw_error *e)
{
	struct zw_evidence evidence = { &c->v->ctx->codes, c->apex,
		zw_arena_copy(&c->v->arena, c->sets.at,
		    c->sets.count * sizeof(*c->sets.at), e),
		c->sets.count };
	const uint8_t *point = zw_trust_point(c->v,
	    zw_is_parental(evidence.codes, c->query.type) ?
		zw_name_parent(c->query.name) :
		c->query.name);
	int good;

	if (evidence.sets == NULL ||
	    zw_judge(&evidence, c->query, c->finding, e) != 0)
		return -1;
	/* Whatever lies below a cut is not this zone's to sign. */
	if (c->finding->outcome == ZW_PROVEN_REFERRAL ||
	    c->finding->outcome == ZW_PROVEN_OPTED_OUT)
		return 1;
	if (c->finding->outcome != ZW_UNPROVEN && point != NULL &&
	    zw_name_below(point, c->apex))
		return reject(c,
		    "%s answers for a name in %s, which has an anchor of its "
		    "own",
		    ZW_NAME(c->apex), ZW_NAME(point));
	if ((good = refuse_unsigned(c, c->query.type, e)) <= 0)
		return good;
	return refuse_unsigned(c, ZW_CNAME, e);
}

int
zw_response_check(struct zw_validator *v, const struct zw_store *records,
    struct zw_query query, struct zw_finding *finding, struct zw_error *e)
{
	struct check c = { v, records, query, finding };
	int good = find_zone(&c, e);

	if (good > 0 && (good = admit_all(&c, e)) > 0)
		good = conclude(&c, e);
	free(c.sets.at);
	return good < 0 ? -1 : 0;
}
