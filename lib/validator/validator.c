/* A question, and the way along its aliases. */
#include "validator/validation.h"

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

/* Sets NEXT to where the step's RRset leads; false if the search ends with it.
 */
static bool
leads_on(const struct zw_step *s, uint8_t *next)
{
	const struct zw_rr *rr = s->set->rrs;

	if (s->query.type == ZW_CNAME)
		return false;
	if (rr->type == ZW_DNAME && zw_name_below(s->query.name, rr->owner))
		return zw_name_rebase(next, s->query.name, rr->owner,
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
		struct zw_step s = { query,
			zw_is_parental(v->codes, query.type) ?
			    zw_name_parent(query.name) :
			    query.name,
			alias, use_refs };
		int security = v->config->rules->resolve(v, &s, e);

		if (security < 0)
			return -1;
		worst = ZW_MAX(worst, security);
		if ((alias = s.set) == NULL)
			return worst;
		if (!leads_on(&s, names[aliases % 2])) {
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

int
zw_validate(const struct zw_validator *validator, struct zw_query query,
    struct zw_validation_result *result, struct zw_error *e)
{
	struct zw_validation v = { validator, validator->ctx,
		&validator->ctx->codes, result, &result->trace };
	const struct zw_rrset *set;
	int security;

	*result = (struct zw_validation_result){ ZW_BOGUS };
	security = zw_resolve(&v, query, true, &set, e);
	zw_reply_free(&v.reply);
	zw_arena_free(&v.arena);
	if (security < 0)
		return -1;
	result->security = (enum zw_security)security;
	return result->trace.failed ? zw_fail_memory(e) : 0;
}
