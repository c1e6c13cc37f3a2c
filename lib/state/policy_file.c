/* The policies of a configuration, and which of them a zone has. */
#include <stdlib.h>

#include "dns/name.h"
#include "state/policy.h"
#include "zone/conf.h"

static const struct zw_kasp *
find(const struct zw_kasps *all, const char *name)
{
	for (size_t i = 0; i < all->defined.count; i++)
		if (strcmp(name, all->defined.at[i].name) == 0)
			return &all->defined.at[i];
	return zw_kasp_built_in(name);
}

static int
define(struct zw_kasps *all, const struct zw_ctx *ctx,
    const struct zw_statement *s, struct zw_error *e)
{
	const char *name = s->words[1];
	struct zw_kasp k;

	if (s->count != 2 || !s->has_block)
		return zw_fail_at(e, &s->at,
		    "write dnssec-policy \"name\" { ... };");
	/*
	 * A copy of stored settings may have such a name, and has an option
	 * that named lacks.
	 */
	if ((zw_kasp_built_in(name) != NULL &&
		zw_statement_find(s->first, "denial") == NULL) ||
	    strcmp(name, "none") == 0)
		return zw_fail_at(e, &s->at,
		    "the name \"%s\" is reserved: give the policy another",
		    name);
	if (find(all, name) != zw_kasp_built_in(name))
		return zw_fail_at(e, &s->at,
		    "the policy \"%s\" is defined twice", name);
	if (zw_kasp_parse(&k, ctx, all, s, e) != 0 ||
	    zw_kasp_check(&k, ctx, &s->at, e) != 0)
		return -1;
	return ZW_APPEND(&all->defined, e, k);
}

int
zw_kasp_read_stored(struct zw_kasps *all, const struct zw_ctx *ctx,
    const char *path, const struct zw_text *text, struct zw_error *e)
{
	const struct zw_statement *s;
	struct zw_statement *first;
	struct zw_kasp k;

	if (zw_conf_read(&first, path, text, &all->arena, e) != 0)
		return -1;
	all->statements = first;
	if ((s = zw_statement_find(first, "dnssec-policy")) == NULL)
		return zw_fail(e, "%s has no policy", path);
	return zw_kasp_parse(&k, ctx, all, s, e) != 0 ?
	    -1 :
	    ZW_APPEND(&all->defined, e, k);
}

int
zw_kasps_read(struct zw_kasps *all, const struct zw_ctx *ctx, const char *path,
    const struct zw_text *text, struct zw_error *e)
{
	struct zw_statement *first;

	all->path = path;
	if (zw_conf_read(&first, path, text, &all->arena, e) != 0)
		return -1;
	all->statements = first;
	all->options = zw_statement_find(first, "options");
	for (const struct zw_statement *s = first;
	     (s = zw_statement_find(s, "dnssec-policy")) != NULL; s = s->next)
		if (define(all, ctx, s, e) != 0)
			return -1;
	return zw_named_zones_read(&all->zones, first, path, all->view, e);
}

/*
 * Sets *NAME to the policy of the COUNT views of a zone, of which some may have
 * none.
 */
static int
choose_among_views(const struct zw_named_zone *views, size_t count,
    const char **name, struct zw_error *e)
{
	for (const struct zw_named_zone *z = views; z < views + count; z++) {
		if (z->policy != NULL && *name != NULL &&
		    strcmp(*name, z->policy) != 0)
			return zw_fail_as(e, ZW_E_WHICH_POLICY,
			    "%s:%u: %s has another policy in another view",
			    z->at.file, z->at.line, ZW_NAME(z->name));
		if (z->policy != NULL)
			*name = z->policy;
	}
	return *name != NULL ?
	    0 :
	    zw_fail_as(e, ZW_RULE_NO_POLICY,
		"%s:%u: %s is given no policy, or \"none\"", views->at.file,
		views->at.line, ZW_NAME(views->name));
}

/* A zone that is left out is never unsigned for that. */
static int
choose_for_unlisted(const struct zw_kasps *all, const uint8_t *zone,
    const char **name, struct zw_error *e)
{
	const struct zw_statement *options = all->options,
				  *general = options != NULL ?
	    zw_statement_find(options->first, "dnssec-policy") :
	    NULL;
	const struct zw_kasp *k;

	if (general == NULL && all->defined.count != 1)
		return zw_fail_as(e,
		    all->zones.count > 0 ? ZW_RULE_NO_POLICY :
					   ZW_E_WHICH_POLICY,
		    "%s has %zu policies, and gives none to %s", all->path,
		    all->defined.count, ZW_NAME(zone));
	*name = general != NULL ? general->words[1] : all->defined.at->name;
	k = find(all, *name);
	if (strcmp(*name, "none") == 0 ||
	    (all->zones.count > 0 && k != NULL && k->nkeys == 0))
		return zw_fail_as(e, ZW_RULE_NO_POLICY, "%s leaves %s out",
		    all->path, ZW_NAME(zone));
	return 0;
}

const struct zw_kasp *
zw_kasps_choose(const struct zw_kasps *all, const char *name,
    const uint8_t *zone, struct zw_error *e)
{
	const struct zw_named_zone *views;
	const size_t count = zw_named_zones_find(&all->zones, zone, &views);
	const struct zw_kasp *k;

	if (name == NULL &&
	    (count > 0 ? choose_among_views(views, count, &name, e) :
			 choose_for_unlisted(all, zone, &name, e)) != 0)
		return NULL;
	if ((k = find(all, name)) == NULL)
		zw_error_set(e, &(struct zw_where){ all->path, 0 },
		    "there is no policy \"%s\"", name);
	return k;
}

void
zw_kasps_free(struct zw_kasps *all)
{
	zw_named_zones_free(&all->zones);
	free(all->defined.at);
	zw_arena_free(&all->arena);
}
