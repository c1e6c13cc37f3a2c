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
		.mldsa = ZW_MLDSA44,
		.ietf_deleg = ZW_IETF_DELEG,
		.delegparam = ZW_DELEGPARAM,
		.adt = 14,
		.de = 2,
	};

	return (struct zw_ctx){ .now = now, .codes = codes, .jobs = 1 };
}

void
zw_report(const struct zw_ctx *ctx, enum zw_level level,
    const struct zw_error *message)
{
	if (ctx->report != NULL)
		ctx->report(ctx->listener, level, message);
}

void
zw_reportf(const struct zw_ctx *ctx, enum zw_level level, enum zw_code code,
    const struct zw_where *at, const char *format, ...)
{
	struct zw_error message;

	ZW_FORMAT(&message, at, format);
	message.code = code;
	zw_report(ctx, level, &message);
}

void
zw_warn_rule(const struct zw_ctx *ctx, const char *rule,
    const struct zw_where *at, const char *format, ...)
{
	struct zw_error message;

	ZW_FORMAT(&message, at, format);
	message.rule = rule;
	zw_report(ctx, ZW_LEVEL_WARNING, &message);
}

void
zw_progress(const struct zw_ctx *ctx, const char *stage, uint64_t done,
    uint64_t total)
{
	if (ctx->progress != NULL)
		ctx->progress(stage, done, total);
}

bool
zw_is_waived(const struct zw_ctx *ctx, const char *rule)
{
	for (size_t i = 0; ctx->allowed != NULL && ctx->allowed[i] != NULL; i++)
		if (strcmp(ctx->allowed[i], rule) == 0)
			return true;
	return false;
}

/* Decides how grave a breach of RULE is, and completes its message. */
static enum zw_level
level_of(const struct zw_ctx *ctx, const char *rule, struct zw_error *message)
{
	if (zw_is_waived(ctx, rule))
		return ZW_LEVEL_WARNING;
	message->code = ZW_E_REFUSED;
	message->rule = rule;
	return ZW_LEVEL_ERROR;
}

int
zw_refuse(const struct zw_ctx *ctx, const char *rule, const struct zw_where *at,
    struct zw_error *e, const char *format, ...)
{
	ZW_FORMAT(e, at, format);
	if (level_of(ctx, rule, e) == ZW_LEVEL_ERROR)
		return -1;
	zw_report(ctx, ZW_LEVEL_WARNING, e);
	return 0;
}

/* In a log, the text follows this. */
struct entry {
	enum zw_level level;
	enum zw_code code;
	const char *rule;
	struct zw_prefix place;
};

static void
keep(struct zw_log *log, enum zw_level level, const struct zw_error *message)
{
	const struct entry entry = { level, message->code, message->rule,
		message->place };

	zw_put(&log->entries, &entry, sizeof(entry));
	zw_put(&log->entries, message->text, strlen(message->text) + 1);
}

void
zw_logf(struct zw_log *log, enum zw_level level, enum zw_code code,
    const struct zw_where *at, const char *format, ...)
{
	struct zw_error message;

	ZW_FORMAT(&message, at, format);
	message.code = code;
	keep(log, level, &message);
}

void
zw_log_rule(struct zw_log *log, enum zw_level level, const char *rule,
    const struct zw_where *at, const char *format, ...)
{
	struct zw_error message;

	ZW_FORMAT(&message, at, format);
	message.rule = rule;
	keep(log, level, &message);
}

void
zw_log_refusal(struct zw_log *log, const struct zw_ctx *ctx, const char *rule,
    const struct zw_where *at, const char *format, ...)
{
	struct zw_error message;

	ZW_FORMAT(&message, at, format);
	keep(log, level_of(ctx, rule, &message), &message);
}

static void
report_last(struct zw_tally *tally)
{
	if (tally->count > 0)
		zw_report(tally->ctx, ZW_LEVEL_ERROR, &tally->last);
}

int
zw_tally_add(struct zw_tally *tally, const struct zw_error *error,
    struct zw_error *e)
{
	report_last(tally);
	tally->last = *error;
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
		struct zw_error message;
		struct entry entry;

		memcpy(&entry, log->entries.data + i, sizeof(entry));
		i += sizeof(entry);
		i += strlcpy(message.text, (char *)log->entries.data + i,
			 sizeof(message.text)) +
		    1;
		message.code = entry.code;
		message.rule = entry.rule;
		message.place = entry.place;
		if (entry.level != ZW_LEVEL_ERROR)
			zw_report(tally->ctx, entry.level, &message);
		else if (zw_tally_add(tally, &message, e) != 0)
			return -1;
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
	if (tally->count == 0)
		return 0;
	*e = tally->last;
	return -1;
}
