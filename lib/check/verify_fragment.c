/* Verifying loose RRsets. */
#include "check/verifying.h"
#include "drafts/deleg/ietf.h"
#include "drafts/deleg/review.h"

/* Its zone is that of the closest key; a dnskeyref key does not tell. */
static void
check_node(const struct zw_verifier *v, const struct zw_node *node,
    struct zw_part *part)
{
	const uint8_t *apex = NULL;

	for (size_t i = 0; i < v->keys.count; i++) {
		const uint8_t *owner = v->keys.at[i].rr->owner;

		if (!v->keys.at[i].ref && zw_name_within(node->owner, owner) &&
		    (apex == NULL || zw_name_below(owner, apex)))
			apex = owner;
	}
	if (apex == NULL)
		return;
	zw_ietf_review(v->store, node, &part->log);
	zw_review_key_params(v->store, apex, node, &part->log);
}

/* Keys and their DS come with a fragment so that it can be checked. */
static bool
is_excused(const struct zw_verifier *v, const struct zw_node *node,
    const struct zw_rrset *set, struct zw_findings *log)
{
	(void)log;
	if (zw_is_apex_keys(v, set))
		return zw_node_find(node, ZW_CDS) == NULL &&
		    zw_node_find(node, ZW_CDNSKEY) == NULL;
	return v->params->signature_only ||
	    (set->type == ZW_DS && zw_node_find(node, ZW_DNSKEY) != NULL);
}

/* A fragment belongs to the first owner that has keys, or else to its first. */
static int
find_apex(void *arg, const struct zw_node *node, struct zw_error *e)
{
	struct zw_verify_result *report = arg;
	bool has_keys = zw_node_find(node, ZW_DNSKEY) != NULL;

	(void)e;
	if (has_keys || !report->has_zone)
		zw_name_copy(report->zone, node->owner);
	report->has_zone = true;
	return has_keys;
}

/* Without a DNSKEY RRset, the anchors themselves are the keys. */
static int
verify(struct zw_verifier *v, struct zw_error *e)
{
	const struct zw_rrset *keys = zw_node_find(&v->apex, ZW_DNSKEY);
	const struct zw_records *anchors = &v->params->anchors,
				*refs = &v->params->refs;
	struct zw_store_edit edit = { .apex = v->report->zone };
	struct zw_store *placed;
	int status;

	if (zw_verifier_add_keys(v, keys != NULL ? keys->rrs : anchors->at,
		keys != NULL ? keys->count : anchors->count, false, e) != 0 ||
	    zw_verifier_add_keys(v, refs->at, refs->count, true, e) != 0)
		return -1;
	if (v->keys.count > 0 && !v->keys.at->ref)
		edit.apex = v->keys.at->rr->owner;
	placed = zw_store_copy(v->store, &edit, e);
	status = placed != NULL ? zw_verifier_signatures(v, placed, e) : -1;
	zw_store_free(placed);
	if (status <= 0 || keys == NULL)
		return status < 0 ? -1 : 0;
	if (zw_verifier_check_entry(v, e) != 0)
		return -1;
	return keys->nsigs > 0 ? zw_verifier_check_keyset(v, e) : 0;
}

int
zw_verify_fragment(const struct zw_store *store,
    const struct zw_verify_params *params, struct zw_verify_result *report,
    struct zw_error *e)
{
	struct zw_verifier v = { store->ctx, params, store, report, check_node,
		is_excused, .any_ttl = true, .any_signer = true,
		.revoked_suffices = true };

	if (zw_store_each(store, NULL, find_apex, report, e) < 0)
		return -1;
	return zw_verifier_end(&v,
	    zw_verifier_start(&v, report->zone, e) != 0 ? -1 : verify(&v, e),
	    e);
}
