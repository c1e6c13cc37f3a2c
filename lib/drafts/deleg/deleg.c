#include "drafts/deleg/deleg.h"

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

const uint8_t *
zw_deleg_parent(const uint8_t *owner)
{
	const uint8_t *parent = NULL;

	for (; owner[0] != 0; owner = zw_name_parent(owner))
		if (zw_text_is(zw_text_of((struct zw_bytes){ owner + 1,
				   owner[0] }),
			LABEL))
			parent = zw_name_parent(owner);
	return parent;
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
	if (set == NULL || !zw_rrset_is(codes, set, codes->deleg))
		return false;
	for (size_t i = 0; i < set->count; i++)
		if (!zw_deleg_unpack(codes, set->rrs[i].rdata).legacy)
			return true;
	return false;
}

bool
zw_deleg_names_child(const struct zw_codes *codes,
    const struct zw_lookup *found)
{
	return zw_deleg_overrides(codes, found->set) &&
	    !zw_name_is_wildcard(found->node.owner);
}
