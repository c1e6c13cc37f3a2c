/* For each RRset: whether it stays, which RRSIGs stay, and which keys sign. */
#include "drafts/talink/historic.h"
#include "sign/signing.h"

struct planner {
	const struct zw_signing *s;
	struct zw_part *part;
	struct zw_sign_plan *plan;
	struct zw_types types;
};

static bool
is_signed(const struct zw_signing *s, const struct zw_node *node,
    const struct zw_rrset *set)
{
	const struct zw_codes *codes = &s->ctx->codes;

	/* The digest comes last, and so does its signature. */
	if (node->place == ZW_APEX && set->type == ZW_ZONEMD && s->zonemd != 0)
		return false;
	return zw_must_sign(codes, s->zone->apex, node, set) &&
	    zw_is_selected(&s->params->selection, codes, node, set->type);
}

/*
 * The signer whose old signature on SET stays in the place of its successor's;
 * or NULL.
 */
static const struct zw_signing_key *
find_predecessor(const struct zw_signing *s, const struct zw_rrset *set,
    const struct zw_rrset *old)
{
	for (uint32_t i = 0;
	     old != NULL && old->nsigs == 1 && i < s->signers.count; i++)
		if (s->signers.at[i].role->hands_over &&
		    zw_old_sig_fits(s, s->signers.at[i].key, set, old->sigs) &&
		    zw_rrset_equal(set, old))
			return &s->signers.at[i];
	return NULL;
}

/* Gives SET the RRSIGs that stay, a slot for each key, and room for a hint. */
static int
plan_set(struct planner *d, const struct zw_node *node, struct zw_rrset *set,
    bool sign, const struct zw_rrset *old, struct zw_error *e)
{
	const struct zw_signing *s = d->s;
	bool at_apex = node->place == ZW_APEX;
	bool is_keys = at_apex && zw_is_key_type(set->type);
	const struct zw_signing_key *predecessor =
	    is_keys ? NULL : find_predecessor(s, set, old);
	size_t given = set->nsigs, count = 0;
	struct zw_rr *sigs;

	set->nsigs = 0;
	if (!sign && set->type != ZW_DNSKEY)
		return 0;
	sigs = zw_arena_alloc(&d->part->arena,
	    given + s->signers.count + at_apex, sizeof(*sigs), e);
	if (sigs == NULL)
		return -1;
	for (size_t i = 0; i < given; i++)
		if (is_keys || zw_is_historic(node, &set->sigs[i]))
			sigs[count++] = set->sigs[i];
	for (uint32_t i = 0; sign && i < s->signers.count; i++) {
		if (predecessor != NULL &&
			    predecessor->key->fields.algorithm ==
				s->signers.at[i].key->fields.algorithm ?
			predecessor == &s->signers.at[i] :
			zw_key_signs(&s->signers.at[i], at_apex, set->type) ||
			    (s->signers.at[i].role->keeps_sigs &&
				zw_rrset_names_key(old,
				    &s->signers.at[i].key->rr)))
			d->plan->slots[d->plan->nslots++] =
			    (struct zw_sig_slot){ .set = set,
				    .sig = &sigs[count++],
				    .old = old,
				    .signer = i,
				    .at_apex = at_apex };
	}
	set->sigs = sigs;
	set->nsigs = count;
	return 0;
}

/* The next name is lower-cased, since old validators do so (RFC 6840 5.1). */
static int
make_nsec(struct planner *d, const struct zw_node *node, const uint8_t *next,
    struct zw_rrset *set, struct zw_error *e)
{
	struct zw_arena *arena = &d->part->arena;
	struct zw_rr *rr = zw_arena_alloc(arena, 1, sizeof(*rr), e);
	struct zw_buf *rdata = &d->part->aux;

	rdata->len = 0;
	zw_put_bytes(rdata, zw_name_bytes(next));
	zw_put_node_bitmap(rdata, &d->s->chain, node, &d->types);
	if (rr == NULL || zw_buf_check(rdata, e) != 0)
		return -1;
	zw_name_lower(rdata->data, rdata->data);
	*rr = (struct zw_rr){ .owner = node->owner,
		.type = ZW_NSEC,
		.rdata = { zw_arena_copy(arena, rdata->data, rdata->len, e),
		    rdata->len },
		.ttl = zw_denial_ttl(d->s->zone, ZW_CHAIN_NSEC),
		.rclass = d->s->zone->rclass };
	*set = (struct zw_rrset){ .rrs = rr,
		.count = 1,
		.ttl = rr->ttl,
		.type = ZW_NSEC };
	rdata->len = 0;
	return rr->rdata.data != NULL ? 0 : -1;
}

/* Merges the source's RRsets that stay with the chain's, in their order. */
static size_t
merge_sets(const struct zw_signing *s, const struct zw_node *source,
    const struct zw_node *chain_rrs, struct zw_rrset *sets)
{
	bool keep_all = source->place == ZW_APEX || s->keeps_denial;
	size_t count = 0, next = 0;

	for (size_t i = 0; i < source->count; i++) {
		const struct zw_rrset *set = &source->sets[i];

		if (set->count == 0 ||
		    (!keep_all &&
			zw_rrset_is_denial(&s->ctx->codes, source, set)))
			continue;
		while (next < chain_rrs->count &&
		    zw_type_rank(chain_rrs->sets[next].type) <
			zw_type_rank(set->type))
			sets[count++] = chain_rrs->sets[next++];
		sets[count++] = *set;
	}
	while (next < chain_rrs->count)
		sets[count++] = chain_rrs->sets[next++];
	return count;
}

static int
plan_row(struct planner *d, const struct zw_row *row, const uint8_t *next,
    struct zw_node *node, struct zw_error *e)
{
	struct zw_node source = row->nodes[ZW_SOURCE];
	struct zw_node chain_rrs = row->nodes[ZW_CHAIN];
	struct zw_rrset nsec, *sets;

	if (source.place == ZW_APEX)
		source = d->s->apex;
	if (next != NULL) {
		if (make_nsec(d, &source, next, &nsec, e) != 0)
			return -1;
		chain_rrs = (struct zw_node){ .sets = &nsec, .count = 1 };
	}
	sets = zw_arena_alloc(&d->part->arena, source.count + chain_rrs.count,
	    sizeof(*sets), e);
	if (sets == NULL)
		return -1;
	*node = (struct zw_node){ row->owner, sets,
		merge_sets(d->s, &source, &chain_rrs, sets), source.place };
	for (size_t i = 0; i < node->count; i++)
		if (plan_set(d, node, &sets[i], is_signed(d->s, node, &sets[i]),
			zw_node_find(&row->nodes[ZW_PREVIOUS], sets[i].type),
			e) != 0)
			return -1;
	return 0;
}

static int
start(struct planner *d, size_t nodes, size_t sets, struct zw_error *e)
{
	struct zw_arena *arena = &d->part->arena;
	struct zw_sign_plan *plan = d->plan;

	*plan = (struct zw_sign_plan){ .count = nodes };
	plan->nodes = zw_arena_alloc(arena, nodes, sizeof(*plan->nodes), e);
	plan->slots = zw_arena_alloc(arena, sets * d->s->signers.count,
	    sizeof(*plan->slots), e);
	return plan->nodes != NULL && plan->slots != NULL ? 0 : -1;
}

int
zw_sign_plan_make(const struct zw_signing *s, struct zw_part *part,
    struct zw_sign_plan *plan, struct zw_error *e)
{
	struct planner d = { .s = s, .part = part, .plan = plan };
	const struct zw_row *rows = part->rows.at;
	size_t sets = s->apex.count;
	const uint8_t **next = NULL;

	for (size_t i = 0; i < part->rows.count; i++)
		sets += rows[i].nodes[ZW_SOURCE].count +
		    rows[i].nodes[ZW_CHAIN].count + 1;
	if (start(&d, part->rows.count, sets, e) != 0 ||
	    (s->chain.params.kind == ZW_CHAIN_NSEC &&
		(next = zw_chain_successors(&s->chain, part, e)) == NULL))
		return -1;
	for (size_t i = 0; i < part->rows.count; i++)
		if (plan_row(&d, &rows[i], next != NULL ? next[i] : NULL,
			&plan->nodes[i], e) != 0)
			return -1;
	return 0;
}

int
zw_sign_plan_apex_rrset(const struct zw_signing *s, struct zw_part *part,
    struct zw_rrset *set, const struct zw_rrset *old, struct zw_sign_plan *plan,
    struct zw_error *e)
{
	struct planner d = { .s = s, .part = part, .plan = plan };

	if (start(&d, 1, 1, e) != 0)
		return -1;
	*plan->nodes = (struct zw_node){ s->zone->apex, set, 1, ZW_APEX };
	return plan_set(&d, plan->nodes, set, true, old, e);
}
