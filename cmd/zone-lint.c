#include "base/json.h"
#include "check/lint.h"
#include "cli/cli.h"

static int json, each, so;

static const struct poptOption options[] = {
	ZW_FLAG("each", 0, &each, "every file is a zone of its own"),
	ZW_FLAG("json", 0, &json, "one JSON object per finding"),
	ZW_FLAG("so", 0, &so,
	    "signature-only: chain and signatures may be missing"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-lint",
	.operands = "[FILE...]",
	.summary = "Finds the likely mistakes in a zone, signed or not.",
	.example = "zone-lint --allow host-name -o example.test example.zone",
	.traits = ZW_CLI_READS | ZW_CLI_WRITES | ZW_CLI_SORTS,
	.options = options,
	.rules = ZW_OF_LINT,
};

static void
print(struct zw_buf *b, const struct zw_finding *f)
{
	struct zw_error text;

	if (json) {
		zw_cli_advise(&text,
		    &(struct zw_finding){ f->level, f->code, f->text });
		zw_put_json(b,
		    json_pack("{so sI ss so}", "file", zw_json_text(f->at.file),
			"line", (json_int_t)f->at.line, "rule",
			zw_rule_name(f->code), "message",
			zw_json_text(text.text)));
		return;
	}
	zw_cli_describe(&text, f);
	zw_put_visible(b, text.text, "");
	zw_put8(b, '\n');
}

/* Returns the exit status for one zone. */
static int
lint(struct zw_cli *cli, const struct zw_input *in)
{
	struct zw_lint_result result = { 0 };
	struct zw_buf text = { 0 };
	bool failed = zw_lint(&cli->ctx, in, so, &result, &cli->error) != 0;
	int status = failed || result.unreadable ? ZW_EXIT_TROUBLE :
	    result.findings.count > 0		 ? ZW_EXIT_NO :
						   ZW_EXIT_DONE;

	for (size_t i = 0; i < result.findings.count; i++)
		print(&text, &result.findings.at[i]);
	zw_findings_free(&result.findings);
	zw_cli_print(cli, &text);
	if (failed)
		zw_report(&cli->ctx, ZW_LEVEL_ERROR, &cli->error);
	return status;
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	int worst = ZW_EXIT_DONE;

	zw_cli_open(cli);
	for (size_t i = 0; i < (each ? cli->input.count : 1); i++) {
		const struct zw_input one = zw_input_part(&cli->input, i);
		int status = lint(cli, each ? &one : &cli->input);

		worst = ZW_MAX(worst, status);
	}
	return zw_cli_finish(cli, worst);
}
