/* How the zone differs from the one that was signed before. */
#include "base/clock.h"
#include "dnssec/zonemd.h"
#include "drafts/deleg/deleg.h"
#include "sign/signing.h"

/* What a zone should not lose much of. */
enum kind {
	NAMES,
	SECURE_CUTS,
	DELEGS,
	KINDS
};

struct losses {
	uint64_t had[KINDS], lost[KINDS];
};

struct comparison {
	const struct zw_signing *s;
	bool trusting; /* old signatures, unverified */
	struct losses losses;
};

static bool
has_data(const struct zw_codes *codes, const struct zw_node *node)
{
	for (size_t i = 0; i < node->count; i++)
		if (node->sets[i].count > 0 &&
		    !zw_rrset_is_denial(codes, node, &node->sets[i]))
			return !zw_node_is_occluded(node);
	return false;
}

static bool
has_deleg_keys(const struct zw_codes *codes, const struct zw_node *node)
{
	const struct zw_rrset *set =
	    zw_node_find_ours(codes, node, codes->deleg);

	for (size_t i = 0; set != NULL && i < set->count; i++) {
		struct zw_deleg deleg =
		    zw_deleg_unpack(codes, set->rrs[i].rdata);

		if (zw_deleg_has_keys(&deleg))
			return node->place == ZW_INSIDE;
	}
	return false;
}

static bool
is_of_kind(const struct zw_codes *codes, const struct zw_node *node,
    enum kind kind)
{
	if (kind == NAMES)
		return has_data(codes, node);
	return kind == DELEGS ?
	    has_deleg_keys(codes, node) :
	    !zw_node_is_occluded(node) && zw_cut_is_secure(codes, node);
}

static int
count_losses(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct zw_codes *codes =
	    &((struct comparison *)arg)->s->ctx->codes;
	struct losses *losses = part->counts;

	(void)e;
	for (size_t i = 0; i < part->rows.count; i++)
		for (enum kind kind = 0; kind < KINDS; kind++) {
			const struct zw_node *nodes = part->rows.at[i].nodes;

			if (!is_of_kind(codes, &nodes[ZW_PREVIOUS], kind))
				continue;
			losses->had[kind]++;
			losses->lost[kind] +=
			    !is_of_kind(codes, &nodes[ZW_SOURCE], kind);
		}
	return 0;
}

static int
add_losses(void *arg, struct zw_part *part, struct zw_error *e)
{
	struct losses *total = &((struct comparison *)arg)->losses;
	const struct losses *losses = part->counts;

	(void)e;
	for (enum kind kind = 0; kind < KINDS; kind++) {
		total->had[kind] += losses->had[kind];
		total->lost[kind] += losses->lost[kind];
	}
	return 0;
}

int
zw_signing_check_shrink(const struct zw_signing *s, struct zw_error *e)
{
	static const char *const names[KINDS] = { "names", "DS and DSSO RRsets",
		"DELEG RRsets with keys" };
	struct comparison c = { s };
	struct zw_walk walk = { { s->zone, NULL, s->previous }, "comparing",
		count_losses, add_losses, &c, .counts_size = sizeof(c.losses) };

	if (zw_walk(&walk, e) != 0)
		return -1;
	for (enum kind kind = 0; kind < KINDS; kind++)
		if (100 * (double)c.losses.lost[kind] >
		    s->params->max_shrink * (double)c.losses.had[kind])
			return zw_refuse(s->ctx, ZW_RULE_SHRUNK, NULL, e,
			    "%s has lost %" PRIu64 " of its %" PRIu64
			    " %s, more than the %g%%",
			    ZW_NAME(s->zone->apex), c.losses.lost[kind],
			    c.losses.had[kind], names[kind],
			    s->params->max_shrink);
	return 0;
}

/* To the octet, since a change of case must reach the secondaries too. */
static bool
same_records(const struct zw_rr *a, const struct zw_rr *b, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (a[i].ttl != b[i].ttl ||
		    !zw_bytes_equal(a[i].rdata, b[i].rdata) ||
		    !zw_bytes_equal(zw_name_bytes(a[i].owner),
			zw_name_bytes(b[i].owner)))
			return false;
	return true;
}

/* Unverified, a signature may pass for that of another key with its tag. */
static bool
same_node(const struct zw_node *a, const struct zw_node *b, bool trusting)
{
	if (a->count != b->count)
		return false;
	for (size_t i = 0; i < a->count; i++) {
		const struct zw_rrset *x = &a->sets[i], *y = &b->sets[i];

		if (x->type != y->type)
			return false;
		if (x->type == ZW_ZONEMD && a->place == ZW_APEX)
			continue;
		if (x->count != y->count || x->nsigs != y->nsigs ||
		    !same_records(x->rrs, y->rrs, x->count) ||
		    (!trusting && !same_records(x->sigs, y->sigs, x->nsigs)))
			return false;
	}
	return true;
}

/* 1 if old signatures fill every slot. */
static int
is_filled(const struct zw_signing *s, struct zw_part *part,
    struct zw_sign_plan *plan, bool trusting, struct zw_error *e)
{
	if (zw_sign_plan_reuse(s, part, plan, trusting, e) != 0)
		return -1;
	for (size_t i = 0; i < plan->nslots; i++)
		if (!plan->slots[i].reused)
			return 0;
	return zw_sign_plan_fill(s, part, plan, e) != 0 ? -1 : 1;
}

/* 1 at the first difference. */
static int
try_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct comparison *t = arg;
	struct zw_sign_plan plan;
	int filled;

	if (zw_sign_plan_make(t->s, part, &plan, e) != 0 ||
	    (filled = is_filled(t->s, part, &plan, t->trusting, e)) < 0)
		return -1;
	for (size_t i = 0; filled > 0 && i < plan.count; i++)
		filled = same_node(&plan.nodes[i],
		    &part->rows.at[i].nodes[ZW_PREVIOUS], t->trusting);
	return filled == 0;
}

static int
add_counts(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct comparison *c = arg;

	(void)e;
	if (!c->trusting)
		zw_sign_counts_add(&c->s->result->counts, part->counts);
	return 0;
}

/* 1 if OLD has just the digests that are wanted, right and well signed. */
static int
keeps_zonemd(const struct zw_signing *s, const struct zw_rrset *old,
    struct zw_part *part, struct zw_error *e)
{
	struct zw_rrset set = { old->rrs, NULL, old->count, 0, old->ttl,
		old->type };
	struct zw_sign_plan plan;
	unsigned hashes = 0;
	int result;

	for (size_t i = 0; i < old->count; i++)
		hashes |= zw_zonemd_bit(old->rrs[i].rdata);
	if (hashes != s->zonemd ||
	    old->ttl != zw_node_find(&s->apex, ZW_ZONEMD)->ttl)
		return 0;
	if (zw_sign_plan_apex_rrset(s, part, &set, old, &plan, e) != 0)
		return -1;
	if ((result = is_filled(s, part, &plan, false, e)) <= 0)
		return result;
	if (set.nsigs != old->nsigs)
		return 0;
	result = zw_zonemd_verify(s->previous, old, &part->log, e);
	return result < 0 ? -1 : (size_t)result == old->count;
}

static int
check_zonemd(const struct zw_signing *s, struct zw_error *e)
{
	struct zw_part part = { .counts = &s->result->counts };
	const struct zw_rrset *old = zw_node_find(&s->previous->top, ZW_ZONEMD);
	int result = old != NULL ? keeps_zonemd(s, old, &part, e) : 0;

	zw_arena_free(&part.arena);
	zw_findings_free(&part.log);
	return result;
}

int
zw_signing_is_unchanged(struct zw_signing *s, struct zw_error *e)
{
	const struct zw_sign_params *p = s->params;
	struct comparison trial = { s, true };
	struct zw_walk walk = { { s->zone, s->chain_rrs, s->previous },
		"comparing", try_part, add_counts, &trial,
		.counts_size = sizeof(s->result->counts) };
	uint32_t serial = s->previous->serial;
	int differs;

	if (p->serial_policy == ZW_SERIAL_GIVEN ?
		p->serial != serial :
		zw_serial_diff(s->zone->serial, serial) > 0)
		return 0;
	zw_signing_set_serial(s, serial);
	/* Most changes show without verifying anything. */
	if ((differs = zw_walk(&walk, e)) == 0) {
		trial.trusting = false;
		differs = zw_walk(&walk, e);
	}
	if (differs != 0)
		return differs < 0 ? -1 : 0;
	return s->zonemd != 0 ? check_zonemd(s, e) : 1;
}
