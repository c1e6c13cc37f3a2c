#include <errno.h>
#include <sys/stat.h>

#include "check/gate.h"
#include "check/risk.h"
#include "state/parent.h"

/*
 * A run was killed while it replaced the target, or could not.  That is atomic,
 * so the file shows whether the pending version ever went out.
 */
static int
settle_pending(struct zw_gate *g, struct zw_error *e)
{
	const char *path = g->params->target_path;
	struct zw_version there = { 0 };
	struct zw_ledger *l = &g->ledger;
	struct stat file;
	int status = 0;

	if (!l->pending.exists || path == NULL)
		return 0;
	if (stat(path, &file) != 0) {
		if (errno == ENOENT && !l->served.exists)
			zw_ledger_retract(l);
	} else if (S_ISREG(file.st_mode) &&
	    zw_version_peek(&there, g->ctx, path, l->cache.apex)) {
		if (zw_is_recorded(&l->pending, &there) ||
		    zw_is_recorded(&l->served, &there))
			status = zw_ledger_confirm(l, &there, g->ctx->now, e);
		else if (!l->served.exists)
			zw_ledger_retract(l);
	}
	g->has_news = true;
	zw_version_free(&there);
	return status;
}

static int
see_parent(struct zw_gate *g, struct zw_error *e)
{
	struct zw_cache seen = { 0 };
	int status;

	if (g->params->parents == NULL)
		return 0;
	zw_name_copy(seen.apex, g->ledger.cache.apex);
	if ((status = zw_parents_find(g->params->parents, &seen, e)) == 0 &&
	    seen.entries.count > 0) {
		status =
		    zw_ledger_see_parent(&g->ledger, &seen, g->ctx->now, e);
		g->has_news = true;
	} else if (status == 0) {
		zw_warn_rrset(g->ctx, seen.apex, ZW_DS, ZW_RULE_DS_UNSEEN,
		    "the parent's file shows neither this RRset nor that there "
		    "is none, so no wait for the parent moves on");
	}
	zw_cache_free(&seen);
	return status;
}

/* Whether FILE, which may be NULL, can tell the ledger nothing new. */
static bool
is_served(const struct zw_ledger *l, const struct zw_sha256 *file)
{
	return file != NULL && !l->pending.exists && l->served.passed.exists &&
	    zw_sha256_equal(&l->served.passed.file, file);
}

static int
see_previous(struct zw_gate *g, struct zw_error *e)
{
	struct zw_ledger *l = &g->ledger;
	struct zw_version previous = { 0 };
	int status;

	if (g->params->previous == NULL ||
	    is_served(l, g->params->previous_file))
		return 0;
	if ((status = zw_version_of(&previous, g->params->previous, e)) == 0) {
		if (l->served.exists &&
		    !zw_is_recorded(&l->served, &previous) &&
		    !zw_is_recorded(&l->pending, &previous))
			zw_warn_rrset(g->ctx, l->cache.apex, ZW_SOA,
			    ZW_RULE_PREVIOUS_UNKNOWN,
			    "the ledger does not know the previous zone: it "
			    "counts as published now, and all waits start "
			    "again");
		status = zw_ledger_confirm(l, &previous, g->ctx->now, e);
		g->has_news = true;
	}
	zw_version_free(&previous);
	return status;
}

/* Brings the ledger up to date with all that the parameters show. */
static int
observe(struct zw_gate *g, struct zw_error *e)
{
	const struct zw_gate_params *p = g->params;
	struct zw_ledger *l = &g->ledger;

	l->established = p->ledger_path == NULL;
	if (p->ledger_path != NULL &&
	    zw_ledger_read(l, p->ledger_path, g->ctx->now, e) < 0)
		return -1;
	l->propagation = p->propagation;
	l->parent_propagation = p->parent_propagation;
	g->has_news = p->npeers > 0;
	if (settle_pending(g, e) != 0 || see_parent(g, e) != 0 ||
	    see_previous(g, e) != 0)
		return -1;
	return zw_ledger_see_peers(l, p->peers, p->npeers, g->ctx->now, e);
}

int
zw_gate_judge(struct zw_gate *g, const struct zw_store *zone,
    const struct zw_gate_params *params, struct zw_verify_result *findings,
    struct zw_error *e)
{
	const struct zw_step_input step = { zone->ctx, &g->ledger, &g->version,
		params->anchors };
	const uint64_t before = findings->faults.errors;
	int status;

	g->ctx = zone->ctx;
	g->params = params;
	zw_ledger_init(&g->ledger, zone->apex);
	if ((status = observe(g, e)) != 0 || findings->verdict == ZW_BAD)
		return status;
	if ((status = zw_version_of(&g->version, zone, e)) == 0)
		status = zw_step_judge(&step, &findings->faults, e);
	if (findings->faults.errors > before)
		findings->verdict = ZW_BAD;
	return status;
}

int
zw_gate_announce(struct zw_gate *g, bool passing, struct zw_error *e)
{
	const char *path = g->params->ledger_path;

	if (path == NULL || (!passing && !g->has_news))
		return 0;
	if (passing &&
	    zw_ledger_announce(&g->ledger, &g->version, g->ctx->now, e) != 0)
		return -1;
	return zw_ledger_write(&g->ledger, path, g->ctx->now, e);
}

/* A signature that names one of the zone's keys may be good by a ref's. */
static bool
may_vouch(const struct zw_ctx *ctx, const struct zw_verify_params *checks)
{
	for (enum zw_code rule = 0; rule < ZW_CODES; rule++)
		if (ctx->waived[rule] && zw_rule_is(rule, ZW_OF_STEP))
			return false;
	return checks->refs.count == 0;
}

int
zw_gate_confirm(struct zw_gate *g, const struct zw_verify_params *checks,
    const struct zw_sha256 *file, struct zw_error *e)
{
	const char *path = g->params->ledger_path;
	struct zw_ledger *l = &g->ledger;
	int64_t now = ZW_MAX(g->ctx->now, l->updated);
	struct zw_passed passed = { 0 };

	if (path == NULL)
		return 0;
	if (may_vouch(g->ctx, checks) &&
	    zw_passed_make(&passed, g->ctx, checks->signature_only, file, e) !=
		0)
		return -1;
	if (l->pending.exists) {
		if (zw_ledger_confirm(l, &g->version, now, e) != 0)
			return -1;
	} else if (!passed.exists || !zw_is_recorded(&l->served, &g->version) ||
	    zw_passed_equal(&l->served.passed, &passed)) {
		return 0;
	}
	l->served.passed = passed;
	return zw_ledger_write(l, path, now, e);
}

void
zw_gate_free(struct zw_gate *g)
{
	zw_ledger_free(&g->ledger);
	zw_version_free(&g->version);
}

int
zw_peers_review(const struct zw_ctx *ctx, const struct zw_version *own,
    const struct zw_version *peer, struct zw_error *e)
{
	struct zw_ledger ledger;
	int status;

	zw_ledger_init(&ledger, own->rrsets.apex);
	if ((status = zw_ledger_see_peers(&ledger, peer, 1, ctx->now, e)) == 0)
		status =
		    zw_step_review((struct zw_step_input){ ctx, &ledger, own },
			e);
	zw_ledger_free(&ledger);
	return status;
}
