/* The policies of a configuration, and which of them a zone has. */
#include <stdlib.h>

#include "base/clock.h"
#include "dns/name.h"
#include "state/policy.h"
#include "zone/conf.h"

#define DEFAULTS                                                        \
	.dnskey_ttl = ZW_HOUR, .propagation = 300, .ds_ttl = ZW_DAY,    \
	.parent_propagation = ZW_HOUR, .publish_safety = ZW_HOUR,       \
	.retire_safety = ZW_HOUR, .purge = 90 * ZW_DAY,                 \
	.validity = 14 * ZW_DAY, .dnskey_validity = 14 * ZW_DAY,        \
	.refresh = 5 * ZW_DAY, .jitter = 12 * ZW_HOUR, .cdnskey = true, \
	.cds_digests = 1 << 2

const struct zw_kasp *
zw_kasp_built_in(const char *name)
{
	static const struct zw_kasp built_in[] = {
		{ "default", { { true, true, 13, .tag_max = UINT16_MAX } }, 1,
		    DEFAULTS, .max_zone_ttl = ZW_DAY },
		{ "insecure", DEFAULTS },
	};

	for (size_t i = 0; i < ZW_COUNT(built_in); i++)
		if (strcmp(name, built_in[i].name) == 0)
			return &built_in[i];
	return NULL;
}

const char *
zw_role_name(bool ksk, bool zsk)
{
	return !ksk ? "ZSK" : zsk ? "CSK" : "KSK";
}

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
	if (zw_kasp_built_in(name) != NULL || strcmp(name, "none") == 0)
		return zw_fail_at(e, &s->at,
		    "the name \"%s\" is reserved: give the policy another",
		    name);
	if (find(all, name) != NULL)
		return zw_fail_at(e, &s->at,
		    "the policy \"%s\" is defined twice", name);
	if (zw_kasp_parse(&k, ctx, all, s, e) != 0 ||
	    zw_kasp_check(&k, ctx, &s->at, e) != 0)
		return -1;
	return ZW_APPEND(&all->defined, e, k);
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
	for (const struct zw_statement *s = first;
	     (s = zw_statement_find(s, "dnssec-policy")) != NULL; s = s->next)
		if (define(all, ctx, s, e) != 0)
			return -1;
	return 0;
}

/* The statement in BLOCK that names a policy, or else the INHERITED one. */
static const struct zw_statement *
choice_in(const struct zw_statement *block,
    const struct zw_statement *inherited)
{
	const struct zw_statement *own = block != NULL ?
	    zw_statement_find(block->first, "dnssec-policy") :
	    NULL;

	return own != NULL ? own : inherited;
}

static bool
is_zone(const struct zw_statement *s, const uint8_t *zone)
{
	uint8_t name[ZW_NAME_MAX];
	struct zw_error ignored;

	return zw_statement_is(s, "zone") &&
	    zw_name_parse_loose(name, zw_text(s->words[1]), &ignored) == 0 &&
	    zw_name_equal(name, zone);
}

/* Sets *CHOICE to what the statements from S on, or their views, give ZONE. */
static int
find_choice(const struct zw_statement *s, const uint8_t *zone,
    const struct zw_statement *inherited, const struct zw_statement **choice,
    struct zw_error *e)
{
	for (; s != NULL; s = s->next) {
		const struct zw_statement *own = choice_in(s, inherited);

		if (zw_statement_is(s, "view") &&
		    find_choice(s->first, zone, own, choice, e) != 0)
			return -1;
		if (own == NULL || !is_zone(s, zone))
			continue;
		if (*choice != NULL &&
		    strcmp((*choice)->words[1], own->words[1]) != 0)
			return zw_fail_as(e, ZW_E_WHICH_POLICY,
			    "%s:%u: %s has another policy in another view",
			    s->at.file, s->at.line, ZW_NAME(zone));
		*choice = own;
	}
	return 0;
}

const struct zw_kasp *
zw_kasps_choose(const struct zw_kasps *all, const char *name,
    const uint8_t *zone, struct zw_error *e)
{
	const struct zw_statement
	    *general =
		choice_in(zw_statement_find(all->statements, "options"), NULL),
	    *choice = NULL;
	struct zw_where at = { all->path, 0 };
	const struct zw_kasp *k;

	if (name == NULL && all->path == NULL)
		name = "default";
	if (name == NULL &&
	    find_choice(all->statements, zone, general, &choice, e) != 0)
		return NULL;
	if (name == NULL && choice == NULL && all->defined.count == 1)
		return all->defined.at;
	if (name == NULL && choice == NULL && (choice = general) == NULL) {
		zw_fail_as(e, ZW_E_WHICH_POLICY,
		    "%s has %zu policies, and gives none to %s", all->path,
		    all->defined.count, ZW_NAME(zone));
		return NULL;
	}
	if (name == NULL) {
		name = choice->words[1];
		at = choice->at;
	}
	if ((k = find(all, name)) == NULL && strcmp(name, "none") == 0)
		zw_error_set(e, &at,
		    "the policy of %s is \"none\", so its keys are not to be "
		    "managed",
		    ZW_NAME(zone));
	else if (k == NULL)
		zw_error_set(e, &at, "there is no policy \"%s\"", name);
	return k;
}

void
zw_kasps_free(struct zw_kasps *all)
{
	free(all->defined.at);
	zw_arena_free(&all->arena);
}
