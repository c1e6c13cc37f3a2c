/* A question, and the way along its aliases. */
#include "validate/validation.h"

/* On the way to a dnskeyref's keys. */
#define REF_ALIASES_MAX 8

const char *
zw_security_name(enum zw_security security)
{
	static const char *const names[] = { [ZW_SECURE] = "Secure",
		[ZW_INSECURE] = "Insecure",
		[ZW_INDETERMINATE] = "Indeterminate",
		[ZW_BOGUS] = "Bogus" };

	return names[security];
}

int
zw_apex_keys(struct zw_validation *v, const uint8_t *apex,
    const struct zw_rrset **keys, struct zw_error *e)
{
	struct zw_lookup found;
	int there = zw_look_up(v, apex, apex, ZW_DNSKEY, &found, e);

	*keys = there > 0 ? found.set : NULL;
	return there;
}

int
zw_closest_zone(struct zw_validation *v, const uint8_t *name,
    const uint8_t **apex, struct zw_error *e)
{
	const struct zw_rrset *keys;
	int there;

	while ((there = zw_apex_keys(v, name, &keys, e)) == 0 && name[0] != 0)
		name = zw_name_parent(name);
	*apex = name;
	return there;
}

bool
zw_alias_target(uint8_t next[ZW_NAME_MAX], struct zw_query query,
    const struct zw_rrset *set)
{
	const struct zw_rr *rr = set->rrs;

	if (query.type == ZW_CNAME)
		return false;
	if (rr->type == ZW_DNAME && zw_name_below(query.name, rr->owner))
		return zw_name_rebase(next, query.name, rr->owner,
		    rr->rdata.data);
	if (rr->type != ZW_CNAME)
		return false;
	zw_name_copy(next, rr->rdata.data);
	return true;
}

int
zw_resolve(struct zw_validation *v, struct zw_query query, bool use_refs,
    const struct zw_rrset **found, struct zw_error *e)
{
	unsigned limit = use_refs ? ZW_ALIASES_MAX : REF_ALIASES_MAX;
	const struct zw_rrset *alias = NULL;
	uint8_t names[2][ZW_NAME_MAX];
	int worst = ZW_SECURE;

	*found = NULL;
	for (unsigned aliases = 0;; aliases++) {
		struct zw_step s = { query, zw_query_home(v->codes, query),
			alias, use_refs };
		int security = v->config->rules->resolve(v, &s, e);

		if (security < 0)
			return -1;
		worst = ZW_MAX(worst, security);
		if ((alias = s.set) == NULL)
			return worst;
		if (!zw_alias_target(names[aliases % 2], query, s.set)) {
			*found = s.set->type == query.type ? s.set : NULL;
			return worst;
		}
		query.name = names[aliases % 2];
		v->config->rules->trace_alias(v, &s, query,
		    (enum zw_security)security, aliases == limit);
		if (aliases == limit)
			return ZW_INDETERMINATE;
	}
}

static int
run(const struct zw_validator *validator, const struct zw_ctx *ctx,
    zw_validation_job *job, void *arg, struct zw_validation_result *result,
    struct zw_error *e)
{
	struct zw_validation v = { validator, ctx, &ctx->codes, result,
		&result->trace };
	int security;

	*result = (struct zw_validation_result){ ZW_BOGUS };
	security = job(&v, arg, e);
	zw_reply_free(&v.reply);
	zw_arena_free(&v.arena);
	if (security < 0)
		return -1;
	result->security = (enum zw_security)security;
	return result->trace.failed ? zw_fail_memory(e) : 0;
}

/* A proof that was never asked for is not broken. */
static int
leave_open(const struct zw_validator *validator,
    struct zw_validation_result *result, struct zw_error *e)
{
	const struct zw_gaps *gaps = validator->source->gaps;
	struct zw_trace *trace = &result->trace;

	result->security = ZW_INDETERMINATE;
	for (size_t i = 0; !validator->rules->any_chain && i < trace->count;
	     i++)
		if (trace->at[i].state == ZW_LINK_BROKEN)
			zw_trace_drop(trace, i, trace->count);
	for (size_t i = 0; i < gaps->questions.count; i++)
		zw_trace_add(trace, ZW_LINK_OPEN, "responses",
		    ZW_RRSET_LABEL(&validator->ctx->codes,
			gaps->questions.at[i].name, gaps->questions.at[i].type),
		    "none is for this question");
	return trace->failed ? zw_fail_memory(e) : 0;
}

/*
 * The first run is silent, since its warnings may come of a missing response.
 */
int
zw_validation_run(const struct zw_validator *validator, zw_validation_job *job,
    void *arg, struct zw_validation_result *result, struct zw_error *e)
{
	struct zw_gaps *gaps = validator->source->gaps, before;
	struct zw_ctx silent = *validator->ctx;

	if (gaps == NULL)
		return run(validator, validator->ctx, job, arg, result, e);
	before = *gaps;
	silent.report = NULL;
	if (run(validator, &silent, job, arg, result, e) != 0)
		return -1;
	if (gaps->misses > before.misses &&
	    (result->security != ZW_SECURE || !validator->rules->any_chain))
		return leave_open(validator, result, e);
	zw_trace_free(&result->trace);
	if (run(validator, validator->ctx, job, arg, result, e) != 0)
		return -1;
	gaps->questions.count = before.questions.count;
	if (result->security == ZW_BOGUS && gaps->failures > before.failures)
		result->security = ZW_INDETERMINATE;
	return 0;
}

static int
answer(struct zw_validation *v, void *query, struct zw_error *e)
{
	const struct zw_rrset *set;

	return zw_resolve(v, *(const struct zw_query *)query, true, &set, e);
}

int
zw_validate(const struct zw_validator *validator, struct zw_query query,
    struct zw_validation_result *result, struct zw_error *e)
{
	return zw_validation_run(validator, answer, &query, result, e);
}
