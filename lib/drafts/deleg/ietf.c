#include "drafts/deleg/ietf.h"

#include "dns/deleg_info.h"
#include "dns/dnskey.h"
#include "dnssec/cover.h"

#define RULE ZW_RULE_IETF_DELEG
/* draft-ietf-dnsop-delext-10 3 */
#define DELEGATION_TYPES_END 61952

const struct zw_rr *
zw_ietf_misplaced(const struct zw_codes *codes, const struct zw_node *node)
{
	const struct zw_rrset *set;

	if (node->place != ZW_APEX &&
	    (node->place != ZW_CUT || !zw_name_is_wildcard(node->owner)))
		return NULL;
	set = zw_node_find_ours(codes, node, codes->ietf_deleg);
	return set != NULL ? set->rrs : NULL;
}

static bool
lacks_mandatory(struct zw_bytes rdata, struct zw_bytes keys)
{
	const struct zw_svcb list = { .params = rdata };
	struct zw_bytes value;

	for (size_t i = 0; i < keys.len; i += 2)
		if (!zw_svcb_find(&list, zw_load16(keys.data + i), &value))
			return true;
	return false;
}

static const uint8_t *
find_within(struct zw_bytes names, const uint8_t *child)
{
	for (struct zw_cursor c = zw_cursor(names); c.left > 0;) {
		const uint8_t *name = zw_take_name(&c);

		if (zw_name_within(name, child))
			return name;
	}
	return NULL;
}

/* What makes a resolver drop the record (draft-ietf-deleg-11 5.1.2). */
static void
review_record(const struct zw_codes *codes, const struct zw_rr *rr,
    struct zw_findings *log)
{
	const struct zw_deleg_info info = zw_deleg_info_unpack(rr->rdata);
	const struct zw_bytes *of = info.values;
	const char *type = zw_ietf_type_find(codes, rr->type)->mnemonic;
	int kinds = (of[ZW_DELEG_IPV4].len + of[ZW_DELEG_IPV6].len > 0) +
	    (of[ZW_DELEG_NAME].len > 0) + (of[ZW_DELEG_INCLUDE].len > 0);
	const uint8_t *inside = rr->type != codes->ietf_deleg ?
	    NULL :
	    find_within(of[of[ZW_DELEG_NAME].len > 0 ? ZW_DELEG_NAME :
						       ZW_DELEG_INCLUDE],
		rr->owner);

	if (kinds != 1)
		zw_log_warning(log, RULE, &rr->at,
		    "resolvers pass over this %s of %s: give each record "
		    "either addresses, server-name or include-delegparam "
		    "(draft-ietf-deleg-11 3.4)",
		    type, ZW_NAME(rr->owner));
	else if (lacks_mandatory(rr->rdata, of[ZW_DELEG_MANDATORY]))
		zw_log_warning(log, RULE, &rr->at,
		    "resolvers pass over this %s of %s: add each key that is "
		    "mandatory (draft-ietf-deleg-11 3.5)",
		    type, ZW_NAME(rr->owner));
	else if (inside != NULL)
		zw_log_warning(log, RULE, &rr->at,
		    "resolvers pass over this DELEG, since %s is inside the "
		    "child: give addresses instead (draft-ietf-deleg-11 3.4)",
		    ZW_NAME(inside));
}

/* Whether SET looks like a DELEGPARAM from before the type had its code. */
static bool
has_private_code(const struct zw_codes *codes, const struct zw_rrset *set)
{
	return set->type == ZW_DELEGPARAM_PRIVATE && set->count > 0 &&
	    codes->delegparam == ZW_DELEGPARAM &&
	    zw_type_find(codes, set->type) == NULL &&
	    codes->ietf_deleg != set->type && set->rrs->rdata.len > 0 &&
	    !zw_rdata_is_opaque(codes, ZW_DELEGPARAM, set->rrs->rdata);
}

void
zw_ietf_review(const struct zw_store *zone, const struct zw_node *node,
    struct zw_findings *log)
{
	const struct zw_codes *codes = &zone->ctx->codes;
	const struct zw_rr *misplaced = zw_ietf_misplaced(codes, node);

	if (misplaced != NULL)
		zw_breach(log, zone->ctx, ZW_RULE_MISPLACED_DELEG, misplaced,
		    "the IETF's DELEG belongs at a delegation, not at an apex "
		    "or a wildcard: move or remove it");
	for (size_t i = 0; i < node->count && !zw_node_is_occluded(node); i++) {
		const struct zw_rrset *set = &node->sets[i];
		bool is_ietf = zw_ietf_type_find(codes, set->type) != NULL;

		if (is_ietf && zw_rrset_is(codes, set, set->type))
			for (size_t n = 0; n < set->count; n++)
				review_record(codes, &set->rrs[n], log);
		if (has_private_code(codes, set))
			zw_log_warning(log, RULE, &set->rrs->at,
			    "%s TYPE65433 looks like a DELEGPARAM, which is "
			    "now type 54: "
			    "write TYPE54, or set the code DELEGPARAM=65433",
			    ZW_NAME(node->owner));
		if (node->place != ZW_CUT || set->count == 0 ||
		    zw_must_sign(codes, zone->apex, node, set))
			continue;
		if (is_ietf)
			zw_log_warning(log, RULE, &set->rrs->at,
			    "the cut at %s hides its DELEGPARAM: move that to "
			    "another name (draft-ietf-deleg-11 3.3)",
			    ZW_NAME(node->owner));
		else if (set->type >= ZW_IETF_DELEG &&
		    set->type < DELEGATION_TYPES_END)
			zw_log_warning(log, RULE, &set->rrs->at,
			    "%s TYPE%u stays unsigned, since the only "
			    "Delegation Type known here is IETF-DELEG=%u",
			    ZW_NAME(node->owner), set->type, codes->ietf_deleg);
	}
}

static bool
any_has_adt(const struct zw_codes *codes, const struct zw_rrset *keys)
{
	for (size_t i = 0; keys != NULL && i < keys->count; i++)
		if (zw_dnskey_has(keys->rrs[i].rdata, zw_flag_bit(codes->adt)))
			return true;
	return false;
}

bool
zw_has_adt(const struct zw_codes *codes, const struct zw_node *apex)
{
	return any_has_adt(codes, zw_node_find(apex, ZW_DNSKEY));
}

bool
zw_promises_deleg_proof(const struct zw_codes *codes,
    const struct zw_rrset *keys)
{
	return codes->ietf_deleg != 0 && any_has_adt(codes, keys);
}

void
zw_adt_review(const struct zw_store *zone, const struct zw_node *apex)
{
	const struct zw_codes *codes = &zone->ctx->codes;

	if (zw_types_has(&zone->types, codes->ietf_deleg) &&
	    !zw_has_adt(codes, apex))
		zw_warn(zone->ctx, ZW_RULE_NO_ADT, NULL,
		    "%s has no key with the ADT flag, so a DELEG can be "
		    "stripped from its referrals (draft-ietf-dnsop-delext-10 "
		    "8.2.1)",
		    ZW_NAME(zone->apex));
}
