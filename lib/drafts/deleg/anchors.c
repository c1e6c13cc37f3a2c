#include "drafts/deleg/anchors.h"

#include "drafts/deleg/deleg.h"
#include "keys/algorithm.h"

/* The records are copied, since the caller's list moves as it grows. */
struct sorted {
	ZW_VECTOR(struct zw_rr) anchors, delegs;
};

static int
by_owner(const void *a, const void *b)
{
	return zw_name_compare(((const struct zw_rr *)a)->owner,
	    ((const struct zw_rr *)b)->owner);
}

/* The priority comes first in the RDATA. */
static int
by_priority(const void *a, const void *b)
{
	int order = by_owner(a, b);

	return order != 0 ? order :
			    zw_bytes_compare(((const struct zw_rr *)a)->rdata,
				((const struct zw_rr *)b)->rdata);
}

static int
sort(struct sorted *s, const struct zw_records *list, size_t first,
    const struct zw_codes *codes, struct zw_error *e)
{
	for (size_t i = first; i < list->count; i++) {
		const struct zw_rr *rr = &list->at[i];

		if (rr->type == codes->deleg &&
		    !zw_rdata_is_opaque(codes, rr->type, rr->rdata) &&
		    ZW_APPEND(&s->delegs, e, *rr) != 0)
			return -1;
		if ((rr->type == ZW_DNSKEY ||
			zw_is_parental(codes, rr->type)) &&
		    ZW_APPEND(&s->anchors, e, *rr) != 0)
			return -1;
	}
	if (s->delegs.count == 0)
		return 0;
	qsort(s->delegs.at, s->delegs.count, sizeof(struct zw_rr), by_priority);
	if (s->anchors.count > 0)
		qsort(s->anchors.at, s->anchors.count, sizeof(struct zw_rr),
		    by_owner);
	return 0;
}

static bool
is_anchored(const struct sorted *s, const uint8_t *name)
{
	const struct zw_rr key = { name };

	return s->anchors.count > 0 &&
	    bsearch(&key, s->anchors.at, s->anchors.count, sizeof(key),
		by_owner) != NULL;
}

/* 1 if we can use any of the ITEMS, which belong to DS's owner. */
static int
add_items(struct zw_records *list, const struct zw_codes *codes,
    struct zw_rr ds, struct zw_bytes items, struct zw_error *e)
{
	struct zw_cursor c = zw_cursor(items);
	bool usable = false;

	while (c.left > 0) {
		ds.rdata = zw_take_string(&c);
		usable |= zw_algorithm_find(codes, ds.rdata.data[2]) != NULL &&
		    zw_ds_digest_len(ds.rdata.data[3]) != 0;
		if (zw_records_add(list, &ds, e) != 0)
			return -1;
	}
	return usable;
}

int
zw_deleg_add_anchors(struct zw_records *list, size_t first,
    const struct zw_codes *codes, bool follows, struct zw_error *e)
{
	const struct zw_rr *chosen = NULL; /* the last that was usable */
	struct sorted s = { 0 };
	int status = sort(&s, list, first, codes, e);

	for (size_t i = 0; status >= 0 && i < s.delegs.count; i++) {
		const struct zw_rr *rr = &s.delegs.at[i];
		const uint8_t *parent = zw_deleg_parent(rr->owner);
		struct zw_deleg deleg = zw_deleg_unpack(codes, rr->rdata);
		uint8_t child[ZW_NAME_MAX];
		struct zw_rr ds = *rr;

		if (parent == NULL ||
		    !zw_deleg_child(child, rr->owner, parent) ||
		    zw_name_is_wildcard(child) || is_anchored(&s, child) ||
		    (follows && is_anchored(&s, parent)))
			continue;
		if (chosen != NULL && by_owner(chosen, rr) == 0 &&
		    zw_svcb_unpack(chosen->rdata).priority <
			deleg.svcb.priority)
			continue;
		ds.owner = child;
		ds.type = ZW_DS;
		if ((status = add_items(list, codes, ds, deleg.ds, e)) > 0)
			chosen = rr;
	}
	free(s.anchors.at);
	free(s.delegs.at);
	return status < 0 ? -1 : 0;
}
