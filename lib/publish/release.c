#include "publish/release.h"
#include "check/gate.h"
#include "dnssec/rrsig.h"
#include "zone/printed.h"
#include "zone/write.h"

static bool
is_open(const struct zw_release *r)
{
	return r->out != NULL && r->out->name != NULL;
}

static bool
reread(struct zw_release *r, const struct zw_store *source, enum zw_form form)
{
	struct zw_published *p = &r->written;
	struct zw_error ignored;
	struct zw_tap tap;

	if (!r->rereads || zw_hashing_start(&tap, &ignored) != 0)
		return false;
	p->zone =
	    zw_store_reread(&(struct zw_printed){ r->out->temporary,
				{ &r->ctx->codes, form },
				r->previous.zone != NULL ? r->previous.zone :
							   source,
				&tap },
		&ignored);
	if (zw_hashing_end(&tap, p->zone != NULL ? 0 : -1, &p->sum, &ignored) ==
	    0)
		return true;
	zw_store_free(p->zone);
	p->zone = NULL;
	return false;
}

int
zw_release_sign(struct zw_release *r, const struct zw_keyring *ring,
    const struct zw_store *source, struct zw_sign_params params,
    struct zw_error *e)
{
	const bool direct = is_open(r) && r->out->temporary[0] != '\0';
	const char *name = direct ? r->out->temporary : r->path;
	struct zw_output memory = { .memory = &r->text };
	struct zw_bytes text;

	params.previous = r->previous.zone;
	params.previous_passed = r->previous.has_passed;
	if (r->previous.has_floor) {
		params.serial_policy = ZW_SERIAL_GIVEN;
		params.serial =
		    zw_serial_diff(source->serial, r->previous.floor) > 0 ?
		    source->serial :
		    r->previous.floor + 1;
	}
	if (zw_sign_zone(ring, source, &params, direct ? r->out : &memory,
		&r->signing, e) != 0)
		return -1;
	text = zw_buf_bytes(&r->text);
	if (!(direct && reread(r, source, params.form)) &&
	    zw_published_load(&r->written, r->ctx,
		&(struct zw_input){ &name, direct ? NULL : &text, 1,
		    source->apex, .no_include = true },
		0, e) != 0)
		return -1;
	r->zone = r->written.zone;
	return 0;
}

static bool
is_as_valid(const struct zw_store *zone, const struct zw_store *previous)
{
	return previous != NULL && !zw_zone_is_unsigned(previous) &&
	    zw_rrset_validity(zw_node_find(&zone->top, ZW_SOA)) >=
	    zw_rrset_validity(zw_node_find(&previous->top, ZW_SOA));
}

/* Such faults are still errors to the context. */
static void
excuse_old_faults(struct zw_release *r)
{
	struct zw_findings *faults = &r->result.faults;

	for (size_t i = 0; i < faults->count; i++)
		if (!r->tolerates(r->arg, faults->at[i].code))
			return;
	if (faults->errors > faults->count)
		return;
	for (size_t i = 0; i < faults->count; i++)
		zw_tell(r->ctx, &faults->at[i]);
	faults->count = faults->errors = 0;
	r->result.verdict = ZW_GOOD;
}

static bool
has_peer(const struct zw_cache *c)
{
	for (size_t i = 0; i < c->entries.count; i++)
		if (c->entries.at[i].source == ZW_PEER &&
		    c->entries.at[i].until == ZW_NEVER)
			return true;
	return false;
}

int
zw_release_judge(struct zw_release *r, struct zw_error *e)
{
	struct zw_zone_state *s = r->state;
	struct zw_verify_params checks = r->checks;
	struct zw_findings *faults = &r->result.faults;
	uint64_t own;

	/*
	 * Signatures that are no briefer than the published ones do no new
	 * harm.
	 */
	checks.must_last &= !is_as_valid(r->zone, r->previous.zone);
	checks.skips_glue = r->written.zone != NULL;
	checks.passed = r->previous.has_passed ? r->previous.zone : NULL;
	if (zw_verify_zone(r->zone, &checks, &r->result, e) != 0)
		return -1;
	if (r->result.verdict == ZW_BAD && r->tolerates != NULL)
		excuse_old_faults(r);
	if (s == NULL)
		return 0;
	s->ledger_changed |= r->npeers > 0 || has_peer(&s->ledger.cache);
	if (zw_ledger_see_peers(&s->ledger, r->peers, r->npeers, r->ctx->now,
		e) != 0)
		return -1;
	if (r->result.verdict == ZW_BAD)
		return 0;
	own = faults->errors;
	if (zw_version_of(&r->version, r->zone, e) != 0 ||
	    zw_gate_judge(&(struct zw_gate){ r->ctx, &s->ledger, &r->version,
			      &checks.anchors },
		faults, e) != 0)
		return -1;
	if (faults->errors > own)
		r->result.verdict = ZW_BAD;
	return 0;
}

/* Writes a zone that was not signed here, and hashes it on its way. */
static int
write_zone(struct zw_release *r, struct zw_error *e)
{
	struct zw_tap tap;
	int status;

	if (zw_hashing_start(&tap, e) != 0)
		return -1;
	r->out->tap = r->state != NULL ? &tap : NULL;
	status = zw_hashing_end(&tap,
	    zw_store_publish(r->zone, r->style, r->out, e), &r->written.sum, e);
	r->out->tap = NULL;
	if (status == 0 && r->state == NULL && zw_output_is_file(r->out))
		zw_replacement_review(r->ctx, r->out->name, r->out->temporary);
	return status;
}

static int
replace(struct zw_release *r, struct zw_error *e)
{
	if (!is_open(r))
		return zw_output_replace(r->path, zw_buf_bytes(&r->text), e);
	if ((r->written.zone == NULL ?
		    write_zone(r, e) :
		    zw_output_flush(r->out, &r->text, e)) != 0)
		return -1;
	return zw_output_commit(r->out, e);
}

/* A signature that names one of the zone's keys may be good by a ref's. */
static bool
may_vouch(const struct zw_release *r)
{
	for (enum zw_code rule = 0; rule < ZW_CODES; rule++)
		if (r->ctx->waived[rule] && zw_rule_is(rule, ZW_OF_STEP))
			return false;
	return r->checks.refs.count == 0;
}

/* No wait counts from a version until the servers have been told of it. */
static int
confirm(struct zw_release *r, struct zw_error *e)
{
	struct zw_ledger *l = &r->state->ledger;
	struct zw_passed passed = { true, r->written.sum };
	int status;

	if ((l->pending.exists || r->signing.changed || r->must_reload) &&
	    r->reload != NULL && (status = r->reload(r->arg, e)) != 0)
		return status < 0 ? -1 : 0;
	r->is_confirmed = true;
	zw_tick(r->ctx);
	if (may_vouch(r) &&
	    zw_passed_make(&passed, r->ctx, r->checks.signature_only,
		&r->written.sum, e) != 0)
		return -1;
	if (l->pending.exists) {
		if (zw_ledger_confirm(l, &r->version,
			ZW_MAX(r->ctx->now, l->updated), e) != 0)
			return -1;
	} else if (!zw_is_recorded(&l->served, &r->version) ||
	    zw_passed_equal(&l->served.passed, &passed)) {
		return 0;
	}
	l->served.passed = passed;
	r->state->ledger_changed = true;
	return zw_state_commit(r->state, e);
}

/* Commits the state with the new version pending, and then writes that. */
static int
announce_and_replace(struct zw_release *r, struct zw_error *e)
{
	struct zw_ledger *l = &r->state->ledger;

	if (zw_ledger_announce(l, &r->version, r->ctx->now, e) != 0)
		return -1;
	if (r->written.zone != NULL && l->pending.exists)
		l->pending.passed = (struct zw_passed){ true, r->written.sum };
	r->state->ledger_changed = true;
	return zw_state_commit(r->state, e) != 0 ? -1 : replace(r, e);
}

/*
 * A version that stays in must leave the ledger, or a later commit would record
 * keys that no cache has, and that may have no files.
 */
static int
replace_or_retract(struct zw_release *r, struct zw_error *e)
{
	struct zw_zone_state *s = r->state;
	struct zw_ledger before;
	int status = zw_ledger_copy(&before, &s->ledger, e);

	if (status == 0 && announce_and_replace(r, e) != 0) {
		zw_ledger_free(&s->ledger);
		s->ledger = before;
		s->ledger_changed = true;
		return -1;
	}
	zw_ledger_free(&before);
	return status;
}

int
zw_release_publish(struct zw_release *r, struct zw_error *e)
{
	struct zw_zone_state *s = r->state;
	int status = 0;

	r->signing.changed |= r->written.zone == NULL;
	/*
	 * The old file stays, whatever form the signer has given its records.
	 */
	if (!r->signing.changed)
		r->written.sum = r->previous.sum;
	if (s != NULL)
		status = r->signing.changed ? replace_or_retract(r, e) :
					      zw_state_commit(s, e);
	else if (r->signing.changed)
		status = replace(r, e);
	if (status != 0)
		return -1;
	r->is_out = true;
	return s != NULL ? confirm(r, e) : 0;
}

void
zw_release_reset(struct zw_release *r)
{
	zw_store_free(r->written.zone);
	zw_buf_free(&r->text);
	zw_version_free(&r->version);
	zw_findings_free(&r->result.faults);
	memset(&r->zone, 0, sizeof(*r) - offsetof(struct zw_release, zone));
}
