#include <sys/stat.h>

#include <errno.h>
#include <unistd.h>

#include "base/file.h"
#include "state/state.h"

/*
 * Without a ledger, the lock of a key folder has the name of the zone's keys.
 */
static int
take_lock(struct zw_zone_state *s, struct zw_error *e)
{
	char prefix[ZW_NAME_TEXT_SIZE], path[PATH_MAX];

	if (s->lock == NULL || (s->ledger_path == NULL && s->keys_path == NULL))
		return 0;
	if (s->ledger_path != NULL)
		return zw_lock_take(s->lock, s->ctx, s->ledger_path, e);
	if (mkdir(s->keys_path, 0700) != 0 && errno != EEXIST)
		return zw_fail_errno(e, "cannot make %s", s->keys_path);
	if (zw_path(path, e, "%s/%s", s->keys_path,
		zw_key_prefix(prefix, s->apex)) != 0)
		return -1;
	return zw_lock_take(s->lock, s->ctx, path, e);
}

/* The single commands know a zone's folder by the ledger in it. */
static void
find_folder(struct zw_zone_state *s)
{
	const char *ledger = s->ledger_path, *stem = ZW_STEM(s->apex);
	char real[PATH_MAX];

	if (s->dir != NULL || ledger == NULL ||
	    strcmp(ledger + zw_dir_length(ledger), "ledger") != 0)
		return;
	(void)snprintf(s->own_dir, sizeof(s->own_dir), "%.*s.",
	    zw_dir_length(ledger), ledger);
	if (realpath(s->own_dir, real) != NULL &&
	    strcmp(real + zw_dir_length(real), stem) == 0)
		s->dir = s->own_dir;
}

static int
settings_path(const struct zw_zone_state *s, char *path, struct zw_error *e)
{
	return s->dir != NULL ? zw_path(path, e, "%s/settings", s->dir) :
				zw_path(path, e, "%s.settings", s->ledger_path);
}

/* Whatever is damaged, each part is tried. */
static int
load(struct zw_zone_state *s, struct zw_error *e)
{
	char path[PATH_MAX];
	bool failed = false;

	if (s->dir != NULL) {
		const int found = zw_followup_read(&s->followup, s->dir, e);

		failed |= found < 0 ||
		    zw_inputs_read(&s->inputs, s->dir, e) < 0 ||
		    zw_path(path, e, "%s/followup", s->dir) != 0;
		if (!failed && found == 0 && !zw_is_missing(path))
			zw_warn(s->ctx, ZW_RULE_STATE, NULL,
			    "%s is damaged, so the zone has forgotten which "
			    "commands and servers it had: give them again",
			    path);
	}
	if (s->ledger_path != NULL && (s->keys_path != NULL || s->dir != NULL))
		failed |= settings_path(s, path, e) != 0 ||
		    zw_settings_read(&s->settings, s->ctx, path, e) != 0;
	if (s->keys_path != NULL && !zw_is_missing(s->keys_path))
		failed |= zw_keyring_scan(&s->ring, s->ctx, s->keys_path,
			      s->apex, e) != 0;
	if (s->ledger_path != NULL) {
		struct zw_error cause;

		if (zw_ledger_read(&s->ledger, s->ledger_path, &cause) >= 0)
			return failed ? -1 : 0;
		zw_state_drop_ledger(s);
		if (!failed)
			*e = cause;
		failed = true;
	}
	return failed ? -1 : 0;
}

int
zw_state_open(struct zw_zone_state *s, const uint8_t *apex, struct zw_error *e)
{
	struct zw_error ignored;
	bool is_locked;

	zw_name_lower(s->apex, apex);
	zw_ledger_init(&s->ledger, apex);
	/* A gate without a ledger has only the previous version to go by. */
	s->ledger.established = s->ledger_path == NULL && s->keys_path == NULL;
	find_folder(s);
	is_locked = take_lock(s, e) == 0;
	if (s->dir != NULL)
		zw_status_read(&s->status, s->dir);
	if (!is_locked && e->code == ZW_RULE_LOCK)
		return -1;
	s->is_open = true;
	zw_tick(s->ctx);
	return load(s, is_locked ? e : &ignored) == 0 && is_locked ? 0 : -1;
}

int
zw_state_settle(struct zw_zone_state *s, struct zw_settings_sources from,
    struct zw_error *e)
{
	char keyset[PATH_MAX];

	from.keys = &s->ring;
	from.ledger = &s->ledger;
	from.has_responses = s->dir != NULL &&
	    zw_path(keyset, e, "%s/keyset", s->dir) == 0 &&
	    zw_is_folder(keyset);
	return zw_settings_choose(&s->settings, s->ctx, &from, e);
}

int
zw_state_restart_ledger(struct zw_zone_state *s, const char *path,
    struct zw_error *e)
{
	char aside[PATH_MAX];

	if (zw_path(aside, e, "%s.old", path) != 0)
		return -1;
	if (s->lock != NULL && rename(path, aside) != 0 && errno != ENOENT)
		return zw_fail_errno(e, "cannot move %s aside", path);
	zw_state_drop_ledger(s);
	s->ledger.established = false;
	s->ledger_path = path;
	return 0;
}

void
zw_state_drop_ledger(struct zw_zone_state *s)
{
	zw_ledger_free(&s->ledger);
	zw_ledger_init(&s->ledger, s->apex);
	s->ledger.established = true;
	s->ledger_path = NULL;
}

int
zw_state_change_key(struct zw_zone_state *s, struct zw_key *key,
    bool to_archive, struct zw_error *e)
{
	return ZW_APPEND(&s->changes, e,
	    (struct zw_key_change){ key, to_archive, key->state, key->timing,
		key->fields.flags });
}

struct zw_key *
zw_state_make_key(struct zw_zone_state *s, struct zw_key_spec spec,
    struct zw_error *e)
{
	struct zw_tags taken = { 0 };
	struct zw_key *key = NULL;
	int status = 0;

	spec.owner = s->apex;
	spec.codes = &s->ctx->codes;
	/* A token would keep the key even if we do not. */
	if (s->lock == NULL)
		spec.token = NULL;
	for (size_t i = 0; status == 0 && i < s->ring.count; i++)
		status = ZW_APPEND(&taken, e, s->ring.at[i].key->fields.tag);
	if (status == 0)
		key = zw_key_make(s->ctx, &spec, &taken, e);
	free(taken.at);
	if (key != NULL &&
	    ZW_APPEND(&s->ring, e, zw_role_at(key, s->ctx->now)) != 0) {
		zw_key_remove(s->ctx, key);
		zw_key_free(key);
		return NULL;
	}
	return key;
}

int
zw_state_adopt_key(struct zw_zone_state *s, struct zw_key *key,
    struct zw_error *e)
{
	if (ZW_APPEND(&s->ring, e, zw_role_at(key, s->ctx->now)) != 0) {
		zw_key_free(key);
		return -1;
	}
	key->path[0] = '\0';
	return zw_state_change_key(s, key, false, e);
}

int
zw_state_reserve_key(struct zw_zone_state *s, struct zw_key *key,
    struct zw_error *e)
{
	const struct zw_key_change planned = { key, false, key->state,
		key->timing };
	int status;

	if (key->path[0] != '\0')
		return 0;
	key->state =
	    (struct zw_key_state){ true, planned.state.ksk, planned.state.zsk };
	key->timing = (struct zw_timing){ 0 };
	zw_timing_set(&key->timing, ZW_CREATED, s->ctx->now);
	status = zw_key_write(s->ctx, key, s->keys_path, e);
	for (size_t i = 0; i < s->changes.count; i++)
		if (s->changes.at[i].key == key)
			s->changes.at[i] = (struct zw_key_change){ key, false,
				key->state, key->timing, key->fields.flags };
	key->state = planned.state;
	key->timing = planned.timing;
	return status;
}

static int
write_key(const struct zw_zone_state *s, const struct zw_key_change *change,
    struct zw_error *e)
{
	char archive[PATH_MAX];

	if (change->key->path[0] == '\0')
		return zw_key_write(s->ctx, change->key, s->keys_path, e);
	if (!change->to_archive)
		return zw_key_save(change->key, e);
	return zw_path(archive, e, "%s/archive", s->keys_path) != 0 ?
	    -1 :
	    zw_key_move(change->key, archive, e);
}

/* So that a commit which cannot end does not begin. */
static int
check_writable(const char *path, int len, struct zw_error *e)
{
	char dir[PATH_MAX];

	if (zw_path(dir, e, "%.*s%s", len, path, len == 0 ? "." : "") != 0)
		return -1;
	if (access(dir, W_OK | X_OK) != 0 && errno != ENOENT)
		return zw_fail_errno(e, "cannot write in %s", dir);
	return 0;
}

int
zw_state_commit(struct zw_zone_state *s, struct zw_error *e)
{
	const char *ledger = s->ledger_changed ? s->ledger_path : NULL;
	char settings[PATH_MAX];

	if (s->lock == NULL)
		return 0;
	if (s->changes.count > 0 &&
	    (check_writable(s->keys_path, (int)strlen(s->keys_path), e) != 0 ||
		(ledger != NULL &&
		    check_writable(ledger, zw_dir_length(ledger), e) != 0)))
		return -1;
	if (s->ledger_path != NULL &&
	    (settings_path(s, settings, e) != 0 ||
		zw_settings_write(&s->settings, settings, e) != 0))
		return -1;
	for (size_t i = 0; i < s->changes.count; i++) {
		struct zw_key_change *change = &s->changes.at[i];

		if (write_key(s, change, e) != 0)
			return -1;
		change->state = change->key->state;
		change->timing = change->key->timing;
		change->flags = change->key->fields.flags;
	}
	s->changes.count = 0;
	if (s->next_inputs != NULL &&
	    !zw_inputs_equal(s->next_inputs, &s->inputs)) {
		if (zw_inputs_write(s->next_inputs, s->dir, e) != 0)
			return -1;
		s->has_new_inputs = true;
	}
	s->next_inputs = NULL;
	if (s->dir != NULL && s->ledger_path != NULL &&
	    zw_followup_write(&s->followup, s->dir, e) != 0)
		return -1;
	if (ledger != NULL &&
	    zw_ledger_write(&s->ledger, ledger,
		ZW_MAX(s->ctx->now, s->ledger.updated), e) != 0)
		return -1;
	s->ledger_changed = false;
	return 0;
}

void
zw_state_abandon(struct zw_zone_state *s)
{
	size_t kept = 0;

	while (s->changes.count > 0) {
		const struct zw_key_change *change =
		    &s->changes.at[--s->changes.count];

		change->key->state = change->state;
		change->key->timing = change->timing;
		zw_key_set_flags(change->key, change->flags);
	}
	for (size_t i = 0; i < s->ring.count; i++) {
		struct zw_key *key = s->ring.at[i].key;

		if (key->path[0] != '\0') {
			s->ring.at[kept++] = zw_role_at(key, s->ctx->now);
		} else {
			zw_key_remove(s->ctx, key);
			zw_key_free(key);
		}
	}
	s->ring.count = kept;
	s->next_inputs = NULL;
	zw_settings_revert(&s->settings);
}

void
zw_state_restore_inputs(struct zw_zone_state *s)
{
	struct zw_error ignored;

	if (s->has_new_inputs && s->inputs.is_whole)
		s->has_new_inputs =
		    zw_inputs_write(&s->inputs, s->dir, &ignored) != 0;
}

void
zw_state_close(struct zw_zone_state *s)
{
	zw_state_abandon(s);
	if (s->lock != NULL)
		zw_lock_release(s->lock);
	zw_keyring_free(&s->ring);
	zw_ledger_free(&s->ledger);
	zw_settings_free(&s->settings);
	zw_inputs_free(&s->inputs);
	zw_followup_free(&s->followup);
	free(s->changes.at);
}
