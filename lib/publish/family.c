/*
 * Parent and child in one run.  The child sees what the parent's servers have,
 * and the parent, which comes later, gets the DS that the child asks for.
 */
#include <unistd.h>

#include "base/lock.h"
#include "dnssec/lookup.h"
#include "publish/publishing.h"
#include "state/parent.h"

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
	    zw_published_path(file, params, parent->zone, &ignored) == 0 &&
	    (params->dry_run ||
		zw_lock_take(&lock, ctx, paths.ledger, &ignored) == 0) &&
	    zw_ledger_read(&ledger, paths.ledger, ZW_NEVER, &ignored) > 0 &&
	    !ledger.pending.exists &&
	    zw_version_peek(&there, ctx, file, parent->zone) &&
	    zw_is_recorded(&ledger.served, &there))
		parent->served = zw_parents_load(ctx, &in, &ignored);
	zw_lock_release(&lock);
	zw_version_free(&there);
	zw_ledger_free(&ledger);
}

int
zw_publishing_find_parent(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_member *parent = z->member->parent;
	struct zw_cache seen = { 0 };
	int status;

	z->parents = z->params->parents;
	if (parent == NULL || parent->served == NULL)
		return 0;
	zw_name_copy(seen.apex, z->member->zone);
	status = zw_parents_find(parent->served, &seen, e);
	if (status == 0 && seen.entries.count > 0)
		z->parents = parent->served;
	zw_cache_free(&seen);
	return status;
}

/* The parent's source on its way into a store with the children's DS. */
struct merge {
	struct zw_publishing *z;
	struct zw_inputs before, now;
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
	const struct zw_buf *names = &m->before.children;
	struct zw_zone_paths paths;
	struct zw_error ignored;

	while (m->earlier < names->len &&
	    zw_name_compare(names->data + m->earlier, name) < 0)
		m->earlier += zw_name_len(names->data + m->earlier);
	return m->earlier < names->len &&
	    zw_name_equal(names->data + m->earlier, name) &&
	    zw_zone_paths(&paths, m->z->params->state, name, &ignored) == 0 &&
	    access(paths.dir, F_OK) == 0;
}

/* Copies the DS and DSSO records of NODE if POINTERS, and else all others. */
static int
copy(struct merge *m, const struct zw_node *node, bool pointers,
    struct zw_error *e)
{
	for (const struct zw_rrset *set = node->sets;
	     set < node->sets + node->count; set++) {
		if (zw_is_parental(&m->z->ctx.codes, set->type) != pointers)
			continue;
		for (size_t i = 0; i < set->count; i++)
			if (zw_store_add(m->z->zone, &set->rrs[i], e) != 0)
				return -1;
		for (size_t i = 0; !pointers && i < set->nsigs; i++)
			if (zw_store_add(m->z->zone, &set->sigs[i], e) != 0)
				return -1;
	}
	return 0;
}

/* Under a DS, a signature-only child's negative answers would be bogus. */
static int
add_pointer(void *arg, const struct zw_rr *ds, struct zw_error *e)
{
	struct zw_publishing *z = arg;
	struct zw_rr rr = *ds;

	if (z->params->sign.signature_only)
		rr.type = z->ctx.codes.dsso;
	return zw_store_add(z->zone, &rr, e);
}

static int
add_asked(struct merge *m, const struct zw_member *child, struct zw_error *e)
{
	const struct zw_bytes text = zw_buf_bytes(&child->ds);
	const struct zw_input in = { &child->source, &text, 1 };

	return text.len > 0 ? zw_read(&m->z->ctx, &in, add_pointer, m->z, e) :
			      0;
}

/*
 * A child that asks for nothing, has failed or is not in the run keeps its DS.
 */
static int
add_kept(struct merge *m, const struct zw_node *node, struct zw_error *e)
{
	struct zw_publishing *z = m->z;
	struct zw_node old = { 0 };

	zw_arena_reset(&m->arena);
	if (zw_publishing_load_previous(z, e) != 0 ||
	    (z->previous != NULL &&
		zw_store_find(z->previous, node->owner, ZW_SEEK_AT, &old,
		    &m->arena, e) < 0))
		return -1;
	if (z->previous == NULL)
		zw_warn(&z->ctx, ZW_RULE_CHILD_DS, NULL,
		    "the DS of %s was lost with the published file, and comes "
		    "back once the child is published with it",
		    ZW_NAME(node->owner));
	return copy(m, old.count == 0 ? node : &old, true, e);
}

static int
add_node(void *arg, const struct zw_node *node, struct zw_error *e)
{
	struct merge *m = arg;
	const struct zw_member *child = NULL;
	uint8_t name[ZW_NAME_MAX];
	bool known = false;

	if (copy(m, node, false, e) != 0)
		return -1;
	if (node->place == ZW_CUT) {
		child = child_at(m, node->owner);
		known = was_child(m, node->owner);
	}
	/* Until the child has asked for a DS, the source has the say. */
	if (!known && (child == NULL || !child->asks))
		return copy(m, node, true, e);
	zw_name_lower(name, node->owner);
	zw_put_bytes(&m->now.children, zw_name_bytes(name));
	return child != NULL && child->asks ? add_asked(m, child, e) :
					      add_kept(m, node, e);
}

static int
merge(struct merge *m, struct zw_error *e)
{
	struct zw_publishing *z = m->z;

	if (m->child == NULL && m->before.children.len == 0)
		return 0;
	if ((z->zone = zw_store_new(&z->ctx, ZW_STORE_ZONE | ZW_STORE_QUIET,
		 e)) == NULL ||
	    zw_store_each(z->source, NULL, add_node, m, e) != 0)
		return -1;
	z->zone->has_generic = z->source->has_generic;
	return zw_store_seal(z->zone, e);
}

bool
zw_publishing_stands_alone(const struct zw_publishing *z)
{
	struct zw_inputs before = { 0 };
	struct zw_buf source = { 0 };
	struct zw_error ignored;
	bool alone;

	zw_put_absolute(&source, z->cwd, z->member->source);
	alone = z->member->first_child == NULL && !source.failed &&
	    zw_inputs_read(&before, z->paths.dir, &ignored) == 0 &&
	    before.children.len == 0 &&
	    zw_bytes_equal(zw_buf_bytes(&before.source), zw_buf_bytes(&source));
	zw_inputs_free(&before);
	zw_buf_free(&source);
	return alone;
}

int
zw_publishing_delegate(struct zw_publishing *z, struct zw_error *e)
{
	struct merge m = { z, .child = z->member->first_child };
	int status = 0;

	zw_put_absolute(&m.now.source, z->cwd, z->member->source);
	if (zw_inputs_read(&m.before, z->paths.dir, e) != 0 ||
	    merge(&m, e) != 0)
		status = -1;
	else if (!z->params->dry_run &&
	    (!zw_bytes_equal(zw_buf_bytes(&m.before.source),
		 zw_buf_bytes(&m.now.source)) ||
		!zw_bytes_equal(zw_buf_bytes(&m.before.children),
		    zw_buf_bytes(&m.now.children))))
		status = zw_inputs_write(&m.now, z->paths.dir, e);
	zw_inputs_free(&m.before);
	zw_inputs_free(&m.now);
	zw_arena_free(&m.arena);
	return status;
}
