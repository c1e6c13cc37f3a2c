#include "cli/validating.h"

static int audit;

static const struct poptOption options[] = {
	ZW_TABLE(zw_validating_options),
	ZW_FLAG("audit", 0, &audit,
	    "no question: check the first zone's dnskeyrefs"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "deleg-validate",
	.operands = "--anchor FILE NAME TYPE [ZONEFILE...]",
	.summary =
	    "Validates an answer from zones or responses, through DELEG or DS.",
	.example = "deleg-validate -v --anchor example.ds www.example.test A "
		   "example.signed",
	.traits = ZW_CLI_VALIDATOR,
	.options = options,
};

int
main(int argc, const char **argv)
{
	static const struct zw_cli_verdict verdicts[] = {
		[ZW_SECURE] = { "Secure", ZW_EXIT_DONE },
		[ZW_INSECURE] = { "Insecure", ZW_EXIT_THIRD },
		[ZW_INDETERMINATE] = { "Indeterminate", ZW_EXIT_NO },
		[ZW_BOGUS] = { "Bogus", ZW_EXIT_NO }
	};
	static struct zw_validator v = { .rules = &zw_deleg_rules };
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);

	if (audit)
		return zw_cli_audit(cli, &v);
	return zw_cli_validate(cli, &v, zw_cli_question(cli), verdicts);
}
