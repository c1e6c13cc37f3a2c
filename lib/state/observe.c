/*
 * Telling the ledger what was seen: of the parent, and of the published file.
 */
#include "state/state.h"

int
zw_state_see_parent(struct zw_zone_state *s, const struct zw_parents *parents,
    struct zw_error *e)
{
	struct zw_cache seen = { 0 };
	int64_t when = s->ctx->now;
	int status;

	if (parents == NULL)
		return 0;
	zw_name_copy(seen.apex, s->apex);
	if ((status = zw_parents_find(parents, &seen, s->ledger.parent_seen,
		 &when, e)) >= 0 &&
	    seen.entries.count > 0) {
		status = zw_ledger_see_parent(&s->ledger, &seen, when, e);
		s->ledger_changed = true;
	} else if (status == 0) {
		zw_warn_rrset(s->ctx, s->apex, ZW_DS, ZW_RULE_PARENT_UNSEEN,
		    "the parent's file shows neither this RRset nor that there "
		    "is none, so no wait for the parent moves on");
	}
	zw_cache_free(&seen);
	return status < 0 ? -1 : 0;
}

int
zw_published_load(struct zw_published *p, const struct zw_ctx *ctx,
    const struct zw_input *in, unsigned flags, struct zw_error *e)
{
	p->zone = zw_store_load_hashed(ctx, in,
	    ZW_STORE_ZONE | ZW_STORE_QUIET | flags, &p->sum, e);
	return p->zone != NULL ? 0 : -1;
}

/* The file was lost, is from a backup, or was not replaced as announced. */
static void
set_floor(struct zw_published *p, const struct zw_ledger *l,
    const struct zw_version *there)
{
	const struct zw_recorded *last = zw_ledger_last(l);

	p->floor = last->serial;
	p->has_floor = last->exists;
	if (p->zone == NULL)
		return;
	if (zw_serial_diff(there->serial, p->floor) > 0)
		p->floor = there->serial;
	p->has_floor &=
	    p->floor != there->serial || !zw_is_recorded(last, there);
}

static int
learn(struct zw_zone_state *s, const struct zw_version *there,
    struct zw_error *e)
{
	struct zw_ledger *l = &s->ledger;

	if (!l->pending.exists && zw_is_recorded(&l->served, there))
		return 0;
	if (l->served.exists && !zw_is_recorded(&l->served, there) &&
	    !zw_is_recorded(&l->pending, there))
		zw_warn_rrset(s->ctx, s->apex, ZW_SOA, ZW_RULE_PREVIOUS_UNKNOWN,
		    "the ledger does not know the previous zone: it counts as "
		    "published now, and all waits start again");
	s->ledger_changed = true;
	return zw_ledger_confirm(l, there, s->ctx->now, e);
}

int
zw_state_reconcile(struct zw_zone_state *s, struct zw_published *p,
    bool is_served, struct zw_error *e)
{
	struct zw_ledger *l = &s->ledger;
	struct zw_version there = { 0 };
	int status = 0;

	p->has_floor = false;
	/* A ledger of the first format does not say. */
	l->has_chain |= p->zone != NULL && zw_has_chain(&p->zone->top);
	if (p->zone != NULL && !l->pending.exists && l->served.passed.exists &&
	    l->served.serial == p->zone->serial &&
	    zw_sha256_equal(&l->served.passed.file, &p->sum))
		return 0;
	if (p->zone == NULL && is_served && l->pending.exists &&
	    !l->served.exists) {
		zw_ledger_retract(l);
		s->ledger_changed = true;
	}
	if (p->zone == NULL ||
	    (status = zw_version_of(&there, p->zone, e)) == 0)
		set_floor(p, l, &there);
	/*
	 * While a version is pending, the file may be an earlier one that was
	 * too.
	 */
	if (status == 0 && p->zone != NULL && (is_served || !l->pending.exists))
		status = learn(s, &there, e);
	zw_version_free(&there);
	return status;
}
