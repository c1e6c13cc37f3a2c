#include "base/context.h"

struct zw_ctx
zw_ctx_default(int64_t now)
{
	const struct zw_codes codes = {
		.deleg = 65280,
		.osig = 65344,
		.dsso = 65345,
		.nsec2 = 65346,
		.exist = 65347,
		.ds = 65344,
		.dnskeyref = 65345,
		.hint = 253,
	};

	return (struct zw_ctx){ .now = now, .codes = codes, .jobs = 1 };
}

void
zw_report(const struct zw_ctx *ctx, enum zw_level level,
    const struct zw_where *at, const char *format, ...)
{
	struct zw_error message;
	va_list ap;

	if (ctx->report == NULL)
		return;
	va_start(ap, format);
	zw_error_vset(&message, at, format, ap);
	va_end(ap);
	ctx->report(level, message.text);
}

void
zw_progress(const struct zw_ctx *ctx, const char *stage, uint64_t done,
    uint64_t total)
{
	if (ctx->progress != NULL)
		ctx->progress(stage, done, total);
}

/* Decides how grave a breach of RULE is, and completes its message. */
static enum zw_level
judge(const struct zw_ctx *ctx, const char *rule, struct zw_error *message)
{
	for (size_t i = 0; ctx->allowed != NULL && ctx->allowed[i] != NULL; i++)
		if (strcmp(ctx->allowed[i], rule) == 0)
			return ZW_LEVEL_WARNING;
	zw_error_set(message, NULL, "%s (--allow %s overrides this)",
	    message->text, rule);
	return ZW_LEVEL_ERROR;
}

int
zw_refuse(const struct zw_ctx *ctx, const char *rule, const struct zw_where *at,
    struct zw_error *e, const char *format, ...)
{
	va_list ap;

	va_start(ap, format);
	zw_error_vset(e, at, format, ap);
	va_end(ap);
	if (judge(ctx, rule, e) == ZW_LEVEL_ERROR)
		return -1;
	zw_warn(ctx, NULL, "%s", e->text);
	return 0;
}

static void
keep(struct zw_log *log, enum zw_level level, const struct zw_error *message)
{
	zw_put8(&log->entries, (uint8_t)level);
	zw_put(&log->entries, message->text, strlen(message->text) + 1);
}

void
zw_log(struct zw_log *log, enum zw_level level, const struct zw_where *at,
    const char *format, ...)
{
	struct zw_error message;
	va_list ap;

	va_start(ap, format);
	zw_error_vset(&message, at, format, ap);
	va_end(ap);
	keep(log, level, &message);
}

void
zw_log_refusal(struct zw_log *log, const struct zw_ctx *ctx, const char *rule,
    const struct zw_where *at, const char *format, ...)
{
	struct zw_error message;
	va_list ap;

	va_start(ap, format);
	zw_error_vset(&message, at, format, ap);
	va_end(ap);
	keep(log, judge(ctx, rule, &message), &message);
}

static void
report_last(struct zw_tally *tally)
{
	if (tally->count > 0)
		zw_report(tally->ctx, ZW_LEVEL_ERROR, NULL, "%s",
		    tally->last.text);
}

int
zw_tally_add(struct zw_tally *tally, const char *text, struct zw_error *e)
{
	report_last(tally);
	strlcpy(tally->last.text, text, sizeof(tally->last.text));
	if (++tally->count >= ZW_ERRORS_MAX)
		return zw_fail(e, "giving up after %d errors", ZW_ERRORS_MAX);
	return 0;
}

int
zw_tally_log(struct zw_tally *tally, struct zw_log *log, struct zw_error *e)
{
	size_t len = log->entries.len;

	if (zw_buf_check(&log->entries, e) != 0)
		return -1;
	log->entries.len = 0;
	for (size_t i = 0; i < len;) {
		enum zw_level level = log->entries.data[i];
		const char *text = (const char *)log->entries.data + i + 1;

		if (level != ZW_LEVEL_ERROR)
			zw_report(tally->ctx, level, NULL, "%s", text);
		else if (zw_tally_add(tally, text, e) != 0)
			return -1;
		i += strlen(text) + 2;
	}
	return 0;
}

int
zw_tally_close(struct zw_tally *tally, int status, struct zw_error *e)
{
	if (status != 0) {
		report_last(tally);
		return status;
	}
	return tally->count > 0 ? zw_fail(e, "%s", tally->last.text) : 0;
}
