/* Signing one zone of a run, and releasing it. */
#include "base/file.h"
#include "publish/publishing.h"

int
zw_publishing_load_previous(struct zw_publishing *z, struct zw_error *e)
{
	const char *file = z->outcome.file;
	const struct zw_input in = { &file, NULL, 1, z->member->zone,
		.no_include = true };

	if (z->release.previous.zone != NULL || zw_is_missing(file) ||
	    zw_published_load(&z->release.previous, &z->ctx, &in, 0, e) == 0)
		return 0;
	return zw_fail(e, "%s; restore the published file, or remove it",
	    e->text);
}

int
zw_publishing_reconcile(struct zw_publishing *z, struct zw_error *e)
{
	if (zw_publishing_load_previous(z, e) != 0)
		return -1;
	return zw_state_reconcile(&z->state, &z->release.previous, false, e);
}

const struct zw_kasp *
zw_publishing_kasp(const struct zw_publishing *z)
{
	return z->kasp != NULL ? z->kasp : zw_kasp_built_in("default");
}

struct zw_sign_params
zw_publishing_params(const struct zw_publishing *z)
{
	const struct zw_sign_params *asked = &z->params->sign;
	struct zw_sign_params p = *asked;

	p.inception = z->ctx.now - ZW_HOUR;
	zw_sign_params_follow(&p, zw_publishing_kasp(z), z->ctx.now);
	if (asked->chain != ZW_CHAIN_NONE) {
		p.chain = asked->chain;
		p.opt_out = false;
		p.iterations = p.salt_len = ZW_UNSET;
	}
	return p;
}

/* A large zone goes to the file that will be renamed; a small one to memory. */
static int
draft(struct zw_publishing *z, const struct zw_keyring *ring,
    const struct zw_store *zone, struct zw_sign_params params,
    struct zw_error *e)
{
	struct zw_release *r = &z->release;

	zw_release_reset(r);
	zw_output_abort(r->out);
	if (zone->size >= ZW_MIB && z->state.lock != NULL &&
	    zw_output_open(r->out, r->path, e) != 0)
		return -1;
	params.is_verified_later = true;
	return zw_release_sign(r, ring, zone, params, e);
}

int
zw_publishing_release(struct zw_publishing *z, const struct zw_keyring *ring,
    const struct zw_store *zone, struct zw_sign_params params,
    struct zw_error *e)
{
	struct zw_zone_outcome *o = &z->outcome;
	struct zw_ledger *l = &z->state.ledger;
	struct zw_release *r = &z->release;
	const bool was_pending = l->pending.exists;
	int status = 0;

	l->propagation = zw_publishing_kasp(z)->propagation;
	l->parent_propagation = zw_publishing_kasp(z)->parent_propagation;
	r->checks = (struct zw_verify_params){ params.signature_only,
		.may_be_unsigned = true };
	r->previous.has_passed = !z->params->full &&
	    zw_ledger_vouches(l, &z->ctx, params.signature_only,
		&r->previous.sum);
	if (draft(z, ring, zone, params, e) != 0 || zw_release_judge(r, e) != 0)
		return -1;
	zw_verify_result_tell(&z->ctx, &r->result, ZW_ERRORS_MAX);
	if (r->result.verdict != ZW_GOOD)
		return zw_fail(e, "the new version has not passed the gate");
	if (z->state.lock != NULL && (status = zw_release_publish(r, e)) != 0 &&
	    !r->is_out)
		return -1;
	o->replaced = r->signing.changed;
	o->pending = l->pending.exists || status != 0;
	o->has_serial = true;
	o->serial = r->zone->serial;
	o->health.expires = r->result.earliest_expiration;
	if (o->health.result == ZW_UNCHANGED &&
	    (o->replaced || was_pending != o->pending))
		o->health.result = ZW_CHANGED;
	return status;
}

/*
 * An offline KSK's key sets were settled when the request was signed.  The end
 * of the last one is the zone's next step.
 */
static int
load_keyset(struct zw_publishing *z, const struct zw_store *zone,
    struct zw_keyset *keyset, struct zw_error *e)
{
	const struct zw_input like = { .fallback = zone->apex,
		.no_include = true };
	struct zw_zone_outcome *o = &z->outcome;

	if (zw_keyset_load(keyset, zone, z->paths.keyset, &like, e) != 0)
		return zw_fail_within(e, "policy %s has offline-ksk",
		    z->kasp->name);
	if (keyset->response_end != 0 && o->next.len == 0) {
		o->health.next_step = keyset->response_end - ZW_RESPONSE_NOTICE;
		zw_putf(&o->next,
		    "have the next request signed, since the response runs out "
		    "at %s",
		    ZW_STAMP(keyset->response_end));
		/* The signer's warning would not be shown for an unchanged
		 * zone. */
		if (o->health.next_step < z->ctx.now)
			zw_publishing_say(z, "%s", zw_buf_text(&o->next));
	}
	keyset->response_end = 0;
	return 0;
}

int
zw_publishing_sign(struct zw_publishing *z, const struct zw_store *zone,
    struct zw_error *e)
{
	struct zw_sign_params params = zw_publishing_params(z);
	struct zw_keyring ring = { .may_be_idle = z->kasp->nkeys == 0 };
	struct zw_keyset keyset = { 0 };
	int status = 0;

	if (z->kasp->offline_ksk) {
		params.keyset = &keyset;
		status = load_keyset(z, zone, &keyset, e);
	}
	for (size_t i = 0; status == 0 && i < z->state.ring.count; i++)
		status = zw_keyring_borrow(&ring, z->state.ring.at[i], e);
	if (status != 0 ||
	    zw_keyring_close(&ring, &z->ctx, zone->apex, e) != 0 ||
	    zw_keyring_add_foreign(&ring, zone, e) != 0 ||
	    zw_publishing_release(z, &ring, zone, params, e) != 0)
		status = -1;
	/* The next run can then tell that there is nothing to do. */
	else if (z->state.lock != NULL && !z->kasp->offline_ksk)
		(void)zw_publishing_digest(z, &ring, z->state.status.digest, e);
	zw_keyring_free(&ring);
	zw_records_free(&keyset.records);
	return status;
}
