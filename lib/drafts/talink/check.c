#include "drafts/talink/check.h"

#include "drafts/talink/historic.h"
#include "drafts/talink/list.h"

#define LINK_FAULT(c, at, ...)                                            \
	zw_fault((c)->faults, (at)->name, ZW_TALINK, ZW_RULE_TALINK_LINK, \
	    __VA_ARGS__)

/* One TALINK: that of an entry, or an entry point. */
struct item {
	const uint8_t *name;
	struct zw_talink link;
	struct item *older, *newer; /* entries that point back at this one */
	bool seen;
};

struct check {
	const struct zw_store *zone;
	struct zw_findings *faults;
	struct zw_arena arena;
	ZW_VECTOR(struct item) entries, ends; /* in canonical order */
};

static int
gather_node(void *arg, const struct zw_node *node, struct zw_error *e)
{
	struct check *c = arg;
	const struct zw_rrset *links = zw_node_find(node, ZW_TALINK);
	bool is_entry =
	    node->place == ZW_INSIDE && zw_node_find(node, ZW_DNSKEY) != NULL;

	if (links == NULL ||
	    (node->place != ZW_INSIDE && node->place != ZW_APEX))
		return 0;
	for (size_t i = 0; i < (is_entry ? 1 : links->count); i++) {
		struct zw_rr rr = links->rrs[i];
		struct item *item;

		if (zw_rr_keep(&rr, &c->arena, e) != 0 ||
		    (item = is_entry ? ZW_PUSH(&c->entries, e) :
				       ZW_PUSH(&c->ends, e)) == NULL)
			return -1;
		*item = (struct item){ rr.owner, zw_talink_unpack(rr.rdata) };
		if (is_entry && links->count > 1)
			LINK_FAULT(c, item, "an entry has several TALINKs");
	}
	return 0;
}

static int
by_name(const void *name, const void *item)
{
	return zw_name_compare(name, ((const struct item *)item)->name);
}

/* 1 if the zone has the authority for NAME. */
static int
is_local(const struct check *c, const uint8_t *name, struct zw_error *e)
{
	struct zw_arena scratch = { 0 };
	int local = zw_name_within(name, c->zone->apex);

	for (; local > 0 && zw_name_below(name, c->zone->apex);
	     name = zw_name_parent(name)) {
		struct zw_node node;
		int found = zw_store_find(c->zone, name, ZW_SEEK_AT, &node,
		    &scratch, e);

		if (found < 0)
			local = -1;
		else if (found > 0 && node.place == ZW_CUT)
			local = 0;
	}
	zw_arena_free(&scratch);
	return local;
}

/* Finds the entry NAME, to which FROM points.  It may be none of ours. */
static int
resolve(struct check *c, const struct item *from, const uint8_t *name,
    struct item **entry, struct zw_error *e)
{
	int local;

	*entry = NULL;
	if (zw_is_list_end(name))
		return 0;
	if (c->entries.count > 0)
		*entry = bsearch(name, c->entries.at, c->entries.count,
		    sizeof(**entry), by_name);
	if (*entry != NULL)
		return 0;
	if ((local = is_local(c, name, e)) > 0)
		LINK_FAULT(c, from, "%s is not an entry with TALINK and DNSKEY",
		    ZW_NAME(name));
	return local < 0 ? -1 : 0;
}

static int
join(struct check *c, struct item *entry, struct zw_error *e)
{
	struct item *older, *newer;

	if (resolve(c, entry, entry->link.older, &older, e) != 0 ||
	    resolve(c, entry, entry->link.newer, &newer, e) != 0)
		return -1;
	if (older != NULL && zw_name_equal(older->link.newer, entry->name))
		entry->older = older;
	else if (older != NULL)
		LINK_FAULT(c, entry, "the previous entry, %s, goes on to %s",
		    ZW_NAME(older->name), ZW_NAME(older->link.newer));
	if (newer != NULL && zw_name_equal(newer->link.older, entry->name))
		entry->newer = newer;
	else if (newer != NULL)
		LINK_FAULT(c, entry, "the next entry, %s, goes back to %s",
		    ZW_NAME(newer->name), ZW_NAME(newer->link.older));
	return 0;
}

/* Nothing else here names the tracked zone, so the first RRSIG must. */
static int
check_keys(struct check *c, const struct item *entry, struct zw_succession *s,
    struct zw_arena *scratch, struct zw_error *e)
{
	const uint8_t *zone = s->last.zone;
	struct zw_snapshot keys;
	struct zw_node node;
	int step;

	if (zw_store_find(c->zone, entry->name, ZW_SEEK_AT, &node, scratch,
		e) <= 0)
		return -1;
	if (zone == NULL && (zone = zw_historic_signer(&node)) == NULL) {
		zw_fault(c->faults, entry->name, ZW_DNSKEY,
		    ZW_RULE_TALINK_SIGNATURE,
		    "the entry has lost its historic RRSIGs");
		return 0;
	}
	if (zw_snapshot_make(&keys, zone, ZW_NAME(entry->name),
		zw_node_find(&node, ZW_DNSKEY), &c->arena, e) != 0 ||
	    (step = zw_succeed(s, c->zone->ctx, &keys, e)) < 0)
		return -1;
	if (step != ZW_SUCCESSOR_GOOD && step != ZW_SUCCESSOR_UNKNOWN)
		zw_fault(c->faults, entry->name, ZW_DNSKEY,
		    ZW_RULE_TALINK_SIGNATURE, "%s", e->text);
	return 0;
}

static int
check_list(struct check *c, struct item *head, struct zw_error *e)
{
	struct zw_succession succession = { 0 };
	struct zw_arena scratch = { 0 };
	int status = 0;

	for (struct item *at = head; status == 0 && at != NULL;
	     at = at->newer) {
		at->seen = true;
		status = check_keys(c, at, &succession, &scratch, e);
		zw_arena_reset(&scratch);
	}
	zw_arena_free(&scratch);
	zw_records_free(&succession.revoked);
	return status;
}

/* Where every link has its counterpart, only a ring has no oldest entry. */
static void
check_ring(struct check *c, struct item *entry)
{
	if (!entry->seen)
		LINK_FAULT(c, entry, "the list is a loop");
	for (struct item *at = entry; !at->seen; at = at->newer)
		at->seen = true;
}

/* Whether the list that starts at FIRST ends in this zone, but not at LAST. */
static bool
ends_elsewhere(const struct item *first, const struct item *last)
{
	const struct item *at = first;

	while (at->newer != NULL)
		at = at->newer;
	return at != last && zw_is_list_end(at->link.newer);
}

static int
check_ends(struct check *c, const struct item *ends, struct zw_error *e)
{
	struct item *first, *last;

	if (resolve(c, ends, ends->link.older, &first, e) != 0 ||
	    resolve(c, ends, ends->link.newer, &last, e) != 0)
		return -1;
	if (zw_is_list_end(ends->link.older) !=
	    zw_is_list_end(ends->link.newer))
		LINK_FAULT(c, ends,
		    "an entry point names only one end, or an entry has no "
		    "DNSKEY");
	else if (first != NULL && !zw_is_list_end(first->link.older))
		LINK_FAULT(c, ends, "%s is not the first entry",
		    ZW_NAME(first->name));
	else if (last != NULL && !zw_is_list_end(last->link.newer))
		LINK_FAULT(c, ends, "%s is not the last entry",
		    ZW_NAME(last->name));
	else if (first != NULL && ends_elsewhere(first, last))
		LINK_FAULT(c, ends, "%s and %s are not the ends of one list",
		    ZW_NAME(first->name), ZW_NAME(ends->link.newer));
	return 0;
}

int
zw_histories_check(const struct zw_store *zone, struct zw_findings *faults,
    struct zw_error *e)
{
	struct check c = { .zone = zone, .faults = faults };
	int status = zw_types_has(&zone->types, ZW_TALINK) ?
	    zw_store_each(zone, NULL, gather_node, &c, e) :
	    0;

	for (size_t i = 0; status == 0 && i < c.entries.count; i++)
		status = join(&c, &c.entries.at[i], e);
	for (size_t i = 0; status == 0 && i < c.entries.count; i++)
		if (c.entries.at[i].older == NULL)
			status = check_list(&c, &c.entries.at[i], e);
	for (size_t i = 0; status == 0 && i < c.entries.count; i++)
		check_ring(&c, &c.entries.at[i]);
	for (size_t i = 0; status == 0 && i < c.ends.count; i++)
		status = check_ends(&c, &c.ends.at[i], e);
	free(c.entries.at);
	free(c.ends.at);
	zw_arena_free(&c.arena);
	return status;
}
