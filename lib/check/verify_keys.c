/* The zone's keys, and the records that point to them. */
#include "check/verifying.h"
#include "dnssec/ds.h"
#include "dnssec/keycheck.h"
#include "keys/algorithm.h"

static int
add_key(struct zw_verifier *v, const struct zw_rr *first,
    const struct zw_rr *rr, bool ref, struct zw_error *e)
{
	struct zw_dnskey fields = zw_dnskey_unpack(rr->rdata);
	const struct zw_verifier_key key = { rr, fields, ref,
		zw_algorithm_find(&v->ctx->codes, fields.algorithm) != NULL };
	const char *needs =
	    zw_algorithm_needs(&v->ctx->codes, fields.algorithm);

	if (needs[0] != '\0')
		zw_warn(v->ctx, ZW_RULE_ALGORITHM_UNKNOWN, &rr->at,
		    "the signatures of key %u cannot be checked%s", fields.tag,
		    needs);
	if (zw_key_check(v->ctx, first, rr, ref, &v->report->faults, e) != 0)
		return -1;
	if (fields.protocol != ZW_PROTOCOL_DNSSEC ||
	    (!ref && (fields.flags & ZW_FLAG_ZONE) == 0))
		return 0;
	if (v->keys.count == ZW_ZONE_KEYS_MAX)
		return zw_fail_at(e, &rr->at, "more than %d keys",
		    ZW_ZONE_KEYS_MAX);
	if (ZW_APPEND(&v->keys, e, key) != 0)
		return -1;
	return zw_queues_add(&v->queues, rr->rdata, NULL, e);
}

int
zw_verifier_add_keys(struct zw_verifier *v, const struct zw_rr *rrs,
    size_t count, bool ref, struct zw_error *e)
{
	for (size_t i = 0; i < count; i++)
		if (rrs[i].type == ZW_DNSKEY &&
		    rrs[i].anchor_state == ZW_ANCHOR_TRUSTED &&
		    add_key(v, rrs, &rrs[i], ref, e) != 0)
			return -1;
	return 0;
}

enum reach {
	NO_KEY,
	IDLE_KEY,    /* not signing the DNSKEY RRset, pending or revoked */
	SIGNING_KEY, /* so the record leads into the zone */
};

/*
 * Returns how far the keys that DS names lead into the zone, or -1.  DS may
 * also be a DNSKEY or another form of anchor.
 */
static int
follow(const struct zw_verifier *v, const struct zw_rr *ds, struct zw_error *e)
{
	int reach = NO_KEY;

	for (size_t i = 0; i < v->keys.count; i++) {
		const struct zw_verifier_key *key = &v->keys.at[i];
		int match = zw_anchor_matches(&v->ctx->codes, ds, key->rr, e);

		if (match < 0)
			return -1;
		if (match == 0 || key->ref)
			continue;
		if (key->signs_keys &&
		    (key->fields.flags & ZW_FLAG_REVOKE) == 0 &&
		    ds->anchor_state == ZW_ANCHOR_TRUSTED)
			return SIGNING_KEY;
		reach = IDLE_KEY;
	}
	return reach;
}

/* RFC 4035 2.2: a validator may know only one of the parent's algorithms. */
static void
review_ds_algorithms(const struct zw_verifier *v, const int *reaches)
{
	for (unsigned algorithm = 0; algorithm <= UINT8_MAX; algorithm++)
		if (reaches[algorithm] == IDLE_KEY &&
		    zw_algorithm_find(&v->ctx->codes, (uint8_t)algorithm) !=
			NULL)
			zw_warn(v->ctx, ZW_RULE_DS_ALGORITHM, NULL,
			    "no DS of algorithm %u leads into %s (RFC 4035 "
			    "2.2)",
			    algorithm, ZW_NAME(v->report->zone));
}

static int
check_anchors(const struct zw_verifier *v, struct zw_error *e)
{
	const struct zw_records *anchors = &v->params->anchors;
	int best = NO_KEY, reaches[UINT8_MAX + 1] = { NO_KEY };

	if (anchors->count == 0)
		return 0;
	for (size_t i = 0; i < anchors->count; i++) {
		const struct zw_rr *rr = &anchors->at[i];
		int reach = follow(v, rr, e);

		if (reach < 0)
			return -1;
		best = ZW_MAX(best, reach);
		if (rr->type == ZW_DS &&
		    zw_name_equal(rr->owner, v->report->zone) &&
		    reaches[rr->rdata.data[2]] != SIGNING_KEY)
			reaches[rr->rdata.data[2]] = ZW_MAX(reach, IDLE_KEY);
	}
	if (best == SIGNING_KEY)
		review_ds_algorithms(v, reaches);
	else
		zw_fault(&v->report->faults, v->report->zone, ZW_DNSKEY,
		    ZW_RULE_ANCHOR,
		    best == NO_KEY ?
			"no anchor matches a key" :
			"no anchored key signs the RRset, other than pending "
			"and revoked ones");
	return 0;
}

/* Whether the parent is known, or likely, to have a DS for KEY. */
static int
has_ds(const struct zw_verifier *v, const struct zw_verifier_key *key,
    struct zw_error *e)
{
	const struct zw_records *anchors = &v->params->anchors;
	int match = 0;

	if (anchors->count == 0)
		return (key->fields.flags & ZW_FLAG_SEP) != 0 ||
		    !zw_has_ksk(zw_node_find(&v->apex, ZW_DNSKEY));
	for (size_t i = 0; match == 0 && i < anchors->count; i++)
		match = zw_anchor_matches(&v->ctx->codes, &anchors->at[i],
		    key->rr, e);
	return match;
}

/* RFC 7344 4.1 */
static int
review_request_signers(const struct zw_verifier *v, const struct zw_rrset *set,
    struct zw_error *e)
{
	int found = set == NULL || set->nsigs == 0;

	for (size_t i = 0; found == 0 && i < v->keys.count; i++)
		if (v->keys.at[i].signs_request[set->type - ZW_CDS])
			found = v->keys.at[i].ref ?
			    1 :
			    has_ds(v, &v->keys.at[i], e);
	if (found == 0)
		zw_warn_rrset(v->ctx, v->report->zone, set->type,
		    ZW_RULE_CDS_UNSIGNED,
		    "no KSK with a DS signs it, so the parent must ignore it "
		    "(RFC 7344 4.1)");
	return found < 0 ? -1 : 0;
}

/* Whether RR is of a kind that can be matched to a key. */
static bool
is_comparable(const struct zw_rr *rr)
{
	return rr->type != ZW_CDS || zw_ds_digest_len(rr->rdata.data[3]) != 0;
}

/*
 * RFC 7344 4.1 and RFC 8078 4.  Beside a key that works, an absent one is a
 * spare, or another signer's (RFC 7583 3.3.2, RFC 8901 2.1.2).
 */
static int
check_sync(const struct zw_verifier *v, const struct zw_rrset *set,
    struct zw_error *e)
{
	struct zw_verify_result *report = v->report;
	struct zw_findings absent = { 0 };
	int best = NO_KEY, reach = NO_KEY;

	for (size_t i = 0; set != NULL && reach >= 0 && i < set->count; i++) {
		const struct zw_rr *rr = &set->rrs[i];

		if (zw_cds_is_delete(rr)) {
			if (zw_cds_is_bad_delete(set, rr))
				zw_fault(&report->faults, report->zone,
				    set->type, ZW_RULE_CDS_DELETE,
				    ZW_CDS_BAD_DELETE);
			best = NO_KEY;
			break;
		}
		if (is_comparable(rr) && (reach = follow(v, rr, e)) == NO_KEY)
			zw_fault(&absent, report->zone, set->type,
			    ZW_RULE_CDS_KEY,
			    "the record on line %" PRIu32 " matches no DNSKEY",
			    rr->at.line);
		best = ZW_MAX(best, reach);
	}
	for (size_t i = 0; best != SIGNING_KEY && i < absent.count; i++)
		zw_findings_add(&report->faults, &absent.at[i]);
	if (best != SIGNING_KEY)
		absent.count = 0;
	if (zw_findings_warn(v->ctx, &absent, e) != 0)
		return -1;
	if (best == IDLE_KEY)
		zw_warn(v->ctx, ZW_RULE_CDS_IDLE, &set->rrs->at,
		    "no key in this %s RRset signs the DNSKEY RRset, so the "
		    "parent must not follow it yet",
		    ZW_TYPE(&v->ctx->codes, set->type));
	return reach < 0 ? -1 : review_request_signers(v, set, e);
}

static int
compare_sync(const struct zw_verifier *v, const struct zw_rrset *cds,
    const struct zw_rrset *cdnskey, struct zw_error *e)
{
	int same = cds == NULL && cdnskey == NULL;

	if (cds != NULL && cdnskey != NULL)
		same = zw_cds_agree(cds, cdnskey, e);
	if (same == 0)
		zw_warn(v->ctx, ZW_RULE_CDS_DIFFERS, NULL,
		    "the CDS and CDNSKEY RRsets of %s do not say the same (RFC "
		    "7344 4)",
		    ZW_NAME(v->report->zone));
	return same < 0 ? -1 : 0;
}

static void
check_ksks(const struct zw_verifier *v)
{
	bool published = false, signs = false, any = false;

	for (size_t i = 0; i < v->keys.count; i++) {
		const struct zw_verifier_key *key = &v->keys.at[i];
		bool sep = (key->fields.flags &
			       (ZW_FLAG_SEP | ZW_FLAG_REVOKE)) == ZW_FLAG_SEP;

		published |= sep && key->supported && !key->ref;
		signs |= (sep || key->ref) && key->signs_keys;
		any |= key->signs_keys;
	}
	if (any && published && !signs)
		zw_findings_addf(&v->report->faults,
		    (struct zw_finding){
			zw_level_of(v->ctx, ZW_RULE_UNSIGNED_KEYSET),
			ZW_RULE_SEP_UNSIGNED, .owner = v->report->zone,
			.type = ZW_DNSKEY },
		    "KSKs are published, but none of them signs the RRset");
}

static void
review_revoked(const struct zw_verifier *v)
{
	bool revoked = false, left = false;

	for (size_t i = 0; i < v->keys.count; i++) {
		const struct zw_verifier_key *key = &v->keys.at[i];
		bool sep = (key->fields.flags & ZW_FLAG_SEP) != 0;

		if ((key->fields.flags & ZW_FLAG_REVOKE) == 0) {
			left |= sep;
			continue;
		}
		revoked |= sep;
		if (key->supported && !key->ref && !key->signs_keys)
			zw_warn(v->ctx, ZW_RULE_REVOCATION, &key->rr->at,
			    "key %u does not sign the DNSKEY RRset, so its "
			    "revocation does not count (RFC 5011 2.1)",
			    key->fields.tag);
	}
	if (revoked && !left)
		zw_warn(v->ctx, ZW_RULE_REVOCATION, NULL,
		    "every KSK of %s is revoked", ZW_NAME(v->report->zone));
}

int
zw_verifier_check_entry(const struct zw_verifier *v, struct zw_error *e)
{
	check_ksks(v);
	return check_anchors(v, e);
}

int
zw_verifier_check_keyset(const struct zw_verifier *v, struct zw_error *e)
{
	const struct zw_rrset *cds = zw_node_find(&v->apex, ZW_CDS);
	const struct zw_rrset *cdnskey = zw_node_find(&v->apex, ZW_CDNSKEY);

	review_revoked(v);
	zw_verifier_osigs(v);
	if (check_sync(v, cds, e) != 0 || check_sync(v, cdnskey, e) != 0)
		return -1;
	return compare_sync(v, cds, cdnskey, e);
}
