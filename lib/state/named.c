#include "state/named.h"

#include <limits.h>

#include "base/file.h"
#include "dns/name.h"
#include "dns/type.h"
#include "state/named_parts.h"

#define DEFAULT_VIEW "_default"

/* A policy, key store, template or view. */
struct definition {
	const struct zw_statement *s;
	size_t order;
	struct zw_named_options options; /* of all but a policy */
	const char *const *key_stores;	 /* of a policy, once it is used */
};

struct entry {
	struct zw_named_zone zone;
	size_t order;
	const struct zw_statement *in_view; /* or NULL */
};

struct reading {
	const char *path;
	struct zw_arena *arena;
	struct zw_named_options general;
	ZW_VECTOR(struct definition) definitions;
	ZW_VECTOR(struct entry) entries;
	struct zw_error *e;
};

#define MISTAKE(r, s, ...) zw_fail_at((r)->e, &(s)->at, __VA_ARGS__)

static const char *const no_stores[] = { NULL };

static int
by_kind_and_name(const void *x, const void *y)
{
	const struct definition *a = x, *b = y;
	int order = strcasecmp(a->s->words[0], b->s->words[0]);

	return order != 0 ? order : strcmp(a->s->words[1], b->s->words[1]);
}

static struct definition *
find(const struct reading *r, const char *kind, const char *name)
{
	const struct zw_statement s = { .words = { kind, name } };

	return r->definitions.count == 0 ?
	    NULL :
	    bsearch(&(struct definition){ &s }, r->definitions.at,
		r->definitions.count, sizeof(struct definition),
		by_kind_and_name);
}

static int
define(struct reading *r, const struct zw_statement *s)
{
	struct definition d = { s, r->definitions.count };
	uint16_t rclass;

	if (zw_named_check_head(s, zw_statement_is(s, "view") ? &rclass : NULL,
		r->e) != 0 ||
	    (!zw_statement_is(s, "dnssec-policy") &&
		zw_named_gather(&d.options, s, r->e) != 0))
		return -1;
	if (d.options.of[ZW_NAMED_TEMPLATE] != NULL)
		return MISTAKE(r, d.options.of[ZW_NAMED_TEMPLATE],
		    "only a zone can use a template");
	return ZW_APPEND(&r->definitions, r->e, d);
}

/* Takes in all but the zones, since those may use what comes after them. */
static int
survey(struct reading *r, const struct zw_statement *s)
{
	bool has_options = false;
	struct definition *all;

	for (; s != NULL; s = s->next) {
		if (zw_named_check_top(s, r->e) != 0)
			return -1;
		if (zw_statement_is(s, "options")) {
			if (has_options || s->count != 1 || !s->has_block)
				return MISTAKE(r, s,
				    "write options { ... }; just once");
			has_options = true;
			if (zw_named_gather(&r->general, s, r->e) != 0)
				return -1;
		} else if ((zw_statement_is(s, "dnssec-policy") ||
			       zw_statement_is(s, "key-store") ||
			       zw_statement_is(s, "template") ||
			       zw_statement_is(s, "view")) &&
		    define(r, s) != 0) {
			return -1;
		}
	}
	if (r->definitions.count == 0)
		return 0;
	all = r->definitions.at;
	qsort(all, r->definitions.count, sizeof(*all), by_kind_and_name);
	for (size_t i = 1; i < r->definitions.count; i++)
		if (by_kind_and_name(&all[i - 1], &all[i]) == 0)
			return MISTAKE(r,
			    all[all[i].order > all[i - 1].order ? i : i - 1].s,
			    "%s \"%s\" is defined twice", all[i].s->words[0],
			    all[i].s->words[1]);
	return 0;
}

/* Sets *KEPT to the path for NAME, which stands in S. */
static int
locate(const struct reading *r, const struct zw_statement *s, const char *name,
    const char **kept)
{
	char path[PATH_MAX];

	if (zw_named_locate(path, r->path, r->general.of[ZW_NAMED_DIRECTORY],
		name, r->e) != 0)
		return MISTAKE(r, s, "%s", r->e->text);
	*kept = zw_arena_copy(r->arena, path, strlen(path) + 1, r->e);
	return *kept != NULL ? 0 : -1;
}

/* Before BIND 9.21 there are no tokens, so a file that exists is meant. */
static int
locate_file(const struct reading *r, struct zw_named_zone *zone,
    const struct zw_statement *s, const char *type)
{
	char name[PATH_MAX];

	if (locate(r, s, s->words[1], &zone->file) != 0)
		return -1;
	if (strpbrk(s->words[1], "$%") == NULL || !zw_is_missing(zone->file))
		return 0;
	if (zw_named_expand(name, s->words[1], zone, type, r->e) != 0)
		return MISTAKE(r, s, "%s", r->e->text);
	return locate(r, s, name, &zone->file);
}

static int
list_stores(const struct reading *r, struct definition *policy)
{
	const struct zw_statement *keys =
	    zw_statement_find(policy->s->first, "keys");
	const struct zw_statement *first = keys != NULL ? keys->first : NULL;
	size_t count = 1;
	const char **list;

	for (const struct zw_statement *s = first; s != NULL; s = s->next)
		count++;
	if ((list = zw_arena_alloc(r->arena, count, sizeof(*list), r->e)) ==
	    NULL)
		return -1;
	policy->key_stores = list;
	for (const struct zw_statement *s = first; s != NULL; s = s->next) {
		const struct definition *store;
		const struct zw_statement *directory;

		if (!zw_text_is(zw_text(s->words[1]), "key-store") ||
		    strcmp(s->words[2], "key-directory") == 0)
			continue;
		if ((store = find(r, "key-store", s->words[2])) == NULL)
			return MISTAKE(r, s, "there is no key-store \"%s\"",
			    s->words[2]);
		directory = store->options.of[ZW_NAMED_DIRECTORY];
		if (directory != NULL &&
		    locate(r, directory, directory->words[1], list++) != 0)
			return -1;
	}
	*list = NULL;
	return 0;
}

static int
take_policy(const struct reading *r, struct zw_named_zone *zone,
    const struct zw_statement *s)
{
	const char *name = s->words[1];
	struct definition *policy;

	zone->declines_policy = strcmp(name, "none") == 0;
	zone->policy = zone->declines_policy ? NULL : name;
	if (zone->declines_policy || strcmp(name, "default") == 0 ||
	    strcmp(name, "insecure") == 0)
		return 0;
	if ((policy = find(r, "dnssec-policy", name)) == NULL)
		return MISTAKE(r, s, "there is no policy \"%s\"", name);
	if (policy->key_stores == NULL && list_stores(r, policy) != 0)
		return -1;
	zone->key_stores = policy->key_stores;
	return 0;
}

static void
inherit(struct zw_named_options *own, const struct zw_named_options *from)
{
	for (size_t i = 0; i < ZW_NAMED_OPTIONS; i++)
		if (own->of[i] == NULL)
			own->of[i] = from->of[i];
}

enum type {
	PRIMARY,
	SECONDARY,
	OTHER
};

static const struct zw_mnemonic types[] = { { PRIMARY, "primary" },
	{ PRIMARY, "master" }, { SECONDARY, "secondary" },
	{ SECONDARY, "slave" }, { OTHER, "delegation-only" },
	{ OTHER, "forward" }, { OTHER, "hint" }, { OTHER, "mirror" },
	{ OTHER, "redirect" }, { OTHER, "static-stub" }, { OTHER, "stub" },
	{ 0, NULL } };

/* Fills in ZONE from the statement S, which has the options OWN. */
static int
settle(const struct reading *r, struct zw_named_zone *zone,
    const struct zw_statement *s, const struct zw_named_options *own)
{
	const struct zw_statement *kind = own->of[ZW_NAMED_TYPE],
				  *file = own->of[ZW_NAMED_FILE];
	const struct zw_statement *keys = own->of[ZW_NAMED_KEY_DIRECTORY],
				  *policy = own->of[ZW_NAMED_POLICY];
	uint32_t type = OTHER;

	/* A file of policies may do no more than give a zone one. */
	if (kind == NULL && (file != NULL || policy == NULL))
		return MISTAKE(r, s, "the zone %s has no type",
		    ZW_NAME(zone->name));
	if (kind != NULL &&
	    (zw_is_digit(kind->words[1][0]) ||
		!zw_mnemonic_parse(types, zw_text(kind->words[1]), OTHER,
		    &type)))
		return MISTAKE(r, kind,
		    "this is no type of zone, like primary or secondary");
	zone->is_primary = type == PRIMARY && file != NULL;
	if (type == PRIMARY && file == NULL &&
	    own->of[ZW_NAMED_DATABASE] == NULL && own->of[ZW_NAMED_DLZ] == NULL)
		return MISTAKE(r, s, "the primary zone %s has no file",
		    ZW_NAME(zone->name));
	if (file != NULL &&
	    locate_file(r, zone, file,
		type == OTHER ? kind->words[1] :
				zw_mnemonic_name(types, type)) != 0)
		return -1;
	if ((type != OTHER || kind == NULL) && policy != NULL &&
	    take_policy(r, zone, policy) != 0)
		return -1;
	return locate(r, keys != NULL ? keys : s,
	    keys != NULL ? keys->words[1] : ".", &zone->key_directory);
}

/* Root hints and redirections may share their name with a zone. */
static bool
is_no_zone(const struct zw_statement *type)
{
	const struct zw_text word = zw_text(type->words[1]);

	return zw_text_is(word, "hint") || zw_text_is(word, "redirect");
}

/* What a zone has from the block around it. */
struct scope {
	const char *view;
	uint16_t rclass;
	struct zw_named_options options;
};

static int
add_zone(struct reading *r, const struct scope *scope,
    const struct zw_statement *s)
{
	struct entry entry = {
		{ .view = scope->view, .at = s->at, .key_stores = no_stores },
		r->entries.count
	};
	const struct zw_statement *template;
	uint16_t rclass = scope->rclass;
	struct zw_named_options own;
	uint8_t name[ZW_NAME_MAX];

	if (zw_named_check_head(s, &rclass, r->e) != 0 ||
	    zw_named_gather(&own, s, r->e) != 0)
		return -1;
	if (zw_name_parse_loose(name, zw_text(s->words[1]), r->e) != 0)
		return MISTAKE(r, s, "%s", r->e->text);
	if (rclass != scope->rclass)
		return MISTAKE(r, s,
		    "the zone %s has another class than its view",
		    ZW_NAME(name));
	if (rclass != ZW_CLASS_IN)
		return 0;
	zw_name_lower(name, name);
	if ((entry.zone.name = zw_arena_copy(r->arena, name, zw_name_len(name),
		 r->e)) == NULL)
		return -1;
	if ((template = own.of[ZW_NAMED_TEMPLATE]) != NULL) {
		const struct definition *found =
		    find(r, "template", template->words[1]);

		if (found == NULL)
			return MISTAKE(r, template,
			    "there is no template \"%s\"", template->words[1]);
		inherit(&own, &found->options);
	}
	entry.in_view = own.of[ZW_NAMED_IN_VIEW];
	if (entry.in_view != NULL &&
	    (own.of[ZW_NAMED_TYPE] != NULL || own.of[ZW_NAMED_FILE] != NULL ||
		own.of[ZW_NAMED_POLICY] != NULL))
		return MISTAKE(r, entry.in_view,
		    "with in-view, a zone has its type, file and policy from "
		    "that view");
	inherit(&own, &scope->options);
	if (entry.in_view == NULL && settle(r, &entry.zone, s, &own) != 0)
		return -1;

	if (own.of[ZW_NAMED_TYPE] != NULL && is_no_zone(own.of[ZW_NAMED_TYPE]))
		return 0;
	return ZW_APPEND(&r->entries, r->e, entry);
}

static int
add_view(struct reading *r, const struct zw_statement *view)
{
	struct scope scope = { view->words[1], ZW_CLASS_IN,
		find(r, "view", view->words[1])->options };

	if (zw_named_check_head(view, &scope.rclass, r->e) != 0)
		return -1;
	inherit(&scope.options, &r->general);
	for (const struct zw_statement *s = view->first; s != NULL; s = s->next)
		if (zw_statement_is(s, "zone") && add_zone(r, &scope, s) != 0)
			return -1;
	return 0;
}

static int
add_all(struct reading *r, const struct zw_statement *s, const char *view)
{
	const struct scope scope = { DEFAULT_VIEW, ZW_CLASS_IN, r->general };
	const bool has_views = zw_statement_find(s, "view") != NULL;

	if (view != NULL &&
	    (has_views ? find(r, "view", view) == NULL :
			 strcmp(view, DEFAULT_VIEW) != 0))
		return zw_fail_at(r->e, &(struct zw_where){ r->path },
		    "there is no view \"%s\"", view);
	for (; s != NULL; s = s->next) {
		if (zw_statement_is(s, "view") && add_view(r, s) != 0)
			return -1;
		if (!zw_statement_is(s, "zone"))
			continue;
		if (has_views)
			return MISTAKE(r, s,
			    "once there are views, each zone must be in one");
		if (add_zone(r, &scope, s) != 0)
			return -1;
	}
	return 0;
}

static int
by_name_and_view(const void *x, const void *y)
{
	const struct entry *a = x, *b = y;
	int order = zw_name_compare(a->zone.name, b->zone.name);

	return order != 0 ? order : strcmp(a->zone.view, b->zone.view);
}

/* Sets *ZONE to the one that ENTRY borrows, as ENTRY's view sees it. */
static int
borrow(const struct reading *r, const struct entry *entry,
    struct zw_named_zone *zone)
{
	const struct entry wanted = { { entry->zone.name,
	    entry->in_view->words[1] } };
	const struct entry *home = bsearch(&wanted, r->entries.at,
	    r->entries.count, sizeof(wanted), by_name_and_view);

	if (home == NULL || home->order >= entry->order ||
	    home->in_view != NULL)
		return MISTAKE(r, entry->in_view,
		    "no earlier view \"%s\" defines the zone %s",
		    wanted.zone.view, ZW_NAME(wanted.zone.name));
	*zone = home->zone;
	zone->view = entry->zone.view;
	return 0;
}

static int
choose(struct reading *r, const char *view, struct zw_named_zones *zones)
{
	struct entry *all = r->entries.at;

	if (r->entries.count == 0)
		return 0;
	qsort(all, r->entries.count, sizeof(*all), by_name_and_view);
	for (size_t i = 0; i < r->entries.count; i++) {
		struct zw_named_zone zone = all[i].zone;

		if (i > 0 && by_name_and_view(&all[i - 1], &all[i]) == 0) {
			const bool is_later = all[i].order > all[i - 1].order;
			const struct zw_where first = all[i - is_later].zone.at;

			return MISTAKE(r, &all[i - !is_later].zone,
			    "the zone %s is defined twice: see %s:%" PRIu32,
			    ZW_NAME(zone.name), first.file, first.line);
		}
		if (all[i].in_view != NULL && borrow(r, &all[i], &zone) != 0)
			return -1;
		if ((view != NULL ? strcmp(view, zone.view) == 0 :
				    all[i].in_view == NULL) &&
		    ZW_APPEND(zones, r->e, zone) != 0)
			return -1;
	}
	return 0;
}

int
zw_named_zones_read(struct zw_named_zones *zones,
    const struct zw_statement *first, const char *path, const char *view,
    struct zw_error *e)
{
	struct reading r = { path, &zones->arena, .e = e };
	int status = survey(&r, first) != 0 || add_all(&r, first, view) != 0 ?
	    -1 :
	    choose(&r, view, zones);

	free(r.definitions.at);
	free(r.entries.at);
	return status;
}

size_t
zw_named_zones_find(const struct zw_named_zones *zones, const uint8_t *name,
    const struct zw_named_zone **found)
{
	size_t low = 0, high = zones->count;

	while (low < high) {
		const size_t middle = low + (high - low) / 2;

		if (zw_name_compare(zones->at[middle].name, name) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	while (high < zones->count && zw_name_equal(zones->at[high].name, name))
		high++;
	*found = high > low ? &zones->at[low] : NULL;
	return high - low;
}

void
zw_named_zones_free(struct zw_named_zones *zones)
{
	free(zones->at);
	zw_arena_free(&zones->arena);
	*zones = (struct zw_named_zones){ 0 };
}
