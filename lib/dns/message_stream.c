#include "dns/message_stream.h"

#include "base/file.h"

#define PREFIX_LEN 2

static int
load(struct zw_stream *s, const char *path, size_t limit, struct zw_error *e)
{
	s->name = zw_input_name(path);
	if (zw_file_load(path, limit, &s->content, e) != 0)
		return -1;
	if (s->content.len == 0)
		return zw_fail(e, "%s: there is no message", s->name);
	return 0;
}

int
zw_stream_load(struct zw_stream *s, const char *path, bool framed,
    struct zw_error *e)
{
	s->framed = framed;
	return load(s, path, framed ? INT32_MAX : ZW_MESSAGE_MAX, e);
}

/* Whether the content starts with a whole message after its length. */
static bool
looks_framed(struct zw_stream *s, const struct zw_codes *codes)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&s->content));
	struct zw_bytes first = zw_take_bytes(&c, zw_take16(&c));
	struct zw_error ignored;

	return zw_message_parse(&s->message, codes, first, &ignored) == 0;
}

/* Whether the content is one whole message, without a length. */
static bool
looks_bare(struct zw_stream *s, const struct zw_codes *codes)
{
	struct zw_error ignored;

	return zw_message_parse(&s->message, codes, zw_buf_bytes(&s->content),
		   &ignored) == 0;
}

int
zw_stream_next(struct zw_stream *s, const struct zw_codes *codes,
    struct zw_error *e)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&s->content));
	struct zw_bytes wire;

	if (s->offset == s->content.len)
		return 0;
	s->number++;
	zw_take(&c, s->offset);
	wire = zw_take_bytes(&c, s->framed ? zw_take16(&c) : c.left);
	s->offset = s->content.len - c.left;
	if (c.overrun)
		zw_error_set(e, NULL, "cut off before its announced length");
	else if (zw_message_parse(&s->message, codes, wire, e) == 0)
		return 1;
	if (!s->framed && looks_framed(s, codes))
		(void)zw_fail_as(e, ZW_E_NEEDS_STREAM, "this is a TCP stream");
	else if (s->framed && looks_bare(s, codes))
		return zw_fail(e,
		    "%s: this is one message without a TCP length", s->name);
	return zw_stream_blame(s, e);
}

int
zw_stream_load_one(struct zw_stream *s, const struct zw_codes *codes,
    const char *path, struct zw_error *e)
{
	if (load(s, path, PREFIX_LEN + ZW_MESSAGE_MAX, e) != 0)
		return -1;
	s->framed = looks_framed(s, codes) && !looks_bare(s, codes);
	if (zw_stream_next(s, codes, e) < 0)
		return -1;
	if (s->offset < s->content.len)
		return zw_fail(e, "%s: more follows the one message", s->name);
	return 0;
}

int
zw_stream_copy(struct zw_stream *s, const struct zw_codes *codes,
    const char *name, struct zw_bytes content, struct zw_error *e)
{
	s->name = name;
	zw_put_bytes(&s->content, content);
	if (zw_buf_check(&s->content, e) != 0)
		return -1;
	s->framed = !looks_bare(s, codes);
	return 0;
}

int
zw_stream_blame(const struct zw_stream *s, struct zw_error *e)
{
	if (s->framed)
		return zw_fail_within(e, "%s: message %zu", s->name, s->number);
	return zw_fail_within(e, "%s", s->name);
}

void
zw_stream_free(struct zw_stream *s)
{
	zw_buf_free(&s->content);
	zw_message_free(&s->message);
}

void
zw_put_message(struct zw_buf *b, struct zw_bytes message, bool framed)
{
	if (framed)
		zw_put16(b, (uint16_t)message.len);
	zw_put_bytes(b, message);
}
