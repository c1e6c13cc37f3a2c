#include <stdlib.h>

#include "dnssec/lookup.h"
#include "state/served.h"

struct reading {
	struct zw_served *served;
	const struct zw_codes *codes;
};

static int
keep_records(struct zw_answer *a, const struct zw_dig_response *said,
    struct zw_arena *arena, struct zw_error *e)
{
	const size_t count =
	    ZW_MIN(said->records.count, (size_t)said->counts[ZW_ANSWER]);

	if ((a->records = zw_arena_copy(arena, said->records.at,
		 count * sizeof(*a->records), e)) == NULL)
		return -1;
	for (size_t i = 0; i < count; i++) {
		struct zw_rr rr = said->records.at[i];

		if (!zw_name_equal(rr.owner, a->zone) ||
		    rr.rclass != ZW_CLASS_IN ||
		    (rr.type == ZW_RRSIG ? zw_load16(rr.rdata.data) :
					   rr.type) != a->type)
			continue;
		rr.owner = a->zone;
		rr.at = (struct zw_where){ 0 };
		if ((rr.rdata.data = zw_arena_copy(arena, rr.rdata.data,
			 rr.rdata.len, e)) == NULL)
			return -1;
		a->records[a->count++] = rr;
	}
	return 0;
}

static int
read_response(void *arg, const struct zw_dig_response *said, struct zw_error *e)
{
	const struct reading *r = arg;
	struct zw_served *s = r->served;
	struct zw_answer a = { .type = said->type,
		s->answers.count,
		said->when,
		said->outcome == ZW_DIG_ANSWERED };
	const char *host = said->host[0] != '\0' ? said->host : said->server;
	const bool of_parent = zw_is_parental(r->codes, said->type);
	char name[ZW_SERVER_NAME_SIZE] = "";

	if (!said->has_question ||
	    (!of_parent && said->type != ZW_SOA && said->type != ZW_DNSKEY))
		return 0;
	if (!of_parent && said->port != 0 && said->port != 53)
		(void)snprintf(name, sizeof(name), "%s@%u", host, said->port);
	else if (!of_parent)
		strlcpy(name, host, sizeof(name));
	if (!of_parent && host[0] == '\0')
		return 0;
	a.is_refusal = a.has_come &&
	    (said->rcode != ZW_NOERROR || (said->flags & ZW_HEADER_AA) == 0);
	if ((a.zone = zw_arena_copy(&s->arena, said->name,
		 zw_name_len(said->name), e)) == NULL ||
	    (a.server = zw_arena_copy(&s->arena, name, strlen(name) + 1, e)) ==
		NULL ||
	    (a.has_come && !of_parent &&
		keep_records(&a, said, &s->arena, e) != 0))
		return -1;
	return ZW_APPEND(&s->answers, e, a);
}

static int
pass_over(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	(void)arg, (void)rr, (void)e;
	return 0;
}

static int
compare(const void *x, const void *y)
{
	const struct zw_answer *a = x, *b = y;
	int order = zw_name_compare(a->zone, b->zone);

	if (order == 0)
		order = strcasecmp(a->server, b->server);
	return order != 0 ? order : ZW_ORDER(a->number, b->number);
}

int
zw_served_load(struct zw_served *s, const struct zw_ctx *ctx,
    const struct zw_input *in, struct zw_error *e)
{
	struct reading r = { s, &ctx->codes };

	if (zw_dig_read(ctx, in,
		&(struct zw_dig_sink){ read_response, pass_over, .arg = &r },
		e) != 0) {
		zw_served_free(s);
		return -1;
	}
	if (s->answers.count > 0)
		qsort(s->answers.at, s->answers.count, sizeof(*s->answers.at),
		    compare);
	return 0;
}

const struct zw_answer *
zw_served_find(const struct zw_served *s, const uint8_t *zone, size_t *count)
{
	size_t low = 0, high = s->answers.count;

	while (low < high) {
		const size_t middle = low + (high - low) / 2;

		if (zw_name_compare(s->answers.at[middle].zone, zone) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	for (*count = 0; low + *count < s->answers.count &&
	     zw_name_equal(s->answers.at[low + *count].zone, zone);)
		++*count;
	return *count > 0 ? &s->answers.at[low] : NULL;
}

void
zw_served_free(struct zw_served *s)
{
	free(s->answers.at);
	zw_arena_free(&s->arena);
	*s = (struct zw_served){ 0 };
}
