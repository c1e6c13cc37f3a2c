#include <ctype.h>
#include <stdio.h>
#include <time.h>

#include "base/clock.h"
#include "base/file.h"
#include "keys/keyfile.h"
#include "zone/encoding.h"

const char *const zw_event_names[ZW_EVENTS] = { "Created", "Publish",
	"Activate", "Revoke", "Inactive", "Delete", "SyncPublish",
	"SyncDelete" };

const char *const zw_key_suffixes[ZW_KEY_FILES] = { ".private", ".state",
	".key" };

struct zw_buf
zw_secret_buf(void)
{
	struct zw_buf b = { 0 };

	zw_buf_room(&b, 2 * ZW_KEYFILE_MAX + 8);
	return b;
}

void
zw_secret_buf_free(struct zw_buf *b)
{
	freezero(b->data, b->cap);
	*b = (struct zw_buf){ 0 };
}

int
zw_keyfile_load(struct zw_key *key, enum zw_key_file file, struct zw_error *e)
{
	struct zw_buf content = zw_secret_buf();
	char path[PATH_MAX];
	int status = -1;

	if (zw_path(path, e, "%s%s", key->path, zw_key_suffixes[file]) == 0 &&
	    zw_text_load(path, ZW_KEYFILE_MAX, &content, e) == 0) {
		zw_put_bytes(&key->files[file], zw_buf_bytes(&content));
		status = zw_buf_check(&key->files[file], e);
	}
	zw_secret_buf_free(&content);
	return status;
}

bool
zw_keyfile_line(struct zw_text *rest, struct zw_text *line)
{
	while (zw_text_split(rest, '\n', line)) {
		while (line->len > 0 &&
		    isspace((uint8_t)line->at[line->len - 1]))
			line->len--;
		if (line->len > 0)
			return true;
	}
	return false;
}

static void
skip_blanks(struct zw_text *text)
{
	while (zw_text_skip(text, " ") || zw_text_skip(text, "\t"))
		continue;
}

bool
zw_keyfile_uncomment(struct zw_text *line)
{
	skip_blanks(line);
	return zw_text_skip(line, ";");
}

bool
zw_keyfile_field(struct zw_text line, const char *name, struct zw_text *value)
{
	skip_blanks(&line);
	if (!zw_text_skip(&line, name) || !zw_text_skip(&line, ":"))
		return false;
	skip_blanks(&line);
	*value = line;
	return true;
}

bool
zw_keyfile_find(struct zw_text content, const char *name, struct zw_text *value)
{
	struct zw_text line;

	while (zw_keyfile_line(&content, &line))
		if (zw_keyfile_field(line, name, value))
			return true;
	return false;
}

int
zw_keyfile_time(struct zw_text line, const char *name, struct zw_timing *timing,
    enum zw_event event, struct zw_error *e)
{
	struct zw_text value, stamp;

	if (timing->has[event] || !zw_keyfile_field(line, name, &value))
		return 0;
	if (!zw_text_word(&value, &stamp) ||
	    !zw_stamp_parse(stamp, &timing->at[event]))
		return zw_fail(e, "%s is not YYYYMMDDHHMMSS", name);
	timing->has[event] = true;
	return 0;
}

void
zw_put_keyfile_time(struct zw_buf *b, const char *name, int64_t time,
    bool readable)
{
	time_t at = (time_t)time;
	char date[64] = "";
	struct tm parts;

	if (readable && gmtime_r(&at, &parts) != NULL)
		(void)strftime(date, sizeof(date), " (%a %b %e %T %Y)", &parts);
	zw_putf(b, "%s: %s%s\n", name, ZW_STAMP(time), date);
}

/* As BIND has it, so that no name can reach outside the directory. */
char *
zw_key_prefix(char text[ZW_NAME_TEXT_SIZE], const uint8_t *owner)
{
	char *to = stpcpy(text, owner[0] == 0 ? "K." : "K");

	for (; owner[0] != 0; owner = zw_name_parent(owner)) {
		for (size_t i = 1; i <= owner[0]; i++) {
			uint8_t c = zw_lower(owner[i]);

			if ((isascii(c) && isalnum(c)) || c == '-' || c == '_')
				*to++ = (char)c;
			else
				to += snprintf(to, sizeof("%FF"), "%%%02X", c);
		}
		*to++ = '.';
	}
	memcpy(to, "+", sizeof("+"));
	return text;
}

static const char *
last_part(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash != NULL ? slash + 1 : path;
}

bool
zw_is_key_path(const char *path, const char *suffix)
{
	static const char shape[] = ".+000+00000";
	const char *name = last_part(path);
	size_t tail = strlen(shape) + strlen(suffix);

	if (name[0] != 'K' || strlen(name) <= tail)
		return false;
	name += strlen(name) - tail;
	for (size_t i = 0; shape[i] != '\0'; i++)
		if (shape[i] == '0' ? !zw_is_digit(name[i]) :
				      shape[i] != name[i])
			return false;
	return strcmp(name + strlen(shape), suffix) == 0;
}

bool
zw_key_path_has_owner(const char *path, const uint8_t *owner)
{
	struct zw_text name = zw_text(last_part(path));
	char prefix[ZW_NAME_TEXT_SIZE];

	return zw_text_skip(&name, zw_key_prefix(prefix, owner));
}

unsigned
zw_key_bits(const struct zw_key *key)
{
	const struct zw_algorithm *a =
	    zw_algorithm_find(NULL, key->fields.algorithm);
	struct zw_cursor c = zw_cursor(key->fields.key);
	size_t exponent;
	uint8_t first = 0;

	if (a == NULL || a->secret_len != 0)
		return a != NULL ? 8 * (unsigned)a->secret_len : 0;
	/* RFC 3110 2 */
	if ((exponent = zw_take8(&c)) == 0)
		exponent = zw_take16(&c);
	zw_take(&c, exponent);
	while (c.left > 0 && first == 0)
		first = zw_take8(&c);
	return first != 0 ?
	    8 * (unsigned)c.left + 32 - (unsigned)__builtin_clz(first) :
	    0;
}

static bool
holds_secret(const char *path)
{
	const off_t size = zw_file_size(path);
	struct zw_buf content;
	struct zw_error ignored;
	struct zw_text value;
	bool found;

	if (size <= 0 || size >= (off_t)ZW_KEYFILE_MAX || zw_is_standard(path))
		return false;
	content = zw_secret_buf();
	found =
	    zw_file_load(path, ZW_KEYFILE_MAX - 1, &content, &ignored) == 0 &&
	    (zw_keyfile_find(zw_text_of(zw_buf_bytes(&content)),
		 "Private-key-format", &value) ||
		strstr(zw_buf_text(&content), "PRIVATE KEY-----") != NULL);
	zw_secret_buf_free(&content);
	return found;
}

bool
zw_is_key_file(const char *path)
{
	char sibling[PATH_MAX];
	struct zw_error ignored;

	if (zw_is_key_path(path, ".private") || holds_secret(path))
		return true;
	if (!zw_is_key_path(path, ".key") && !zw_is_key_path(path, ".state"))
		return false;
	for (enum zw_key_file file = 0; file < ZW_KEY_FILES; file++)
		if (zw_path(sibling, &ignored, "%.*s%s",
			(int)(strrchr(path, '.') - path), path,
			zw_key_suffixes[file]) == 0 &&
		    !zw_is_missing(sibling))
			return true;
	return false;
}
