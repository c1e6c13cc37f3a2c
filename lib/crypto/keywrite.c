/* Writing keys. */
#include <time.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/output.h"
#include "crypto/keyfile.h"

static bool
is_rewritten(struct zw_text line)
{
	struct zw_text value;

	for (size_t event = 0; event < ZW_EVENTS; event++)
		if (zw_keyfile_field(line, zw_event_names[event], &value))
			return true;
	return zw_keyfile_field(line, "Private-key-format", &value);
}

/* Appends the lines of one of the key's files that stay as they are. */
static int
copy_lines(struct zw_buf *b, const struct zw_key *key, const char *suffix,
    struct zw_error *e)
{
	struct zw_buf content = zw_secret_buf();
	int status = zw_keyfile_load(key, suffix, &content, e);
	struct zw_text rest = zw_text_of(zw_buf_bytes(&content)), line;

	while (status == 0 && zw_keyfile_line(&rest, &line)) {
		if (is_rewritten(line))
			continue;
		zw_put(b, line.at, line.len);
		zw_put8(b, '\n');
	}
	zw_secret_buf_free(&content);
	return status;
}

static void
put_timing(struct zw_buf *b, const struct zw_timing *timing, bool as_comments)
{
	for (size_t event = 0; event < ZW_EVENTS; event++) {
		time_t at = (time_t)timing->at[event];
		char date[64] = "";
		struct tm parts;

		if (!timing->has[event])
			continue;
		if (as_comments && gmtime_r(&at, &parts) != NULL)
			(void)strftime(date, sizeof(date), " (%a %b %e %T %Y)",
			    &parts);
		zw_putf(b, "%s%s: %s%s\n", as_comments ? "; " : "",
		    zw_event_names[event], ZW_STAMP(at), date);
	}
}

/* From the secret, if the key has one, and else from its present file. */
static int
put_private(struct zw_buf *b, const struct zw_key *key, struct zw_error *e)
{
	zw_puts(b, "Private-key-format: v1.3\n");
	if ((key->secret != NULL ? zw_secret_print(b, key->secret, e) :
				   copy_lines(b, key, ".private", e)) != 0)
		return -1;
	put_timing(b, &key->timing, false);
	return zw_buf_check(b, e);
}

static int
put_public(struct zw_buf *b, const struct zw_ctx *ctx, const struct zw_key *key,
    struct zw_error *e)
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
	return zw_buf_check(b, e);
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

/* Makes both files or neither. */
static int
create_files(const char *stem, const struct zw_buf *public,
    const struct zw_buf *private, struct zw_error *e)
{
	char public_path[PATH_MAX], private_path[PATH_MAX];

	if (zw_path(public_path, e, "%s.key", stem) != 0 ||
	    zw_path(private_path, e, "%s.private", stem) != 0 ||
	    zw_file_create(private_path, 0600, zw_buf_bytes(private), e) != 0)
		return -1;
	if (zw_file_create(public_path, 0644, zw_buf_bytes(public), e) == 0)
		return 0;
	unlink(private_path);
	return -1;
}

static int
write_new(const struct zw_ctx *ctx, struct zw_key *key, struct zw_text dir,
    struct zw_error *e)
{
	struct zw_buf public = { 0 }, private = zw_secret_buf();
	char stem[PATH_MAX];
	int status = -1;

	if (make_stem(stem, key, dir, e) == 0 &&
	    put_public(&public, ctx, key, e) == 0 &&
	    put_private(&private, key, e) == 0 &&
	    (status = create_files(stem, &public, &private, e)) == 0) {
		strlcpy(key->path, stem, sizeof(key->path));
		key->has_private = true;
	}
	zw_buf_free(&public);
	zw_secret_buf_free(&private);
	return status;
}

int
zw_key_write(const struct zw_ctx *ctx, struct zw_key *key, const char *dir,
    struct zw_error *e)
{
	return write_new(ctx, key, zw_text(dir != NULL ? dir : ""), e);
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
			    zw_event_names[second], ZW_STAMP(t->at[second]),
			    zw_event_names[first], ZW_STAMP(t->at[first]));
	}
	return 0;
}

/* A key without times is in use, and must stay so once it has some. */
static void
apply_timing(struct zw_timing *timing, const struct zw_timing *changes,
    int64_t now)
{
	bool timed = false;

	for (size_t event = 0; event < ZW_EVENTS; event++) {
		timed |= timing->has[event];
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

/* In an emergency a key goes before its planned times, so this only warns. */
static void
review_timing(const struct zw_ctx *ctx, const struct zw_key *key)
{
	struct zw_error cause;

	if (zw_timing_check(&key->timing, &cause) != 0)
		zw_warn(ctx, NULL, "%s: %s", key->path, cause.text);
}

static int
replace_file(const struct zw_key *key, const char *suffix,
    const struct zw_buf *content, struct zw_error *e)
{
	char path[PATH_MAX];

	if (zw_buf_check(content, e) != 0 ||
	    zw_path(path, e, "%s%s", key->path, suffix) != 0)
		return -1;
	return zw_output_replace(path, zw_buf_bytes(content), e);
}

int
zw_key_retime(const struct zw_ctx *ctx, struct zw_key *key,
    const struct zw_timing *changes, struct zw_error *e)
{
	struct zw_buf public = { 0 }, private = zw_secret_buf();
	int status = -1;

	apply_timing(&key->timing, changes, ctx->now);
	review_timing(ctx, key);
	put_timing(&public, &key->timing, true);
	if (copy_lines(&public, key, ".key", e) == 0 &&
	    (!key->has_private ||
		(put_private(&private, key, e) == 0 &&
		    replace_file(key, ".private", &private, e) == 0)))
		status = replace_file(key, ".key", &public, e);
	zw_buf_free(&public);
	zw_secret_buf_free(&private);
	return status;
}

int
zw_key_revoke(const struct zw_ctx *ctx, struct zw_key *key,
    const struct zw_timing *changes, struct zw_error *e)
{
	const char *slash = strrchr(key->path, '/');
	struct zw_text beside = { key->path,
		slash != NULL ? (size_t)(slash - key->path) + 1 : 0 };

	if (key->rr.type != ZW_DNSKEY)
		return zw_fail(e, "%s is not a DNSKEY", key->path);
	if ((key->fields.flags & ZW_FLAG_REVOKE) != 0)
		return zw_fail(e, "%s is revoked already", key->path);
	zw_key_set_flags(key, key->fields.flags | ZW_FLAG_REVOKE);
	apply_timing(&key->timing, changes, ctx->now);
	zw_timing_set(&key->timing, ZW_REVOKE, ctx->now);
	return write_new(ctx, key, beside, e);
}
