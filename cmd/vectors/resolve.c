/*
 * Which questions a case has responses for.  Validators differ in what they
 * ask, so it has all that RFC 4035 5 can lead to: for each name of the answer,
 * the referrals, each zone's keys, and the DS at every label.  Our validator
 * then adds the questions of the drafts; its verdict is not used.
 */
#include "drafts/deleg/deleg.h"
#include "validate/resolver.h"
#include "vectors/suite.h"

struct resolution {
	struct zw_suite *s;
	struct zw_transcript transcript;
	struct zw_message message;
};

static bool
is_same_question(const struct zw_case_response *a,
    const struct zw_case_response *b)
{
	return a->zone == b->zone && a->type == b->type &&
	    a->has_de == b->has_de && zw_name_equal(a->name, b->name);
}

static const struct zw_case_response *
find(const zw_case_responses *list, const struct zw_case_response *r)
{
	for (size_t i = 0; i < list->count; i++)
		if (is_same_question(&list->at[i], r))
			return &list->at[i];
	return NULL;
}

/* Adds the response to the question of R, unless the case has it. */
static int
add(struct resolution *t, struct zw_case_response r, struct zw_error *e)
{
	struct zw_case_data *b = &t->s->current;
	const struct zw_case_response *staged = find(&b->staged, &r);

	if (find(&b->responses, &r) != NULL)
		return 0;
	if (staged != NULL)
		r = *staged;
	else if (zw_case_serve(t->s, &r, e) != 0)
		return -1;
	if (ZW_APPEND(&b->responses, e, r) != 0 ||
	    zw_message_parse(&t->message, &t->s->ctx.codes, r.wire, e) != 0)
		return -1;
	return zw_transcript_add(&t->transcript, &t->message, e);
}

/* The case's closest zone at or above NAME, or NULL. */
static struct zw_case_file *
zone_of(struct zw_case_data *b, const uint8_t *name)
{
	struct zw_case_file *best = NULL;

	for (struct zw_case_file *f = b->files; f < b->files + b->count; f++)
		if (zw_case_file_is_served(f) &&
		    zw_name_within(name, f->store->apex) &&
		    (best == NULL ||
			zw_name_below(f->store->apex, best->store->apex)))
			best = f;
	return best;
}

/* Asks the server of ZONE, if there is one. */
static int
ask(struct resolution *t, struct zw_case_file *zone, struct zw_query q,
    struct zw_error *e)
{
	const struct zw_case_response r = { zone, q.name, q.type,
		t->s->current.document->has_de };

	return zone != NULL ? add(t, r, e) : 0;
}

/* Asks the zone above NAME what could make a zone cut of it. */
static int
ask_about_cut(struct resolution *t, const uint8_t *name, struct zw_error *e)
{
	struct zw_case_data *b = &t->s->current;
	struct zw_case_file *parent = zone_of(b, zw_name_parent(name));
	uint8_t owner[ZW_NAME_MAX];

	if (ask(t, parent, (struct zw_query){ name, ZW_DS }, e) != 0)
		return -1;
	if (parent == NULL)
		return 0;
	/* Once a DNAME has answered for a DS, Unbound seeks the cut by NS. */
	if (zw_types_has(&parent->store->types, ZW_DNAME) &&
	    ask(t, parent, (struct zw_query){ name, ZW_NS }, e) != 0)
		return -1;
	if (!b->document->asks_for_deleg ||
	    !zw_deleg_owner(owner, name, parent->store->apex))
		return 0;
	if (ask(t, parent, (struct zw_query){ owner, t->s->ctx.codes.deleg },
		e) != 0)
		return -1;
	return ask(t, zone_of(b, name), (struct zw_query){ name, ZW_DNSKEY },
	    e);
}

/* Asks what lies on the way to Q, from the top down. */
static int
descend(struct resolution *t, struct zw_query q, struct zw_error *e)
{
	struct zw_case_data *b = &t->s->current;
	const uint8_t *home = zw_query_home(&t->s->ctx.codes, q);
	const uint8_t *path[ZW_NAME_MAX / 2 + 1] = { q.name };
	size_t count = 1;

	for (; path[count - 1][0] != 0; count++)
		path[count] = zw_name_parent(path[count - 1]);
	while (count-- > 0) {
		const uint8_t *at = path[count];
		struct zw_case_file *zone = zone_of(b, at);

		if (at[0] != 0 && ask_about_cut(t, at, e) != 0)
			return -1;
		if (zone == NULL || !zw_name_equal(zone->store->apex, at))
			continue;
		if (ask(t, zone, (struct zw_query){ at, ZW_DNSKEY }, e) != 0 ||
		    (zw_name_within(home, at) && ask(t, zone, q, e) != 0))
			return -1;
	}
	return 0;
}

/* Descends to the question's name, and to each that an alias leads to. */
static int
follow_aliases(struct resolution *t, struct zw_query q, struct zw_error *e)
{
	if (descend(t, q, e) != 0)
		return -1;
	for (size_t i = 0; i < t->transcript.exchanges.count; i++) {
		const struct zw_exchange x = t->transcript.exchanges.at[i];

		for (size_t n = 0;
		     x.question.type == q.type && n < x.answer.count; n++) {
			const struct zw_rrset *set = &x.answer.at[n];

			if (set->type == ZW_CNAME &&
			    descend(t,
				(struct zw_query){ set->rrs->rdata.data,
				    q.type },
				e) != 0)
				return -1;
		}
	}
	return 0;
}

/* Asks what the validator V still lacks for Q. */
static int
fill_gaps(struct resolution *t, struct zw_validator *v, struct zw_query q,
    struct zw_error *e)
{
	struct zw_validation_result result = { 0 };
	struct zw_resolver resolver;
	int status;

	v->source = zw_resolver_init(&resolver, &t->transcript);
	status = zw_validate(v, q, &result, e);
	for (size_t i = 0; status == 0 && i < resolver.gaps.questions.count;
	     i++) {
		const struct zw_query gap = resolver.gaps.questions.at[i];

		status = ask(t,
		    zone_of(&t->s->current, zw_query_home(&v->ctx->codes, gap)),
		    gap, e);
	}
	v->source = NULL;
	zw_validation_result_free(&result);
	zw_resolver_free(&resolver);
	return status;
}

static int
ask_all(struct resolution *t, struct zw_error *e)
{
	struct zw_case_data *b = &t->s->current;
	const struct zw_query q = { b->question.name, b->question.type };
	struct zw_ctx ctx = t->s->ctx;
	struct zw_validator v = { &ctx, b->document->rules,
		.policy.codes = &ctx.codes };
	size_t before = 0;

	ctx.now = b->now;
	for (struct zw_case_file *f = b->files; f < b->files + b->count; f++) {
		if (strcmp(f->name, "anchor") == 0)
			v.anchors = f->records;
		if (zw_case_file_is_served(f) &&
		    zw_case_zone(t->s, f, e) == NULL)
			return -1;
	}
	if (follow_aliases(t, q, e) != 0)
		return -1;
	while (before < b->responses.count) {
		before = b->responses.count;
		if (fill_gaps(t, &v, q, e) != 0)
			return -1;
	}
	/* What no honest server would be asked for comes last. */
	for (size_t i = 0; i < b->staged.count; i++)
		if (add(t, b->staged.at[i], e) != 0)
			return -1;
	return 0;
}

int
zw_case_resolve(struct zw_suite *s, struct zw_error *e)
{
	struct resolution t = { s, { &s->ctx } };
	int status = ask_all(&t, e);

	zw_transcript_free(&t.transcript);
	zw_message_free(&t.message);
	return status;
}
