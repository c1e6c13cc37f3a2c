#include <fcntl.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/codec.h"
#include "base/file.h"
#include "keys/key.h"
#include "state/folder.h"
#include "zone/lines.h"

#define ROOT_STEM "@"
#define STATUS_MAX 512
#define INPUTS_MAX (256 * ZW_MIB)

/* As in the name of a key's file, which is "K<name>.+". */
char *
zw_zone_stem(char text[ZW_NAME_TEXT_SIZE], const uint8_t *zone)
{
	char prefix[ZW_NAME_TEXT_SIZE];

	zw_key_prefix(prefix, zone);
	prefix[strlen(prefix) - strlen(".+")] = '\0';
	strlcpy(text, zone[0] == 0 ? ROOT_STEM : prefix + 1, ZW_NAME_TEXT_SIZE);
	return text;
}

static bool
put_label(struct zw_buf *b, struct zw_text label)
{
	size_t start = b->len;

	zw_put8(b, 0);
	for (size_t i = 0; i < label.len; i++) {
		if (label.at[i] != '%') {
			zw_put8(b, (uint8_t)label.at[i]);
			continue;
		}
		if (label.len - i < 3 ||
		    !zw_decode(b, ZW_HEX,
			(struct zw_text){ label.at + i + 1, 2 }))
			return false;
		i += 2;
	}
	if (b->failed || label.len == 0 || b->len - start - 1 > ZW_LABEL_MAX)
		return false;
	b->data[start] = (uint8_t)(b->len - start - 1);
	return true;
}

bool
zw_stem_parse(uint8_t *zone, struct zw_text stem)
{
	struct zw_buf wire = { 0 };
	struct zw_text label;
	bool good = stem.len > 0, root = zw_text_is(stem, ROOT_STEM);

	if (stem.len > 1 && stem.at[stem.len - 1] == '.')
		stem.len--;
	while (good && !root && zw_text_split(&stem, '.', &label))
		good = put_label(&wire, label);
	zw_put8(&wire, 0);
	if ((good &= !wire.failed && wire.len <= ZW_NAME_MAX))
		zw_name_lower(zone, wire.data);
	zw_buf_free(&wire);
	return good;
}

int
zw_zone_paths(struct zw_zone_paths *paths, const char *state,
    const uint8_t *zone, struct zw_error *e)
{
	if (zw_path(paths->dir, e, "%s/%s", state, ZW_STEM(zone)) != 0 ||
	    zw_path(paths->keys, e, "%s/keys", paths->dir) != 0 ||
	    zw_path(paths->keyset, e, "%s/keyset", paths->dir) != 0)
		return -1;
	return zw_path(paths->ledger, e, "%s/ledger", paths->dir);
}

int
zw_published_path(char *file, const char *out, const uint8_t *zone,
    struct zw_error *e)
{
	return zw_path(file, e, "%s/%s.signed", out, ZW_STEM(zone));
}

/* Someone else's folder, such as lost+found, is not written as ours are. */
static int
list_zone(void *zones, const char *path, struct zw_error *e)
{
	const char *stem = path + zw_dir_length(path);
	uint8_t zone[ZW_NAME_MAX];

	if (zw_stem_parse(zone, zw_text(stem)) &&
	    strcmp(stem, ZW_STEM(zone)) == 0 && zw_is_folder(path))
		zw_put_bytes(zones, zw_name_bytes(zone));
	return zw_buf_check(zones, e);
}

int
zw_state_zones(const char *state, struct zw_buf *zones, struct zw_error *e)
{
	return zw_dir_each(state, list_zone, zones, e);
}

static bool
parse_status(struct zw_status *s, struct zw_text text)
{
	struct zw_line line = { 0 };

	while (!line.bad && zw_text_split(&text, '\n', &line.rest)) {
		if (zw_line_has(&line, "result"))
			s->failed = !zw_line_has(&line, "ok");
		else if (zw_line_has(&line, "success"))
			s->last_success = zw_line_time(&line);
		else if (zw_line_has(&line, "expires"))
			s->expires = zw_line_time(&line);
		else if (zw_line_has(&line, "serial"))
			s->serial = zw_line_number(&line, NULL, UINT32_MAX);
		else if (zw_line_has(&line, "digest"))
			zw_line_hex(&line, s->digest, sizeof(s->digest));
	}
	return !line.bad;
}

void
zw_status_read(struct zw_status *status, const char *dir)
{
	struct zw_buf text = { 0 };
	struct zw_error ignored;
	char path[PATH_MAX];

	if (zw_path(path, &ignored, "%s/status", dir) != 0 ||
	    zw_lines_load(path, STATUS_MAX, &text, &ignored) <= 0 ||
	    !parse_status(status, zw_text_of(zw_buf_bytes(&text))))
		*status = (struct zw_status){ 0 };
	zw_buf_free(&text);
}

/* Its length never changes, so it is written in place, also on a full disk. */
int
zw_status_write(const struct zw_status *s, const char *dir, struct zw_error *e)
{
	struct zw_buf text = { 0 };
	char path[PATH_MAX];
	int fd = -1, status = -1;

	zw_putf(&text,
	    "result %-6s\nsuccess %s\nexpires %s\nserial %-10" PRIu32
	    "\ndigest",
	    s->failed ? "failed" : "ok", ZW_STAMP(s->last_success),
	    ZW_STAMP(s->expires), s->serial);
	zw_put_hex_word(&text, s->digest, sizeof(s->digest));
	zw_put8(&text, '\n');
	if (zw_buf_check(&text, e) == 0 &&
	    zw_path(path, e, "%s/status", dir) == 0) {
		fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
		status = fd < 0 || zw_write_full(fd, zw_buf_bytes(&text)) != 0 ?
		    zw_fail_errno(e, "cannot write %s", path) :
		    0;
	}
	if (fd >= 0)
		close(fd);
	zw_buf_free(&text);
	return status;
}

/* The path comes last and runs to the end, since it may hold any character. */
static bool
parse_inputs(struct zw_inputs *inputs, struct zw_text text)
{
	uint8_t child[ZW_NAME_MAX];
	struct zw_text stem;

	while (zw_text_skip(&text, "child ")) {
		if (!zw_text_split(&text, '\n', &stem) ||
		    !zw_stem_parse(child, stem))
			return false;
		zw_put_bytes(&inputs->children, zw_name_bytes(child));
	}
	if (!zw_text_skip(&text, "source ") || text.len < 2 ||
	    text.at[text.len - 1] != '\n')
		return false;
	zw_put(&inputs->source, text.at, text.len - 1);
	return true;
}

int
zw_inputs_read(struct zw_inputs *inputs, const char *dir, struct zw_error *e)
{
	struct zw_buf text = { 0 };
	char path[PATH_MAX];
	int status;

	if (zw_path(path, e, "%s/inputs", dir) != 0)
		return -1;
	if (zw_is_missing(path))
		return 0;
	if ((status = zw_file_load(path, INPUTS_MAX, &text, e)) == 0 &&
	    !parse_inputs(inputs, zw_text_of(zw_buf_bytes(&text))))
		status = zw_fail(e,
		    "%s is damaged: remove it, and give the zone together with "
		    "its children",
		    path);
	zw_buf_free(&text);
	if (status != 0 || zw_buf_check(&inputs->source, e) != 0)
		return -1;
	return zw_buf_check(&inputs->children, e);
}

int
zw_inputs_write(const struct zw_inputs *inputs, const char *dir,
    struct zw_error *e)
{
	struct zw_buf text = { 0 };
	char path[PATH_MAX];

	if (zw_path(path, e, "%s/inputs", dir) != 0)
		return -1;
	ZW_EACH_NAME(child, &inputs->children)
		zw_putf(&text, "child %s\n", ZW_STEM(child));
	zw_puts(&text, "source ");
	zw_put_bytes(&text, zw_buf_bytes(&inputs->source));
	zw_put8(&text, '\n');
	text.failed |= inputs->source.failed || inputs->children.failed;
	return zw_lines_save(path, &text, e);
}

void
zw_inputs_free(struct zw_inputs *inputs)
{
	zw_buf_free(&inputs->source);
	zw_buf_free(&inputs->children);
}
