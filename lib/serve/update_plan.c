/* What to delete and add, in an order of which servers ignore nothing. */
#include "dns/message.h"
#include "serve/update.h"
#include "zone/diff.h"
#include "zone/walk.h"

/* An RRset that goes whole is deleted by its type if its records are longer. */
#define LISTED_MAX (8 * ZW_KIB)
/* The room that evidence may take. */
#define EVIDENCE_MAX (4 * ZW_KIB)

/* Appends steps, which borrow their records, to a buffer. */
struct planner {
	struct zw_buf *out;
	enum zw_phase phase;
	bool is_evidence, starts_set;
};

static void
put_step(struct planner *p, struct zw_rr rr)
{
	const struct zw_update_step step = { rr, p->phase, p->is_evidence,
		p->starts_set };

	zw_put(p->out, &step, sizeof(step));
	p->starts_set = false;
}

static void
put_additions(struct planner *p, const struct zw_rrset_pair *set)
{
	struct zw_rrset_minus minus = { set->new, set->old };
	const struct zw_rr *rr;

	while ((rr = zw_rrset_minus_next(&minus)) != NULL)
		put_step(p, *rr);
}

static size_t
size_of(const struct zw_rr *rrs, size_t count)
{
	size_t size = 0;

	for (size_t i = 0; i < count; i++)
		size += zw_name_len(rrs[i].owner) + ZW_RR_FIXED_LEN +
		    rrs[i].rdata.len;
	return size;
}

/* Whether all of a large RRset goes, so that listing it would waste room. */
static bool
goes_whole(struct zw_rrset_minus minus)
{
	size_t count = 0;
	const struct zw_rr *rr;

	if (size_of(minus.from->rrs, minus.from->count) <= LISTED_MAX)
		return false;
	while ((rr = zw_rrset_minus_next(&minus)) != NULL)
		count += rr->type != ZW_RRSIG;
	return count == minus.from->count;
}

/*
 * RRSIGs always go by their RDATA, since deleting the type would take those of
 * the owner's other RRsets.  A SOA is never deleted: the new one replaces it.
 */
static void
put_deletions(struct planner *p, const struct zw_rrset_pair *set, bool apex_ns)
{
	struct zw_rrset_minus minus = { set->old, set->new, apex_ns };
	bool whole = !apex_ns && goes_whole(minus);
	const struct zw_rr *rr;

	if (whole)
		put_step(p,
		    (struct zw_rr){ .owner = set->old->rrs->owner,
			.type = set->type,
			.rclass = ZW_CLASS_ANY });
	while ((rr = zw_rrset_minus_next(&minus)) != NULL)
		if (rr->type == ZW_RRSIG || (!whole && rr->type != ZW_SOA))
			put_step(p,
			    (struct zw_rr){ .owner = rr->owner,
				.rdata = rr->rdata,
				.type = rr->type,
				.rclass = ZW_CLASS_NONE });
}

/*
 * Servers keep the last NS of the apex (RFC 2136 3.4.2.4).  There the new ones
 * come first, and a record takes a new TTL by being added again.
 */
static void
plan_set(struct planner *p, const struct zw_rrset_pair *set, bool is_apex)
{
	bool apex_ns = is_apex && set->type == ZW_NS;

	p->starts_set = true;
	if (apex_ns)
		put_additions(p, set);
	put_deletions(p, set, apex_ns);
	if (!apex_ns)
		put_additions(p, set);
}

static void
require_all(struct planner *p, const struct zw_rr *rrs, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct zw_rr rr = rrs[i];

		rr.ttl = 0;
		put_step(p, rr);
	}
}

/* Prerequisites do not see TTLs. */
static bool
same_data(const struct zw_rr *a, size_t a_count, const struct zw_rr *b,
    size_t b_count)
{
	const struct zw_rrset x = { .rrs = a,
		.count = a_count,
		.type = a_count > 0 ? a->type : 0 };
	const struct zw_rrset y = { .rrs = b, .count = b_count };

	return zw_rrset_equal(&x, &y);
}

/* Requires the new state of SET, if that is short and tells it from the old. */
static bool
require_set(struct planner *p, const struct zw_rrset_pair *set)
{
	const struct zw_rrset *old = set->old, *new = set->new;

	if (set->type == ZW_SOA ||
	    same_data(old->rrs, old->count, new->rrs, new->count))
		return false;
	if (old->count == 0 || new->count == 0)
		put_step(p,
		    (struct zw_rr){
			.owner = (old->count > 0 ? old : new)->rrs->owner,
			.type = set->type,
			.rclass =
			    old->count > 0 ? ZW_CLASS_NONE : ZW_CLASS_ANY });
	else if (size_of(new->rrs, new->count) <= EVIDENCE_MAX)
		require_all(p, new->rrs, new->count);
	else
		return false;
	return true;
}

/*
 * Requires the new state of one RRset that changes.  If only signatures change,
 * it requires all of the owner's RRSIGs, which are one RRset to a prerequisite.
 * That cannot work at the apex, where the SOA's RRSIGs change in a later phase.
 */
static void
put_evidence(struct planner *p, const struct zw_node *old,
    const struct zw_node *new)
{
	struct zw_rrset_pairs pairs = { old, new };
	struct zw_rrset_pair set;
	bool resigned = false;
	size_t size = 0;

	p->is_evidence = true;
	while (zw_rrset_pairs_next(&pairs, &set)) {
		if (require_set(p, &set))
			return;
		resigned |= !same_data(set.old->sigs, set.old->nsigs,
		    set.new->sigs, set.new->nsigs);
		size += size_of(set.new->sigs, set.new->nsigs);
	}
	if (!resigned || size > EVIDENCE_MAX ||
	    zw_node_find(new, ZW_SOA) != NULL)
		return;
	if (size == 0)
		put_step(p,
		    (struct zw_rr){ .owner = old->owner,
			.type = ZW_RRSIG,
			.rclass = ZW_CLASS_NONE });
	for (size_t i = 0; i < new->count; i++)
		require_all(p, new->sets[i].sigs, new->sets[i].nsigs);
}

static enum zw_phase
phase_of(const struct zw_node *old, const struct zw_node *new)
{
	const struct zw_rrset *was = zw_node_find(old, ZW_MX);
	const struct zw_rrset *is = zw_node_find(new, ZW_MX);

	if (zw_node_find(new, ZW_SOA) != NULL)
		return ZW_PHASE_USERS;
	if (is != NULL && (was == NULL || !zw_rrset_equal(was, is)))
		return ZW_PHASE_USERS;
	return zw_node_has_address(old) && !zw_node_has_address(new) ?
	    ZW_PHASE_UNUSED :
	    ZW_PHASE_FIRST;
}

/*
 * Sets that vanish come first, since a server ignores a CNAME beside other data
 * and other data beside a CNAME (RFC 2136 3.4.2.2).
 */
static void
plan_owner(struct zw_buf *out, const struct zw_node *old,
    const struct zw_node *new)
{
	struct zw_rrset_pairs vanishing = { old, new }, others = vanishing;
	bool is_apex = zw_node_find(new, ZW_SOA) != NULL;
	enum zw_phase phase = phase_of(old, new);
	struct planner p = { .out = out, .phase = phase };
	size_t start = out->len;
	struct zw_rrset_pair set;

	while (zw_rrset_pairs_next(&vanishing, &set))
		if (set.new->count == 0)
			plan_set(&p, &set, is_apex);
	while (zw_rrset_pairs_next(&others, &set)) {
		p.phase = set.type == ZW_SOA ? ZW_PHASE_SOA : phase;
		if (set.new->count > 0)
			plan_set(&p, &set, is_apex);
	}
	p.phase = phase;
	if (out->len > start)
		put_evidence(&p, old, new);
}

static int
plan_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	(void)arg;
	for (size_t i = 0; i < part->rows.count; i++)
		plan_owner(&part->out, &part->rows.at[i].nodes[0],
		    &part->rows.at[i].nodes[1]);
	return zw_buf_check(&part->out, e);
}

static int
keep_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	struct zw_update *u = arg;
	struct zw_update_step step;

	for (size_t at = 0; at < part->out.len; at += sizeof(step)) {
		memcpy(&step, part->out.data + at, sizeof(step));
		if (zw_rr_keep(&step.rr, &u->arena, e) != 0 ||
		    ZW_APPEND(&u->steps[step.phase], e, step) != 0)
			return -1;
	}
	return 0;
}

int
zw_update_plan(struct zw_update *u, const struct zw_store *old,
    const struct zw_store *new, struct zw_error *e)
{
	struct zw_walk walk = { { old, new }, "comparing", plan_part, keep_part,
		u };
	u->old_soa = *zw_node_find(&old->top, ZW_SOA)->rrs;
	u->new_soa = *zw_node_find(&new->top, ZW_SOA)->rrs;
	u->soa_is_signed = zw_node_find(&new->top, ZW_SOA)->nsigs > 0;
	if (zw_node_find(&old->top, ZW_NS) != NULL &&
	    zw_node_find(&new->top, ZW_NS) == NULL)
		return zw_fail_at(e, &u->new_soa.at,
		    "no update can remove the last NS of the apex "
		    "(RFC 2136 3.4.2.4)");
	if (zw_walk(&walk, e) != 0)
		return -1;
	for (enum zw_phase phase = 0; phase < ZW_PHASES; phase++)
		if (u->steps[phase].count > 0)
			return 1;
	return 0;
}

void
zw_update_free(struct zw_update *u)
{
	for (enum zw_phase phase = 0; phase < ZW_PHASES; phase++)
		free(u->steps[phase].at);
	zw_arena_free(&u->arena);
}
