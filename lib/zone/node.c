#include "zone/node.h"

const struct zw_rrset *
zw_node_find(const struct zw_node *node, uint16_t type)
{
	size_t low = 0, high = node->count;

	while (low < high) {
		const struct zw_rrset *set = &node->sets[(low + high) / 2];

		if (set->type == type)
			return set->count > 0 ? set : NULL;
		if (zw_type_rank(set->type) < zw_type_rank(type))
			low = (low + high) / 2 + 1;
		else
			high = (low + high) / 2;
	}
	return NULL;
}

bool
zw_node_has_address(const struct zw_node *node)
{
	return zw_node_find(node, ZW_A) != NULL ||
	    zw_node_find(node, ZW_AAAA) != NULL;
}

bool
zw_rrset_has(const struct zw_rrset *set, struct zw_bytes rdata)
{
	for (size_t i = 0; set != NULL && i < set->count; i++)
		if (zw_bytes_equal(set->rrs[i].rdata, rdata))
			return true;
	return false;
}

bool
zw_rrset_equal(const struct zw_rrset *a, const struct zw_rrset *b)
{
	if (a == b)
		return true;
	if (a->count != b->count || a->ttl != b->ttl)
		return false;
	for (size_t i = 0; i < a->count; i++)
		if (!zw_bytes_equal(a->rrs[i].rdata, b->rrs[i].rdata) &&
		    zw_rdata_compare(a->type, a->rrs[i].rdata,
			b->rrs[i].rdata) != 0)
			return false;
	return true;
}

int
zw_rrset_each(const struct zw_rrset *set, zw_rr_sink *sink, void *arg,
    struct zw_error *e)
{
	for (size_t i = 0; i < set->count + set->nsigs; i++)
		if (sink(arg,
			i < set->count ? &set->rrs[i] :
					 &set->sigs[i - set->count],
			e) != 0)
			return -1;
	return 0;
}

void
zw_rrset_print(struct zw_buf *b, struct zw_style style,
    const struct zw_rrset *set)
{
	zw_node_print(b, style, &(struct zw_node){ .sets = set, .count = 1 });
}

void
zw_node_print(struct zw_buf *b, struct zw_style style,
    const struct zw_node *node)
{
	struct zw_line_head head = { 0 };

	for (size_t n = 0; n < node->count; n++) {
		const struct zw_rrset *set = &node->sets[n];

		for (size_t i = 0; i < set->count; i++)
			zw_rr_print_next(b, style, &set->rrs[i], &head);
		for (size_t i = 0; i < set->nsigs; i++)
			zw_rr_print_next(b, style, &set->sigs[i], &head);
	}
}

/* The type of the set to which RR belongs. */
static uint16_t
set_type(const struct zw_rr *rr)
{
	return rr->type == ZW_RRSIG ? zw_load16(rr->rdata.data) : rr->type;
}

static int
rr_compare(const struct zw_rr *a, const struct zw_rr *b)
{
	uint32_t x = 2 * zw_type_rank(set_type(a)) + (a->type == ZW_RRSIG);
	uint32_t y = 2 * zw_type_rank(set_type(b)) + (b->type == ZW_RRSIG);

	return x != y ? ZW_ORDER(x, y) :
			zw_rdata_compare(a->type, a->rdata, b->rdata);
}

/* For addresses of records in one array, so that the sort is stable. */
static int
by_content(const void *a, const void *b)
{
	const struct zw_rr *x = *(const struct zw_rr *const *)a;
	const struct zw_rr *y = *(const struct zw_rr *const *)b;
	int order = rr_compare(x, y);

	return order != 0 ? order : ZW_ORDER(x, y);
}

static void
lower_ttl(struct zw_rr *rr, const struct zw_rr *other)
{
	if (!other->no_ttl && (rr->no_ttl || other->ttl < rr->ttl)) {
		rr->ttl = other->ttl;
		rr->no_ttl = false;
	}
}

/* Of equal records the first stays, with the lowest of their TTLs. */
static int
sort_records(struct zw_rr *rrs, size_t *count, struct zw_arena *arena,
    struct zw_error *e)
{
	const struct zw_rr **order;
	struct zw_rr *copy;
	size_t n = 1;

	while (n < *count && rr_compare(&rrs[n - 1], &rrs[n]) < 0)
		n++;
	if (n >= *count)
		return 0;
	copy = zw_arena_copy(arena, rrs, *count * sizeof(*rrs), e);
	order = zw_arena_alloc(arena, *count, sizeof(struct zw_rr *), e);
	if (copy == NULL || order == NULL)
		return -1;
	for (size_t i = 0; i < *count; i++)
		order[i] = &copy[i];
	qsort(order, *count, sizeof(struct zw_rr *), by_content);
	n = 0;
	for (size_t i = 0; i < *count; i++) {
		if (n > 0 && rr_compare(&rrs[n - 1], order[i]) == 0)
			lower_ttl(&rrs[n - 1], order[i]);
		else
			rrs[n++] = *order[i];
	}
	*count = n;
	return 0;
}

static void
share_ttls(struct zw_rr *rrs, size_t count)
{
	for (size_t first = 0, end; first < count; first = end) {
		struct zw_rr lowest = rrs[first];

		for (end = first + 1; end < count &&
		     rrs[end].type == lowest.type && lowest.type != ZW_RRSIG;
		     end++)
			lower_ttl(&lowest, &rrs[end]);
		for (size_t i = first; i < end; i++)
			if (rrs[i].no_ttl)
				lower_ttl(&rrs[i], &lowest);
	}
}

int
zw_node_make(struct zw_node *node, struct zw_rr *rrs, size_t count,
    struct zw_arena *arena, struct zw_error *e)
{
	if (sort_records(rrs, &count, arena, e) != 0)
		return -1;
	share_ttls(rrs, count);
	return zw_node_group(node, rrs, count, arena, e);
}

int
zw_node_group(struct zw_node *node, const struct zw_rr *rrs, size_t count,
    struct zw_arena *arena, struct zw_error *e)
{
	struct zw_rrset *sets;
	size_t nsets = 0;

	for (size_t i = 0; i < count; i++)
		nsets += i == 0 || set_type(&rrs[i]) != set_type(&rrs[i - 1]);
	if ((sets = zw_arena_alloc(arena, nsets, sizeof(*sets), e)) == NULL)
		return -1;
	node->owner = count > 0 ? rrs[0].owner : NULL;
	node->sets = sets;
	node->count = nsets;
	for (size_t i = 0; i < count; sets++) {
		struct zw_rrset set = { .rrs = &rrs[i],
			.ttl = rrs[i].ttl,
			.type = set_type(&rrs[i]) };

		for (; i < count && rrs[i].type == set.type &&
		     set.type != ZW_RRSIG;
		     i++, set.count++)
			set.ttl = ZW_MIN(set.ttl, rrs[i].ttl);
		set.sigs = &rrs[i];
		for (; i < count && set_type(&rrs[i]) == set.type; i++)
			set.nsigs++;
		*sets = set;
	}
	return 0;
}
