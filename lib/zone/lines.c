#include <sys/stat.h>

#include <errno.h>

#include "base/codec.h"
#include "base/output.h"
#include "zone/encoding.h"
#include "zone/lines.h"

struct zw_text
zw_line_word(struct zw_line *line)
{
	struct zw_text word = zw_text("");

	line->bad |= !zw_text_word(&line->rest, &word);
	return word;
}

bool
zw_line_has(struct zw_line *line, const char *keyword)
{
	struct zw_text rest = line->rest, word;

	if (!zw_text_word(&rest, &word) || !zw_text_is(word, keyword))
		return false;
	line->rest = rest;
	return true;
}

uint32_t
zw_line_number(struct zw_line *line, const struct zw_mnemonic *names,
    uint32_t max)
{
	uint32_t number = 0;

	line->bad |=
	    !zw_mnemonic_parse(names, zw_line_word(line), max, &number);
	return number;
}

int64_t
zw_line_time(struct zw_line *line)
{
	int64_t time = 0;

	line->bad |= !zw_stamp_parse(zw_line_word(line), &time) || time < 0;
	return time;
}

void
zw_line_name(struct zw_line *line, uint8_t *name)
{
	struct zw_error ignored;

	if (zw_name_parse(name, zw_line_word(line), NULL, &ignored) != 0) {
		line->bad = true;
		name[0] = 0;
	}
}

void
zw_line_hex(struct zw_line *line, uint8_t *octets, size_t len)
{
	struct zw_buf decoded = { 0 };

	line->bad |= !zw_decode(&decoded, ZW_HEX, zw_line_word(line)) ||
	    decoded.len != len;
	if (!line->bad)
		memcpy(octets, decoded.data, len);
	zw_buf_free(&decoded);
}

bool
zw_line_ends(struct zw_line *line)
{
	return !line->bad && !zw_text_word(&line->rest, &(struct zw_text){ 0 });
}

void
zw_put_hex_word(struct zw_buf *b, const uint8_t *octets, size_t len)
{
	zw_put8(b, ' ');
	zw_encode(b, ZW_HEX_LOWER, (struct zw_bytes){ octets, len });
}

int
zw_lines_load(const char *path, size_t limit, struct zw_buf *text,
    struct zw_error *e)
{
	struct stat file;

	if (stat(path, &file) != 0)
		return errno == ENOENT ? 0 : zw_fail_errno(e, "%s", path);
	if (!S_ISREG(file.st_mode))
		return zw_fail(e, "%s must be a regular file", path);
	return zw_text_load(path, limit, text, e) != 0 ? -1 : 1;
}

int
zw_lines_save(const char *path, struct zw_buf *text, struct zw_error *e)
{
	int status = zw_buf_check(text, e) != 0 ?
	    -1 :
	    zw_output_replace(path, zw_buf_bytes(text), e);

	zw_buf_free(text);
	return status;
}
