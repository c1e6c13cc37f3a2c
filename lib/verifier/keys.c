/* The zone's keys, and the records that point to them. */
#include "crypto/algorithm.h"
#include "crypto/verify.h"
#include "dnssec/ds.h"
#include "dnssec/keycheck.h"
#include "verifier/audit.h"

static bool
signs_apex(const struct zw_audit *a, uint8_t algorithm)
{
	for (size_t i = 0; i < a->apex.count; i++) {
		const struct zw_rrset *set = &a->apex.sets[i];

		for (size_t n = 0; n < set->nsigs; n++)
			if (zw_rrsig_unpack(set->sigs[n].rdata).algorithm ==
			    algorithm)
				return true;
	}
	return false;
}

/* An algorithm in use must sign everything; any other may wait. */
static int
note_algorithm(struct zw_audit *a, uint8_t algorithm, struct zw_error *e)
{
	uint8_t *slot;

	if (a->seen[algorithm])
		return 0;
	a->seen[algorithm] = true;
	if (!signs_apex(a, algorithm)) {
		if (a->options->refs.count == 0)
			zw_warn(a->ctx, NULL,
			    "%s publishes algorithm %u, but no key of it signs "
			    "(RFC 4035 2.2)",
			    ZW_NAME(a->report->zone), algorithm);
		return 0;
	}
	if (zw_algorithm_find(algorithm) == NULL)
		zw_warn(a->ctx, NULL,
		    "%s has keys of algorithm %u, whose signatures are not "
		    "checked",
		    ZW_NAME(a->report->zone), algorithm);
	if ((slot = ZW_PUSH(&a->algorithms, e)) == NULL)
		return -1;
	*slot = algorithm;
	return 0;
}

static int
add_key(struct zw_audit *a, const struct zw_rr *first, const struct zw_rr *rr,
    bool ref, struct zw_error *e)
{
	struct zw_dnskey fields = zw_dnskey_unpack(rr->rdata);
	struct zw_audit_key *key;

	if (zw_key_check(a->ctx, first, rr, ref, &a->report->faults, e) != 0)
		return -1;
	if (fields.protocol != ZW_PROTOCOL_DNSSEC ||
	    (!ref && (fields.flags & ZW_FLAG_ZONE) == 0))
		return 0;
	if (a->keys.count == ZW_ZONE_KEYS_MAX)
		return zw_fail_at(e, &rr->at, "more than %d keys",
		    ZW_ZONE_KEYS_MAX);
	if ((key = ZW_PUSH(&a->keys, e)) == NULL)
		return -1;
	*key = (struct zw_audit_key){ .rr = rr,
		.fields = fields,
		.ref = ref,
		.supported = zw_algorithm_find(fields.algorithm) != NULL };
	if (ref || (fields.flags & ZW_FLAG_REVOKE) != 0 || a->options->fragment)
		return 0;
	return note_algorithm(a, fields.algorithm, e);
}

static int
add_listed(struct zw_audit *a, const struct zw_records *list, bool ref,
    struct zw_error *e)
{
	for (size_t i = 0; i < list->count; i++)
		if (list->at[i].type == ZW_DNSKEY &&
		    list->at[i].standing == ZW_STANDING_TRUSTED &&
		    add_key(a, list->at, &list->at[i], ref, e) != 0)
			return -1;
	return 0;
}

/* A fragment belongs to the first owner that has keys, or else to its first. */
static int
name_fragment(struct zw_audit *a, struct zw_error *e)
{
	struct zw_nodes nodes = { .store = a->store };
	struct zw_node node;
	int more;

	for (bool first = true; (more = zw_nodes_next(&nodes, &node, e)) > 0;
	     first = false) {
		bool has_keys = zw_node_find(&node, ZW_DNSKEY) != NULL;

		if (first || has_keys)
			zw_name_copy(a->report->zone, node.owner);
		if (has_keys)
			break;
	}
	zw_nodes_close(&nodes);
	return more < 0 ? -1 : 0;
}

int
zw_audit_find_keys(struct zw_audit *a, struct zw_error *e)
{
	const struct zw_verify_options *o = a->options;
	const struct zw_rrset *keys;

	zw_name_copy(a->report->zone, a->store->apex);
	a->report->has_zone = true;
	if ((o->fragment && name_fragment(a, e) != 0) ||
	    zw_store_find(a->store, a->report->zone, ZW_SEEK_AT, &a->apex,
		&a->arena, e) < 0)
		return -1;
	if (o->digest_only)
		return 0;
	keys = zw_node_find(&a->apex, ZW_DNSKEY);
	for (size_t i = 0; keys != NULL && i < keys->count; i++)
		if (add_key(a, keys->rrs, &keys->rrs[i], false, e) != 0)
			return -1;
	if (o->fragment && keys == NULL &&
	    add_listed(a, &o->anchors, false, e) != 0)
		return -1;
	return add_listed(a, &o->refs, true, e);
}

enum reach {
	NO_KEY,
	IDLE_KEY,    /* not signing the DNSKEY set, pending or revoked */
	SIGNING_KEY, /* so the record leads into the zone */
};

/* What a DS, DNSKEY or their like points to; -1 on failure. */
static int
follow(const struct zw_audit *a, const struct zw_rr *pointer,
    struct zw_error *e)
{
	int reach = NO_KEY;

	for (size_t i = 0; i < a->keys.count; i++) {
		const struct zw_audit_key *key = &a->keys.at[i];
		int match =
		    zw_anchor_matches(&a->ctx->codes, pointer, key->rr, e);

		if (match < 0)
			return -1;
		if (match == 0 || key->ref)
			continue;
		if (key->signs_keys &&
		    (key->fields.flags & ZW_FLAG_REVOKE) == 0 &&
		    pointer->standing == ZW_STANDING_TRUSTED)
			return SIGNING_KEY;
		reach = IDLE_KEY;
	}
	return reach;
}

/* RFC 4035 2.2: a validator may know only one of the parent's algorithms. */
static void
review_ds_algorithms(const struct zw_audit *a, const int *reaches)
{
	for (unsigned algorithm = 0; algorithm <= UINT8_MAX; algorithm++)
		if (reaches[algorithm] == IDLE_KEY &&
		    zw_algorithm_find((uint8_t)algorithm) != NULL)
			zw_warn(a->ctx, NULL,
			    "no DS of algorithm %u leads into %s (RFC 4035 "
			    "2.2)",
			    algorithm, ZW_NAME(a->report->zone));
}

static int
check_anchors(const struct zw_audit *a, struct zw_error *e)
{
	const struct zw_records *anchors = &a->options->anchors;
	int best = NO_KEY, reaches[UINT8_MAX + 1] = { NO_KEY };

	/*
	 * Without a key set, a fragment was checked with the anchors
	 * themselves.
	 */
	if (anchors->count == 0 ||
	    (a->options->fragment && zw_node_find(&a->apex, ZW_DNSKEY) == NULL))
		return 0;
	for (size_t i = 0; i < anchors->count; i++) {
		const struct zw_rr *rr = &anchors->at[i];
		int reach = follow(a, rr, e);

		if (reach < 0)
			return -1;
		best = ZW_MAX(best, reach);
		if (rr->type == ZW_DS &&
		    zw_name_equal(rr->owner, a->report->zone) &&
		    reaches[rr->rdata.data[2]] != SIGNING_KEY)
			reaches[rr->rdata.data[2]] = ZW_MAX(reach, IDLE_KEY);
	}
	if (best == SIGNING_KEY)
		review_ds_algorithms(a, reaches);
	else
		zw_fault(&a->report->faults, a->report->zone, ZW_DNSKEY,
		    "anchor",
		    best == NO_KEY ?
			"no anchor matches a key" :
			"no anchored key signs the set, other than pending "
			"and revoked ones");
	return 0;
}

/* RFC 7344 4.1 and RFC 8078 4 */
static int
check_sync(const struct zw_audit *a, const struct zw_rrset *set,
    struct zw_error *e)
{
	struct zw_faults *faults = &a->report->faults;
	const uint8_t *zone = a->report->zone;
	int best = NO_KEY;

	for (size_t i = 0; set != NULL && i < set->count; i++) {
		const struct zw_rr *rr = &set->rrs[i];
		int reach;

		if (zw_cds_is_delete(rr)) {
			if (zw_cds_is_bad_delete(set, rr))
				zw_fault(faults, zone, set->type, "cds-delete",
				    ZW_CDS_BAD_DELETE);
			return 0;
		}
		if (rr->type == ZW_CDS &&
		    zw_ds_digest_len(rr->rdata.data[3]) == 0)
			continue;
		if ((reach = follow(a, rr, e)) < 0)
			return -1;
		if (reach == NO_KEY)
			zw_fault(faults, zone, set->type, "cds-key",
			    "the record on line %" PRIu32 " matches no DNSKEY",
			    rr->at.line);
		best = ZW_MAX(best, reach);
	}
	if (best == IDLE_KEY)
		zw_warn(a->ctx, &set->rrs->at,
		    "no key in this %s set signs the DNSKEY set, so the parent "
		    "must not follow it yet",
		    ZW_TYPE(&a->ctx->codes, set->type));
	return 0;
}

/* 1 if every record of SET has a counterpart in OTHER. */
static int
is_mirrored(const struct zw_rrset *set, const struct zw_rrset *other,
    struct zw_error *e)
{
	int found = 1;

	for (size_t i = 0; found > 0 && i < ZW_MIN(set->count, ZW_SIGS_MAX);
	     i++) {
		found = 0;
		for (size_t n = 0;
		     found == 0 && n < ZW_MIN(other->count, ZW_SIGS_MAX); n++) {
			const struct zw_rr *x = &set->rrs[i],
					   *y = &other->rrs[n];

			if (zw_cds_is_delete(x) || zw_cds_is_delete(y))
				found =
				    zw_cds_is_delete(x) && zw_cds_is_delete(y);
			else
				found = x->type == ZW_CDS ?
				    zw_ds_matches(x->rdata, y, e) :
				    zw_ds_matches(y->rdata, x, e);
		}
	}
	return found;
}

static int
compare_sync(const struct zw_audit *a, const struct zw_rrset *cds,
    const struct zw_rrset *cdnskey, struct zw_error *e)
{
	int same = cds == NULL && cdnskey == NULL;

	if (cds != NULL && cdnskey != NULL &&
	    (same = is_mirrored(cds, cdnskey, e)) > 0)
		same = is_mirrored(cdnskey, cds, e);
	if (same == 0)
		zw_warn(a->ctx, NULL,
		    "the CDS and CDNSKEY sets of %s do not say the same (RFC "
		    "7344 4)",
		    ZW_NAME(a->report->zone));
	return same < 0 ? -1 : 0;
}

static void
check_sep(const struct zw_audit *a, const struct zw_rrset *keys)
{
	bool published = false, signs = false, any = false;

	for (size_t i = 0; i < a->keys.count; i++) {
		const struct zw_audit_key *key = &a->keys.at[i];
		bool sep = (key->fields.flags &
			       (ZW_FLAG_SEP | ZW_FLAG_REVOKE)) == ZW_FLAG_SEP;

		published |= sep && key->supported && !key->ref;
		signs |= (sep || key->ref) && key->signs_keys;
		any |= key->signs_keys;
	}
	if (keys != NULL && any && published && !signs)
		zw_fault(&a->report->faults, a->report->zone, ZW_DNSKEY,
		    "sep-unsigned",
		    "SEP keys are published, but none of them signs the set");
}

static void
review_revoked(const struct zw_audit *a)
{
	bool revoked = false, left = false;

	for (size_t i = 0; i < a->keys.count; i++) {
		const struct zw_audit_key *key = &a->keys.at[i];
		bool sep = (key->fields.flags & ZW_FLAG_SEP) != 0;

		if ((key->fields.flags & ZW_FLAG_REVOKE) == 0) {
			left |= sep;
			continue;
		}
		revoked |= sep;
		if (key->supported && !key->ref && !key->signs_keys)
			zw_warn(a->ctx, &key->rr->at,
			    "key %u does not sign the DNSKEY set, so its "
			    "revocation does not count (RFC 5011 2.1)",
			    key->fields.tag);
	}
	if (revoked && !left)
		zw_warn(a->ctx, NULL, "every SEP key of %s is revoked",
		    ZW_NAME(a->report->zone));
}

int
zw_audit_key_sets(struct zw_audit *a, struct zw_error *e)
{
	const struct zw_rrset *keys = zw_node_find(&a->apex, ZW_DNSKEY);
	const struct zw_rrset *cds = zw_node_find(&a->apex, ZW_CDS);
	const struct zw_rrset *cdnskey = zw_node_find(&a->apex, ZW_CDNSKEY);

	check_sep(a, keys);
	if (check_anchors(a, e) != 0 ||
	    (!a->options->fragment && zw_audit_delegations(a, e) != 0))
		return -1;
	if (a->options->fragment && (keys == NULL || keys->nsigs == 0))
		return 0;
	review_revoked(a);
	zw_audit_osigs(a);
	if (check_sync(a, cds, e) != 0 || check_sync(a, cdnskey, e) != 0)
		return -1;
	return compare_sync(a, cds, cdnskey, e);
}
