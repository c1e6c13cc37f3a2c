#include "base/file.h"
#include "cli/wire.h"
#include "serve/diff.h"

static int nsupdate, wire, tcp;

static const struct poptOption options[] = {
	ZW_FLAG("nsupdate", 0, &nsupdate, "write a script for nsupdate"),
	ZW_FLAG("wire", 0, &wire, "write an UPDATE message"),
	ZW_FLAG("tcp", 0, &tcp, "with --wire: length-prefixed, split to fit"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-diff",
	.operands = "OLD NEW",
	.summary = "Writes the change from one version of a zone to another.",
	.example = "zone-diff example.zone edited.zone",
	.traits = ZW_CLI_FILTER,
	.options = options,
	.rules = ZW_OF_UPDATE,
};

static int
compare(struct zw_cli *cli, const struct zw_diff_options *o)
{
	const struct zw_input first = zw_input_part(&cli->input, 0);
	struct zw_input second = zw_input_part(&cli->input, 1);
	const char *a = zw_input_name(*first.paths),
		   *b = zw_input_name(*second.paths);
	static struct zw_store *old, *new;

	old = zw_cli_store(cli, &first, ZW_STORE_ZONE);
	second.fallback = old->apex;
	new = zw_cli_store(cli, &second, ZW_STORE_ZONE);
	if (!zw_name_equal(old->apex, new->apex))
		zw_cli_misuse("%s is the zone %s, but %s is %s", a,
		    ZW_NAME(old->apex), b, ZW_NAME(new->apex));
	if (old->rclass != new->rclass)
		zw_cli_misuse("%s and %s differ in class", a, b);
	return zw_diff(old, new, o, &cli->out, &cli->error);
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	struct zw_diff_options o = { .style = cli->style };
	int differ;

	zw_cli_exclusive("--nsupdate", nsupdate, "--wire", wire);
	if (tcp && !wire)
		zw_cli_misuse("--tcp needs --wire");
	if (cli->count != 2)
		zw_cli_misuse("give two zone files, the old and the new");
	if (zw_is_standard(cli->operands[0]) &&
	    zw_is_standard(cli->operands[1]))
		zw_cli_misuse("only one zone can be standard input");
	if (wire) {
		o.format = tcp ? ZW_DIFF_STREAM : ZW_DIFF_MESSAGE;
		zw_cli_open_binary(cli);
	} else {
		o.format = nsupdate ? ZW_DIFF_NSUPDATE : ZW_DIFF_RECORDS;
		zw_cli_open(cli);
	}
	differ = zw_cli_check(cli, compare(cli, &o));
	return zw_cli_finish(cli,
	    differ > 0 && o.format == ZW_DIFF_RECORDS ? ZW_EXIT_NO :
							ZW_EXIT_DONE);
}
