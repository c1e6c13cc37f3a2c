#include "base/file.h"
#include "cli/cli.h"
#include "dnssec/chain_dummies.h"
#include "dnssec/chain_stream.h"
#include "zone/write.h"

static int whole_chain, no_exist;
static char *salt, *iterations, *dummies;

static const struct poptOption options[] = {
	ZW_VALUE("salt", 0, &salt, "HEX",
	    "four octets, or random (default 00000000)"),
	ZW_VALUE("iterations", 0, &iterations, "N",
	    "how many hashes in all (default 1)"),
	ZW_FLAG("chain", 0, &whole_chain,
	    "write the NSEC2 and EXIST records of a zone"),
	ZW_FLAG("no-exist", 0, &no_exist,
	    "leave empty non-terminals out; not safe to publish"),
	ZW_VALUE("dummies", 0, &dummies, "N",
	    "write a record that pads the chain of zone NAME"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "nsec2-hash",
	.operands = "[NAME... | --chain FILE...]",
	.summary = "Hashes names for NSEC2, or builds a zone's chain.",
	.example = "nsec2-hash --salt 31323334 --iterations 200 a.example.com",
	.traits = ZW_CLI_FILTER,
	.options = options,
};

static int
write_chain(struct zw_cli *cli, const struct zw_denial *params)
{
	struct zw_error *e = &cli->error;
	struct zw_store *chain_rrs = NULL,
			*zone = zw_store_load(&cli->ctx, &cli->input,
			    ZW_STORE_ZONE, e);
	struct zw_chain chain = { zone, *params, .no_exist = no_exist };
	int status = -1;

	if (zone != NULL && (chain_rrs = zw_chain_build(&chain, e)) != NULL)
		status = zw_store_write(chain_rrs, cli->style, &cli->out, e);
	zw_store_free(chain_rrs);
	zw_store_free(zone);
	return status;
}

static int
write_hashes(struct zw_cli *cli, const struct zw_denial *params)
{
	struct zw_buf text = { 0 };
	uint8_t name[ZW_NAME_MAX];

	if (cli->input.count == 1 && zw_is_standard(cli->input.paths[0]))
		return zw_hash_stream(&cli->ctx, params, "-", &cli->out,
		    &cli->error);
	for (size_t i = 0; i < cli->count; i++) {
		if (zw_is_standard(cli->operands[i]))
			zw_cli_misuse("give names, or - alone");
		zw_cli_name(name, "NAME", cli->operands[i]);
		zw_cli_check(cli,
		    zw_put_hash_line(&text, params, name, &cli->error));
	}
	zw_cli_print(cli, &text);
	return 0;
}

static int
write_order(struct zw_cli *cli)
{
	struct zw_buf text = { 0 };
	uint8_t apex[ZW_NAME_MAX];
	int64_t count =
	    zw_cli_number("--dummies", dummies, 1, ZW_DUMMIES_MAX, 0);

	zw_cli_exclusive("--dummies", true, "--chain", whole_chain);
	zw_cli_exclusive("--dummies", true, "--salt", salt != NULL);
	zw_cli_exclusive("--dummies", true, "--iterations", iterations != NULL);
	if (cli->count != 1)
		zw_cli_misuse("--dummies takes the name of one zone");
	zw_cli_name(apex, "NAME", cli->operands[0]);
	zw_cli_open(cli);
	zw_cli_check(cli,
	    zw_put_dummy_order(&text, cli->style, apex, (uint32_t)count,
		&cli->error));
	zw_cli_print(cli, &text);
	return zw_cli_finish(cli, ZW_EXIT_DONE);
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	struct zw_denial params = zw_denial_default(ZW_CHAIN_NSEC2);

	if (!whole_chain && (no_exist || cli->input.origin != NULL))
		zw_cli_misuse("%s needs --chain",
		    no_exist ? "--no-exist" : "-o");
	if (dummies != NULL)
		return write_order(cli);
	if (!whole_chain && salt != NULL && strcmp(salt, ZW_SALT_RANDOM) == 0)
		zw_cli_misuse("a random salt needs --chain, which shows it");
	params.iterations = (uint32_t)zw_cli_number("--iterations", iterations,
	    1, ZW_ITERATIONS_MAX, params.iterations);
	if (salt != NULL)
		zw_cli_check(cli,
		    zw_denial_set_salt(&params, salt, &cli->error));
	zw_cli_check(cli, zw_denial_check(&params, NULL, &cli->error));
	zw_cli_open(cli);
	return zw_cli_finish(cli,
	    whole_chain ? write_chain(cli, &params) :
			  write_hashes(cli, &params));
}
