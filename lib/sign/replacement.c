/* A zone that replaces the previous one: what it keeps, and what must wait. */
#include "dns/rdata.h"
#include "dnssec/ds.h"
#include "dnssec/zonemd.h"
#include "sign/signing.h"

void
zw_sign_params_keep_zonemd(struct zw_sign_params *p)
{
	const struct zw_rrset *old = zw_node_find(&p->previous->top, ZW_ZONEMD);

	for (size_t i = 0; old != NULL && i < old->count; i++)
		p->zonemd |= zw_zonemd_bit(old->rrs[i].rdata);
}

/* The previous zone's KSKs whose times say nothing about a CDS. */
struct census {
	const struct zw_codes *codes;
	const struct zw_keyring *ring;
	const struct zw_rrset *request;
	size_t keys, requested;
};

static int
count_key(void *arg, const struct zw_rr *key, struct zw_error *e)
{
	struct census *c = arg;
	const struct zw_role *role = zw_keyring_find(c->ring, key->rdata);
	int match = 0;

	if (role != NULL && role->sync != ZW_SYNC_UNSTATED)
		return 0;
	for (size_t i = 0; match == 0 && i < c->request->count; i++)
		match =
		    zw_anchor_matches(c->codes, &c->request->rrs[i], key, e);
	c->keys++;
	c->requested += match > 0;
	return match < 0 ? -1 : 0;
}

int
zw_sign_params_keep_cds(struct zw_sign_params *p, const struct zw_keyring *ring,
    const struct zw_store *zone, struct zw_error *e)
{
	const struct zw_node *old = &p->previous->top;
	const struct zw_rrset *keys = zw_node_find(old, ZW_DNSKEY);
	const struct zw_rrset *cds = zw_node_find(old, ZW_CDS);
	const struct zw_rrset *cdnskey = zw_node_find(old, ZW_CDNSKEY);
	struct census c = { &zone->ctx->codes, ring,
		cds != NULL ? cds : cdnskey };

	if (keys == NULL || c.request == NULL ||
	    zw_node_find(&zone->top, ZW_CDS) != NULL ||
	    zw_node_find(&zone->top, ZW_CDNSKEY) != NULL)
		return 0;
	if (zw_entry_keys(keys, false, count_key, &c, e) != 0)
		return -1;
	if (c.keys == 0 || c.requested < c.keys)
		return 0;
	p->cds = true;
	p->cdnskey = cdnskey != NULL;
	p->cds_digests = 0;
	for (size_t i = 0; cds != NULL && i < cds->count; i++) {
		const uint8_t type = cds->rrs[i].rdata.data[3];

		if (type < ZW_DS_TYPES && zw_ds_digest_len(type) > 0)
			p->cds_digests |= UINT32_C(1) << type;
	}
	return 0;
}

/*
 * Fills HELD with the KEYS that the previous zone publishes or is signed by, in
 * the roles that they have there.  If it has none, only the CDS has to wait.
 */
static int
hold_keys(struct zw_keyring *held, struct zw_keyring *keys,
    const struct zw_signing *s, struct zw_error *e)
{
	for (size_t i = 0; i < keys->count; i++) {
		struct zw_role role = keys->at[i];

		if (!s->keeps_keyset)
			role.sync = ZW_SYNC_OFF;
		else if (!role.ref)
			role = zw_role_in(role.key, &s->params->previous->top);
		role.foreign = keys->at[i].foreign;
		role.active &= !role.foreign;
		held->has_ref |= role.ref;
		if ((role.published || role.active) &&
		    zw_keyring_borrow(held, role, e) != 0)
			return -1;
	}
	return zw_keyring_close(held, s->ctx, s->zone->apex, e);
}

/* Takes out of P whatever would change the key set, or drop the chain. */
static int
hold_params(struct zw_sign_params *p, const struct zw_ctx *ctx,
    struct zw_error *e)
{
	struct zw_denial old;

	p->keyset = NULL;
	p->cds = p->insecure = false;
	p->no_ksk = true;
	p->dnskey_ttl = ZW_UNSET;
	if (zw_denial_detect(p->previous, &old, e) != 0)
		return -1;
	if (old.kind == ZW_CHAIN_NONE || ctx->waived[ZW_RULE_CHAIN_DROPPED] ||
	    (!p->signature_only && p->chain != ZW_CHAIN_NSEC2))
		return 0;
	p->signature_only = p->opt_out = false;
	p->selection = (struct zw_selection){ 0 };
	p->chain = ZW_CHAIN_NONE;
	p->salt = NULL;
	p->iterations = p->salt_len = ZW_UNSET;
	return 0;
}

int
zw_sign_replacement(struct zw_keyring *keys, const struct zw_store *zone,
    const struct zw_sign_params *params, struct zw_output *out,
    struct zw_sign_result *result, struct zw_error *e)
{
	const struct zw_signing wanted = { zone->ctx, params, keys, zone,
		.result = result, .refuses_step = true };
	struct zw_signing s = wanted;
	struct zw_sign_params held_params = *params;
	struct zw_keyring held = { 0 };
	int status = zw_signing_run(&s, out, e);

	if (status == 0 || e->code != ZW_E_STEP)
		return status;
	s = wanted;
	s.params = &held_params;
	s.ring = &held;
	s.keeps_keyset =
	    zw_node_find(&params->previous->top, ZW_DNSKEY) != NULL;
	if (hold_params(&held_params, s.ctx, e) != 0)
		return -1;
	if (hold_keys(&held, keys, &s, e) != 0 ||
	    ((status = zw_signing_run(&s, out, e)) != 0 &&
		e->code == ZW_RULE_UNSIGNED_KEYSET))
		status = zw_fail_as(e, ZW_E_STEP,
		    "this step is refused, and the previous keys cannot renew "
		    "the zone: %s",
		    e->text);
	result->put_off = status == 0;
	zw_keyring_free(&held);
	return status;
}
