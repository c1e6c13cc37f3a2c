#include "dnssec/cover.h"

bool
zw_rrset_is(const struct zw_codes *codes, const struct zw_rrset *set,
    uint16_t type)
{
	if (set->type != type)
		return false;
	for (size_t i = 0; i < set->count; i++)
		if (zw_rdata_is_opaque(codes, type, set->rrs[i].rdata))
			return false;
	return set->count > 0;
}

const struct zw_rrset *
zw_node_find_ours(const struct zw_codes *codes, const struct zw_node *node,
    uint16_t type)
{
	const struct zw_rrset *set = zw_node_find(node, type);

	return set != NULL && zw_rrset_is(codes, set, type) ? set : NULL;
}

bool
zw_rrset_is_nsec(const struct zw_codes *codes, const struct zw_rrset *set)
{
	return set->type == ZW_NSEC || set->type == ZW_NSEC3 ||
	    zw_rrset_is(codes, set, codes->nsec2);
}

bool
zw_rrset_is_denial(const struct zw_codes *codes, const struct zw_node *node,
    const struct zw_rrset *set)
{
	return zw_rrset_is_nsec(codes, set) ||
	    zw_rrset_is(codes, set, codes->exist) ||
	    (set->type == ZW_NSEC3PARAM && zw_node_find(node, ZW_SOA) != NULL);
}

bool
zw_must_sign(const struct zw_codes *codes, const uint8_t *apex,
    const struct zw_node *node, const struct zw_rrset *set)
{
	if (set->count == 0)
		return false;
	if (node->place == ZW_INSIDE || node->place == ZW_APEX)
		return true;
	/* A hashed owner is not hidden by what happens to have its name. */
	if (set->type != ZW_NSEC && zw_rrset_is_nsec(codes, set))
		return zw_name_equal(zw_name_parent(node->owner), apex);
	return node->place == ZW_CUT &&
	    (set->type == ZW_DS || set->type == ZW_NSEC ||
		set->type == codes->ietf_deleg ||
		zw_rrset_is(codes, set, codes->dsso));
}

bool
zw_rrset_delegates(const struct zw_codes *codes, const struct zw_rrset *set)
{
	return set->type == ZW_DS || zw_rrset_is(codes, set, codes->dsso) ||
	    zw_rrset_is(codes, set, codes->deleg) ||
	    zw_rrset_is(codes, set, codes->ietf_deleg);
}

bool
zw_cut_is_secure(const struct zw_codes *codes, const struct zw_node *node)
{
	return zw_node_find(node, ZW_DS) != NULL ||
	    zw_node_find_ours(codes, node, codes->dsso) != NULL;
}

/* draft-ietf-dnsop-delext-10 6.4 */
bool
zw_cut_has_data(const struct zw_codes *codes, const struct zw_node *node)
{
	return zw_cut_is_secure(codes, node) ||
	    zw_node_find(node, codes->ietf_deleg) != NULL;
}

void
zw_review_cut(const struct zw_ctx *ctx, const struct zw_node *node,
    struct zw_findings *log)
{
	const struct zw_rrset *ns = zw_node_find(node, ZW_NS),
			      *ds = zw_node_find(node, ZW_DS);

	if (ds == NULL)
		ds = zw_node_find_ours(&ctx->codes, node, ctx->codes.dsso);
	if (node->place == ZW_INSIDE && ds != NULL)
		zw_breach(log, ctx, ZW_RULE_ORPHAN_DS, ds->rrs,
		    "the name has no NS records: delegate it, or remove the "
		    "record");
	if (node->place == ZW_CUT && ns != NULL &&
	    zw_name_is_wildcard(node->owner))
		zw_log_warning(log, ZW_RULE_WILDCARD_NS, &ns->rrs->at,
		    "%s is a wildcard with NS records, which BIND will not "
		    "load (RFC 4592 4.2): delegate each name by itself",
		    ZW_NAME(node->owner));
}
