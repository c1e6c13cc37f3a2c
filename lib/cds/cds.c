/*
 * Workers judge the children in batches.  The RRsets that go and come are kept
 * in two stores, which a walk lays over the parent: a DELEG does not stand at
 * its child.
 */
#include "base/pool.h"
#include "cds/child.h"
#include "serve/update.h"
#include "zone/diff.h"
#include "zone/walk.h"
#include "zone/write.h"

/* A batch ends with the child that brings it to so many facts. */
#define BATCH_FACTS 512

/* The stores of the walk. */
enum {
	PARENT,
	REMOVED,
	ADDED,
};

struct run {
	const struct zw_cds_params *params;
	struct zw_cds_result *result;
	struct zw_script script;
	size_t copied; /* children of the old state that have been dealt with */
	uint64_t done; /* facts */
};

/* The work for one worker.  All that it points to lives in its arena. */
struct batch {
	ZW_VECTOR(struct zw_fact) facts;
	ZW_VECTOR(struct zw_child) judged; /* those that have a verdict */
	struct zw_arena arena;
};

static int
judge_batch(void *arg, void *job, unsigned worker, struct zw_error *e)
{
	const struct zw_cds_params *params = ((const struct run *)arg)->params;
	struct batch *b = job;

	(void)worker;
	for (size_t i = 0; i < b->facts.count;) {
		struct zw_child c = { params->parent->ctx, params,
			b->facts.at[i].child, &b->arena, &b->facts.at[i] };

		for (; i < b->facts.count &&
		     zw_name_equal(b->facts.at[i].child, c.name);
		     i++)
			c.nfacts++;
		if (zw_child_judge(&c, e) != 0 ||
		    (c.outcome.rule != NULL &&
			ZW_APPEND(&b->judged, e, c) != 0))
			return -1;
	}
	return 0;
}

static int
add_edit(struct zw_cds_result *result, const struct zw_parent_rrset *h,
    struct zw_error *e)
{
	if (zw_rrset_each(&h->old, zw_store_add, result->removed, e) != 0)
		return -1;
	return zw_rrset_each(&h->new, zw_store_add, result->added, e);
}

/* Adds a message that requires the records that the child was judged by. */
static void
add_update(struct run *run, const struct zw_child *c)
{
	const struct zw_store *parent = run->params->parent;
	struct zw_script *script = &run->script;

	if (script->text->len == 0)
		zw_script_start(script,
		    parent->has_soa ? parent->apex : run->params->origin,
		    parent->rclass);
	for (size_t i = 0; i < c->nrrsets; i++)
		zw_script_require_rrset(script, c->rrsets[i].owner,
		    &c->rrsets[i].old);
	for (size_t i = 0; i < c->nrrsets; i++)
		zw_script_replace(script, &c->rrsets[i].old, &c->rrsets[i].new);
	zw_script_send(script);
}

static int
add_change(struct run *run, const struct zw_child *c, struct zw_error *e)
{
	const struct zw_cds_params *params = run->params;
	struct zw_buf *text = &run->result->changes;

	if (params->format == ZW_CDS_NSUPDATE) {
		add_update(run, c);
		return 0;
	}
	for (const struct zw_parent_rrset *h = c->rrsets;
	     h < c->rrsets + c->nrrsets; h++) {
		if (params->format == ZW_CDS_CHANGES) {
			zw_diff_print(text, run->script.style, '-', &h->old,
			    &h->new);
			zw_diff_print(text, run->script.style, '+', &h->new,
			    &h->old);
		} else if (!zw_rrset_equal(&h->old, &h->new) &&
		    add_edit(run->result, h, e) != 0) {
			return -1;
		}
	}
	return 0;
}

/*
 * Copies the old state's lines that come before CHILD, or all if that is NULL.
 */
static void
copy_state(struct run *run, const uint8_t *child)
{
	const struct zw_cds_state *old = run->params->state;

	for (; run->copied < old->children.count; run->copied++) {
		const struct zw_accepted *last = &old->children.at[run->copied];
		int order =
		    child != NULL ? zw_name_compare(last->child, child) : -1;

		if (order > 0)
			break;
		if (order < 0)
			zw_cds_state_put(&run->result->state, last);
	}
}

static int
keep_child(struct run *run, const struct zw_child *c, struct zw_error *e)
{
	struct zw_cds_result *result = run->result;
	struct zw_cds_outcome kept = c->outcome;

	kept.child = zw_arena_copy(&result->arena, kept.child,
	    zw_name_len(kept.child), e);
	kept.text =
	    zw_arena_copy(&result->arena, kept.text, strlen(kept.text) + 1, e);
	if (kept.child == NULL || kept.text == NULL ||
	    ZW_APPEND(&result->outcomes, e, kept) != 0)
		return -1;
	result->counts[kept.verdict]++;
	if (run->params->state != NULL && c->last.child != NULL) {
		copy_state(run, c->name);
		zw_cds_state_put(&result->state, &c->last);
	}
	return kept.verdict == ZW_CDS_CHANGED ? add_change(run, c, e) : 0;
}

static int
keep_batch(void *arg, void *job, struct zw_error *e)
{
	struct run *run = arg;
	struct batch *b = job;

	for (size_t i = 0; i < b->judged.count; i++)
		if (keep_child(run, &b->judged.at[i], e) != 0)
			return -1;
	run->done += b->facts.count;
	zw_progress(run->params->parent->ctx, "judging", run->done,
	    run->params->captures->count);
	b->facts.count = b->judged.count = 0;
	zw_arena_reset(&b->arena);
	return 0;
}

static void
release_batch(void *job)
{
	struct batch *b = job;

	free(b->facts.at);
	free(b->judged.at);
	zw_arena_free(&b->arena);
}

static int
add_to_batch(struct batch *b, struct zw_fact fact, struct zw_error *e)
{
	if ((fact.child = zw_arena_copy(&b->arena, fact.child,
		 zw_name_len(fact.child), e)) == NULL ||
	    (fact.data.data = zw_arena_copy(&b->arena, fact.data.data,
		 fact.data.len, e)) == NULL)
		return -1;
	return ZW_APPEND(&b->facts, e, fact);
}

static int
submit_batches(struct zw_cds_captures *captures, struct zw_pool *pool,
    struct zw_error *e)
{
	struct zw_fact fact;
	int more;

	while ((more = zw_fact_next(captures, &fact, e)) > 0) {
		const struct batch *b = zw_pool_job(pool);

		if (b->facts.count >= BATCH_FACTS &&
		    !zw_name_equal(b->facts.at[b->facts.count - 1].child,
			fact.child) &&
		    zw_pool_submit(pool, e) != 0)
			return -1;
		if (add_to_batch(zw_pool_job(pool), fact, e) != 0)
			return -1;
	}
	if (more < 0 || zw_pool_submit(pool, e) != 0)
		return -1;
	return zw_pool_drain(pool, e);
}

int
zw_cds_judge(const struct zw_cds_params *params, struct zw_cds_result *result,
    struct zw_error *e)
{
	static const struct zw_pool_ops ops = { sizeof(struct batch),
		judge_batch, keep_batch, release_batch };
	const struct zw_ctx *ctx = params->parent->ctx;
	struct run run = { params, result,
		{ &result->changes, params->style } };
	struct zw_pool *pool;
	int status;

	if ((result->removed = zw_store_new(ctx, ZW_STORE_QUIET, e)) == NULL ||
	    (result->added = zw_store_new(ctx, ZW_STORE_QUIET, e)) == NULL ||
	    (pool = zw_pool_new(&ops, &run, ctx->jobs, e)) == NULL)
		return -1;
	zw_cds_state_begin(&result->state);
	status = submit_batches(params->captures, pool, e);
	zw_pool_free(pool);
	if (status != 0)
		return -1;
	if (params->state != NULL)
		copy_state(&run, NULL);
	zw_cds_state_end(&result->state);
	if (zw_buf_check(&result->state, e) != 0 ||
	    zw_buf_check(&result->changes, e) != 0 ||
	    zw_store_seal(result->removed, e) != 0)
		return -1;
	return zw_store_seal(result->added, e);
}

/* A replaced RRset loses its RRSIGs. */
static int
print_part(void *style, struct zw_part *part, struct zw_error *e)
{
	(void)e;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *nodes = part->rows.at[i].nodes;
		struct zw_rrset_pairs pairs = { &nodes[PARENT], &nodes[ADDED] };
		struct zw_rrset_pair set;

		while (zw_rrset_pairs_next(&pairs, &set)) {
			bool is_replaced = set.new->count > 0 ||
			    zw_node_find(&nodes[REMOVED], set.type) != NULL;

			zw_rrset_print(&part->out, *(struct zw_style *)style,
			    is_replaced ? set.new : set.old);
		}
	}
	return 0;
}

int
zw_cds_write(const struct zw_cds_params *params, struct zw_cds_result *result,
    struct zw_output *out, struct zw_error *e)
{
	struct zw_style style = params->style;
	const struct zw_walk walk = { { params->parent, result->removed,
					  result->added },
		"writing", print_part, NULL, &style, .out = out };

	return params->format == ZW_CDS_PARENT ?
	    zw_walk(&walk, e) :
	    zw_output_flush(out, &result->changes, e);
}

void
zw_cds_result_free(struct zw_cds_result *result)
{
	free(result->outcomes.at);
	zw_buf_free(&result->state);
	zw_store_free(result->removed);
	zw_store_free(result->added);
	zw_buf_free(&result->changes);
	zw_arena_free(&result->arena);
}
