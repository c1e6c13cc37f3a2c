#include "cli/gating.h"
#include "base/file.h"
#include "check/gate.h"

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
zw_gating_start(struct zw_cli *cli)
{
	bool any = (parents = zw_cli_parents(cli)) != NULL ||
	    previous != NULL || zw_cli_state.ledger != NULL || peers != NULL;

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

/* A run that was killed while it replaced the output leaves a version pending.
 */
static int
load_previous(struct zw_cli *cli, struct zw_release *r, bool published)
{
	const char *output = cli->output_path;

	if (previous != NULL &&
	    load_copy(cli, &r->previous, "--previous", previous,
		r->zone->apex) != 0)
		return -1;
	if (previous == NULL &&
	    (!published || output == NULL || !r->state->ledger.pending.exists ||
		(!zw_is_missing(output) &&
		    (zw_file_size(output) < 0 ||
			load_copy(cli, &r->previous, "-f", output,
			    r->zone->apex) != 0))))
		return 0;
	r->previous.has_passed = !full &&
	    zw_ledger_vouches(&r->state->ledger, &cli->ctx,
		r->checks.signature_only, &r->previous.sum);
	return zw_state_reconcile(r->state, &r->previous, true, &cli->error);
}

int
zw_gating_open(struct zw_cli *cli, struct zw_release *r,
    struct zw_zone_state *state, bool published)
{
	struct zw_ledger *l = &state->ledger;

	*state = (struct zw_zone_state){ &cli->ctx, NULL, zw_cli_state.ledger,
		.lock = published ? &cli->locks[ZW_LOCK_STATE] : NULL };
	r->state = state;
	if (zw_state_open(state, r->zone->apex, &cli->error) != 0)
		return -1;
	l->propagation = (uint32_t)zw_cli_duration("--propagation", propagation,
	    ZW_PROPAGATION);
	l->parent_propagation =
	    (uint32_t)zw_cli_duration("--parent-propagation",
		parent_propagation, ZW_PARENT_PROPAGATION);
	if (load_peers(cli, r) != 0 ||
	    zw_state_see_parent(state, parents, &cli->error) != 0)
		return -1;
	return load_previous(cli, r, published);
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
