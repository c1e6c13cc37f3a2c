/* Verifying a whole zone. */
#include "check/verifying.h"
#include "dnssec/chain.h"
#include "dnssec/cover.h"
#include "dnssec/known.h"
#include "dnssec/zonemd.h"
#include "drafts/deleg/ietf.h"
#include "drafts/deleg/review.h"
#include "drafts/talink/check.h"
#include "keys/algorithm.h"
#include "state/version.h"
#include "zone/glue.h"

/*
 * The rule can be waived, since a child that only the IETF's DELEG delegates
 * needs no NS (draft-ietf-deleg-11 6.2).
 */
static void
check_servers(const struct zw_verifier *v, struct zw_findings *faults)
{
	if (zw_node_find(&v->apex, ZW_NS) == NULL &&
	    !v->ctx->waived[ZW_RULE_NO_NS])
		zw_fault(faults, v->store->apex, ZW_NS, ZW_RULE_NO_NS,
		    "the apex has no NS records");
}

static void
check_node(const struct zw_verifier *v, const struct zw_node *node,
    struct zw_part *part)
{
	const struct zw_codes *codes = &v->ctx->codes;
	const struct zw_rrset *dsso =
	    zw_node_find_ours(codes, node, codes->dsso);
	zw_ietf_review(v->store, node, &part->log);
	zw_review_key_params(v->store, v->store->apex, node, &part->log);
	zw_review_zone_flag(node, &part->log);
	zw_review_cut(v->ctx, node, &part->log);
	if (node->place == ZW_APEX)
		check_servers(v, &part->log);
	if (node->place == ZW_CUT && dsso != NULL &&
	    zw_node_find(node, ZW_DS) != NULL)
		zw_log_warning(&part->log, ZW_RULE_DS_AND_DSSO, &dsso->rrs->at,
		    "%s has a DS beside its DSSO", ZW_NAME(node->owner));
	if (node->place == ZW_BELOW_DNAME &&
	    !zw_rrset_is_nsec(codes, node->sets))
		zw_log_warning(&part->log, ZW_RULE_HIDDEN_DATA,
		    &node->sets->rrs->at,
		    "%s is hidden below a DNAME (RFC 6672 2.4)",
		    ZW_NAME(node->owner));
}

static bool
is_excused(const struct zw_verifier *v, const struct zw_node *node,
    const struct zw_rrset *set, struct zw_findings *log)
{
	if (!v->params->signature_only || zw_is_apex_keys(v, set))
		return false;
	if (zw_rrset_delegates(&v->ctx->codes, set))
		zw_log_warning(log, ZW_RULE_UNSIGNED_DELEGATION, &set->rrs->at,
		    "%s %s is not signed, so it secures no child",
		    ZW_NAME(node->owner), ZW_TYPE(&v->ctx->codes, set->type));
	return true;
}

/*
 * With DATA, whether an RRSIG on the apex's data, as opposed to its keys, names
 * KEY.  Otherwise, whether any RRSIG at the apex has its algorithm.
 */
static bool
signs_apex(const struct zw_verifier *v, const struct zw_verifier_key *key,
    bool data)
{
	for (const struct zw_rrset *set = v->apex.sets;
	     set < v->apex.sets + v->apex.count; set++)
		for (size_t i = 0; i < set->nsigs; i++) {
			struct zw_rrsig sig =
			    zw_rrsig_unpack(set->sigs[i].rdata);

			if (data ? !zw_is_key_type(set->type) &&
				    zw_rrsig_names(&sig, key->rr) :
				   sig.algorithm == key->fields.algorithm)
				return true;
		}
	return false;
}

/*
 * An algorithm that signs at the apex must sign every RRset.  One that signs
 * nothing there only draws a warning.
 */
static int
note_algorithm(struct zw_verifier *v, const struct zw_verifier_key *key,
    struct zw_error *e)
{
	uint8_t algorithm = key->fields.algorithm;

	if (algorithm == ZW_RSASHA1 &&
	    zw_node_find(&v->apex, ZW_NSEC3PARAM) != NULL)
		zw_warn(v->ctx, ZW_RULE_NSEC3_ALGORITHM, &key->rr->at,
		    "algorithm 5 cannot be used with NSEC3 (RFC 5155 2)");
	if (!signs_apex(v, key, false)) {
		if (v->params->refs.count == 0)
			zw_warn(v->ctx, ZW_RULE_ALGORITHM_IDLE, NULL,
			    "%s publishes algorithm %u, but no key of it signs "
			    "(RFC 4035 2.2)",
			    ZW_NAME(v->report->zone), algorithm);
		return 0;
	}
	if (!key->supported)
		zw_warn(v->ctx, ZW_RULE_ALGORITHM_UNKNOWN, NULL,
		    "%s has keys of algorithm %u, whose signatures are not "
		    "checked",
		    ZW_NAME(v->report->zone), algorithm);
	return ZW_APPEND(&v->algorithms, e, algorithm);
}

static void
note_known(struct zw_verifier *v, struct zw_verifier_key *key)
{
	const struct zw_store *passed = v->params->passed;

	key->is_known = passed != NULL && passed->rclass == v->store->rclass &&
	    zw_key_is_known(&v->ctx->codes, &passed->top, &v->apex,
		key->rr->rdata);
	if (key->is_known)
		v->passed = passed;
}

static int
find_keys(struct zw_verifier *v, struct zw_error *e)
{
	const struct zw_rrset *keys = zw_node_find(&v->apex, ZW_DNSKEY);
	bool seen[UINT8_MAX + 1] = { false };

	if (keys != NULL &&
	    zw_verifier_add_keys(v, keys->rrs, keys->count, false, e) != 0)
		return -1;
	for (size_t i = 0; i < v->keys.count; i++) {
		const struct zw_dnskey *fields = &v->keys.at[i].fields;

		note_known(v, &v->keys.at[i]);

		if ((fields->flags & ZW_FLAG_REVOKE) != 0 ||
		    seen[fields->algorithm])
			continue;
		seen[fields->algorithm] = true;
		if (note_algorithm(v, &v->keys.at[i], e) != 0)
			return -1;
	}
	return zw_verifier_add_keys(v, v->params->refs.at,
	    v->params->refs.count, true, e);
}

static int
check_signatures(struct zw_verifier *v, struct zw_error *e)
{
	struct zw_signers signers = { .apex = &v->apex };
	int status =
	    find_keys(v, e) != 0 ? -1 : zw_verifier_signatures(v, v->store, e);

	if (status <= 0)
		return status;
	for (size_t i = 0; i < v->keys.count; i++)
		if (signs_apex(v, &v->keys.at[i], true))
			zw_signers_add(&signers, v->keys.at[i].rr->owner);
	zw_signers_review(&signers, v->ctx);
	if (zw_verifier_check_entry(v, e) != 0 ||
	    zw_delegations_review(v->store, false, e) != 0)
		return -1;
	return zw_verifier_check_keyset(v, e);
}

static int
check_digest(struct zw_verifier *v, bool required, struct zw_error *e)
{
	const struct zw_rrset *set = zw_node_find(&v->apex, ZW_ZONEMD);
	struct zw_findings *faults = &v->report->faults;
	uint64_t before = faults->errors;
	int matches =
	    set != NULL ? zw_zonemd_verify(v->store, set, faults, e) : 0;

	if (matches != 0 || faults->errors > before)
		return matches < 0 ? -1 : 0;
	if (required)
		zw_fault(faults, v->store->apex, ZW_ZONEMD,
		    ZW_RULE_ZONEMD_MISSING,
		    "there is no digest of a known scheme and hash");
	else if (set != NULL)
		zw_warn(v->ctx, ZW_RULE_ZONEMD_UNKNOWN, &set->rrs->at,
		    "the ZONEMD is not checked: its scheme or hash is unknown");
	return 0;
}

static int
verify(struct zw_verifier *v, struct zw_error *e)
{
	const struct zw_rrset *nsec3 = zw_node_find(&v->apex, ZW_NSEC3PARAM);
	struct zw_findings *faults = &v->report->faults;
	int chained;

	if (check_signatures(v, e) != 0 ||
	    (chained = zw_chains_check(v->store, faults, e)) < 0)
		return -1;
	if (chained == 0 && !v->params->signature_only)
		zw_fault(faults, v->store->apex, ZW_NSEC, ZW_RULE_NO_CHAIN,
		    "the zone has no denial chain");
	if (nsec3 != NULL || zw_node_find(&v->apex, ZW_NSEC) != NULL)
		zw_adt_review(v->store, &v->apex);
	else if (zw_has_adt(&v->ctx->codes, &v->apex) &&
	    (chained > 0 || v->params->signature_only))
		zw_breach(faults, v->ctx, ZW_RULE_ADT_CHAIN,
		    zw_node_find(&v->apex, ZW_DNSKEY)->rrs, ZW_ADT_NEEDS_CHAIN);
	for (size_t i = 0; nsec3 != NULL && i < nsec3->count; i++)
		zw_nsec3_review(v->ctx, &nsec3->rrs[i].at,
		    zw_load16(nsec3->rrs[i].rdata.data + 2));
	if (check_digest(v, false, e) != 0 ||
	    zw_histories_check(v->store, faults, e) != 0)
		return -1;
	return v->params->skips_glue ? 0 : zw_glue_check(v->store, e);
}

/* What there is to check without keys. */
static int
verify_unsigned(struct zw_verifier *v, struct zw_error *e)
{
	struct zw_verify_result *report = v->report;

	if (v->params->anchors.count > 0)
		zw_fault(&report->faults, report->zone, ZW_DNSKEY,
		    ZW_RULE_ANCHOR, "no anchor matches a key");
	check_servers(v, &report->faults);
	zw_note(v->ctx, "%s is unsigned", ZW_NAME(report->zone));
	return check_digest(v, false, e) != 0 ? -1 : zw_glue_check(v->store, e);
}

int
zw_verify_zone(const struct zw_store *store,
    const struct zw_verify_params *given, struct zw_verify_result *report,
    struct zw_error *e)
{
	struct zw_verify_params params = *given;
	struct zw_verifier v = { store->ctx, &params, store, report, check_node,
		is_excused };
	bool is_unsigned = params.may_be_unsigned && zw_zone_is_unsigned(store);
	int status = zw_verifier_start(&v, store->apex, e);
	struct zw_denial chain = { 0 };

	/* A chain promises that everything is signed. */
	if (status == 0 && params.signature_only)
		status = zw_denial_detect(store, &chain, e);
	params.signature_only &= chain.kind == ZW_CHAIN_NONE;
	if (status == 0)
		status = is_unsigned ? verify_unsigned(&v, e) : verify(&v, e);
	return zw_verifier_end(&v, status, e);
}

int
zw_verify_digest(const struct zw_store *store,
    const struct zw_verify_params *params, struct zw_verify_result *report,
    struct zw_error *e)
{
	struct zw_verifier v = { store->ctx, params, store, report };

	return zw_verifier_end(&v,
	    zw_verifier_start(&v, store->apex, e) != 0 ?
		-1 :
		check_digest(&v, true, e),
	    e);
}
