/*
 * A DELEG RRset may offer a stronger algorithm at a better priority, so that
 * validators that know it accept no other (draft-homburg-deleg-incremental-
 * dnssec-00 3).  A CDS RRset has no such order, so each algorithm stays at the
 * priorities that it has.
 */
#include "cds/child.h"
#include "dnssec/ds.h"
#include "drafts/deleg/deleg.h"

#define ANY_ALGORITHM (-1)

/* One digest of the RRset.  It is empty for a dnskeyref. */
struct offer {
	uint16_t priority;
	struct zw_bytes ds;
};

/* The digests of one DELEG RRset, in the order of their priorities. */
struct offers {
	struct offer *at;
	size_t count, cap;
};

static int
list_offers(struct offers *list, const struct zw_codes *codes,
    const struct zw_rrset *set, struct zw_error *e)
{
	int status = 0;

	for (size_t i = 0; status == 0 && i < set->count; i++) {
		struct zw_deleg deleg =
		    zw_deleg_unpack(codes, set->rrs[i].rdata);
		struct zw_cursor items = zw_cursor(deleg.ds);
		struct offer offer = { .priority = deleg.svcb.priority };

		if (deleg.refs.len > 0)
			status = ZW_APPEND(list, e, offer);
		while (status == 0 && items.left > 0) {
			offer.ds = zw_take_string(&items);
			status = ZW_APPEND(list, e, offer);
		}
	}
	return status;
}

static bool
is_of(const struct offer *offer, int algorithm)
{
	return algorithm == ANY_ALGORITHM ||
	    (offer->ds.len > 0 && offer->ds.data[2] == algorithm);
}

/* Whether PRIORITY has the key of OFFER.  A dnskeyref's keys are not known. */
static bool
has_key(const struct offers *list, uint16_t priority, const struct offer *offer)
{
	ZW_EACH(const struct offer, o, list)
		if (o->priority == priority &&
		    (o == offer ||
			(o->ds.len > 0 && offer->ds.len > 0 &&
			    zw_ds_same_key(o->ds, offer->ds))))
			return true;
	return false;
}

/* Whether all priorities that have ALGORITHM have the same keys of it. */
static bool
is_uniform(const struct offers *list, int algorithm)
{
	const struct offer *end = list->at + list->count, *first = list->at;

	while (first < end && !is_of(first, algorithm))
		first++;
	for (const struct offer *a = first; a < end; a++) {
		if (!is_of(a, algorithm))
			continue;
		if (!has_key(list, first->priority, a))
			return false;
		for (const struct offer *b = first;
		     b < end && b->priority == first->priority; b++)
			if (is_of(b, algorithm) &&
			    !has_key(list, a->priority, b))
				return false;
	}
	return true;
}

/* Whether the RRset has the wanted digests, and no others. */
static bool
is_in_sync(const struct offers *list, const struct zw_rrset *wanted)
{
	const struct offer *end = list->at + list->count;

	for (const struct offer *o = list->at; o < end; o++)
		if (o->ds.len > 0 && !zw_rrset_has(wanted, o->ds))
			return false;
	for (size_t i = 0; i < wanted->count; i++) {
		const struct offer *o = list->at;

		while (o < end && !zw_bytes_equal(o->ds, wanted->rrs[i].rdata))
			o++;
		if (o == end)
			return false;
	}
	return true;
}

static void
put_item(struct zw_buf *items, struct zw_bytes ds)
{
	zw_put8(items, (uint8_t)ds.len);
	zw_put_bytes(items, ds);
}

/* A step that appends DS if its algorithm is at PRIORITY. */
static int
place(struct zw_child *c, const struct offers *list, uint16_t priority,
    struct zw_bytes ds, struct zw_buf *items, struct zw_error *e)
{
	bool anywhere = false, here = false;

	for (size_t i = 0; i < list->count; i++)
		if (is_of(&list->at[i], ds.data[2])) {
			anywhere = true;
			here |= list->at[i].priority == priority;
		}
	if (!anywhere || !is_uniform(list, ds.data[2]))
		return zw_child_refuse(c, "deleg", e,
		    "its DELEG records offer different keys by priority, and "
		    "algorithm %u does not tell where key %u belongs: "
		    "edit them by hand",
		    ds.data[2], zw_load16(ds.data));
	if (here)
		put_item(items, ds);
	return 1;
}

int
zw_child_digests_at(struct zw_child *c, const struct zw_rrset *deleg,
    uint16_t priority, struct zw_buf *items, struct zw_error *e)
{
	const struct zw_rrset *wanted = &c->wanted;
	struct offers list = { 0 };
	int status = list_offers(&list, &c->ctx->codes, deleg, e) == 0 ? 1 : -1;

	if (list.count == 0 || is_uniform(&list, ANY_ALGORITHM)) {
		for (size_t i = 0; i < wanted->count; i++)
			put_item(items, wanted->rrs[i].rdata);
	} else if (is_in_sync(&list, wanted)) {
		for (size_t i = 0; i < list.count; i++)
			if (list.at[i].priority == priority &&
			    list.at[i].ds.len > 0)
				put_item(items, list.at[i].ds);
	} else {
		for (size_t i = 0; status > 0 && i < wanted->count; i++)
			status = place(c, &list, priority, wanted->rrs[i].rdata,
			    items, e);
	}
	free(list.at);
	return status > 0 && zw_buf_check(items, e) != 0 ? -1 : status;
}
