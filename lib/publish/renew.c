/*
 * After a failure, the published version is signed again as it is.  Its keys
 * keep the roles that they have in it, whatever their files say by now.
 */
#include "base/file.h"
#include "dnssec/rrsig.h"
#include "publish/publishing.h"

/* The settings give the lifetime of signatures, and nothing else. */
static int
set_params(const struct zw_publishing *z, struct zw_sign_params *p,
    struct zw_error *e)
{
	const struct zw_sign_params timed = zw_publishing_params(z);
	struct zw_denial chain = { 0 };

	if (zw_denial_detect(z->release.previous.zone, &chain, e) != 0)
		return -1;
	zw_sign_params_init(p, z->ctx.now);
	p->form = timed.form;
	p->serial_policy = timed.serial_policy;
	p->inception = timed.inception;
	p->expiration = timed.expiration;
	p->keyset_expiration = timed.keyset_expiration;
	p->refresh = timed.refresh;
	p->jitter = timed.jitter;
	p->afresh = timed.afresh;
	p->no_ksk = p->is_renewal = true;
	p->signature_only = chain.kind == ZW_CHAIN_NONE;
	return 0;
}

/* Signatures made by a clock that has stepped back may have expired already. */
static int
check_clock(const struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_rrset *soa =
	    zw_node_find(&z->release.previous.zone->top, ZW_SOA);

	for (size_t i = 0; i < soa->nsigs; i++)
		if (zw_time_near(zw_rrsig_unpack(soa->sigs[i].rdata).inception,
			z->ctx.now) > z->ctx.now)
			return zw_refuse(&z->ctx, ZW_RULE_CLOCK, NULL, e,
			    "the clock says %s, which is before %s was signed",
			    ZW_TIME(z->ctx.now), z->outcome.file);
	return 0;
}

/*
 * With an offline KSK's KEYSET, each of its ZSKs signs, so that any cache has
 * one.
 */
static int
try_once(struct zw_publishing *z, const struct zw_keyset *keyset,
    struct zw_error *e)
{
	const struct zw_store *zone = z->release.previous.zone;
	struct zw_keyring ring = { 0 };
	struct zw_records osigs = { 0 };
	struct zw_sign_params p;
	struct zw_error cause;
	int status = -1;

	if (set_params(z, &p, e) == 0 && zw_publishing_reconcile(z, e) == 0 &&
	    zw_ring_as_signed(&ring, z,
		keyset != NULL ? &keyset->node : &zone->top, keyset != NULL,
		e) == 0) {
		p.keyset = keyset;
		if (zw_publishing_make_osigs(z, &ring, keyset, &osigs,
			&cause) == 0)
			p.additions = &osigs;
		else
			zw_report(&z->ctx, ZW_LEVEL_ERROR, &cause);
		status = zw_publishing_draft(z, &ring, zone, p, e);
	}
	zw_keyring_free(&ring);
	zw_records_free(&osigs);
	if (status != 0 || (status = zw_publishing_release(z, e)) == 0 ||
	    z->release.is_out || z->state.ledger_path == NULL)
		return status;
	/* A ledger that cannot be written must not let signatures expire. */
	zw_state_drop_ledger(&z->state);
	return try_once(z, keyset, e);
}

/*
 * A step that some caches fail on does less harm than expiry, on which all do.
 */
static void
turn_to_last_resort(struct zw_publishing *z)
{
	z->must_stay_secure |= !z->ctx.waived[ZW_RULE_DS_PATH];
	z->ctx = zw_ctx_waiving(&z->ctx, ZW_OF_STEP);
}

/* Tries again without the gate's refusals if expiry is near. */
static int
try_hard(struct zw_publishing *z, const struct zw_keyset *keyset,
    struct zw_error *e)
{
	const int status = try_once(z, keyset, e);

	if (status == 0 || z->release.is_out ||
	    z->ctx.now + z->kasp->refresh / 2 < zw_publishing_expiry(z))
		return status;
	turn_to_last_resort(z);
	return try_once(z, keyset, e);
}

static int
renew_previous(struct zw_publishing *z, struct zw_error *e)
{
	struct zw_keyset keyset = { 0 };
	int status = -1;

	/* What is published is no reason to refuse. */
	z->is_renewal = true;
	z->ctx = zw_ctx_waiving(&z->ctx, ZW_OF_SIGNER | ZW_OF_VERIFIER);
	z->ctx.waived[ZW_RULE_UNSIGNED_KEYSET] = false;
	if (check_clock(z, e) != 0)
		return -1;
	/* Only a response can renew what an offline KSK has signed. */
	if (zw_is_folder(z->paths.keyset) &&
	    zw_publishing_load_keyset(z, z->release.previous.zone, &keyset,
		e) == 0)
		status = try_hard(z, &keyset, e);
	zw_records_free(&keyset.records);
	if (status != 0 && !z->release.is_out)
		status = try_hard(z, NULL, e);
	if (z->outcome.replaced)
		zw_publishing_say(z,
		    "renewed with its last published contents");
	return status;
}

/* As in try_hard(), no step is refused once expiry is near. */
static int
stand_still_hard(struct zw_publishing *z, struct zw_error *e)
{
	const int status = zw_publishing_stand_still(z, e);

	if (status == 0 || z->release.is_out || zw_publishing_may_hold(z))
		return status;
	turn_to_last_resort(z);
	return zw_publishing_stand_still(z, e);
}

int
zw_publishing_renew(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_release *r = &z->release;
	enum zw_file_trust trust;
	int status;

	if (z->state.settings.kasp != NULL)
		z->kasp = z->state.settings.kasp;
	zw_publishing_mute(z);
	if (zw_publishing_load_previous(z, e) != 0)
		return -1;
	if (r->previous.zone != NULL ? zw_zone_is_unsigned(r->previous.zone) :
				       z->state.status.expires == 0 &&
		    zw_ledger_served(&z->state.ledger, ZW_CACHED_DNSKEY).keys ==
			0)
		return 0;
	if ((trust = zw_publishing_trust(z)) == ZW_FILE_WHOLE)
		return renew_previous(z, e);
	/* The source is the better witness then. */
	if (zw_publishing_has_version(z) && !z->is_elsewhere) {
		if ((status = stand_still_hard(z, e)) == 0 || r->is_out)
			return status;
		zw_state_abandon(&z->state);
		if (trust == ZW_FILE_UNKNOWN && e->code == ZW_RULE_DS_PATH)
			return -1;
	}
	if (trust == ZW_FILE_UNKNOWN)
		return zw_fail(e, "%s %s", z->outcome.file,
		    r->previous.zone == NULL ?
			"is lost, and the source cannot take its place" :
			"is not known to the state, and does not verify with "
			"its keys");
	zw_reportf(&z->ctx, ZW_LEVEL_ERROR, ZW_RULE_PREVIOUS_UNKNOWN, NULL,
	    "nothing shows that the glue and the delegations in %s are as we "
	    "wrote them",
	    z->outcome.file);
	return renew_previous(z, e);
}
