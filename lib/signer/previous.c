/* How the zone differs from the one that was signed before. */
#include "base/clock.h"
#include "deleg/deleg.h"
#include "dnssec/cover.h"
#include "dnssec/zonemd.h"
#include "signer/signing.h"

enum {
	NAMES,
	NAMES_LOST,
	SECURE,
	SECURE_LOST,
	DELEGS,
	DELEGS_LOST
};

static bool
has_data(const struct zw_codes *codes, const struct zw_node *node)
{
	for (size_t i = 0; i < node->count; i++)
		if (node->sets[i].count > 0 &&
		    !zw_set_is_denial(codes, node, &node->sets[i]))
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

static int
count_losses(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct zw_codes *codes =
	    &((const struct zw_signing *)arg)->ctx->codes;

	(void)e;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *now = &part->rows.at[i].nodes[0];
		const struct zw_node *before = &part->rows.at[i].nodes[1];

		if (!has_data(codes, before))
			continue;
		part->counters[NAMES]++;
		part->counters[NAMES_LOST] += !has_data(codes, now);
		if (has_deleg_keys(codes, before)) {
			part->counters[DELEGS]++;
			part->counters[DELEGS_LOST] +=
			    !has_deleg_keys(codes, now);
		}
		if (!zw_cut_is_secure(codes, before))
			continue;
		part->counters[SECURE]++;
		part->counters[SECURE_LOST] +=
		    zw_node_is_occluded(now) || !zw_cut_is_secure(codes, now);
	}
	return 0;
}

int
zw_signing_check_shrink(const struct zw_signing *s, struct zw_error *e)
{
	struct zw_walk walk = { .stores = { s->zone, s->previous },
		.stage = "comparing",
		.work = count_losses,
		.arg = (void *)s };

	if (zw_walk(s->ctx, &walk, e) != 0)
		return -1;
	for (size_t kind = NAMES; kind <= DELEGS; kind += 2) {
		uint64_t all = walk.counters[kind],
			 lost = walk.counters[kind + 1];

		if (100 * (double)lost <= s->options->max_shrink * (double)all)
			continue;
		zw_error_set(e, NULL,
		    "%s has lost %" PRIu64 " of its %" PRIu64
		    " %s, more than --max-shrink %g%% allows",
		    ZW_NAME(s->origin), lost, all,
		    kind == NAMES      ? "names" :
			kind == SECURE ? "DS and DSSO sets" :
					 "DELEG sets with keys",
		    s->options->max_shrink);
		return 1;
	}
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

struct trial {
	const struct zw_signing *s;
	bool trusting;
};

/* 1 if old signatures fill every slot. */
static int
is_filled(const struct zw_signing *s, struct zw_part *part,
    struct zw_draft *draft, bool trusting, struct zw_error *e)
{
	if (zw_draft_reuse(s, part, draft, trusting, e) != 0)
		return -1;
	for (size_t i = 0; i < draft->nslots; i++)
		if (!draft->slots[i].reused)
			return 0;
	return zw_draft_sign(s, part, draft, e) != 0 ? -1 : 1;
}

/* 1 at the first difference. */
static int
try_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct trial *t = arg;
	struct zw_draft draft;
	int filled;

	if (zw_draft_make(t->s, part, &draft, e) != 0 ||
	    (filled = is_filled(t->s, part, &draft, t->trusting, e)) < 0)
		return -1;
	for (size_t i = 0; filled > 0 && i < draft.count; i++)
		filled = same_node(&draft.nodes[i],
		    &part->rows.at[i].nodes[ZW_PREVIOUS], t->trusting);
	return filled == 0;
}

/* 1 if OLD has just the digests that are wanted, right and well signed. */
static int
keeps_zonemd(const struct zw_signing *s, const struct zw_rrset *old,
    struct zw_part *part, struct zw_error *e)
{
	struct zw_rrset set = { old->rrs, NULL, old->count, 0, old->ttl,
		old->type };
	struct zw_draft draft;
	unsigned hashes = 0;
	int result;

	for (size_t i = 0; i < old->count; i++)
		hashes |= zw_zonemd_bit(old->rrs[i].rdata);
	if (hashes != s->zonemd ||
	    old->ttl != zw_node_find(&s->apex, ZW_ZONEMD)->ttl)
		return 0;
	if (zw_draft_apex_set(s, part, &set, old, &draft, e) != 0)
		return -1;
	if ((result = is_filled(s, part, &draft, false, e)) <= 0)
		return result;
	if (set.nsigs != old->nsigs)
		return 0;
	result = zw_zonemd_verify(s->previous, old, &part->faults, e);
	return result < 0 ? -1 : (size_t)result == old->count;
}

static int
check_zonemd(const struct zw_signing *s, struct zw_error *e)
{
	struct zw_part part = { 0 };
	struct zw_node apex;
	int result = zw_store_find(s->previous, s->origin, ZW_SEEK_AT, &apex,
	    &part.arena, e);

	if (result > 0) {
		const struct zw_rrset *old = zw_node_find(&apex, ZW_ZONEMD);

		result = old != NULL ? keeps_zonemd(s, old, &part, e) : 0;
	}
	zw_arena_free(&part.arena);
	zw_buf_free(&part.faults.kept);
	return result;
}

int
zw_signing_is_unchanged(struct zw_signing *s, struct zw_error *e)
{
	const struct zw_sign_options *o = s->options;
	struct trial trial = { s, true };
	struct zw_walk walk = { .stores = { s->zone, s->links, s->previous },
		.stage = "comparing",
		.work = try_part,
		.arg = &trial };
	uint32_t serial = s->previous->serial;
	int differs;

	if (o->serial_policy == ZW_SERIAL_GIVEN ?
		o->serial != serial :
		zw_serial_diff(s->zone->serial, serial) > 0)
		return 0;
	zw_signing_set_serial(s, serial);
	/* Most changes show without verifying anything. */
	if ((differs = zw_walk(s->ctx, &walk, e)) == 0) {
		trial.trusting = false;
		differs = zw_walk(s->ctx, &walk, e);
	}
	if (differs != 0)
		return differs < 0 ? -1 : 0;
	return s->zonemd != 0 ? check_zonemd(s, e) : 1;
}
