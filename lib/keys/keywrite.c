/* Writing keys. */
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/output.h"
#include "base/signals.h"
#include "keys/keyfile.h"
#include "keys/token.h"

static bool
is_rewritten(struct zw_text line, bool in_comments)
{
	struct zw_text value;

	if (zw_keyfile_uncomment(&line) != in_comments)
		return false;

	for (size_t event = 0; event < ZW_EVENTS; event++)
		if (zw_keyfile_field(line, zw_event_names[event], &value))
			return true;
	return zw_keyfile_field(line, "Private-key-format", &value);
}

/* Appends the lines of one of the key's files that stay as they are. */
static void
copy_lines(struct zw_buf *b, const struct zw_key *key, enum zw_key_file file)
{
	struct zw_text rest = zw_keyfile_text(key, file), line;

	while (zw_keyfile_line(&rest, &line))
		if (!is_rewritten(line, file == ZW_PUBLIC_FILE))
			zw_putf(b, "%.*s\n", (int)line.len, line.at);
}

static void
put_timing(struct zw_buf *b, const struct zw_timing *timing, bool as_comments)
{
	for (size_t event = 0; event < ZW_EVENTS; event++) {
		if (!timing->has[event])
			continue;
		zw_puts(b, as_comments ? "; " : "");
		zw_put_keyfile_time(b, zw_event_names[event], timing->at[event],
		    as_comments);
	}
}

/*
 * Fills the private and the state file of CONTENTS, as far as the key has them.
 */
static int
put_others(struct zw_buf contents[ZW_KEY_FILES], const struct zw_key *key,
    struct zw_error *e)
{
	struct zw_buf *b = &contents[ZW_PRIVATE_FILE];

	if (key->state.exists)
		zw_key_state_print(&contents[ZW_STATE_FILE], key);
	if (!key->has_private)
		return 0;
	zw_puts(b, "Private-key-format: v1.3\n");
	copy_lines(b, key, ZW_PRIVATE_FILE);
	if (key->files[ZW_PRIVATE_FILE].len == 0 && key->secret != NULL &&
	    zw_secret_print(b, key, e) != 0)
		return -1;
	put_timing(b, &key->timing, false);
	return 0;
}

static void
put_public(struct zw_buf *b, const struct zw_ctx *ctx, const struct zw_key *key)
{
	const struct zw_style style = { &ctx->codes, ZW_FORM_NATIVE };

	zw_putf(b, "; Key %u of %s\n", key->fields.tag, ZW_NAME(key->owner));
	put_timing(b, &key->timing, true);
	zw_putf(b, "%s ", ZW_NAME(key->owner));
	if (!key->rr.no_ttl)
		zw_putf(b, "%" PRIu32 " ", key->rr.ttl);
	zw_put_class(b, key->rr.rclass);
	zw_putf(b, " %s ", ZW_TYPE(&ctx->codes, key->rr.type));
	zw_rdata_print(b, style, key->rr.type, key->rr.rdata);
	zw_put8(b, '\n');
}

static int
make_stem(char *stem, const struct zw_key *key, struct zw_text dir,
    struct zw_error *e)
{
	bool slash = dir.len > 0 && dir.at[dir.len - 1] != '/';
	char prefix[ZW_NAME_TEXT_SIZE];

	return zw_path(stem, e, "%.*s%s%s%03u+%05u", (int)dir.len, dir.at,
	    slash ? "/" : "", zw_key_prefix(prefix, key->owner),
	    key->fields.algorithm, key->fields.tag);
}

/* Removes those of the files that come before END. */
static void
remove_files(const char *stem, enum zw_key_file end, bool has_state)
{
	char path[PATH_MAX];
	struct zw_error ignored;

	while (end-- > 0)
		if ((end != ZW_STATE_FILE || has_state) &&
		    zw_path(path, &ignored, "%s%s", stem,
			zw_key_suffixes[end]) == 0)
			unlink(path);
}

/*
 * Writes the key's files under STEM, and takes over CONTENTS, which has the
 * public one already.  New files are made all or none.
 */
static int
write_files(struct zw_key *key, const char *stem,
    struct zw_buf contents[ZW_KEY_FILES], bool are_new, struct zw_error *e)
{
	int status = put_others(contents, key, e);
	sigset_t before = zw_signals_hold();
	char path[PATH_MAX];

	for (enum zw_key_file file = 0; status == 0 && file < ZW_KEY_FILES;
	     file++)
		status = zw_buf_check(&contents[file], e);
	for (enum zw_key_file file = 0; status == 0 && file < ZW_KEY_FILES;
	     file++) {
		const struct zw_bytes text = zw_buf_bytes(&contents[file]);

		if (text.len > 0 &&
		    (status = zw_path(path, e, "%s%s", stem,
			 zw_key_suffixes[file])) == 0)
			status = are_new ?
			    zw_output_create(path,
				file == ZW_PRIVATE_FILE ? 0600 : 0644, text,
				e) :
			    zw_output_replace(path, text, e);
		if (status != 0 && are_new)
			remove_files(stem, file, key->state.exists);
	}
	zw_signals_release(&before);
	for (enum zw_key_file file = 0; file < ZW_KEY_FILES; file++) {
		zw_secret_buf_free(status == 0 ? &key->files[file] :
						 &contents[file]);
		if (status == 0)
			key->files[file] = contents[file];
	}
	return status;
}

static int
write_new(const struct zw_ctx *ctx, struct zw_key *key, struct zw_text dir,
    struct zw_error *e)
{
	struct zw_buf contents[ZW_KEY_FILES] = { 0 };
	char stem[PATH_MAX];

	if (make_stem(stem, key, dir, e) != 0)
		return -1;
	contents[ZW_PRIVATE_FILE] = zw_secret_buf();
	put_public(&contents[ZW_PUBLIC_FILE], ctx, key);
	if (write_files(key, stem, contents, true, e) != 0)
		return -1;
	strlcpy(key->path, stem, sizeof(key->path));
	return 0;
}

int
zw_key_write(const struct zw_ctx *ctx, struct zw_key *key, const char *dir,
    struct zw_error *e)
{
	if (dir != NULL && mkdir(dir, 0700) != 0 && errno != EEXIST)
		return zw_fail_errno(e, "cannot make %s", dir);
	return write_new(ctx, key, zw_text(dir != NULL ? dir : ""), e);
}

struct zw_key *
zw_key_salvage(const struct zw_rr *rr, const char *dir, struct zw_error *e)
{
	struct zw_key *key = zw_key_new(rr, e);
	char path[PATH_MAX];

	if (key == NULL || make_stem(key->path, key, zw_text(dir), e) != 0 ||
	    zw_path(path, e, "%s.private", key->path) != 0 ||
	    ((key->has_private = !zw_is_missing(path)) &&
		zw_keyfile_load(key, ZW_PRIVATE_FILE, e) != 0)) {
		zw_key_free(key);
		return NULL;
	}
	return key;
}

void
zw_key_remove(const struct zw_ctx *ctx, const struct zw_key *key)
{
	const struct zw_token_calls *token;
	struct zw_error ignored;

	if (key->path[0] != '\0')
		remove_files(key->path, ZW_KEY_FILES, true);
	if (key->made_in_token && (token = zw_token_load(&ignored)) != NULL)
		token->discard(ctx, key->secret);
}

int
zw_timing_check(const struct zw_timing *t, struct zw_error *e)
{
	static const enum zw_event pairs[][2] = { { ZW_ACTIVATE, ZW_INACTIVE },
		{ ZW_PUBLISH, ZW_DELETE }, { ZW_INACTIVE, ZW_DELETE },
		{ ZW_SYNC_PUBLISH, ZW_SYNC_DELETE } };

	for (size_t i = 0; i < ZW_COUNT(pairs); i++) {
		enum zw_event first = pairs[i][0], second = pairs[i][1];

		if (t->has[first] && t->has[second] &&
		    t->at[second] < t->at[first])
			return zw_fail(e, "%s at %s would come before %s at %s",
			    zw_event_names[second], ZW_TIME(t->at[second]),
			    zw_event_names[first], ZW_TIME(t->at[first]));
	}
	return 0;
}

/*
 * Warns if a time that has passed moves into the future, which undoes its step.
 */
static void
review_changes(const struct zw_ctx *ctx, const struct zw_key *key,
    const struct zw_timing *changes)
{
	static const char *const effects[ZW_EVENTS] = {
		[ZW_PUBLISH] = "the key leaves the zone",
		[ZW_ACTIVATE] = "the key stops signing",
		[ZW_INACTIVE] = "the key signs again",
		[ZW_DELETE] = "the deleted key is back in the zone",
		[ZW_SYNC_PUBLISH] = "its CDS leaves the zone",
		[ZW_SYNC_DELETE] = "its CDS may be back in the zone",
	};

	/* named keeps a key beyond its Delete time until that is safe. */
	bool held = zw_state_is_present(key->state.of[ZW_STATE_DNSKEY]);

	for (enum zw_event event = 0; event < ZW_EVENTS; event++)
		if (effects[event] != NULL && !(held && event == ZW_DELETE) &&
		    zw_timing_past(&key->timing, event, ctx->now) &&
		    changes->has[event] && changes->at[event] > ctx->now)
			zw_warn(ctx, ZW_RULE_KEY_TIMES, NULL,
			    "%s: %s was at %s and now lies ahead, so until "
			    "then %s",
			    key->path, zw_event_names[event],
			    ZW_TIME(key->timing.at[event]), effects[event]);
}

/* A key without times is in use, and must stay so once it has some. */
static void
apply_timing(struct zw_timing *timing, const struct zw_timing *changes,
    int64_t now)
{
	const bool timed = !zw_timing_is_empty(timing);

	for (size_t event = 0; event < ZW_EVENTS; event++) {
		if (!changes->has[event])
			continue;
		zw_timing_set(timing, (enum zw_event)event, changes->at[event]);
		now = ZW_MIN(now, changes->at[event]);
	}
	if (!timed && !timing->has[ZW_PUBLISH])
		zw_timing_set(timing, ZW_PUBLISH, now);
	if (!timed && !timing->has[ZW_ACTIVATE])
		zw_timing_set(timing, ZW_ACTIVATE, now);
}

void
zw_key_retime(const struct zw_ctx *ctx, struct zw_key *key,
    const struct zw_timing *changes)
{
	struct zw_error cause;

	review_changes(ctx, key, changes);
	apply_timing(&key->timing, changes, ctx->now);
	/* In an emergency a key goes before its planned times. */
	if (zw_timing_check(&key->timing, &cause) != 0)
		zw_warn(ctx, ZW_RULE_KEY_TIMES, NULL, "%s: %s", key->path,
		    cause.text);
	zw_key_state_yield(ctx, key, changes);
}

int
zw_key_save(struct zw_key *key, struct zw_error *e)
{
	struct zw_buf contents[ZW_KEY_FILES] = { zw_secret_buf() };

	put_timing(&contents[ZW_PUBLIC_FILE], &key->timing, true);
	copy_lines(&contents[ZW_PUBLIC_FILE], key, ZW_PUBLIC_FILE);
	return write_files(key, key->path, contents, false, e);
}

static int
move_file(const struct zw_key *key, const char *suffix, const char *dir,
    struct zw_error *e)
{
	const char *name = key->path + zw_dir_length(key->path);
	char from[PATH_MAX], to[PATH_MAX];

	if (zw_path(from, e, "%s%s", key->path, suffix) != 0 ||
	    zw_path(to, e, "%s/%s%s", dir, name, suffix) != 0)
		return -1;
	for (unsigned n = 2;
	     zw_rename_exclusive(from, to) != 0 && errno != ENOENT; n++) {
		if (errno != EEXIST)
			return zw_fail_errno(e, "cannot move %s to %s", from,
			    dir);
		if (zw_path(to, e, "%s/%s%s.%u", dir, name, suffix, n) != 0)
			return -1;
	}
	return 0;
}

/*
 * The state file goes last, so an interrupted move never leaves a key that
 * looks as if it were in use.
 */
int
zw_key_move(const struct zw_key *key, const char *dir, struct zw_error *e)
{
	if (mkdir(dir, 0700) != 0 && errno != EEXIST)
		return zw_fail_errno(e, "cannot make %s", dir);
	if (move_file(key, ".private", dir, e) != 0 ||
	    move_file(key, ".key", dir, e) != 0)
		return -1;
	return move_file(key, ".state", dir, e);
}

int
zw_key_revoke(const struct zw_ctx *ctx, struct zw_key *key,
    const struct zw_timing *changes, struct zw_error *e)
{
	struct zw_text beside = { key->path, (size_t)zw_dir_length(key->path) };

	if (key->rr.type != ZW_DNSKEY)
		return zw_fail(e, "%s is not a DNSKEY", key->path);
	if (zw_key_is_revoked(key))
		return zw_fail(e, "%s is revoked already", key->path);
	if (!key->has_private)
		return zw_fail(e, "%s.private: %s", key->path,
		    strerror(ENOENT));
	review_changes(ctx, key, changes);
	zw_key_set_flags(key, key->fields.flags | ZW_FLAG_REVOKE);
	apply_timing(&key->timing, changes, ctx->now);
	zw_timing_set(&key->timing, ZW_REVOKE, ctx->now);
	zw_key_state_yield(ctx, key, changes);
	return write_new(ctx, key, beside, e);
}
