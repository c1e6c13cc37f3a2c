#include "zone/encoding.h"

#include <errno.h>
#include <iconv.h>

#include "base/file.h"

#define CTRL_Z 0x1a

/* Settles the encoding, and removes the byte order mark. */
static void
take_mark(struct zw_recoder *r, struct zw_buf *b, size_t start)
{
	uint8_t *piece = b->data + start;
	size_t len = b->len - start, mark = 2;

	r->has_begun = true;
	if (len >= 2 && zw_load16(piece) == 0xfffe)
		r->charset = "UTF-16LE";
	else if (len >= 2 && zw_load16(piece) == 0xfeff)
		r->charset = "UTF-16BE";
	else
		mark =
		    len >= 3 && memcmp(piece, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
	if (mark > 0)
		memmove(piece, piece + mark, len - mark);
	b->len -= mark;
}

/* The input moves up far enough that the output stays behind it. */
static int
from_utf16(struct zw_recoder *r, struct zw_buf *b, size_t start, bool last,
    struct zw_error *e)
{
	const size_t len = b->len - start, lead = len / 2 + 6;
	size_t left = r->nheld + len, room = lead + len;
	iconv_t converter;
	char *from, *to;
	bool bad;

	if (zw_buf_room(b, lead) == NULL)
		return zw_fail_memory(e);
	if ((intptr_t)(converter = iconv_open("UTF-8", r->charset)) == -1)
		return zw_fail_errno(e, "cannot read %s", r->charset);
	to = (char *)b->data + start;
	memmove(to + lead, to, len);
	from = memcpy(to + lead - r->nheld, r->held, r->nheld);
	bad = iconv(converter, &from, &left, &to, &room) == SIZE_MAX &&
	    errno != EINVAL;
	iconv_close(converter);
	/* COPY in DOS adds a single octet, whatever the encoding. */
	if (bad || (last && left > 0 && (left > 1 || *from != CTRL_Z)))
		return zw_fail(e, "the UTF-16 text %s",
		    bad ? "has half a pair" : "ends inside a character");
	r->nheld = ZW_MIN(left, sizeof(r->held));
	memcpy(r->held, from, r->nheld);
	b->len = (size_t)((uint8_t *)to - b->data);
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
	if (!r->has_begun)
		take_mark(r, b, start);
	if (r->charset != NULL && from_utf16(r, b, start, last, e) != 0)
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
