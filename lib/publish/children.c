/*
 * Parent and child in one run.  The child sees what the parent's servers have,
 * and the parent, which comes later, gets the DS that the child asks for.
 */
#include "base/file.h"
#include "dnssec/lookup.h"
#include "publish/publishing.h"

/* A file that is pending, that a server lacks, or that the ledger does not
 * know, shows nothing. */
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
	    zw_state_is_served(&s) &&
	    (!s.status.has_version ||
		s.status.serial == s.ledger.served.serial) &&
	    zw_version_peek(&there, ctx, file, parent->zone) &&
	    zw_is_recorded(&s.ledger.served, &there))
		(void)zw_parents_load(&parent->served, ctx, &in, &ignored);
	s.keys_path = paths.keys;
	if (s.is_open)
		zw_state_sweep(&s, file);
	zw_state_close(&s);
	zw_version_free(&there);
}

int
zw_publishing_see_parent(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_member *parent = z->member->parent;
	struct zw_cache seen = { 0 };
	int status = 0;

	zw_name_copy(seen.apex, z->member->zone);
	if (parent != NULL)
		status = zw_parents_find(&parent->served, &seen, e);
	z->sees_parent_in_run = seen.entries.count > 0 ||
	    (parent != NULL && parent->served.facts.count == 0);
	if (status == 0)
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
	/* The walk meets the children of the run and of before, and their DS,
	 * in order. */
	const struct zw_member *child;
	size_t earlier, earlier_ds;
	bool has_lost_inputs;
	struct zw_arena arena;
};

static const struct zw_member *
child_at(struct merge *m, const uint8_t *name)
{
	while (m->child != NULL && zw_name_compare(m->child->zone, name) < 0)
		m->child = m->child->next_sibling;
	return m->child != NULL && zw_name_equal(m->child->zone, name) ?
	    m->child :
	    NULL;
}

/* Whether NAME was a child in an earlier run, and has not been given up. */
static bool
was_child(struct merge *m, const uint8_t *name)
{
	const struct zw_buf *names = &m->z->state.inputs.children;
	struct zw_zone_paths paths;
	struct zw_error ignored;

	while (m->earlier < names->len &&
	    zw_name_compare(names->data + m->earlier, name) < 0)
		m->earlier += zw_name_len(names->data + m->earlier);
	return (m->has_lost_inputs ||
		   (m->earlier < names->len &&
		       zw_name_equal(names->data + m->earlier, name))) &&
	    zw_zone_paths(&paths, m->z->params->state, name, &ignored) == 0 &&
	    zw_is_folder(paths.dir);
}

static bool
is_no_ds(void *arg, const struct zw_node *node, const struct zw_rrset *set)
{
	(void)node;
	return !zw_is_parental(&((struct merge *)arg)->z->ctx.codes, set->type);
}

/* A record for a child goes into the copy, and into the next inputs. */
static int
keep(struct merge *m, const struct zw_rr *rr, struct zw_store *copy,
    struct zw_error *e)
{
	return zw_store_add(copy, rr, e) != 0 ?
	    -1 :
	    zw_records_add(&m->z->inputs.ds, rr, e);
}

/* Adds the DS and DSSO records of NODE, without their RRSIGs. */
static int
copy_ds(struct merge *m, const struct zw_node *node, bool of_child,
    struct zw_store *copy, struct zw_error *e)
{
	for (const struct zw_rrset *set = node->sets;
	     set < node->sets + node->count; set++)
		for (size_t i = 0; i < set->count && !is_no_ds(m, node, set);
		     i++)
			if ((of_child ?
				    keep(m, &set->rrs[i], copy, e) :
				    zw_store_add(copy, &set->rrs[i], e)) != 0)
				return -1;
	return 0;
}

static int
add_stored(struct merge *m, const uint8_t *name, struct zw_store *copy,
    struct zw_error *e)
{
	const struct zw_records *stored = &m->z->state.inputs.ds;

	for (; m->earlier_ds < stored->count &&
	     zw_name_compare(stored->at[m->earlier_ds].owner, name) <= 0;
	     m->earlier_ds++)
		if (zw_name_equal(stored->at[m->earlier_ds].owner, name) &&
		    keep(m, &stored->at[m->earlier_ds], copy, e) != 0)
			return -1;
	return 0;
}

/* A child that asks for nothing, has failed or is not in the run keeps its DS.
 */
static int
add_kept(struct merge *m, const struct zw_node *node, struct zw_store *copy,
    struct zw_error *e)
{
	struct zw_publishing *z = m->z;
	struct zw_node old = { 0 };

	zw_arena_reset(&m->arena);
	if (zw_publishing_load_previous(z, e) != 0)
		return -1;
	if (zw_publishing_trust(z) != ZW_TRUST_NONE)
		return zw_store_find(z->release.previous.zone, node->owner,
			   ZW_SEEK_AT, &old, &m->arena, e) < 0 ?
		    -1 :
		    copy_ds(m, old.count == 0 ? node : &old, true, copy, e);
	if (z->state.inputs.is_whole)
		return add_stored(m, node->owner, copy, e);
	zw_error_set(e, NULL,
	    "the DS of %s is lost with the published file, until that zone is "
	    "published in the same run",
	    ZW_NAME(node->owner));
	e->code = ZW_RULE_CHILD_DS;
	if (zw_publishing_may_hold(z))
		return -1;
	zw_report(&z->ctx, ZW_LEVEL_ERROR, e);
	return copy_ds(m, node, true, copy, e);
}

static int
add_ds(void *arg, const struct zw_node *node, struct zw_store *copy,
    struct zw_error *e)
{
	struct merge *m = arg;
	const struct zw_member *child =
	    node->place == ZW_CUT ? child_at(m, node->owner) : NULL;
	const bool asks = child != NULL && child->asks;
	uint8_t name[ZW_NAME_MAX];

	/* Until the child has asked for a DS, the source has the say. */
	if (!asks && (node->place != ZW_CUT || !was_child(m, node->owner)))
		return copy_ds(m, node, false, copy, e);
	zw_name_lower(name, node->owner);
	zw_put_bytes(&m->z->inputs.children, zw_name_bytes(name));
	for (size_t i = 0; asks && i < child->ds.count; i++)
		if (keep(m, &child->ds.at[i], copy, e) != 0)
			return -1;
	return asks ? 0 : add_kept(m, node, copy, e);
}

/* The parent's chain denies a zone that it does not delegate. */
static int
review_delegation(struct merge *m, const uint8_t *child, struct zw_error *e)
{
	const struct zw_store *source = m->z->source;
	struct zw_node node = { 0 };

	zw_arena_reset(&m->arena);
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
	struct merge m = { z, .child = z->member->first_child,
		.has_lost_inputs =
		    before->source.len == 0 && zw_publishing_has_version(z) };
	int status = 0;

	for (const struct zw_member *child = m.child;
	     status == 0 && child != NULL; child = child->next_sibling)
		if (child->no_source == NULL)
			status = review_delegation(&m, child->zone, e);
	if (status == 0 &&
	    (m.child != NULL || before->children.len > 0 ||
		m.has_lost_inputs) &&
	    (z->zone = zw_store_copy(z->source,
		 &(struct zw_store_edit){ is_no_ds, add_ds, &m }, e)) == NULL)
		status = -1;
	zw_arena_free(&m.arena);
	return status;
}
