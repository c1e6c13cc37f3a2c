#include "drafts/deleg/review.h"

#include "dns/dnskey.h"
#include "dnssec/cover.h"
#include "dnssec/ds.h"
#include "drafts/deleg/deleg.h"

/* The keys are for private use: a value of another form is someone else's. */
static bool
has_param(const struct zw_codes *codes, const struct zw_rr *rr, uint16_t key)
{
	struct zw_svcb svcb = zw_svcb_unpack(rr->rdata);
	struct zw_bytes value;

	return zw_svcb_find(&svcb, key, &value) &&
	    zw_svc_key_find(codes, key)->valid(value);
}

void
zw_review_key_params(const struct zw_store *store, const uint8_t *apex,
    const struct zw_node *node, struct zw_findings *log)
{
	const struct zw_codes *codes = &store->ctx->codes;
	uint8_t child[ZW_NAME_MAX];

	for (const struct zw_rrset *set = node->sets;
	     set < node->sets + node->count; set++) {
		if (set->type != ZW_SVCB && set->type != ZW_HTTPS &&
		    (set->type != codes->deleg ||
			zw_deleg_child(child, node->owner, apex) ||
			!zw_rrset_is(codes, set, codes->deleg)))
			continue;
		for (size_t i = 0; i < set->count; i++)
			if (has_param(codes, &set->rrs[i], codes->ds) ||
			    has_param(codes, &set->rrs[i], codes->dnskeyref)) {
				zw_breach(log, store->ctx,
				    ZW_RULE_MISPLACED_KEYS, &set->rrs[i],
				    "ds and dnskeyref belong only in a DELEG "
				    "below the zone's _deleg");
				return;
			}
	}
}

static const struct zw_rr *
find_zone_key(const struct zw_node *node)
{
	const struct zw_rrset *keys = zw_node_find(node, ZW_DNSKEY);

	for (size_t i = 0; keys != NULL && i < keys->count; i++)
		if (zw_dnskey_has(keys->rrs[i].rdata, ZW_FLAG_ZONE))
			return &keys->rrs[i];
	return NULL;
}

void
zw_review_zone_flag(const struct zw_node *node, struct zw_findings *log)
{
	const struct zw_rr *key =
	    node->place == ZW_INSIDE ? find_zone_key(node) : NULL;

	/* A trust history holds copies of another zone's keys. */
	if (key != NULL && zw_node_find(node, ZW_TALINK) == NULL)
		zw_log(log, ZW_LEVEL_WARNING, ZW_RULE_ZONE_FLAG, &key->at,
		    "%s is not an apex, so its keys must not have the zone "
		    "flag",
		    ZW_NAME(node->owner));
}

void
zw_signers_add(struct zw_signers *signers, const uint8_t *name)
{
	if (zw_name_equal(name, signers->apex->owner))
		signers->own = true;
	else if (signers->foreign == NULL ||
	    zw_name_labels(name) > zw_name_labels(signers->foreign))
		signers->foreign = name;
}

static bool
asks_for_ds(const struct zw_node *apex, uint16_t type)
{
	const struct zw_rrset *set = zw_node_find(apex, type);

	return set != NULL && !zw_cds_is_delete(set->rrs);
}

void
zw_signers_review(const struct zw_signers *signers, const struct zw_ctx *ctx)
{
	const struct zw_node *apex = signers->apex;

	if (signers->foreign == NULL)
		return;
	if (find_zone_key(apex) == NULL)
		zw_warn(ctx, ZW_RULE_DNSKEYREF, NULL,
		    "%s has no zone key at its apex: without one, named and "
		    "NSD do not serve its signatures",
		    ZW_NAME(apex->owner));
	if (zw_name_labels(signers->foreign) > zw_name_labels(apex->owner))
		zw_warn(ctx, ZW_RULE_DNSKEYREF, NULL,
		    "the signer %s has more labels than the zone %s: BIND "
		    "rejects such signatures",
		    ZW_NAME(signers->foreign), ZW_NAME(apex->owner));
	if (signers->own)
		zw_warn(ctx, ZW_RULE_DNSKEYREF, NULL,
		    "%s is signed both by its own keys and by %s: Unbound "
		    "fails whenever the latter's signature comes first",
		    ZW_NAME(apex->owner), ZW_NAME(signers->foreign));
	else if (asks_for_ds(apex, ZW_CDS) || asks_for_ds(apex, ZW_CDNSKEY))
		zw_warn(ctx, ZW_RULE_DNSKEYREF, NULL,
		    "%s asks for a DS, but its own keys do not sign it: a DS "
		    "would make it bogus for validators without DELEG",
		    ZW_NAME(apex->owner));
}
