#include "base/file.h"
#include "cli/cli.h"
#include "cli/findings.h"
#include "zone/write.h"

static int so, digest_only, fragment, each, pass, json, plain_crypto;
static char **anchors, **refs, *margin;

static const struct poptOption options[] = {
	ZW_FLAG("so", 0, &so,
	    "signature-only: chain and signatures may be missing"),
	ZW_VALUES("anchor", 0, &anchors, "FILE",
	    "DS, DSSO or DNSKEY that must lead to the keys"),
	ZW_VALUE("margin", 0, &margin, "DURATION",
	    "signatures must last that long, or exit 3"),
	ZW_VALUES("ref", 0, &refs, "FILE", "DNSKEY RRsets for dnskeyref"),
	ZW_FLAG("digest-only", 0, &digest_only, "check only the ZONEMD"),
	ZW_FLAG("fragment", 0, &fragment,
	    "check loose signed RRsets with their keys"),
	ZW_FLAG("each", 0, &each, "every file is a zone of its own"),
	ZW_FLAG("pass", 0, &pass, "write the zone on, only if it is good"),
	ZW_FLAG("json", 0, &json, "one JSON object per zone"),
	ZW_FLAG("plain-crypto", 0, &plain_crypto, NULL),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-verify",
	.operands = "[FILE...]",
	.summary = "Checks a signed zone: signatures, algorithms, chain, "
		   "ZONEMD and CDS.",
	.example = "zone-verify --each --margin 5d --json example.signed",
	.traits = ZW_CLI_FILTER,
	.options = options,
};

static void
set_options(struct zw_cli *cli, struct zw_verify_params *o)
{
	zw_cli_exclusive("--pass", pass, "--each", each);
	zw_cli_exclusive("--pass", pass, "--json", json);
	zw_cli_exclusive("--digest-only", digest_only, "--fragment", fragment);
	zw_cli_exclusive("--digest-only", digest_only, "--anchor",
	    anchors != NULL);
	zw_cli_exclusive("--digest-only", digest_only, "--margin",
	    margin != NULL);
	zw_cli_exclusive("--digest-only", digest_only, "--ref", refs != NULL);
	if (cli->output_path != NULL && !pass && !json)
		zw_cli_misuse(
		    "-f needs --pass or --json, or there is nothing to write");
	cli->ctx.plain_crypto = plain_crypto;
	o->signature_only = so;
	o->list_unsigned = cli->verbose;
	o->margin = (uint32_t)zw_cli_duration("--margin", margin, 0);
	zw_cli_load(cli, &o->anchors, anchors);
	zw_cli_load(cli, &o->refs, refs);
}

/* Returns the exit status for one zone, having said all there is to say. */
static int
verify(struct zw_cli *cli, const struct zw_verify_params *o,
    const struct zw_input *in)
{
	static const int statuses[] = { [ZW_GOOD] = ZW_EXIT_DONE,
		[ZW_BAD] = ZW_EXIT_NO,
		[ZW_EXPIRING] = ZW_EXIT_THIRD };
	const char *file = zw_input_name(in->paths[0]);
	struct zw_error *e = &cli->error;
	/* A digest may cover mixed TTLs, but what passes is written without. */
	unsigned flags = ZW_STORE_ZONE | (pass ? 0 : ZW_STORE_STATED_TTLS);
	struct zw_store *store =
	    zw_store_load(&cli->ctx, in, fragment ? ZW_STORE_LOOSE : flags, e);
	zw_verify_engine *engine = fragment ? zw_verify_fragment :
	    digest_only			    ? zw_verify_digest :
					      zw_verify_zone;
	struct zw_findings found = { 0 };
	struct zw_buf line = { 0 };
	bool judged = store != NULL && engine(store, o, &found, e) == 0;

	if (judged && !json)
		zw_findings_tell(&cli->ctx, &found,
		    in->count == 1 ? file : NULL,
		    cli->verbose ? ZW_FAULTS_KEPT : ZW_ERRORS_MAX);
	if (judged && pass && found.verdict == ZW_GOOD)
		judged =
		    zw_store_publish(store, zw_style_for(store, cli->style),
			&cli->out, e) == 0;
	if (!judged)
		zw_report(&cli->ctx, ZW_LEVEL_ERROR, e);
	if (json)
		zw_findings_json(&line, &cli->ctx, &found, file,
		    judged ? NULL : e);
	zw_buf_free(&found.faults.kept);
	zw_store_free(store);
	zw_cli_print(cli, &line);
	return judged ? statuses[found.verdict] : ZW_EXIT_TROUBLE;
}

int
main(int argc, const char **argv)
{
	static const int gravity[] = { [ZW_EXIT_THIRD] = 1,
		[ZW_EXIT_NO] = 2,
		[ZW_EXIT_TROUBLE] = 3 };
	static struct zw_verify_params o;
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	int worst = ZW_EXIT_DONE;

	set_options(cli, &o);
	zw_cli_open(cli);
	for (size_t i = 0; i < (each ? cli->input.count : 1); i++) {
		struct zw_input one = zw_input_part(&cli->input, i);
		int status = verify(cli, &o, each ? &one : &cli->input);

		if (gravity[status] > gravity[worst])
			worst = status;
	}
	if (pass && worst != ZW_EXIT_DONE)
		return zw_cli_withhold(cli, worst);
	return pass && !fragment ? zw_cli_publish(cli) :
				   zw_cli_finish(cli, worst);
}
