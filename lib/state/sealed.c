#define LIBBSD_OPENBSD_VIS

#include <endian.h>
#include <limits.h>
#include <vis.h>

#include "base/file.h"
#include "keys/digest.h"
#include "state/sealed.h"
#include "zone/lines.h"

static void
put_seal(struct zw_buf *b, const char *word, struct zw_bytes text)
{
	uint8_t digest[ZW_DIGEST_MAX] = { 0 };
	struct zw_error ignored;

	b->failed |= zw_digest_of(ZW_SHA256, text, digest, &ignored) != 0;
	zw_puts(b, word);
	zw_put_hex_word(b, digest, zw_hash_len(ZW_SHA256));
	zw_put8(b, '\n');
}

void
zw_seal(struct zw_buf *b, const char *word)
{
	put_seal(b, word, zw_buf_bytes(b));
}

int
zw_unseal(struct zw_text *text, const char *word, struct zw_error *e)
{
	const size_t len = strlen(word) + 2 * zw_hash_len(ZW_SHA256) + 2;
	struct zw_buf seal = { 0 };
	int good;

	if (text->len < len)
		return 0;
	put_seal(&seal, word,
	    (struct zw_bytes){ (const uint8_t *)text->at, text->len - len });
	if ((good = zw_buf_check(&seal, e)) == 0)
		good = memcmp(text->at + text->len - len, seal.data, len) == 0;
	text->len -= good > 0 ? len : 0;
	zw_buf_free(&seal);
	return good;
}

void
zw_put_word(struct zw_buf *b, const char *text)
{
	zw_put8(b, ' ');
	zw_put_visible(b, text, " \\");
}

void
zw_line_text(struct zw_line *line, char *text, size_t size)
{
	const struct zw_text word = zw_line_word(line);
	char quoted[4 * PATH_MAX], plain[4 * PATH_MAX];

	line->bad |= snprintf(quoted, sizeof(quoted), "%.*s", (int)word.len,
			 word.at) != (int)word.len ||
	    strunvis(plain, quoted) < 0 || strlcpy(text, plain, size) >= size;
}

uint64_t
zw_line_hash(struct zw_line *line)
{
	uint64_t hash = 0;

	zw_line_hex(line, (uint8_t *)&hash, sizeof(hash));
	return be64toh(hash);
}

int
zw_sealed_read(const char *dir, const char *name, size_t limit,
    zw_line_visit *visit, void *arg, struct zw_error *e)
{
	struct zw_buf content = { 0 };
	struct zw_line line = { 0 };
	char path[PATH_MAX];
	struct zw_text text;
	int good;

	if (zw_path(path, e, "%s/%s", dir, name) != 0)
		return -1;
	good = zw_lines_load(path, limit, &content, e) > 0;
	text = zw_text_of(zw_buf_bytes(&content));
	if (good > 0)
		good = zw_unseal(&text, "end", e);
	while (good > 0 && zw_text_split(&text, '\n', &line.rest))
		good = visit(arg, &line, e) != 0 ? -1 : !line.bad;
	zw_buf_free(&content);
	return good;
}

int
zw_sealed_write(const char *dir, const char *name, const struct zw_buf *text,
    struct zw_error *e)
{
	struct zw_buf sealed = { 0 };
	char path[PATH_MAX];

	if (zw_buf_check(text, e) != 0 ||
	    zw_path(path, e, "%s/%s", dir, name) != 0)
		return -1;
	zw_put_bytes(&sealed, zw_buf_bytes(text));
	zw_seal(&sealed, "end");
	return zw_lines_save(path, &sealed, e);
}
