#include "cli/outcomes.h"
#include "base/json.h"
#include "cli/cli.h"
#include "publish/metrics.h"

void
zw_outcome_tell(const struct zw_ctx *ctx, const struct zw_zone_outcome *o,
    bool all)
{
	const char *zone = o->zone != NULL ? ZW_NAME(o->zone) : "";

	for (size_t i = 0; i < o->findings.count; i++) {
		const struct zw_finding *f = &o->findings.at[i];
		struct zw_error line;

		zw_error_of(&line, &ctx->codes, f);
		if (strncasecmp(line.text, zone, strlen(zone)) != 0)
			zw_error_within(&line, "%s", zone);
		if (all || f->level == ZW_LEVEL_ERROR)
			zw_tell(ctx,
			    &(struct zw_finding){ f->level, f->code, line.text,
				.safe_from = f->safe_from });
	}
}

static json_t *
json_of_level(const struct zw_findings *findings, enum zw_level level)
{
	json_t *list = json_array();
	struct zw_error text;

	for (size_t i = 0; i < findings->count; i++) {
		if (findings->at[i].level != level)
			continue;
		zw_cli_describe(&text, &findings->at[i]);
		zw_json_append(&list, zw_json_text(text.text));
	}
	return list;
}

void
zw_outcome_json(struct zw_buf *b, struct zw_zone_outcome *o)
{
	const struct zw_health *h = &o->health;

	zw_put_json(b,
	    json_pack("{ss? ss so so so sb sb so so ss? so sb so ss so so so}",
		"zone", o->zone != NULL ? ZW_NAME(o->zone) : NULL, "status",
		zw_result_name(h->result), "source", zw_json_text(o->source),
		"file", zw_json_text(o->zone != NULL ? o->file : NULL),
		"serial", zw_json_number(o->has_serial, o->serial), "replaced",
		o->replaced, "pending", o->pending, "earliest_expiration",
		zw_json_time(h->expires), "last_success",
		zw_json_time(h->last_success), "next",
		o->next.len > 0 ? zw_buf_text(&o->next) : NULL, "next_time",
		zw_json_time(h->next_step), "awaiting_parent", h->awaits_parent,
		"awaiting_parent_since", zw_json_time(h->awaits_since), "ds",
		zw_buf_text(&o->ds), "news",
		zw_json_text(zw_buf_text(&o->report)), "errors",
		json_of_level(&o->findings, ZW_LEVEL_ERROR), "warnings",
		json_of_level(&o->findings, ZW_LEVEL_WARNING)));
}
