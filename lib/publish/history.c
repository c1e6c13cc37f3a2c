/*
 * Trust histories (draft-ietf-dnsop-dnssec-trust-history-02).  Each is kept
 * twice: with its zone, and under its own name, where the zone that holds it
 * finds it.
 */
#include <sys/stat.h>

#include <errno.h>
#include <unistd.h>

#include "base/file.h"
#include "drafts/talink/tracker.h"
#include "publish/publishing.h"
#include "state/sealed.h"

#define FOLDER ".histories"
#define SEAL "; end"
#define FILE_MAX (64 * ZW_MIB)

enum copy {
	OWN,
	SHARED,
	PUBLISHED,
	COPIES
};

static int
shared_path(char *path, const char *state, const uint8_t *name,
    struct zw_error *e)
{
	return zw_path(path, e, "%s/" FOLDER "/%s", state, ZW_STEM(name));
}

static int
place(void *arg, const char *path, struct zw_error *e)
{
	struct zw_members *m = arg;
	struct zw_held_history held = { { 0 } };
	struct zw_member *holder = NULL;

	if (!zw_stem_parse(held.name, zw_text(path + zw_dir_length(path))))
		return 0;
	for (const uint8_t *name = held.name;
	     (holder = zw_members_lookup(m, m->list.count, name)) == NULL;
	     name = zw_name_parent(name))
		if (name[0] == 0)
			return 0;
	held.next = holder->histories;
	return (holder->histories = zw_arena_copy(&m->arena, &held,
		    sizeof(held), e)) != NULL ?
	    0 :
	    -1;
}

int
zw_members_place_histories(struct zw_members *m, struct zw_error *e)
{
	char dir[PATH_MAX];

	return zw_path(dir, e, "%s/" FOLDER, m->params->state) != 0 ? -1 :
	    zw_is_folder(dir) ? zw_dir_each(dir, place, m, e) :
				0;
}

/* Appends the text of one of our two copies, without its seal. */
static int
load_text(const char *path, struct zw_buf *text, struct zw_error *e)
{
	const int found = zw_lines_load(path, FILE_MAX, text, e);
	struct zw_text whole = zw_text_of(zw_buf_bytes(text));

	if (found < 0)
		return -1;
	if (found == 0 || zw_unseal(&whole, SEAL, e) <= 0)
		return zw_fail_as(e, ZW_RULE_HISTORY,
		    "%s is missing or damaged", path);
	text->len = whole.len;
	return 0;
}

/* 1 if the zone delegates NAME, so that only another can hold it. */
static int
is_delegated(struct zw_publishing *z, const uint8_t *name, struct zw_error *e)
{
	struct zw_arena arena = { 0 };
	struct zw_node node;
	bool has_holder = false;
	int found = 0;

	for (const uint8_t *at = name;
	     found == 0 && zw_name_below(at, z->source->apex);
	     at = zw_name_parent(at)) {
		has_holder |= zw_members_has_state(z->members, at);
		if ((found = zw_store_find(z->source, at, ZW_SEEK_AT, &node,
			 &arena, e)) > 0)
			found = node.place == ZW_CUT;
	}
	zw_arena_free(&arena);
	if (found > 0 && !has_holder)
		zw_warn(&z->ctx, ZW_RULE_HISTORY, NULL,
		    "%s is delegated to a zone that is not in the state, so "
		    "its trust history is not published",
		    ZW_NAME(name));
	return found;
}

/*
 * Drops the records from FIRST on if one would stand beside a CNAME, which must
 * not hold up the zone.
 */
static int
drop_clashing(struct zw_publishing *z, struct zw_records *records, size_t first,
    struct zw_error *e)
{
	for (size_t i = first; i < records->count; i++) {
		const uint8_t *owner = records->at[i].owner;
		struct zw_node node = { 0 };

		if (zw_store_find(z->source, owner, ZW_SEEK_AT, &node,
			&records->arena, e) < 0)
			return -1;
		if (zw_node_find(&node, ZW_CNAME) == NULL)
			continue;
		zw_reportf(&z->ctx, ZW_LEVEL_ERROR, ZW_RULE_HISTORY, NULL,
		    "%s is a CNAME, so the trust history there is left out: "
		    "remove the CNAME, or choose another name",
		    ZW_NAME(owner));
		z->has_old_faults = true;
		records->count = first;
	}
	return 0;
}

int
zw_publishing_gather_histories(struct zw_publishing *z,
    struct zw_records *records, struct zw_error *e)
{
	struct zw_buf text = { 0 };
	char path[PATH_MAX];
	int status = 0;

	for (const struct zw_held_history *held = z->member->histories;
	     status >= 0 && held != NULL; held = held->next) {
		const size_t first = records->count;

		text.len = 0;
		if ((status = is_delegated(z, held->name, e)) != 0)
			continue;
		if (shared_path(path, z->params->state, held->name, e) != 0 ||
		    load_text(path, &text, e) != 0)
			status = -1;
		else
			status = zw_read(&z->ctx,
			    &(struct zw_input){ &(const char *){ path },
				&(struct zw_bytes){ text.data, text.len }, 1,
				.no_include = true },
			    zw_records_add, records, e);
		if (status == 0)
			status = drop_clashing(z, records, first, e);
	}
	zw_buf_free(&text);
	return status < 0 ? -1 : 0;
}

/*
 * The published copy is in the nearest zone at or above the name; if there is
 * none, its path is empty.
 */
static int
find_copies(const struct zw_publishing *z, uint8_t *name,
    char paths[COPIES][PATH_MAX], struct zw_error *e)
{
	if (zw_name_parse_loose(name, zw_text(z->kasp->history), e) != 0 ||
	    zw_path(paths[OWN], e, "%s/history.%s", z->paths.dir,
		ZW_STEM(name)) != 0 ||
	    shared_path(paths[SHARED], z->params->state, name, e) != 0)
		return -1;
	for (const uint8_t *zone = name;; zone = zw_name_parent(zone)) {
		if (zw_members_lookup(z->members, z->members->list.count,
			zone) != NULL ||
		    zw_members_has_state(z->members, zone))
			return zw_published_path(paths[PUBLISHED],
			    z->params->out, zone, e);
		if (zone[0] == 0)
			return paths[PUBLISHED][0] = '\0';
	}
}

void
zw_put_history_sums(struct zw_buf *b, const struct zw_publishing *z)
{
	char paths[COPIES][PATH_MAX];
	uint8_t name[ZW_NAME_MAX];
	struct zw_error ignored;
	struct zw_sha256 sum;

	if (z->kasp->history == NULL ||
	    find_copies(z, name, paths, &ignored) != 0)
		return;
	for (enum copy copy = OWN; copy <= SHARED; copy++)
		if (zw_file_size(paths[copy]) >= 0 &&
		    zw_file_hash(paths[copy], &sum, &ignored) == 0)
			zw_put(b, &sum, sizeof(sum));
}

void
zw_publishing_mend_history(const struct zw_publishing *z)
{
	struct zw_buf own = { 0 }, shared = { 0 };
	char paths[COPIES][PATH_MAX];
	uint8_t name[ZW_NAME_MAX];
	struct zw_error ignored;

	if (z->kasp->history != NULL && z->state.lock != NULL &&
	    find_copies(z, name, paths, &ignored) == 0 &&
	    load_text(paths[SHARED], &shared, &ignored) != 0 &&
	    load_text(paths[OWN], &own, &ignored) == 0) {
		zw_seal(&own, SEAL);
		if (!own.failed)
			(void)zw_output_replace(paths[SHARED],
			    zw_buf_bytes(&own), &ignored);
	}
	zw_buf_free(&own);
	zw_buf_free(&shared);
}

/*
 * Replaces BEST with the history in STORE, if that verifies and goes further.
 */
static int
consider_store(struct zw_tracker *best, const struct zw_store *store,
    struct zw_error *e)
{
	struct zw_tracker t = { best->ctx, best->provider, best->zone,
		best->ttl };
	const int status = zw_tracker_load(&t, store, e);

	if (status == 0 && t.entries.count > 0 &&
	    (best->entries.count == 0 || t.number > best->number)) {
		zw_tracker_free(best);
		*best = t;
	} else {
		zw_tracker_free(&t);
	}
	return status;
}

/* The same for the file PATH, which IS_SEALED unless it is a published zone. */
static int
consider(struct zw_tracker *best, const char *path, bool is_sealed,
    struct zw_error *e)
{
	const struct zw_input in = { &path, NULL, 1, .no_include = true };
	struct zw_store *store = NULL;
	struct zw_buf text = { 0 };
	int status = -1;

	if (is_sealed ? zw_is_missing(path) : zw_file_size(path) < 0)
		return 0;
	if ((!is_sealed || load_text(path, &text, e) == 0) &&
	    (store = zw_store_load(best->ctx, &in,
		 ZW_STORE_LOOSE | ZW_STORE_QUIET, e)) != NULL &&
	    (status = consider_store(best, store, e)) != 0)
		zw_error_within(e, "%s", path);
	zw_store_free(store);
	zw_buf_free(&text);
	return status;
}

/* A copy that is whole, but does not verify, is another zone's history. */
static int
load(const struct zw_publishing *z, struct zw_tracker *t,
    char paths[COPIES][PATH_MAX], const struct zw_snapshot *now,
    struct zw_error *e)
{
	const struct zw_store *previous = z->release.previous.zone;
	struct zw_error ignored;
	bool is_damaged = false;

	for (enum copy copy = OWN; copy <= SHARED; copy++) {
		if (consider(t, paths[copy], true, e) == 0)
			continue;
		if (e->code != ZW_RULE_HISTORY)
			return -1;
		is_damaged = true;
	}
	if (t->entries.count > 0 && zw_snapshot_same(&t->succession.last, now))
		return 0;
	/*
	 * Both may be lost, or from a backup.  The zone's own file has just
	 * been replaced.
	 */
	if (strcmp(paths[PUBLISHED], z->outcome.file) != 0)
		(void)consider(t, paths[PUBLISHED], false, &ignored);
	else if (previous != NULL)
		(void)consider_store(t, previous, &ignored);
	return is_damaged && t->entries.count == 0 ? -1 : 0;
}

static int
save(const struct zw_tracker *t, const char *path, struct zw_error *e)
{
	const struct zw_style style = { &t->ctx->codes, ZW_FORM_NATIVE };
	struct zw_buf text = { 0 }, old = { 0 };
	int status = 0;

	zw_tracker_print_ends(&text, style, t, t->provider);
	zw_tracker_print_entries(&text, style, t);
	if (load_text(path, &old, e) != 0 ||
	    !zw_bytes_equal(zw_buf_bytes(&old), zw_buf_bytes(&text))) {
		zw_seal(&text, SEAL);
		status = zw_buf_check(&text, e) != 0 ?
		    -1 :
		    zw_output_replace(path, zw_buf_bytes(&text), e);
	}
	zw_buf_free(&text);
	zw_buf_free(&old);
	return status;
}

/* A run that was killed may have left the version before this one out. */
static int
append(struct zw_publishing *z, struct zw_tracker *t,
    const struct zw_snapshot *now, struct zw_arena *arena, struct zw_error *e)
{
	const struct zw_store *previous = z->release.previous.zone;
	const struct zw_rrset *keys =
	    previous != NULL ? zw_node_find(&previous->top, ZW_DNSKEY) : NULL;
	struct zw_snapshot before;

	if (keys != NULL && t->entries.count > 0 &&
	    zw_snapshot_make(&before, t->zone, "the last version", keys, arena,
		e) == 0 &&
	    !zw_snapshot_same(&t->succession.last, &before) &&
	    zw_publishing_trust(z) != ZW_FILE_UNKNOWN &&
	    zw_tracker_add(t, &before, 1, e) != 0)
		return -1;
	return zw_tracker_add(t, now, 1, e) != 0 ?
	    -1 :
	    zw_tracker_prune(t, ZW_HISTORY_MAX, e);
}

/*
 * Removes the shared copy of the zone's history in PATH, unless the settings
 * name it.
 */
static int
withdraw(void *arg, const char *path, struct zw_error *e)
{
	const struct zw_publishing *z = arg;
	struct zw_text stem = zw_text(path + zw_dir_length(path));
	uint8_t name[ZW_NAME_MAX], named[ZW_NAME_MAX];
	struct zw_sha256 ours, theirs;
	char shared[PATH_MAX];

	if (!zw_text_skip(&stem, "history.") || !zw_stem_parse(name, stem) ||
	    (z->kasp->history != NULL &&
		zw_name_parse_loose(named, zw_text(z->kasp->history), e) == 0 &&
		zw_name_equal(name, named)))
		return 0;
	if (shared_path(shared, z->params->state, name, e) != 0)
		return -1;
	if (zw_file_size(shared) < 0 || zw_file_size(path) < 0)
		return 0;
	if (zw_file_hash(path, &ours, e) != 0 ||
	    zw_file_hash(shared, &theirs, e) != 0)
		return -1;
	return zw_sha256_equal(&ours, &theirs) && unlink(shared) != 0 ?
	    zw_fail_errno(e, "cannot remove %s", shared) :
	    0;
}

int
zw_publishing_track(struct zw_publishing *z, const struct zw_store *zone,
    struct zw_error *e)
{
	const struct zw_rrset *keys = zw_node_find(&zone->top, ZW_DNSKEY);
	char paths[COPIES][PATH_MAX], dir[PATH_MAX];
	uint8_t name[ZW_NAME_MAX];
	struct zw_ctx silent = z->ctx;
	struct zw_tracker t = { &silent, name, z->state.apex, ZW_TTL_DEFAULT };
	struct zw_arena arena = { 0 };
	struct zw_snapshot now;
	int status = -1;

	/* Settings that are lost have withdrawn nothing. */
	if ((z->kasp->stated & ZW_CHOICE_HISTORY) != 0 &&
	    zw_dir_each(z->paths.dir, withdraw, z, e) != 0)
		return -1;
	if (z->kasp->history == NULL || keys == NULL)
		return 0;
	silent.report = NULL;
	if (find_copies(z, name, paths, e) != 0 ||
	    zw_path(dir, e, "%s/" FOLDER, z->params->state) != 0)
		return -1;
	if (paths[PUBLISHED][0] == '\0')
		zw_warn(&z->ctx, ZW_RULE_HISTORY, NULL,
		    "no zone of the state holds %s, so its trust history is "
		    "only kept in %s",
		    ZW_NAME(name), paths[OWN]);
	if (mkdir(dir, 0777) != 0 && errno != EEXIST)
		return zw_fail_errno(e, "cannot make %s", dir);
	if (zw_snapshot_make(&now, t.zone, "the new version", keys, &arena,
		e) == 0 &&
	    load(z, &t, paths, &now, e) == 0 &&
	    append(z, &t, &now, &arena, e) == 0 && save(&t, paths[OWN], e) == 0)
		status = save(&t, paths[SHARED], e);
	zw_tracker_free(&t);
	zw_arena_free(&arena);
	return status;
}
