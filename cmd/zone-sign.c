#include "cli/signing.h"

static int nsec, nsec3, nsec2, opt_out;
static char *salt, *iterations;

static const struct poptOption options[] = {
	ZW_TABLE(zw_signing_options),
	ZW_FLAG("nsec", 0, &nsec,
	    "an NSEC chain (default: as before, or NSEC)"),
	ZW_FLAG("nsec3", 0, &nsec3, "an NSEC3 chain"),
	ZW_FLAG("opt-out", 0, &opt_out, "leave unsigned delegations out of it"),
	ZW_FLAG("nsec2", 0, &nsec2, NULL),
	ZW_VALUE("salt", 0, &salt, "HEX", NULL),
	ZW_VALUE("iterations", 0, &iterations, "N", NULL),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-sign",
	.operands = "[FILE...]",
	.summary = "Signs a zone with standard DNSSEC.",
	.example = "zone-sign -K keys example.zone | zone-verify --pass -f "
		   "example.signed",
	.traits = ZW_CLI_FILTER | ZW_CLI_SECRETS,
	.options = options,
	.rules = ZW_OF_SIGNER | ZW_OF_STEP,
};

int
main(int argc, const char **argv)
{
	struct zw_sign_params o;
	struct zw_cli *cli = zw_cli_sign_start(&command, argc, argv, &o);

	zw_cli_exclusive("--nsec", nsec, "--nsec3", nsec3);
	zw_cli_exclusive("--nsec", nsec, "--nsec2", nsec2);
	zw_cli_exclusive("--nsec3", nsec3, "--nsec2", nsec2);
	if (nsec)
		o.chain = ZW_CHAIN_NSEC;
	if (nsec3)
		o.chain = ZW_CHAIN_NSEC3;
	if (nsec2)
		o.chain = ZW_CHAIN_NSEC2;
	o.opt_out = opt_out;
	o.salt = salt;
	o.iterations = zw_cli_number("--iterations", iterations, nsec2 ? 1 : 0,
	    ZW_ITERATIONS_MAX, ZW_UNSET);
	return zw_cli_sign(cli, &o, false);
}
