#include "cli/findings.h"
#include "base/clock.h"
#include "cli/cli.h"

/* The fault's message, with the option that may help.  It lives in TEXT. */
static const char *
advise(struct zw_error *text, const struct zw_fault *fault)
{
	const char *advice = "";

	if (strcmp(fault->rule, "no-chain") == 0)
		advice = ": if it is signature-only, give --so";
	if (strcmp(fault->rule, "signature-signer") == 0)
		advice = ": for a dnskeyref key, give --ref";
	zw_error_set(text, NULL, "%s%s", fault->text, advice);
	return text->text;
}

void
zw_findings_tell(const struct zw_ctx *ctx, const struct zw_findings *report,
    const char *file, size_t limit)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&report->faults.kept));
	const struct zw_where at = { file, 0 };
	struct zw_fault fault;
	struct zw_error text;
	uint64_t told = 0;

	for (; told < limit && zw_take_fault(&c, &fault); told++)
		zw_reportf(ctx, ZW_LEVEL_ERROR, ZW_E_OTHER, &at,
		    "%s %s: %s [%s]", ZW_NAME(fault.owner),
		    ZW_TYPE(&ctx->codes, fault.type), advise(&text, &fault),
		    fault.rule);
	if (told < report->faults.count)
		zw_reportf(ctx, ZW_LEVEL_ERROR, ZW_E_OTHER, &at,
		    "and %" PRIu64 " more faults", report->faults.count - told);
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

/* Appends "NAME":VALUE after OPENER; a NULL value is null. */
static void
put_member(struct zw_buf *b, const char *opener, const char *name,
    const char *value)
{
	zw_putf(b, "%s\"%s\":", opener, name);
	if (value != NULL)
		zw_put_json(b, zw_text(value));
	else
		zw_puts(b, "null");
}

static void
put_fault(struct zw_buf *b, const char *owner, const char *type,
    const char *rule, const char *message)
{
	put_member(b, "{", "owner", owner);
	put_member(b, ",", "type", type);
	put_member(b, ",", "rule", rule);
	put_member(b, ",", "message", message);
	zw_put8(b, '}');
}

static void
put_expiration(struct zw_buf *b, const struct zw_findings *report)
{
	const char *t = ZW_STAMP(report->earliest_expiration);

	zw_puts(b, ",\"earliest_expiration\":");
	if (report->signatures == 0)
		zw_puts(b, "null");
	else
		zw_putf(b, "\"%.4s-%.2s-%.2sT%.2s:%.2s:%.2sZ\"", t, t + 4,
		    t + 6, t + 8, t + 10, t + 12);
}

void
zw_findings_json(struct zw_buf *b, const struct zw_ctx *ctx,
    const struct zw_findings *report, const char *file,
    const struct zw_error *trouble)
{
	static const char *const statuses[] = { [ZW_GOOD] = "ok",
		[ZW_BAD] = "bad",
		[ZW_EXPIRING] = "expiring" };
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&report->faults.kept));
	struct zw_fault fault;
	struct zw_error text;

	put_member(b, "{", "zone",
	    report->has_zone ? ZW_NAME(report->zone) : NULL);
	if (report->has_serial)
		zw_putf(b, ",\"serial\":%" PRIu32, report->serial);
	else
		put_member(b, ",", "serial", NULL);
	put_member(b, ",", "status",
	    trouble != NULL ? "error" : statuses[report->verdict]);
	put_expiration(b, report);
	zw_puts(b, ",\"faults\":[");
	if (trouble != NULL) {
		zw_cli_advise(&text, trouble);
		put_fault(b, NULL, NULL, "input", text.text);
	}
	while (trouble == NULL && zw_take_fault(&c, &fault)) {
		put_fault(b, ZW_NAME(fault.owner),
		    ZW_TYPE(&ctx->codes, fault.type), fault.rule,
		    advise(&text, &fault));
		zw_puts(b, c.left > 0 ? "," : "");
	}
	zw_putf(b, "],\"fault_count\":%" PRIu64,
	    trouble != NULL ? 1 : report->faults.count);
	put_member(b, ",", "file", file);
	zw_puts(b, "}\n");
}
