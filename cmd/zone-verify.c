#include "base/file.h"
#include "cli/cli.h"
#include "cli/findings.h"
#include "cli/gating.h"
#include "cli/nagios.h"
#include "zone/write.h"

static int so, digest_only, fragment, each, pass, json, nagios, plain_crypto;
static char **anchors, **refs, *margin;

static const struct poptOption options[] = {
	ZW_FLAG("pass", 0, &pass, "write the zone on, only if it is good"),
	ZW_TABLE(zw_gating_options),
	ZW_FLAG("so", 0, &so, "a zone without a chain is signature-only"),
	ZW_VALUES("anchor", 0, &anchors, "FILE",
	    "DS, DSSO or DNSKEY that must lead to the keys"),
	ZW_VALUE("margin", 0, &margin, "DURATION",
	    "signatures must last that long, or exit 3"),
	ZW_VALUES("ref", 0, &refs, "FILE", NULL),
	ZW_FLAG("digest-only", 0, &digest_only, NULL),
	ZW_FLAG("fragment", 0, &fragment, NULL),
	ZW_FLAG("each", 0, &each, "every file is a zone of its own"),
	ZW_FLAG("json", 0, &json, "one JSON object per zone"),
	ZW_FLAG("nagios", 0, &nagios, NULL),
	ZW_FLAG("plain-crypto", 0, &plain_crypto, NULL),
	POPT_TABLEEND,
};

static struct zw_command command = {
	.name = "zone-verify",
	.operands = "[FILE...]",
	.summary = "Checks a signed zone, and that caches will survive the "
		   "step to it.",
	.example = "zone-verify --each --margin 5d --json example.signed",
	.traits = ZW_CLI_FILTER,
	.options = options,
	.rules = ZW_OF_VERIFIER | ZW_OF_STEP,
};

static bool gating; /* The step is judged too. */
static struct zw_nagios plugin;

static void
set_options(struct zw_cli *cli, struct zw_verify_params *o)
{
	zw_cli_exclusive("--pass", pass, "--each", each);
	zw_cli_exclusive("--pass", pass, "--json", json);
	zw_cli_exclusive("--nagios", nagios, pass ? "--pass" : "--json",
	    pass || json);
	zw_cli_exclusive("--digest-only", digest_only, "--fragment", fragment);
	zw_cli_exclusive("--digest-only", digest_only, "--anchor",
	    anchors != NULL);
	zw_cli_exclusive("--digest-only", digest_only, "--margin",
	    margin != NULL);
	zw_cli_exclusive("--digest-only", digest_only, "--ref", refs != NULL);
	zw_gating_exclude("--digest-only", digest_only, false);
	zw_gating_exclude("--fragment", fragment, false);
	zw_gating_exclude("--each", each, true);
	if (cli->output_path != NULL && !pass && !json && !nagios)
		zw_cli_misuse(
		    "-f needs --pass or --json, or there is nothing to write");
	cli->ctx.plain_crypto = plain_crypto;
	o->signature_only = so;
	o->list_unsigned = cli->verbose;
	o->margin = (uint32_t)zw_cli_duration("--margin", margin, 0);
	o->margin_by_validity = nagios && margin == NULL;
	zw_cli_load(cli, &o->anchors, anchors);
	zw_cli_load(cli, &o->refs, refs);
	gating = zw_gating_start(cli);
	o->may_be_unsigned = zw_cli_state.ledger != NULL;
}

static int
judge(struct zw_cli *cli, struct zw_release *r, struct zw_zone_state *state)
{
	struct zw_error *e = &cli->error;

	if (fragment || digest_only)
		return (fragment ?
			zw_verify_fragment :
			zw_verify_digest)(r->zone, &r->checks, &r->result, e);
	if (pass)
		zw_cli_update(cli, cli->output_path);
	if ((gating && zw_gating_open(cli, r, state, pass) != 0) ||
	    zw_release_judge(r, e) != 0)
		return -1;
	if (r->result.known > 0)
		zw_note(&cli->ctx,
		    "%" PRIu64 " of %" PRIu64
		    " signatures were verified when the previous zone passed",
		    r->result.known, r->result.signatures);
	if (r->result.verdict != ZW_BAD && each)
		return zw_gating_compare(cli, r->zone);
	/* What was seen of the parent counts even after a refusal. */
	return r->result.verdict != ZW_GOOD ? zw_state_commit(state, e) : 0;
}

/* Once the zone is out, a failure only leaves it pending, which is safe. */
static int
publish(struct zw_cli *cli, struct zw_release *r)
{
	r->style = zw_cli_zone_style(cli);
	if (fragment)
		return zw_store_publish(r->zone, r->style, &cli->out,
		    &cli->error);
	if (zw_release_publish(r, &cli->error) == 0)
		return 0;
	if (r->is_out)
		zw_warn(&cli->ctx, ZW_RULE_LEDGER, NULL,
		    "%s; no wait counts until the next run", cli->error.text);
	return r->is_out ? 0 : -1;
}

/* Where the findings about one zone go. */
struct listener {
	const struct zw_ctx *user;
	const char *file; /* for those without a place; or NULL */
	struct zw_findings warnings;
};

static void
hear(void *arg, const struct zw_finding *heard)
{
	struct listener *l = arg;
	struct zw_finding f = *heard;

	if (f.level == ZW_LEVEL_WARNING && (json || nagios)) {
		zw_findings_add(&l->warnings, &f);
		return;
	}
	if (f.at.file == NULL && f.owner != NULL)
		f.at.file = l->file;
	zw_tell(l->user, &f);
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
	/*
	 * A ZONEMD may cover an RRset with mixed TTLs, so they are kept, except
	 * in a zone that will be written with one TTL for each RRset.
	 */
	unsigned flags =
	    ZW_STORE_ZONE | (pass || gating ? 0 : ZW_STORE_STATED_TTLS);
	struct zw_release r = { &cli->ctx, .checks = *o, .out = &cli->out };
	const struct zw_ctx user = cli->ctx;
	struct listener l = { &user, in->count == 1 ? file : NULL };
	struct zw_zone_state state = { 0 };
	struct zw_buf line = { 0 };
	struct zw_store *store;
	bool judged;
	int status;

	cli->ctx.report = hear;
	cli->ctx.listener = &l;
	r.zone = store = zw_store_load(&cli->ctx, in,
	    fragment ? ZW_STORE_LOOSE : flags, &cli->error);
	judged = store != NULL && judge(cli, &r, &state) == 0;
	if (judged && !json && !nagios)
		zw_verify_result_tell(&cli->ctx, &r.result,
		    cli->verbose ? ZW_FAULTS_KEPT : ZW_ERRORS_MAX);
	cli->ctx.report = user.report;
	if (judged && pass && r.result.verdict == ZW_GOOD)
		judged = publish(cli, &r) == 0;
	if (nagios)
		zw_nagios_add(&plugin, &r.result, file,
		    judged ? NULL : &cli->error);
	else if (!judged)
		zw_report(&cli->ctx, ZW_LEVEL_ERROR, &cli->error);
	if (json)
		zw_put_verify_json(&line, &cli->ctx, &r.result, &l.warnings,
		    file, judged ? NULL : &cli->error);
	zw_findings_free(&l.warnings);
	status = judged ? statuses[r.result.verdict] : ZW_EXIT_TROUBLE;
	zw_release_reset(&r);
	zw_state_close(&state);
	zw_store_free(r.previous.zone);
	zw_store_free(store);
	if (json)
		zw_cli_print(cli, &line);
	return status;
}

/*
 * A plugin's misuse has a status of its own, also before its options are read.
 */
static struct zw_cli *
start(int argc, const char **argv)
{
	for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
		if (strcmp(argv[i], "--nagios") == 0)
			command.on_trouble = zw_nagios_unknown;
	return zw_cli_start(&command, argc, argv);
}

static int
finish_plugin(struct zw_cli *cli)
{
	struct zw_buf text = { 0 };

	zw_nagios_print(&text, &plugin, cli->ctx.now);
	zw_cli_print(cli, &text);
	return zw_cli_finish(cli, (int)plugin.status);
}

int
main(int argc, const char **argv)
{
	static const int gravity[] = { [ZW_EXIT_THIRD] = 1,
		[ZW_EXIT_NO] = 2,
		[ZW_EXIT_TROUBLE] = 3 };
	static struct zw_verify_params o;
	struct zw_cli *cli = start(argc, argv);
	int worst = ZW_EXIT_DONE;

	set_options(cli, &o);
	zw_cli_open(cli);
	o.must_last = pass && !fragment && zw_output_is_file(&cli->out);
	for (size_t i = 0; i < (each ? cli->input.count : 1); i++) {
		struct zw_input one = zw_input_part(&cli->input, i);
		int status = verify(cli, &o, each ? &one : &cli->input);

		if (gravity[status] > gravity[worst])
			worst = status;
	}
	if (nagios)
		return finish_plugin(cli);
	if (pass && worst != ZW_EXIT_DONE)
		return zw_cli_withhold(cli, worst);
	return zw_cli_finish(cli, worst);
}
