/*
 * The zones that Knot signs.  Only knotc is given the configuration, since the
 * other tools run for each zone and would read all of it each time.
 */
#include "import/knot.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/output.h"

#define STORAGE "/var/lib/knot"

struct signer {
	struct zw_import *run;
	struct zw_import_item *conf;
	struct zw_table templates, policies, keystores, acls;
	struct zw_table stores;	  /* struct zw_knot_store, by keystore */
	struct zw_table reviewed; /* policies */
	const char *kasp_db, *journal_db;
	char copy[PATH_MAX]; /* of the KASP database; or empty */

	struct zw_import_item *zone, *template; /* in hand */
};

/* The zone if it has the setting NAME, or else its template. */
static struct zw_import_item *
scope(const struct signer *s, const char *name)
{
	return zw_item_find(s->zone, name) != NULL ? s->zone : s->template;
}

static const char *
setting(const struct signer *s, const char *name, const char *otherwise)
{
	return zw_item_text(scope(s, name), name, otherwise);
}

static const char *
join(struct zw_import *run, const char *dir, const char *path,
    struct zw_error *e)
{
	return path[0] == '/' ? zw_import_text(run, e, "%s", path) :
				zw_import_text(run, e, "%s/%s", dir, path);
}

static int
index_section(struct signer *s, struct zw_table *table, const char *path,
    struct zw_error *e)
{
	ZW_EACH_ITEM(entry, s->conf, path) {
		if (zw_table_set(table, entry->text, entry, e) != 0)
			return -1;
	}
	return 0;
}

static int
read_conf(struct signer *s, struct zw_error *e)
{
	struct zw_import *run = s->run;
	const char *const words[] = { "knotc",
		zw_is_folder(run->path) ? "-C" : "-c", run->path, "conf-export",
		NULL };
	struct zw_buf text = { 0 };
	const char *storage;

	if (zw_program_read(words, &text, e) == 0)
		s->conf = zw_knot_conf_parse(&run->arena, run->path,
		    zw_text_of(zw_buf_bytes(&text)), e);
	zw_buf_free(&text);
	if (s->conf == NULL)
		return -1;
	storage = zw_item_text(s->conf, "database/storage", STORAGE);
	if ((s->kasp_db = join(run, storage,
		 zw_item_text(s->conf, "database/kasp-db", "keys"), e)) ==
		NULL ||
	    (s->journal_db = join(run, storage,
		 zw_item_text(s->conf, "database/journal-db", "journal"), e)) ==
		NULL ||
	    index_section(s, &s->templates, "template/id", e) != 0 ||
	    index_section(s, &s->policies, "policy/id", e) != 0 ||
	    index_section(s, &s->acls, "acl/id", e) != 0)
		return -1;
	return index_section(s, &s->keystores, "keystore/id", e);
}

/* keymgr makes folders in the database that it lists, so it gets a copy. */
static int
copy_database(struct signer *s, struct zw_error *e)
{
	const char *tmp = getenv("TMPDIR");
	char dir[PATH_MAX], path[PATH_MAX];
	struct zw_buf content = { 0 };
	int status = -1;

	if (zw_path(dir, e, "%s/zone-import.XXXXXX",
		tmp != NULL && tmp[0] != '\0' ? tmp : "/tmp") != 0)
		return -1;
	if (mkdtemp(dir) == NULL)
		return zw_fail_errno(e, "cannot make %s", dir);
	strlcpy(s->copy, dir, sizeof(s->copy));
	if (zw_path(path, e, "%s/data.mdb", s->kasp_db) == 0 &&
	    zw_file_load(path, SIZE_MAX / 4, &content, e) == 0 &&
	    zw_path(path, e, "%s/data.mdb", dir) == 0)
		status =
		    zw_output_create(path, 0600, zw_buf_bytes(&content), e);
	zw_buf_free(&content);
	return status;
}

static int
check_journal(const struct signer *s, const struct zw_move *m,
    struct zw_error *e)
{
	const char *const words[] = { "kjournalprint", "-D", s->journal_db,
		"-d", "-l", "1", "--", ZW_NAME(m->name), NULL };
	struct zw_buf text = { 0 };
	char path[PATH_MAX];
	uint32_t serial;
	int status = zw_path(path, e, "%s/data.mdb", s->journal_db);

	if (status != 0 || zw_is_missing(path))
		return status;
	if ((status = zw_program_read(words, &text, e)) == 0 &&
	    zw_knot_journal_serial(zw_text_of(zw_buf_bytes(&text)), &serial) &&
	    zw_serial_diff(serial, m->served->serial) > 0)
		status = zw_fail_as(e, ZW_RULE_JOURNAL,
		    "Knot's journal goes up to serial %" PRIu32
		    ", and %s only to %" PRIu32 ": %s",
		    serial, m->served_path, m->served->serial,
		    m->is_in_place ?
			"transfer the zone again" :
			"have Knot write it out with knotc zone-flush");
	zw_buf_free(&text);
	return status;
}

static int
load(void *arg, struct zw_move *m, struct zw_error *e)
{
	const struct signer *s = arg;
	struct zw_buf file = { 0 };

	if (setting(s, "master", NULL) != NULL)
		return zw_fail(e,
		    "its source comes by transfer: save that as a file, and "
		    "take the zone's master away");
	zw_put_knot_file(&file, setting(s, "file", "%s.zone"), m->name);
	if (zw_buf_check(&file, e) == 0)
		m->source_path = join(s->run, setting(s, "storage", STORAGE),
		    zw_buf_text(&file), e);
	zw_buf_free(&file);
	if ((m->served_path = m->source_path) == NULL ||
	    zw_move_load(m, e) != 0)
		return -1;
	return check_journal(s, m, e);
}

static int
open_store(struct signer *s, struct zw_knot_store *store,
    struct zw_import_item *keystore, struct zw_error *e)
{
	struct zw_import *run = s->run;

	*store = (struct zw_knot_store){ 0 };
	if (strcmp(zw_item_text(keystore, "backend", "pem"), "pem") == 0)
		return (store->dir = join(run, s->kasp_db,
			    zw_item_text(keystore, "config", "keys"), e)) !=
			NULL ?
		    0 :
		    -1;
	if ((store->token = zw_arena_copy(&run->arena,
		 &(struct zw_repository){ keystore->text },
		 sizeof(*store->token), e)) == NULL)
		return -1;
	if (zw_knot_token_parse(run, store->token,
		zw_item_find(keystore, "config"), e) != 0)
		return zw_fail_within(e, "keystore \"%s\"", keystore->text);
	return zw_repository_prepare(run, store->token, e);
}

static const struct zw_knot_store *
find_store(struct signer *s, struct zw_import_item *policy, struct zw_error *e)
{
	const char *name = zw_item_text(policy, "keystore", "");
	struct zw_knot_store *store = zw_table_get(&s->stores, name);

	if (store == NULL &&
	    ((store = zw_arena_alloc(&s->run->arena, 1, sizeof(*store), e)) ==
		    NULL ||
		open_store(s, store, zw_table_get(&s->keystores, name), e) !=
		    0 ||
		zw_table_set(&s->stores, name, store, e) != 0))
		return NULL;
	return store;
}

static bool
takes_updates(const struct signer *s)
{
	ZW_EACH_ITEM(acl, scope(s, "acl"), "acl") {
		struct zw_import_item *rule = zw_table_get(&s->acls, acl->text);

		ZW_EACH_ITEM(action, rule, "action") {
			if (strcmp(action->text, "update") == 0 &&
			    !zw_knot_is_on(rule, "deny"))
				return true;
		}
	}
	return false;
}

/* A zone's settings that are not named here concern only its server. */
static void
review_zone(const struct signer *s, const struct zw_move *m)
{
	static const struct zw_loss losses[] = {
		{ "ds-push", "give zone-publish --on ds=COMMAND" },
		{ "serial-modulo", "serials may have any remainder" },
		{ "reverse-generate",
		    "only the records of the source are signed" },
	};

	for (size_t i = 0; i < ZW_COUNT(losses); i++)
		if (setting(s, losses[i].name, NULL) != NULL)
			zw_item_warn(s->run->ctx, ZW_NAME(m->name),
			    &(struct zw_import_item){ losses[i].name },
			    losses[i].effect);
	if (takes_updates(s))
		zw_item_warn(s->run->ctx, ZW_NAME(m->name),
		    &(struct zw_import_item){ "action: update" },
		    "only edits of the source are signed");
}

static int
describe(void *arg, struct zw_move *m, struct zw_error *e)
{
	struct signer *s = arg;
	const char *name = setting(s, "dnssec-policy", ""),
		   *serial = setting(s, "serial-policy", "");
	const char *const words[] = { "keymgr", "-D", s->copy, "-j", "--",
		ZW_NAME(m->name), "list", NULL };
	struct zw_import_item *policy = zw_table_get(&s->policies, name);
	const struct zw_knot_store *store = find_store(s, policy, e);
	struct zw_buf list = { 0 };
	int status;

	if (store == NULL || zw_knot_policy_parse(m, policy, e) != 0)
		return -1;
	for (size_t i = 0; store->token != NULL && i < m->policy.nkeys; i++)
		m->policy.keys[i].token = store->token->uri;
	m->policy.serial_policy = strcmp(serial, "unixtime") == 0 ?
	    ZW_SERIAL_UNIXTIME :
	    strcmp(serial, "dateserial") == 0 ? ZW_SERIAL_DATE :
						ZW_SERIAL_INCREMENT;
	m->policy.stated |= ZW_CHOICE_SERIAL;
	if (zw_table_get(&s->reviewed, name) == NULL)
		zw_knot_policy_review(s->run->ctx, m->policy.name, policy);
	review_zone(s, m);
	status = zw_table_set(&s->reviewed, name, s, e) != 0 ||
		zw_program_read(words, &list, e) != 0 ?
	    -1 :
	    zw_knot_keys_adopt(m, zw_text_of(zw_buf_bytes(&list)), store, e);
	zw_buf_free(&list);
	return status;
}

static int
offer_zones(struct signer *s, struct zw_error *e)
{
	static const struct zw_reader reader = { load, describe };

	ZW_EACH_ITEM(zone, s->conf, "zone/domain") {
		s->zone = zone;
		s->template = zw_table_get(&s->templates,
		    zw_item_text(zone, "template", "default"));
		if (strcmp(setting(s, "catalog-role", ""), "interpret") == 0)
			zw_item_warn(s->run->ctx, zone->text,
			    &(struct zw_import_item){
				"catalog-role: interpret" },
			    "its members are moved only if the configuration "
			    "lists them");
		ZW_EACH_ITEM(module, scope(s, "module"), "module") {
			if (strstr(module->text, "mod-onlinesign") ==
			    module->text)
				zw_item_warn(s->run->ctx, zone->text,
				    &(struct zw_import_item){
					"mod-onlinesign" },
				    "the zone is not moved");
		}
		if (strcmp(setting(s, "dnssec-signing", ""), "on") != 0)
			zw_import_skip(s->run, zone->text);
		else if (s->copy[0] != '\0' || copy_database(s, e) == 0)
			zw_import_zone(s->run, zone->text, &reader, s);
		else
			return -1;
	}
	return 0;
}

int
zw_walk_knot(struct zw_import *run, struct zw_error *e)
{
	struct signer s = { run };
	const int status = read_conf(&s, e) != 0 ? -1 : offer_zones(&s, e);
	struct zw_error ignored;

	if (s.copy[0] != '\0')
		(void)zw_remove_tree(s.copy, &ignored);
	zw_table_free(&s.templates);
	zw_table_free(&s.policies);
	zw_table_free(&s.keystores);
	zw_table_free(&s.acls);
	zw_table_free(&s.stores);
	zw_table_free(&s.reviewed);
	return status;
}
