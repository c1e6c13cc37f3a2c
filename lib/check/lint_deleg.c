/*
 * Resolvers that know the IETF's DELEG ignore the NS beside it, and the others
 * ignore the DELEG, so the two can drift apart unseen
 * (draft-ietf-deleg-11 6.4).
 */
#include <arpa/inet.h>

#include "check/lint_checks.h"
#include "dns/deleg_info.h"
#include "dnssec/cover.h"
#include "drafts/deleg/ietf.h"

#define RULE ZW_RULE_DELEG_MISMATCH
/* No real delegation has more servers, and comparing them would be slow. */
#define SERVERS_MAX 64

/* The name servers of one child, by NS and by DELEG. */
struct cut {
	const struct zw_rrset *ns, *deleg;
	/* The node of each NS target; empty if the zone lacks it. */
	struct zw_node hosts[SERVERS_MAX];
	struct zw_findings *log;
};

static const struct family {
	enum zw_deleg_key key;
	uint16_t type;
	int af;
	size_t size;
} families[] = { { ZW_DELEG_IPV4, ZW_A, AF_INET, 4 },
	{ ZW_DELEG_IPV6, ZW_AAAA, AF_INET6, 16 } };

static struct zw_cursor
list_of(const struct zw_rr *deleg, enum zw_deleg_key key)
{
	return zw_cursor(zw_deleg_info_unpack(deleg->rdata).values[key]);
}

static bool
deleg_names(const struct cut *c, const uint8_t *host)
{
	for (size_t i = 0; i < c->deleg->count; i++)
		for (struct zw_cursor names =
			 list_of(&c->deleg->rrs[i], ZW_DELEG_NAME);
		     names.left > 0;)
			if (zw_name_equal(zw_take_name(&names), host))
				return true;
	return false;
}

static bool
deleg_has(const struct cut *c, enum zw_deleg_key key, struct zw_bytes address)
{
	for (size_t i = 0; i < c->deleg->count; i++)
		for (struct zw_cursor list = list_of(&c->deleg->rrs[i], key);
		     list.left > 0;)
			if (zw_bytes_equal(zw_take_bytes(&list, address.len),
				address))
				return true;
	return false;
}

static bool
deleg_uses(const struct cut *c, enum zw_deleg_key key)
{
	for (size_t i = 0; i < c->deleg->count; i++)
		if (list_of(&c->deleg->rrs[i], key).left > 0)
			return true;
	return false;
}

/*
 * Whether the DELEG has each address of HOST, or may have if those are unknown.
 */
static bool
deleg_reaches(const struct cut *c, const struct zw_node *host)
{
	if (!zw_node_has_address(host))
		return deleg_uses(c, ZW_DELEG_IPV4) ||
		    deleg_uses(c, ZW_DELEG_IPV6);
	for (const struct family *f = families;
	     f < families + ZW_COUNT(families); f++) {
		const struct zw_rrset *glue = zw_node_find(host, f->type);

		for (size_t i = 0; glue != NULL && i < glue->count; i++)
			if (!deleg_has(c, f->key, glue->rrs[i].rdata))
				return false;
	}
	return true;
}

static void
check_ns(const struct cut *c)
{
	for (size_t i = 0; i < c->ns->count && !deleg_uses(c, ZW_DELEG_INCLUDE);
	     i++) {
		const struct zw_rr *ns = &c->ns->rrs[i];

		if (!deleg_names(c, ns->rdata.data) &&
		    !deleg_reaches(c, &c->hosts[i]))
			zw_log_warning(c->log, RULE, &ns->at,
			    "the DELEG of %s has neither its name server %s "
			    "nor all its addresses: add them there, or remove "
			    "the NS",
			    ZW_NAME(ns->owner), ZW_NAME(ns->rdata.data));
	}
}

/*
 * Whether a name server has ADDRESS, or may have since the DELEG does not name
 * it.
 */
static bool
ns_reaches(const struct cut *c, uint16_t type, struct zw_bytes address)
{
	for (size_t i = 0; i < c->ns->count; i++)
		if (zw_node_has_address(&c->hosts[i]) ?
			zw_rrset_has(zw_node_find(&c->hosts[i], type),
			    address) :
			!deleg_names(c, c->ns->rrs[i].rdata.data))
			return true;
	return false;
}

static bool
ns_names(const struct cut *c, const uint8_t *host)
{
	for (size_t i = 0; i < c->ns->count; i++)
		if (zw_name_equal(c->ns->rrs[i].rdata.data, host))
			return true;
	return false;
}

static void
check_deleg(const struct cut *c, const struct zw_rr *deleg)
{
	char text[INET6_ADDRSTRLEN];

	for (struct zw_cursor names = list_of(deleg, ZW_DELEG_NAME);
	     names.left > 0;) {
		const uint8_t *host = zw_take_name(&names);

		if (!ns_names(c, host))
			zw_log_warning(c->log, RULE, &deleg->at,
			    "no NS of %s names %s: add one, or correct the "
			    "DELEG",
			    ZW_NAME(deleg->owner), ZW_NAME(host));
	}
	for (const struct family *f = families;
	     f < families + ZW_COUNT(families); f++)
		for (struct zw_cursor list = list_of(deleg, f->key);
		     list.left > 0;) {
			struct zw_bytes address = zw_take_bytes(&list, f->size);

			if (!ns_reaches(c, f->type, address))
				zw_log_warning(c->log, RULE, &deleg->at,
				    "no name server of %s has the address %s: "
				    "correct the glue or the DELEG",
				    ZW_NAME(deleg->owner),
				    inet_ntop(f->af, address.data, text,
					sizeof(text)));
		}
}

static int
compare(const struct zw_store *zone, const struct zw_rrset *ns,
    const struct zw_rrset *deleg, struct zw_part *part, struct zw_error *e)
{
	struct cut c = { ns, deleg, .log = &part->log };

	for (size_t i = 0; i < ns->count; i++)
		if (zw_name_within(ns->rrs[i].rdata.data, zone->apex) &&
		    zw_store_find(zone, ns->rrs[i].rdata.data, ZW_SEEK_AT,
			&c.hosts[i], &part->arena, e) < 0)
			return -1;
	check_ns(&c);
	for (size_t i = 0; i < deleg->count; i++)
		check_deleg(&c, &deleg->rrs[i]);
	return 0;
}

int
zw_lint_deleg(const struct zw_store *zone, const struct zw_node *node,
    struct zw_part *part, struct zw_error *e)
{
	const struct zw_codes *codes = &zone->ctx->codes;
	const struct zw_rr *misplaced = zw_ietf_misplaced(codes, node);
	const struct zw_rrset *deleg = zw_node_find_ours(codes, node,
				  codes->ietf_deleg),
			      *ns;

	zw_ietf_review(zone, node, &part->log);
	if (misplaced != NULL || deleg == NULL ||
	    (ns = zw_node_find(node, ZW_NS)) == NULL ||
	    ZW_MAX(ns->count, deleg->count) > SERVERS_MAX)
		return 0;
	return compare(zone, ns, deleg, part, e);
}
