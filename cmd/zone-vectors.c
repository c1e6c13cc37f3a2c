#include "cli/cli.h"
#include "vectors/vectors.h"

static char *seed;

static const struct poptOption options[] = {
	ZW_VALUE("seed", 0, &seed, "TEXT",
	    "of the keys (default " ZW_VECTORS_SEED ")"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-vectors",
	.operands = "DIR",
	.summary = "Writes good and bad test vectors for the five documents.",
	.example = "zone-vectors vectors",
	.options = options,
};

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);

	if (cli->count != 1)
		zw_cli_misuse("name one folder; see zone-vectors --help");
	if (seed != NULL && seed[0] == '\0')
		zw_cli_misuse("--seed must not be empty");
	if (!cli->has_now)
		cli->ctx.now = ZW_VECTORS_TIME;
	return zw_cli_finish(cli,
	    zw_vectors_write(&cli->ctx, seed != NULL ? seed : ZW_VECTORS_SEED,
		cli->operands[0], &cli->error));
}
