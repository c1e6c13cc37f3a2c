/* The keys' lives as bars. */
#include "rollover/report.h"

#define COLUMNS 64

/* When a record of a key is in the zone. */
struct span {
	int64_t from, until;
};

/* K is the key now, and FUTURE the same at the end of the forecast. */
static struct span
span_of(const struct zw_plan_key *k, const struct zw_plan_key *future,
    enum zw_aspect aspect, int64_t now)
{
	static const enum zw_event events[ZW_STATE_GOAL][2] = { { ZW_PUBLISH,
								    ZW_DELETE },
		{ ZW_ACTIVATE, ZW_INACTIVE }, { ZW_ACTIVATE, ZW_INACTIVE },
		{ ZW_SYNC_PUBLISH, ZW_SYNC_DELETE } };
	const struct zw_timing *t = &future->timing;
	enum zw_event begin = events[aspect][0], end = events[aspect][1];
	struct span span = { t->has[begin] ? t->at[begin] : ZW_NEVER,
		t->has[end] ? t->at[end] : ZW_NEVER };

	/* States outrank times. */
	if (k != NULL && zw_plan_has(k, aspect))
		return (struct span){ span.from <= now ? span.from : 0,
			span.until >= now ? span.until : ZW_NEVER };
	if (span.from < now)
		span.until = ZW_MIN(span.until, now);
	return span;
}

/* Whether SPAN has any part of the time from FROM to UNTIL. */
static bool
meets(struct span span, int64_t from, int64_t until)
{
	return span.from < until && span.until > from;
}

static void
put_bar(struct zw_buf *b, const struct zw_plan_key *k,
    const struct zw_plan_key *future, int64_t now, int64_t start, int64_t step)
{
	struct span published = span_of(k, future, ZW_STATE_DNSKEY, now),
		    signs = span_of(k, future,
			future->state.zsk ? ZW_STATE_ZRRSIG : ZW_STATE_KRRSIG,
			now),
		    synced = span_of(k, future, ZW_STATE_DS, now);
	size_t before = b->len;

	zw_put_plan_key(b, future);
	zw_putf(b, "%*s|", (int)(12 - (b->len - before)), "");
	for (int64_t t = start; t < start + COLUMNS * step; t += step)
		zw_put8(b,
		    meets(synced, t, t + step)	      ? '#' :
			meets(signs, t, t + step)     ? '=' :
			meets(published, t, t + step) ? '-' :
							' ');
	zw_puts(b, "|\n");
}

int
zw_put_plan_timeline(struct zw_buf *b, const struct zw_plan *p,
    const struct zw_plan *future, struct zw_error *e)
{
	const int past = COLUMNS / 8;
	int64_t last = p->now, step, start;

	for (struct zw_plan_step next = { 0 };
	     zw_plan_next_step(future, &next);)
		if (next.action != ZW_DO_ARCHIVE)
			last = next.time;
	step =
	    last > p->now ? (last - p->now) / (COLUMNS - 2 * past) + 1 : ZW_DAY;
	start = p->now - past * step;
	zw_putf(b, "%s\n%*s%-*s%s\n", ZW_NAME(p->ledger.cache.apex), 13 + past,
	    "", COLUMNS - past - 20, "v now", ZW_TIME(start + COLUMNS * step));
	for (size_t i = 0; i < future->keys.count; i++)
		put_bar(b, i < p->keys.count ? &p->keys.at[i] : NULL,
		    &future->keys.at[i], p->now, start, step);
	zw_putf(b, "%13s- published  = signs  # has a CDS  (a column is %s)\n",
	    "", ZW_DURATION(step));
	return zw_buf_check(b, e);
}
