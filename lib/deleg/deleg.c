#include "deleg/deleg.h"

#include "dnssec/cover.h"

#define LABEL "_deleg"

bool
zw_deleg_owner(uint8_t *owner, const uint8_t *child, const uint8_t *parent)
{
	uint8_t branch[ZW_NAME_MAX];

	return zw_name_child(branch, zw_text(LABEL), parent) &&
	    zw_name_rebase(owner, child, parent, branch);
}

bool
zw_deleg_child(uint8_t *child, const uint8_t *owner, const uint8_t *parent)
{
	uint8_t branch[ZW_NAME_MAX];

	return zw_name_child(branch, zw_text(LABEL), parent) &&
	    zw_name_below(owner, branch) &&
	    zw_name_rebase(child, owner, branch, parent);
}

/* RFC 9460 8 */
static bool
is_compatible(const struct zw_codes *codes, const struct zw_svcb *svcb)
{
	struct zw_bytes keys;

	if (!zw_svcb_find(svcb, ZW_SVC_MANDATORY, &keys))
		return true;
	for (size_t i = 0; i < keys.len; i += 2)
		if (zw_svc_key_find(codes, zw_load16(keys.data + i))->name ==
		    NULL)
			return false;
	return true;
}

struct zw_deleg
zw_deleg_unpack(const struct zw_codes *codes, struct zw_bytes rdata)
{
	struct zw_deleg deleg = { .svcb = zw_svcb_unpack(rdata) };
	struct zw_bytes value;

	deleg.legacy = deleg.svcb.priority == 0 && deleg.svcb.target[0] == 0;
	if (deleg.legacy || !is_compatible(codes, &deleg.svcb))
		return deleg;
	if (zw_svcb_find(&deleg.svcb, codes->ds, &value))
		deleg.ds = value;
	if (zw_svcb_find(&deleg.svcb, codes->dnskeyref, &value))
		deleg.refs = value;
	return deleg;
}

bool
zw_deleg_overrides(const struct zw_codes *codes, const struct zw_rrset *set)
{
	if (set == NULL || !zw_set_is(codes, set, codes->deleg))
		return false;
	for (size_t i = 0; i < set->count; i++)
		if (!zw_deleg_unpack(codes, set->rrs[i].rdata).legacy)
			return true;
	return false;
}

int
zw_deleg_find(const struct zw_store *zone, const uint8_t *child,
    const struct zw_rrset **set, struct zw_arena *arena, struct zw_error *e)
{
	const struct zw_codes *codes = &zone->ctx->codes;
	uint8_t owner[ZW_NAME_MAX];
	struct zw_node node;
	int found = 0;

	*set = NULL;
	if (zw_types_has(&zone->types, codes->deleg) &&
	    !zw_name_is_wildcard(child) &&
	    zw_deleg_owner(owner, child, zone->apex))
		found = zw_store_find(zone, owner, ZW_SEEK_AT, &node, arena, e);
	if (found > 0 && node.place == ZW_INSIDE &&
	    zw_deleg_overrides(codes, zw_node_find(&node, codes->deleg)))
		*set = zw_node_find(&node, codes->deleg);
	return found < 0 ? -1 : 0;
}

int
zw_deleg_covers(const struct zw_store *zone, const uint8_t *name,
    const uint8_t **child, struct zw_arena *arena, struct zw_error *e)
{
	const struct zw_rrset *set = NULL;

	for (unsigned n = zw_name_labels(zone->apex) + 1;
	     set == NULL && n <= zw_name_labels(name); n++) {
		*child = zw_name_suffix(name, n);
		if (zw_deleg_find(zone, *child, &set, arena, e) != 0)
			return -1;
	}
	return set != NULL;
}
