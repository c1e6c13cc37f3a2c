/*
 * A child's servers agree if their CDS RRsets name the same keys, whatever the
 * digest types.  Anyone can make a key with a given tag, so two digests are of
 * one key only if they are equal, or if both match a key in the captures.
 */
#include "cds/child.h"
#include "dnssec/ds.h"

/* Sets *KEY to a DNSKEY or CDNSKEY that DS is a digest of, and returns 1. */
static int
find_key(const struct zw_child *c, struct zw_bytes ds, const struct zw_rr **key,
    struct zw_error *e)
{
	static const enum zw_cds_asked kinds[] = { ZW_ASKED_DNSKEY,
		ZW_ASKED_CDNSKEY };
	int found = 0;

	for (size_t k = 0; k < ZW_COUNT(kinds); k++) {
		const struct zw_copies *copies = &c->copies[kinds[k]];

		for (size_t i = 0; i < copies->count; i++)
			for (size_t n = 0;
			     found == 0 && n < copies->at[i].count; n++) {
				*key = &copies->at[i].rrs[n];
				found = zw_ds_matches(ds, *key, e);
			}
	}
	return found;
}

/* 1 if every server gives DS, or another digest of its key. */
static int
is_agreed(const struct zw_child *c, struct zw_bytes ds, struct zw_error *e)
{
	const struct zw_copies *copies = &c->copies[ZW_ASKED_CDS];
	const struct zw_rr *key = NULL;
	int found = 1;

	for (size_t i = 0; found > 0 && i < copies->count; i++) {
		const struct zw_rrset *set = &copies->at[i];

		if (zw_rrset_has(set, ds))
			continue;
		if (key == NULL && (found = find_key(c, ds, &key, e)) <= 0)
			break;
		found = 0;
		for (size_t n = 0; found == 0 && n < set->count; n++)
			found = zw_ds_matches(set->rrs[n].rdata, key, e);
	}
	return found;
}

/* Sets ALL to the CDS records of every server, without duplicates. */
static int
unite(struct zw_child *c, struct zw_rrset *all, struct zw_error *e)
{
	const struct zw_copies *copies = &c->copies[ZW_ASKED_CDS];
	struct zw_node node;
	struct zw_rr *rrs;
	size_t count = 0;

	for (size_t i = 0; i < copies->count; i++)
		count += copies->at[i].count;
	if ((rrs = zw_arena_alloc(c->arena, count, sizeof(*rrs), e)) == NULL)
		return -1;
	count = 0;
	for (size_t i = 0; i < copies->count; i++)
		for (size_t n = 0; n < copies->at[i].count; n++)
			rrs[count++] = copies->at[i].rrs[n];
	if (zw_node_make(&node, rrs, count, c->arena, e) != 0)
		return -1;
	*all = *node.sets;
	return 0;
}

/* Makes the request of the digest types whose records in ALL are all agreed. */
static int
keep_agreed(struct zw_child *c, const struct zw_rrset *all, struct zw_error *e)
{
	struct zw_rr *rrs =
	    zw_arena_alloc(c->arena, all->count, sizeof(*rrs), e);
	bool disputed[UINT8_MAX + 1] = { false };

	if (rrs == NULL)
		return -1;
	for (size_t i = 0; i < all->count; i++) {
		int agreed = is_agreed(c, all->rrs[i].rdata, e);

		if (agreed < 0)
			return -1;
		disputed[all->rrs[i].rdata.data[3]] |= agreed == 0;
	}
	c->request = (struct zw_rrset){ rrs, .type = ZW_CDS };
	for (size_t i = 0; i < all->count; i++)
		if (!disputed[all->rrs[i].rdata.data[3]])
			rrs[c->request.count++] = all->rrs[i];
	return 0;
}

static bool
names_key(const struct zw_rrset *set, struct zw_bytes ds)
{
	for (size_t i = 0; i < set->count; i++)
		if (zw_ds_same_key(set->rrs[i].rdata, ds))
			return true;
	return false;
}

int
zw_child_agree(struct zw_child *c, struct zw_error *e)
{
	struct zw_rrset all;

	if (unite(c, &all, e) != 0)
		return -1;
	if (all.count > ZW_CDS_RECORDS_MAX)
		return zw_child_refuse(c, "too-large", e,
		    "its captures have more than %d CDS records between them",
		    ZW_CDS_RECORDS_MAX);
	if (keep_agreed(c, &all, e) != 0)
		return -1;
	for (size_t i = 0; i < all.count; i++)
		if (!names_key(&c->request, all.rrs[i].rdata))
			return zw_child_refuse(c, "inconsistent", e,
			    "its captures differ in the keys that the CDS "
			    "RRset names");
	return 1;
}
