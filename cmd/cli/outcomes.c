#include "cli/outcomes.h"
#include "base/json.h"
#include "cli/cli.h"
#include "publish/metrics.h"

/* Options that would help a single command may not be among this one's. */
static bool
take_message(struct zw_cursor *c, struct zw_message *m)
{
	if (!zw_take_message(c, m))
		return false;
	if (m->error.code == ZW_E_NO_ORIGIN)
		zw_error_set(&m->error, NULL,
		    "%s: add $ORIGIN, or name the file NAME.zone",
		    m->error.text);
	else if (m->error.code == ZW_E_LEDGER)
		zw_error_set(&m->error, NULL,
		    "%s; to start a new ledger, move this one away",
		    m->error.text);
	return true;
}

void
zw_outcome_tell(const struct zw_ctx *ctx, const struct zw_zone_outcome *o,
    bool all)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&o->messages));
	struct zw_message m;

	while (take_message(&c, &m)) {
		if (o->zone != NULL &&
		    !zw_text_skip(&(struct zw_text){ m.error.text,
				      strlen(m.error.text) },
			ZW_NAME(o->zone)))
			zw_error_within(&m.error, "%s", ZW_NAME(o->zone));
		if (all || m.level == ZW_LEVEL_ERROR)
			zw_report(ctx, m.level, &m.error);
	}
}

static void
put_messages(struct zw_buf *b, const char *name,
    const struct zw_zone_outcome *o, enum zw_level level)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&o->messages));
	const char *comma = "";
	struct zw_error text;
	struct zw_message m;

	zw_putf(b, ",\"%s\":[", name);
	while (take_message(&c, &m)) {
		if (m.level != level)
			continue;
		zw_cli_advise(&text, &m.error);
		zw_puts(b, comma);
		zw_put_json(b, zw_text(text.text));
		comma = ",";
	}
	zw_put8(b, ']');
}

static void
put_flag(struct zw_buf *b, const char *name, bool value)
{
	zw_putf(b, ",\"%s\":%s", name, value ? "true" : "false");
}

void
zw_outcome_json(struct zw_buf *b, struct zw_zone_outcome *o)
{
	const struct zw_health *h = &o->health;

	zw_json_text(b, "{", "zone", o->zone != NULL ? ZW_NAME(o->zone) : NULL);
	zw_json_text(b, ",", "status", zw_result_name(h->result));
	zw_json_text(b, ",", "source", o->source);
	zw_json_text(b, ",", "file", o->zone != NULL ? o->file : NULL);
	if (o->has_serial)
		zw_putf(b, ",\"serial\":%" PRIu32, o->serial);
	else
		zw_json_text(b, ",", "serial", NULL);
	put_flag(b, "replaced", o->replaced);
	put_flag(b, "pending", o->pending);
	zw_json_time(b, ",", "earliest_expiration", h->expires != 0,
	    h->expires);
	zw_json_time(b, ",", "last_success", h->last_success != 0,
	    h->last_success);
	zw_json_text(b, ",", "next",
	    o->next.len > 0 ? zw_buf_text(&o->next) : NULL);
	zw_json_time(b, ",", "next_time", h->next_step != 0, h->next_step);
	put_flag(b, "awaiting_parent", h->awaits_parent);
	zw_json_text(b, ",", "ds", zw_buf_text(&o->ds));
	zw_json_text(b, ",", "news", zw_buf_text(&o->news));
	put_messages(b, "errors", o, ZW_LEVEL_ERROR);
	put_messages(b, "warnings", o, ZW_LEVEL_WARNING);
	zw_puts(b, "}\n");
}
