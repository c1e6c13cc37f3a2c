/* Which records may stand where, host names, and the SOA's timers. */
#include "check/lint_checks.h"
#include "dnssec/cover.h"
#include "dnssec/mistakes.h"

static bool
is_alphanumeric(uint8_t c)
{
	return zw_is_digit(c) || (uint8_t)(zw_lower(c) - 'a') < 26;
}

/* RFC 1123 2.1 */
static bool
is_host_name(const uint8_t *name)
{
	for (; name[0] != 0; name = zw_name_parent(name))
		for (unsigned i = 1; i <= name[0]; i++)
			if (!is_alphanumeric(name[i]) &&
			    (name[i] != '-' || i == 1 || i == name[0]))
				return false;
	return true;
}

/*
 * Addresses also stand at Active Directory's gc._msdcs, and for SPF (RFC 7208
 * 5.7).
 */
static bool
may_own_address(const uint8_t *name)
{
	if (is_host_name(zw_name_is_wildcard(name) ? zw_name_parent(name) :
						     name))
		return true;
	for (; name[0] != 0; name = zw_name_parent(name)) {
		struct zw_text label = { (const char *)name + 1, name[0] };

		if (zw_text_is(label, "_msdcs") || zw_text_skip(&label, "_spf"))
			return true;
	}
	return false;
}

/* A reverse name, other than one for service discovery (RFC 6763 11). */
static bool
stands_for_address(const uint8_t *name)
{
	return memchr(name, '_', zw_name_len(name)) == NULL &&
	    (zw_name_below(name, (const uint8_t *)"\7in-addr\4arpa") ||
		zw_name_below(name, (const uint8_t *)"\3ip6\4arpa"));
}

static void
check_name(const struct zw_rr *rr, const uint8_t *name, struct zw_findings *log)
{
	if (!is_host_name(name))
		zw_log_warning(log, ZW_RULE_HOST_NAME, &rr->at,
		    "%s is no host name, so named refuses the zone: use "
		    "letters, digits and inner hyphens (RFC 1123 2.1)",
		    ZW_NAME(name));
}

static void
check_names(const struct zw_rrset *set, struct zw_findings *log)
{
	const struct zw_rr *rr = set->rrs;

	if ((set->type == ZW_A || set->type == ZW_AAAA || set->type == ZW_MX) &&
	    !may_own_address(rr->owner))
		check_name(rr, rr->owner, log);
	if (set->type == ZW_NS || set->type == ZW_MX || set->type == ZW_SRV ||
	    set->type == ZW_SOA ||
	    (set->type == ZW_PTR && stands_for_address(rr->owner)))
		for (; rr < set->rrs + set->count; rr++)
			check_name(rr, zw_rr_target(rr), log);
}

static void
check_soa(const struct zw_rr *soa, struct zw_findings *log)
{
	struct zw_cursor c = zw_cursor(soa->rdata);
	uint64_t refresh, retry, expire;

	zw_take_name(&c);
	check_name(soa, zw_name_parent(zw_take_name(&c)), log);
	zw_take32(&c);
	refresh = zw_take32(&c);
	retry = zw_take32(&c);
	expire = zw_take32(&c);
	if (expire < refresh + retry)
		zw_log_warning(log, ZW_RULE_SOA_TIMERS, &soa->at,
		    "expire (%" PRIu64
		    ") is less than refresh and retry together (%" PRIu64
		    "), so secondaries drop the zone before they try again: "
		    "raise expire",
		    expire, refresh + retry);
	if (retry > refresh)
		zw_log_warning(log, ZW_RULE_SOA_TIMERS, &soa->at,
		    "retry (%" PRIu64 ") exceeds refresh (%" PRIu64
		    "), so secondaries ask less often after a failure: swap "
		    "them, or lower retry",
		    retry, refresh);
}

/* Addresses may be glue, and are judged with the targets. */
static bool
is_hidden(const struct zw_codes *codes, const struct zw_node *node,
    const struct zw_rrset *set)
{
	if (node->place == ZW_APEX || node->place == ZW_INSIDE)
		return false;
	if (node->place == ZW_BELOW_DNAME)
		return !zw_rrset_is_nsec(codes, set);
	if (set->type == ZW_A || set->type == ZW_AAAA)
		return false;
	return node->place == ZW_BELOW_CUT ||
	    (set->type != ZW_NS && set->type != ZW_DS &&
		set->type != codes->dsso &&
		(set->type != ZW_DNAME || zw_node_find(node, ZW_NS) == NULL) &&
		zw_ietf_type_find(codes, set->type) == NULL &&
		!zw_rrset_is_nsec(codes, set));
}

void
zw_lint_structure(const struct zw_store *zone, const struct zw_node *node,
    struct zw_findings *log)
{
	const struct zw_codes *codes = &zone->ctx->codes;
	zw_review_cut(zone->ctx, node, log);
	if (node->place == ZW_APEX && zw_node_find(node, ZW_NS) == NULL)
		zw_log_warning(log, ZW_RULE_NO_NS, &node->sets->rrs->at,
		    "the apex %s has no NS records: add its name servers",
		    ZW_NAME(node->owner));
	for (const struct zw_rrset *set = node->sets;
	     set < node->sets + node->count; set++) {
		if (set->count == 0)
			continue;
		if (is_hidden(codes, node, set))
			zw_log_warning(log, ZW_RULE_HIDDEN_DATA, &set->rrs->at,
			    "%s %s is hidden by %s, and is never served: move "
			    "it to %s, or remove it",
			    ZW_NAME(node->owner), ZW_TYPE(codes, set->type),
			    node->place == ZW_BELOW_DNAME ? "a DNAME" :
							    "a delegation",
			    node->place == ZW_BELOW_DNAME ? "the target" :
							    "the child zone");
		if (set->type == ZW_SOA)
			check_soa(set->rrs, log);
		if (set->type == ZW_MD || set->type == ZW_MF ||
		    set->type == ZW_SIG || set->type == ZW_NXT)
			zw_log_warning(log, ZW_RULE_OBSOLETE_TYPE,
			    &set->rrs->at, "%s is obsolete in zones: %s",
			    ZW_TYPE(codes, set->type),
			    set->type <= ZW_MF ? "write MX (RFC 1035 3.3.4)" :
						 "remove it (RFC 3755 3)");
		check_names(set, log);
	}
}
