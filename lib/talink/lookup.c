/* Steps 2 to 4 of the look-up: back from the live set to the anchor. */
#include "talink/lookup.h"

#include "base/clock.h"
#include "talink/list.h"

#define ALTERNATIVES_MAX 16

/* One attempt.  The functions on it return an enum zw_trust or -1. */
struct trail {
	const struct zw_history_lookup *l;
	const struct zw_live *live;
	struct zw_snapshot at;
	size_t steps;
	struct zw_proof newer; /* on the set before; empty if unverifiable */
	bool may_tie;	       /* The set repeats the live one's SEP keys. */
	bool arrived;
	enum zw_trust outcome; /* if the anchor is reached */
	struct zw_error why;
	struct zw_records revoked; /* the keys seen so on the way */
};

static void
tell(const struct trail *t, const struct zw_proof *proof, const char *signer)
{
	struct zw_buf b = { 0 };

	zw_putf(&b, "%s: SEP keys", t->at.label);
	zw_put_sep_tags(&b, &t->at);
	if (proof->count > 0)
		zw_putf(&b, "; dated %s, signed by",
		    ZW_STAMP(zw_proof_time(proof)));
	else
		zw_puts(&b, "; not verified by the keys");
	for (size_t i = 0; i < proof->count; i++)
		zw_putf(&b, " %u", proof->tags[i]);
	zw_note(t->l->ctx, "%s of %s", zw_buf_text(&b), signer);
	zw_buf_free(&b);
}

/* Accepts PROOF on the present set if it is older than the one before. */
static int
check_order(struct trail *t, const struct zw_proof *proof, struct zw_error *e)
{
	struct zw_proof self;

	if (t->newer.count == 0 || zw_proof_compare(proof, &t->newer) < 0)
		return ZW_TRUST_FOUND;
	/*
	 * The last entry is often the live set itself.  The two proofs may then
	 * tie, or differ only in which of its keys they count.
	 */
	if (t->may_tie) {
		if (zw_proof_self(&self, t->l->ctx, &t->at, e) != 0)
			return -1;
		if (zw_proof_compare(proof, &t->newer) == 0 ||
		    (self.count > 0 && zw_proof_compare(&self, &t->newer) <= 0))
			return ZW_TRUST_FOUND;
	}
	return zw_distrust(e,
	    "%s is out of order: its signatures centre on %s, which is not "
	    "before the %s of the set that follows it",
	    t->at.label, ZW_STAMP(zw_proof_time(proof)),
	    ZW_STAMP(zw_proof_time(&t->newer)));
}

static void
note_unknown(struct trail *t, bool is_signed)
{
	t->outcome = is_signed ? ZW_TRUST_DELETED : ZW_TRUST_FAILED;
	zw_error_set(&t->why, NULL,
	    "the SEP keys of %s are all of unknown algorithms%s", t->at.label,
	    is_signed ? "" : ", and no known key signs them");
}

static int
note_revoked(struct trail *t, struct zw_error *e)
{
	const struct zw_rrset *set = &t->at.set;
	int deleted = zw_proves_deletion(t->l->ctx, &t->at, e);

	if (deleted > 0) {
		t->outcome = ZW_TRUST_DELETED;
		zw_error_set(&t->why, NULL,
		    "the SEP keys of %s are all revoked", t->at.label);
	}
	for (size_t i = 0; deleted >= 0 && i < set->count; i++)
		if (zw_dnskey_has(set->rrs[i].rdata, ZW_FLAG_REVOKE) &&
		    zw_records_add(&t->revoked, &set->rrs[i], e) != 0)
			return -1;
	return deleted;
}

/*
 * Step 4, for the present set.  A revoked anchor vouches for nothing but the
 * end of the trust point (RFC 5011 2.1).
 */
static int
try_anchor(struct trail *t, struct zw_error *e)
{
	const struct zw_history_lookup *l = t->l;
	int deleted = note_revoked(t, e);
	struct zw_proof proof;

	if (deleted < 0 ||
	    zw_held_prove(&proof, l->held, l->ctx, &t->at, deleted > 0, e) != 0)
		return -1;
	t->arrived = proof.count > 0 || (t->steps == 0 && t->live->trusted);
	if (!t->arrived)
		return ZW_TRUST_FOUND;
	if (zw_snapshot_is_unknown(&t->at))
		note_unknown(t, true);
	if (proof.count == 0) {
		tell(t, &t->live->self, "its own, and by a trusted live set");
		return ZW_TRUST_FOUND;
	}
	tell(t, &proof,
	    t->steps > 0 ? "the anchor" : "the anchor, which is current");
	if (t->steps > 0 && l->max_age >= 0 &&
	    l->ctx->now - zw_proof_time(&proof) > l->max_age)
		return zw_distrust(e,
		    "the anchor is too old: the newest entry that it signs, "
		    "%s, is dated %s",
		    t->at.label, ZW_STAMP(zw_proof_time(&proof)));
	return check_order(t, &proof, e);
}

/* Step 3.  Links to or from a set of unknown algorithms may be unverifiable. */
static int
step_back(struct trail *t, const struct zw_snapshot *older, struct zw_error *e)
{
	struct zw_proof proof;
	int trust = ZW_TRUST_FOUND;

	if (zw_proof_link(&proof, t->l->ctx, older, &t->at, e) != 0)
		return -1;
	tell(t, &proof, older->label);
	if (zw_snapshot_is_unknown(&t->at))
		note_unknown(t, proof.count > 0);
	else if (proof.count == 0 && !zw_snapshot_is_unknown(older))
		return zw_distrust(e, "%s is not signed by a SEP key of %s%s",
		    t->at.label, older->label, zw_proof_hint(&proof));
	if (proof.count > 0)
		trust = check_order(t, &proof, e);
	t->may_tie = t->steps++ == 0 && zw_snapshot_same(older, &t->at);
	t->newer = proof;
	t->at = *older;
	if (zw_snapshot_is_unknown(older))
		note_unknown(t, false);
	return trust;
}

static int
follow(struct trail *t, struct zw_bytes entry_point, struct zw_error *e)
{
	struct zw_arena arena = { 0 };
	struct zw_list list =
	    zw_list_open(t->l->history, t->at.zone, entry_point, &arena);
	int trust = ZW_TRUST_FOUND;

	while (trust == ZW_TRUST_FOUND && !t->arrived) {
		struct zw_history_entry entry;
		int found = zw_list_next(&list, &entry, e);

		if (found < 0)
			trust = list.broken ? ZW_TRUST_FAILED : -1;
		else if (found == 0)
			trust = zw_distrust(e,
			    "the anchor signs neither the live set nor any of "
			    "the history's %zu entries",
			    t->steps);
		else if ((trust = step_back(t, &entry.keys, e)) ==
		    ZW_TRUST_FOUND)
			trust = try_anchor(t, e);
	}
	zw_list_close(&list);
	zw_arena_free(&arena);
	return trust;
}

static int
conclude(const struct trail *t, struct zw_records *anchors, struct zw_error *e)
{
	const struct zw_snapshot *live = t->live->keys;
	size_t before = anchors->count;

	if (t->outcome != ZW_TRUST_FOUND) {
		*e = t->why;
		return (int)t->outcome;
	}
	for (size_t i = 0; i < live->set.count; i++) {
		struct zw_rr key = live->set.rrs[i];

		key.ttl = t->live->self.ttl;
		if (zw_is_sep(&key) && !zw_keys_include(&t->revoked, &key) &&
		    !zw_keys_include(&t->l->held->revoked, &key) &&
		    zw_records_add(anchors, &key, e) != 0)
			return -1;
	}
	if (anchors->count == before)
		return zw_distrust(e,
		    "%s has no SEP key that was never revoked", live->label);
	return ZW_TRUST_FOUND;
}

/* By way of the list that ENTRY_POINT names; if NULL, without a history. */
static int
attempt(const struct zw_history_lookup *l, const struct zw_live *live,
    const struct zw_rr *entry_point, struct zw_records *anchors,
    struct zw_error *e)
{
	struct trail t = { .l = l, .live = live, .at = *live->keys };
	int trust = try_anchor(&t, e);

	if (trust == ZW_TRUST_FOUND && !t.arrived)
		trust = entry_point != NULL ?
		    follow(&t, entry_point->rdata, e) :
		    zw_distrust(e,
			"the anchor is stale, and the history has no entry "
			"point at %s",
			ZW_NAME(l->provider));
	if (trust == ZW_TRUST_FOUND)
		trust = conclude(&t, anchors, e);
	zw_records_free(&t.revoked);
	return trust;
}

/* Deletion is a downgrade, so a list that leads to keys wins over it. */
static int
attempt_each(const struct zw_history_lookup *l, const struct zw_live *live,
    const struct zw_rrset *ends, struct zw_records *anchors, struct zw_error *e)
{
	int best = ZW_TRUST_FAILED;

	if (ends->count > ALTERNATIVES_MAX)
		return zw_distrust(e, "%s names more than %d histories",
		    ZW_NAME(l->provider), ALTERNATIVES_MAX);
	for (size_t i = 0; i < ends->count; i++) {
		struct zw_error why = { "" };
		int trust = attempt(l, live, &ends->rrs[i], anchors, &why);

		if (trust != ZW_TRUST_FAILED || best == ZW_TRUST_FAILED) {
			best = trust;
			*e = why;
		}
		if (trust < 0 || trust == ZW_TRUST_FOUND)
			break;
		if (ends->count > 1)
			zw_warn(l->ctx, NULL, "the list that ends at %s: %s",
			    ZW_NAME(zw_talink_unpack(ends->rrs[i].rdata).newer),
			    why.text);
	}
	return best;
}

int
zw_history_lookup(const struct zw_history_lookup *l, struct zw_records *anchors,
    struct zw_error *e)
{
	const struct zw_rrset *ends;
	struct zw_arena arena = { 0 };
	struct zw_live live;
	struct zw_node node;
	int found, trust = zw_live_choose(l, &live, e);

	if (trust != ZW_TRUST_FOUND)
		return trust;
	found = zw_store_find(l->history, l->provider, ZW_SEEK_AT, &node,
	    &arena, e);
	if (found < 0)
		trust = -1;
	else if (found > 0 && !live.trusted &&
	    (ends = zw_node_find(&node, ZW_TALINK)) != NULL)
		trust = attempt_each(l, &live, ends, anchors, e);
	else
		trust = attempt(l, &live, NULL, anchors, e);
	zw_arena_free(&arena);
	return trust;
}
