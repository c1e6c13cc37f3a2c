#include "cli/cli.h"
#include "vectors/vectors.h"

static char *seed, *tree, *scenarios;
static int generic;

static const struct poptOption options[] = {
	ZW_VALUE("seed", 0, &seed, "TEXT",
	    "of the keys (default " ZW_VECTORS_SEED ")"),
	ZW_FLAG("generic", 0, &generic, "write zones that stock parsers read"),
	ZW_PATH("tree", 0, &tree, "DIR",
	    "instead, a signed tree to point a resolver at"),
	ZW_PATH("rpl", 0, &scenarios, "DIR",
	    "instead, scenarios for Unbound's testbound"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-vectors",
	.operands = "DIR | --tree DIR | --rpl DIR",
	.summary =
	    "Writes good and bad test vectors for validators and parsers.",
	.example = "zone-vectors vectors",
	.options = options,
};

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	struct zw_vectors_options o = { seed != NULL ? seed : ZW_VECTORS_SEED,
		generic, ZW_VECTORS_SUITE };
	const char *dir;

	if (cli->count + (tree != NULL) + (scenarios != NULL) != 1)
		zw_cli_misuse("name one folder; see zone-vectors --help");
	if (seed != NULL && seed[0] == '\0')
		zw_cli_misuse("--seed must not be empty");
	if (tree != NULL) {
		o.kind = ZW_VECTORS_TREE;
		dir = tree;
	} else if (scenarios != NULL) {
		o.kind = ZW_VECTORS_SCENARIOS;
		dir = scenarios;
	} else {
		dir = cli->operands[0];
	}
	if (cli->ctx.live_clock)
		cli->ctx.now = ZW_VECTORS_TIME;
	return zw_cli_finish(cli,
	    zw_vectors_write(&cli->ctx, &o, dir, &cli->error));
}
