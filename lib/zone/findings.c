#include "zone/findings.h"

static const void *
keep(struct zw_findings *list, const void *data, size_t size)
{
	struct zw_error ignored;
	const void *copy = zw_arena_copy(&list->arena, data, size, &ignored);

	list->failed |= copy == NULL;
	return copy;
}

void
zw_findings_add(void *arg, const struct zw_finding *finding)
{
	struct zw_findings *list = arg;
	struct zw_finding f = *finding;
	struct zw_error ignored;

	if (f.level == ZW_LEVEL_ERROR && list->errors++ >= ZW_FAULTS_KEPT)
		return;
	f.text = keep(list, f.text, strlen(f.text) + 1);
	if (f.at.file != NULL)
		f.at.file = keep(list, f.at.file, strlen(f.at.file) + 1);
	if (f.owner != NULL)
		f.owner = keep(list, f.owner, zw_name_len(f.owner));
	if (!list->failed)
		list->failed = ZW_APPEND(list, &ignored, f) != 0;
}

void
zw_findings_addf(struct zw_findings *list, struct zw_finding finding,
    const char *format, ...)
{
	struct zw_error message;

	ZW_FORMAT(&message, NULL, format);
	finding.text = message.text;
	zw_findings_add(list, &finding);
}

void
zw_log(struct zw_findings *list, enum zw_level level, enum zw_code code,
    const struct zw_where *at, const char *format, ...)
{
	struct zw_error message;

	ZW_FORMAT(&message, NULL, format);
	zw_findings_add(list,
	    &(struct zw_finding){ level, code, message.text,
		at != NULL ? *at : (struct zw_where){ 0 } });
}

void
zw_warn_rrset(const struct zw_ctx *ctx, const uint8_t *owner, uint16_t type,
    enum zw_code rule, const char *format, ...)
{
	struct zw_error message;

	ZW_FORMAT(&message, NULL, format);
	zw_tell(ctx,
	    &(struct zw_finding){ ZW_LEVEL_WARNING, rule, message.text,
		.owner = owner, .type = type });
}

int
zw_findings_warn(const struct zw_ctx *ctx, struct zw_findings *list,
    struct zw_error *e)
{
	int status = zw_findings_check(list, e);

	for (size_t i = 0; i < list->count; i++) {
		list->at[i].level = ZW_LEVEL_WARNING;
		zw_tell(ctx, &list->at[i]);
	}
	zw_findings_free(list);
	return status;
}

void
zw_findings_free(struct zw_findings *list)
{
	free(list->at);
	zw_arena_free(&list->arena);
	*list = (struct zw_findings){ 0 };
}

void
zw_error_of(struct zw_error *e, const struct zw_codes *codes,
    const struct zw_finding *f)
{
	if (f->owner != NULL)
		zw_error_set(e, &f->at, "%s %s: %s", ZW_NAME(f->owner),
		    ZW_TYPE(codes, f->type), f->text);
	else
		zw_error_set(e, &f->at, "%s", f->text);
	e->code = f->code;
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
zw_tally_log(struct zw_tally *tally, struct zw_findings *log,
    struct zw_error *e)
{
	int status = zw_findings_check(log, e);
	struct zw_error error;

	for (size_t i = 0; status == 0 && i < log->count; i++) {
		if (log->at[i].level != ZW_LEVEL_ERROR) {
			zw_tell(tally->ctx, &log->at[i]);
		} else if (tally->faults != NULL) {
			zw_findings_add(tally->faults, &log->at[i]);
		} else {
			zw_error_of(&error, &tally->ctx->codes, &log->at[i]);
			status = zw_tally_add(tally, &error, e);
		}
	}
	if (tally->faults != NULL && log->errors > ZW_FAULTS_KEPT)
		tally->faults->errors += log->errors - ZW_FAULTS_KEPT;
	zw_findings_free(log);
	return status;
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
