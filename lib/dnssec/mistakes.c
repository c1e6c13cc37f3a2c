#include "dnssec/mistakes.h"

#include "dnssec/lookup.h"

#define CLEARED_MAX 32

struct review {
	const struct zw_store *zone;
	struct zw_part *part;
	size_t apex_len;
	struct zw_text tld; /* the zone's own */
	/* Names like eu.example.test that the zone has, to save look-ups. */
	const uint8_t *cleared[CLEARED_MAX];
	size_t ncleared;
};

const uint8_t *
zw_rr_target(const struct zw_rr *rr)
{
	switch (rr->type) {
	case ZW_NS:
	case ZW_CNAME:
	case ZW_SOA:
	case ZW_PTR:
	case ZW_DNAME:
		return rr->rdata.data;
	case ZW_MX:
	case ZW_SVCB:
	case ZW_HTTPS:
		return rr->rdata.data + 2;
	case ZW_SRV:
		return rr->rdata.data + 6;
	default:
		return NULL;
	}
}

static struct zw_text
first_label(const uint8_t *name)
{
	return (struct zw_text){ (const char *)name + 1, name[0] };
}

static bool
is_letter(char c)
{
	return (uint8_t)(zw_lower((uint8_t)c) - 'a') < 26;
}

/* Whether LABEL is the zone's own TLD, a country code, or a common TLD. */
static bool
is_like_tld(const struct review *r, struct zw_text label, bool below_apex)
{
	static const char common[][8] = { "com", "net", "org", "edu", "gov",
		"mil", "int", "biz", "app", "dev", "aws", "xyz", "arpa", "info",
		"goog", "host", "site", "tech", "test", "cloud", "email",
		"online", "example" };

	if (label.len == r->tld.len &&
	    strncasecmp(label.at, r->tld.at, label.len) == 0)
		return true;
	if (label.len < 2 || label.len >= sizeof(common[0]) ||
	    !is_letter(label.at[0]) || !is_letter(label.at[label.len - 1]))
		return false;
	for (size_t i = 0; label.len > 2 && i < ZW_COUNT(common); i++)
		if (zw_text_is(label, common[i]))
			return true;
	/* Many zones name their own hosts with two letters. */
	return label.len == 2 && below_apex && !zw_text_is(label, "ns");
}

/* 1 if the zone has the parent of NAME, but nothing at or below NAME. */
static int
leaves_zone(struct review *r, const uint8_t *name, struct zw_error *e)
{
	struct zw_arena arena = { 0 };
	struct zw_lookup found;
	int leaves;

	for (size_t i = 0; i < ZW_MIN(r->ncleared, CLEARED_MAX); i++)
		if (zw_name_equal(r->cleared[i], name))
			return 0;
	if ((leaves = zw_zone_lookup(r->zone, name, ZW_A, &found, &arena, e)) ==
	    0)
		leaves = found.encloser != NULL &&
		    zw_name_equal(found.encloser, zw_name_parent(name));
	zw_arena_free(&arena);
	if (leaves == 0)
		r->cleared[r->ncleared++ % CLEARED_MAX] = name;
	return leaves;
}

/* Whether TARGET, which is within the zone, ends in the apex twice. */
static bool
is_doubled(const struct review *r, const uint8_t *target)
{
	const uint8_t *apex = r->zone->apex;
	const uint8_t *tail = zw_name_suffix(target, 2 * zw_name_labels(apex));
	uint8_t head[ZW_NAME_MAX];

	return zw_name_rebase(head, tail, apex, ZW_ROOT) &&
	    zw_name_equal(head, apex);
}

/* A name like lb.example.net.example.test, where the zone has no "net". */
static int
review_target(struct review *r, const struct zw_rr *rr, const uint8_t *target,
    struct zw_error *e)
{
	const uint8_t *end = target + zw_name_len(target);
	uint8_t meant[ZW_NAME_MAX];

	for (const uint8_t *name = zw_name_parent(target);
	     (size_t)(end - name) > r->apex_len; name = zw_name_parent(name)) {
		int leaves;

		if (!is_like_tld(r, first_label(name),
			(size_t)(end - zw_name_parent(name)) == r->apex_len))
			continue;
		/*
		 * The reader has already warned if the target ends in the
		 * origin twice.
		 */
		if (!zw_name_below(name, r->zone->apex) ||
		    is_doubled(r, target))
			break;
		if ((leaves = leaves_zone(r, name, e)) < 0)
			return -1;
		if (leaves > 0 &&
		    zw_name_rebase(meant, target, zw_name_parent(name),
			ZW_ROOT))
			zw_log_warning(&r->part->log, ZW_RULE_MISSING_DOT,
			    &rr->at,
			    "%s %s: the target %s is not in the zone: is a "
			    "final dot missing, as in %s?",
			    ZW_NAME(rr->owner),
			    ZW_TYPE(&r->zone->ctx->codes, rr->type),
			    ZW_NAME(target), ZW_NAME(meant));
	}
	return 0;
}

static int
review_rrset(struct review *r, const struct zw_node *node,
    const struct zw_rrset *set, struct zw_error *e)
{
	if (set->count == 0)
		return 0;
	if (node->place == ZW_CUT && set->type == ZW_DNAME &&
	    zw_node_find(node, ZW_NS) != NULL)
		zw_log_warning(&r->part->log, ZW_RULE_NS_DNAME, &set->rrs->at,
		    "%s has a DNAME beside its NS, which hides it, and some "
		    "servers refuse the zone: remove one (RFC 6672 2.3)",
		    ZW_NAME(node->owner));

	/* In the root zone, a name is the same with and without the dot. */
	for (size_t i = 0; r->apex_len > 1 && i < set->count; i++) {
		const uint8_t *target = zw_rr_target(&set->rrs[i]);

		if (target == NULL)
			break;
		if (review_target(r, &set->rrs[i], target, e) != 0)
			return -1;
	}
	return 0;
}

int
zw_mistakes_review(const struct zw_store *zone, struct zw_part *part,
    struct zw_error *e)
{
	struct review r = { zone, part, zw_name_len(zone->apex),
		first_label(zw_name_suffix(zone->apex, 1)) };

	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *node = &part->rows.at[i].nodes[0];

		for (size_t n = 0;
		     n < node->count && !zw_node_is_occluded(node); n++)
			if (review_rrset(&r, node, &node->sets[n], e) != 0)
				return -1;
	}
	return 0;
}
