/* Answering a request with the KSKs. */
#include "base/clock.h"
#include "dnssec/ds.h"
#include "dnssec/rrsig.h"
#include "rollover/ksr.h"

struct ceremony {
	const struct zw_zone_state *state;
	const struct zw_kasp *kasp;
	struct zw_keyring ring; /* of the KSKs alone */
	struct zw_tokens tokens;
	bool sign;
};

static int
add_sync(const struct ceremony *c, struct zw_records *list, struct zw_rr key,
    struct zw_error *e)
{
	if (zw_ds_each(&key, c->kasp->cds_digests, ZW_CDS, zw_records_add, list,
		e) != 0)
		return -1;
	key.type = ZW_CDNSKEY;
	return c->kasp->cdnskey ? zw_records_add(list, &key, e) : 0;
}

static int
add_keys(const struct ceremony *c, struct zw_records *list,
    const struct zw_rrset *zsks, struct zw_error *e)
{
	for (size_t i = 0; i < zsks->count; i++) {
		struct zw_rr rr = zsks->rrs[i];

		rr.ttl = zsks->ttl;
		if (zw_keyring_find(&c->ring, rr.rdata) != NULL)
			return zw_fail_at(e, &rr.at,
			    "this is one of the KSKs, with other flags");
		if (zw_records_add(list, &rr, e) != 0)
			return -1;
	}
	for (size_t i = 0; i < c->ring.count; i++) {
		const struct zw_role *role = &c->ring.at[i];
		struct zw_rr rr = role->key->rr;

		rr.ttl = zsks->ttl;
		rr.no_ttl = false;
		if (role->published &&
		    (zw_records_add(list, &rr, e) != 0 ||
			(role->sync == ZW_SYNC_ON &&
			    !zw_dnskey_has(rr.rdata, ZW_FLAG_REVOKE) &&
			    add_sync(c, list, rr, e) != 0)))
			return -1;
	}
	return 0;
}

static int
add_rrsig(struct ceremony *c, struct zw_bundle *bundle,
    const struct zw_rrset *set, struct zw_key *key, struct zw_error *e)
{
	const struct zw_ctx *ctx = c->state->ctx;
	struct zw_rrsig sig = zw_rrsig_template(key, set,
	    bundle->time - ZW_HOUR, bundle->time + c->kasp->dnskey_validity);
	struct zw_buf data = { 0 }, rdata = { 0 };
	struct zw_rr rr = *set->rrs;
	bool failed;

	zw_put_rrsig(&rdata, &sig);
	zw_put_signed_data(&data, &sig, rr.owner, set);
	failed = zw_buf_check(&data, e) != 0 ||
	    (c->sign &&
		((key->secret == NULL &&
		     zw_key_unlock_among(ctx, key, &c->tokens, e) != 0) ||
		    zw_sign(ctx, key->secret, zw_buf_bytes(&data), &rdata, e) !=
			0));
	rr.type = ZW_RRSIG;
	rr.rdata = zw_buf_bytes(&rdata);
	failed = failed || zw_buf_check(&rdata, e) != 0 ||
	    zw_records_add(&bundle->records, &rr, e) != 0;
	zw_buf_free(&data);
	zw_buf_free(&rdata);
	return failed ? -1 : 0;
}

/* Every algorithm of the key set must sign it (RFC 4035 2.2). */
static int
check_signers(const struct ceremony *c, const struct zw_bundle *bundle,
    struct zw_error *e)
{
	const struct zw_rrset *keys = zw_bundle_keys(bundle);
	bool signs[UINT8_MAX + 1] = { false };

	for (size_t i = 0; i < c->ring.count; i++) {
		const struct zw_role *role = &c->ring.at[i];

		signs[role->key->fields.algorithm] |= role->active &&
		    role->published &&
		    !zw_dnskey_has(role->key->rr.rdata, ZW_FLAG_REVOKE);
	}
	for (size_t i = 0; i < keys->count; i++) {
		struct zw_dnskey key = zw_dnskey_unpack(keys->rrs[i].rdata);

		if (!signs[key.algorithm] && (key.flags & ZW_FLAG_REVOKE) == 0)
			return zw_fail(e,
			    "a gap: at %s no KSK of algorithm %u in %s can "
			    "sign for %s",
			    ZW_TIME(bundle->time), key.algorithm,
			    c->state->keys_path, ZW_NAME(keys->rrs->owner));
	}
	return 0;
}

/* Fills BUNDLE with SETS and their RRSIGs. */
static int
add_signed(struct ceremony *c, struct zw_bundle *bundle,
    const struct zw_node *sets, struct zw_error *e)
{
	for (const struct zw_rrset *set = sets->sets;
	     set < sets->sets + sets->count; set++) {
		if (zw_rrset_each(set, zw_records_add, &bundle->records, e) !=
		    0)
			return -1;
		for (size_t i = 0; i < c->ring.count; i++) {
			const struct zw_role *role = &c->ring.at[i];

			if (role->active && role->published &&
			    (set->type == ZW_DNSKEY ||
				!zw_dnskey_has(role->key->rr.rdata,
				    ZW_FLAG_REVOKE)) &&
			    add_rrsig(c, bundle, set, role->key, e) != 0)
				return -1;
		}
	}
	return zw_bundle_close(bundle, e);
}

static int
add_bundle(struct ceremony *c, struct zw_ksr *response,
    const struct zw_rrset *zsks, int64_t time, struct zw_error *e)
{
	struct zw_bundle plain = { time }, *bundle;
	bool failed;

	zw_keyring_advance(&c->ring, time);
	failed = add_keys(c, &plain.records, zsks, e) != 0 ||
	    zw_bundle_close(&plain, e) != 0 ||
	    check_signers(c, &plain, e) != 0 ||
	    (bundle = zw_ksr_open(response, time, e)) == NULL ||
	    add_signed(c, bundle, &plain.node, e) != 0;
	zw_records_free(&plain.records);
	return failed ? -1 : 0;
}

int
zw_ksr_respond(struct zw_ksr *response, const struct zw_ksr *request,
    const struct zw_zone_state *state, const struct zw_kasp *kasp, bool sign,
    struct zw_error *e)
{
	const struct zw_bundle *last = zw_ksr_last(request);
	const int64_t renewal = kasp->dnskey_validity - kasp->refresh;
	struct ceremony c = { state, kasp, .sign = sign };
	int status = 0;

	response->is_response = true;
	zw_name_copy(response->apex, request->apex);
	for (size_t i = 0; status == 0 && i < state->ring.count; i++)
		if (zw_dnskey_has(state->ring.at[i].key->rr.rdata, ZW_FLAG_SEP))
			status =
			    zw_keyring_borrow(&c.ring, state->ring.at[i], e);
	for (int64_t time = request->bundles.at->time; status == 0;) {
		const struct zw_bundle *asked = zw_ksr_at(request, time);

		status =
		    add_bundle(&c, response, zw_bundle_keys(asked), time, e);
		if (asked == last)
			break;
		time = zw_next_key_event(&c.ring, time,
		    ZW_MIN(time + renewal, asked[1].time));
	}
	zw_keyring_free(&c.ring);
	return status;
}
