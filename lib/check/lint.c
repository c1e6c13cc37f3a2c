/*
 * Running the checks, and gathering what they, the reader and the verifier say.
 */
#include "check/lint.h"

#include "base/file.h"
#include "check/lint_checks.h"
#include "check/loadable.h"
#include "check/remarks.h"
#include "check/verifier.h"
#include "dnssec/mistakes.h"

struct run {
	struct zw_lint_result *result;
	const struct zw_ctx *asked;
	struct zw_ctx ctx;   /* We listen to it, and it refuses nothing. */
	struct zw_where top; /* for what has no place */
	const struct zw_store *verified; /* while the verifier runs */
	struct zw_remarks remarks;
};

/* The line of the RRset that F is about, or else the top of the zone. */
static struct zw_where
place_of(struct run *r, const struct zw_finding *f)
{
	struct zw_where at = r->top;
	struct zw_arena arena = { 0 };
	struct zw_node node = { 0 };
	struct zw_error ignored;

	if (f->at.file != NULL)
		return (struct zw_where){ f->at.file, ZW_MAX(f->at.line, 1) };
	if (f->owner != NULL && r->verified != NULL &&
	    zw_store_find(r->verified, f->owner, ZW_SEEK_AT, &node, &arena,
		&ignored) < 0)
		r->result->findings.failed = true;
	for (size_t i = 0; i < node.count; i++)
		if (i == 0 || node.sets[i].type == f->type)
			at = (node.sets[i].count > 0 ? node.sets[i].rrs :
						       node.sets[i].sigs)
				 ->at;
	zw_arena_free(&arena);
	return at;
}

/* All that only the verifier finds goes under the rule "dnssec". */
static void
hear(void *arg, const struct zw_finding *heard)
{
	struct run *r = arg;
	struct zw_finding f = *heard;
	const char *name = zw_rule_name(f.code);
	const bool is_ours = zw_rule_is(f.code, ZW_OF_LINT);
	struct zw_error text;

	/* The verifier repeats some of our own checks. */
	if (f.level == ZW_LEVEL_NOTE ||
	    (r->verified != NULL && (is_ours || f.code == ZW_RULE_CDS_DELETE)))
		return;
	f.at = (struct zw_where){ 0 };
	zw_error_of(&text, &r->ctx.codes, &f);
	if (r->verified != NULL) {
		zw_error_set(&text, NULL, "%s (%s)", text.text, name);
		f.code = ZW_RULE_DNSSEC;
	} else if (name == NULL) {
		r->result->unreadable = true;
		zw_error_set(&text, NULL, "%s%s", text.text,
		    f.code == ZW_E_NO_ORIGIN ?
			": add a $ORIGIN line, or name the zone" :
			"");
		f.code = ZW_RULE_SYNTAX;
	}
	/* What stops the reading cannot be waived. */
	if (!r->asked->waived[f.code] || f.level == ZW_LEVEL_ERROR)
		zw_findings_add(&r->result->findings,
		    &(struct zw_finding){ ZW_LEVEL_WARNING, f.code, text.text,
			place_of(r, heard) });
}

static int
check_part(void *zone, struct zw_part *part, struct zw_error *e)
{
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *node = &part->rows.at[i].nodes[0];

		zw_lint_structure(zone, node, &part->log);
		if (zw_loadable_review(zone, node, part, e) != 0)
			return -1;
		if (zw_node_is_occluded(node))
			continue;
		if (zw_lint_deleg(zone, node, part, e) != 0)
			return -1;
		zw_lint_text(zone, node, &part->log);
		zw_lint_keys(zone, node, &part->log);
	}
	return zw_mistakes_review(zone, part, e) != 0 ?
	    -1 :
	    zw_lint_list_targets(zone, part, e);
}

/* A source may hold signatures over keys, so those do not count. */
static bool
is_signed(const struct zw_store *zone)
{
	return zone->top.sets->nsigs > 0 ||
	    zw_node_find(&zone->top, ZW_NSEC) != NULL ||
	    zw_types_has(&zone->types, ZW_NSEC3);
}

static int
verify(struct run *r, const struct zw_store *zone, bool signature_only,
    struct zw_error *e)
{
	const struct zw_verify_params params = { signature_only };
	struct zw_verify_result found = { 0 };
	int status;

	r->verified = zone;
	status = zw_verify_zone(zone, &params, &found, e);
	if (found.faults.errors > ZW_FAULTS_KEPT)
		zw_log_warning(&r->result->findings, ZW_RULE_DNSSEC, &r->top,
		    "%" PRIu64 " more faults are not shown",
		    found.faults.errors - ZW_FAULTS_KEPT);
	return zw_findings_warn(&r->ctx, &found.faults, e) != 0 ? -1 : status;
}

static int
check(struct run *r, struct zw_store *zone, bool signature_only,
    struct zw_error *e)
{
	struct zw_store *targets = zw_store_new(&r->ctx, ZW_STORE_QUIET, e);
	const struct zw_walk walk = { { zone }, "checking", check_part,
		.arg = zone, .into = targets };
	int status = targets != NULL ? zw_walk(&walk, e) : -1;

	r->top = zone->top.sets->rrs->at;
	if (status == 0 && targets->records > 0)
		status = zw_lint_targets(zone, targets, e);
	zw_store_free(targets);
	if (status == 0)
		status = zw_lint_catalog(zone, e);
	if (status == 0 && !r->asked->waived[ZW_RULE_DNSSEC] && is_signed(zone))
		status = verify(r, zone, signature_only, e);
	return status;
}

static int
by_place(const void *x, const void *y)
{
	const struct zw_finding *a = x, *b = y;
	int order = strcmp(a->at.file, b->at.file);

	return order != 0 ? order : ZW_ORDER(a->at.line, b->at.line);
}

/* Whether F only follows from, or repeats, the finding BEFORE it. */
static bool
is_implied(const struct zw_finding *f, const struct zw_finding *before)
{
	if (by_place(f, before) != 0)
		return false;
	if (before->code == ZW_RULE_OCTAL_STAR)
		return f->code == ZW_RULE_OCTAL_STAR;
	return before->code == ZW_RULE_MISSING_DOT &&
	    (f->code == ZW_RULE_MISSING_DOT || f->code == ZW_RULE_NO_ADDRESS ||
		f->code == ZW_RULE_CNAME_DANGLING);
}

/* Sorts the findings, and drops those that are implied or silenced. */
static void
sift(struct zw_findings *list, struct zw_remarks *remarks)
{
	struct zw_finding *all = list->at;
	size_t kept = 0;

	if (list->count == 0)
		return;
	list->failed |=
	    mergesort(all, list->count, sizeof(*all), by_place) != 0;
	for (size_t i = 0; i < list->count; i++)
		if ((kept == 0 || !is_implied(&all[i], &all[kept - 1])) &&
		    !zw_remarks_allow(remarks, &all[i]))
			all[kept++] = all[i];
	list->count = kept;
}

static bool
is_fault_of_text(const struct zw_error *e)
{
	return e->place.len > 0 && e->code != ZW_E_MEMORY &&
	    e->code != ZW_E_SYSTEM && e->code != ZW_E_INCLUDE &&
	    e->code != ZW_E_OUTSIDE;
}

int
zw_lint(const struct zw_ctx *ctx, const struct zw_input *in,
    bool signature_only, struct zw_lint_result *result, struct zw_error *e)
{
	struct run r = { result, ctx, zw_ctx_waiving(ctx, ZW_OF_SIGNER),
		{ zw_input_name(in->paths[0]), 1 } };
	struct zw_proofreader proofreader = zw_remarks_reader(&r.remarks);
	struct zw_input source = *in;
	struct zw_store *zone;
	int status = -1;

	r.ctx.report = hear;
	r.ctx.listener = &r;
	r.remarks.ctx = &r.ctx;
	proofreader.is_lenient = true;
	source.proofreader = &proofreader;
	zone = zw_store_load(&r.ctx, &source,
	    ZW_STORE_ZONE | ZW_STORE_LENIENT | ZW_STORE_STATED_TTLS, e);
	if (zone != NULL)
		status = check(&r, zone, signature_only, e);
	sift(&result->findings, &r.remarks);
	if (zone == NULL && is_fault_of_text(e)) {
		zw_report(&r.ctx, ZW_LEVEL_ERROR, e);
		status = 0;
	}
	zw_store_free(zone);
	zw_remarks_free(&r.remarks);
	return zw_findings_check(&result->findings, e) != 0 ? -1 : status;
}
