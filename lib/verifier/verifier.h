/* The engine of zone-verify. */
#ifndef ZW_VERIFIER_VERIFIER_H
#define ZW_VERIFIER_VERIFIER_H

#include "master/records.h"
#include "zone/fault.h"
#include "zone/store.h"

/* zone-verify(1) says what each of these means. */
struct zw_verify_options {
	bool signature_only, digest_only, fragment;
	bool list_unsigned;
	bool for_output; /* the zone is judged as it will be written */
	struct zw_records anchors, refs;
	uint32_t margin;
};

enum zw_verdict {
	ZW_GOOD,
	ZW_BAD,
	ZW_EXPIRING, /* good, but for the margin */
};

/* All zero at first; free its faults' buffer. */
struct zw_findings {
	enum zw_verdict verdict;
	bool has_zone, has_serial;
	uint8_t zone[ZW_NAME_MAX];
	uint32_t serial;
	int64_t earliest_expiration; /* if there are signatures */
	uint64_t signatures, unsigned_sets;
	struct zw_faults faults;
};

/* Reads what zw_verify_store() needs. */
struct zw_store *zw_verify_load(const struct zw_ctx *ctx,
    const struct zw_verify_options *options, const struct zw_input *in,
    struct zw_error *e);
/* Fails only when it cannot finish: faults are in the report. */
int zw_verify_store(const struct zw_store *store,
    const struct zw_verify_options *options, struct zw_findings *report,
    struct zw_error *e);

/* report.c: tells the user of up to LIMIT faults in FILE, which may be NULL. */
void zw_findings_tell(const struct zw_ctx *ctx,
    const struct zw_findings *report, const char *file, size_t limit);
/* Appends one line.  With TROUBLE, the input could not be judged. */
void zw_findings_json(struct zw_buf *b, const struct zw_ctx *ctx,
    const struct zw_findings *report, const char *file,
    const struct zw_error *trouble);

#endif
