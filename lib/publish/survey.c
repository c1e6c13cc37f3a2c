#include <stdlib.h>

#include "publish/survey.h"

void
zw_put_health(struct zw_buf *b, const uint8_t *zone, const struct zw_health *h,
    const char *next, int64_t now)
{
	const char *status = h->awaits_parent ? "parent" : "ok",
		   *due = h->next_step != 0 ? "now" : "-";

	zw_putf(b, "%-6s  %-14s  %-14s  %s%s%s\n",
	    h->result == ZW_FAILED ? "failed" : status,
	    h->expires != 0 ? ZW_STAMP(h->expires) : "-",
	    h->next_step > now ? ZW_STAMP(h->next_step) : due, ZW_NAME(zone),
	    next[0] != '\0' ? "  " : "", next);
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
