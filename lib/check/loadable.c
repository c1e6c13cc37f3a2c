#include "check/loadable.h"

#include "check/hostnames.h"
#include "check/naptr.h"

#include "dns/svcb.h"

#include "dnssec/ds.h"
#include "dnssec/lookup.h"

/* The defaults of named's max-records-per-type and max-types-per-name. */
#define RECORDS_MAX 100
#define TYPES_MAX 100
/* What named can store of an RRset, with two octets for each length. */
#define OCTETS_MAX 65512

struct review {
	const struct zw_store *zone;
	const struct zw_node *node;
	struct zw_part *part;
	bool warns_of_underscores;
};

/* RR is where it shows, and WHO is "named refuses" or the like. */
static void ZW_PRINTF(4, 5) report(const struct review *r,
    const struct zw_rr *rr, const char *who, const char *format, ...)
{
	struct zw_error cause;

	ZW_FORMAT(&cause, NULL, format);
	zw_log_warning(&r->part->log, ZW_RULE_UNLOADABLE, &rr->at,
	    "%s the zone for %s %s: %s", who, ZW_NAME(rr->owner),
	    ZW_TYPE(&r->zone->ctx->codes, rr->type), cause.text);
}

static const char named[] = "named refuses", knot[] = "Knot refuses",
		  nsd_and_knot[] = "NSD and Knot refuse";

/* RFC 1183 3.1 */
static bool
is_x25_address(struct zw_bytes rdata)
{
	for (size_t i = 1; i < rdata.len; i++)
		if (!zw_is_digit(rdata.data[i]))
			return false;
	return rdata.len > 4;
}

/* Whether the RDATA of an IPSECKEY ends with its gateway (RFC 4025 2.1). */
static bool
lacks_ipsec_key(struct zw_bytes rdata)
{
	const uint8_t kind = rdata.data[1];

	return rdata.len - 3 ==
	    (kind == 1	      ? 4 :
		    kind == 2 ? 16 :
		    kind == 3 ? zw_name_len(rdata.data + 3) :
				0);
}

/* named holds private schemes to these lengths too (RFC 8976 2.2.4). */
static bool
is_zonemd_cut(struct zw_bytes rdata)
{
	const size_t len = rdata.len - 6;

	return rdata.data[5] == 1 ? len != 48 :
	    rdata.data[5] == 2	  ? len != 64 :
				    len < 12;
}

/* Why named refuses RR, which our reader takes; or NULL. */
static const char *
rdata_flaw(const struct zw_rr *rr)
{
	switch (rr->type) {
	case ZW_MD:
	case ZW_MF:
		return "the type is obsolete: write MX (RFC 1035 3.3.4)";
	case ZW_X25:
		return is_x25_address(rr->rdata) ?
		    NULL :
		    "write an address of four digits or more (RFC 1183 3.1)";
	case ZW_NAPTR:
		return zw_naptr_is_sound(rr->rdata) ?
		    NULL :
		    "the regexp is malformed: write !expression!replacement!, "
		    "with each backslash doubled (RFC 3402 3.2)";

	case ZW_IPSECKEY:
		return lacks_ipsec_key(rr->rdata) ? "add a public key" : NULL;
	case ZW_RKEY:
		return zw_load16(rr->rdata.data) != 0 ? "the flags must be 0" :
							NULL;
	case ZW_ZONEMD:
		return is_zonemd_cut(rr->rdata) ?
		    "the digest has the wrong length (RFC 8976 2.2.4)" :
		    NULL;
	case ZW_SVCB:
	case ZW_HTTPS:
		return zw_svcb_lacks_dns(rr->rdata) ?
		    "add the dns variable to dohpath, as in {?dns} (RFC 9461 "
		    "5)" :
		    NULL;
	default:
		return NULL;
	}
}

static void
check_records(const struct review *r, const struct zw_rrset *set)
{
	size_t octets = 0;

	for (size_t i = 0; i < set->count; i++) {
		const struct zw_rr *rr = &set->rrs[i];
		const char *flaw = rdata_flaw(rr);
		const uint8_t *name;
		enum zw_host_flaw host = zw_host_flaw(set, i, &name);

		if (flaw != NULL)
			report(r, rr, named, "%s", flaw);
		if (host == ZW_HOST_BAD)
			report(r, rr, named,
			    "%s is no host name: use letters, digits and inner "
			    "hyphens (RFC 1123 2.1)",
			    ZW_NAME(name));
		else if (host == ZW_HOST_UNDERSCORE && r->warns_of_underscores)
			zw_host_warn(&r->part->log, rr, name);
		octets += 2 + rr->rdata.len;
	}
	if (octets > OCTETS_MAX)
		report(r, set->rrs, named,
		    "the RRset has more than %d octets: spread it over several "
		    "names",
		    OCTETS_MAX);
	else if (set->count > RECORDS_MAX)
		report(r, set->rrs, named,
		    "the RRset has more than %d records: shorten it, or raise "
		    "max-records-per-type",
		    RECORDS_MAX);
}

static void
check_place(const struct review *r, const struct zw_rrset *set)
{
	const struct zw_node *node = r->node;

	if (set->type == ZW_NS && zw_name_is_wildcard(node->owner))
		report(r, set->rrs, named,
		    "a wildcard cannot be delegated: name each child (RFC 4592 "
		    "4.2)");
	if (set->type == ZW_DNAME && node->place != ZW_APEX &&
	    zw_node_find(node, ZW_NS) != NULL)
		report(r, set->rrs, knot,
		    "it stands beside an NS: remove one (RFC 6672 2.3)");
	if ((set->type == ZW_KEY || set->type == ZW_SIG ||
		set->type == ZW_NXT) &&
	    zw_node_find(node, ZW_CNAME) != NULL)
		report(r, set->rrs, set->type == ZW_KEY ? nsd_and_knot : knot,
		    "it stands beside a CNAME: remove one");
	if (node->place == ZW_BELOW_DNAME && set->type != ZW_NSEC3)
		report(r, set->rrs, nsd_and_knot,
		    "it lies below a DNAME: move it to the target, or remove "
		    "it (RFC 6672 2.4)");
}

/*
 * The names below such a DNAME have the place that the delegation gives them.
 */
static int
check_hidden_dname(const struct review *r, const struct zw_rr *dname,
    struct zw_error *e)
{
	struct zw_node next;
	int found = zw_store_find(r->zone, dname->owner, ZW_SEEK_AFTER, &next,
	    &r->part->arena, e);

	if (found > 0 && zw_name_below(next.owner, dname->owner))
		report(r, dname, nsd_and_knot,
		    "there are names below it: remove it or them (RFC 6672 "
		    "2.4)");
	return found < 0 ? -1 : 0;
}

static int
check_server(const struct review *r, const struct zw_rr *ns, struct zw_error *e)
{
	const uint8_t *host = ns->rdata.data;
	struct zw_lookup found;

	if (!zw_name_within(host, r->zone->apex))
		return 0;
	if (zw_zone_lookup(r->zone, host, ZW_A, &found, &r->part->arena, e) !=
	    0)
		return -1;
	if (found.outcome == ZW_FOUND_CNAME || found.outcome == ZW_FOUND_DNAME)
		report(r, ns, named,
		    "%s is an alias: name the host itself (RFC 2181 10.3)",
		    ZW_NAME(host));
	else if (found.outcome == ZW_FOUND_NXDOMAIN ||
	    (found.outcome != ZW_FOUND_CUT &&
		!zw_node_has_address(&found.node)))
		report(r, ns, named,
		    "%s has no address: add an A or AAAA, or correct the name",
		    ZW_NAME(host));
	return 0;
}

/* A CDS and a CDNSKEY both have their algorithm at OFFSET. */
static void
check_requests(const struct review *r, uint16_t type, size_t offset)
{
	const struct zw_rrset *set = zw_node_find(r->node, type);
	const struct zw_rrset *keys = zw_node_find(r->node, ZW_DNSKEY);
	bool has_key[UINT8_MAX + 1] = { false };

	for (size_t i = 0; keys != NULL && i < keys->count; i++)
		has_key[keys->rrs[i].rdata.data[3]] = true;
	for (size_t i = 0; set != NULL && i < set->count; i++) {
		const struct zw_rr *rr = &set->rrs[i];

		if (zw_cds_is_bad_delete(set, rr))
			report(r, rr, named, ZW_CDS_BAD_DELETE " (RFC 8078 4)");
		else if (!zw_cds_is_delete(rr) &&
		    !has_key[rr->rdata.data[offset]])
			report(r, rr, named,
			    "no DNSKEY has its algorithm, %u: remove it",
			    rr->rdata.data[offset]);
	}
}

static void
check_signed_apex(const struct review *r)
{
	const struct zw_rrset *params = zw_node_find(r->node, ZW_NSEC3PARAM);

	check_requests(r, ZW_CDS, 2);
	check_requests(r, ZW_CDNSKEY, 3);
	if (params != NULL && params->count > 1)
		report(r, params->rrs, knot,
		    "there are several: keep one chain");
	else if (params != NULL && params->rrs->rdata.data[0] != 1)
		report(r, params->rrs, named, "the hash algorithm must be 1");
}

static int
check_apex(const struct review *r, struct zw_error *e)
{
	const struct zw_rrset *soa = r->node->sets;
	const struct zw_rrset *servers = zw_node_find(r->node, ZW_NS);

	if (soa->nsigs > 0)
		check_signed_apex(r);
	if (servers == NULL)
		report(r, soa->rrs, named,
		    "there is no NS beside it: add the name servers");
	for (size_t i = 0; servers != NULL && i < servers->count; i++)
		if (check_server(r, &servers->rrs[i], e) != 0)
			return -1;
	return 0;
}

/* named counts the signatures of each RRset as a type. */
static void
check_types(const struct review *r)
{
	const struct zw_node *node = r->node;
	const struct zw_rrset *first = node->sets;
	size_t types = 0;

	for (size_t i = 0; i < node->count; i++)
		types += (size_t)(node->sets[i].count > 0) +
		    (node->sets[i].nsigs > 0);
	if (types > TYPES_MAX)
		report(r, first->count > 0 ? first->rrs : first->sigs, named,
		    "the name has more than %d RRsets: move some, or raise "
		    "max-types-per-name",
		    TYPES_MAX);
}

static int
check_node(const struct review *r, struct zw_error *e)
{
	const struct zw_node *node = r->node;

	for (size_t i = 0; i < node->count; i++) {
		const struct zw_rrset *set = &node->sets[i];

		if (set->count == 0)
			continue;
		check_place(r, set);
		check_records(r, set);
		if (set->type == ZW_DNAME &&
		    (node->place == ZW_CUT || node->place == ZW_BELOW_CUT) &&
		    check_hidden_dname(r, set->rrs, e) != 0)
			return -1;
	}
	check_types(r);
	return node->place == ZW_APEX ? check_apex(r, e) : 0;
}

int
zw_loadable_review(const struct zw_store *zone, const struct zw_node *node,
    struct zw_part *part, struct zw_error *e)
{
	return check_node(&(struct review){ zone, node, part }, e);
}

static int
check_part(void *zone, struct zw_part *part, struct zw_error *e)
{
	struct review r = { zone, NULL, part, .warns_of_underscores = true };

	for (size_t i = 0; i < part->rows.count; i++) {
		r.node = &part->rows.at[i].nodes[0];
		if (check_node(&r, e) != 0)
			return -1;
	}
	return 0;
}

int
zw_loadable_check(const struct zw_store *zone, struct zw_error *e)
{
	return zw_walk_check(zone, NULL, check_part, zone, e);
}
