/*
 * After a failure, the published version is signed again as it is.  Its keys
 * keep the roles that they have in it, whatever their files say by now.
 */
#include "base/file.h"
#include "dnssec/rrsig.h"
#include "publish/publishing.h"

struct search {
	const struct zw_publishing *z;
	struct zw_keyring ring;
};

static bool
has_signed(const struct zw_key *key, const struct zw_rrset *set)
{
	for (size_t i = 0; set != NULL && i < set->nsigs; i++) {
		struct zw_rrsig sig = zw_rrsig_unpack(set->sigs[i].rdata);

		if (sig.tag == key->fields.tag &&
		    sig.algorithm == key->fields.algorithm)
			return true;
	}
	return false;
}

/* It may have been revoked by its times, which leaves its file as it was. */
static struct zw_role
role_in(const struct zw_node *apex, struct zw_key *key)
{
	const struct zw_rrset *keys = zw_node_find(apex, ZW_DNSKEY);
	struct zw_role role = { key };

	for (size_t i = 0; keys != NULL && i < keys->count; i++) {
		if (!zw_dnskey_same(keys->rrs[i].rdata, key->rr.rdata))
			continue;
		role.published = true;
		zw_key_set_flags(key,
		    zw_dnskey_unpack(keys->rrs[i].rdata).flags);
	}
	role.ksk = has_signed(key, keys);
	role.zsk = has_signed(key, zw_node_find(apex, ZW_SOA));
	role.active = role.ksk || role.zsk;
	return role;
}

/* A damaged file may be why the zone failed, and need not be of a signer. */
static int
add_signer(void *arg, const char *path, struct zw_error *e)
{
	struct search *s = arg;
	struct zw_role role;
	struct zw_key *key;

	if (!zw_is_key_path(path, ".key") ||
	    !zw_key_path_has_owner(path, s->z->member->zone) ||
	    (key = zw_key_read(&s->z->ctx, path, e)) == NULL)
		return 0;
	role = role_in(&s->z->previous->top, key);
	if (!role.active || !key->has_private || key->external ||
	    zw_keyring_find(&s->ring, key->rr.rdata) != NULL) {
		zw_key_free(key);
		return 0;
	}
	if (zw_keyring_add(&s->ring, key, false, e) != 0)
		return -1;
	s->ring.at[s->ring.count - 1] = role;
	return 0;
}

/* The policy gives the lifetime of signatures, and nothing else. */
static int
set_params(const struct zw_publishing *z, struct zw_sign_params *p,
    struct zw_error *e)
{
	const struct zw_sign_params timed = zw_publishing_params(z,
	    z->kasp != NULL ? z->kasp : zw_kasp_built_in("default"));
	struct zw_denial chain = { 0 };

	if (zw_denial_detect(z->previous, &chain, e) != 0)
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
	const struct zw_rrset *soa = zw_node_find(&z->previous->top, ZW_SOA);

	for (size_t i = 0; i < soa->nsigs; i++)
		if (zw_time_near(zw_rrsig_unpack(soa->sigs[i].rdata).inception,
			z->ctx.now) > z->ctx.now)
			return zw_fail(e,
			    "the clock says %s, which is before %s was signed",
			    ZW_STAMP(z->ctx.now), z->outcome.file);
	return 0;
}

/* A ledger that cannot be read or written must not let signatures expire. */
static int
release(struct zw_publishing *z, const struct zw_keyring *ring,
    struct zw_error *e)
{
	struct zw_sign_params p;

	if (set_params(z, &p, e) != 0)
		return -1;
	if (zw_publishing_reconcile(z, e) == 0 &&
	    zw_publishing_release(z, ring, z->previous, p, ZW_RELEASE_GATED,
		e) == 0)
		return 0;
	if (z->is_released)
		return -1;
	return zw_publishing_release(z, ring, z->previous, p,
	    ZW_RELEASE_UNRECORDED, e);
}

int
zw_publishing_renew(struct zw_publishing *z, struct zw_error *e)
{
	struct search s = { z };
	int status = -1;

	if (zw_publishing_load_previous(z, e) != 0)
		return -1;
	if (z->previous == NULL || zw_zone_is_unsigned(z->previous))
		return 0;
	if (check_clock(z, e) != 0)
		return -1;
	/* Only a response can renew what an offline KSK has signed. */
	if (z->kasp != NULL && z->kasp->offline_ksk)
		status = zw_publishing_follow(z, z->previous, e);
	if (status != 0 && !z->is_released &&
	    zw_dir_each(z->paths.keys, add_signer, &s, e) == 0 &&
	    zw_keyring_close(&s.ring, &z->ctx, z->member->zone, e) == 0)
		status = release(z, &s.ring, e);
	zw_keyring_free(&s.ring);
	if (z->outcome.replaced)
		zw_putf(&z->outcome.news,
		    "%s: renewed with its last published contents\n",
		    ZW_NAME(z->member->zone));
	return status;
}
