/* The start and the end of every run. */
#include "check/verifying.h"

#include "base/clock.h"

int
zw_verifier_start(struct zw_verifier *v, const uint8_t *apex,
    struct zw_error *e)
{
	struct zw_verify_result *report = v->report;

	v->queues.ctx = v->ctx;
	zw_name_copy(report->zone, apex);
	report->has_zone = true;
	report->has_serial = v->store->has_soa;
	report->serial = v->store->serial;
	return zw_store_find(v->store, apex, ZW_SEEK_AT, &v->apex, &v->arena,
		   e) < 0 ?
	    -1 :
	    0;
}

int
zw_verifier_end(struct zw_verifier *v, int status, struct zw_error *e)
{
	struct zw_verify_result *report = v->report;
	size_t kept = 0;

	/*
	 * Findings under waived rules go out as warnings, and leave the list.
	 */
	for (size_t i = 0; i < report->faults.count; i++)
		if (report->faults.at[i].level == ZW_LEVEL_ERROR)
			report->faults.at[kept++] = report->faults.at[i];
		else
			zw_tell(v->ctx, &report->faults.at[i]);
	report->faults.count = kept;
	report->verdict = report->faults.errors > 0 ? ZW_BAD : ZW_GOOD;
	if (report->verdict == ZW_GOOD && report->signatures > 0 &&
	    !v->params->any_time &&
	    report->earliest_expiration - v->ctx->now < report->margin) {
		report->verdict = ZW_EXPIRING;
		zw_fault(&report->faults, report->zone, ZW_RRSIG,
		    ZW_RULE_MARGIN,
		    "a signature expires at %s, within the margin",
		    ZW_TIME(report->earliest_expiration));
	}
	zw_queues_free(&v->queues);
	free(v->keys.at);
	free(v->algorithms.at);
	zw_arena_free(&v->arena);
	return status != 0 ? -1 : zw_findings_check(&report->faults, e);
}

bool
zw_is_signing_fault(enum zw_code rule)
{
	static const enum zw_code of_records[] = { ZW_RULE_OSIG,
		ZW_RULE_OSIG_HINT, ZW_RULE_TALINK_LINK,
		ZW_RULE_TALINK_SIGNATURE, ZW_RULE_ALGORITHM_MISSING,
		ZW_RULE_CDS_UNSIGNED, ZW_RULE_CDS_KEY, ZW_RULE_CDS_DELETE,
		ZW_RULE_KEY_MALFORMED, ZW_RULE_REVOCATION };

	for (size_t i = 0; i < ZW_COUNT(of_records); i++)
		if (rule == of_records[i])
			return false;
	return true;
}

int64_t
zw_safe_from(const struct zw_verify_result *result)
{
	int64_t latest = 0;

	for (size_t i = 0; i < result->faults.count; i++) {
		if (result->faults.at[i].safe_from == 0)
			return 0;
		latest = ZW_MAX(latest, result->faults.at[i].safe_from);
	}
	return latest;
}

void
zw_verify_result_tell(const struct zw_ctx *ctx,
    const struct zw_verify_result *result, size_t limit)
{
	const struct zw_findings *faults = &result->faults;
	const char *zone = ZW_NAME(result->zone);
	const int64_t safe = zw_safe_from(result);
	bool of_step = false;

	limit = ZW_MIN(limit, faults->count);
	for (size_t i = 0; i < limit; i++) {
		zw_tell(ctx, &faults->at[i]);
		of_step |= zw_rule_is(faults->at[i].code, ZW_OF_STEP);
	}
	if (limit < faults->errors)
		zw_reportf(ctx, ZW_LEVEL_ERROR, ZW_E_OTHER, NULL,
		    "and %" PRIu64 " more faults", faults->errors - limit);
	if (of_step)
		zw_reportf(ctx, ZW_LEVEL_ERROR, ZW_E_STEP, NULL,
		    "%s: this step is refused%s%s", zone,
		    safe != 0 ? " until " : "", safe != 0 ? ZW_TIME(safe) : "");
	zw_note(ctx,
	    "%s: %" PRIu64 " signatures, %" PRIu64 " unsigned RRsets, %" PRIu64
	    " faults",
	    zone, result->signatures, result->unsigned_sets, faults->errors);
	if (result->signatures > 0)
		zw_note(ctx, "%s: the first signature expires at %s", zone,
		    ZW_TIME(result->earliest_expiration));
}
