#include "publish/metrics.h"

static const struct metric {
	const char *name, *help;
	bool is_time;
} metrics[ZW_ZONE_METRICS] = {
	{ "zone_earliest_expiration_timestamp_seconds",
	    "When the first signature of the published zone expires.", true },
	{ "zone_last_success_timestamp_seconds",
	    "When a run last ended well for the zone.", true },
	{ "zone_next_step_timestamp_seconds",
	    "When the next step of a key rollover is due.", true },
	{ "zone_awaiting_parent",
	    "Whether the parent has yet to be seen changing the DS." },
	{ "zone_failed", "Whether the zone failed in the last run." },
};

const char *
zw_result_name(enum zw_result result)
{
	static const char *const names[ZW_RESULTS] = { "changed", "unchanged",
		"failed" };

	return names[result];
}

void
zw_metrics_add(struct zw_metrics *m, const uint8_t *zone,
    const struct zw_health *h)
{
	const int64_t values[ZW_ZONE_METRICS] = { h->expires, h->last_success,
		h->next_step, h->awaits_parent, h->result == ZW_FAILED };
	const char *name = ZW_NAME(zone);

	for (size_t i = 0; i < ZW_ZONE_METRICS; i++) {
		struct zw_buf *b = &m->lines[i];

		if (metrics[i].is_time && values[i] == 0)
			continue;
		zw_putf(b, "zonewright_%s{zone=\"", metrics[i].name);
		/* A name's text has only printable ASCII. */
		for (const char *c = name; *c != '\0'; c++) {
			if (*c == '\\' || *c == '"')
				zw_put8(b, '\\');
			zw_put8(b, (uint8_t)*c);
		}
		zw_putf(b, "\"} %" PRId64 "\n", values[i]);
	}
}

static void
put_heading(struct zw_buf *b, const char *name, const char *help)
{
	zw_putf(b, "# HELP zonewright_%s %s\n# TYPE zonewright_%s gauge\n",
	    name, help, name);
}

int
zw_metrics_write(const struct zw_metrics *m, const uint64_t counts[ZW_RESULTS],
    int64_t now, const char *path, struct zw_error *e)
{
	struct zw_buf text = { 0 };
	int status;

	for (size_t i = 0; i < ZW_ZONE_METRICS; i++) {
		put_heading(&text, metrics[i].name, metrics[i].help);
		zw_put_bytes(&text, zw_buf_bytes(&m->lines[i]));
		text.failed |= m->lines[i].failed;
	}
	put_heading(&text, "zones",
	    "How many zones had this status in the last run.");
	for (enum zw_result result = 0; result < ZW_RESULTS; result++)
		zw_putf(&text, "zonewright_zones{status=\"%s\"} %" PRIu64 "\n",
		    zw_result_name(result), counts[result]);
	put_heading(&text, "last_run_timestamp_seconds",
	    "When the last run began.");
	zw_putf(&text, "zonewright_last_run_timestamp_seconds %" PRId64 "\n",
	    now);
	if ((status = zw_buf_check(&text, e)) == 0)
		status = zw_output_replace(path, zw_buf_bytes(&text), e);
	zw_buf_free(&text);
	return status;
}

void
zw_metrics_free(struct zw_metrics *m)
{
	for (size_t i = 0; i < ZW_ZONE_METRICS; i++)
		zw_buf_free(&m->lines[i]);
}
