/*
 * Parent and child in one run.  The child sees what the parent's servers have,
 * and the parent, which comes later, gets the DS that the child asks for.
 */
#include "base/file.h"
#include "cds/cds.h"
#include "dnssec/cover.h"
#include "dnssec/lookup.h"
#include "drafts/deleg/deleg.h"
#include "publish/publishing.h"

/*
 * A file that is pending, that a server lacks, or that the ledger does not
 * know, shows nothing.
 */
void
zw_member_look_up(struct zw_member *parent, const struct zw_ctx *ctx,
    const struct zw_publish_params *params)
{
	char file[PATH_MAX];
	const struct zw_input in = { &(const char *){ file }, .count = 1,
		.no_include = true };
	struct zw_ctx silent = *ctx;
	struct zw_lock lock = { ZW_LOCK_PATIENCE };
	struct zw_zone_paths paths;
	struct zw_zone_state s = { &silent, NULL, paths.ledger, paths.dir,
		params->dry_run ? NULL : &lock };
	struct zw_version there = { 0 };
	struct zw_error ignored;

	if (parent->was_looked_up)
		return;
	parent->was_looked_up = true;
	silent.report = NULL;
	if (zw_zone_paths(&paths, params->state, parent->zone, &ignored) != 0 ||
	    zw_published_path(file, params->out, parent->zone, &ignored) != 0 ||
	    zw_file_size(file) < 0)
		return;
	if (zw_state_open(&s, parent->zone, &ignored) == 0 &&
	    (params->served == NULL ||
		zw_state_see_servers(&s, params->served, &(struct zw_buf){ 0 },
		    NULL, &ignored) == 0) &&
	    zw_state_is_served(&s) &&
	    (!s.status.has_version ||
		s.status.serial == s.ledger.served.serial) &&
	    zw_version_peek(&there, ctx, file, parent->zone) &&
	    zw_is_recorded(&s.ledger.served, &there))
		parent->is_served =
		    zw_parents_load(&parent->served, ctx, &in, &ignored) == 0;
	parent->lags =
	    s.is_open && s.ledger.served.exists && !zw_state_is_served(&s);
	s.keys_path = paths.keys;
	if (s.is_open)
		zw_state_sweep(&s, file);
	zw_state_close(&s);
	zw_version_free(&there);
}

static int
see_no_delegation(struct zw_publishing *z, struct zw_cache *seen,
    struct zw_error *e)
{
	const struct zw_cached none = { ZW_CACHED_DS, .type = ZW_DS,
		.until = ZW_NEVER };

	z->state.ledger_changed = true;
	return zw_cache_add(seen, &none, e) != 0 ?
	    -1 :
	    zw_ledger_see_parent(&z->state.ledger, seen, z->ctx.now, e);
}

int
zw_publishing_see_parent(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_member *parent = z->member->parent;
	struct zw_cache seen = { 0 };
	int status = 0;

	zw_name_copy(seen.apex, z->member->zone);
	if (parent != NULL)
		status = zw_parents_find(&parent->served, &seen, 0,
		    &(int64_t){ 0 }, e);
	z->sees_parent_in_run = seen.entries.count > 0 ||
	    (parent != NULL && parent->served.facts.count == 0);
	if (status == 0 && seen.entries.count == 0 && parent != NULL &&
	    parent->is_served && z->member->is_given_up)
		status = see_no_delegation(z, &seen, e);
	/* A resolver shows only one of the parent's servers. */
	else if (status == 0 && (parent == NULL || !parent->lags))
		status = zw_state_see_parent(&z->state,
		    seen.entries.count > 0 ? &parent->served :
					     z->params->parents,
		    e);
	zw_cache_free(&seen);
	return status;
}

/* The parent's source on its way into a store with the children's DS. */
struct merge {
	struct zw_publishing *z;
	/* The walk meets the earlier children, and their digests, in order. */
	size_t earlier, earlier_ds;
	bool has_lost_inputs;
	bool
	    is_set_back; /* A version has gone out since the state was saved. */
	struct zw_arena arena;
};

static const struct zw_member *
child_at(const struct merge *m, const uint8_t *name)
{
	const struct zw_members *all = m->z->members;
	const struct zw_member *child = m->z->member->first_child != NULL ?
	    zw_members_lookup(all, all->list.count, name) :
	    NULL;

	return child != NULL && child->parent == m->z->member ? child : NULL;
}

/* Whether the inputs have OWNER as a child's delegation. */
static bool
is_listed(struct merge *m, const uint8_t *owner)
{
	const struct zw_buf *names = &m->z->state.inputs.children;

	while (m->earlier < names->len &&
	    zw_name_compare(names->data + m->earlier, owner) < 0)
		m->earlier += zw_name_len(names->data + m->earlier);
	return m->earlier < names->len &&
	    zw_name_equal(names->data + m->earlier, owner);
}

/*
 * Whether the delegation at OWNER was to a child of an earlier run, which has
 * not been given up.
 */
static bool
was_child(struct merge *m, const uint8_t *owner, const uint8_t *child)
{
	return (m->has_lost_inputs || m->is_set_back || is_listed(m, owner)) &&
	    zw_members_has_state(m->z->members, child);
}

/*
 * The RRset of NODE by which a DELEG delegates CHILD, which this sets; or NULL.
 */
static const struct zw_rrset *
find_deleg(const struct merge *m, const struct zw_node *node, uint8_t *child)
{
	const struct zw_codes *codes = &m->z->ctx.codes;
	const struct zw_rrset *set =
	    zw_node_find_ours(codes, node, codes->deleg);

	return set != NULL && set->count > 0 &&
		zw_deleg_child(child, node->owner, m->z->source->apex) ?
	    set :
	    NULL;
}

/* The RRsets that hold digests are added apart. */
static bool
holds_no_ds(void *arg, const struct zw_node *node, const struct zw_rrset *set)
{
	const struct merge *m = arg;
	uint8_t child[ZW_NAME_MAX];

	return !zw_is_parental(&m->z->ctx.codes, set->type) &&
	    (set->type != m->z->ctx.codes.deleg ||
		find_deleg(m, node, child) == NULL);
}

/* Adds the records of those RRsets to SINK, without their RRSIGs. */
static int
copy_digests(struct merge *m, const struct zw_node *node, zw_rr_sink *sink,
    void *arg, struct zw_error *e)
{
	for (const struct zw_rrset *set = node->sets;
	     set < node->sets + node->count; set++)
		for (size_t i = 0; i < set->count && !holds_no_ds(m, node, set);
		     i++)
			if (sink(arg, &set->rrs[i], e) != 0)
				return -1;
	return 0;
}

static int
find_stored(struct merge *m, const uint8_t *owner, struct zw_records *found,
    struct zw_error *e)
{
	const struct zw_records *stored = &m->z->state.inputs.ds;

	for (; m->earlier_ds < stored->count &&
	     zw_name_compare(stored->at[m->earlier_ds].owner, owner) <= 0;
	     m->earlier_ds++)
		if (zw_name_equal(stored->at[m->earlier_ds].owner, owner) &&
		    zw_records_add(found, &stored->at[m->earlier_ds], e) != 0)
			return -1;
	return 0;
}

/*
 * A child that asks for nothing, has failed or is not in the run keeps what was
 * published at NODE.
 */
static int
find_kept(struct merge *m, const struct zw_node *node,
    const struct zw_member *child, struct zw_records *found, struct zw_error *e)
{
	struct zw_publishing *z = m->z;
	struct zw_node old = { 0 };

	if (zw_publishing_load_previous(z, e) != 0)
		return -1;
	if (zw_publishing_trust(z) != ZW_FILE_UNKNOWN)
		return zw_store_find(z->release.previous.zone, node->owner,
			   ZW_SEEK_AT, &old, &m->arena, e) < 0 ?
		    -1 :
		    copy_digests(m, old.count == 0 ? node : &old,
			zw_records_add, found, e);
	if ((m->is_set_back || !z->state.inputs.is_whole) && child != NULL &&
	    child->seen_ds.count > 0)
		return zw_rrset_each(&(struct zw_rrset){ child->seen_ds.at,
					 .count = child->seen_ds.count },
		    zw_records_add, found, e);
	if (z->state.inputs.is_whole)
		return m->is_set_back && !is_listed(m, node->owner) ?
		    copy_digests(m, node, zw_records_add, found, e) :
		    find_stored(m, node->owner, found, e);
	(void)zw_fail_as(e, ZW_RULE_CHILD_DS,
	    "the DS at %s was lost with the published file: run this zone and "
	    "that child together once",
	    ZW_NAME(node->owner));
	if (zw_publishing_may_hold(z))
		return -1;
	zw_report(&z->ctx, ZW_LEVEL_ERROR, e);
	return copy_digests(m, node, zw_records_add, found, e);
}

/*
 * Replaces LIST, which has DS records or those of an earlier DELEG, with the
 * source's SET and those digests.
 */
static int
follow_in_deleg(struct merge *m, const struct zw_rrset *set,
    struct zw_records *list, struct zw_error *e)
{
	const struct zw_codes *codes = &m->z->ctx.codes;
	struct zw_records digests = { 0 };
	struct zw_rrset none = { 0 }, new;
	struct zw_node wanted = { .sets = &none };
	int status = 0;

	for (const struct zw_rr *rr = list->at;
	     status == 0 && rr != NULL && rr < list->at + list->count; rr++) {
		struct zw_cursor items = zw_cursor(rr->type == codes->deleg ?
			zw_deleg_unpack(codes, rr->rdata).ds :
			(struct zw_bytes){ 0 });

		if (rr->type == ZW_DS)
			status = zw_records_add(&digests, rr, e);
		while (status == 0 && items.left > 0)
			status = zw_records_add(&digests,
			    &(struct zw_rr){ rr->owner, zw_take_string(&items),
				0, ZW_DS, rr->rclass },
			    e);
	}
	if (status == 0 && digests.count > 0)
		status = zw_node_make(&wanted, digests.at, digests.count,
		    &m->arena, e);
	if (status == 0 &&
	    (status = zw_deleg_follow(&new, m->z->source, set, wanted.sets,
		 &m->arena, e)) == 0) {
		list->count = 0;
		status = zw_rrset_each(&new, zw_records_add, list, e);
	}
	zw_records_free(&digests);
	return status;
}

/* A DELEG's ds calls for a denial chain, as a DS does. */
static bool
asks(const struct zw_member *child, bool by_deleg)
{
	return child != NULL && child->asks &&
	    !(by_deleg && child->ds.count > 0 && child->ds.at->type != ZW_DS);
}

/* Sets LIST to the records with digests at NODE, which delegates CHILD. */
static int
choose_digests(struct merge *m, const struct zw_node *node,
    const struct zw_rrset *deleg, const struct zw_member *child,
    struct zw_records *list, struct zw_error *e)
{
	if (asks(child, deleg != NULL)) {
		for (size_t i = 0; i < child->ds.count; i++)
			if (zw_records_add(list, &child->ds.at[i], e) != 0)
				return -1;
		if (deleg == NULL || follow_in_deleg(m, deleg, list, e) == 0)
			return 0;
		zw_reportf(&m->z->ctx, ZW_LEVEL_ERROR, ZW_RULE_CHILD_DS,
		    &deleg->rrs->at, "%s asks for another ds, but %s",
		    ZW_NAME(child->zone), e->text);
		list->count = 0;
	}
	if (find_kept(m, node, child, list, e) != 0)
		return -1;
	return deleg != NULL ? follow_in_deleg(m, deleg, list, e) : 0;
}

static int
add_digests(void *arg, const struct zw_node *node, struct zw_store *copy,
    struct zw_error *e)
{
	struct merge *m = arg;
	uint8_t name[ZW_NAME_MAX];
	const struct zw_rrset *deleg = find_deleg(m, node, name);
	const uint8_t *zone = deleg != NULL ? name :
	    node->place == ZW_CUT	    ? node->owner :
					      NULL;
	const struct zw_member *child = zone != NULL ? child_at(m, zone) : NULL;
	struct zw_records list = { 0 };
	int status;

	/* Until the child has asked for a DS, the source has the say. */
	if (zone == NULL ||
	    (!asks(child, deleg != NULL) && !was_child(m, node->owner, zone)))
		return copy_digests(m, node, zw_store_add, copy, e);
	zw_arena_reset(&m->arena);
	status = choose_digests(m, node, deleg, child, &list, e);
	zw_name_lower(name, node->owner);
	zw_put_bytes(&m->z->inputs.children, zw_name_bytes(name));
	for (size_t i = 0; status == 0 && i < list.count; i++)
		if ((status = zw_store_add(copy, &list.at[i], e)) == 0)
			status =
			    zw_records_add(&m->z->inputs.ds, &list.at[i], e);
	zw_records_free(&list);
	return status;
}

/* The parent's chain denies a zone that it does not delegate. */
static int
review_delegation(struct merge *m, const uint8_t *child, struct zw_error *e)
{
	const struct zw_store *source = m->z->source;
	uint8_t deleg[ZW_NAME_MAX];
	struct zw_node node = { 0 };

	zw_arena_reset(&m->arena);
	if (zw_deleg_owner(deleg, child, source->apex) &&
	    zw_store_find(source, deleg, ZW_SEEK_AT, &node, &m->arena, e) > 0)
		return 0;
	for (const uint8_t *name = child; zw_name_below(name, source->apex);
	     name = zw_name_parent(name)) {
		const int found = zw_store_find(source, name, ZW_SEEK_AT, &node,
		    &m->arena, e);

		if (found < 0 || (found > 0 && node.place == ZW_CUT))
			return found < 0 ? -1 : 0;
	}
	zw_warn(&m->z->ctx, ZW_RULE_NOT_DELEGATED, NULL,
	    "%s has no NS records for %s, so validators are told that it does "
	    "not exist",
	    m->z->member->source, ZW_NAME(child));
	return 0;
}

int
zw_publishing_delegate(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_inputs *before = &z->state.inputs;
	const struct zw_member *first = z->member->first_child;
	struct merge m = { z,
		.has_lost_inputs =
		    before->source.len == 0 && zw_publishing_has_version(z),
		.is_set_back = z->state.status.has_version &&
		    z->state.ledger.served.exists &&
		    zw_serial_diff(z->state.ledger.served.serial,
			z->state.status.serial) > 0 };
	struct zw_records histories = { 0 };
	int status = zw_publishing_gather_histories(z, &histories, e);

	for (const struct zw_member *child = first;
	     status == 0 && child != NULL; child = child->next_sibling)
		if (child->no_source == NULL)
			status = review_delegation(&m, child->zone, e);
	if (status == 0 &&
	    (first != NULL || before->children.len > 0 || m.has_lost_inputs ||
		m.is_set_back || histories.count > 0) &&
	    (z->zone = zw_store_copy(z->source,
		 &(struct zw_store_edit){ holds_no_ds, add_digests, &m,
		     &histories },
		 e)) == NULL)
		status = -1;
	zw_records_free(&histories);
	zw_arena_free(&m.arena);
	return status;
}
