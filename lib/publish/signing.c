/* Signing one zone of a run, and releasing it. */
#include "base/codec.h"
#include "base/file.h"
#include "publish/publishing.h"
#include "state/record.h"

/*
 * Those of a clock that was ahead would not come due, and so hold up a
 * rollover.
 */
bool
zw_publishing_signs_afresh(const struct zw_publishing *z)
{
	return z->was_rewound ||
	    z->state.status.expires > z->ctx.now + ZW_DAY +
		ZW_MAX(z->kasp->validity, z->kasp->dnskey_validity);
}

/*
 * A clock that has jumped ahead looks like a gap, so this is valid either way.
 */
struct zw_sign_params
zw_publishing_params(const struct zw_publishing *z)
{
	struct zw_sign_params p;

	zw_sign_params_init(&p, z->ctx.now);
	zw_sign_params_follow(&p, z->kasp, z->ctx.now);
	p.inception = ZW_MAX(p.inception - z->longest_gap,
	    ZW_MAX(p.expiration, p.keyset_expiration) - INT32_MAX);
	p.form = z->params->form;
	p.afresh = zw_publishing_signs_afresh(z);
	p.no_ksk = p.must_last = true;
	/* The source may be what is served so far. */
	if (p.serial_policy == ZW_SERIAL_DEFAULT)
		p.serial_policy = ZW_SERIAL_INCREMENT;
	return p;
}

static bool
keeps_osig(const struct zw_publishing *z)
{
	const struct zw_release *r = &z->release;
	const struct zw_rrset *new =
	    zw_node_find(&r->zone->top, z->ctx.codes.osig),
			      *old = r->previous.zone != NULL ?
	    zw_node_find(&r->previous.zone->top, z->ctx.codes.osig) :
	    NULL;

	return old != NULL && new != NULL &&zw_rrset_equal(old, new);
}

/*
 * An OSIG expires with no edit, and must not take the zone's own signatures
 * with it.
 */
static bool
tolerates(void *arg, enum zw_code rule)
{
	struct zw_publishing *z = arg;
	const bool is_old = z->is_renewal ?
	    !zw_is_signing_fault(rule) :
	    rule == ZW_RULE_OSIG && keeps_osig(z);

	z->has_old_faults |= is_old;
	return is_old;
}

/* A large zone, or one to be checked, goes to the file that will be renamed. */
static bool
needs_file(const struct zw_publishing *z, const struct zw_store *zone)
{
	return z->state.lock != NULL &&
	    (zone->size >= ZW_MIB ||
		z->params->commands[ZW_ON_CHECK].count > 0);
}

int
zw_publishing_draft(struct zw_publishing *z, const struct zw_keyring *ring,
    const struct zw_store *zone, struct zw_sign_params params,
    struct zw_error *e)
{
	struct zw_ledger *l = &z->state.ledger;
	struct zw_release *r = &z->release;

	zw_release_reset(r);
	zw_output_abort(r->out);
	z->change = (struct zw_change){ 0 };
	l->propagation = z->kasp->propagation;
	l->parent_propagation = z->kasp->parent_propagation;
	r->checks = (struct zw_verify_params){ params.signature_only,
		.may_be_unsigned = true, .refs = z->refs };
	r->tolerates = tolerates;
	r->rereads = !z->params->full && zone->size >= ZW_MIB;
	params.is_verified_later = true;
	r->previous.has_passed = !z->params->full && r->previous.zone != NULL &&
	    zw_ledger_vouches(l, &z->ctx, params.signature_only,
		&r->previous.sum);
	/* The responses have fixed when an offline KSK leaves. */
	z->ctx.waived[ZW_RULE_DS_UNSEEN] |= params.keyset != NULL;
	/*
	 * The key set of a clock that was ahead is not valid yet, so caches
	 * lose nothing.
	 */
	if (params.keyset != NULL && z->was_rewound)
		z->ctx.waived[ZW_RULE_KEY_EARLY] =
		    z->ctx.waived[ZW_RULE_KEY_GONE] = true;
	if ((needs_file(z, zone) && zw_output_open(r->out, r->path, e) != 0) ||
	    zw_release_sign(r, ring, zone, params, e) != 0)
		return -1;
	zw_publishing_mute(z);
	if (zw_release_judge(r, e) != 0)
		return -1;
	zw_verify_result_tell(&z->ctx, &r->result, ZW_ERRORS_MAX);
	zw_publishing_mute(z);
	if (r->result.verdict != ZW_GOOD)
		return zw_fail(e, "the new version has not passed the gate");
	return z->must_stay_secure ? zw_publishing_check_path(z, e) : 0;
}

/* The end of the last bundle is the zone's next step. */
int
zw_publishing_load_keyset(struct zw_publishing *z, const struct zw_store *zone,
    struct zw_keyset *keyset, struct zw_error *e)
{
	const struct zw_input like = { .fallback = zone->apex,
		.no_include = true };
	struct zw_zone_outcome *o = &z->outcome;
	int64_t end;

	if (zw_keyset_load(keyset, zone, z->paths.keyset, &like, e) != 0)
		return zw_fail_within(e, "policy %s has offline-ksk",
		    z->kasp->name);
	/*
	 * A response cannot be made valid under both clocks, as our own
	 * signatures are.
	 */
	if (zw_publishing_has_lapsed(z) && keyset->inception > z->last_run &&
	    zw_refuse(&z->ctx, ZW_RULE_LAPSED, NULL, e,
		"if this clock is ahead, the offline KSK's key set of %s is "
		"not valid yet, so it is left to the next run: check the clock",
		ZW_TIME(keyset->inception)) != 0)
		return -1;
	end = keyset->response_end;
	keyset->response_end = 0;
	if (end == 0 || o->next.len > 0)
		return 0;
	o->health.next_step = end - ZW_RESPONSE_NOTICE;
	zw_putf(&o->next,
	    "have the next request signed, since the response runs out at %s",
	    ZW_TIME(end));
	if (end - z->ctx.now < z->kasp->refresh)
		zw_reportf(&z->ctx, ZW_LEVEL_ERROR, ZW_RULE_KEYSET_EXPIRES,
		    NULL, "%s", zw_buf_text(&o->next));
	else if (o->health.next_step < z->ctx.now)
		zw_publishing_say(z, "%s", zw_buf_text(&o->next));
	return 0;
}

static json_t *
json_of_sum(const struct zw_sha256 *sum)
{
	struct zw_buf hex = { 0 };
	json_t *text;

	zw_encode(&hex, ZW_HEX_LOWER,
	    (struct zw_bytes){ sum->octets, sizeof(sum->octets) });
	text = json_string(zw_buf_text(&hex));
	zw_buf_free(&hex);
	return text;
}

static void
record_version(struct zw_publishing *z)
{
	const struct zw_release *r = &z->release;
	const struct zw_findings *findings = &z->outcome.findings;
	bool is_recorded[ZW_CODES] = { false };

	zw_record(&z->state, z->is_renewal ? "renewal" : "version",
	    json_pack("{sI so so sI sI so}", "serial",
		(json_int_t)r->zone->serial, "file_sha256",
		json_of_sum(&r->written.sum), "source_sha256",
		z->is_renewal ? json_null() : json_of_sum(&z->source_sum),
		"added", (json_int_t)z->change.added, "removed",
		(json_int_t)z->change.removed, "keys",
		zw_record_keys(&r->zone->top)));
	for (size_t i = 0; i < findings->count && !z->is_renewal; i++) {
		const struct zw_finding f = findings->at[i];

		if (f.level != ZW_LEVEL_WARNING || !z->ctx.waived[f.code] ||
		    is_recorded[f.code])
			continue;
		is_recorded[f.code] = true;
		zw_record(&z->state, "waiver",
		    json_pack("{ss so}", "rule", zw_rule_name(f.code), "text",
			zw_json_text(f.text)));
	}
}

int
zw_publishing_release(struct zw_publishing *z, struct zw_error *e)
{
	struct zw_zone_outcome *o = &z->outcome;
	struct zw_release *r = &z->release;
	const bool was_pending =
	    z->state.ledger.pending.exists || r->must_reload;
	int status = 0;

	if (z->state.lock != NULL && (status = zw_release_publish(r, e)) != 0 &&
	    !r->is_out)
		return -1;
	if (r->is_out && r->signing.changed)
		record_version(z);
	if (r->is_out)
		zw_publishing_keep_index(z);
	o->replaced = r->signing.changed;
	o->pending = r->is_out ? !r->is_confirmed || status != 0 : was_pending;
	o->has_serial = true;
	o->serial = r->zone->serial;
	o->health.expires = r->result.earliest_expiration;
	if (o->replaced || was_pending != o->pending)
		o->health.result = ZW_CHANGED;
	return status;
}
