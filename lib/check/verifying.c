/* The start and the end of every run. */
#include "check/verifying.h"

#include "base/clock.h"
#include "drafts/deleg/ietf.h"
#include "drafts/deleg/review.h"

int
zw_verifier_start(struct zw_verifier *v, const uint8_t *apex,
    struct zw_error *e)
{
	struct zw_findings *report = v->report;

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

void
zw_verifier_check_params(const struct zw_verifier *v, const uint8_t *apex,
    const struct zw_node *node, struct zw_part *part)
{
	const struct zw_rr *stray = zw_misplaced_keys(v->store, apex, node);
	const struct zw_rr *deleg = zw_ietf_misplaced(&v->ctx->codes, node);

	if (deleg != NULL)
		zw_fault(&part->faults, node->owner, deleg->type,
		    "misplaced-deleg", ZW_MISPLACED_DELEG);
	zw_ietf_review(v->store, node, &part->log);
	if (stray != NULL)
		zw_fault(&part->faults, node->owner, stray->type,
		    "misplaced-keys", ZW_MISPLACED_KEYS);
}

int
zw_verifier_end(struct zw_verifier *v, int status, struct zw_error *e)
{
	struct zw_findings *report = v->report;

	report->verdict = report->faults.count > 0 ? ZW_BAD : ZW_GOOD;
	if (report->verdict == ZW_GOOD && report->signatures > 0 &&
	    report->earliest_expiration - v->ctx->now < v->params->margin) {
		report->verdict = ZW_EXPIRING;
		zw_fault(&report->faults, report->zone, ZW_RRSIG, "margin",
		    "a signature expires at %s, within the margin",
		    ZW_STAMP(report->earliest_expiration));
	}
	zw_queues_free(&v->queues);
	free(v->keys.at);
	free(v->algorithms.at);
	zw_arena_free(&v->arena);
	if (status != 0 || zw_buf_check(&report->warnings.kept, e) != 0)
		return -1;
	return zw_buf_check(&report->faults.kept, e);
}

void
zw_findings_free(struct zw_findings *report)
{
	zw_buf_free(&report->faults.kept);
	zw_buf_free(&report->warnings.kept);
}
