/* What no server would load. */
#include "zone/pack.h"

/* RFC 2181 10.1 and RFC 4035 2.5; a hashed owner is not a name of the zone. */
static bool
may_join_cname(const struct zw_codes *codes, uint16_t type)
{
	return type == ZW_CNAME || type == ZW_NSEC || type == ZW_KEY ||
	    type == ZW_SIG || type == ZW_NXT || type == ZW_NSEC3 ||
	    type == codes->nsec2 || type == codes->exist;
}

static bool
is_singleton(uint16_t type)
{
	return type == ZW_SOA || type == ZW_CNAME || type == ZW_DNAME;
}

void
zw_node_check(const struct zw_codes *codes, const struct zw_node *node,
    enum zw_level level, struct zw_findings *log)
{
	bool has_cname = zw_node_find(node, ZW_CNAME) != NULL;

	for (size_t i = 0; i < node->count; i++) {
		const struct zw_rrset *set = &node->sets[i];
		const struct zw_rr *rr = set->rrs;

		if (set->count == 0)
			continue;
		if (set->count > 1 && is_singleton(set->type))
			zw_log(log, level, ZW_RULE_SINGLETON, &rr[1].at,
			    "%s has a second %s (see line %" PRIu32 ")",
			    ZW_NAME(node->owner), ZW_TYPE(codes, set->type),
			    rr->at.line);
		if (has_cname && !may_join_cname(codes, set->type))
			zw_log(log, level, ZW_RULE_CNAME_CONFLICT, &rr->at,
			    "%s has a CNAME beside its %s (RFC 2181 10.1)",
			    ZW_NAME(node->owner), ZW_TYPE(codes, set->type));
		if (node->place == ZW_APEX &&
		    (set->type == ZW_DS || set->type == codes->dsso) &&
		    !zw_rdata_is_opaque(codes, rr->type, rr->rdata))
			zw_log(log, level, ZW_RULE_DS_AT_APEX, &rr->at,
			    "%s at the apex of %s: it belongs in the parent",
			    ZW_TYPE(codes, set->type), ZW_NAME(node->owner));
	}
}
