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
	.rules = zw_lint_rules,
};

/* Input must not act on a terminal, nor start a line of its own. */
static void
put_visible(struct zw_buf *b, const char *text)
{
	for (const uint8_t *c = (const uint8_t *)text; *c != '\0'; c++)
		if (*c < ' ' || *c >= 0x7f)
			zw_putf(b, "\\%03o", *c);
		else
			zw_put8(b, *c);
}

static void
print(struct zw_buf *b, const struct zw_lint_finding *f)
{
	if (json) {
		zw_json_text(b, "{", "file", f->at.file);
		zw_putf(b, ",\"line\":%" PRIu32, f->at.line);
		zw_json_text(b, ",", "rule", f->rule);
		zw_json_text(b, ",", "message", f->text);
		zw_puts(b, "}\n");
		return;
	}
	put_visible(b, f->at.file);
	zw_putf(b, ":%" PRIu32 ": ", f->at.line);
	put_visible(b, f->text);
	zw_putf(b, " [%s]\n", f->rule);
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
	zw_lint_result_free(&result);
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
