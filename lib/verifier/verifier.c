#include "base/clock.h"
#include "crypto/algorithm.h"
#include "denial/chain.h"
#include "dnssec/zonemd.h"
#include "talink/check.h"
#include "verifier/audit.h"
#include "zone/glue.h"

struct zw_store *
zw_verify_load(const struct zw_ctx *ctx,
    const struct zw_verify_options *options, const struct zw_input *in,
    struct zw_error *e)
{
	/* A digest may cover TTLs that differ within an RRset. */
	unsigned flags =
	    ZW_STORE_ZONE | (options->for_output ? 0 : ZW_STORE_STATED_TTLS);

	return zw_store_load(ctx, in,
	    options->fragment ? ZW_STORE_LOOSE : flags, e);
}

static int
audit_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	struct zw_audit *a = arg;

	for (size_t i = 0; i < part->rows.count; i++)
		(a->options->fragment ? zw_audit_loose_node : zw_audit_node)(a,
		    &part->rows.at[i].nodes[0], part);
	return zw_audit_signatures(a, part, e);
}

/* A part's counter holds the seconds that its first signature to expire has. */
static int
note_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	struct zw_audit *a = arg;
	struct zw_findings *report = a->report;
	int64_t end = a->ctx->now + (int64_t)part->counters[ZW_EARLIEST];

	(void)e;
	if (part->counters[ZW_SIGNATURES] > 0 &&
	    (report->signatures == 0 || end < report->earliest_expiration))
		report->earliest_expiration = end;
	report->signatures += part->counters[ZW_SIGNATURES];
	report->unsigned_sets += part->counters[ZW_UNSIGNED];
	return 0;
}

static int
audit_signatures(struct zw_audit *a, struct zw_error *e)
{
	struct zw_findings *report = a->report;
	struct zw_walk walk = { .stores = { a->store },
		.stage = "verifying",
		.work = audit_part,
		.emit = note_part,
		.arg = a,
		.faults = &report->faults };

	if (a->keys.count == 0) {
		zw_fault(&report->faults, report->zone, ZW_DNSKEY, "no-keys",
		    "there is no zone key");
		return 0;
	}
	if ((a->queues = zw_alloc(a->ctx->jobs, sizeof(struct zw_queue *),
		 e)) == NULL ||
	    zw_walk(a->ctx, &walk, e) != 0 || zw_audit_key_sets(a, e) != 0)
		return -1;
	if (report->signatures == 0 && report->faults.count == 0)
		zw_fault(&report->faults, report->zone, ZW_RRSIG, "unsigned",
		    "nothing is signed");
	return 0;
}

static int
audit_digest(struct zw_audit *a, struct zw_error *e)
{
	const struct zw_rrset *set = zw_node_find(&a->apex, ZW_ZONEMD);
	struct zw_faults *faults = &a->report->faults;
	uint64_t before = faults->count;
	int matches =
	    set != NULL ? zw_zonemd_verify(a->store, set, faults, e) : 0;

	if (matches != 0 || faults->count > before)
		return matches < 0 ? -1 : 0;
	if (a->options->digest_only)
		zw_fault(faults, a->store->apex, ZW_ZONEMD, "zonemd-missing",
		    "there is no digest of a known scheme and hash");
	else if (set != NULL)
		zw_warn(a->ctx, &set->rrs->at,
		    "the ZONEMD is not checked: its scheme or hash is unknown");
	return 0;
}

static void
review_nsec3(const struct zw_audit *a)
{
	const struct zw_rrset *set = zw_node_find(&a->apex, ZW_NSEC3PARAM);

	if (set == NULL)
		return;
	for (size_t i = 0; i < set->count; i++)
		zw_nsec3_review(a->ctx, &set->rrs[i].at,
		    zw_load16(set->rrs[i].rdata.data + 2));
	if (a->seen[ZW_RSASHA1])
		zw_warn(a->ctx, &set->rrs->at,
		    "algorithm 5 cannot be used with NSEC3 (RFC 5155 2)");
}

static int
audit_zone(struct zw_audit *a, struct zw_error *e)
{
	struct zw_faults *faults = &a->report->faults;
	int chained = zw_chains_check(a->store, faults, e);

	if (chained < 0)
		return -1;
	if (chained == 0 && !a->options->signature_only)
		zw_fault(faults, a->store->apex, ZW_NSEC, "no-chain",
		    "the zone has no denial chain: if it is signature-only, "
		    "give --so");
	review_nsec3(a);
	if (audit_digest(a, e) != 0 ||
	    zw_histories_check(a->store, faults, e) != 0)
		return -1;
	return zw_glue_check(a->store, e);
}

static int
audit(struct zw_audit *a, struct zw_error *e)
{
	if (zw_audit_find_keys(a, e) != 0)
		return -1;
	if (a->options->digest_only)
		return audit_digest(a, e);
	if (audit_signatures(a, e) != 0)
		return -1;
	return a->options->fragment ? 0 : audit_zone(a, e);
}

static void
conclude(const struct zw_audit *a)
{
	struct zw_findings *report = a->report;

	report->verdict = report->faults.count > 0 ? ZW_BAD : ZW_GOOD;
	if (report->verdict == ZW_BAD || report->signatures == 0 ||
	    report->earliest_expiration - a->ctx->now >= a->options->margin)
		return;
	report->verdict = ZW_EXPIRING;
	zw_fault(&report->faults, report->zone, ZW_RRSIG, "margin",
	    "a signature expires at %s, within the margin",
	    ZW_STAMP(report->earliest_expiration));
}

int
zw_verify_store(const struct zw_store *store,
    const struct zw_verify_options *options, struct zw_findings *report,
    struct zw_error *e)
{
	struct zw_audit a = { .ctx = store->ctx,
		.options = options,
		.store = store,
		.report = report };
	int status = audit(&a, e);

	report->has_serial = store->has_soa;
	report->serial = store->serial;
	conclude(&a);
	for (size_t w = 0; a.queues != NULL && w < a.ctx->jobs; w++) {
		for (size_t i = 0; a.queues[w] != NULL && i < a.keys.count; i++)
			zw_queue_free(&a.queues[w][i]);
		free(a.queues[w]);
	}
	free(a.queues);
	free(a.keys.at);
	free(a.algorithms.at);
	zw_arena_free(&a.arena);
	return status != 0 ? -1 : zw_buf_check(&report->faults.kept, e);
}
