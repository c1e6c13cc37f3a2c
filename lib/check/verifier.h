/*
 * The engines of zone-verify.  They fail only when they cannot finish: faults
 * are in the findings.  Runs may share their zones and parameters.
 */
#ifndef ZW_CHECK_VERIFIER_H
#define ZW_CHECK_VERIFIER_H

#include "zone/findings.h"
#include "zone/store.h"

/* zone-verify(1) says what each of these means. */
struct zw_verify_params {
	bool signature_only;
	bool list_unsigned;
	bool any_time;	      /* The times of signatures are not judged. */
	bool may_be_unsigned; /* a gate will say whether it is safe */
	struct zw_records anchors, refs;
	uint32_t margin;
	bool margin_by_validity; /* a tenth of each signature's, instead */
	bool must_last;		 /* a brief validity is a fault */
	bool skips_glue;	 /* The signer has warned of what is missing. */
	/* An earlier version that had no fault, without refs; or NULL. */
	const struct zw_store *passed;
};

/* What the faults come to. */
enum zw_verdict {
	ZW_GOOD,
	ZW_BAD,
	ZW_EXPIRING, /* good, but for the margin */
};

/* All zero at first. */
struct zw_verify_result {
	enum zw_verdict verdict;
	bool has_zone, has_serial;
	uint8_t zone[ZW_NAME_MAX];
	uint32_t serial;
	int64_t earliest_expiration; /* if there are signatures */
	uint32_t margin;	     /* that applies to that signature */
	uint64_t signatures, unsigned_sets;
	uint64_t known; /* signatures verified in the earlier version */
	/* The caller frees these.  Warnings go to the context. */
	struct zw_findings faults;
};

/* Judges STORE, in its context. */
typedef int zw_verify_engine(const struct zw_store *store,
    const struct zw_verify_params *params, struct zw_verify_result *report,
    struct zw_error *e);

/* For a ZW_STORE_ZONE: all of it, or its ZONEMD alone. */
zw_verify_engine zw_verify_zone, zw_verify_digest;
/* For loose signed RRsets. */
zw_verify_engine zw_verify_fragment;

/*
 * Whether a fault under RULE shows that the signatures, the chain or the digest
 * do not fit the records.  Any other is a fault of the records themselves.
 */
bool zw_is_signing_fault(enum zw_code rule);
/* When waiting alone has cured every fault; 0 if it will not. */
int64_t zw_safe_from(const struct zw_verify_result *result);
/* Gives the context up to LIMIT of the faults, and a summary. */
void zw_verify_result_tell(const struct zw_ctx *ctx,
    const struct zw_verify_result *result, size_t limit);

#endif
