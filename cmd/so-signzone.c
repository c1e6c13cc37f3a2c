
#include "cli/signing.h"

static int fragment;
static char **only_types, **skip_types, **only_names, **skip_names;

static const struct poptOption options[] = {
	ZW_TABLE(zw_signing_options),
	ZW_FLAG("fragment", 0, &fragment,
	    "sign loose RRsets; with -K, also the keys"),
	ZW_VALUES("only-types", 0, &only_types, "LIST",
	    "sign only these types"),
	ZW_VALUES("only-names", 0, &only_names, "NAME",
	    "sign only this subtree"),
	ZW_VALUES("skip-types", 0, &skip_types, "LIST", NULL),
	ZW_VALUES("skip-names", 0, &skip_names, "NAME", NULL),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "so-signzone",
	.operands = "[FILE...]",
	.summary =
	    "Signs a zone without a denial chain: signature-only DNSSEC.",
	.example = "so-signzone -K keys child.zone | zone-verify --so --pass "
		   "-f child.signed",
	.traits = ZW_CLI_FILTER | ZW_CLI_SECRETS,
	.options = options,
	.rules = ZW_OF_SIGNER | ZW_OF_STEP,
};

static void
add_names(struct zw_cli *cli, struct zw_subtrees *subtrees, const char *option,
    char **names)
{
	for (; names != NULL && *names != NULL; names++) {
		uint8_t(*name)[ZW_NAME_MAX] = ZW_PUSH(subtrees, &cli->error);

		if (name == NULL)
			zw_cli_misuse("out of memory");
		zw_cli_name(*name, option, *names);
	}
}

int
main(int argc, const char **argv)
{
	static struct zw_sign_params o;
	struct zw_cli *cli = zw_cli_sign_start(&command, argc, argv, &o);

	o.signature_only = true;
	zw_cli_types(cli, &o.selection.only_types, "--only-types", only_types);
	zw_cli_types(cli, &o.selection.skip_types, "--skip-types", skip_types);
	add_names(cli, &o.selection.only_names, "--only-names", only_names);
	add_names(cli, &o.selection.skip_names, "--skip-names", skip_names);
	return zw_cli_sign(cli, &o, fragment);
}
