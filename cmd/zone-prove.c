#include "cli/validating.h"
#include "serve/records.h"
#include "validate/response.h"

static int check;
static char **anchors, **refs;

static const struct poptOption options[] = {
	ZW_FLAG("check", 0, &check, "judge such records, or the output of dig"),
	ZW_VALUES("anchor", 0, &anchors, "FILE",
	    "the zone's DS, DSSO, DNSKEY or DELEG, for --check"),
	ZW_VALUES("ref", 0, &refs, "FILE",
	    "DNSKEY RRsets that may sign it, by dnskeyref"),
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

static const struct zw_cli_verdict verdicts[] = {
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
		zw_report(&cli->ctx, ZW_LEVEL_ERROR, &cli->error);
		return zw_cli_withhold(cli, ZW_EXIT_NO);
	}
	zw_cli_print(cli, &text);
	return zw_cli_finish(cli, ZW_EXIT_DONE);
}

static int
judge(struct zw_cli *cli, const struct zw_store *records, struct zw_query query)
{
	static struct zw_validator v = { .rules = &zw_response_rules };
	static struct zw_validation_result r;
	static struct zw_response response;
	struct zw_buf text = { 0 };

	v.source = zw_response_source(&response, records);
	response.zone = cli->input.origin;
	if (refs != NULL) {
		const struct zw_input in = zw_cli_files(cli, refs);

		response.refs = zw_cli_store(cli, &in, ZW_STORE_QUIET);
	}
	zw_cli_anchors(cli, &v, anchors);
	zw_cli_check(cli, zw_validate(&v, query, &r, &cli->error));
	zw_putf(&text, "%s\n", verdicts[r.proven].word);
	if (cli->verbose)
		zw_trace_print(&text, &r.trace);
	zw_cli_print(cli, &text);
	if (r.security != ZW_SECURE)
		zw_report(&cli->ctx,
		    r.security == ZW_BOGUS ? ZW_LEVEL_ERROR : ZW_LEVEL_NOTE,
		    &r.why);
	return zw_cli_finish(cli, verdicts[r.proven].status);
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	struct zw_query query = zw_cli_question(cli);
	static struct zw_store *store;

	cli->input.is_response = check;
	if (check != (anchors != NULL || refs != NULL))
		zw_cli_misuse("--check and %s go together",
		    refs != NULL ? "--ref" : "--anchor");
	zw_cli_open(cli);
	store = zw_cli_store(cli, &cli->input,
	    check ? ZW_STORE_QUIET : ZW_STORE_ZONE);
	return (check ? judge : prove)(cli, store, query);
}
