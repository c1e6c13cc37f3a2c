#include "zone/encoding.h"

#include "base/file.h"

#define CTRL_Z 0x1a

/* Settles the encoding, and removes the byte order mark. */
static void
take_mark(struct zw_recoder *r, struct zw_buf *b, size_t start)
{
	uint8_t *piece = b->data + start;
	size_t len = b->len - start, mark = 2;

	if (len >= 2 && zw_load16(piece) == 0xfffe) {
		r->encoding = ZW_ENCODING_UTF16LE;
	} else if (len >= 2 && zw_load16(piece) == 0xfeff) {
		r->encoding = ZW_ENCODING_UTF16BE;
	} else {
		r->encoding = ZW_ENCODING_OCTETS;
		if (len < 3 || memcmp(piece, "\xef\xbb\xbf", 3) != 0)
			return;
		mark = 3;
	}
	memmove(piece, piece + mark, len - mark);
	b->len -= mark;
}

/* RFC 3629 3.  Returns the end. */
static uint8_t *
put_utf8(uint8_t *to, uint32_t point)
{
	static const uint8_t leads[] = { 0x00, 0xc0, 0xe0, 0xf0 };
	int tail = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);

	*to++ = (uint8_t)(leads[tail] | point >> 6 * tail);
	while (tail-- > 0)
		*to++ = (uint8_t)(0x80 | (point >> 6 * tail & 0x3f));
	return to;
}

/* RFC 2781 2.2.  The input moves up far enough that the output stays behind. */
static int
from_utf16(struct zw_recoder *r, struct zw_buf *b, size_t start, bool last,
    struct zw_error *e)
{
	const size_t len = b->len - start, lead = len / 2 + 4;
	const size_t high = r->encoding == ZW_ENCODING_UTF16LE;
	const uint8_t *from;
	uint8_t *to;

	if (zw_buf_room(b, lead) == NULL)
		return zw_fail_memory(e);
	to = b->data + start;
	from = memmove(to + lead, to, len);
	for (size_t i = 0; i + 1 < len; i += 2) {
		uint32_t unit = from[i + high] * 256U + from[i + 1 - high];

		if ((r->surrogate != 0) != (unit >> 10 == 0xdc00 >> 10))
			return zw_fail(e, "the UTF-16 text has half a pair");
		if (r->surrogate != 0)
			unit = 0x10000 + ((r->surrogate & 0x3ffU) << 10) +
			    (unit & 0x3ff);
		r->surrogate = unit >> 10 == 0xd800 >> 10 ? (uint16_t)unit : 0;
		if (r->surrogate == 0)
			to = put_utf8(to, unit);
	}
	/* COPY in DOS adds a single octet, whatever the encoding. */
	if ((len % 2 != 0 && from[len - 1] != CTRL_Z) ||
	    (last && r->surrogate != 0))
		return zw_fail(e, "the UTF-16 text ends inside a character");
	b->len = (size_t)(to - b->data);
	return 0;
}

static void
unify_line_ends(struct zw_recoder *r, struct zw_buf *b, size_t start)
{
	size_t to = start;

	if (!r->after_cr &&
	    memchr(b->data + start, '\r', b->len - start) == NULL)
		return;
	for (size_t i = start; i < b->len; i++) {
		uint8_t octet = b->data[i];

		if (octet != '\n' || !r->after_cr)
			b->data[to++] = octet == '\r' ? '\n' : octet;
		r->after_cr = octet == '\r';
	}
	b->len = to;
}

int
zw_recode(struct zw_recoder *r, struct zw_buf *b, size_t start, bool last,
    struct zw_error *e)
{
	if (zw_buf_room(b, 0) == NULL)
		return zw_fail_memory(e);
	if (r->encoding == ZW_ENCODING_UNKNOWN)
		take_mark(r, b, start);
	if (r->encoding != ZW_ENCODING_OCTETS &&
	    from_utf16(r, b, start, last, e) != 0)
		return -1;
	unify_line_ends(r, b, start);
	while (last && b->len > 0 && b->data[b->len - 1] == CTRL_Z)
		b->len--;
	return 0;
}

int
zw_text_load(const char *path, size_t limit, struct zw_buf *content,
    struct zw_error *e)
{
	struct zw_recoder recoder = { 0 };
	size_t start = content->len;

	if (zw_file_load(path, limit, content, e) != 0)
		return -1;
	if (zw_recode(&recoder, content, start, true, e) != 0)
		return zw_fail(e, "%s: %s", zw_input_name(path), e->text);
	return 0;
}
