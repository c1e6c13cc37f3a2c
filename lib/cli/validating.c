#include "cli/validating.h"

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

void
zw_cli_question(struct zw_cli *cli, struct zw_question *q)
{
	if (cli->count < 2)
		zw_cli_misuse("give a name and a type, and then the files");
	zw_cli_name(q->name, "the name", cli->operands[0]);
	if (!zw_type_parse(&cli->ctx.codes, zw_text(cli->operands[1]),
		&q->type))
		zw_cli_misuse("\"%s\" is not a record type", cli->operands[1]);
	if (zw_type_is_meta(q->type) || q->type == ZW_RRSIG)
		zw_cli_misuse("there is no signed set of type %s to ask for",
		    cli->operands[1]);
	zw_cli_set_input(cli, 2);
}

void
zw_cli_anchors(struct zw_cli *cli, struct zw_validator *v, char **paths)
{
	for (; paths != NULL && *paths != NULL; paths++)
		zw_cli_check(cli,
		    zw_anchors_load(v, &cli->input, *paths, &cli->error));
}

void
zw_cli_validator(struct zw_cli *cli, struct zw_validator *v, bool has_trust)
{
	struct zw_error cause;

	v->ctx = &cli->ctx;
	if (anchors == NULL && !has_trust)
		zw_cli_misuse("nothing is trusted: give --anchor");
	if (algorithms != NULL &&
	    zw_policy_algorithms(&v->policy, zw_text(algorithms), &cause) != 0)
		zw_cli_misuse("--algorithms: %s", cause.text);
	if (digests != NULL &&
	    zw_policy_digests(&v->policy, zw_text(digests), &cause) != 0)
		zw_cli_misuse("--digests: %s", cause.text);
	zw_cli_anchors(cli, v, anchors);
	zw_cli_open(cli);
	zw_cli_check(cli,
	    zw_zones_load(&v->zones, v->ctx, &cli->input, &cli->error));
}

int
zw_cli_verdict(struct zw_cli *cli, struct zw_validator *v,
    const struct zw_question *q, const char *verdict, int status)
{
	struct zw_buf text = { 0 }, title = { 0 };

	if (dot) {
		zw_putf(&title, "%s: %s",
		    ZW_SET_LABEL(&cli->ctx.codes, q->name, q->type), verdict);
		zw_trail_print_dot(&text, &v->trail, zw_buf_text(&title));
		text.failed |= title.failed;
		zw_buf_free(&title);
	} else {
		zw_putf(&text, "%s\n", verdict);
		if (cli->verbose)
			zw_trail_print(&text, &v->trail);
	}
	zw_validator_free(v);
	zw_cli_print(cli, &text);
	return zw_cli_finish(cli, status);
}
