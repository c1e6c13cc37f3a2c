/* What the signer refuses or warns of below the apex. */
#include "dnssec/cover.h"
#include "dnssec/mistakes.h"
#include "drafts/deleg/review.h"
#include "sign/signing.h"
#include "zone/glue.h"

/* 1 if the name on one side of the wildcard in row I is under its parent. */
static int
has_neighbour(const struct zw_signing *s, struct zw_part *part, size_t i,
    enum zw_seek side, struct zw_error *e)
{
	const uint8_t *wildcard = part->rows.at[i].owner;
	size_t other = side == ZW_SEEK_AFTER ? i + 1 : i - 1;
	struct zw_node node;
	int found = 1;

	if (other < part->rows.count)
		node = part->rows.at[other].nodes[ZW_SOURCE];
	else
		found = zw_store_find(s->zone, wildcard, side, &node,
		    &part->arena, e);
	return found > 0 ? zw_name_below(node.owner, zw_name_parent(wildcard)) :
			   found;
}

/* Without denial, nothing shows that a closer name exists. */
static int
check_wildcard(const struct zw_signing *s, struct zw_part *part, size_t i,
    struct zw_error *e)
{
	const struct zw_node *node = &part->rows.at[i].nodes[ZW_SOURCE];
	int shadows;

	if (!zw_name_is_wildcard(node->owner) || node->place != ZW_INSIDE)
		return 0;
	if ((shadows = has_neighbour(s, part, i, ZW_SEEK_AFTER, e)) == 0)
		shadows = has_neighbour(s, part, i, ZW_SEEK_BEFORE, e);
	if (shadows > 0)
		zw_log_warning(&part->log, ZW_RULE_WILDCARD_REPLAY,
		    &node->sets->rrs->at,
		    "without a denial chain, answers from the wildcard %s can "
		    "be replayed for the names beside it",
		    ZW_NAME(node->owner));
	return shadows < 0 ? -1 : 0;
}

/*
 * An NSEC2 chain without signatures is there to be signed, not left over.  The
 * apex's record speaks for all.
 */
static void
check_given_chain(const struct zw_signing *s, const struct zw_node *node,
    struct zw_findings *log)
{
	const struct zw_codes *codes = &s->ctx->codes;
	const struct zw_rrset *set =
	    zw_node_find_ours(codes, node, codes->nsec2);
	struct zw_denial_rr nsec;

	if (set == NULL || set->nsigs > 0)
		return;
	zw_denial_rr_unpack(&nsec, set->rrs);
	if (zw_bitmap_has(nsec.bitmap, ZW_SOA))
		zw_breach(log, s->ctx, ZW_RULE_CHAIN_GIVEN, set->rrs,
		    "a signature-only zone would lose this NSEC2 chain");
}

static int
check_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct zw_signing *s = arg;

	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *node = &part->rows.at[i].nodes[ZW_SOURCE];
		zw_review_cut(s->ctx, node, &part->log);
		zw_signing_check_node(s, node, &part->log);
		zw_review_zone_flag(node, &part->log);
		if (!s->params->signature_only)
			continue;
		check_given_chain(s, node, &part->log);
		if (check_wildcard(s, part, i, e) != 0)
			return -1;
	}
	return zw_mistakes_review(s->zone, part, e);
}

static void
check_signers(const struct zw_signing *s)
{
	struct zw_signers signers = { .apex = &s->apex };

	for (size_t i = 0; i < s->signers.count; i++)
		if (s->signers.at[i].data)
			zw_signers_add(&signers, s->signers.at[i].key->owner);
	zw_signers_review(&signers, s->ctx);
}

int
zw_signing_check(const struct zw_signing *s, struct zw_error *e)
{
	if ((!s->is_unsigned && zw_signing_review(s, e) != 0) ||
	    zw_walk_check(s->zone, NULL, check_part, s, e) != 0)
		return -1;
	check_signers(s);
	if (zw_delegations_review(s->zone, true, e) != 0)
		return -1;
	return zw_glue_check(s->zone, e);
}
