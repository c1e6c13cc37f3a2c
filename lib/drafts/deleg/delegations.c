/* A parent's DELEG RRsets, each by itself and beside its child's DS. */
#include "dnssec/cover.h"
#include "dnssec/ds.h"
#include "drafts/deleg/deleg.h"
#include "drafts/deleg/review.h"

/* Records of one RRset that are compared with each other. */
#define COMPARED_MAX 64

struct review {
	const struct zw_store *zone;
	const struct zw_codes *codes;
	bool strict;
	/*
	 * Moved to the child: the records with a ds, or else one of each RRset.
	 */
	struct zw_store *moved;
	bool has_wildcard; /* among the RRsets without a ds */
};

/* The algorithm and digest type of the next ds item, as one number. */
static uint16_t
take_kind(struct zw_cursor *list)
{
	struct zw_cursor item = zw_cursor(zw_take_string(list));

	zw_take16(&item);
	return zw_take16(&item);
}

static bool
has_kind(struct zw_bytes list, uint16_t kind)
{
	struct zw_cursor c = zw_cursor(list);

	while (c.left > 0)
		if (take_kind(&c) == kind)
			return true;
	return false;
}

/* Whether a validator could support a ds of LATER and none of FIRST. */
static bool
is_fallback(const struct zw_deleg *later, const struct zw_deleg *first)
{
	struct zw_cursor c = zw_cursor(later->ds);

	while (c.left > 0)
		if (!has_kind(first->ds, take_kind(&c)))
			return true;
	return false;
}

/*
 * A later priority is meant for weaker algorithms of the same signer.  Other
 * servers, other key sets or the same algorithms suggest a second operator.
 */
static bool
is_shut_out(const struct zw_deleg *later, const struct zw_deleg *first)
{
	bool served = later->svcb.target[0] != 0 && first->svcb.target[0] != 0;

	if (zw_bytes_equal(later->ds, first->ds) &&
	    zw_bytes_equal(later->refs, first->refs))
		return false;
	if (served && !zw_name_equal(later->svcb.target, first->svcb.target))
		return true;
	return later->refs.len > 0 ? !served : !is_fallback(later, first);
}

/* The RRset is in the order of its priorities. */
static void
check_levels(const struct review *r, const struct zw_rrset *set,
    struct zw_findings *log)
{
	struct zw_deleg first[COMPARED_MAX];
	size_t count = 0;

	for (size_t i = 0; i < ZW_MIN(set->count, COMPARED_MAX); i++) {
		struct zw_deleg deleg =
		    zw_deleg_unpack(r->codes, set->rrs[i].rdata);
		bool shut_out = true;

		if (!zw_deleg_has_keys(&deleg))
			continue;
		if (count == 0 || deleg.svcb.priority == first->svcb.priority) {
			first[count++] = deleg;
			continue;
		}
		for (size_t n = 0; n < count; n++)
			shut_out &= is_shut_out(&deleg, &first[n]);
		if (shut_out)
			zw_log_warning(log, ZW_RULE_DELEG_IGNORED,
			    &set->rrs[i].at,
			    "%s: the keys at priority %u shut out those at %u; "
			    "two operators need the same priority",
			    ZW_NAME(set->rrs->owner), first->svcb.priority,
			    deleg.svcb.priority);
	}
}

static void
check_record(const struct review *r, const struct zw_rr *rr,
    const uint8_t *child, bool set_has_ds, struct zw_findings *log)
{
	struct zw_deleg deleg = zw_deleg_unpack(r->codes, rr->rdata);
	struct zw_cursor refs = zw_cursor(deleg.refs);

	if (deleg.legacy && deleg.svcb.params.len > 0)
		zw_log_warning(log, ZW_RULE_DELEG_IGNORED, &rr->at,
		    "%s: the parameters of \"0 .\" are ignored",
		    ZW_NAME(rr->owner));
	while (!set_has_ds && refs.left > 0) {
		const uint8_t *name = zw_take_name(&refs);

		if (zw_name_within(name, child))
			zw_log_warning(log, ZW_RULE_DNSKEYREF, &rr->at,
			    "the DNSKEY RRset %s is inside %s, which it cannot "
			    "secure without a ds",
			    ZW_NAME(name), ZW_NAME(child));
	}
}

/* 1 if NAME is this zone's own, and has no DNSKEY RRset. */
static int
lacks_keys(const struct review *r, const uint8_t *name, struct zw_arena *arena,
    struct zw_error *e)
{
	uint8_t owner[ZW_NAME_MAX];
	struct zw_lookup found;

	/* A signer adds the keys of the apex itself. */
	if (!zw_name_below(name, r->zone->apex))
		return 0;
	if (zw_zone_lookup(r->zone, name, ZW_DNSKEY, &found, arena, e) != 0)
		return -1;
	if (found.outcome != ZW_FOUND_NODATA &&
	    found.outcome != ZW_FOUND_NXDOMAIN)
		return 0;
	for (; zw_name_below(name, r->zone->apex);
	     name = zw_name_parent(name)) {
		if (!zw_deleg_owner(owner, name, r->zone->apex))
			continue;
		if (zw_zone_lookup(r->zone, owner, r->codes->deleg, &found,
			arena, e) != 0)
			return -1;
		if (zw_deleg_names_child(r->codes, &found))
			return 0;
	}
	return 1;
}

/* Children mostly share their references: those in *CHECKED are known. */
static int
check_refs(const struct review *r, const struct zw_rr *rr,
    struct zw_bytes *checked, struct zw_part *part, struct zw_error *e)
{
	struct zw_bytes refs = zw_deleg_unpack(r->codes, rr->rdata).refs;
	struct zw_cursor names = zw_cursor(refs);

	if (refs.len == 0 || zw_bytes_equal(refs, *checked))
		return 0;
	*checked = refs;
	while (names.left > 0) {
		const uint8_t *name = zw_take_name(&names);
		int lacks = lacks_keys(r, name, &part->arena, e);

		if (lacks < 0)
			return -1;
		if (lacks > 0)
			zw_log_warning(&part->log, ZW_RULE_DNSKEYREF, &rr->at,
			    "the dnskeyref %s has no DNSKEY in this zone, so "
			    "validators ignore it",
			    ZW_NAME(name));
	}
	return 0;
}

/* Moves the records that have a ds to CHILD, to meet its DS there. */
static void
move_digests(const struct review *r, const struct zw_rrset *set,
    const uint8_t *child, struct zw_buf *out)
{
	if (zw_name_is_wildcard(child) || !zw_types_has(&r->zone->types, ZW_DS))
		return;
	for (size_t i = 0; i < ZW_MIN(set->count, COMPARED_MAX); i++) {
		struct zw_rr rr = set->rrs[i];

		rr.owner = child;
		if (zw_deleg_unpack(r->codes, rr.rdata).ds.len > 0)
			zw_put_rr(out, &rr);
	}
}

/* The record that has the most to offer: a ds, or else a dnskeyref. */
static const struct zw_rr *
best_of(const struct review *r, const struct zw_rrset *set, bool *has_ds)
{
	const struct zw_rr *best = set->rrs;

	*has_ds = false;
	for (size_t i = 0; !*has_ds && i < set->count; i++) {
		struct zw_deleg deleg =
		    zw_deleg_unpack(r->codes, set->rrs[i].rdata);

		if (zw_deleg_has_keys(&deleg))
			best = &set->rrs[i];
		*has_ds = deleg.ds.len > 0;
	}
	return best;
}

static int
check_sets(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct review *r = arg;
	struct zw_bytes checked = { 0 };
	uint8_t child[ZW_NAME_MAX];
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *node = &part->rows.at[i].nodes[0];
		const struct zw_rrset *set =
		    zw_node_find_ours(r->codes, node, r->codes->deleg);
		struct zw_rr best;
		bool has_ds;

		if (set == NULL || node->place != ZW_INSIDE ||
		    !zw_deleg_child(child, node->owner, r->zone->apex))
			continue;
		best = *best_of(r, set, &has_ds);
		for (size_t n = 0; n < set->count; n++) {
			check_record(r, &set->rrs[n], child, has_ds,
			    &part->log);
			if (check_refs(r, &set->rrs[n], &checked, part, e) != 0)
				return -1;
		}
		check_levels(r, set, &part->log);
		move_digests(r, set, child, &part->out);
		if (has_ds || !zw_deleg_overrides(r->codes, set))
			continue;
		*(bool *)part->counts |= zw_name_is_wildcard(child);
		best.owner = child;
		zw_put_rr(&part->out, &best);
	}
	return 0;
}

static int
note_wildcard(void *arg, struct zw_part *part, struct zw_error *e)
{
	(void)e;
	((struct review *)arg)->has_wildcard |= *(bool *)part->counts;
	return 0;
}

/* 1 if a wildcard among the moved RRsets answers for CHILD (RFC 4592 3.3.1). */
static int
find_wildcard(const struct review *r, const uint8_t *child,
    struct zw_node *node, struct zw_arena *arena, struct zw_error *e)
{
	uint8_t name[ZW_NAME_MAX];
	unsigned shared = 0;

	if (!zw_deleg_owner(name, child, r->zone->apex))
		return 0;
	for (enum zw_seek seek = ZW_SEEK_AT; seek <= ZW_SEEK_AFTER; seek++) {
		int found = zw_store_find(r->zone, name, seek, node, arena, e);

		if (found < 0)
			return -1;
		if (found > 0)
			shared =
			    ZW_MAX(shared, zw_name_shared(name, node->owner));
	}
	if (shared == zw_name_labels(name) ||
	    !zw_name_child(name, zw_text("*"), zw_name_suffix(name, shared)) ||
	    !zw_deleg_child(name, name, r->zone->apex))
		return 0;
	return zw_store_find(r->moved, name, ZW_SEEK_AT, node, arena, e);
}

static bool
shares_key(const struct review *r, const struct zw_rrset *ds,
    const struct zw_rrset *delegs)
{
	for (size_t i = 0; i < delegs->count; i++) {
		struct zw_cursor items =
		    zw_cursor(zw_deleg_unpack(r->codes, delegs->rrs[i].rdata)
				  .ds);

		while (items.left > 0) {
			struct zw_bytes item = zw_take_string(&items);

			for (size_t n = 0; n < ZW_MIN(ds->count, COMPARED_MAX);
			     n++)
				if (zw_ds_same_key(item, ds->rrs[n].rdata))
					return true;
		}
	}
	return false;
}

static void
judge_ds(const struct review *r, const struct zw_rrset *ds,
    const struct zw_rrset *delegs, struct zw_findings *log)
{
	static const char keyless[] = "has a DS, but a DELEG without ds or "
				      "dnskeyref, which makes it insecure";
	const struct zw_rr *rr = delegs->rrs;
	struct zw_deleg deleg = zw_deleg_unpack(r->codes, rr->rdata);
	const uint8_t *child = ds->rrs->owner;

	if (deleg.ds.len > 0) {
		if (!shares_key(r, ds, delegs))
			zw_log_warning(log, ZW_RULE_DS_DIFFERS, &rr->at,
			    "the DS and the ds of %s share no key: one of them "
			    "may be stale",
			    ZW_NAME(child));
	} else if (deleg.refs.len > 0) {
		zw_log_warning(log, ZW_RULE_DNSKEYREF, &rr->at,
		    "%s has a DS, but only dnskeyref in its DELEG: unless its "
		    "own keys sign it too, it is bogus for validators without "
		    "DELEG",
		    ZW_NAME(child));
	} else if (r->strict) {
		zw_log(log, zw_level_of(r->zone->ctx, ZW_RULE_KEYLESS_DELEG),
		    ZW_RULE_KEYLESS_DELEG, &rr->at, "%s %s", ZW_NAME(child),
		    keyless);
	} else {
		zw_log_warning(log, ZW_RULE_KEYLESS_DELEG, &rr->at, "%s %s",
		    ZW_NAME(child), keyless);
	}
}

static int
match_cuts(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct review *r = arg;

	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_row *row = &part->rows.at[i];
		struct zw_node moved = row->nodes[1];
		int found = moved.count > 0;

		if (row->nodes[0].place != ZW_CUT ||
		    zw_node_find(&row->nodes[0], ZW_DS) == NULL)
			continue;
		if (found == 0 && r->has_wildcard &&
		    (found = find_wildcard(r, row->owner, &moved, &part->arena,
			 e)) < 0)
			return -1;
		if (found > 0)
			judge_ds(r, zw_node_find(&row->nodes[0], ZW_DS),
			    moved.sets, &part->log);
	}
	return 0;
}

int
zw_delegations_review(const struct zw_store *zone, bool strict,
    struct zw_error *e)
{
	const struct zw_ctx *ctx = zone->ctx;
	struct review r = { .zone = zone,
		.codes = &ctx->codes,
		.strict = strict };
	struct zw_walk check = { { zone }, "checking", check_sets,
		note_wildcard, &r, .counts_size = sizeof(r.has_wildcard) };
	int status;

	if (!zw_types_has(&zone->types, ctx->codes.deleg))
		return 0;
	check.into = r.moved = zw_store_new(ctx, ZW_STORE_QUIET, e);
	status = r.moved != NULL ? zw_walk(&check, e) : -1;
	if (status == 0 && r.moved->records > 0)
		status = zw_walk_check(zone, r.moved, match_cuts, &r, e);
	zw_store_free(r.moved);
	return status;
}
