/* What a request must be to be signed, and a response to be used. */
#include "base/clock.h"
#include "dnssec/ds.h"
#include "dnssec/keycheck.h"
#include "dnssec/rrsig.h"
#include "rollover/ksr.h"
#include "state/history.h"

#define BUNDLE_KEYS_MAX 64

static int
check_zsks(const struct zw_ctx *ctx, const struct zw_rrset *keys,
    struct zw_error *e)
{
	struct zw_findings faults = { 0 };
	int status = 0;

	if (keys->count > BUNDLE_KEYS_MAX)
		return zw_fail_at(e, &keys->rrs->at,
		    "this bundle has more than %d keys", BUNDLE_KEYS_MAX);
	for (size_t i = 0; status == 0 && i < keys->count; i++) {
		const struct zw_rr *rr = &keys->rrs[i];
		struct zw_dnskey key = zw_dnskey_unpack(rr->rdata);

		if ((key.flags & ~zw_flag_bit(ctx->codes.adt)) != ZW_FLAG_ZONE)
			status = zw_fail_at(e, &rr->at,
			    "key %u has flags %u: a request has only ZSKs, and "
			    "no KSK",
			    key.tag, key.flags);
		else
			status =
			    zw_key_check(ctx, keys->rrs, rr, false, &faults, e);
		if (status == 0 && faults.count > 0)
			status = zw_fail_at(e, &rr->at, "%s", faults.at->text);
	}
	zw_findings_free(&faults);
	return status;
}

/* When the key, which the Nth bundle has, is first missing after that. */
static int64_t
withdrawal_of(const struct zw_ksr *request, size_t n, struct zw_bytes key)
{
	for (; n < request->bundles.count; n++)
		if (!zw_rrset_has(zw_bundle_keys(&request->bundles.at[n]), key))
			return request->bundles.at[n].time;
	return ZW_NEVER;
}

/*
 * A key can sign once every cached DNSKEY RRset has it, and must stop in time
 * for its signatures to leave the caches before it does (RFC 7583 3.2.1).
 * Some key must be able to at all times.
 */
static int
check_overlaps(const struct zw_ctx *ctx, const struct zw_ksr *request,
    const struct zw_kasp *k, struct zw_error *e)
{
	const struct zw_bundle *all = request->bundles.at;
	int64_t data = (int64_t)zw_kasp_zone_ttl(k) + k->propagation;
	int64_t covered = all->time, known = all->time;

	for (size_t n = 0; n < request->bundles.count; n++) {
		const struct zw_rrset *keys = zw_bundle_keys(&all[n]);

		if (n > 0)
			known = ZW_MAX(known,
			    all[n].time + zw_bundle_keys(&all[n - 1])->ttl +
				k->propagation);
		if (known > covered)
			break;
		for (size_t i = 0; i < keys->count; i++) {
			int64_t gone =
			    withdrawal_of(request, n, keys->rrs[i].rdata);

			if (gone == ZW_NEVER)
				return 0;
			covered = ZW_MAX(covered, gone - data);
		}
	}
	return zw_refuse(ctx, ZW_RULE_SHORT_OVERLAP, NULL, e,
	    "the ZSKs overlap too briefly: the old must stop signing by %s, "
	    "and "
	    "caches may lack the new until %s",
	    ZW_TIME(covered), ZW_TIME(known));
}

static int
check_request(const struct zw_ctx *ctx, const struct zw_ksr *request,
    const struct zw_kasp *kasp, struct zw_error *e)
{
	for (size_t i = 0; i < request->bundles.count; i++)
		if (check_zsks(ctx, zw_bundle_keys(&request->bundles.at[i]),
			e) != 0)
			return -1;
	return check_overlaps(ctx, request, kasp, e);
}

/* 1 if one of the COUNT ANCHORS names KEY. */
static int
is_named(const struct zw_ctx *ctx, const struct zw_rr *anchors, size_t count,
    const struct zw_rr *key, struct zw_error *e)
{
	int match = 0;

	for (size_t i = 0; match == 0 && i < count; i++)
		match = zw_anchor_matches(&ctx->codes, &anchors[i], key, e);
	return match;
}

struct judge {
	const struct zw_ctx *ctx;
	const struct zw_records *anchors;
	const struct zw_rrset *keys;
	int64_t from, until; /* while the bundle is in force */
};

static int
check_signed(const struct judge *j, const struct zw_rrset *set,
    struct zw_error *e)
{
	bool lasts = false, anchored = false;

	for (size_t i = 0; i < set->nsigs; i++) {
		struct zw_rrsig sig = zw_rrsig_unpack(set->sigs[i].rdata);
		const struct zw_rr *key = NULL;
		int named = 1,
		    good = zw_rrsig_find_key(j->ctx, &set->sigs[i], set,
			j->keys, ZW_FLAG_ZONE | ZW_FLAG_SEP, &key, e);

		if (good == 0)
			return zw_fail_at(e, &set->sigs[i].at,
			    "this RRSIG does not verify under a KSK of its "
			    "bundle");
		if (good < 0 ||
		    (j->anchors->count > 0 &&
			(named = is_named(j->ctx, j->anchors->at,
			     j->anchors->count, key, e)) < 0))
			return -1;
		if (zw_dnskey_has(key->rdata, ZW_FLAG_REVOKE) ||
		    zw_validity(sig.inception, sig.expiration, j->from) !=
			ZW_VALID ||
		    zw_validity(sig.inception, sig.expiration,
			j->until + set->ttl) != ZW_VALID)
			continue;
		lasts = true;
		anchored |= named > 0;
	}
	if (!lasts)
		return zw_fail_at(e, &set->rrs->at,
		    "a gap: no signature on this RRset is valid from %s to %s",
		    ZW_TIME(j->from), ZW_TIME(j->until + set->ttl));
	return anchored ? 0 :
			  zw_fail_at(e, &set->rrs->at,
			      "no key that an anchor names signs this RRset");
}

static int
check_sync(const struct judge *j, const struct zw_rrset *set,
    struct zw_error *e)
{
	for (size_t i = 0; set->type != ZW_DNSKEY && i < set->count; i++) {
		int match = zw_cds_is_delete(&set->rrs[i]);

		for (size_t n = 0; match == 0 && n < j->keys->count; n++)
			match = is_named(j->ctx, &set->rrs[i], 1,
			    &j->keys->rrs[n], e);
		if (match == 0)
			return zw_fail_at(e, &set->rrs[i].at,
			    "this record matches no key of its bundle");
		if (match < 0)
			return -1;
	}
	return 0;
}

static int
compare_at(const struct zw_ksr *response, const struct zw_ksr *request,
    int64_t time, struct zw_error *e)
{
	const struct zw_bundle *given = zw_ksr_at(response, time);
	const struct zw_bundle *asked = zw_ksr_at(request, time);
	const struct zw_rrset *keys;
	size_t zsks = 0;

	if (given == NULL || asked == NULL)
		return zw_fail(e, "only the %s has a bundle for %s",
		    given == NULL ? "request" : "response", ZW_TIME(time));
	keys = zw_bundle_keys(given);
	for (const struct zw_rr *rr = keys->rrs; rr < keys->rrs + keys->count;
	     rr++) {
		if (zw_dnskey_has(rr->rdata, ZW_FLAG_SEP))
			continue;
		if (!zw_rrset_has(zw_bundle_keys(asked), rr->rdata))
			return zw_fail_at(e, &rr->at,
			    "ZSK %u was not requested for %s",
			    zw_dnskey_unpack(rr->rdata).tag, ZW_TIME(time));
		zsks++;
	}
	if (zsks != zw_bundle_keys(asked)->count)
		return zw_fail_at(e, &keys->rrs->at,
		    "this bundle lacks a ZSK that was requested for %s",
		    ZW_TIME(time));
	return 0;
}

static int
check_response(const struct zw_ctx *ctx, const struct zw_ksr *response,
    const struct zw_ksr *request, const struct zw_records *anchors,
    struct zw_error *e)
{
	const struct zw_bundle *last = zw_ksr_last(response);

	if (!zw_name_equal(response->apex, request->apex))
		return zw_fail(e,
		    "the request is for %s, and the response for %s",
		    ZW_NAME(request->apex), ZW_NAME(response->apex));
	for (size_t i = 0; i < request->bundles.count; i++)
		if (compare_at(response, request, request->bundles.at[i].time,
			e) != 0)
			return -1;
	for (const struct zw_bundle *b = response->bundles.at; b <= last; b++) {
		const struct judge j = { ctx, anchors, zw_bundle_keys(b),
			b->time,
			b < last ?
			    b[1].time :
			    ZW_MAX(b->time, zw_ksr_last(request)->time) };

		if (compare_at(response, request, b->time, e) != 0)
			return -1;
		for (size_t i = 0; i < b->node.count; i++)
			if (check_signed(&j, &b->node.sets[i], e) != 0 ||
			    check_sync(&j, &b->node.sets[i], e) != 0)
				return -1;
	}
	return 0;
}

static int
fail_under(enum zw_code rule, struct zw_error *e)
{
	if (e->code == ZW_E_OTHER)
		e->code = rule;
	return -1;
}

int
zw_ksr_check_request(const struct zw_ctx *ctx, const struct zw_ksr *request,
    const struct zw_kasp *kasp, struct zw_error *e)
{
	return check_request(ctx, request, kasp, e) != 0 ?
	    fail_under(ZW_RULE_KSR_REQUEST, e) :
	    0;
}

int
zw_ksr_check_response(const struct zw_ctx *ctx, const struct zw_ksr *response,
    const struct zw_ksr *request, const struct zw_records *anchors,
    struct zw_error *e)
{
	return check_response(ctx, response, request, anchors, e) != 0 ?
	    fail_under(ZW_RULE_KSR_RESPONSE, e) :
	    0;
}
