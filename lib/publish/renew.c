/*
 * After a failure, the published version is signed again as it is.  Its keys
 * keep the roles that they have in it, whatever their files say by now.
 */
#include "dnssec/rrsig.h"
#include "publish/publishing.h"

/* The policy gives the lifetime of signatures, and nothing else. */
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
	p->expiration = timed.expiration;
	p->keyset_expiration = timed.keyset_expiration;
	p->refresh = timed.refresh;
	p->jitter = timed.jitter;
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
			return zw_fail(e,
			    "the clock says %s, which is before %s was signed",
			    ZW_STAMP(z->ctx.now), z->outcome.file);
	return 0;
}

static int
find_signers(struct zw_publishing *z, struct zw_keyring *ring,
    struct zw_error *e)
{
	for (size_t i = 0; i < z->state.ring.count; i++) {
		const struct zw_role role = zw_role_in(z->state.ring.at[i].key,
		    &z->release.previous.zone->top);

		if (role.active && zw_keyring_borrow(ring, role, e) != 0)
			return -1;
	}
	return zw_keyring_close(ring, &z->ctx, z->member->zone, e);
}

static int
release(struct zw_publishing *z, const struct zw_keyring *ring,
    struct zw_error *e)
{
	struct zw_sign_params p;

	if (set_params(z, &p, e) != 0 || zw_publishing_reconcile(z, e) != 0)
		return -1;
	return zw_publishing_release(z, ring, z->release.previous.zone, p, e);
}

int
zw_publishing_renew(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_release *r = &z->release;
	struct zw_keyring ring = { 0 };
	int status = -1;

	if (zw_publishing_load_previous(z, e) != 0)
		return -1;
	if (r->previous.zone == NULL || zw_zone_is_unsigned(r->previous.zone))
		return 0;
	if (check_clock(z, e) != 0)
		return -1;
	/* Only a response can renew what an offline KSK has signed. */
	if (z->kasp != NULL && z->kasp->offline_ksk &&
	    zw_publishing_reconcile(z, e) == 0)
		status = zw_publishing_sign(z, r->previous.zone, e);
	if (status != 0 && !r->is_out && find_signers(z, &ring, e) == 0 &&
	    (status = release(z, &ring, e)) != 0 && !r->is_out) {
		/* A ledger that cannot be written must not let signatures
		 * expire. */
		zw_state_drop_ledger(&z->state);
		status = release(z, &ring, e);
	}
	zw_keyring_free(&ring);
	if (z->outcome.replaced)
		zw_publishing_say(z,
		    "renewed with its last published contents");
	return status;
}
