#include "cli/findings.h"
#include "base/json.h"
#include "cli/cli.h"

static json_t *
json_of(const struct zw_codes *codes, const struct zw_finding *f,
    const char *rule)
{
	struct zw_finding bare = *f;
	struct zw_error text;

	/* The owner and the type have members of their own. */
	if (f->owner != NULL)
		bare = (struct zw_finding){ f->level, f->code, f->text,
			.safe_from = f->safe_from };
	zw_cli_advise(&text, &bare);
	return json_pack("{ss? ss? ss? so so*}", "owner",
	    f->owner != NULL ? ZW_NAME(f->owner) : NULL, "type",
	    f->owner != NULL ? ZW_TYPE(codes, f->type) : NULL, "rule", rule,
	    "message", zw_json_text(text.text), "safe_from",
	    zw_rule_is(f->code, ZW_OF_STEP) ? zw_json_time(f->safe_from) :
					      NULL);
}

static json_t *
json_of_list(const struct zw_codes *codes, const struct zw_findings *findings)
{
	json_t *list = findings->failed ? NULL : json_array();

	for (size_t i = 0; i < findings->count; i++)
		zw_json_append(&list,
		    json_of(codes, &findings->at[i],
			zw_rule_name(findings->at[i].code)));
	return list;
}

void
zw_put_verify_json(struct zw_buf *b, const struct zw_ctx *ctx,
    const struct zw_verify_result *r, const struct zw_findings *warnings,
    const char *file, const struct zw_error *trouble)
{
	static const char *const statuses[] = { "ok", "bad", "expiring" };
	json_t *faults = trouble == NULL ?
	    json_of_list(&ctx->codes, &r->faults) :
	    json_pack("[o]",
		json_of(&ctx->codes,
		    &(struct zw_finding){ ZW_LEVEL_ERROR, trouble->code,
			trouble->text },
		    "input"));

	zw_put_json(b,
	    json_pack("{ss? so ss so so sI so so so}", "zone",
		r->has_zone ? ZW_NAME(r->zone) : NULL, "serial",
		zw_json_number(r->has_serial, r->serial), "status",
		trouble != NULL ? "error" : statuses[r->verdict],
		"earliest_expiration", zw_json_time(r->earliest_expiration),
		"faults", faults, "fault_count",
		(json_int_t)(trouble != NULL ? 1 : r->faults.errors), "file",
		zw_json_text(file), "warnings",
		json_of_list(&ctx->codes, warnings), "safe_from",
		zw_json_time(trouble == NULL ? zw_safe_from(r) : 0)));
}
