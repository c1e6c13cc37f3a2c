/* DS, DNSKEY and their like: forms and algorithms that should not be there. */
#include "check/lint_checks.h"
#include "dns/dnskey.h"
#include "dnssec/cover.h"
#include "dnssec/ds.h"

enum {
	DIGEST_GOST = 3,
	DIGEST_LAST = 6,
	DIGEST_PRIVATE = 253
};

/* Those that must not sign any more. */
static bool
is_retired(uint8_t algorithm)
{
	return algorithm == 1 || algorithm == 3 || algorithm == 5 ||
	    algorithm == 6 || algorithm == 7 || algorithm == 12;
}

static void
check_algorithm(const struct zw_rr *rr, uint16_t tag, uint8_t algorithm,
    struct zw_findings *log)
{
	if (is_retired(algorithm))
		zw_log_warning(log, ZW_RULE_RETIRED_ALGORITHM, &rr->at,
		    "key %u of %s has algorithm %u (%s), which is retired: "
		    "roll to 13 (RFC 9904, RFC 9905)",
		    tag, ZW_NAME(rr->owner), algorithm,
		    zw_mnemonic_name(zw_algorithm_names, algorithm));
}

static void
check_digest(const struct zw_codes *codes, const struct zw_rr *rr,
    bool sha1_only, struct zw_findings *log)
{
	uint16_t tag = zw_load16(rr->rdata.data);
	uint8_t algorithm = rr->rdata.data[2], type = rr->rdata.data[3];

	check_algorithm(rr, tag, algorithm, log);
	if (zw_algorithm_name(codes, algorithm) == NULL || type == 0 ||
	    (type > DIGEST_LAST && type < DIGEST_PRIVATE))
		zw_log_warning(log, ZW_RULE_DS_UNKNOWN, &rr->at,
		    "algorithm %u or digest type %u is not assigned, so "
		    "validators ignore this record: copy it again from the "
		    "child",
		    algorithm, type);
	else if (type <= DIGEST_LAST && zw_ds_digest_len(type) == 0 &&
	    rr->rdata.len != 4 + 32)
		zw_log_warning(log, ZW_RULE_DS_LENGTH, &rr->at,
		    "a digest of type %u has 64 digits: copy them all", type);
	if (sha1_only)
		zw_log_warning(log, ZW_RULE_DS_SHA1, &rr->at,
		    "%s has only SHA-1 digests, which some validators take for "
		    "none: get one of SHA-256 (RFC 9904)",
		    ZW_NAME(rr->owner));
	else if (type == ZW_DS_SHA1 || type == DIGEST_GOST)
		zw_log_warning(log, ZW_RULE_RETIRED_DIGEST, &rr->at,
		    "digest type %u (%s) is retired: keep only SHA-256 for key "
		    "%u of %s (RFC 9904)",
		    type, zw_mnemonic_name(zw_digest_names, type), tag,
		    ZW_NAME(rr->owner));
}

static void
check_digests(const struct zw_codes *codes, const struct zw_rrset *set,
    struct zw_findings *log)
{
	bool sha1_only = true;

	for (size_t i = 0; i < set->count; i++)
		sha1_only &= set->rrs[i].rdata.data[3] == ZW_DS_SHA1;
	for (const struct zw_rr *rr = set->rrs; rr < set->rrs + set->count;
	     rr++) {
		if (rr->rdata.data[2] != 0)
			check_digest(codes, rr, sha1_only, log);
		else if (set->type != ZW_CDS)
			zw_log_warning(log, ZW_RULE_DS_DELETE, &rr->at,
			    "algorithm 0 is a child's request to delete its "
			    "DS: remove the records of %s, and do not copy "
			    "this one (RFC 8078 4)",
			    ZW_NAME(rr->owner));
	}
}

/* RFC 3110 2 */
static bool
has_exponent_three(const struct zw_dnskey *key)
{
	return (key->algorithm == 1 || key->algorithm == 5 ||
		   key->algorithm == 7 || key->algorithm == 8 ||
		   key->algorithm == 10) &&
	    key->key.len > 2 && zw_load16(key->key.data) == 0x0103;
}

static void
check_keys(const struct zw_rrset *set, struct zw_findings *log)
{
	for (const struct zw_rr *rr = set->rrs; rr < set->rrs + set->count;
	     rr++) {
		struct zw_dnskey key = zw_dnskey_unpack(rr->rdata);

		check_algorithm(rr, key.tag, key.algorithm, log);
		if (has_exponent_three(&key))
			zw_log_warning(log, ZW_RULE_WEAK_KEY, &rr->at,
			    "key %u has the RSA exponent 3, with which lax "
			    "validators accept forgeries: replace it",
			    key.tag);
	}
}

static void
check_requests(const struct zw_rrset *set, struct zw_findings *log)
{
	for (const struct zw_rr *rr = set->rrs; rr < set->rrs + set->count;
	     rr++)
		if (zw_cds_is_bad_delete(set, rr))
			zw_log_warning(log, ZW_RULE_CDS, &rr->at,
			    ZW_CDS_BAD_DELETE ": write only %s (RFC 8078 4)",
			    rr->type == ZW_CDS ? "CDS 0 0 0 00" :
						 "CDNSKEY 0 3 0 AA==");
}

static void
check_iterations(const struct zw_rrset *set, struct zw_findings *log)
{
	for (const struct zw_rr *rr = set->rrs; rr < set->rrs + set->count;
	     rr++) {
		const uint16_t iterations = zw_load16(rr->rdata.data + 2);

		if (iterations > 0)
			zw_log_warning(log, ZW_RULE_NSEC3_ITERATIONS, &rr->at,
			    "validators may take a zone with %u extra NSEC3 "
			    "iterations for insecure or bogus: sign with 0 "
			    "(RFC 9276 3.1)",
			    iterations);
	}
}

void
zw_lint_keys(const struct zw_store *zone, const struct zw_node *node,
    struct zw_findings *log)
{
	const struct zw_codes *codes = &zone->ctx->codes;

	for (const struct zw_rrset *set = node->sets;
	     set < node->sets + node->count; set++) {
		if (set->type == ZW_DS || set->type == ZW_CDS ||
		    (set->type == codes->dsso &&
			zw_node_find_ours(codes, node, set->type) != NULL))
			check_digests(codes, set, log);
		if (set->type == ZW_CDS || set->type == ZW_CDNSKEY)
			check_requests(set, log);
		if (node->place == ZW_APEX && set->type == ZW_NSEC3PARAM)
			check_iterations(set, log);
		/*
		 * Elsewhere keys may be a record of the past, as in a trust
		 * history.
		 */
		if (node->place == ZW_APEX &&
		    (set->type == ZW_DNSKEY || set->type == ZW_CDNSKEY))
			check_keys(set, log);
	}
}
