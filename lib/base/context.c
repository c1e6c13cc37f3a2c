#include <stdio.h>
#include <time.h>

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
zw_tick(struct zw_ctx *ctx)
{
	if (ctx->live_clock)
		ctx->now = time(NULL);
}

void
zw_tell(const struct zw_ctx *ctx, const struct zw_finding *finding)
{
	if (ctx->report != NULL)
		ctx->report(ctx->listener, finding);
}

void
zw_report(const struct zw_ctx *ctx, enum zw_level level,
    const struct zw_error *error)
{
	const struct zw_prefix *place = &error->place;
	char file[sizeof(error->text)];

	(void)snprintf(file, sizeof(file), "%.*s", place->file_len,
	    error->text);
	zw_tell(ctx,
	    &(struct zw_finding){ level, error->code, error->text + place->len,
		{ place->len > 0 ? file : NULL, place->line } });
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
zw_progress(const struct zw_ctx *ctx, const char *stage, uint64_t done,
    uint64_t total)
{
	if (ctx->progress != NULL)
		ctx->progress(stage, done, total);
}

int
zw_refuse(const struct zw_ctx *ctx, enum zw_code rule,
    const struct zw_where *at, struct zw_error *e, const char *format, ...)
{
	ZW_FORMAT(e, at, format);
	e->code = rule;
	if (!ctx->waived[rule])
		return -1;
	zw_report(ctx, ZW_LEVEL_WARNING, e);
	return 0;
}

struct zw_ctx
zw_ctx_waiving(const struct zw_ctx *ctx, unsigned traits)
{
	struct zw_ctx lenient = *ctx;

	for (enum zw_code rule = 0; rule < ZW_CODES; rule++)
		lenient.waived[rule] |= zw_rule_is(rule, traits);
	return lenient;
}
