/* What a node of a signed zone must and must not hold. */
#include "deleg/review.h"
#include "dnssec/cover.h"
#include "verifier/audit.h"

static void
check_key_params(const struct zw_audit *a, const uint8_t *apex,
    const struct zw_node *node, struct zw_part *part)
{
	const struct zw_rr *stray = zw_misplaced_keys(a->store, apex, node);

	if (stray != NULL)
		zw_fault(&part->faults, node->owner, stray->type,
		    "misplaced-keys", ZW_MISPLACED_KEYS);
}

/* Its zone is that of the closest key; a dnskeyref key does not tell. */
void
zw_audit_loose_node(const struct zw_audit *a, const struct zw_node *node,
    struct zw_part *part)
{
	const uint8_t *apex = NULL;

	for (size_t i = 0; i < a->keys.count; i++) {
		const uint8_t *owner = a->keys.at[i].rr->owner;

		if (!a->keys.at[i].ref && zw_name_within(node->owner, owner) &&
		    (apex == NULL || zw_name_below(owner, apex)))
			apex = owner;
	}
	if (apex != NULL)
		check_key_params(a, apex, node, part);
}

void
zw_audit_node(const struct zw_audit *a, const struct zw_node *node,
    struct zw_part *part)
{
	const struct zw_codes *codes = &a->ctx->codes;
	const struct zw_rrset *ds = zw_node_find(node, ZW_DS);
	const struct zw_rrset *dsso =
	    zw_node_find_ours(codes, node, codes->dsso);

	check_key_params(a, a->store->apex, node, part);
	zw_review_zone_flag(node, &part->log);
	zw_review_wildcard_cut(node, &part->log);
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

/* Whether a signature on the node's data, its keys aside, names KEY. */
static bool
is_named(const struct zw_node *node, const struct zw_rr *key)
{
	for (const struct zw_rrset *set = node->sets;
	     set < node->sets + node->count; set++)
		for (size_t i = 0; i < set->nsigs; i++) {
			struct zw_rrsig sig =
			    zw_rrsig_unpack(set->sigs[i].rdata);

			if (!zw_is_key_type(set->type) &&
			    zw_rrsig_names(&sig, key))
				return true;
		}
	return false;
}

int
zw_audit_delegations(const struct zw_audit *a, struct zw_error *e)
{
	struct zw_signers signers = { .apex = &a->apex };

	for (size_t i = 0; i < a->keys.count; i++)
		if (is_named(&a->apex, a->keys.at[i].rr))
			zw_signers_add(&signers, a->keys.at[i].rr->owner);
	zw_signers_review(&signers, a->ctx);
	return zw_delegations_review(a->store, false, e);
}
