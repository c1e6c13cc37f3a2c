#include "cli/gating.h"
#include "base/file.h"
#include "check/gate.h"
#include "dnssec/rrsig.h"

static char *previous, **peers, *propagation, *parent_propagation;
static int full;
static const struct zw_parents *parents;

const struct poptOption zw_gating_options[] = {
	ZW_PATH("previous", 0, &previous, "FILE",
	    "judge the step from this published version"),
	ZW_TABLE(zw_ledger_options),
	ZW_VALUES("peer", 0, &peers, "FILE", NULL),
	ZW_VALUE("propagation", 0, &propagation, "DURATION", NULL),
	ZW_VALUE("parent-propagation", 0, &parent_propagation, "DURATION",
	    NULL),
	ZW_FLAG("full", 0, &full, NULL),
	POPT_TABLEEND,
};

void
zw_gating_exclude(const char *other, bool has_other, bool but_parent)
{
	zw_cli_exclusive(other, has_other, "--previous", previous != NULL);
	zw_cli_exclusive(other, has_other, "--ledger",
	    zw_cli_state.ledger != NULL);
	zw_cli_exclusive(other, has_other, "--peer", peers != NULL);
	zw_cli_exclusive(other, has_other, "--parent-ds",
	    zw_cli_state.parent_ds != NULL && !but_parent);
}

bool
zw_gating_start(struct zw_cli *cli, bool replaces_file)
{
	bool any = (parents = zw_cli_parents(cli)) != NULL ||
	    previous != NULL || zw_cli_state.ledger != NULL || peers != NULL ||
	    replaces_file;

	if (!any && (propagation != NULL || parent_propagation != NULL))
		zw_cli_misuse("the delays need --ledger or --previous");
	return any;
}

static int
load_copy(struct zw_cli *cli, struct zw_published *copy, const char *option,
    const char *path, const uint8_t *apex)
{
	struct zw_input in = zw_input_like(&cli->input, &path);

	in.origin = apex;
	return zw_published_load(copy, &cli->ctx, &in, 0, &cli->error) != 0 ?
	    zw_fail_within(&cli->error, "%s", option) :
	    0;
}

/* Versions that last as long as the command. */
static ZW_VECTOR(struct zw_version) versions;

static int
add_version(struct zw_cli *cli, const struct zw_store *zone)
{
	if (ZW_APPEND(&versions, &cli->error, (struct zw_version){ 0 }) != 0)
		return -1;
	return zw_version_of(&versions.at[versions.count - 1], zone,
	    &cli->error);
}

static int
load_peers(struct zw_cli *cli, struct zw_release *r)
{
	int status = 0;

	for (size_t i = 0; status == 0 && peers != NULL && peers[i] != NULL;
	     i++) {
		struct zw_published peer = { 0 };

		if ((status = load_copy(cli, &peer, "--peer", peers[i],
			 r->zone->apex)) == 0)
			status = add_version(cli, peer.zone);
		r->peers = versions.at;
		r->npeers = versions.count;
		zw_store_free(peer.zone);
	}
	return status;
}

/* A ledger that the user keeps knows better than a file that is no later. */
static bool
is_previous(const struct zw_ledger *l, const struct zw_store *zone)
{
	return zw_cli_state.ledger == NULL || l->pending.exists ||
	    !l->served.exists ||
	    zw_serial_diff(zone->serial, l->served.serial) >= 0;
}

/* The file that is replaced is the previous version, if it holds one. */
static int
load_previous(struct zw_cli *cli, struct zw_release *r, bool replaces_file)
{
	const char *output = cli->output_path;
	const struct zw_ctx user = cli->ctx;

	if (previous != NULL &&
	    load_copy(cli, &r->previous, "--previous", previous,
		r->zone->apex) != 0)
		return -1;
	if (previous == NULL && !replaces_file)
		return 0;
	if (previous == NULL && !zw_is_missing(output)) {
		cli->ctx.report = NULL;
		(void)load_copy(cli, &r->previous, "-f", output, r->zone->apex);
		cli->ctx = user;
		if (r->previous.zone == NULL ||
		    !is_previous(&r->state->ledger, r->previous.zone)) {
			zw_store_free(r->previous.zone);
			r->previous.zone = NULL;
			return 0;
		}
	}
	r->previous.has_passed = !full && r->previous.zone != NULL &&
	    zw_ledger_vouches(&r->state->ledger, &cli->ctx,
		r->checks.signature_only, &r->previous.sum);
	return zw_state_reconcile(r->state, &r->previous, true, &cli->error);
}

/*
 * Nobody looks after that ledger, so it starts anew with its file, or if it is
 * damaged.
 */
static int
open_hidden(struct zw_cli *cli, struct zw_zone_state *state,
    const uint8_t *apex)
{
	static char path[PATH_MAX];
	const char *file = cli->out.target;
	const int dir = zw_dir_length(file);
	int status;

	if (zw_path(path, &cli->error, "%.*s.%.200s.ledger", dir, file,
		file + dir) != 0)
		return -1;
	state->ledger_path = path;
	if ((status = zw_state_open(state, apex, &cli->error)) != 0 &&
	    cli->error.code != ZW_RULE_LEDGER && !zw_is_missing(file))
		return -1;
	if (status != 0 || zw_is_missing(file))
		zw_state_drop_ledger(state);
	state->ledger_path = path;
	state->ledger.established = true;
	return 0;
}

int
zw_gating_open(struct zw_cli *cli, struct zw_release *r,
    struct zw_zone_state *state, bool published)
{
	const bool replaces_file = published && zw_output_is_file(&cli->out);
	struct zw_ledger *l = &state->ledger;

	*state = (struct zw_zone_state){ &cli->ctx, NULL, zw_cli_state.ledger,
		.lock = published ? &cli->locks[ZW_LOCK_STATE] : NULL };
	r->state = state;
	if ((replaces_file && state->ledger_path == NULL ?
		    open_hidden(cli, state, r->zone->apex) :
		    zw_state_open(state, r->zone->apex, &cli->error)) != 0 ||
	    zw_state_check_clock(state, &cli->error) < 0)
		return -1;
	l->propagation = (uint32_t)zw_cli_duration("--propagation", propagation,
	    ZW_PROPAGATION);
	l->parent_propagation =
	    (uint32_t)zw_cli_duration("--parent-propagation",
		parent_propagation, ZW_PARENT_PROPAGATION);
	if (load_peers(cli, r) != 0 ||
	    zw_state_see_parent(state, parents, &cli->error) != 0)
		return -1;
	return load_previous(cli, r, replaces_file);
}

int
zw_gating_compare(struct zw_cli *cli, const struct zw_store *zone)
{
	const struct zw_version *own;

	if (add_version(cli, zone) != 0) {
		if (cli->error.code != ZW_E_TOO_MANY_KEYS)
			return -1;
		zw_version_free(&versions.at[--versions.count]);
		return 0;
	}
	own = &versions.at[versions.count - 1];
	for (const struct zw_version *other = own; other-- > versions.at;)
		if (zw_name_equal(other->rrsets.apex, own->rrsets.apex))
			return zw_peers_review(&cli->ctx, own, other,
			    &cli->error);
	return 0;
}

bool
zw_gating_is_overdue(const struct zw_release *r)
{
	const struct zw_findings *faults = &r->result.faults;
	const struct zw_rrset *soa = r->previous.zone != NULL ?
	    zw_node_find(&r->previous.zone->top, ZW_SOA) :
	    NULL;
	struct zw_rrsig sig;

	if (zw_cli_state.ledger != NULL || previous != NULL ||
	    faults->errors != 1 || faults->at->code != ZW_RULE_SERIAL ||
	    soa == NULL || soa->nsigs == 0)
		return false;
	sig = zw_rrsig_unpack(soa->sigs->rdata);
	return 4 * (zw_time_near(sig.expiration, r->ctx->now) - r->ctx->now) <
	    (int64_t)(sig.expiration - sig.inception);
}
