#include "cli/validating.h"
#include "validator/response.h"

static int check;
static char **anchors;

static const struct poptOption options[] = {
	ZW_FLAG("check", 0, &check, "judge such records, or the output of dig"),
	ZW_VALUES("anchor", 0, &anchors, "FILE",
	    "the zone's DS, DSSO or DNSKEY, for --check"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-prove",
	.operands = "NAME TYPE [FILE...]",
	.summary = "Writes a signed zone's answer to a question, or its proof "
		   "of denial.",
	.example = "zone-prove nowhere.example.test A example.signed",
	.traits = ZW_CLI_FILTER,
	.options = options,
};

static const struct {
	const char *word;
	int status;
} verdicts[] = {
	[ZW_UNPROVEN] = { "BOGUS", ZW_EXIT_NO },
	[ZW_PROVEN_ANSWER] = { "ANSWER", ZW_EXIT_DONE },
	[ZW_PROVEN_WILDCARD] = { "WILDCARD", ZW_EXIT_DONE },
	[ZW_PROVEN_NODATA] = { "NODATA", ZW_EXIT_DONE },
	[ZW_PROVEN_NXDOMAIN] = { "NXDOMAIN", ZW_EXIT_DONE },
	[ZW_PROVEN_REFERRAL] = { "REFERRAL", ZW_EXIT_DONE },
	[ZW_PROVEN_OPTED_OUT] = { "INSECURE", ZW_EXIT_THIRD },
};

static int
prove(struct zw_cli *cli, const struct zw_store *zone, struct zw_query query)
{
	struct zw_buf text = { 0 };

	if (zw_cli_check(cli,
		zw_response_print(&text, cli->style, zone, query,
		    &cli->error)) > 0) {
		zw_report(&cli->ctx, ZW_LEVEL_ERROR, NULL, "%s",
		    cli->error.text);
		return zw_cli_withhold(cli, ZW_EXIT_NO);
	}
	zw_cli_print(cli, &text);
	return zw_cli_finish(cli, ZW_EXIT_DONE);
}

static int
judge(struct zw_cli *cli, const struct zw_store *records, struct zw_query query)
{
	static struct zw_validator v;
	struct zw_finding finding;
	struct zw_buf text = { 0 };

	v.ctx = &cli->ctx;
	zw_cli_anchors(cli, &v, anchors);
	zw_cli_check(cli,
	    zw_response_check(&v, records, query, &finding, &cli->error));
	zw_putf(&text, "%s\n", verdicts[finding.outcome].word);
	if (cli->verbose)
		zw_trail_print(&text, &v.trail);
	zw_validator_free(&v);
	zw_cli_print(cli, &text);
	if (finding.outcome == ZW_UNPROVEN)
		zw_report(&cli->ctx, ZW_LEVEL_ERROR, NULL, "%s",
		    finding.why.text);
	if (finding.outcome == ZW_PROVEN_OPTED_OUT)
		zw_note(&cli->ctx, "%s", finding.why.text);
	return zw_cli_finish(cli, verdicts[finding.outcome].status);
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	static struct zw_store *store;
	struct zw_question asked;
	struct zw_query query;
	int status;

	zw_cli_question(cli, &asked);
	query = (struct zw_query){ asked.name, asked.type };
	if (check != (anchors != NULL))
		zw_cli_misuse("--check and --anchor go together");
	zw_cli_open(cli);
	store = zw_store_load(&cli->ctx, &cli->input,
	    check ? ZW_STORE_QUIET : ZW_STORE_ZONE, &cli->error);
	if (store == NULL)
		return zw_cli_finish(cli, -1);
	status = check ? judge(cli, store, query) : prove(cli, store, query);
	zw_store_free(store);
	return status;
}
