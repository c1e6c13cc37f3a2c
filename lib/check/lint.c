/* Running the checks, and gathering what they and the reader say. */
#include "check/lint.h"

#include "base/file.h"
#include "check/lint_checks.h"
#include "dnssec/mistakes.h"

const char *const zw_lint_rules[] = { "address-target", "alias-target", "cds",
	"cname-conflict", "cname-dangling", "cname-loop", "deleg-mismatch",
	"dmarc-multiple", ZW_LINT_DNSSEC, "ds-at-apex", "ds-delete",
	"ds-length", "ds-sha1", "ds-unknown", "hidden-data", "host-name",
	"ietf-deleg", "last-line", "misplaced-deleg", "missing-dot",
	"mixed-ttl", "no-address", "no-ns", "ns-dname", "obsolete-type",
	"octal-star", "opaque", "orphan-ds", "out-of-zone", "retired-algorithm",
	"retired-digest", "sibling-glue", "singleton", "soa-timers",
	"spf-multiple", "spf-split", "svcb", "ttl-inherited", "ttl-missing",
	"txt-semicolon", "weak-key", "wildcard-ns", "windows", NULL };

struct run {
	struct zw_lint_result *result;
	struct zw_ctx ctx;   /* the caller's, but we listen */
	struct zw_where top; /* for what has no place */
	bool verifying;
	/* Comments that silence a rule, as findings without a text. */
	ZW_VECTOR(struct zw_lint_finding) silenced;
	const char *last_file;
	bool out_of_memory;
};

static const char *
keep(struct run *r, struct zw_text text)
{
	struct zw_error ignored;
	char *copy =
	    zw_arena_alloc(&r->result->arena, text.len + 1, 1, &ignored);

	if (copy == NULL) {
		r->out_of_memory = true;
		return "";
	}
	memcpy(copy, text.at, text.len);
	copy[text.len] = '\0';
	return copy;
}

static const char *
keep_file(struct run *r, struct zw_text name)
{
	if (strlen(r->last_file) != name.len ||
	    memcmp(r->last_file, name.at, name.len) != 0)
		r->last_file = keep(r, name);
	return r->last_file;
}

static void
add(struct run *r, const char *rule, const struct zw_error *message,
    const char *cure)
{
	struct zw_lint_finding f = { r->top, rule,
		.order = r->result->findings.count };
	struct zw_error whole, ignored;

	zw_error_set(&whole, NULL, "%s%s", message->text + message->place.len,
	    cure);
	f.text = keep(r, zw_text(whole.text));
	if (message->place.len > 0)
		f.at = (struct zw_where){ keep_file(r,
					      (struct zw_text){ message->text,
						  message->place.file_len }),
			ZW_MAX(message->place.line, 1) };
	r->out_of_memory |= ZW_APPEND(&r->result->findings, &ignored, f) != 0;
}

/* What stops the reading can be neither waived nor silenced. */
static void
add_error(struct run *r, const struct zw_error *error)
{
	r->result->unreadable |= error->rule == NULL;
	add(r, error->rule != NULL ? error->rule : "syntax", error,
	    error->code == ZW_E_NO_ORIGIN ?
		": add a $ORIGIN line, or name the zone" :
		"");
}

/* For the rules whose messages are shared with commands that only refuse. */
static const char *
cure_for(const char *rule)
{
	static const char *const cures[][2] = {
		{ "cname-conflict", ": remove one of the two" },
		{ "singleton", ": keep one" },
		{ "mixed-ttl", ": give them all the same" },
		{ "out-of-zone", ": correct the name, or remove the record" },
		{ "wildcard-ns", ": delegate each name by itself" },
		{ "opaque",
		    ": if that is meant, move our type to another code" },
	};

	for (size_t i = 0; i < ZW_COUNT(cures); i++)
		if (strcmp(rule, cures[i][0]) == 0)
			return cures[i][1];
	return "";
}

static void
hear(void *arg, enum zw_level level, const struct zw_error *message)
{
	struct run *r = arg;
	const char *rule =
	    message->rule != NULL ? message->rule : ZW_LINT_DNSSEC;

	/* The verifier repeats some of our own checks. */
	if (r->verifying && strcmp(rule, ZW_LINT_DNSSEC) != 0)
		return;
	if (level == ZW_LEVEL_ERROR)
		add_error(r, message);
	else if (level == ZW_LEVEL_WARNING && !zw_is_waived(&r->ctx, rule))
		add(r, rule, message, cure_for(rule));
}

static const char *
find_rule(struct zw_text name)
{
	const char *const *rule = zw_lint_rules;

	while (*rule != NULL && !zw_text_is(name, *rule))
		rule++;
	return *rule;
}

/* TEXT should be "allow RULE,RULE", and then any reason. */
static int
take_remark(void *arg, const struct zw_where *at, struct zw_text text,
    struct zw_error *e)
{
	struct run *r = arg;
	struct zw_lint_finding f = { { keep_file(r, zw_text(at->file)),
	    at->line } };
	struct zw_text verb, list, name;

	if (!zw_text_word(&text, &verb) || !zw_text_is(verb, "allow") ||
	    !zw_text_word(&text, &list)) {
		zw_warn_rule(&r->ctx, "comment", at,
		    "this silences nothing: write \"zone-lint: allow RULE\"");
		return 0;
	}
	while (zw_text_split(&list, ',', &name))
		if ((f.rule = find_rule(name)) == NULL)
			zw_warn_rule(&r->ctx, "comment", at,
			    "\"%.*s\" is no rule: copy the name from a "
			    "finding, and put no space after a comma",
			    ZW_SHOW(name));
		else if (ZW_APPEND(&r->silenced, e, f) != 0)
			return -1;
	return 0;
}

static int
check_part(void *zone, struct zw_part *part, struct zw_error *e)
{
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *node = &part->rows.at[i].nodes[0];

		zw_lint_structure(zone, node, &part->log);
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

static int
check(struct run *r, struct zw_store *zone, bool signature_only,
    struct zw_error *e)
{
	const struct zw_where *soa = &zone->top.sets->rrs->at;
	struct zw_store *targets = zw_store_new(&r->ctx, ZW_STORE_QUIET, e);
	const struct zw_walk walk = { { zone }, "checking", check_part,
		.arg = zone, .into = targets };
	int status = targets != NULL ? zw_walk(&walk, e) : -1;

	r->top =
	    (struct zw_where){ keep_file(r, zw_text(soa->file)), soa->line };
	if (status == 0 && targets->records > 0)
		status = zw_lint_targets(zone, targets, e);
	zw_store_free(targets);
	r->verifying = true;
	if (status == 0 && !zw_is_waived(&r->ctx, ZW_LINT_DNSSEC))
		status = zw_lint_signed(zone, signature_only, e);
	return status;
}

static int
by_place(const struct zw_lint_finding *a, const struct zw_lint_finding *b)
{
	int order = strcmp(a->at.file, b->at.file);

	return order != 0 ? order : ZW_ORDER(a->at.line, b->at.line);
}

static int
by_rule(const void *x, const void *y)
{
	const struct zw_lint_finding *a = x, *b = y;
	int order = by_place(a, b);

	return order != 0 ? order : strcmp(a->rule, b->rule);
}

static int
by_order(const void *x, const void *y)
{
	const struct zw_lint_finding *a = x, *b = y;
	int order = by_place(a, b);

	return order != 0 ? order : ZW_ORDER(a->order, b->order);
}

/* Whether F only follows from, or repeats, the finding BEFORE it. */
static bool
is_implied(const struct zw_lint_finding *f,
    const struct zw_lint_finding *before)
{
	return by_place(f, before) == 0 &&
	    strcmp(before->rule, "missing-dot") == 0 &&
	    (strcmp(f->rule, "missing-dot") == 0 ||
		strcmp(f->rule, "no-address") == 0 ||
		strcmp(f->rule, "cname-dangling") == 0);
}

static void
sift(struct run *r)
{
	struct zw_lint_finding *all = r->result->findings.at;
	size_t count = r->result->findings.count, kept = 0;

	if (count == 0)
		return;
	qsort(all, count, sizeof(*all), by_order);
	if (r->silenced.count > 0)
		qsort(r->silenced.at, r->silenced.count, sizeof(*all), by_rule);
	for (size_t i = 0; i < count; i++)
		if ((kept == 0 || !is_implied(&all[i], &all[kept - 1])) &&
		    (r->silenced.count == 0 ||
			bsearch(&all[i], r->silenced.at, r->silenced.count,
			    sizeof(*all), by_rule) == NULL))
			all[kept++] = all[i];
	r->result->findings.count = kept;
}

static bool
is_fault_of_text(const struct zw_error *e)
{
	return e->place.len > 0 &&
	    (e->code == ZW_E_OTHER || e->code == ZW_E_NO_ORIGIN ||
		e->code == ZW_E_IETF_DELEG || e->code == ZW_E_DS_LENGTH);
}

int
zw_lint(const struct zw_ctx *ctx, const struct zw_input *in,
    bool signature_only, struct zw_lint_result *result, struct zw_error *e)
{
	struct run r = { result, *ctx, { zw_input_name(in->paths[0]), 1 },
		.last_file = "" };
	const struct zw_proofreader proofreader = { "zone-lint:", take_remark,
		&r };
	struct zw_input source = *in;
	struct zw_store *zone;
	int status = -1;

	r.ctx.report = hear;
	r.ctx.listener = &r;
	source.proofreader = &proofreader;
	zone = zw_store_load(&r.ctx, &source,
	    ZW_STORE_ZONE | ZW_STORE_LENIENT | ZW_STORE_STATED_TTLS, e);
	if (zone != NULL)
		status = check(&r, zone, signature_only, e);
	sift(&r);
	if (zone == NULL && is_fault_of_text(e)) {
		add_error(&r, e);
		status = 0;
	}
	zw_store_free(zone);
	free(r.silenced.at);
	return r.out_of_memory ? zw_fail_memory(e) : status;
}

void
zw_lint_result_free(struct zw_lint_result *result)
{
	free(result->findings.at);
	zw_arena_free(&result->arena);
	*result = (struct zw_lint_result){ 0 };
}
