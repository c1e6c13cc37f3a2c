/*
 * named tells a record that some caches have from one that all have.  No step
 * of ours goes by that, but named must be able to go on from our files.
 */
#include "rollover/planning.h"

/* Until all caches have that record of K if it is PRESENT, and else none. */
static struct zw_wait
wait_until_settled(const struct zw_plan *p, const struct zw_plan_key *k,
    enum zw_aspect aspect, bool present)
{
	const struct zw_kasp *kasp = p->params.kasp;
	struct zw_obstacle o = { .own = true,
		.margin =
		    present ? kasp->publish_safety : kasp->retire_safety };

	if (aspect == ZW_STATE_DS && !present)
		return zw_wait_for_ds(p, k, o.margin);
	if (aspect == ZW_STATE_DS && k->state.ds_published == 0)
		return (struct zw_wait){ ZW_NEVER, ZW_FOR_PARENT };
	o.kind = aspect == ZW_STATE_DS ? ZW_CACHED_DS :
	    aspect == ZW_STATE_ZRRSIG  ? ZW_CACHED_DATA :
					 ZW_CACHED_DNSKEY;
	if (aspect == ZW_STATE_DS || aspect == ZW_STATE_DNSKEY)
		*(present ? &o.without_key : &o.with_key) = k->bit;
	else
		*(present ? &o.without_signer : &o.with_signer) = k->bit;
	return zw_wait_out(p, o);
}

/* What "rndc dnssec -checkds" tells named. */
static void
mark_parent(const struct zw_plan *p, struct zw_plan_key *k)
{
	bool has_ds = (zw_plan_served(p, ZW_CACHED_DS).keys & k->bit) != 0;
	enum zw_state state = k->state.of[ZW_STATE_DS];
	int64_t *mark = has_ds ? &k->state.ds_published : &k->state.ds_removed;

	if (*mark != 0 || state != (has_ds ? ZW_RUMOURED : ZW_UNRETENTIVE) ||
	    p->ledger.parent_seen < k->state.changed[ZW_STATE_DS] ||
	    (!has_ds && zw_wait_for_ds(p, k, 0).until == ZW_NEVER))
		return;
	*mark = p->ledger.parent_seen;
	k->changed = true;
}

void
zw_plan_settle(struct zw_plan *p, struct zw_plan_key *k)
{
	mark_parent(p, k);
	for (enum zw_aspect aspect = 0; aspect < ZW_STATE_GOAL; aspect++) {
		bool present = k->state.of[aspect] == ZW_RUMOURED;
		struct zw_wait wait;

		if (!present && k->state.of[aspect] != ZW_UNRETENTIVE)
			continue;
		wait = wait_until_settled(p, k, aspect, present);
		if (wait.until <= p->now)
			zw_plan_set(k, aspect,
			    present ? ZW_OMNIPRESENT : ZW_HIDDEN,
			    ZW_MAX(wait.until, k->state.changed[aspect]));
		else if (!present)
			k->waits[ZW_DO_ARCHIVE] =
			    zw_wait_later(k->waits[ZW_DO_ARCHIVE], wait);
	}
}
