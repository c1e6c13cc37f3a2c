#include "cli/validating.h"
#include "base/file.h"
#include "dnssec/anchors.h"
#include "drafts/deleg/anchors.h"
#include "validate/audit.h"
#include "validate/report.h"
#include "validate/resolver.h"
#include "validate/zones.h"

static char **anchors, **responses, *algorithms, *digests;
static int next, dot, print, json;

static struct zw_zones zones;
static struct zw_resolver resolver;

const struct poptOption zw_validating_options[] = {
	ZW_VALUES("anchor", 0, &anchors, "FILE",
	    "trust its DNSKEY, DS, DSSO and DELEG records"),
	ZW_VALUES("responses", 0, &responses, "FILE",
	    "use these, in wire form or from dig, and no zones"),
	ZW_FLAG("next", 0, &next, "print the questions that are still to ask"),
	ZW_VALUE("algorithms", 0, &algorithms, "LIST",
	    "accept only these signature algorithms"),
	ZW_VALUE("digests", 0, &digests, "LIST",
	    "accept only these digest types"),
	ZW_FLAG("dot", 0, &dot, "draw the chain of trust for Graphviz"),
	ZW_FLAG("print", 0, &print, "write only the validated records"),
	ZW_FLAG("json", 0, &json, "write the verdict with those records"),
	POPT_TABLEEND,
};

struct zw_query
zw_cli_question(struct zw_cli *cli)
{
	static uint8_t name[ZW_NAME_MAX];
	struct zw_query q = { 0 };

	if (cli->count < 2)
		zw_cli_misuse("give a name and a type, and then the files");
	q.name = zw_cli_name(name, "the name", cli->operands[0]);
	if (!zw_type_parse(&cli->ctx.codes, zw_text(cli->operands[1]), &q.type))
		zw_cli_misuse("\"%s\" is not a record type", cli->operands[1]);
	if (zw_type_is_meta(q.type) || q.type == ZW_RRSIG)
		zw_cli_misuse("there is no signed RRset of type %s to ask for",
		    cli->operands[1]);
	zw_cli_set_input(cli, 2);
	return q;
}

static int
add_anchor(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct zw_validator *v = arg;

	return zw_is_anchor(&v->ctx->codes, rr) ||
		rr->type == v->ctx->codes.deleg ?
	    zw_records_add(&v->anchors, rr, e) :
	    0;
}

static void
read_anchors(struct zw_cli *cli, struct zw_validator *v, const char *path)
{
	const struct zw_codes *codes = &cli->ctx.codes;
	struct zw_input in = zw_input_like(&cli->input, &path);
	struct zw_records *list = &v->anchors;
	size_t before = list->count, kept = before;

	in.translator = &zw_anchor_files;
	zw_cli_check(cli, zw_read(v->ctx, &in, add_anchor, v, &cli->error));
	zw_cli_check(cli,
	    zw_deleg_add_anchors(list, before, codes,
		v->rules != &zw_response_rules, &cli->error));
	for (size_t i = before; i < list->count; i++)
		if (list->at[i].type != codes->deleg)
			list->at[kept++] = list->at[i];
	if ((list->count = kept) == before)
		zw_cli_misuse("%s: no DNSKEY, DS or DSSO record to trust, or "
			      "only pending and revoked ones, and no DELEG "
			      "with a ds",
		    zw_input_name(path));
}

void
zw_cli_anchors(struct zw_cli *cli, struct zw_validator *v, char **paths)
{
	v->ctx = &cli->ctx;
	for (; paths != NULL && *paths != NULL; paths++)
		read_anchors(cli, v, zw_cli_file(*paths));
}

static void
configure(struct zw_cli *cli, struct zw_validator *v)
{
	struct zw_error cause;

	if (next && responses == NULL)
		zw_cli_misuse("--next needs --responses");
	if (next + dot + print + json > 1)
		zw_cli_misuse(
		    "--next, --dot, --print and --json exclude each other");
	if (anchors == NULL && v->certs.count == 0)
		zw_cli_misuse("nothing is trusted: give --anchor");
	v->policy.codes = &cli->ctx.codes;
	if (algorithms != NULL &&
	    zw_policy_algorithms(&v->policy, zw_text(algorithms), &cause) != 0)
		zw_cli_misuse("--algorithms: %s", cause.text);
	if (digests != NULL &&
	    zw_policy_digests(&v->policy, zw_text(digests), &cause) != 0)
		zw_cli_misuse("--digests: %s", cause.text);
	zw_cli_anchors(cli, v, anchors);
	zw_cli_open(cli);
}

static void
add_zone(struct zw_cli *cli, const char *path, struct zw_store *zone)
{
	if (zw_zones_add(&zones, zone, &cli->error) != 0)
		zw_cli_misuse("%s: %s", zw_input_name(path), cli->error.text);
}

/* A file with a second SOA is a mistake, but standard input may have more. */
static const struct zw_store *
load_operand(struct zw_cli *cli, size_t n)
{
	const struct zw_input in = zw_input_part(&cli->input, n);
	static struct zw_stores piped;
	struct zw_store *zone;

	if (!zw_is_standard(*in.paths)) {
		add_zone(cli, *in.paths,
		    zone = zw_cli_store(cli, &in, ZW_STORE_ZONE));
		return zone;
	}
	piped.count = 0;
	zw_cli_check(cli, zw_stores_load(&piped, &cli->ctx, &in, &cli->error));
	for (size_t i = 0; i < piped.count; i++)
		add_zone(cli, *in.paths, piped.at[i]);
	return piped.at[0];
}

/* Makes the input's zones the source, and returns the first. */
static const struct zw_store *
load_zones(struct zw_cli *cli, struct zw_validator *v)
{
	const struct zw_store *first;

	v->source = zw_zones_init(&zones);
	first = load_operand(cli, 0);
	for (size_t n = 1; n < cli->input.count; n++)
		load_operand(cli, n);
	return first;
}

static void
load_responses(struct zw_cli *cli, struct zw_validator *v)
{
	static struct zw_transcript transcript;

	transcript.ctx = &cli->ctx;
	for (char **path = responses; *path != NULL; path++)
		zw_cli_check(cli,
		    zw_transcript_read(&transcript, *path, &cli->error));
	v->source = zw_resolver_init(&resolver, &transcript);
}

static int
print_questions(struct zw_cli *cli)
{
	struct zw_buf text = { 0 };

	zw_resolver_print(&text, &resolver);
	zw_cli_print(cli, &text);
	return zw_cli_finish(cli,
	    resolver.gaps.questions.count > 0 ? ZW_EXIT_DONE : ZW_EXIT_NO);
}

static void
warn_of_gaps(struct zw_cli *cli)
{
	const struct zw_query *first = resolver.gaps.questions.at;

	if (resolver.gaps.questions.count > 0)
		zw_warn(&cli->ctx, ZW_RULE_NO_RESPONSE, NULL,
		    "there is no usable response for %s; --next lists what to "
		    "ask",
		    ZW_RRSET_LABEL(&cli->ctx.codes, first->name, first->type));
}

static void
print_result(struct zw_cli *cli, struct zw_query query, const char *verdict,
    const struct zw_validation_result *r)
{
	struct zw_buf text = { 0 };
	struct zw_error title;

	zw_error_set(&title, NULL, "%s: %s",
	    ZW_RRSET_LABEL(&cli->ctx.codes, query.name, query.type), verdict);
	if (dot) {
		zw_trace_print_dot(&text, &r->trace, title.text);
	} else if (json) {
		zw_result_print_json(&text, cli->style, query, verdict, r);
	} else if (print) {
		zw_records_print(&text, cli->style, &r->records);
		if (r->security != ZW_SECURE)
			zw_warn(&cli->ctx, ZW_RULE_NOT_SECURE, NULL,
			    "%s, so nothing is written", title.text);
	} else {
		zw_putf(&text, "%s\n", verdict);
		if (cli->verbose)
			zw_trace_print(&text, &r->trace);
	}
	zw_cli_print(cli, &text);
}

int
zw_cli_validate(struct zw_cli *cli, struct zw_validator *v,
    struct zw_query query, const struct zw_cli_verdict *verdicts)
{
	static struct zw_validation_result r;

	zw_cli_exclusive("--responses", responses != NULL, "zone files",
	    cli->count > 2);
	configure(cli, v);
	if (responses != NULL) {
		load_responses(cli, v);
		zw_cli_check(cli,
		    zw_resolver_expect(&resolver, query, &cli->error));
	} else {
		load_zones(cli, v);
	}
	zw_cli_check(cli, zw_validate(v, query, &r, &cli->error));
	if (next)
		return print_questions(cli);
	warn_of_gaps(cli);
	print_result(cli, query, verdicts[r.security].word, &r);
	if (print && r.security != ZW_SECURE)
		return zw_cli_withhold(cli, verdicts[r.security].status);
	return zw_cli_finish(cli, verdicts[r.security].status);
}

int
zw_cli_audit(struct zw_cli *cli, struct zw_validator *v)
{
	static struct zw_audit audit;
	const struct zw_store *parent;

	zw_cli_exclusive("--audit", true, "--dot", dot);
	zw_cli_exclusive("--audit", true, "--print", print);
	zw_cli_exclusive("--audit", true, "--json", json);
	if (responses != NULL && cli->count > 1)
		zw_cli_misuse("with --responses, give the parent's zone alone");
	configure(cli, v);
	parent = load_zones(cli, v);
	if (responses != NULL)
		load_responses(cli, v);
	zw_cli_check(cli, zw_audit(v, parent, &audit, &cli->error));
	if (next)
		return print_questions(cli);
	warn_of_gaps(cli);
	if (audit.references == 0)
		zw_warn(&cli->ctx, ZW_RULE_DNSKEYREF, NULL,
		    "the zone %s has no dnskeyref", ZW_NAME(parent->apex));
	zw_cli_print(cli, &audit.text);
	if (audit.unsound > 0)
		return zw_cli_finish(cli, ZW_EXIT_NO);
	return zw_cli_finish(cli,
	    audit.unused > 0 ? ZW_EXIT_THIRD : ZW_EXIT_DONE);
}
