#include <stdlib.h>

#include "publish/survey.h"

struct zw_health
zw_health_of(const struct zw_zone_state *s)
{
	const struct zw_status *last = &s->status;

	return (struct zw_health){ last->failed ||
			(last->expires != 0 && last->expires < s->ctx->now) ?
		    ZW_FAILED :
		    ZW_UNCHANGED,
		last->expires, last->last_success,
		.awaits_since = s->followup.awaits_parent };
}

void
zw_put_health(struct zw_buf *b, const uint8_t *zone, const struct zw_health *h,
    const char *next, int64_t now)
{
	const bool is_expired = h->expires != 0 && h->expires < now;
	const char *status = h->result == ZW_FAILED ? "failed" :
	    h->awaits_parent			    ? "parent" :
						      "ok",
		   *due = h->next_step != 0 ? "now" : "-";

	zw_putf(b, "%-6s  %-20s  %-20s  %s", status,
	    h->expires != 0 ? ZW_TIME(h->expires) : "-",
	    h->next_step > now ? ZW_TIME(h->next_step) : due, ZW_NAME(zone));
	if (is_expired)
		zw_puts(b, "  its signatures have expired");
	else if (h->awaits_parent && h->awaits_since != 0)
		zw_putf(b, "  waits for the parent since %s",
		    ZW_TIME(h->awaits_since));
	else if (next[0] != '\0')
		zw_putf(b, "  %s", next);
	zw_put8(b, '\n');
}

int
zw_survey_add(struct zw_survey *s, struct zw_surveyed z, struct zw_error *e)
{
	if ((z.zone = zw_arena_copy(&s->arena, z.zone, zw_name_len(z.zone),
		 e)) == NULL ||
	    (z.text = zw_arena_copy(&s->arena, z.text, strlen(z.text) + 1,
		 e)) == NULL)
		return -1;
	return ZW_APPEND(&s->zones, e, z);
}

static int
rank_of(const struct zw_health *h)
{
	return h->result == ZW_FAILED ? 0 : 2 - h->awaits_parent;
}

static int64_t
deadline_of(const struct zw_health *h)
{
	return ZW_MIN(h->expires != 0 ? h->expires : ZW_NEVER,
	    h->next_step != 0 ? h->next_step : ZW_NEVER);
}

static int
compare(const void *x, const void *y)
{
	const struct zw_surveyed *a = x, *b = y;
	int order = ZW_ORDER(rank_of(&a->health), rank_of(&b->health));

	if (order == 0)
		order =
		    ZW_ORDER(deadline_of(&a->health), deadline_of(&b->health));
	return order != 0 ? order : zw_name_compare(a->zone, b->zone);
}

void
zw_survey_sort(struct zw_survey *s)
{
	if (s->zones.count > 0)
		qsort(s->zones.at, s->zones.count, sizeof(*s->zones.at),
		    compare);
}

void
zw_survey_free(struct zw_survey *s)
{
	free(s->zones.at);
	zw_arena_free(&s->arena);
}
