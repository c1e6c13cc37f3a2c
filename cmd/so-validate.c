#include "cli/validating.h"
#include "dnssec/ds.h"

static char **cert_paths;

static const struct poptOption options[] = {
	ZW_TABLE(zw_validating_options),
	ZW_VALUES("cert", 0, &cert_paths, "PEM",
	    "trust the OSIGs of its certificates"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "so-validate",
	.operands = "NAME TYPE [ZONEFILE...]",
	.summary = "Says whether an RRset is Validated or Unvalidated by "
		   "signature-only DNSSEC.",
	.example = "so-validate --anchor ds www.child.example A "
		   "example.signed child.signed",
	.traits = ZW_CLI_VALIDATOR,
	.options = options,
};

static void
load_certs(struct zw_cli *cli, struct zw_certs *certs)
{
	for (char **path = cert_paths; path != NULL && *path != NULL; path++)
		zw_cli_check(cli, zw_certs_load(certs, *path, &cli->error));
	for (size_t i = 0; i < certs->count; i++)
		if (certs->at[i].algorithm == 0)
			zw_warn(&cli->ctx, ZW_RULE_ALGORITHM_UNKNOWN, NULL,
			    "%s: DNSSEC has no algorithm for the key of a "
			    "certificate, which is ignored",
			    certs->at[i].path);
}

int
main(int argc, const char **argv)
{
	static const struct zw_cli_verdict verdicts[] = {
		[ZW_SECURE] = { "Validated", ZW_EXIT_DONE },
		[ZW_INDETERMINATE] = { "Unvalidated", ZW_EXIT_NO },
		[ZW_BOGUS] = { "Unvalidated", ZW_EXIT_NO }
	};
	/* The draft makes SHA-256 mandatory (2.2.2.1.4). */
	static struct zw_validator v = { .rules = &zw_sigonly_rules,
		.policy.refused_digests[ZW_DS_SHA1] = true };
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	struct zw_query query = zw_cli_question(cli);

	load_certs(cli, &v.certs);
	return zw_cli_validate(cli, &v, query, verdicts);
}
