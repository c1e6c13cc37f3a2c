#include "cli/cli.h"
#include "sign/cat.h"

static int sort, strip, json;
static char **types;

static const struct poptOption options[] = {
	ZW_FLAG("sort", 0, &sort, "canonical order, without duplicates"),
	ZW_FLAG("strip", 0, &strip, "sort, and drop RRSIGs and denial chains"),
	ZW_VALUES("type", 0, &types, "LIST", "only these types, such as NS,DS"),
	ZW_FLAG("json", 0, &json, "one JSON object per record"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-cat",
	.operands = "[FILE...]",
	.summary = "Reads master files and writes their records, one per line.",
	.example = "zone-cat --sort -o example.test example.zone",
	.traits = ZW_CLI_FILTER | ZW_CLI_IN_PLACE,
	.options = options,
};

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	struct zw_cat_options o = { .style = cli->style,
		.sort = sort,
		.strip = strip,
		.json = json };

	zw_cli_types(cli, &o.types, "--type", types);
	zw_cli_open(cli);
	return zw_cli_finish(cli,
	    zw_cat(&cli->ctx, &o, &cli->input, &cli->out, &cli->error));
}
