#include <stdio.h>

#include "base/file.h"
#include "cli/policy.h"
#include "rollover/ksr.h"
#include "rollover/plan.h"

static char *dir, *from, *until, *layout, *anchor;
static int dry_run;
static struct zw_ksr request, response;
static struct zw_zone_state state;

static const struct poptOption options[] = {
	ZW_PATH("key-dir", 'K', &dir, "DIR",
	    "the ZSKs for request, the KSKs for sign"),
	ZW_TABLE(zw_policy_options),
	ZW_VALUE("from", 0, &from, "TIME", "when the period begins (now)"),
	ZW_VALUE("until", 0, &until, "TIME", "when it ends"),
	ZW_VALUE("layout", 0, &layout, "NAME",
	    "bind or knot (the input's, or bind)"),
	ZW_FLAG("dry-run", 0, &dry_run, "only show what sign would sign"),
	ZW_PATH("anchor", 0, &anchor, "FILE",
	    "the DS or KSK that check demands"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-ksr",
	.operands = "request|sign|check|convert OPERAND...",
	.summary =
	    "Makes, signs and checks key signing requests, for an offline KSK.",
	.example = "zone-ksr sign -K ksks -f example.skr example.ksr",
	.traits = ZW_CLI_WRITES | ZW_CLI_SECRETS,
	.options = options,
	.rules = ZW_OF_KSR,
};

static int
read_operand(struct zw_cli *cli, size_t n, struct zw_ksr *ksr)
{
	const struct zw_input in = zw_input_part(&cli->input, n);

	return zw_ksr_read(ksr, &cli->ctx, &in, &cli->error);
}

static int
read_as(struct zw_cli *cli, size_t n, struct zw_ksr *ksr, bool is_response)
{
	if (read_operand(cli, n, ksr) != 0)
		return -1;
	return ksr->is_response == is_response ?
	    0 :
	    zw_fail(&cli->error, "%s is not a %s",
		zw_input_name(cli->input.paths[n]),
		is_response ? "response" : "request");
}

static void
end_request(struct zw_cli *cli)
{
	zw_cli_check(cli,
	    zw_ksr_end_at(&request, zw_cli_time(cli, "--until", until, 0),
		&cli->error));
}

static const struct zw_kasp *
policy(struct zw_cli *cli)
{
	const struct zw_kasp *kasp;

	return zw_cli_check(cli,
		   zw_cli_policy(&cli->ctx, request.apex, &kasp, &cli->error)) >
		0 ?
	    kasp :
	    zw_kasp_built_in("default");
}

static int
write_out(struct zw_cli *cli, struct zw_ksr *ksr)
{
	struct zw_buf text = { 0 };

	if (layout != NULL)
		ksr->layout =
		    strcmp(layout, "knot") == 0 ? ZW_KSR_KNOT : ZW_KSR_BIND;
	zw_cli_check(cli, zw_ksr_print(&text, &cli->ctx, ksr, &cli->error));
	zw_cli_print(cli, &text);
	return ZW_EXIT_DONE;
}

/* On standard error, unless that is all that is asked. */
static void
show(struct zw_cli *cli, const struct zw_ksr *ksr, bool as_output)
{
	struct zw_buf text = { 0 };

	zw_cli_check(cli, zw_ksr_show(&text, ksr, &request, &cli->error));
	if (as_output)
		zw_cli_print(cli, &text);
	else if (!cli->quiet)
		(void)fputs(zw_buf_text(&text), stderr);
	zw_buf_free(&text);
}

static int
make_request(struct zw_cli *cli)
{
	int64_t start = zw_cli_time(cli, "--from", from, cli->ctx.now);
	int64_t end = zw_cli_time(cli, "--until", until, 0);
	struct zw_error *e = &cli->error;
	const struct zw_kasp *kasp;

	if (until == NULL || !zw_cli_has_policy())
		zw_cli_misuse("request needs --policy and --until");
	zw_cli_name(request.apex, "NAME", cli->operands[1]);
	kasp = policy(cli);
	state = (struct zw_zone_state){ &cli->ctx, dir,
		.lock = &cli->locks[ZW_LOCK_STATE] };
	if (zw_state_open(&state, request.apex, e) != 0 ||
	    zw_plan_schedule(&state, kasp, start, end, e) != 0 ||
	    zw_ksr_request(&request, &state, kasp, start, end, e) != 0 ||
	    zw_ksr_check_request(&cli->ctx, &request, kasp, e) != 0 ||
	    zw_state_commit(&state, e) != 0)
		return -1;
	show(cli, &request, false);
	return write_out(cli, &request);
}

static int
sign(struct zw_cli *cli)
{
	static struct zw_ctx start;
	struct zw_error *e = &cli->error;
	const struct zw_kasp *kasp;

	zw_cli_check(cli, read_as(cli, 0, &request, false));
	end_request(cli);
	kasp = policy(cli);
	/* Each key's role is reckoned from the start of the period on. */
	start = cli->ctx;
	start.now = request.bundles.at->time;
	start.live_clock = false;
	state = (struct zw_zone_state){ &start, dir };
	if (zw_ksr_check_request(&cli->ctx, &request, kasp, e) != 0 ||
	    zw_state_open(&state, request.apex, e) != 0 ||
	    zw_ksr_respond(&response, &request, &state, kasp, false, e) != 0)
		return -1;
	show(cli, &response, dry_run);
	if (dry_run)
		return ZW_EXIT_DONE;
	zw_ksr_free(&response);
	if (zw_ksr_respond(&response, &request, &state, kasp, true, e) != 0 ||
	    zw_ksr_check_response(&cli->ctx, &response, &request,
		&(struct zw_records){ 0 }, e) != 0)
		return -1;
	response.layout = request.layout;
	return write_out(cli, &response);
}

static int
check(struct zw_cli *cli)
{
	struct zw_records anchors = { 0 };
	struct zw_error *e = &cli->error;
	bool bad;

	if (anchor == NULL)
		zw_cli_misuse("check needs --anchor, or any KSK would pass: "
			      "give the zone's DS or KSK");
	zw_cli_load(cli, &anchors, (char *[]){ anchor, NULL });
	if (anchors.count == 0)
		zw_cli_misuse("--anchor: %s has no record", anchor);
	bad = read_as(cli, 0, &request, false) != 0 ||
	    read_as(cli, 1, &response, true) != 0 ||
	    (until != NULL &&
		zw_ksr_end_at(&request, zw_cli_time(cli, "--until", until, 0),
		    e) != 0) ||
	    zw_ksr_check_request(&cli->ctx, &request, policy(cli), e) != 0 ||
	    zw_ksr_check_response(&cli->ctx, &response, &request, &anchors,
		e) != 0;
	zw_records_free(&anchors);
	if (bad && (e->code == ZW_E_SYSTEM || e->code == ZW_E_MEMORY))
		return -1;
	if (bad) {
		zw_report(&cli->ctx, ZW_LEVEL_ERROR, e);
		exit(zw_cli_withhold(cli, ZW_EXIT_NO));
	}
	if (!cli->quiet)
		show(cli, &response, true);
	return ZW_EXIT_DONE;
}

static int
convert(struct zw_cli *cli)
{
	if (layout == NULL)
		zw_cli_misuse("convert needs --layout");
	zw_cli_check(cli, read_operand(cli, 0, &request));
	if (request.is_response && until != NULL)
		zw_cli_misuse("--until cannot change a response");
	if (!request.is_response)
		end_request(cli);
	return write_out(cli, &request);
}

static const struct action {
	const char *name;
	size_t operands;
	bool needs_keys;
	int (*run)(struct zw_cli *cli);
} actions[] = {
	{ "request", 1, true, make_request },
	{ "sign", 1, true, sign },
	{ "check", 2, false, check },
	{ "convert", 1, false, convert },
};

static const struct action *
choose_action(const struct zw_cli *cli)
{
	for (const struct action *a = actions; a < actions + ZW_COUNT(actions);
	     a++) {
		if (cli->count != 1 + a->operands ||
		    strcmp(cli->operands[0], a->name) != 0)
			continue;
		if (a->needs_keys && dir == NULL)
			zw_cli_misuse("%s needs -K", a->name);
		zw_cli_exclusive(a->name, !a->needs_keys, "-K", dir != NULL);
		zw_cli_exclusive(a->name, a->run != make_request, "--from",
		    from != NULL);
		zw_cli_exclusive(a->name, a->run != sign, "--dry-run", dry_run);
		zw_cli_exclusive(a->name, a->run != check, "--anchor",
		    anchor != NULL);
		zw_cli_exclusive(a->name, a->run == check, "--layout",
		    layout != NULL);
		zw_cli_exclusive(a->name, a->run == convert, "--policy",
		    zw_cli_has_policy());
		return a;
	}
	zw_cli_misuse(
	    "give request NAME, sign KSR, check KSR SKR or convert FILE");
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	const struct action *action = choose_action(cli);
	int status;

	if (layout != NULL && strcmp(layout, "bind") != 0 &&
	    strcmp(layout, "knot") != 0)
		zw_cli_misuse("--layout: \"%s\" is not bind or knot", layout);
	zw_cli_exclusive("--dry-run", dry_run, "-f", cli->output_path != NULL);
	zw_cli_set_input(cli, 1);
	zw_cli_open(cli);
	status = action->run(cli);
	zw_state_close(&state);
	zw_ksr_free(&request);
	zw_ksr_free(&response);
	return zw_cli_finish(cli, status);
}
