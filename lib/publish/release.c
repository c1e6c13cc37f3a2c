/* A version's way out: signer, verifier, gate, file, servers and ledger. */
#include <errno.h>
#include <unistd.h>

#include "base/file.h"
#include "check/gate.h"
#include "publish/publishing.h"

/* A version in the making. */
struct draft {
	struct zw_output out;
	struct zw_buf text; /* if OUT is to memory */
	struct zw_sign_result result;
	struct zw_store *zone;
	struct zw_sha256 sum; /* of the text that ZONE was read from */
	struct zw_verify_params checks;
	struct zw_verify_result findings;
	struct zw_gate_params gating;
	struct zw_gate gate;
};

static void
draft_free(struct draft *d)
{
	zw_output_abort(&d->out);
	zw_gate_free(&d->gate);
	zw_findings_free(&d->findings.faults);
	zw_store_free(d->zone);
	zw_buf_free(&d->text);
}

static struct zw_store *
load_signed(const struct zw_publishing *z, const char *path,
    const struct zw_bytes *text, struct zw_sha256 *sum, struct zw_error *e)
{
	const struct zw_input in = { &path, text, 1, z->member->zone,
		.no_include = true };

	return zw_store_load_hashed(&z->ctx, &in,
	    ZW_STORE_ZONE | ZW_STORE_QUIET, sum, e);
}

int
zw_publishing_load_previous(struct zw_publishing *z, struct zw_error *e)
{
	const char *file = z->outcome.file;

	if (z->previous != NULL || (access(file, F_OK) != 0 && errno == ENOENT))
		return 0;
	if ((z->previous = load_signed(z, file, NULL, &z->previous_sum, e)) ==
	    NULL)
		return zw_fail(e,
		    "%s; restore the published file, or remove it", e->text);
	return 0;
}

/* The file was lost, is from a backup, or was not replaced as announced. */
static void
set_floor(struct zw_publishing *z, const struct zw_ledger *l,
    const struct zw_version *there)
{
	const struct zw_recorded *last =
	    l->pending.exists ? &l->pending : &l->served;

	z->floor = last->serial;
	z->has_floor = last->exists;
	if (z->previous == NULL)
		return;
	if (zw_serial_diff(there->serial, z->floor) > 0)
		z->floor = there->serial;
	z->has_floor &=
	    z->floor != there->serial || !zw_is_recorded(last, there);
}

/* While a version is pending, the file may be an earlier one that was too. */
static int
learn(struct zw_publishing *z, struct zw_ledger *l,
    const struct zw_version *there, struct zw_error *e)
{
	if (z->previous == NULL || l->pending.exists ||
	    zw_is_recorded(&l->served, there))
		return 0;
	zw_warn(&z->ctx, ZW_RULE_PREVIOUS_UNKNOWN, NULL,
	    "the ledger does not know %s: it counts as published now, and all "
	    "waits start again",
	    z->outcome.file);
	if (zw_ledger_confirm(l, there, z->ctx.now, e) != 0)
		return -1;
	return z->params->dry_run ?
	    0 :
	    zw_ledger_write(l, z->paths.ledger, z->ctx.now, e);
}

/* Whether the published file is the ledger's last word. */
static bool
is_in_step(const struct zw_publishing *z, const struct zw_ledger *l)
{
	return z->previous != NULL && !z->params->full && !l->pending.exists &&
	    l->served.passed.exists &&
	    l->served.serial == z->previous->serial &&
	    zw_sha256_equal(&l->served.passed.file, &z->previous_sum);
}

int
zw_publishing_reconcile(struct zw_publishing *z, struct zw_error *e)
{
	struct zw_version there = { 0 };
	struct zw_ledger ledger;
	int status = 0;

	zw_ledger_init(&ledger, z->member->zone);
	if (zw_publishing_load_previous(z, e) != 0 ||
	    zw_ledger_read(&ledger, z->paths.ledger, z->ctx.now, e) < 0) {
		status = -1;
	} else if (is_in_step(z, &ledger)) {
		z->has_floor = false;
	} else if (z->previous == NULL ||
	    (status = zw_version_of(&there, z->previous, e)) == 0) {
		set_floor(z, &ledger, &there);
		status = learn(z, &ledger, &there, e);
	}
	zw_version_free(&there);
	zw_ledger_free(&ledger);
	return status;
}

struct zw_sign_params
zw_publishing_params(const struct zw_publishing *z, const struct zw_kasp *kasp)
{
	const struct zw_sign_params *asked = &z->params->sign;
	struct zw_sign_params p = *asked;

	p.inception = z->ctx.now - ZW_HOUR;
	zw_sign_params_follow(&p, kasp, z->ctx.now);
	if (asked->chain != ZW_CHAIN_NONE) {
		p.chain = asked->chain;
		p.opt_out = false;
		p.iterations = p.salt_len = ZW_UNSET;
	}
	return p;
}

/* A large zone goes to the file that will be renamed; a small one to memory. */
static int
sign(struct zw_publishing *z, struct draft *d, const struct zw_keyring *ring,
    const struct zw_store *zone, struct zw_sign_params *p, struct zw_error *e)
{
	const char *file = z->outcome.file;
	struct zw_bytes text;

	p->previous = z->previous;
	if (z->has_floor) {
		p->serial_policy = ZW_SERIAL_GIVEN;
		p->serial = zw_serial_diff(zone->serial, z->floor) > 0 ?
		    zone->serial :
		    z->floor + 1;
	}
	if (!z->on_caller || z->params->dry_run)
		d->out.memory = &d->text;
	else if (zw_output_open(&d->out, file, e) != 0)
		return -1;
	if (zw_sign_zone(ring, zone, p, &d->out, &d->result, e) != 0)
		return -1;
	text = zw_buf_bytes(&d->text);
	d->zone = d->out.memory != NULL ?
	    load_signed(z, file, &text, &d->sum, e) :
	    load_signed(z, d->out.temporary, NULL, &d->sum, e);
	if (d->zone == NULL)
		return -1;
	if (d->result.changed ||
	    d->zone->has_generic == z->previous->has_generic)
		return 0;
	/* A change in the form of its types is a new version to the servers. */
	z->has_floor = true;
	z->floor = z->previous->serial;
	draft_free(d);
	*d = (struct draft){ 0 };
	return sign(z, d, ring, zone, p, e);
}

static int
judge(struct zw_publishing *z, struct draft *d, const struct zw_sign_params *p,
    enum zw_release_mode mode, struct zw_error *e)
{
	const struct zw_kasp *kasp =
	    z->kasp != NULL ? z->kasp : zw_kasp_built_in("default");
	bool recorded = mode == ZW_RELEASE_GATED;

	d->checks = (struct zw_verify_params){ p->signature_only,
		.may_be_unsigned = true,
		.passed = p->previous_passed ? z->previous : NULL };

	d->gating = (struct zw_gate_params){ recorded ? z->paths.ledger : NULL,
		.previous = recorded ? NULL : z->previous,
		.parents = z->parents, .propagation = kasp->propagation,
		.parent_propagation = kasp->parent_propagation };
	if (zw_verify_zone(d->zone, &d->checks, &d->findings, e) != 0 ||
	    (mode != ZW_RELEASE_TRIAL &&
		zw_gate_judge(&d->gate, d->zone, &d->gating, &d->findings, e) !=
		    0))
		return -1;
	zw_verify_result_tell(&z->ctx, &d->findings, ZW_ERRORS_MAX);
	if (d->findings.verdict != ZW_GOOD)
		return zw_fail(e, "the new version has not passed the gate");
	return 0;
}

static int
replace(struct zw_publishing *z, struct draft *d, struct zw_error *e)
{
	struct zw_zone_outcome *o = &z->outcome;

	if (z->params->dry_run)
		return zw_publishing_tell_change(z, d->zone, e);
	if (zw_gate_announce(&d->gate, true, e) != 0)
		return -1;
	if (d->result.needs_generic)
		zw_warn(&z->ctx, ZW_RULE_GENERIC, NULL,
		    "%s has types that stock servers load only in generic form",
		    o->file);
	return d->out.memory != NULL ?
	    zw_output_replace(o->file, zw_buf_bytes(&d->text), e) :
	    zw_output_commit(&d->out, e);
}

/* No wait counts from a version until the servers have been told of it. */
static int
deliver(struct zw_publishing *z, struct draft *d, struct zw_error *e)
{
	struct zw_zone_outcome *o = &z->outcome;

	if (!o->replaced && zw_gate_announce(&d->gate, false, e) != 0)
		return -1;
	o->pending |= o->replaced;
	if (o->pending && z->params->command != NULL &&
	    zw_publishing_notify(z, e) != 0)
		return -1;
	zw_publishing_tick(z);
	if (zw_gate_confirm(&d->gate, &d->checks, &d->sum, e) != 0)
		return -1;
	z->was_delivered |= o->pending;
	o->pending = false;
	return 0;
}

static int
release(struct zw_publishing *z, struct draft *d, struct zw_error *e)
{
	struct zw_zone_outcome *o = &z->outcome;

	if (d->result.changed && replace(z, d, e) != 0)
		return -1;
	z->is_released = true;
	o->replaced = d->result.changed;
	o->pending = d->gate.ledger.pending.exists;
	o->has_serial = true;
	o->serial = d->zone->serial;
	o->health.expires =
	    d->findings.signatures > 0 ? d->findings.earliest_expiration : 0;
	return z->params->dry_run ? 0 : deliver(z, d, e);
}

int
zw_publishing_release(struct zw_publishing *z, const struct zw_keyring *ring,
    const struct zw_store *zone, struct zw_sign_params params,
    enum zw_release_mode mode, struct zw_error *e)
{
	struct draft d = { 0 };
	struct zw_error ignored; /* The gate reads the ledger too. */
	int status;

	params.previous_passed = z->previous != NULL && !z->params->full &&
	    zw_has_passed(z->paths.ledger, z->previous, params.signature_only,
		&z->previous_sum, &ignored) > 0;
	status = sign(z, &d, ring, zone, &params, e) != 0 ||
		judge(z, &d, &params, mode, e) != 0 ?
	    -1 :
	    release(z, &d, e);

	draft_free(&d);
	return status;
}
