/* A question, and the way along its aliases. */
#include "validate/resolver.h"
#include "validate/validation.h"

/* The most aliases on the way to a dnskeyref's keys. */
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

/* Adds a secure step to the result: its RRset, and the CNAME of a DNAME. */
static int
keep_step(struct zw_validation_result *result, const struct zw_step *s,
    struct zw_error *e)
{
	const uint8_t *name = s->query.name;
	uint8_t target[ZW_NAME_MAX];
	struct zw_rr rr = { 0 };
	bool redirects;

	result->rcode = s->nxdomain ? ZW_NXDOMAIN : ZW_NOERROR;
	if (s->set == NULL)
		return 0;
	redirects =
	    s->set->type == ZW_DNAME && zw_name_below(name, s->set->rrs->owner);
	for (size_t i = 0; i < s->set->count; i++) {
		rr = s->set->rrs[i];
		rr.ttl = s->ttl;
		if (!redirects)
			rr.owner = name;
		if (zw_records_add(&result->records, &rr, e) != 0)
			return -1;
	}
	if (!redirects)
		return 0;
	if (!zw_name_rebase(target, name, rr.owner, s->set->rrs->rdata.data)) {
		result->rcode = ZW_YXDOMAIN;
		return 0;
	}
	rr = (struct zw_rr){ name, zw_name_bytes(target), s->ttl, ZW_CNAME,
		rr.rclass };
	return zw_records_add(&result->records, &rr, e);
}

/*
 * A reader follows the aliases within one response, while the rules may have
 * taken a step from another.  So that response must say just what was proved.
 * *CLAIM is its part for this step, or NULL at its start, and moves on.
 */
static enum zw_security
compare_claim(struct zw_validation *v, const struct zw_step *s,
    enum zw_security security, const struct zw_exchange **claim)
{
	const struct zw_resolver *resolver = v->config->source->resolver;
	const struct zw_exchange *x = *claim;
	const char *flaw;

	*claim = NULL;
	if (resolver == NULL || s->apex == NULL || security > ZW_INSECURE)
		return security;
	if (x == NULL &&
	    (x = zw_transcript_response(resolver->transcript, s->apex,
		 s->query)) == NULL)
		return security;
	if ((flaw = zw_exchange_flaw(x, s->set, s->nxdomain)) != NULL &&
	    security == ZW_SECURE) {
		zw_trace_add(v->trace, ZW_LINK_BROKEN, "responses",
		    ZW_RRSET_LABEL(v->codes, s->query.name, s->query.type),
		    "%s", flaw);
		return ZW_BOGUS;
	}
	if (flaw == NULL && x->continues)
		*claim = x + 1;
	return security;
}

int
zw_resolve(struct zw_validation *v, struct zw_query query, bool use_refs,
    const struct zw_rrset **found, struct zw_error *e)
{
	unsigned limit = use_refs ? ZW_ALIASES_MAX : REF_ALIASES_MAX;
	const struct zw_exchange *claim = NULL;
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
		security = (int)compare_claim(v, &s, (enum zw_security)security,
		    &claim);
		worst = ZW_MAX(worst, security);
		/* Only the user's own question may use references. */
		if (use_refs && worst == ZW_SECURE &&
		    keep_step(v->result, &s, e) != 0)
			return -1;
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
		&result->trace, .hash_budget = ZW_HASH_ROUNDS_MAX };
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

/* Ends the trace with the open questions, in place of links that lack them. */
static int
leave_open(const struct zw_validator *validator,
    struct zw_validation_result *result, struct zw_error *e)
{
	const struct zw_gaps *gaps = &validator->source->resolver->gaps;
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

/* Applies what the resolver has noted since BEFORE to the verdict. */
static int
review_gaps(const struct zw_validator *validator, const struct zw_gaps *before,
    struct zw_validation_result *result, struct zw_error *e)
{
	const struct zw_gaps *gaps = &validator->source->resolver->gaps;

	if (result->security == ZW_BOGUS && gaps->failures > before->failures)
		result->security = ZW_INDETERMINATE;
	if (result->security == ZW_INSECURE &&
	    gaps->conflicts > before->conflicts) {
		result->security = ZW_BOGUS;
		zw_trace_add(&result->trace, ZW_LINK_BROKEN, "responses",
		    ZW_RRSET_LABEL(&validator->ctx->codes, gaps->conflict.name,
			gaps->conflict.type),
		    "another response contradicts this one with signed data");
	}
	return result->trace.failed ? zw_fail_memory(e) : 0;
}

/* The first run is silent, since a missing response may cause its warnings. */
static int
run_on_responses(const struct zw_validator *validator, zw_validation_job *job,
    void *arg, struct zw_validation_result *result, struct zw_error *e)
{
	struct zw_gaps *gaps = &validator->source->resolver->gaps,
		       before = *gaps;
	struct zw_ctx silent = *validator->ctx;

	silent.report = NULL;
	if (run(validator, &silent, job, arg, result, e) != 0)
		return -1;
	if (gaps->misses > before.misses &&
	    (result->security != ZW_SECURE || !validator->rules->any_chain))
		return leave_open(validator, result, e);
	zw_validation_result_free(result);
	if (run(validator, validator->ctx, job, arg, result, e) != 0)
		return -1;
	gaps->questions.count = before.questions.count;
	return review_gaps(validator, &before, result, e);
}

int
zw_validation_run(const struct zw_validator *validator, zw_validation_job *job,
    void *arg, struct zw_validation_result *result, struct zw_error *e)
{
	int status = validator->source->resolver != NULL ?
	    run_on_responses(validator, job, arg, result, e) :
	    run(validator, validator->ctx, job, arg, result, e);

	if (result->security != ZW_SECURE)
		zw_records_free(&result->records);
	return status;
}

void
zw_validation_result_free(struct zw_validation_result *result)
{
	zw_trace_free(&result->trace);
	zw_records_free(&result->records);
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
