#include "cli/cli.h"
#include "drafts/deleg/encode.h"

static char *parent, *priority, *target, *ttl;
static char **params, **children, **refs, **digests;
static int from_ns, ietf, decode, all;

static const struct poptOption options[] = {
	ZW_VALUE("parent", 0, &parent, "NAME", "the zone that delegates"),
	ZW_VALUE("priority", 0, &priority, "N",
	    "the lowest wins; 0 is an alias (1)"),
	ZW_VALUE("target", 0, &target, "NAME",
	    "the name server or alias (none)"),
	ZW_VALUES("param", 0, &params, "KEY=VALUE", "a further parameter"),
	ZW_FLAG("from-ns", 0, &from_ns, "targets and hints from NS and glue"),
	ZW_FLAG("ietf", 0, &ietf, "the IETF's DELEG instead, from NS and glue"),
	ZW_VALUES("child", 0, &children, "NAME", "only for this child"),
	ZW_VALUES("dnskeyref", 0, &refs, "NAME",
	    "a DNSKEY RRset that may sign --child"),
	ZW_FLAG("decode", 0, &decode, "turn ds back into DS records"),
	ZW_VALUES("digest", 0, &digests, "ALG", NULL),
	ZW_FLAG("all", 0, &all, NULL),
	ZW_VALUE("ttl", 0, &ttl, "TTL", NULL),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "deleg-ds-encode",
	.operands = "--parent NAME [FILE...]",
	.summary =
	    "Writes DELEG records for the keys or DS records of children.",
	.example = "deleg-ds-encode --parent example.test child.signed",
	.traits = ZW_CLI_FILTER,
	.options = options,
	.rules = ZW_OF_DS,
};

static void
check_options(void)
{
	if (parent == NULL)
		zw_cli_misuse("--parent is required");
	if (refs != NULL && children == NULL)
		zw_cli_misuse("--dnskeyref needs --child");
	zw_cli_exclusive("--from-ns", from_ns, "--target", target != NULL);
	if (ietf &&
	    (priority != NULL || target != NULL || params != NULL ||
		refs != NULL || decode || digests != NULL || all))
		zw_cli_misuse("--ietf takes only --parent, --child and --ttl");
	if (decode &&
	    (priority != NULL || target != NULL || params != NULL || from_ns ||
		children != NULL || digests != NULL || all))
		zw_cli_misuse(
		    "of the options for encoding, --decode takes only "
		    "--parent and --ttl");
}

/* The names in wire form, which LIST keeps. */
static struct zw_bytes
parse_names(struct zw_cli *cli, struct zw_buf *list, const char *option,
    char **texts)
{
	uint8_t name[ZW_NAME_MAX];

	for (; texts != NULL && *texts != NULL; texts++) {
		/* A list read as one name would leave the child insecure. */
		if (strpbrk(*texts, " \t\n,") != NULL)
			zw_cli_misuse("%s takes one name: repeat it, or write "
				      "a space or comma in a name as \\DDD",
			    option);
		zw_put_bytes(list,
		    zw_name_bytes(zw_cli_name(name, option, *texts)));
	}
	zw_cli_check(cli, zw_buf_check(list, &cli->error));
	return zw_buf_bytes(list);
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	static struct zw_buf child_list, ref_list;
	struct zw_encode_options o = { .style = cli->style,
		.params = (const char *const *)params,
		.all_keys = all,
		.from_ns = from_ns || ietf };

	check_options();
	zw_cli_name(o.parent, "--parent", parent);
	zw_cli_name(o.target, "--target", target != NULL ? target : ".");
	o.priority =
	    (uint16_t)zw_cli_number("--priority", priority, 0, UINT16_MAX, 1);
	if (o.priority == 0 && o.target[0] == 0)
		zw_cli_misuse("--priority 0 is an alias, and needs a --target");
	o.children = parse_names(cli, &child_list, "--child", children);
	o.refs = parse_names(cli, &ref_list, "--dnskeyref", refs);
	o.ttl = zw_cli_ttl("--ttl", ttl, -1);
	o.digests = zw_cli_digests(cli, digests);
	if (refs == NULL || from_ns || cli->count > 0)
		o.input = &cli->input;
	zw_cli_open(cli);
	return zw_cli_finish(cli,
	    (decode ? zw_deleg_decode :
		    ietf ?
		      zw_deleg_encode_ietf :
		      zw_deleg_encode)(&cli->ctx, &o, &cli->out, &cli->error));
}
