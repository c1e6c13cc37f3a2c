/* Which records may stand where, host names, and the SOA's timers. */
#include "check/hostnames.h"
#include "check/lint_checks.h"
#include "dnssec/cover.h"

static void
check_names(const struct zw_rrset *set, struct zw_findings *log)
{
	const uint8_t *name;

	for (size_t i = 0; i < set->count; i++)
		if (zw_host_flaw(set, i, &name) != ZW_HOST_SOUND)
			zw_host_warn(log, &set->rrs[i], name);
}

static void
check_soa(const struct zw_rr *soa, struct zw_findings *log)
{
	struct zw_cursor c = zw_cursor(soa->rdata);
	uint64_t refresh, retry, expire;

	zw_take_name(&c);
	zw_take_name(&c);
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
