/* A run, and each zone's way through it. */
#include <sys/stat.h>

#include <errno.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/lock.h"
#include "dnssec/rrsig.h"
#include "import/import.h"
#include "publish/members.h"
#include "state/folder.h"

#define LOCK_PATIENCE 10

/* Their addresses mark the zones in the table "listed". */
static char awaited, offered;

char *
zw_import_text(struct zw_import *run, struct zw_error *e, const char *format,
    ...)
{
	char *text, *copy;
	va_list ap;
	int len;

	va_start(ap, format);
	len = vasprintf(&text, format, ap);
	va_end(ap);
	if (len < 0) {
		(void)zw_fail_memory(e);
		return NULL;
	}
	copy = zw_arena_copy(&run->arena, text, (size_t)len + 1, e);
	free(text);
	return copy;
}

char *
zw_import_path(struct zw_import *run, const char *path, struct zw_error *e)
{
	struct zw_buf b = { 0 };
	char here[PATH_MAX] = "", *absolute = NULL;

	if (path[0] != '/' && getcwd(here, sizeof(here)) == NULL) {
		zw_error_errno(e, "cannot tell where %s is", path);
		return NULL;
	}
	zw_put_absolute(&b, here, path);
	if (zw_buf_check(&b, e) == 0)
		absolute = zw_import_text(run, e, "%s",
		    b.len > 0 ? zw_buf_text(&b) : "/");
	zw_buf_free(&b);
	return absolute;
}

static int
parse_name(uint8_t *zone, const char *text, struct zw_error *e)
{
	uint8_t given[ZW_NAME_MAX];

	if (zw_name_parse_loose(given, zw_text(text), e) != 0)
		return -1;
	zw_name_lower(zone, given);
	return 0;
}

/* A state is this zone's if one of its keys signs the served DNSKEY RRset. */
static int
check_same_keys(const struct zw_move *m, const struct zw_zone_paths *paths,
    struct zw_error *e)
{
	const struct zw_rrset *keys = zw_node_find(&m->served->top, ZW_DNSKEY);
	struct zw_keyring ring = { .public_only = true };
	int status = zw_is_missing(paths->keys) ?
	    0 :
	    zw_keyring_scan(&ring, &m->run->silent, paths->keys, m->name, e);
	bool shares = false;

	for (size_t i = 0; i < ring.count; i++)
		shares |= zw_rrset_has(keys, ring.at[i].key->rr.rdata) &&
		    zw_rrset_names_key(keys, &ring.at[i].key->rr);
	zw_keyring_free(&ring);
	if (status != 0 || shares)
		return status;
	return zw_fail_as(e, ZW_RULE_STATE,
	    "%s exists, has none of the other signer's KSKs, and is left as it "
	    "is",
	    paths->dir);
}

/* Fails unless the state is what an earlier run has made of this zone. */
static int
check_present(const struct zw_move *m, const struct zw_zone_paths *paths,
    struct zw_error *e)
{
	struct zw_store *ours;
	char file[PATH_MAX];
	uint32_t serial;

	if (check_same_keys(m, paths, e) != 0 ||
	    zw_published_path(file, m->run->out, m->name, e) != 0 ||
	    (ours = zw_move_load_signed(m, file, e)) == NULL)
		return -1;
	serial = ours->serial;
	zw_store_free(ours);
	/* A file that was signed in place is now a source, and gets edited. */
	if (zw_serial_diff(m->served->serial, serial) <= 0 ||
	    (m->served == m->source && zw_move_verify(m, e) != 0))
		return 0;
	return zw_fail_as(e, ZW_RULE_STATE,
	    "the other signer has gone on from serial %" PRIu32 " to %" PRIu32
	    " since the zone was moved: stop it, and to start again remove %s "
	    "and %s",
	    serial, m->served->serial, paths->dir, file);
}

static void
say_moved(const struct zw_move *m, const char *source)
{
	struct zw_buf b = { 0 };

	zw_putf(&b, "%s: %s at serial %" PRIu32 " with", ZW_NAME(m->name),
	    m->run->dry_run ? "would move" : "moved", m->served->serial);
	for (size_t i = 0; i < m->ring.count; i++) {
		const struct zw_key *key = m->ring.at[i].key;
		const bool both =
		    !key->state.exists && zw_key_is_alone(&m->ring, key);

		zw_putf(&b, "%s %s %u%s", i > 0 ? "," : "",
		    zw_role_name(both || zw_key_is_ksk(key),
			both || zw_key_is_zsk(key)),
		    key->fields.tag,
		    key->state.of[ZW_STATE_GOAL] == ZW_HIDDEN ? " (leaving)" :
								"");
	}
	if (m->source_is_raw)
		zw_putf(&b, "; its source was raw, and is now %s", source);
	m->run->say(zw_buf_text(&b));
	zw_buf_free(&b);
}

static const char *
find_source(const struct zw_move *m, const struct zw_zone_paths *paths,
    struct zw_error *e)
{
	char copy[PATH_MAX];

	if (zw_path(copy, e, "%s/" ZW_IMPORTED_SOURCE, paths->dir) != 0)
		return NULL;
	return zw_import_path(m->run, m->source_is_raw ? copy : m->source_path,
	    e);
}

static int
move(struct zw_move *m, const struct zw_reader *reader, void *arg,
    struct zw_error *e)
{
	struct zw_import *run = m->run;
	struct zw_zone_paths paths;
	const char *source;

	if (zw_zone_paths(&paths, run->state, m->name, e) != 0 ||
	    reader->load(arg, m, e) != 0)
		return -1;
	if (!zw_is_missing(paths.dir)) {
		if (check_present(m, &paths, e) != 0)
			return -1;
		run->present++;
		return 0;
	}
	if (zw_move_verify(m, e) != 0 || reader->describe(arg, m, e) != 0 ||
	    zw_move_check_keys(m, e) != 0 || zw_move_settle(m, e) != 0 ||
	    zw_move_compare(m, e) != 0 ||
	    (source = find_source(m, &paths, e)) == NULL ||
	    zw_config_check_text(source, e) != 0 ||
	    zw_move_store(m, source, e) != 0 ||
	    zw_config_add_zone(run, m->name, source, &m->policy, e) != 0)
		return -1;
	run->moved++;
	say_moved(m, source);
	return 0;
}

static void
fail_zone(struct zw_import *run, const char *name, struct zw_error *cause)
{
	zw_error_within(cause, "%s: not moved", name);
	zw_report(run->ctx, ZW_LEVEL_ERROR, cause);
	run->failed++;
}

void
zw_import_zone(struct zw_import *run, const char *name,
    const struct zw_reader *reader, void *arg)
{
	const bool all = run->wanted[0] == NULL;
	struct zw_move m = { run };
	struct zw_error cause;
	const void *seen;

	if (parse_name(m.name, name, &cause) != 0) {
		if (all)
			fail_zone(run, name, &cause);
		return;
	}
	if ((seen = zw_table_get(&run->listed, ZW_NAME(m.name))) == NULL &&
	    !all)
		return;
	if (seen == &offered)
		zw_error_set(&cause, NULL, "it is listed a second time");
	if (seen == &offered ||
	    zw_table_set(&run->listed, ZW_NAME(m.name), &offered, &cause) !=
		0 ||
	    move(&m, reader, arg, &cause) != 0)
		fail_zone(run, ZW_NAME(m.name), &cause);
	zw_keyring_free(&m.ring);
	if (m.served != m.source)
		zw_store_free(m.served);
	zw_store_free(m.source);
}

void
zw_import_skip(struct zw_import *run, const char *name)
{
	if (run->wanted[0] != NULL)
		return;
	zw_note(run->ctx, "%s is not signed there, and is left alone", name);
	run->skipped++;
}

static int
list_wanted(struct zw_import *run, struct zw_error *e)
{
	uint8_t zone[ZW_NAME_MAX];

	for (const char *const *name = run->wanted; *name != NULL; name++)
		if (parse_name(zone, *name, e) != 0 ||
		    zw_table_set(&run->listed, ZW_NAME(zone), &awaited, e) != 0)
			return zw_fail_within(e, "%s", *name);
	return 0;
}

static void
fail_unknown(struct zw_import *run)
{
	uint8_t zone[ZW_NAME_MAX];
	struct zw_error cause;

	for (const char *const *name = run->wanted; *name != NULL; name++) {
		if (parse_name(zone, *name, &cause) != 0 ||
		    zw_table_get(&run->listed, ZW_NAME(zone)) != &awaited)
			continue;
		zw_error_set(&cause, NULL, "%s signs no such zone", run->path);
		fail_zone(run, ZW_NAME(zone), &cause);
	}
}

static int
make_folder(const char *path, struct zw_error *e)
{
	if (mkdir(path, 0777) != 0 && errno != EEXIST)
		return zw_fail_errno(e, "cannot make %s", path);
	return zw_is_folder(path) ? 0 : zw_fail(e, "%s is not a folder", path);
}

/* Runs take turns, since they share the folder in which a zone is staged. */
static int
open_state(const struct zw_import *run, struct zw_lock *lock,
    struct zw_error *e)
{
	char path[PATH_MAX];

	if (make_folder(run->state, e) != 0 || make_folder(run->out, e) != 0 ||
	    zw_path(path, e, "%s/.import", run->state) != 0)
		return -1;
	return zw_lock_take(lock, run->ctx, path, e);
}

int
zw_import_run(struct zw_import *run, zw_signer_walk *walk, struct zw_error *e)
{
	struct zw_lock lock = { LOCK_PATIENCE };
	int status = -1;

	run->silent = *run->ctx;
	run->silent.report = NULL;
	if (zw_is_missing(run->path))
		return zw_fail(e, "%s: %s", run->path, strerror(ENOENT));
	if (list_wanted(run, e) == 0 &&
	    (run->dry_run || open_state(run, &lock, e) == 0) &&
	    zw_config_add_state(run, e) == 0 && (status = walk(run, e)) == 0)
		fail_unknown(run);
	zw_lock_release(&lock);
	if (status == 0 && run->moved + run->present + run->failed == 0)
		return zw_fail(e, "%s signs no zone", run->path);
	return status;
}

void
zw_import_free(struct zw_import *run)
{
	zw_repositories_close(run);
	zw_buf_free(&run->config.policies);
	zw_buf_free(&run->config.zones);
	zw_table_free(&run->config.by_text);
	zw_table_free(&run->config.names);
	zw_table_free(&run->listed);
	zw_arena_free(&run->arena);
}
