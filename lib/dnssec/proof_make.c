/* Choosing the RRsets that prove the result of a look-up. */
#include "dnssec/cover.h"
#include "dnssec/denial_hash.h"
#include "dnssec/proof.h"

struct hash {
	uint8_t octets[ZW_HASHED_LEN];
};

struct zw_prover {
	const struct zw_store *zone;
	struct zw_denial params;
	const struct zw_codes *codes;
	struct zw_digest *digest;
	/*
	 * The hashes of the chain records, in order.  Without this index, the
	 * search for a predecessor could cross any amount of data.
	 */
	ZW_VECTOR(struct hash) hashes;
	struct zw_buf owner;

	/* The work in hand. */
	struct zw_query question;
	struct zw_reply *reply;
};

static const struct zw_rrset *
find_nsec(const struct zw_prover *p, const struct zw_node *node)
{
	return zw_node_find_ours(p->codes, node,
	    zw_denial_type(p->codes, p->params.kind));
}

static int
index_node(void *arg, const struct zw_node *node, struct zw_error *e)
{
	struct zw_prover *p = arg;
	const struct zw_denial *params = &p->params;
	const struct zw_rrset *set = find_nsec(p, node);
	struct hash hash;
	struct zw_denial_rr nsec;

	if (set == NULL ||
	    !zw_hashed_owner_parse(hash.octets, params->kind, node->owner,
		p->zone->apex))
		return 0;
	zw_denial_rr_unpack(&nsec, set->rrs);
	if (!zw_denial_same(params, &nsec.params))
		return params->kind == ZW_CHAIN_NSEC3 ?
		    0 :
		    zw_fail_at(e, &set->rrs->at,
			"the zone's NSEC2 records have mixed parameters");
	return ZW_APPEND(&p->hashes, e, hash);
}

static int
index_chain(struct zw_prover *p, struct zw_error *e)
{
	if (zw_denial_check(&p->params, p->zone->apex, e) != 0 ||
	    (p->digest = zw_digest_new(ZW_SHA1, e)) == NULL)
		return -1;
	return zw_store_each(p->zone, NULL, index_node, p, e);
}

struct zw_prover *
zw_prover_new(const struct zw_store *zone, struct zw_error *e)
{
	struct zw_prover *p = zw_alloc(1, sizeof(*p), e);

	if (p == NULL)
		return NULL;
	p->zone = zone;
	p->codes = &zone->ctx->codes;
	if (zw_denial_detect(zone, &p->params, e) != 0 ||
	    (zw_is_hashed(p->params.kind) && index_chain(p, e) != 0)) {
		zw_prover_free(p);
		return NULL;
	}
	return p;
}

void
zw_prover_free(struct zw_prover *p)
{
	if (p == NULL)
		return;
	zw_digest_free(p->digest);
	zw_buf_free(&p->owner);
	free(p->hashes.at);
	free(p);
}

void
zw_reply_free(struct zw_reply *reply)
{
	free(reply->sets.at);
	zw_arena_free(&reply->arena);
}

/* A name that has no records yields a node without RRsets. */
static int
find_node(struct zw_prover *p, const uint8_t *name, struct zw_node *node,
    struct zw_error *e)
{
	int found =
	    zw_store_find(p->zone, name, ZW_SEEK_AT, node, &p->reply->arena, e);

	if (found <= 0)
		*node = (struct zw_node){ .owner = name };
	return found < 0 ? -1 : 0;
}

/* Adds SET, unless it is NULL or the reply has it. */
static int
add_set(struct zw_prover *p, const struct zw_rrset *set, struct zw_error *e)
{
	const struct zw_rrset *known = p->reply->sets.at;

	for (size_t i = 0; set != NULL && i < p->reply->sets.count; i++)
		if (known[i].type == set->type &&
		    zw_name_equal(known[i].rrs->owner, set->rrs->owner))
			return 0;
	return set != NULL ? ZW_APPEND(&p->reply->sets, e, *set) : 0;
}

static int
find_plain_record(struct zw_prover *p, const uint8_t *name,
    const struct zw_rrset **nsec, struct zw_error *e)
{
	struct zw_node node;
	int more = 1;

	if (find_node(p, name, &node, e) != 0)
		return -1;
	while (more > 0 && (*nsec = find_nsec(p, &node)) == NULL)
		more = zw_store_find(p->zone, node.owner, ZW_SEEK_BEFORE, &node,
		    &p->reply->arena, e);
	return more > 0 ? zw_name_equal(node.owner, name) : more;
}

static int
find_hashed_record(struct zw_prover *p, const uint8_t *name,
    const struct zw_rrset **nsec, struct zw_error *e)
{
	size_t low = 0, high = p->hashes.count;
	uint8_t hash[ZW_HASHED_LEN];
	const uint8_t *found;
	struct zw_node node;

	if (zw_hash_owner(p->digest, &p->params, name, hash, e) != 0)
		return -1;
	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (memcmp(p->hashes.at[middle].octets, hash, sizeof(hash)) > 0)
			high = middle;
		else
			low = middle + 1;
	}
	found = p->hashes.at[(low > 0 ? low : p->hashes.count) - 1].octets;
	p->owner.len = 0;
	zw_put_hashed_owner(&p->owner, p->params.kind, found, p->zone->apex);
	if (zw_buf_check(&p->owner, e) != 0 ||
	    find_node(p, p->owner.data, &node, e) != 0)
		return -1;
	*nsec = find_nsec(p, &node);
	return memcmp(found, hash, sizeof(hash)) == 0;
}

/*
 * 1 with the chain record of NAME itself; 0 with the one before it, or with
 * NULL.
 */
static int
find_nearest_record(struct zw_prover *p, const uint8_t *name,
    const struct zw_rrset **nsec, struct zw_error *e)
{
	*nsec = NULL;
	if (p->params.kind == ZW_CHAIN_NSEC)
		return find_plain_record(p, name, nsec, e);
	return p->hashes.count > 0 ? find_hashed_record(p, name, nsec, e) : 0;
}

static int
add_nsec(struct zw_prover *p, const uint8_t *name, struct zw_error *e)
{
	const struct zw_rrset *nsec;

	if (find_nearest_record(p, name, &nsec, e) < 0)
		return -1;
	return add_set(p, nsec, e);
}

/* Denies the next closer name, and for NSEC2 the longer ones as well. */
static int
deny_below(struct zw_prover *p, const uint8_t *encloser, struct zw_error *e)
{
	const uint8_t *name = p->question.name;
	unsigned first = zw_name_labels(encloser) + 1,
		 last = p->params.kind == ZW_CHAIN_NSEC2 ?
	    zw_name_labels(name) :
	    first;

	for (unsigned n = first; n <= last; n++)
		if (add_nsec(p, zw_name_suffix(name, n), e) != 0)
			return -1;
	return 0;
}

/*
 * Adds the chain record of *NAME, which exists.  Where opt-out has left it out,
 * moves *NAME up to the closest provable encloser (RFC 5155 7.2.1) and returns
 * 1.
 */
static int
add_provable(struct zw_prover *p, const uint8_t **name, struct zw_error *e)
{
	const struct zw_rrset *nsec;
	int own, moved = 0;

	while ((own = find_nearest_record(p, *name, &nsec, e)) == 0 &&
	    p->params.kind == ZW_CHAIN_NSEC3 &&
	    zw_name_below(*name, p->zone->apex)) {
		*name = zw_name_parent(*name);
		moved = 1;
	}
	return own < 0 || add_set(p, nsec, e) != 0 ? -1 : moved;
}

/* Shows which types NAME has. */
static int
prove_types(struct zw_prover *p, const uint8_t *name, struct zw_error *e)
{
	int moved = add_provable(p, &name, e);

	return moved > 0 ? deny_below(p, name, e) : moved;
}

static size_t
set_size(const struct zw_rrset *set)
{
	size_t size = 0;

	for (size_t i = 0; i < set->count; i++)
		size += set->rrs[i].rdata.len;
	for (size_t i = 0; i < set->nsigs; i++)
		size += set->sigs[i].rdata.len;
	return size;
}

/*
 * An NSEC2 proof needs an RRset at the closest encloser.  For the apex, the
 * denial's SOA serves.
 */
static int
add_witness(struct zw_prover *p, const uint8_t *encloser, struct zw_error *e)
{
	const struct zw_rrset *best = NULL;
	struct zw_node node;

	if (p->params.kind != ZW_CHAIN_NSEC2 ||
	    zw_name_equal(encloser, p->zone->apex))
		return 0;
	if (find_node(p, encloser, &node, e) != 0)
		return -1;
	for (size_t i = 0; i < node.count; i++) {
		const struct zw_rrset *set = &node.sets[i];

		if (set->count > 0 && !zw_rrset_is_nsec(p->codes, set) &&
		    (best == NULL || set_size(set) < set_size(best)))
			best = set;
	}
	return add_set(p, best, e);
}

/* The closest encloser, no closer name, and what there is of the wildcard. */
static int
prove_absence(struct zw_prover *p, const uint8_t *encloser, struct zw_error *e)
{
	uint8_t wildcard[ZW_NAME_MAX];

	if (zw_is_hashed(p->params.kind) &&
	    (add_witness(p, encloser, e) != 0 ||
		add_provable(p, &encloser, e) < 0))
		return -1;
	if (deny_below(p, encloser, e) != 0)
		return -1;
	zw_wildcard_of(wildcard, encloser);
	return add_nsec(p, wildcard, e);
}

/* Copies of COUNT records, at the name that was asked for. */
static const struct zw_rr *
expand(struct zw_prover *p, const struct zw_rr *rrs, size_t count,
    struct zw_error *e)
{
	struct zw_rr *copies =
	    zw_arena_alloc(&p->reply->arena, count, sizeof(*copies), e);

	for (size_t i = 0; copies != NULL && i < count; i++) {
		copies[i] = rrs[i];
		copies[i].owner = p->question.name;
	}
	return copies;
}

/* RFC 4035 3.1.3.3 */
static int
answer_by_wildcard(struct zw_prover *p, const struct zw_lookup *found,
    struct zw_error *e)
{
	struct zw_rrset set = *found->set;

	if ((set.rrs = expand(p, set.rrs, set.count, e)) == NULL ||
	    (set.nsigs > 0 &&
		(set.sigs = expand(p, set.sigs, set.nsigs, e)) == NULL) ||
	    add_set(p, &set, e) != 0)
		return -1;
	return deny_below(p, found->encloser, e);
}

/* The IETF's DELEG that takes the place of the NS at CUT, or NULL. */
static const struct zw_rrset *
find_deleg(const struct zw_prover *p, const struct zw_node *cut)
{
	return p->question.ignores_deleg ?
	    NULL :
	    zw_node_find(cut, p->codes->ietf_deleg);
}

/* RFC 4035 3.1.4 and draft-ietf-dnsop-delext-10 4.1 */
static int
refer(struct zw_prover *p, const struct zw_node *cut, struct zw_error *e)
{
	const struct zw_rrset *ds = zw_node_find(cut, ZW_DS),
			      *deleg = find_deleg(p, cut);

	if (add_set(p, deleg, e) != 0 || add_set(p, ds, e) != 0 ||
	    add_set(p, zw_node_find_ours(p->codes, cut, p->codes->dsso), e) !=
		0)
		return -1;
	return ds != NULL && deleg == NULL ? 0 : prove_types(p, cut->owner, e);
}

/* Makes QUESTION the work in hand.  1 if it has ignored a cut. */
static int
look_up(struct zw_prover *p, struct zw_query question, struct zw_reply *reply,
    struct zw_lookup *found, struct zw_error *e)
{
	question.name = zw_arena_copy(&reply->arena, question.name,
	    zw_name_len(question.name), e);
	if (question.name == NULL)
		return -1;
	p->question = question;
	p->reply = reply;
	if (zw_zone_lookup(p->zone, question.name, question.type, found,
		&reply->arena, e) != 0)
		return -1;
	return !question.ignores_deleg ?
	    0 :
	    zw_lookup_ignore_deleg(p->zone, question.name, question.type, found,
		&reply->arena, e);
}

static int
bear_out(struct zw_prover *p, const struct zw_lookup *found, struct zw_error *e)
{
	if (found->outcome == ZW_FOUND_CUT)
		return refer(p, &found->node, e);
	if (found->set != NULL)
		return found->wildcard ? answer_by_wildcard(p, found, e) :
					 add_set(p, found->set, e);
	if (found->encloser != NULL)
		return prove_absence(p, found->encloser, e);
	return prove_types(p, p->question.name, e);
}

void
zw_reply_clear(struct zw_reply *reply)
{
	zw_arena_reset(&reply->arena);
	reply->sets.count = 0;
	reply->ns = (struct zw_rrset){ 0 };
	reply->hides_deleg = false;
}

int
zw_prove(struct zw_prover *p, struct zw_query question, struct zw_reply *reply,
    struct zw_error *e)
{
	const struct zw_lookup *found = &reply->found;
	int ignored;

	zw_reply_clear(reply);
	if ((ignored = look_up(p, question, reply, &reply->found, e)) < 0)
		return -1;
	if (found->outcome == ZW_FOUND_CUT) {
		reply->outcome = ZW_PROVEN_REFERRAL;
		if (find_deleg(p, &found->node) == NULL)
			reply->ns = *found->set;
	} else if (found->set != NULL) {
		reply->outcome =
		    found->wildcard ? ZW_PROVEN_WILDCARD : ZW_PROVEN_ANSWER;
	} else {
		reply->hides_deleg = ignored > 0;
		reply->outcome = found->outcome == ZW_FOUND_NODATA ?
		    ZW_PROVEN_NODATA :
		    ZW_PROVEN_NXDOMAIN;
		if (add_set(p, zw_node_find(&p->zone->top, ZW_SOA), e) != 0)
			return -1;
	}
	return bear_out(p, found, e);
}

int
zw_prove_also(struct zw_prover *p, struct zw_query question,
    struct zw_reply *reply, struct zw_error *e)
{
	struct zw_lookup found;

	if (look_up(p, question, reply, &found, e) < 0)
		return -1;
	return bear_out(p, &found, e);
}
