/* Reading keys. */
#include <sys/stat.h>

#include <errno.h>
#include <unistd.h>

#include "base/file.h"
#include "keys/keyfile.h"
#include "zone/encoding.h"
#include "zone/reader.h"

struct zw_key *
zw_key_new(const struct zw_rr *rr, struct zw_error *e)
{
	struct zw_key *key = zw_alloc(1, sizeof(*key), e);

	if (key == NULL)
		return NULL;
	zw_name_copy(key->owner, rr->owner);
	zw_put_bytes(&key->rdata, rr->rdata);
	if (zw_buf_check(&key->rdata, e) != 0) {
		zw_key_free(key);
		return NULL;
	}
	key->rr = *rr;
	key->rr.owner = key->owner;
	key->rr.rdata = zw_buf_bytes(&key->rdata);
	key->rr.at = (struct zw_where){ 0 };
	key->fields = zw_dnskey_unpack(key->rr.rdata);
	return key;
}

void
zw_key_set_flags(struct zw_key *key, uint16_t flags)
{
	zw_store16(key->rdata.data, flags);
	key->fields = zw_dnskey_unpack(key->rr.rdata);
}

void
zw_key_free(struct zw_key *key)
{
	if (key == NULL)
		return;
	zw_secret_free(key->secret);
	for (size_t i = 0; i < ZW_KEY_FILES; i++)
		zw_secret_buf_free(&key->files[i]);
	zw_buf_free(&key->rdata);
	free(key);
}

static int
take_key(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct zw_key **key = arg;

	if (*key != NULL || (rr->type != ZW_DNSKEY && rr->type != ZW_KEY))
		return zw_fail_at(e, &rr->at,
		    "a key file holds one DNSKEY or KEY record, and no other");
	return (*key = zw_key_new(rr, e)) != NULL ? 0 : -1;
}

/*
 * Reads the timing fields.  They are comments in a public file, whereas
 * comments in a private file are ignored.
 */
static int
parse_timing(struct zw_key *key, struct zw_text content, struct zw_error *e)
{
	struct zw_text line, value;

	while (zw_keyfile_line(&content, &line)) {
		if (zw_keyfile_uncomment(&line) == key->has_private)
			continue;
		key->external |= key->has_private &&
		    zw_keyfile_field(line, "External", &value);
		for (enum zw_event event = 0; event < ZW_EVENTS; event++)
			if (zw_keyfile_time(line, zw_event_names[event],
				&key->timing, event, e) != 0)
				return -1;
	}
	return 0;
}

/* The private file has the times; without it, the public one's comments do. */
static int
read_timing(struct zw_key *key, bool foreign, struct zw_error *e)
{
	enum zw_key_file file = ZW_PUBLIC_FILE;
	char path[PATH_MAX];
	struct stat status;

	if (zw_path(path, e, "%s.private", key->path) != 0)
		return -1;
	key->has_private = foreign ?
	    access(path, R_OK) == 0 :
	    lstat(path, &status) == 0 || errno != ENOENT;
	if (key->has_private &&
	    zw_keyfile_load(key, file = ZW_PRIVATE_FILE, e) != 0)
		return -1;
	if (parse_timing(key, zw_keyfile_text(key, file), e) != 0)
		return zw_fail_within(e, "%s%s", key->path,
		    zw_key_suffixes[file]);
	return 0;
}

static int
stem_len(const char *path)
{
	const char *dot = strrchr(path, '.');

	if (dot == NULL ||
	    (strcmp(dot, ".key") != 0 && strcmp(dot, ".private") != 0 &&
		strcmp(dot, ".state") != 0))
		return (int)strlen(path);
	return (int)(dot - path);
}

int
zw_key_path(char *path, const char *dir, const char *name, const char *suffix,
    struct zw_error *e)
{
	bool bare = dir != NULL && strchr(name, '/') == NULL;

	return zw_path(path, e, "%s%s%.*s%s", bare ? dir : "", bare ? "/" : "",
	    stem_len(name), name, suffix);
}

static struct zw_key *
parse_public(const struct zw_ctx *ctx, const char *path, struct zw_error *e)
{
	struct zw_buf text = { 0 };
	struct zw_key *key = NULL;

	if (zw_text_load(path, ZW_KEYFILE_MAX, &text, e) == 0 &&
	    zw_read(ctx,
		&(struct zw_input){ &path,
		    &(struct zw_bytes){ text.data, text.len }, 1,
		    .no_include = true },
		take_key, &key, e) == 0) {
		key->files[ZW_PUBLIC_FILE] = text;
		return key;
	}
	zw_buf_free(&text);
	zw_key_free(key);
	return NULL;
}

static struct zw_key *
read_key(const struct zw_ctx *ctx, const char *path, bool foreign,
    struct zw_error *e)
{
	char public[PATH_MAX];
	struct zw_key *key = NULL;

	if (zw_key_path(public, NULL, path, ".key", e) != 0 ||
	    (key = parse_public(ctx, public, e)) == NULL ||
	    zw_key_path(key->path, NULL, path, "", e) != 0 ||
	    read_timing(key, foreign, e) != 0 ||
	    zw_key_state_read(key, e) != 0) {
		zw_key_free(key);
		return NULL;
	}
	return key;
}

struct zw_key *
zw_key_read(const struct zw_ctx *ctx, const char *path, struct zw_error *e)
{
	return read_key(ctx, path, false, e);
}

struct zw_key *
zw_key_read_foreign(const struct zw_ctx *ctx, const char *path,
    struct zw_error *e)
{
	return read_key(ctx, path, true, e);
}

int
zw_key_unlock(const struct zw_ctx *ctx, struct zw_key *key, struct zw_error *e)
{
	return zw_key_unlock_among(ctx, key, &(struct zw_tokens){ 0 }, e);
}

int
zw_key_unlock_among(const struct zw_ctx *ctx, struct zw_key *key,
    struct zw_tokens *tokens, struct zw_error *e)
{
	char path[PATH_MAX];
	const struct zw_where at = { path, 0 };
	struct stat status;

	if (key->secret != NULL)
		return 0;
	if (zw_path(path, e, "%s.private", key->path) != 0)
		return -1;
	if (key->external)
		return zw_fail_at(e, &at,
		    "the key is external, so its secret is not here");
	if (!key->has_private)
		return zw_fail_as(e, ZW_E_SYSTEM, "%s: %s", path,
		    strerror(ENOENT));
	if ((key->secret = zw_secret_parse(ctx, key,
		 zw_keyfile_text(key, ZW_PRIVATE_FILE), tokens, e)) == NULL)
		return zw_fail_at(e, &at, "%s", e->text);
	if (!zw_bytes_equal(zw_buf_bytes(&key->secret->public),
		key->fields.key)) {
		zw_secret_free(key->secret);
		key->secret = NULL;
		return zw_fail_at(e, &at,
		    "this is not the private half of %s.key", key->path);
	}
	if (key->secret->uri == NULL && stat(path, &status) == 0 &&
	    (status.st_mode & S_IROTH) != 0)
		zw_warn(ctx, ZW_RULE_KEY_MODE, &at,
		    "others can read this key: chmod 600 it");
	if (key->secret->algorithm->hash == ZW_SHA1)
		zw_warn(ctx, ZW_RULE_RETIRED_ALGORITHM, &at,
		    "algorithm %u rests on SHA-1, and should no longer sign "
		    "(RFC 8624 3.1)",
		    key->fields.algorithm);
	return 0;
}
