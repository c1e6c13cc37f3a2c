#include "cli/validating.h"
#include "anchors/anchors.h"
#include "base/file.h"
#include "validator/zones.h"

static char **anchors, *algorithms, *digests;
static int dot;

const struct poptOption zw_validating_options[] = {
	ZW_VALUES("anchor", 0, &anchors, "FILE",
	    "trust its DNSKEY, DS and DSSO records"),
	ZW_VALUE("algorithms", 0, &algorithms, "LIST",
	    "accept only these signature algorithms"),
	ZW_VALUE("digests", 0, &digests, "LIST",
	    "accept only these digest types"),
	ZW_FLAG("dot", 0, &dot, "draw the chain of trust for Graphviz"),
	POPT_TABLEEND,
};

struct zw_query
zw_cli_question(struct zw_cli *cli)
{
	static uint8_t name[ZW_NAME_MAX];
	struct zw_query q;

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

	return zw_is_anchor(&v->ctx->codes, rr) ?
	    zw_records_add(&v->anchors, rr, e) :
	    0;
}

void
zw_cli_anchors(struct zw_cli *cli, struct zw_validator *v, char **paths)
{
	v->ctx = &cli->ctx;
	for (; paths != NULL && *paths != NULL; paths++) {
		struct zw_input in =
		    zw_input_like(&cli->input, (const char *const *)paths);
		size_t before = v->anchors.count;

		in.translator = &zw_anchor_files;
		zw_cli_check(cli,
		    zw_read(v->ctx, &in, add_anchor, v, &cli->error));
		if (v->anchors.count == before)
			zw_cli_misuse("%s: no DNSKEY, DS or DSSO record to "
				      "trust, or only pending and revoked ones",
			    zw_input_name(*paths));
	}
}

static void
configure(struct zw_cli *cli, struct zw_validator *v)
{
	static struct zw_zones zones;
	struct zw_error cause;

	if (anchors == NULL && v->certs.count == 0)
		zw_cli_misuse("nothing is trusted: give --anchor");
	if (algorithms != NULL &&
	    zw_policy_algorithms(&v->policy, zw_text(algorithms), &cause) != 0)
		zw_cli_misuse("--algorithms: %s", cause.text);
	if (digests != NULL &&
	    zw_policy_digests(&v->policy, zw_text(digests), &cause) != 0)
		zw_cli_misuse("--digests: %s", cause.text);
	zw_cli_anchors(cli, v, anchors);
	zw_cli_open(cli);
	v->source = zw_zones_init(&zones);
	for (size_t i = 0; i < cli->input.count; i++) {
		const struct zw_input one = zw_input_part(&cli->input, i);

		if (zw_zones_add(&zones, zw_cli_store(cli, &one, ZW_STORE_ZONE),
			&cause) != 0)
			zw_cli_misuse("%s: %s", zw_input_name(*one.paths),
			    cause.text);
	}
}

int
zw_cli_validate(struct zw_cli *cli, struct zw_validator *v,
    struct zw_query query, const struct zw_cli_verdict *verdicts)
{
	static struct zw_validation_result r;
	struct zw_buf text = { 0 };
	struct zw_error title;

	configure(cli, v);
	zw_cli_check(cli, zw_validate(v, query, &r, &cli->error));
	zw_error_set(&title, NULL, "%s: %s",
	    ZW_RRSET_LABEL(&cli->ctx.codes, query.name, query.type),
	    verdicts[r.security].word);
	if (dot)
		zw_trace_print_dot(&text, &r.trace, title.text);
	else
		zw_putf(&text, "%s\n", verdicts[r.security].word);
	if (!dot && cli->verbose)
		zw_trace_print(&text, &r.trace);
	zw_cli_print(cli, &text);
	return zw_cli_finish(cli, verdicts[r.security].status);
}
