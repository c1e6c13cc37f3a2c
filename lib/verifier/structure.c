/* What a node of a signed zone must and must not hold. */
#include "dnssec/cover.h"
#include "verifier/audit.h"

void
zw_audit_node(
    const struct zw_audit *a, const struct zw_node *node, struct zw_part *part)
{
	const struct zw_codes *codes = &a->ctx->codes;
	const struct zw_rrset *ds = zw_node_find(node, ZW_DS);
	const struct zw_rrset *dsso =
	    zw_node_find_ours(codes, node, codes->dsso);

	if (node->place == ZW_APEX && zw_node_find(node, ZW_NS) == NULL)
		zw_fault(&part->faults, node->owner, ZW_NS, "no-ns",
		    "the apex has no NS records");
	if (node->place == ZW_INSIDE && (ds != NULL || dsso != NULL))
		zw_fault(&part->faults, node->owner,
		    ds != NULL ? ZW_DS : codes->dsso, "orphan-ds",
		    "the name has no NS records");
	if (node->place == ZW_CUT && ds != NULL && dsso != NULL)
		zw_log(&part->log, ZW_LEVEL_WARNING, &dsso->rrs->at,
		    "%s has a DS beside its DSSO", ZW_NAME(node->owner));
	if (node->place == ZW_BELOW_DNAME && !zw_set_is_link(codes, node->sets))
		zw_log(&part->log, ZW_LEVEL_WARNING, &node->sets->rrs->at,
		    "%s is hidden below a DNAME (RFC 6672 2.4)",
		    ZW_NAME(node->owner));
}
