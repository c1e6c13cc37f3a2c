/* The zones that named signs, by a dnssec-policy or by auto-dnssec. */
#include "base/clock.h"
#include "base/file.h"
#include "import/import.h"

#define JOURNAL_MAGIC ";BIND LOG V9"
#define JOURNAL_MAGIC_SIZE 16

/* Where a zone's options stand, the nearest first.  Any may be NULL. */
enum {
	ZONE,
	TEMPLATE,
	VIEW,
	OPTIONS,
	SCOPES
};

struct scopes {
	const struct zw_statement *of[SCOPES];
};

struct folder {
	struct zw_key_listing keys;
	struct folder *next;
};

struct signer {
	struct zw_import *run;
	struct zw_kasps config;
	const char *directory;	 /* in which named works */
	struct scopes *scopes;	 /* for each of its zones */
	struct zw_table folders; /* of keys, each listed once */
	struct folder *listed;
	struct zw_table warned; /* places in the configuration */

	const struct zw_named_zone *zone; /* in hand */
	size_t views;			  /* that sign it */
	struct zw_move *move;
};

static const struct zw_statement *
find_option(const struct signer *s, const struct zw_named_zone *zone,
    const char *name)
{
	const struct scopes *scopes = &s->scopes[zone - s->config.zones.at];
	const struct zw_statement *found = NULL;

	for (size_t i = 0; found == NULL && i < SCOPES; i++)
		if (scopes->of[i] != NULL)
			found = zw_statement_find(scopes->of[i]->first, name);
	return found;
}

static bool
says(const struct zw_statement *option, const char *word)
{
	return option != NULL && strcasecmp(option->words[1], word) == 0;
}

static bool
says_no(const struct zw_statement *option)
{
	return says(option, "no") || says(option, "false") ||
	    says(option, "0") || says(option, "off");
}

/* Notes the scopes of the zones among the statements from FIRST on. */
static void
place_zones(struct signer *s, const struct zw_statement *first,
    struct scopes outer, const struct zw_table *templates)
{
	const char *view =
	    outer.of[VIEW] != NULL ? outer.of[VIEW]->words[1] : "_default";
	uint8_t name[ZW_NAME_MAX];
	struct zw_error ignored;

	for (const struct zw_statement *z = first;
	     (z = zw_statement_find(z, "zone")) != NULL; z = z->next) {
		const struct zw_statement *template =
		    zw_statement_find(z->first, "template");
		const struct zw_named_zone *views;
		size_t count = 0;

		if (zw_name_parse_loose(name, zw_text(z->words[1]), &ignored) ==
		    0)
			count =
			    zw_named_zones_find(&s->config.zones, name, &views);
		outer.of[ZONE] = z;
		outer.of[TEMPLATE] = template != NULL ?
		    zw_table_get(templates, template->words[1]) :
		    NULL;
		for (size_t i = 0; i < count; i++)
			if (strcmp(views[i].view, view) == 0)
				s->scopes[views + i - s->config.zones.at] =
				    outer;
	}
}

static int
find_scopes(struct signer *s, struct zw_error *e)
{
	const struct zw_statement *top = s->config.statements, *x;
	struct scopes outer = { .of[OPTIONS] =
				    zw_statement_find(top, "options") };
	struct zw_table templates = { 0 };
	int status = 0;

	if ((s->scopes = zw_alloc(s->config.zones.count + 1, sizeof(*s->scopes),
		 e)) == NULL)
		return -1;
	for (x = top;
	     status == 0 && (x = zw_statement_find(x, "template")) != NULL;
	     x = x->next)
		status = zw_table_set(&templates, x->words[1], (void *)x, e);
	place_zones(s, top, outer, &templates);
	for (x = top; (x = zw_statement_find(x, "view")) != NULL; x = x->next) {
		outer.of[VIEW] = x;
		place_zones(s, x->first, outer, &templates);
	}
	zw_table_free(&templates);
	return status;
}

static int
find_directory(struct signer *s, struct zw_error *e)
{
	const struct zw_statement *options = s->config.options;
	const struct zw_statement *directory = options != NULL ?
	    zw_statement_find(options->first, "directory") :
	    NULL;
	const char *top = s->run->path,
		   *given = directory != NULL ? directory->words[1] : "";
	char path[PATH_MAX];

	if (zw_path(path, e, "%.*s%s", given[0] == '/' ? 0 : zw_dir_length(top),
		top, given) != 0 ||
	    (s->directory = zw_import_path(s->run, path, e)) == NULL)
		return -1;
	return zw_config_set_directory(s->run, s->directory, e);
}

/* The header has the serial and offset of the first change, and of the end. */
static int
check_journal(const char *path, const char *file, const struct zw_store *zone,
    struct zw_error *e)
{
	uint8_t head[JOURNAL_MAGIC_SIZE + 16];
	const uint8_t *first = head + JOURNAL_MAGIC_SIZE, *end = first + 8;
	ssize_t len;

	if (zw_file_size(path) <= 0)
		return 0;
	if ((len = zw_file_head(path, head, sizeof(head), e)) < 0)
		return -1;
	if (len != sizeof(head) ||
	    memcmp(head, JOURNAL_MAGIC, strlen(JOURNAL_MAGIC)) != 0)
		return zw_fail_as(e, ZW_RULE_JOURNAL,
		    "%s is no journal that can be read", path);
	if (zw_load32(first + 4) == zw_load32(end + 4) ||
	    zw_serial_diff(zw_load32(end), zone->serial) <= 0)
		return 0;
	return zw_fail_as(e, ZW_RULE_JOURNAL,
	    "%s goes up to serial %" PRIu32 ", and %s only to %" PRIu32
	    ": have named write its changes out, with rndc sync or rndc stop",
	    path, zw_load32(end), file, zone->serial);
}

static int
check_journals(const struct signer *s, const struct zw_move *m,
    struct zw_error *e)
{
	const struct zw_statement *option = find_option(s, s->zone, "journal");
	char path[PATH_MAX];

	if ((option == NULL ? zw_path(path, e, "%s.jnl", m->source_path) :
		    option->words[1][0] == '/' ?
			      zw_path(path, e, "%s", option->words[1]) :
			      zw_path(path, e, "%s/%s", s->directory,
				  option->words[1])) != 0 ||
	    check_journal(path, m->source_path, m->source, e) != 0)
		return -1;
	if (m->served == NULL || m->served == m->source)
		return 0;
	return zw_path(path, e, "%s.signed.jnl", m->source_path) != 0 ?
	    -1 :
	    check_journal(path, m->served_path, m->served, e);
}

static bool
has_inline_file(const struct zw_named_zone *zone)
{
	char path[PATH_MAX];
	struct zw_error ignored;

	return zone->file != NULL &&
	    zw_path(path, &ignored, "%s.signed", zone->file) == 0 &&
	    !zw_is_missing(path);
}

static int
load(void *arg, struct zw_move *m, struct zw_error *e)
{
	const struct signer *s = arg;
	const struct zw_named_zone *zone = s->zone;
	const struct zw_statement *option =
	    find_option(s, zone, "inline-signing");
	int status;

	if (s->views > 1)
		return zw_fail_at(e, &zone->at,
		    "%zu views sign it: move each into a state of its own, "
		    "with --view",
		    s->views);
	if (!zone->is_primary)
		return zw_fail_at(e, &zone->at,
		    "its source comes by transfer: save that as a file, and "
		    "make the zone a primary");
	if (zone->policy != NULL && strcmp(zone->policy, "insecure") == 0)
		return zw_fail_at(e, &zone->at,
		    "its policy is \"insecure\": let named finish unsigning "
		    "it");
	m->may_be_raw = true;
	m->served_path = m->source_path = zone->file;
	if (!says_no(option) && has_inline_file(zone) &&
	    (m->served_path =
		    zw_import_text(s->run, e, "%s.signed", zone->file)) == NULL)
		return -1;
	status = zw_move_load(m, e);
	/* A file that is not signed may only be behind its journal. */
	if (m->source == NULL || check_journals(s, m, e) != 0 || status != 0)
		return -1;
	/* The default of inline-signing differs between releases of named. */
	if (option == NULL && zw_types_has(&m->source->types, ZW_RRSIG) &&
	    zw_serial_diff(m->source->serial, m->served->serial) > 0)
		return zw_fail_at(e, &zone->at,
		    "%s is signed, and later than %s: if named signs it in "
		    "place, give the zone "
		    "\"inline-signing no\"",
		    m->source_path, m->served_path);
	return 0;
}

static int
take_key(void *arg, const char *path, struct zw_error *e)
{
	const struct signer *s = arg;
	struct zw_key *key;

	if (!zw_is_key_path(path, ".key"))
		return 0;
	if ((key = zw_key_read(&s->run->silent, path, e)) == NULL)
		return -1;
	if (key->rr.type == ZW_DNSKEY)
		return zw_move_add_key(s->move, key, e);
	zw_key_free(key);
	return 0;
}

static int
take_keys(struct signer *s, const char *dir, struct zw_error *e)
{
	struct folder *f = zw_table_get(&s->folders, dir);

	if (f == NULL) {
		if ((f = zw_arena_alloc(&s->run->arena, 1, sizeof(*f), e)) ==
		    NULL)
			return -1;
		*f = (struct folder){ .next = s->listed };
		s->listed = f;
		if (zw_key_listing_load(&f->keys, dir, e) != 0 ||
		    zw_table_set(&s->folders, dir, f, e) != 0)
			return -1;
	}
	return zw_key_listing_each(&f->keys, s->move->name, take_key, s, e);
}

static int
adopt_keys(struct signer *s, struct zw_move *m, struct zw_error *e)
{
	struct zw_tokens tokens = { 0 };

	s->move = m;
	if (take_keys(s, s->zone->key_directory, e) != 0)
		return -1;
	for (const char *const *store = s->zone->key_stores;
	     store != NULL && *store != NULL; store++)
		if (take_keys(s, *store, e) != 0)
			return -1;
	for (size_t i = 0; i < m->ring.count; i++)
		if (m->ring.at[i].key->has_private &&
		    !m->ring.at[i].key->external &&
		    zw_key_unlock_among(&s->run->silent, m->ring.at[i].key,
			&tokens, e) != 0)
			return -1;
	return 0;
}

/* An option that many zones inherit is reported once. */
static int
warn_of(struct signer *s, const struct zw_statement *option, const char *effect,
    struct zw_error *e)
{
	char place[32];

	(void)snprintf(place, sizeof(place), "%p", (const void *)option);
	if (option == NULL || zw_table_get(&s->warned, place) != NULL ||
	    (option->first != NULL && option->first->next == NULL &&
		zw_statement_is(option->first, "none")))
		return 0;
	zw_warn(s->run->ctx, ZW_RULE_NO_COUNTERPART, &option->at,
	    "%s has no counterpart: %s", option->words[0], effect);
	return zw_table_set(&s->warned, place, s, e);
}

static int
review_options(struct signer *s, struct zw_error *e)
{
	static const char updates[] = "only edits of the source are signed",
			  parent[] = "give zone-publish --parent-ds",
			  roles[] = "KSKs sign the keys, and ZSKs the data";
	static const char *const losses[][2] = {
		{ "allow-update", updates },
		{ "update-policy", updates },
		{ "checkds", parent },
		{ "parental-agents", parent },
		{ "dnssec-dnskey-kskonly", roles },
		{ "update-check-ksk", roles },
		{ "auto-dnssec",
		    "keys follow their times and get no lifetime, and the rest "
		    "of the policy is the default" },
		{ "dnskey-sig-validity",
		    "set signatures-validity-dnskey in the policy" },
		{ "sig-validity-interval",
		    "set signatures-validity in the policy" },
	};

	for (size_t i = 0; i < ZW_COUNT(losses); i++)
		if (warn_of(s, find_option(s, s->zone, losses[i][0]),
			losses[i][1], e) != 0)
			return -1;
	return 0;
}

static int
describe(void *arg, struct zw_move *m, struct zw_error *e)
{
	struct signer *s = arg;
	const struct zw_statement *serial =
	    find_option(s, s->zone, "serial-update-method");
	const struct zw_kasp *k = s->zone->policy != NULL ?
	    zw_kasps_choose(&s->config, s->zone->policy, m->name, e) :
	    zw_kasp_built_in("default");

	if (k == NULL)
		return -1;
	m->policy = *k;
	if ((m->follows_keys = s->zone->policy == NULL))
		m->policy.name = "auto-dnssec";
	if ((k->stated & ZW_CHOICE_SERIAL) == 0)
		m->policy.serial_policy = says(serial, "date") ?
		    ZW_SERIAL_DATE :
		    says(serial, "unixtime") ? ZW_SERIAL_UNIXTIME :
					       ZW_SERIAL_INCREMENT;
	m->policy.stated |= ZW_CHOICE_SERIAL;
	return review_options(s, e) != 0 ? -1 : adopt_keys(s, m, e);
}

/* named keeps the zones of "rndc addzone" in a database of its own. */
static void
warn_of_added_zones(const struct signer *s)
{
	for (const struct zw_statement *x = s->config.statements; x != NULL;
	     x = x->next) {
		const struct zw_statement *option =
		    zw_statement_find(x->first, "allow-new-zones");

		if (option != NULL && !says_no(option))
			zw_warn(s->run->ctx, ZW_RULE_NO_COUNTERPART,
			    &option->at,
			    "zones from rndc addzone are not moved: put what "
			    "rndc showzone prints into a copy of the "
			    "configuration");
	}
}

static bool
is_signed(const struct signer *s, const struct zw_named_zone *zone)
{
	const struct zw_statement *automatic =
	    find_option(s, zone, "auto-dnssec");

	return (zone->policy != NULL ||
		   (automatic != NULL && !says_no(automatic))) &&
	    (zone->is_primary || has_inline_file(zone));
}

static void
offer_zones(struct signer *s)
{
	static const struct zw_reader reader = { load, describe };
	const struct zw_named_zones *zones = &s->config.zones;
	const struct zw_named_zone *views;

	warn_of_added_zones(s);
	for (size_t i = 0, count; i < zones->count; i += count) {
		count = zw_named_zones_find(zones, zones->at[i].name, &views);
		s->views = 0;
		for (const struct zw_named_zone *zone = views;
		     zone < views + count; zone++)
			if (is_signed(s, zone) && s->views++ == 0)
				s->zone = zone;
		if (s->views > 0)
			zw_import_zone(s->run, ZW_NAME(views->name), &reader,
			    s);
		else
			zw_import_skip(s->run, ZW_NAME(views->name));
	}
}

int
zw_walk_bind(struct zw_import *run, struct zw_error *e)
{
	struct signer s = { run, { run->view } };
	int status = -1;

	if (zw_kasps_read(&s.config, run->ctx, run->path, NULL, e) == 0 &&
	    find_scopes(&s, e) == 0 && (status = find_directory(&s, e)) == 0)
		offer_zones(&s);
	for (struct folder *f = s.listed; f != NULL; f = f->next)
		zw_key_listing_free(&f->keys);
	free(s.scopes);
	zw_table_free(&s.folders);
	zw_table_free(&s.warned);
	zw_kasps_free(&s.config);
	return status;
}
