#include "cli/findings.h"
#include "base/clock.h"
#include "base/json.h"
#include "check/risk.h"
#include "cli/cli.h"
#include "cli/process.h"

/* The fault's message, with the option that may help.  It lives in TEXT. */
static const char *
advise(struct zw_error *text, const struct zw_fault *fault)
{
	const char *advice = "";

	if (strcmp(fault->rule, "no-chain") == 0)
		advice = ": if it is signature-only, give --so";
	if (strcmp(fault->rule, "signature-signer") == 0)
		advice = ": for a dnskeyref key, give --ref";
	if (strcmp(fault->rule, "ds-unseen") == 0 ||
	    (strcmp(fault->rule, "ds-path") == 0 && fault->safe_from == 0))
		advice = " (see --parent-ds)";
	zw_error_set(text, NULL, "%s%s", fault->text, advice);
	return text->text;
}

static bool
is_waivable(const char *rule)
{
	for (const char *const *known = zw_step_rules; *known != NULL; known++)
		if (strcmp(*known, rule) == 0)
			return true;
	return false;
}

static void
tell(const struct zw_ctx *ctx, enum zw_level level, const char *file,
    const struct zw_fault *fault)
{
	struct zw_error text;

	zw_reportf(ctx, level, ZW_E_OTHER, &(struct zw_where){ file, 0 },
	    "%s %s: %s [%s]", ZW_NAME(fault->owner),
	    ZW_TYPE(&ctx->codes, fault->type), advise(&text, fault),
	    fault->rule);
}

/* When waiting alone has cured every fault; 0 if it will not. */
static int64_t
safe_from(const struct zw_faults *faults)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&faults->kept));
	struct zw_fault fault;
	int64_t latest = 0;

	while (zw_take_fault(&c, &fault)) {
		if (fault.safe_from == 0)
			return 0;
		latest = ZW_MAX(latest, fault.safe_from);
	}
	return latest;
}

void
zw_findings_warn(const struct zw_ctx *ctx, const struct zw_findings *report,
    const char *file)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&report->warnings.kept));
	struct zw_fault warning;

	while (zw_take_fault(&c, &warning))
		tell(ctx, ZW_LEVEL_WARNING, file, &warning);
}

void
zw_findings_tell(const struct zw_ctx *ctx, const struct zw_findings *report,
    const char *file, size_t limit)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&report->faults.kept));
	const struct zw_where at = { file, 0 };
	struct zw_fault fault;
	int64_t safe = safe_from(&report->faults);
	bool waivable = false;
	uint64_t told = 0;

	for (; told < limit && zw_take_fault(&c, &fault); told++) {
		tell(ctx, ZW_LEVEL_ERROR, file, &fault);
		waivable |= is_waivable(fault.rule);
	}
	if (told < report->faults.count)
		zw_reportf(ctx, ZW_LEVEL_ERROR, ZW_E_OTHER, &at,
		    "and %" PRIu64 " more faults", report->faults.count - told);
	if (waivable)
		zw_reportf(ctx, ZW_LEVEL_ERROR, ZW_E_OTHER, &at,
		    "%s: this step is refused%s%s; in an emergency, --allow "
		    "overrides a rule",
		    ZW_NAME(report->zone), safe != 0 ? " until " : "",
		    safe != 0 ? ZW_STAMP(safe) : "");
	zw_reportf(ctx, ZW_LEVEL_NOTE, ZW_E_OTHER, &at,
	    "%s: %" PRIu64 " signatures, %" PRIu64 " unsigned RRsets, %" PRIu64
	    " faults",
	    ZW_NAME(report->zone), report->signatures, report->unsigned_sets,
	    report->faults.count);
	if (report->signatures > 0)
		zw_reportf(ctx, ZW_LEVEL_NOTE, ZW_E_OTHER, &at,
		    "%s: the first signature expires at %s",
		    ZW_NAME(report->zone),
		    ZW_STAMP(report->earliest_expiration));
}

static void
keep_warning(void *others, enum zw_level level, const struct zw_error *message)
{
	struct zw_error text;

	zw_cli_advise(&text, message);
	if (level == ZW_LEVEL_WARNING)
		zw_fault(others, ZW_ROOT, 0, "other", "%s", text.text);
	zw_messages_report(NULL, level, message);
}

void
zw_findings_listen(struct zw_ctx *ctx, struct zw_faults *others)
{
	ctx->listener = others;
	ctx->report = others != NULL ? keep_warning : zw_messages_report;
}

/* Appends an element to a list.  Type 0 is about no RRset in particular. */
static void
put_fault(struct zw_buf *b, const struct zw_codes *codes,
    const struct zw_fault *fault)
{
	bool placed = fault->type != 0 ||
	    (strcmp(fault->rule, "other") != 0 &&
		strcmp(fault->rule, "input") != 0);
	struct zw_error text;

	zw_json_text(b, b->len > 0 && b->data[b->len - 1] == '[' ? "{" : ",{",
	    "owner", placed ? ZW_NAME(fault->owner) : NULL);
	zw_json_text(b, ",", "type",
	    placed ? ZW_TYPE(codes, fault->type) : NULL);
	zw_json_text(b, ",", "rule", fault->rule);
	zw_json_text(b, ",", "message", advise(&text, fault));
	if (is_waivable(fault->rule))
		zw_json_time(b, ",", "safe_from", fault->safe_from != 0,
		    fault->safe_from);
	zw_put8(b, '}');
}

static void
put_faults(struct zw_buf *b, const struct zw_codes *codes,
    const struct zw_faults *faults)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&faults->kept));
	struct zw_fault fault;

	b->failed |= faults->kept.failed;
	while (!b->failed && zw_take_fault(&c, &fault))
		put_fault(b, codes, &fault);
}

void
zw_findings_json(struct zw_buf *b, const struct zw_ctx *ctx,
    const struct zw_findings *report, const struct zw_faults *others,
    const char *file, const struct zw_error *trouble)
{
	static const char *const statuses[] = { [ZW_GOOD] = "ok",
		[ZW_BAD] = "bad",
		[ZW_EXPIRING] = "expiring" };
	int64_t safe = trouble == NULL ? safe_from(&report->faults) : 0;
	struct zw_error text;

	zw_json_text(b, "{", "zone",
	    report->has_zone ? ZW_NAME(report->zone) : NULL);
	if (report->has_serial)
		zw_putf(b, ",\"serial\":%" PRIu32, report->serial);
	else
		zw_json_text(b, ",", "serial", NULL);
	zw_json_text(b, ",", "status",
	    trouble != NULL ? "error" : statuses[report->verdict]);
	zw_json_time(b, ",", "earliest_expiration", report->signatures > 0,
	    report->earliest_expiration);
	zw_puts(b, ",\"faults\":[");
	if (trouble != NULL) {
		zw_cli_advise(&text, trouble);
		put_fault(b, &ctx->codes,
		    &(struct zw_fault){ ZW_ROOT, 0, "input", text.text });
	} else {
		put_faults(b, &ctx->codes, &report->faults);
	}
	zw_putf(b, "],\"fault_count\":%" PRIu64,
	    trouble != NULL ? 1 : report->faults.count);
	zw_json_text(b, ",", "file", file);
	zw_puts(b, ",\"warnings\":[");
	put_faults(b, &ctx->codes, &report->warnings);
	put_faults(b, &ctx->codes, others);
	zw_json_time(b, "],", "safe_from", safe != 0, safe);
	zw_puts(b, "}\n");
}
