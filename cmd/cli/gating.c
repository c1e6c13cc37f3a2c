#include <stdlib.h>

#include "base/same.h"
#include "check/risk.h"
#include "cli/gating.h"
#include "state/parent.h"

static char *previous, *ledger, *parent_ds, **peers, *propagation,
    *parent_propagation;
static int full;
static struct zw_gate_params params;

const struct poptOption zw_gating_options[] = {
	ZW_PATH("previous", 0, &previous, "FILE",
	    "judge the step from this published version"),
	ZW_PATH("ledger", 0, &ledger, "FILE",
	    "or from all that caches hold; --pass records"),
	ZW_PATH("parent-ds", 0, &parent_ds, "FILE",
	    "what dig says of the DS, or the parent's zone"),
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
	zw_cli_exclusive(other, has_other, "--ledger", ledger != NULL);
	zw_cli_exclusive(other, has_other, "--peer", peers != NULL);
	zw_cli_exclusive(other, has_other, "--parent-ds",
	    parent_ds != NULL && !but_parent);
}

void
zw_cli_check_ledger(const struct zw_cli *cli, const char *path)
{
	const char *output = cli->output_path;

	if (path != NULL && (path[0] == '\0' || zw_is_standard(path)))
		zw_cli_misuse("--ledger needs the name of a file");
	if (path != NULL && output != NULL &&
	    (strcmp(path, output) == 0 || zw_same_file(path, output)))
		zw_cli_misuse("-f would overwrite the ledger");
}

/* Not every record of a parent is of the child's origin. */
struct zw_store *
zw_cli_parents(struct zw_cli *cli, const char *path)
{
	const struct zw_input in = { &path, .count = 1,
		.no_include = cli->input.no_include };
	struct zw_store *parents = NULL;

	if (path != NULL &&
	    (parents = zw_parents_load(&cli->ctx, &in, &cli->error)) == NULL)
		zw_cli_check(cli, zw_fail_within(&cli->error, "--parent-ds"));
	return parents;
}

const struct zw_gate_params *
zw_gating_start(struct zw_cli *cli, const struct zw_records *anchors)
{
	if (previous == NULL && ledger == NULL && parent_ds == NULL &&
	    peers == NULL) {
		if (propagation != NULL || parent_propagation != NULL)
			zw_cli_misuse("the delays need --ledger or --previous");
		return NULL;
	}
	zw_cli_check_ledger(cli, ledger);
	params = (struct zw_gate_params){ ledger, .anchors = anchors,
		.propagation = (uint32_t)zw_cli_duration("--propagation",
		    propagation, ZW_PROPAGATION),
		.parent_propagation =
		    (uint32_t)zw_cli_duration("--parent-propagation",
			parent_propagation, ZW_PARENT_PROPAGATION) };
	params.parents = zw_cli_parents(cli, parent_ds);
	return &params;
}

static struct zw_store *
load_copy(struct zw_cli *cli, const char *option, const char *path,
    const struct zw_store *zone, struct zw_sha256 *sum)
{
	struct zw_input in = zw_input_like(&cli->input, &path);
	struct zw_store *copy;

	in.origin = zone->apex;
	if ((copy = zw_store_load_hashed(&cli->ctx, &in,
		 ZW_STORE_ZONE | ZW_STORE_QUIET, sum, &cli->error)) == NULL)
		zw_error_within(&cli->error, "%s", option);
	return copy;
}

/* Versions that last as long as the command. */
static ZW_VECTOR(struct zw_version) versions;

static int
add_version(struct zw_cli *cli, const struct zw_store *zone)
{
	if (zone == NULL ||
	    ZW_APPEND(&versions, &cli->error, (struct zw_version){ 0 }) != 0)
		return -1;
	return zw_version_of(&versions.at[versions.count - 1], zone,
	    &cli->error);
}

static int
take_turn(struct zw_cli *cli)
{
	params.target_path = cli->output_path;
	zw_cli_update(cli, cli->output_path);
	return ledger != NULL ? zw_lock_take(&cli->locks[ZW_LOCK_STATE],
				    &cli->ctx, ledger, &cli->error) :
				0;
}

static int
load_peers(struct zw_cli *cli, const struct zw_store *zone)
{
	int status = 0;

	for (size_t i = 0; status == 0 && peers != NULL && peers[i] != NULL;
	     i++) {
		struct zw_store *peer =
		    load_copy(cli, "--peer", peers[i], zone, NULL);

		status = add_version(cli, peer);
		params.peers = versions.at;
		params.npeers = versions.count;
		zw_store_free(peer);
	}
	return status;
}

static struct zw_store *
load_previous(struct zw_cli *cli, const struct zw_store *zone,
    struct zw_verify_params *checks)
{
	static struct zw_sha256 sum;
	bool may_trust = ledger != NULL && !full;
	struct zw_store *old = load_copy(cli, "--previous", previous, zone,
	    may_trust ? &sum : NULL);
	struct zw_error ignored; /* The gate reads the ledger too. */

	if (old != NULL && may_trust &&
	    zw_has_passed(ledger, old, checks->signature_only, &sum, &ignored) >
		0) {
		checks->passed = old;
		params.previous_file = &sum;
	}
	return old;
}

int
zw_gating_judge(struct zw_cli *cli, struct zw_gate *g,
    const struct zw_store *zone, struct zw_verify_params checks, bool published,
    struct zw_verify_result *findings)
{
	struct zw_store *old = NULL;
	int status;

	if ((published && take_turn(cli) != 0) || load_peers(cli, zone) != 0 ||
	    (previous != NULL &&
		(old = load_previous(cli, zone, &checks)) == NULL))
		return -1;
	params.previous = old;
	zw_cli_tick(cli);
	if ((status = zw_verify_zone(zone, &checks, findings, &cli->error)) ==
	    0)
		status = zw_gate_judge(g, zone, &params, findings, &cli->error);
	if (findings->known > 0)
		zw_note(&cli->ctx,
		    "%" PRIu64 " of %" PRIu64
		    " signatures were verified when the previous zone passed",
		    findings->known, findings->signatures);
	zw_store_free(old);
	return status;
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
