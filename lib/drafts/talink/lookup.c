/* Steps 2 to 4 of the look-up: back from the live set to the anchor. */
#include "drafts/talink/lookup.h"

#include "base/clock.h"
#include "dnssec/ds.h"
#include "drafts/talink/list.h"
#include "drafts/talink/live.h"

/* An entry of a list. */
struct entry {
	struct zw_snapshot keys;
	size_t revoked; /* how many of the list's revoked keys are older */
};

/* One list, newest entry first, as far as its links hold. */
struct history {
	ZW_VECTOR(struct entry) entries;
	struct zw_records revoked; /* by the anchor file, then oldest first */
	bool broken;
	struct zw_error why; /* it is broken */
};

/* One attempt.  The functions on it return an enum zw_trust or -1. */
struct walk {
	const struct zw_history_lookup *l;
	const struct zw_live *live;
	struct zw_snapshot at;
	size_t steps;
	struct zw_proof newer; /* on the RRset before; empty if unverifiable */
	bool may_tie;	       /* The RRset repeats the live one's KSKs. */
	bool arrived;
	int64_t vouched; /* then, the inception of the anchor's signature */
	enum zw_trust outcome; /* if the anchor is reached */
	struct zw_error why;
	const struct zw_records *revoked; /* before the live RRset */
	struct zw_records barred; /* those before the present one; borrowed */
};

int
zw_max_ages_parse(struct zw_max_ages *ages, struct zw_text text,
    struct zw_error *e)
{
	struct zw_max_age *limit = &ages->other;
	struct zw_text name;
	uint32_t algorithm;

	if (memchr(text.at, '=', text.len) != NULL) {
		zw_text_split(&text, '=', &name);
		if (!zw_mnemonic_parse(zw_algorithm_names, name, UINT8_MAX,
			&algorithm))
			return zw_fail(e, "\"%.*s\" is not an algorithm",
			    ZW_SHOW(name));
		limit = &ages->by_algorithm[algorithm];
		ages->differ = true;
	}
	if (!zw_duration_parse(text, &limit->seconds))
		return zw_fail(e,
		    "\"%.*s\" is not a duration like 3600, 90m or 1d12h",
		    ZW_SHOW(text));
	limit->is_set = true;
	return 0;
}

/* Whether each signature of PROOF is beyond the limit for its algorithm. */
static bool
is_too_old(const struct zw_history_lookup *l, const struct zw_proof *proof)
{
	for (size_t i = 0; i < proof->count; i++) {
		struct zw_max_age limit =
		    l->max_ages.by_algorithm[proof->algorithms[i]];

		if (!limit.is_set)
			limit = l->max_ages.other;
		if (!limit.is_set ||
		    l->ctx->now - zw_proof_time(proof) <= limit.seconds)
			return false;
	}
	return proof->count > 0;
}

static void
tell(const struct walk *t, const struct zw_proof *proof, const char *signer)
{
	struct zw_buf b = { 0 };

	zw_putf(&b, "%s: KSKs", t->at.label);
	zw_put_ksk_tags(&b, &t->at);
	if (proof->count > 0)
		zw_putf(&b, "; dated %s, signed by",
		    ZW_TIME(zw_proof_time(proof)));
	else
		zw_puts(&b, "; not verified by the keys");
	for (size_t i = 0; i < proof->count; i++)
		zw_putf(&b, " %u", proof->tags[i]);
	zw_note(t->l->ctx, "%s of %s", zw_buf_text(&b), signer);
	zw_buf_free(&b);
}

/* Accepts PROOF on the present RRset if it is older than the one before. */
static int
check_order(struct walk *t, const struct zw_proof *proof, struct zw_error *e)
{
	struct zw_proof self;

	if (t->newer.count == 0 || zw_proof_compare(proof, &t->newer) < 0)
		return ZW_TRUST_FOUND;
	/*
	 * The last entry is often the live RRset itself.  The two proofs may
	 * then tie, or differ only in which of its keys they count.
	 */
	if (t->may_tie) {
		if (zw_proof_link(&self, t->l->ctx, &t->at, &t->barred, &t->at,
			e) != 0)
			return -1;
		if (zw_proof_compare(proof, &t->newer) == 0 ||
		    (self.count > 0 && zw_proof_compare(&self, &t->newer) <= 0))
			return ZW_TRUST_FOUND;
	}
	return zw_distrust(e,
	    "%s is out of order: its signatures centre on %s, which is not "
	    "before the %s of the RRset that follows it",
	    t->at.label, ZW_TIME(zw_proof_time(proof)),
	    ZW_TIME(zw_proof_time(&t->newer)));
}

static void
note_unknown(struct walk *t, bool is_signed)
{
	t->outcome = is_signed ? ZW_TRUST_DELETED : ZW_TRUST_FAILED;
	zw_error_set(&t->why, NULL,
	    "the KSKs of %s are all of unknown algorithms%s", t->at.label,
	    is_signed ? "" : ", and no known key signs them");
}

static int
note_deletion(struct walk *t, struct zw_error *e)
{
	int deleted = zw_proves_deletion(t->l->ctx, &t->at, e);

	if (deleted > 0) {
		t->outcome = ZW_TRUST_DELETED;
		zw_error_set(&t->why, NULL, "the KSKs of %s are all revoked",
		    t->at.label);
	}
	return deleted;
}

/*
 * Step 4, for the present RRset.  A revoked anchor vouches for nothing but the
 * end of the trust point (RFC 5011 2.1).
 */
static int
try_anchor(struct walk *t, struct zw_error *e)
{
	const struct zw_history_lookup *l = t->l;
	int deleted = note_deletion(t, e);
	struct zw_proof proof;

	if (deleted < 0 ||
	    zw_anchors_prove(&proof, l->held,
		t->steps > 0 ? &t->barred : t->revoked, l->ctx, &t->at,
		deleted > 0, e) != 0)
		return -1;
	t->arrived = proof.count > 0 || (t->steps == 0 && t->live->trusted);
	if (!t->arrived)
		return ZW_TRUST_FOUND;
	t->vouched = ZW_MAX(proof.inception, t->live->vouched);
	if (zw_snapshot_is_unknown(&t->l->ctx->codes, &t->at))
		note_unknown(t, true);
	if (proof.count == 0) {
		tell(t, &t->live->self, "its own, and by a trusted live RRset");
		return ZW_TRUST_FOUND;
	}
	tell(t, &proof,
	    t->steps > 0 ? "the anchor" : "the anchor, which is current");
	if (t->steps > 0 && is_too_old(l, &proof))
		return zw_distrust(e,
		    "the anchor is too old: the newest entry that it signs, "
		    "%s, is dated %s",
		    t->at.label, ZW_TIME(zw_proof_time(&proof)));
	return check_order(t, &proof, e);
}

/*
 * What follows a deletion may be signed by its revoked keys: all that the walk
 * can still find is that deletion.
 */
static int
prove_link(const struct walk *t, const struct zw_snapshot *older,
    struct zw_proof *proof, struct zw_error *e)
{
	const struct zw_ctx *ctx = t->l->ctx;
	int deleted = zw_proves_deletion(ctx, older, e);

	if (deleted < 0)
		return -1;
	return deleted > 0 ?
	    zw_proof_by(proof, ctx, older->set.rrs, older->set.count, &t->at,
		e) :
	    zw_proof_link(proof, ctx, older,
		t->steps > 0 ? &t->barred : t->revoked, &t->at, e);
}

/* Step 3.  Links to or from a set of unknown algorithms may be unverifiable. */
static int
step_back(struct walk *t, const struct zw_snapshot *older, struct zw_error *e)
{
	struct zw_proof proof;
	int trust = ZW_TRUST_FOUND;

	if (prove_link(t, older, &proof, e) != 0)
		return -1;
	tell(t, &proof, older->label);
	if (zw_snapshot_is_unknown(&t->l->ctx->codes, &t->at))
		note_unknown(t, proof.count > 0);
	else if (proof.count == 0 &&
	    !zw_snapshot_is_unknown(&t->l->ctx->codes, older))
		return zw_distrust(e,
		    "%s is not signed by an unrevoked KSK of %s%s", t->at.label,
		    older->label, zw_proof_cause(&proof));
	/*
	 * Under one limit for all, the anchor's link is the oldest and decides.
	 */
	if (t->l->max_ages.differ && is_too_old(t->l, &proof))
		return zw_distrust(e,
		    "the keys of %s are too old for their algorithm: they sign "
		    "%s, which is dated %s",
		    older->label, t->at.label, ZW_TIME(zw_proof_time(&proof)));
	if (proof.count > 0)
		trust = check_order(t, &proof, e);
	t->may_tie = t->steps++ == 0 && zw_snapshot_same(older, &t->at);
	t->newer = proof;
	t->at = *older;
	if (zw_snapshot_is_unknown(&t->l->ctx->codes, older))
		note_unknown(t, false);
	return trust;
}

static int
follow(struct walk *t, const struct history *h, struct zw_error *e)
{
	int trust = ZW_TRUST_FOUND;

	while (trust == ZW_TRUST_FOUND && !t->arrived) {
		if (t->steps == h->entries.count)
			return h->broken ? zw_distrust(e, "%s", h->why.text) :
					   zw_distrust(e,
					       "the anchor signs neither the "
					       "live RRset nor any of "
					       "the history's %zu entries",
					       t->steps);
		if ((trust = step_back(t, &h->entries.at[t->steps].keys, e)) !=
		    ZW_TRUST_FOUND)
			break;
		t->barred = (struct zw_records){ .at = h->revoked.at,
			.count = h->entries.at[t->steps - 1].revoked };
		trust = try_anchor(t, e);
	}
	return trust;
}

/* Appends the live KSKs that were never revoked. */
static int
choose_keys(const struct walk *t, struct zw_records *anchors,
    struct zw_error *e)
{
	const struct zw_snapshot *live = t->live->keys;

	for (size_t i = 0; i < live->set.count; i++) {
		struct zw_rr key = live->set.rrs[i];

		key.ttl = t->live->self.ttl;
		if (!zw_is_ksk(&key) ||
		    zw_keys_revoke(live->set.rrs, live->set.count, &key))
			continue;
		if (zw_keys_include(t->revoked, &key))
			zw_warn(t->l->ctx, ZW_RULE_REVOCATION, NULL,
			    "key %u is left out: the history or the anchor "
			    "file shows it as revoked",
			    zw_dnskey_unpack(key.rdata).tag);
		else if (zw_records_add(anchors, &key, e) != 0)
			return -1;
	}
	if (anchors->count == 0)
		return zw_distrust(e, "%s has no KSK that was never revoked",
		    live->label);
	return ZW_TRUST_FOUND;
}

static int
conclude(const struct walk *t, struct zw_anchors *found, struct zw_error *e)
{
	const struct zw_history_lookup *l = t->l;
	struct zw_records *keys = &found->trusted;
	int trust = (int)t->outcome;

	if (trust == ZW_TRUST_FOUND)
		trust = choose_keys(t, keys, e);
	else
		*e = t->why;
	if ((trust == ZW_TRUST_FOUND || trust == ZW_TRUST_DELETED) &&
	    (zw_anchors_check_replay(l->ctx, l->held, keys, t->vouched, e) !=
		    0 ||
		zw_anchors_check_replay(l->ctx, l->replaced, keys,
		    t->live->inception, e) != 0))
		trust = ZW_TRUST_FAILED;
	if (trust != ZW_TRUST_FOUND) {
		zw_records_free(keys);
		return trust;
	}
	found->date = t->live->inception;
	zw_anchors_keep_date(found, l->held);
	zw_anchors_keep_date(found, l->replaced);
	return trust;
}

/* What every attempt starts from. */
struct search {
	const struct zw_history_lookup *l;
	const struct zw_rrset *ends; /* the entry point, or NULL */
	struct history *histories;   /* one for each of its records */
	size_t count;
	struct zw_records revoked; /* in any of them, or in the anchor file */
	struct zw_live live;
	struct zw_arena arena;
};

/* Adds those of KEYS that LIST lacks. */
static int
add_keys(struct zw_records *list, const struct zw_records *keys,
    struct zw_error *e)
{
	for (size_t i = 0; i < keys->count; i++)
		if (!zw_keys_include(list, &keys->at[i]) &&
		    zw_records_add(list, &keys->at[i], e) != 0)
			return -1;
	return 0;
}

static int
find_revocations(const struct zw_history_lookup *l, struct history *h,
    struct zw_error *e)
{
	int status = add_keys(&h->revoked, &l->held->revoked, e);

	for (size_t i = h->entries.count; status == 0 && i-- > 0;) {
		struct entry *entry = &h->entries.at[i];

		entry->revoked = h->revoked.count;
		status =
		    zw_add_revocations(&h->revoked, l->ctx, &entry->keys, e);
	}
	return status;
}

static int
read_history(struct search *s, struct zw_bytes entry_point, struct history *h,
    struct zw_error *e)
{
	struct zw_list list = zw_list_open(s->l->history, s->l->live->zone,
	    entry_point, &s->arena);
	struct zw_history_entry entry;
	int found;

	while ((found = zw_list_next(&list, &entry, e)) > 0 &&
	    ZW_APPEND(&h->entries, e, (struct entry){ .keys = entry.keys }) ==
		0)
		continue;
	zw_list_close(&list);
	if ((h->broken = list.broken))
		h->why = *e;
	else if (found != 0)
		return -1;
	if (find_revocations(s->l, h, e) != 0)
		return -1;
	return add_keys(&s->revoked, &h->revoked, e);
}

/* Even a current anchor may be one that a history shows as revoked. */
static int
read_histories(struct search *s, struct zw_error *e)
{
	if (add_keys(&s->revoked, &s->l->held->revoked, e) != 0 ||
	    zw_history_entry_point(s->l, &s->ends, &s->arena, e) != 0 ||
	    (s->histories = zw_alloc(ZW_HISTORIES_MAX, sizeof(*s->histories),
		 e)) == NULL)
		return -1;
	if (s->ends == NULL)
		return 0;
	s->count = ZW_MIN(s->ends->count, ZW_HISTORIES_MAX);
	for (size_t i = 0; i < s->count; i++)
		if (read_history(s, s->ends->rrs[i].rdata, &s->histories[i],
			e) != 0)
			return -1;
	return 0;
}

/* Walks to the anchor through HISTORY, which may be NULL. */
static int
attempt(const struct search *s, const struct history *history,
    struct zw_anchors *found, struct zw_error *e)
{
	struct walk t = { .l = s->l,
		.live = &s->live,
		.at = *s->live.keys,
		.revoked = &s->revoked };
	int trust = try_anchor(&t, e);

	if (trust == ZW_TRUST_FOUND && !t.arrived)
		trust = history != NULL ?
		    follow(&t, history, e) :
		    zw_distrust(e,
			"the anchor is stale, and the history has no entry "
			"point at %s",
			ZW_NAME(zw_history_provider(s->l)));
	if (trust == ZW_TRUST_FOUND)
		trust = conclude(&t, found, e);
	return trust;
}

/* Deletion is a downgrade, so a list that leads to keys wins over it. */
static int
attempt_each(const struct search *s, struct zw_anchors *found,
    struct zw_error *e)
{
	const struct zw_history_lookup *l = s->l;
	const struct zw_rrset *ends = s->ends;
	int best = ZW_TRUST_FAILED;

	if (ends->count > ZW_HISTORIES_MAX)
		return zw_distrust(e, "%s names more than %d histories",
		    ZW_NAME(zw_history_provider(l)), ZW_HISTORIES_MAX);
	for (size_t i = 0; i < ends->count; i++) {
		struct zw_error why = { "" };
		int trust = attempt(s, &s->histories[i], found, &why);

		if (trust != ZW_TRUST_FAILED || best == ZW_TRUST_FAILED) {
			best = trust;
			*e = why;
		}
		if (trust < 0 || trust == ZW_TRUST_FOUND)
			break;
		if (ends->count > 1)
			zw_warn(l->ctx, ZW_RULE_TALINK_LINK, NULL,
			    "the list that ends at %s: %s",
			    ZW_NAME(zw_talink_unpack(ends->rrs[i].rdata).newer),
			    why.text);
	}
	return best;
}

int
zw_history_lookup(const struct zw_history_lookup *l, struct zw_anchors *found,
    struct zw_error *e)
{
	struct search s = { .l = l };
	int trust = read_histories(&s, e) != 0 ?
	    -1 :
	    zw_live_choose(l, &s.revoked, &s.live, e);

	if (trust == ZW_TRUST_FOUND)
		trust = s.ends != NULL && !s.live.trusted ?
		    attempt_each(&s, found, e) :
		    attempt(&s, NULL, found, e);
	for (size_t i = 0; i < s.count; i++) {
		free(s.histories[i].entries.at);
		zw_records_free(&s.histories[i].revoked);
	}
	free(s.histories);
	zw_records_free(&s.revoked);
	zw_arena_free(&s.arena);
	return trust;
}
