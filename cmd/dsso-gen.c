#include "cli/cli.h"
#include "dnssec/anchors.h"
#include "dnssec/ds.h"
#include "dnssec/entrykeys.h"

static int ds, cds, all;
static char **digests, *ttl;

static const struct poptOption options[] = {
	ZW_FLAG("ds", 0, &ds, "write DS records instead"),
	ZW_FLAG("cds", 0, &cds, "write CDS records instead"),
	ZW_VALUES("digest", 0, &digests, "ALG",
	    "sha256 (the default), sha384 or sha1"),
	ZW_FLAG("all", 0, &all, "for every zone key, not only the KSKs"),
	ZW_VALUE("ttl", 0, &ttl, "TTL", "instead of the key's"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "dsso-gen",
	.operands = "[FILE...]",
	.summary =
	    "Writes the DSSO records for the keys in key files or zones.",
	.example = "dsso-gen child.signed | zone-sign -K keys --generic "
		   "example.zone -",
	.traits = ZW_CLI_FILTER,
	.options = options,
	.rules = ZW_OF_DS,
};

struct printer {
	struct zw_style style;
	uint16_t type;
	uint32_t digests;
	int64_t ttl; /* or -1 */
	struct zw_buf text;
};

static int
print(void *arg, const struct zw_rr *digest, struct zw_error *e)
{
	struct printer *printer = arg;
	struct zw_rr rr = *digest;

	if (!zw_digests_have(printer->digests, rr.rdata.data[3]))
		return zw_fail_at(e, &rr.at,
		    "anchor %u has no public key, only a digest of type %u: "
		    "ask for that with --digest",
		    zw_load16(rr.rdata.data), rr.rdata.data[3]);
	rr.type = printer->type;
	rr.ttl = printer->ttl >= 0 ? (uint32_t)printer->ttl : rr.ttl;
	zw_rr_print(&printer->text, printer->style, &rr);
	return 0;
}

static int
print_digests(void *printer, const struct zw_rr *key, struct zw_error *e)
{
	return zw_ds_each(key, ((struct printer *)printer)->digests, ZW_DS,
	    print, printer, e);
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	static struct printer printer;
	const struct zw_entry_search search = { .all = all,
		.for_parent = true,
		.needs_chain = ds || cds,
		.sink = print_digests,
		.digest_sink = print,
		.arg = &printer };

	zw_cli_exclusive("--ds", ds, "--cds", cds);
	printer.style = cli->style;
	printer.type = ds ? ZW_DS : cds ? ZW_CDS : cli->ctx.codes.dsso;
	printer.ttl = zw_cli_ttl("--ttl", ttl, -1);
	printer.digests = zw_cli_digests(cli, digests);
	cli->input.translator = &zw_anchor_files;
	zw_cli_open(cli);
	zw_cli_check(cli,
	    zw_entry_keys_read(&cli->ctx, &cli->input, &search, &cli->error));
	zw_cli_print(cli, &printer.text);
	return zw_cli_finish(cli, ZW_EXIT_DONE);
}
