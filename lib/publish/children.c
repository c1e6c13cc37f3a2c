/*
 * Parent and child in one run.  The child sees what the parent's servers have,
 * and the parent, which comes later, gets the DS that the child asks for.
 */
#include "base/file.h"
#include "dnssec/lookup.h"
#include "publish/publishing.h"

/* A file that is pending, or that the ledger does not know, shows nothing. */
void
zw_member_look_up(struct zw_member *parent, const struct zw_ctx *ctx,
    const struct zw_publish_params *params)
{
	char file[PATH_MAX];
	const struct zw_input in = { &(const char *){ file }, .count = 1,
		.no_include = true };
	struct zw_version there = { 0 };
	struct zw_lock lock = { 0 };
	struct zw_zone_paths paths;
	struct zw_ledger ledger;
	struct zw_error ignored;

	if (parent->was_looked_up)
		return;
	parent->was_looked_up = true;
	zw_ledger_init(&ledger, parent->zone);
	if (zw_zone_paths(&paths, params->state, parent->zone, &ignored) == 0 &&
	    zw_published_path(file, params->out, parent->zone, &ignored) == 0 &&
	    (params->dry_run ||
		zw_lock_take(&lock, ctx, paths.ledger, &ignored) == 0) &&
	    zw_ledger_read(&ledger, paths.ledger, ZW_NEVER, &ignored) > 0 &&
	    !ledger.pending.exists &&
	    zw_version_peek(&there, ctx, file, parent->zone) &&
	    zw_is_recorded(&ledger.served, &there))
		(void)zw_parents_load(&parent->served, ctx, &in, &ignored);
	zw_lock_release(&lock);
	zw_version_free(&there);
	zw_ledger_free(&ledger);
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
	if (status == 0)
		status = zw_state_see_parent(&z->state,
		    parent != NULL && seen.entries.count > 0 ?
			&parent->served :
			z->params->parents,
		    e);
	zw_cache_free(&seen);
	return status;
}

/* The parent's source on its way into a store with the children's DS. */
struct merge {
	struct zw_publishing *z;
	struct zw_inputs now;
	/* The walk meets the children of the run and of before in order. */
	const struct zw_member *child;
	size_t earlier;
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
	return m->earlier < names->len &&
	    zw_name_equal(names->data + m->earlier, name) &&
	    zw_zone_paths(&paths, m->z->params->state, name, &ignored) == 0 &&
	    zw_is_folder(paths.dir);
}

static bool
is_no_ds(void *arg, const struct zw_node *node, const struct zw_rrset *set)
{
	(void)node;
	return !zw_is_parental(&((struct merge *)arg)->z->ctx.codes, set->type);
}

/* Adds the DS and DSSO records of NODE, without their RRSIGs. */
static int
copy_ds(struct merge *m, const struct zw_node *node, struct zw_store *copy,
    struct zw_error *e)
{
	for (const struct zw_rrset *set = node->sets;
	     set < node->sets + node->count; set++)
		for (size_t i = 0; i < set->count && !is_no_ds(m, node, set);
		     i++)
			if (zw_store_add(copy, &set->rrs[i], e) != 0)
				return -1;
	return 0;
}

/* Under a DS, a signature-only child's negative answers would be bogus. */
static int
add_asked(struct merge *m, const struct zw_member *child, struct zw_store *copy,
    struct zw_error *e)
{
	for (size_t i = 0; i < child->ds.count; i++) {
		struct zw_rr rr = child->ds.at[i];

		if (m->z->params->sign.signature_only)
			rr.type = m->z->ctx.codes.dsso;
		if (zw_store_add(copy, &rr, e) != 0)
			return -1;
	}
	return 0;
}

/* A child that asks for nothing, has failed or is not in the run keeps its DS.
 */
static int
add_kept(struct merge *m, const struct zw_node *node, struct zw_store *copy,
    struct zw_error *e)
{
	struct zw_publishing *z = m->z;
	const struct zw_published *previous = &z->release.previous;
	struct zw_node old = { 0 };

	zw_arena_reset(&m->arena);
	if (zw_publishing_load_previous(z, e) != 0 ||
	    (previous->zone != NULL &&
		zw_store_find(previous->zone, node->owner, ZW_SEEK_AT, &old,
		    &m->arena, e) < 0))
		return -1;
	if (previous->zone == NULL)
		zw_warn(&z->ctx, ZW_RULE_CHILD_DS, NULL,
		    "the DS of %s was lost with the published file, and comes "
		    "back once the child is published with it",
		    ZW_NAME(node->owner));
	return copy_ds(m, old.count == 0 ? node : &old, copy, e);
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
		return copy_ds(m, node, copy, e);
	zw_name_lower(name, node->owner);
	zw_put_bytes(&m->now.children, zw_name_bytes(name));
	return asks ? add_asked(m, child, copy, e) : add_kept(m, node, copy, e);
}

int
zw_publishing_delegate(struct zw_publishing *z, struct zw_error *e)
{
	struct zw_inputs *before = &z->state.inputs;
	struct merge m = { z, .child = z->member->first_child };
	int status = 0;

	zw_put_absolute(&m.now.source, z->cwd, z->member->source);
	if ((m.child != NULL || before->children.len > 0) &&
	    (z->zone = zw_store_copy(z->source,
		 &(struct zw_store_edit){ is_no_ds, add_ds, &m }, e)) == NULL)
		status = -1;
	z->state.inputs_changed = !zw_bytes_equal(zw_buf_bytes(&before->source),
				      zw_buf_bytes(&m.now.source)) ||
	    !zw_bytes_equal(zw_buf_bytes(&before->children),
		zw_buf_bytes(&m.now.children));
	zw_inputs_free(before);
	*before = m.now;
	zw_arena_free(&m.arena);
	return status;
}
