#include "drafts/talink/list.h"

#include "base/clock.h"
#include "drafts/talink/historic.h"

#define BROKEN(list, e, ...) ((list)->broken = true, zw_fail(e, __VA_ARGS__))

struct zw_talink
zw_talink_unpack(struct zw_bytes rdata)
{
	return (struct zw_talink){ rdata.data,
		rdata.data + zw_name_len(rdata.data) };
}

struct zw_list
zw_list_open(const struct zw_store *store, const uint8_t *zone,
    struct zw_bytes entry_point, struct zw_arena *arena)
{
	struct zw_talink ends = zw_talink_unpack(entry_point);

	return (struct zw_list){ .store = store,
		.zone = zone,
		.arena = arena,
		.first = ends.older,
		.next = ends.newer };
}

/* The name of the entry that was read last, or the root. */
static const uint8_t *
came_from(const struct zw_list *list)
{
	return list->seen.count > 0 ? list->seen.at[list->seen.count - 1] :
				      ZW_ROOT;
}

static const uint8_t *
keep_name(const struct zw_list *list, const uint8_t *name, struct zw_error *e)
{
	return zw_arena_copy(list->arena, name, zw_name_len(name), e);
}

static int
take_entry(struct zw_list *list, const struct zw_node *node,
    struct zw_history_entry *entry, struct zw_error *e)
{
	const struct zw_rrset *links = zw_node_find(node, ZW_TALINK);
	const struct zw_rrset *keys = zw_node_find(node, ZW_DNSKEY);
	const char *name = ZW_NAME(node->owner);
	const uint8_t *signer;
	struct zw_talink link;

	if (links == NULL || keys == NULL)
		return BROKEN(list, e, "entry %s has no %s", name,
		    links == NULL ? "TALINK" : "DNSKEY");
	if (links->count > 1)
		return BROKEN(list, e, "entry %s has several TALINKs", name);
	link = zw_talink_unpack(links->rrs->rdata);
	if (!zw_name_equal(link.newer, came_from(list)))
		return BROKEN(list, e,
		    "broken link: entry %s names %s as the next, not %s", name,
		    ZW_NAME(link.newer), ZW_NAME(came_from(list)));
	if (zw_snapshot_make(&entry->keys, list->zone, name, keys, list->arena,
		e) != 0 ||
	    (entry->name = keep_name(list, node->owner, e)) == NULL ||
	    (list->next = keep_name(list, link.older, e)) == NULL ||
	    ZW_APPEND(&list->seen, e, entry->name) != 0)
		return -1;
	if (list->seen.count == 1 && entry->keys.set.nsigs == 0 &&
	    (signer = zw_historic_signer(node)) != NULL)
		return BROKEN(list, e,
		    "entry %s holds the keys of another zone, %s, not of %s",
		    name, ZW_NAME(signer), ZW_NAME(list->zone));
	return 1;
}

int
zw_list_next(struct zw_list *list, struct zw_history_entry *entry,
    struct zw_error *e)
{
	struct zw_arena scratch = { 0 };
	struct zw_node node;
	int found;

	if (zw_is_list_end(list->next))
		return zw_name_equal(came_from(list), list->first) ?
		    0 :
		    BROKEN(list, e,
			"the list starts at %s, but its entry point says %s",
			ZW_NAME(came_from(list)), ZW_NAME(list->first));
	if (list->seen.count == ZW_HISTORY_MAX)
		return BROKEN(list, e, "the list has more than %d entries",
		    ZW_HISTORY_MAX);
	for (size_t i = 0; i < list->seen.count; i++)
		if (zw_name_equal(list->seen.at[i], list->next))
			return BROKEN(list, e, "the list loops at %s",
			    ZW_NAME(list->next));
	found = zw_store_find(list->store, list->next, ZW_SEEK_AT, &node,
	    &scratch, e);
	if (found == 0)
		found =
		    BROKEN(list, e, "entry %s is missing", ZW_NAME(list->next));
	else if (found > 0)
		found = take_entry(list, &node, entry, e);
	zw_arena_free(&scratch);
	return found;
}

void
zw_list_close(struct zw_list *list)
{
	free(list->seen.at);
}

/* A walk meets the older set by its link, or by an anchor among its keys. */
static int
check_order(const struct zw_succession *old, const struct zw_succession *s,
    struct zw_error *e)
{
	const struct zw_proof *bound = &old->self;

	if (bound->count == 0 ||
	    (old->link.count > 0 && zw_proof_compare(&old->link, bound) > 0))
		bound = &old->link;
	if (bound->count == 0 || zw_proof_compare(bound, &s->link) < 0)
		return ZW_SUCCESSOR_GOOD;
	zw_error_set(e, NULL,
	    "%s is out of order: its signatures centre on %s, which is not "
	    "after the %s of %s",
	    s->last.label, ZW_TIME(zw_proof_time(&s->link)),
	    ZW_TIME(zw_proof_time(bound)), old->last.label);
	return ZW_SUCCESSOR_NOT_NEWER;
}

int
zw_succeed(struct zw_succession *s, const struct zw_ctx *ctx,
    const struct zw_snapshot *next, struct zw_error *e)
{
	const struct zw_succession old = *s;
	bool is_first = old.last.zone == NULL;

	*s = (struct zw_succession){ .last = *next, .revoked = old.revoked };
	if (zw_proof_self(&s->self, ctx, next, e) != 0 ||
	    zw_add_revocations(&s->revoked, ctx, &old.last, e) != 0 ||
	    (!is_first &&
		zw_proof_link(&s->link, ctx, &old.last, &s->revoked, next, e) !=
		    0))
		return -1;
	if (s->self.count == 0) {
		zw_error_set(e, NULL, "%s is not signed by a KSK of its own%s",
		    next->label,
		    next->set.nsigs == 0 ? ": the zone's RRSIGs are missing" :
					   zw_proof_cause(&s->self));
		return ZW_SUCCESSOR_UNSIGNED;
	}
	if (zw_snapshot_is_unknown(&ctx->codes, is_first ? next : &old.last)) {
		zw_error_set(e, NULL,
		    "%s cannot be checked: the keys that should sign it are of "
		    "unknown algorithms",
		    next->label);
		return ZW_SUCCESSOR_UNKNOWN;
	}
	if (is_first)
		return ZW_SUCCESSOR_GOOD;
	if (s->link.count == 0) {
		zw_error_set(e, NULL,
		    "%s is not signed by an unrevoked SEP key of %s%s",
		    next->label, old.last.label, zw_proof_cause(&s->link));
		return ZW_SUCCESSOR_UNLINKED;
	}
	return check_order(&old, s, e);
}
