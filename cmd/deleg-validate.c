#include "cli/validating.h"
#include "validator/deleg.h"

static const struct zw_command command = {
	.name = "deleg-validate",
	.operands = "--anchor FILE NAME TYPE [ZONEFILE...]",
	.summary = "Validates an answer from zone files, through DELEG or DS.",
	.example = "deleg-validate -v --anchor example.ds www.example.test A "
		   "example.signed",
	.traits = ZW_CLI_VALIDATOR,
	.options = zw_validating_options,
};

int
main(int argc, const char **argv)
{
	static const int statuses[] = { [ZW_SECURE] = ZW_EXIT_DONE,
		[ZW_INSECURE] = ZW_EXIT_THIRD,
		[ZW_INDETERMINATE] = ZW_EXIT_NO,
		[ZW_BOGUS] = ZW_EXIT_NO };
	static struct zw_validator v;
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	struct zw_question q;
	enum zw_security security;

	zw_cli_question(cli, &q);
	zw_cli_validator(cli, &v, false);
	security = (enum zw_security)zw_cli_check(cli,
	    zw_deleg_validate(&v, &q, &cli->error));
	return zw_cli_verdict(cli, &v, &q, zw_security_name(security),
	    statuses[security]);
}
