/*
 * One walk judges the children.  What changes goes into a store of edits, which
 * a second walk lays over the parent: a DELEG does not stand at its child.
 */
#include "cds/child.h"
#include "serve/update.h"
#include "zone/diff.h"
#include "zone/walk.h"
#include "zone/write.h"

enum {
	PARENT,
	CAPTURES,
	STATE,
	EDITS = CAPTURES,
};

struct run {
	const struct zw_cds_params *params;
	struct zw_cds_result *result;
	struct zw_script script;
};

/* The children of one part that have a verdict.  They live in its arena. */
struct judged {
	struct zw_child *at;
	size_t count;
};

static int
judge_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct zw_cds_params *params = ((const struct run *)arg)->params;
	struct judged *judged = part->counts;
	size_t captured = 0;

	for (size_t i = 0; i < part->rows.count; i++)
		captured += part->rows.at[i].nodes[CAPTURES].count > 0;
	if ((judged->at = zw_arena_alloc(&part->arena, captured,
		 sizeof(*judged->at), e)) == NULL)
		return -1;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_row *row = &part->rows.at[i];
		struct zw_accepted last = zw_cds_state_get(&row->nodes[STATE]);
		struct zw_child *c = judged->at + judged->count;

		if (row->nodes[CAPTURES].count > 0) {
			*c = (struct zw_child){ params->parent->ctx, params,
				row->owner, &part->arena, .last = last };
			if (zw_child_judge(c, &row->nodes[CAPTURES],
				&row->nodes[PARENT], e) != 0)
				return -1;
			judged->count += c->outcome.rule != NULL;
			last = c->last;
		}
		if (params->state != NULL)
			zw_cds_state_put(&part->aux, row->owner, &last);
	}
	return 0;
}

/* A note names the type that is replaced, since the new RRset may be empty. */
static int
add_edit(struct zw_store *edits, const struct zw_parent_rrset *h,
    uint16_t rclass, struct zw_error *e)
{
	uint8_t type[2];

	zw_store16(type, h->old.type);
	for (size_t i = 0; i < h->new.count; i++)
		if (zw_store_add(edits, &h->new.rrs[i], e) != 0)
			return -1;
	return zw_store_add(edits,
	    &(struct zw_rr){ h->owner, { type, sizeof(type) }, 0, ZW_CDS_NOTE,
		rclass },
	    e);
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
		    add_edit(run->result->edits, h, params->parent->rclass,
			e) != 0) {
			return -1;
		}
	}
	return 0;
}

static int
keep_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct judged *judged = part->counts;
	struct run *run = arg;
	struct zw_cds_result *result = run->result;

	for (size_t i = 0; i < judged->count; i++) {
		struct zw_cds_outcome kept = judged->at[i].outcome;

		kept.child = zw_arena_copy(&result->arena, kept.child,
		    zw_name_len(kept.child), e);
		kept.text = zw_arena_copy(&result->arena, kept.text,
		    strlen(kept.text) + 1, e);
		if (kept.child == NULL || kept.text == NULL ||
		    ZW_APPEND(&result->outcomes, e, kept) != 0 ||
		    (kept.verdict == ZW_CDS_CHANGED &&
			add_change(run, &judged->at[i], e) != 0))
			return -1;
		result->counts[kept.verdict]++;
	}
	zw_put_bytes(&result->state, zw_buf_bytes(&part->aux));
	return 0;
}

int
zw_cds_judge(const struct zw_cds_params *params, struct zw_cds_result *result,
    struct zw_error *e)
{
	struct run run = { params, result,
		{ &result->changes,
		    zw_style_for(params->parent, params->style) } };
	const struct zw_walk walk = { { params->parent, params->captures,
					  params->state },
		"judging", judge_part, keep_part, &run,
		.counts_size = sizeof(struct judged) };

	result->edits = zw_store_new(params->parent->ctx, ZW_STORE_QUIET, e);
	zw_cds_state_begin(&result->state);
	if (result->edits == NULL || zw_walk(&walk, e) != 0)
		return -1;
	zw_cds_state_end(&result->state);
	if (zw_buf_check(&result->state, e) != 0 ||
	    zw_buf_check(&result->changes, e) != 0)
		return -1;
	return zw_store_seal(result->edits, e);
}

/* A replaced RRset loses its RRSIGs. */
static int
print_part(void *style, struct zw_part *part, struct zw_error *e)
{
	(void)e;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *nodes = part->rows.at[i].nodes;
		const struct zw_rrset *notes =
		    zw_node_find(&nodes[EDITS], ZW_CDS_NOTE);
		struct zw_rrset_pairs pairs = { &nodes[PARENT], &nodes[EDITS] };
		struct zw_rrset_pair set;
		uint8_t type[2];

		while (zw_rrset_pairs_next(&pairs, &set)) {
			zw_store16(type, set.type);
			zw_rrset_print(&part->out, *(struct zw_style *)style,
			    zw_rrset_has(notes,
				(struct zw_bytes){ type, sizeof(type) }) ?
				set.new :
				set.old);
		}
	}
	return 0;
}

int
zw_cds_write(const struct zw_cds_params *params, struct zw_cds_result *result,
    struct zw_output *out, struct zw_error *e)
{
	struct zw_style style = zw_style_for(params->parent, params->style);
	const struct zw_walk walk = { { params->parent, result->edits },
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
	zw_store_free(result->edits);
	zw_buf_free(&result->changes);
	zw_arena_free(&result->arena);
}
