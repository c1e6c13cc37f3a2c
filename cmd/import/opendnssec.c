/* OpenDNSSEC's conf.xml, and the zones in its enforcer's zones.xml. */
#include "import/opendnssec.h"
#include "base/file.h"

#define ENFORCER_DIRECTORY "/var/lib/opendnssec/enforcer"
#define SIGNER_DIRECTORY "/var/lib/opendnssec/signer"

static const struct zw_loss losses[] = {
	{ "AutomaticKeyGenerationPeriod" },
	{ "Logging" },
	{ "PidFile" },
	{ "SignerThreads" },
	{ "SocketFile" },
	{ "WorkerThreads" },
	{ "WorkingDirectory" },
	{ "ZoneListFile" },
	{ "AllowExtraction", "new keys cannot leave the token" },
	{ "Capacity", "the token's keys are not counted" },
	{ "DelegationSignerRetractCommand",
	    "give zone-publish --on ds=COMMAND" },
	{ "DelegationSignerSubmitCommand",
	    "give zone-publish --on ds=COMMAND" },
	{ "Listener",
	    "nothing listens, and a name server must serve the published "
	    "files" },
	{ "ManualKeyGeneration",
	    "a key is made when it is needed, unless a spare one is in the "
	    "state" },
	{ "NotifyCommand", "give zone-publish --run COMMAND" },
	{ "Privileges", "run zone-import and zone-publish as that user" },
	{ "RequireBackup",
	    "give zone-publish --on key=COMMAND, which holds a key back until "
	    "it succeeds" },
	{ "RolloverNotification", "zone-keys shows the next steps" },
	{ "SkipPublicKey", "new keys have a public object too" },
	{ NULL },
};

/* A policy is translated when the first zone needs it. */
struct policy {
	struct zw_import_item *item;
	struct zw_ods_policy *translated;
	const char *fault;
};

struct signer {
	struct zw_import *run;
	struct zw_table tokens, policies;
	struct zw_ods_keys keys;
	struct zw_import_item *zone; /* in hand */
};

/* A relative path starts beside conf.xml, so that a copied folder works. */
static const char *
locate(struct zw_import *run, const char *path, struct zw_error *e)
{
	if (path == NULL || path[0] == '/')
		return path;
	return zw_import_text(run, e, "%s%.*s%s",
	    run->path[0] == '/' ? "" : "./", zw_dir_length(run->path),
	    run->path, path);
}

static int
add_token(struct signer *s, struct zw_import_item *repository,
    struct zw_error *e)
{
	struct zw_repository *token =
	    zw_arena_alloc(&s->run->arena, 1, sizeof(*token), e);
	struct zw_buf label = { 0 };
	const char *text;

	if (token == NULL)
		return -1;
	*token = (struct zw_repository){ .pin = zw_item_text(repository, "PIN",
					     NULL) };
	if ((token->name = zw_item_need(repository, "@name", e)) == NULL ||
	    (token->module = zw_item_need(repository, "Module", e)) == NULL ||
	    (text = zw_item_need(repository, "TokenLabel", e)) == NULL)
		return -1;
	zw_put_uri_value(&label, text);
	if (zw_buf_check(&label, e) == 0)
		token->attributes =
		    zw_import_text(s->run, e, "token=%s", zw_buf_text(&label));
	zw_buf_free(&label);
	return token->attributes != NULL ?
	    zw_table_set(&s->tokens, token->name, token, e) :
	    -1;
}

static struct zw_import_item *
read_file(struct zw_import *run, const char *path, const char *root,
    struct zw_error *e)
{
	return (path = locate(run, path, e)) != NULL ?
	    zw_xml_read(&run->arena, path, root, e) :
	    NULL;
}

static int
list_policies(struct signer *s, struct zw_import_item *conf, struct zw_error *e)
{
	struct zw_import_item *kasp = read_file(s->run,
	    zw_item_need(conf, "Common/PolicyFile", e), "KASP", e);

	if (kasp == NULL)
		return -1;
	ZW_EACH_ITEM(item, kasp, "Policy") {
		const char *name = zw_item_need(item, "@name", e);
		struct policy *p = zw_arena_copy(&s->run->arena,
		    &(struct policy){ item }, sizeof(*p), e);

		if (name == NULL || p == NULL)
			return -1;
		if (zw_table_get(&s->policies, name) != NULL)
			p->fault = "its policy is defined twice";
		if (zw_table_set(&s->policies, name, p, e) != 0)
			return -1;
	}
	return 0;
}

/* The signer looks for what a zone includes in the folder where it works. */
static int
find_directory(struct zw_import *run, struct zw_import_item *conf,
    struct zw_error *e)
{
	const char *path = locate(run,
	    zw_item_text(conf, "Signer/WorkingDirectory", SIGNER_DIRECTORY), e);

	if (path == NULL || (path = zw_import_path(run, path, e)) == NULL)
		return -1;
	return zw_config_set_directory(run, path, e);
}

static int
open_database(struct signer *s, struct zw_import_item *conf, struct zw_error *e)
{
	const struct zw_import_item *mysql =
	    zw_item_find(conf, "Enforcer/Datastore/MySQL");
	const char *path;

	if (mysql != NULL)
		return zw_fail_at(e, &mysql->at,
		    "MySQL is not read: copy the database with OpenDNSSEC's "
		    "convert_mysql_to_sqlite, and name that file in a copy of "
		    "this one");
	path = locate(s->run,
	    zw_item_need(conf, "Enforcer/Datastore/SQLite", e), e);
	return path != NULL ? zw_ods_keys_open(&s->keys, path, e) : -1;
}

static int
translate(struct signer *s, struct policy *p, struct zw_error *e)
{
	struct zw_ods_policy *t =
	    zw_arena_alloc(&s->run->arena, 1, sizeof(*t), e);

	if (t == NULL || zw_ods_policy_parse(t, s->run->ctx, p->item, e) != 0)
		return -1;
	for (size_t i = 0; i < t->kasp.nkeys; i++) {
		struct zw_repository *token =
		    zw_table_get(&s->tokens, t->repositories[i]);

		if (token == NULL)
			return zw_fail_at(e, &p->item->at,
			    "%s has no repository \"%.80s\"", s->run->path,
			    t->repositories[i]);
		if (zw_repository_prepare(s->run, token, e) != 0)
			return -1;
		t->kasp.keys[i].token = token->uri;
	}
	p->translated = t;
	return 0;
}

static int
take_policy(struct signer *s, struct zw_move *m, struct zw_error *e)
{
	const char *name = zw_item_need(s->zone, "Policy", e);
	struct policy *p;

	if (name == NULL)
		return -1;
	if ((p = zw_table_get(&s->policies, name)) == NULL)
		return zw_fail_at(e, &s->zone->at,
		    "there is no policy \"%.80s\"", name);
	if (p->fault != NULL)
		return zw_fail(e, "%s", p->fault);
	if (p->translated == NULL && translate(s, p, e) != 0) {
		p->fault = zw_import_text(s->run, e, "%s", e->text);
		return -1;
	}
	m->policy = p->translated->kasp;
	return 0;
}

/* Sets *PATH to the file of the adapter in SIDE, or to NULL if it has none. */
static int
find_file(struct signer *s, const char *side, const char **path,
    struct zw_error *e)
{
	struct zw_import_item *top = zw_item_find(s->zone, side),
			      *adapter = zw_item_find(top, "Adapter");
	const bool is_file =
	    strcmp(zw_item_text(adapter, "@type", "File"), "File") == 0;

	*path = NULL;
	if (top == NULL)
		return zw_fail_at(e, &s->zone->at, "Zone has no %s", side);
	if (is_file &&
	    (*path = locate(s->run,
		 zw_item_need(top, adapter != NULL ? "Adapter" : "File", e),
		 e)) == NULL)
		return -1;
	return 0;
}

static int
load(void *arg, struct zw_move *m, struct zw_error *e)
{
	struct signer *s = arg;

	if (take_policy(s, m, e) != 0 ||
	    find_file(s, "Adapters/Input", &m->source_path, e) != 0 ||
	    find_file(s, "Adapters/Output", &m->served_path, e) != 0)
		return -1;
	if (m->source_path == NULL)
		return zw_fail_at(e, &s->zone->at,
		    "its source comes by transfer: save that as a file, and "
		    "give the zone a File adapter");
	return zw_move_load(m, e);
}

static int
describe(void *arg, struct zw_move *m, struct zw_error *e)
{
	struct signer *s = arg;

	return zw_ods_keys_adopt(&s->keys, m,
	    zw_item_text(s->zone, "@name", ""), &s->tokens, e);
}

static int
walk(struct signer *s, struct zw_error *e)
{
	static const struct zw_reader reader = { load, describe };
	struct zw_import *run = s->run;
	struct zw_import_item *conf = zw_xml_read(&run->arena, run->path,
				  "Configuration", e),
			      *zones;

	if (conf == NULL)
		return -1;
	ZW_EACH_ITEM(repository, conf, "RepositoryList/Repository") {
		if (add_token(s, repository, e) != 0)
			return -1;
	}
	if (find_directory(run, conf, e) != 0 ||
	    list_policies(s, conf, e) != 0 || open_database(s, conf, e) != 0 ||
	    (zones = read_file(run,
		 zw_import_text(run, e, "%s/zones.xml",
		     zw_item_text(conf, "Enforcer/WorkingDirectory",
			 ENFORCER_DIRECTORY)),
		 "ZoneList", e)) == NULL)
		return -1;

	zw_items_warn(run->ctx, "OpenDNSSEC", conf, losses);
	ZW_EACH_ITEM(zone, zones, "Zone") {
		s->zone = zone;
		zw_import_zone(run, zw_item_text(zone, "@name", ""), &reader,
		    s);
	}
	return 0;
}

int
zw_walk_opendnssec(struct zw_import *run, struct zw_error *e)
{
	struct signer s = { run };
	const int status = walk(&s, e);

	zw_ods_keys_close(&s.keys);
	zw_table_free(&s.tokens);
	zw_table_free(&s.policies);
	return status;
}
