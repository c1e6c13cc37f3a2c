#include "zone/diff.h"

static uint32_t
rank_at(const struct zw_node *node, size_t index)
{
	return index < node->count ? zw_type_rank(node->sets[index].type) :
				     UINT32_MAX;
}

bool
zw_rrset_pairs_next(struct zw_rrset_pairs *pairs, struct zw_rrset_pair *pair)
{
	static const struct zw_rrset empty;
	uint32_t old = rank_at(pairs->old, pairs->old_at);
	uint32_t new = rank_at(pairs->new, pairs->new_at);

	if (ZW_MIN(old, new) == UINT32_MAX)
		return false;
	pair->old = old <= new ? &pairs->old->sets[pairs->old_at++] : &empty;
	pair->new = new <= old ? &pairs->new->sets[pairs->new_at++] : &empty;
	pair->type = old <= new ? pair->old->type : pair->new->type;
	return true;
}

/* An RRset's records and then its RRSIGs, as one list; NULL beyond its end. */
static const struct zw_rr *
record_at(const struct zw_rrset *set, size_t index)
{
	if (index < set->count)
		return &set->rrs[index];
	index -= set->count;
	return index < set->nsigs ? &set->sigs[index] : NULL;
}

static int
compare(const struct zw_rr *a, const struct zw_rr *b)
{
	if (a->type != b->type)
		return a->type == ZW_RRSIG ? 1 : -1;
	return zw_rdata_compare(a->type, a->rdata, b->rdata);
}

const struct zw_rr *
zw_rrset_minus_next(struct zw_rrset_minus *minus)
{
	const struct zw_rr *rr, *other;

	while ((rr = record_at(minus->from, minus->from_at++)) != NULL) {
		int order = -1;

		while ((other = record_at(minus->other, minus->other_at)) !=
			NULL &&
		    (order = compare(other, rr)) < 0)
			minus->other_at++;
		if (order != 0)
			return rr;
		minus->other_at++;
		if (other->ttl != rr->ttl && !minus->any_ttl)
			return rr;
	}
	return NULL;
}
