#include "base/json.h"
#include "base/same.h"
#include "cds/cds.h"
#include "cli/cli.h"
#include "dnssec/ds.h"

static int changes, nsupdate, json;
static char *parent, *state, *since, **digests;

static const struct poptOption options[] = {
	ZW_PATH("parent", 0, &parent, "FILE", "its zone, or its delegations"),
	ZW_PATH("state", 0, &state, "FILE",
	    "remember requests here (FILE.cds-state beside -f)"),
	ZW_VALUE("since", 0, &since, "TIME", "refuse requests signed earlier"),
	ZW_VALUES("digest", 0, &digests, "ALG",
	    "for a CDNSKEY: sha256 (the default), sha384 or sha1"),
	ZW_FLAG("changes", 0, &changes, "write only the differences"),
	ZW_FLAG("nsupdate", 0, &nsupdate, "write a script for nsupdate"),
	ZW_FLAG("json", 0, &json,
	    "one JSON object per child; the rest needs -f"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-cds",
	.operands = "--parent FILE [CHILD-FILE...]",
	.summary = "Updates a parent's DS records from its children's CDS.",
	.example = "zone-cds --parent example.zone --state cds.state "
		   "-f example.new *.dig",
	.traits = ZW_CLI_FILTER,
	.options = options,
	.rules = ZW_OF_CDS,
};

static const char *const verdicts[ZW_CDS_VERDICTS] = { "unchanged", "changed",
	"refused" };

static bool
has_file(const struct zw_cli *cli)
{
	return cli->output_path != NULL && !zw_is_standard(cli->output_path);
}

static bool
is_output(const struct zw_cli *cli, const char *path)
{
	return has_file(cli) &&
	    (strcmp(path, cli->output_path) == 0 ||
		zw_same_file(path, cli->output_path));
}

static void
check_usage(const struct zw_cli *cli)
{
	const char *partial = changes ? "--changes" : "--nsupdate";

	if (parent == NULL)
		zw_cli_misuse("give the parent's zone with --parent");
	zw_cli_exclusive("--changes", changes, "--nsupdate", nsupdate);
	if ((changes || nsupdate) && json && !has_file(cli))
		zw_cli_misuse("%s with --json needs -f", partial);
	if ((changes || nsupdate) && is_output(cli, parent))
		zw_cli_misuse("-f: %s would replace the parent", partial);
	if (state != NULL && (zw_is_standard(state) || is_output(cli, state)))
		zw_cli_misuse("--state needs a file of its own");
	for (size_t i = 0; i < cli->input.count; i++)
		if (zw_is_standard(parent) &&
		    zw_is_standard(cli->input.paths[i]))
			zw_cli_misuse("the parent and the children cannot both "
				      "be standard input");
}

/* Unless it is named, the state is kept beside an output that is a file. */
static void
choose_state(struct zw_cli *cli)
{
	static char beside[PATH_MAX];

	if (state == NULL && cli->out.temporary[0] != '\0') {
		zw_cli_check(cli,
		    zw_path(beside, &cli->error, "%s.cds-state",
			cli->out.target));
		state = beside;
	}
	if (state == NULL && since == NULL)
		zw_cli_misuse("an old request could roll a DS back: write to a "
			      "file with -f, or give --state or --since");
}

/* The children come first: no lock is held while their queries run. */
static void
load(struct zw_cli *cli, struct zw_cds_params *p)
{
	const struct zw_input zone =
	    zw_input_like(&cli->input, (const char *const *)&parent);
	static struct zw_cds_captures captures;
	static struct zw_cds_state accepted;
	struct zw_input children = cli->input;
	struct zw_error *e = &cli->error;

	children.origin = NULL;
	zw_cli_check(cli,
	    zw_cds_captures_load(&captures, &cli->ctx, &children, e));
	p->captures = &captures;
	zw_cli_update(cli, parent);
	p->parent = zw_cds_parent_load(&cli->ctx, &zone, e);
	zw_cli_check(cli, p->parent != NULL ? 0 : -1);
	if (state != NULL) {
		zw_cli_check(cli,
		    zw_lock_take(&cli->locks[ZW_LOCK_STATE], &cli->ctx, state,
			e));
		zw_cli_check(cli, zw_cds_state_load(&accepted, state, e));
		p->state = &accepted;
	}
	zw_tick(&cli->ctx);
}

static struct zw_error
reason_of(const struct zw_cds_outcome *o)
{
	struct zw_error reason = { .code = o->code };

	strlcpy(reason.text, o->text, sizeof(reason.text));
	return reason;
}

static void
print_json(struct zw_cli *cli, const struct zw_cds_result *result)
{
	static struct zw_output standard;
	struct zw_buf text = { 0 };

	for (size_t i = 0; i < result->outcomes.count; i++) {
		const struct zw_cds_outcome *o = &result->outcomes.at[i];
		struct zw_error advised;

		zw_cli_advise(&advised,
		    &(struct zw_finding){ ZW_LEVEL_ERROR, o->code, o->text });
		zw_put_json(&text,
		    json_pack("{ss ss ss? so}", "child", ZW_NAME(o->child),
			"verdict", verdicts[o->verdict], "reason", o->rule,
			"message", zw_json_text(advised.text)));
	}
	if (has_file(cli)) {
		zw_cli_check(cli, zw_output_open(&standard, NULL, &cli->error));
		zw_cli_check(cli,
		    zw_output_flush(&standard, &text, &cli->error));
		zw_cli_check(cli, zw_output_commit(&standard, &cli->error));
		zw_buf_free(&text);
	} else {
		zw_cli_print(cli, &text);
	}
}

/* Verdicts go out as errors, since only so many warnings are shown. */
static void
print_verdicts(const struct zw_cli *cli, const struct zw_cds_result *result)
{
	for (size_t i = 0; i < result->outcomes.count; i++) {
		const struct zw_cds_outcome *o = &result->outcomes.at[i];
		struct zw_error line = reason_of(o);

		zw_error_within(&line, "%s: %s", ZW_NAME(o->child),
		    verdicts[o->verdict]);
		if (!cli->quiet || o->verdict == ZW_CDS_REFUSED)
			zw_report(&cli->ctx, ZW_LEVEL_ERROR, &line);
	}
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	static struct zw_cds_params p;
	static struct zw_cds_result result;

	check_usage(cli);
	p.origin = cli->input.origin;
	p.since = zw_cli_time(cli, "--since", since, INT64_MIN);
	p.digests = zw_cli_digests(cli, digests);
	for (uint8_t type = 0; type < ZW_DS_TYPES; type++)
		if (zw_digests_have(p.digests, type) &&
		    zw_ds_digest_len(type) == 0)
			zw_cli_misuse("--digest: type %u is not supported",
			    type);
	p.prefers_cdnskey = digests != NULL;
	p.style = cli->style;
	p.format = changes ? ZW_CDS_CHANGES :
	    nsupdate	   ? ZW_CDS_NSUPDATE :
			     ZW_CDS_PARENT;
	zw_cli_open(cli);
	choose_state(cli);
	load(cli, &p);
	zw_cli_check(cli, zw_cds_judge(&p, &result, &cli->error));
	/* The state is written first, so that the parent is never ahead. */
	if (state != NULL)
		zw_cli_check(cli,
		    zw_output_replace(state, zw_buf_bytes(&result.state),
			&cli->error));
	if (!json || has_file(cli))
		zw_cli_check(cli,
		    zw_cds_write(&p, &result, &cli->out, &cli->error));
	if (json)
		print_json(cli, &result);
	zw_cli_check(cli, zw_output_commit(&cli->out, &cli->error));
	if (!json)
		print_verdicts(cli, &result);
	zw_note(&cli->ctx,
	    "%" PRIu64 " changed, %" PRIu64 " unchanged, %" PRIu64 " refused",
	    result.counts[ZW_CDS_CHANGED], result.counts[ZW_CDS_UNCHANGED],
	    result.counts[ZW_CDS_REFUSED]);
	return zw_cli_finish(cli,
	    result.counts[ZW_CDS_REFUSED] + p.captures->failures > 0 ?
		ZW_EXIT_NO :
		ZW_EXIT_DONE);
}
