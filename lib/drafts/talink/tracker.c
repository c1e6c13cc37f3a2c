#include "drafts/talink/tracker.h"

#include <stdio.h>

/* New names go on from the highest hN, so that pruning frees none. */
static void
note_name(struct zw_tracker *t, const uint8_t *name)
{
	struct zw_text label = { (const char *)name + 1, name[0] };
	uint32_t number;

	if (zw_text_skip(&label, "h") &&
	    zw_number_parse(label, UINT32_MAX, &number))
		t->number = ZW_MAX(t->number, (uint64_t)number + 1);
}

static int
read_entries(struct zw_tracker *t, const struct zw_store *store,
    struct zw_bytes entry_point, struct zw_error *e)
{
	struct zw_list list =
	    zw_list_open(store, t->zone, entry_point, &t->arena);
	struct zw_history_entry entry;
	uint64_t records = 1;
	int found;

	while ((found = zw_list_next(&list, &entry, e)) > 0 &&
	    (found = ZW_APPEND(&t->entries, e, entry)) == 0) {
		memmove(t->entries.at + 1, t->entries.at,
		    (t->entries.count - 1) * sizeof(entry));
		t->entries.at[0] = entry;
		note_name(t, entry.name);
		records += 1 + entry.keys.set.count + entry.keys.set.nsigs;
	}
	zw_list_close(&list);
	t->has_others = store->records > records;
	return list.broken ? zw_fail(e, "unusable history: %s", e->text) :
			     found;
}

static int
verify_entries(struct zw_tracker *t, struct zw_error *e)
{
	for (size_t i = 0; i < t->entries.count; i++) {
		int step = zw_succeed(&t->succession, t->ctx,
		    &t->entries.at[i].keys, e);

		if (step < 0)
			return -1;
		if (step != ZW_SUCCESSOR_GOOD && step != ZW_SUCCESSOR_UNKNOWN)
			return zw_fail(e, "unusable history: %s", e->text);
		if (i == 0)
			t->start = t->succession.self.inception;
	}
	return 0;
}

static int
has_talink(void *arg, const struct zw_node *node, struct zw_error *e)
{
	(void)arg;
	(void)e;
	return zw_node_find(node, ZW_TALINK) != NULL;
}

/* 1 if STORE is the provider's zone, and has no trace of a history yet. */
static int
is_blank_zone(const struct zw_tracker *t, const struct zw_store *store,
    struct zw_error *e)
{
	int found;

	if (!store->has_soa || !zw_name_within(t->provider, store->apex))
		return 0;
	found = zw_store_each(store, t->provider, has_talink, NULL, e);
	return found < 0 ? -1 : found == 0;
}

int
zw_tracker_load(struct zw_tracker *t, const struct zw_store *store,
    struct zw_error *e)
{
	const struct zw_rrset *ends;
	struct zw_node node;
	int found =
	    zw_store_find(store, t->provider, ZW_SEEK_AT, &node, &t->arena, e);

	if (found < 0)
		return -1;
	if (found == 0 || (ends = zw_node_find(&node, ZW_TALINK)) == NULL) {
		if ((found = is_blank_zone(t, store, e)) == 0)
			return zw_fail(e,
			    "unusable history: there is no entry point at %s",
			    ZW_NAME(t->provider));
		if (found > 0)
			zw_warn(t->ctx, ZW_RULE_NEW_HISTORY, NULL,
			    "starting a new history at %s",
			    ZW_NAME(t->provider));
		t->has_others = true;
		return found < 0 ? -1 : 0;
	}
	if (ends->count > 1)
		return zw_fail_at(e, &ends->rrs->at,
		    "%s has several entry points: keep each list under a name "
		    "of its own",
		    ZW_NAME(t->provider));
	t->ttl = ends->ttl;
	if (read_entries(t, store, ends->rrs->rdata, e) != 0)
		return -1;
	return verify_entries(t, e);
}

static int
push_entry(struct zw_tracker *t, const struct zw_snapshot *poll,
    struct zw_error *e)
{
	struct zw_history_entry entry = { .keys = *poll };
	char label[ZW_LABEL_MAX + 1];
	uint8_t name[ZW_NAME_MAX];

	(void)snprintf(label, sizeof(label), "h%" PRIu64, t->number++);
	if (!zw_name_child(name, zw_text(label), t->provider))
		return zw_fail(e, "the name %s.%s would be too long", label,
		    ZW_NAME(t->provider));
	/*
	 * A poll may come from a cache, so the RRSIG's original TTL is taken.
	 */
	entry.keys.set.ttl = t->succession.self.ttl;
	entry.name = zw_arena_copy(&t->arena, name, zw_name_len(name), e);
	if (entry.name == NULL || ZW_APPEND(&t->entries, e, entry) != 0)
		return -1;
	if (t->entries.count == 1)
		t->start = t->succession.self.inception;
	zw_note(t->ctx, "%s becomes %s", poll->label, ZW_NAME(name));
	return 0;
}

static int
append(struct zw_tracker *t, const struct zw_snapshot *poll, struct zw_error *e)
{
	int64_t before = t->succession.self.inception;
	struct zw_error why;
	int step = zw_succeed(&t->succession, t->ctx, poll, &why);

	if (step == ZW_SUCCESSOR_UNLINKED)
		return zw_fail(e, "%s: %s", why.text,
		    t->succession.self.inception < before ?
			"the polls are out of order" :
			"a rollover was missed, or the poll is forged");
	if (step != ZW_SUCCESSOR_GOOD && step != ZW_SUCCESSOR_UNKNOWN)
		return zw_fail(e, "%s", why.text);
	if (step == ZW_SUCCESSOR_UNKNOWN &&
	    zw_refuse(t->ctx, ZW_RULE_UNKNOWN_ALGORITHM, NULL, e, "%s",
		why.text) != 0)
		return -1;
	return push_entry(t, poll, e);
}

/* Whether an earlier run has dealt with POLL, whose own proof is SELF. */
static bool
is_past(const struct zw_tracker *t, const struct zw_snapshot *poll,
    const struct zw_proof *self)
{
	if (t->entries.count == 0 ||
	    zw_proof_compare(self, &t->succession.self) >= 0 ||
	    self->inception > t->succession.self.inception)
		return false;
	for (size_t i = 0; i < t->entries.count; i++)
		if (zw_snapshot_same(&t->entries.at[i].keys, poll))
			return true;
	return self->inception <= t->start;
}

/*
 * Polls from the past are let by if the rest catch up with the history, so that
 * a whole archive can be given again.
 */
int
zw_tracker_add(struct zw_tracker *t, const struct zw_snapshot *polls,
    size_t count, struct zw_error *e)
{
	const struct zw_snapshot *behind = NULL;
	struct zw_succession previous = { 0 };

	for (size_t i = 0; i < count; i++) {
		const struct zw_snapshot *poll = &polls[i];
		struct zw_succession alone = { 0 };
		int step = zw_succeed(&alone, t->ctx, poll, e);

		if (step == ZW_SUCCESSOR_UNSIGNED && poll->set.nsigs > 1 &&
		    !alone.self.early)
			return zw_fail(e,
			    "%s: it is damaged, or several polls in one file",
			    e->text);
		if (step < 0 || step == ZW_SUCCESSOR_UNSIGNED)
			return -1;
		if (i > 0 && alone.self.inception < previous.self.inception &&
		    zw_proof_compare(&alone.self, &previous.self) < 0)
			return zw_fail(e,
			    "%s is out of order: it is older than %s",
			    poll->label, previous.last.label);
		previous = alone;
		behind = NULL;
		if (t->entries.count > 0 &&
		    zw_snapshot_same(&t->succession.last, poll))
			continue;
		if (is_past(t, poll, &alone.self))
			behind = poll;
		else if (append(t, poll, e) != 0)
			return -1;
	}
	if (behind != NULL)
		return zw_fail(e, "%s is out of order: it is older than %s",
		    behind->label, t->succession.last.label);
	return 0;
}

int
zw_tracker_prune(struct zw_tracker *t, size_t keep, struct zw_error *e)
{
	if (t->entries.count > keep) {
		memmove(t->entries.at, t->entries.at + t->entries.count - keep,
		    keep * sizeof(*t->entries.at));
		t->entries.count = keep;
	}
	if (t->entries.count > ZW_HISTORY_MAX)
		return zw_fail_as(e, ZW_E_HISTORY_FULL,
		    "the history would have more than %d entries",
		    ZW_HISTORY_MAX);
	return 0;
}

static void
print_talink(struct zw_buf *b, struct zw_style style,
    const struct zw_tracker *t, const uint8_t *owner, struct zw_talink link)
{
	size_t len = zw_name_len(link.older);
	uint8_t rdata[2 * ZW_NAME_MAX];

	zw_name_copy(rdata, link.older);
	zw_name_copy(rdata + len, link.newer);
	zw_rr_print(b, style,
	    &(struct zw_rr){ .owner = owner,
		.rdata = { rdata, len + zw_name_len(link.newer) },
		.ttl = t->ttl,
		.type = ZW_TALINK,
		.rclass = t->entries.at->keys.set.rrs->rclass });
}

void
zw_tracker_print_ends(struct zw_buf *b, struct zw_style style,
    const struct zw_tracker *t, const uint8_t *owner)
{
	const struct zw_history_entry *all = t->entries.at;

	print_talink(b, style, t, owner,
	    (struct zw_talink){ all->name, all[t->entries.count - 1].name });
}

void
zw_tracker_print_entries(struct zw_buf *b, struct zw_style style,
    const struct zw_tracker *t)
{
	const struct zw_history_entry *all = t->entries.at;

	for (size_t i = 0; i < t->entries.count; i++) {
		const struct zw_rrset *set = &all[i].keys.set;

		print_talink(b, style, t, all[i].name,
		    (struct zw_talink){ i > 0 ? all[i - 1].name : ZW_ROOT,
			i + 1 < t->entries.count ? all[i + 1].name : ZW_ROOT });
		for (size_t n = 0; n < set->count + set->nsigs; n++) {
			struct zw_rr rr = n < set->count ?
			    set->rrs[n] :
			    set->sigs[n - set->count];

			rr.owner = all[i].name;
			rr.ttl = set->ttl;
			zw_rr_print(b, style, &rr);
		}
	}
}

void
zw_tracker_free(struct zw_tracker *t)
{
	free(t->entries.at);
	zw_records_free(&t->succession.revoked);
	zw_arena_free(&t->arena);
}
