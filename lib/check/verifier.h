/*
 * The engines of zone-verify.  They fail only when they cannot finish: faults
 * are in the findings.  Runs may share their zones and parameters.
 */
#ifndef ZW_CHECK_VERIFIER_H
#define ZW_CHECK_VERIFIER_H

#include "zone/fault.h"
#include "zone/store.h"

/* The one fault of a zone by itself that can be waived. */
#define ZW_RULE_NO_NS "no-ns"

/* zone-verify(1) says what each of these means. */
struct zw_verify_params {
	bool signature_only;
	bool list_unsigned;
	bool may_be_unsigned; /* a gate will say whether it is safe */
	struct zw_records anchors, refs;
	uint32_t margin;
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
struct zw_findings {
	enum zw_verdict verdict;
	bool has_zone, has_serial;
	uint8_t zone[ZW_NAME_MAX];
	uint32_t serial;
	int64_t earliest_expiration; /* if there are signatures */
	uint64_t signatures, unsigned_sets;
	uint64_t
	    known; /* signatures that were verified in the earlier version */
	struct zw_faults faults;
	struct zw_faults
	    warnings; /* those with a rule; others go to the context */
};

/* Judges STORE, in its context. */
typedef int zw_verify_engine(const struct zw_store *store,
    const struct zw_verify_params *params, struct zw_findings *report,
    struct zw_error *e);

/* For a ZW_STORE_ZONE: all of it, or its ZONEMD alone. */
zw_verify_engine zw_verify_zone, zw_verify_digest;
/* For loose signed RRsets. */
zw_verify_engine zw_verify_fragment;

/* Frees what they hold. */
void zw_findings_free(struct zw_findings *report);

#endif
