/* Queries from a descriptor or a list, and their responses to an output. */
#include <errno.h>
#include <unistd.h>

#include "base/file.h"
#include "dns/message_stream.h"
#include "serve/server.h"

/* How much is read, and how much may wait to be written, at a time. */
#define CHUNK (64 * ZW_KIB)

struct run {
	struct zw_server_filter *filter;
	uint64_t number; /* of the message in hand, from 1 */
	struct zw_buf in, out;
	struct zw_message parsed;
};

static int
respond(struct run *r, struct zw_bytes query, enum zw_transport transport,
    struct zw_error *e)
{
	struct zw_server_filter *f = r->filter;
	struct zw_bytes response;
	int status =
	    zw_server_answer(f->server, query, transport, &response, e);

	r->number++;
	if (status == 0) {
		f->unanswered++;
		zw_warn(f->ctx, ZW_RULE_NO_RESPONSE, NULL,
		    "message %" PRIu64 " gets no response: %s", r->number,
		    e->text);
	}
	if (status <= 0)
		return status;
	if (f->style == NULL) {
		zw_put_message(&r->out, response, f->framed);
	} else {
		if (zw_message_parse(&r->parsed, &f->ctx->codes, response, e) !=
		    0)
			return -1;
		zw_message_print(&r->out, *f->style, &r->parsed);
		zw_put8(&r->out, '\n');
	}
	return r->out.len < CHUNK ? 0 : zw_output_flush(f->out, &r->out, e);
}

/* Appends what has arrived.  Returns 0 at the end of the input. */
static int
fill(struct run *r, int fd, struct zw_error *e)
{
	uint8_t *room = zw_buf_room(&r->in, CHUNK);
	ssize_t got;

	if (room == NULL)
		return zw_fail_memory(e);
	while ((got = read(fd, room, CHUNK)) < 0)
		if (errno != EINTR)
			return zw_fail_errno(e, "cannot read the queries");
	r->in.len += (size_t)got;
	return got > 0;
}

/* Answers the whole messages, and keeps the rest. */
static int
drain(struct run *r, struct zw_error *e)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&r->in));

	while (c.left >= 2 && c.left - 2 >= zw_load16(c.next))
		if (respond(r, zw_take_bytes(&c, zw_take16(&c)), ZW_TCP, e) !=
		    0)
			return -1;
	memmove(r->in.data, c.next, c.left);
	r->in.len = c.left;
	return zw_output_flush(r->filter->out, &r->out, e);
}

static int
serve_stream(struct run *r, int fd, struct zw_error *e)
{
	struct zw_cursor c;
	int more;

	while ((more = fill(r, fd, e)) > 0)
		if (drain(r, e) != 0)
			return -1;
	if (more < 0 || r->in.len == 0)
		return more;
	/*
	 * The last message is shorter than its length says, and gets FORMERR.
	 */
	c = zw_cursor(zw_buf_bytes(&r->in));
	zw_take16(&c);
	return respond(r, zw_take_bytes(&c, ZW_MIN(c.left, ZW_HEADER_LEN)),
	    ZW_TCP, e);
}

static int
serve_one(struct run *r, int fd, struct zw_error *e)
{
	int more;

	while ((more = fill(r, fd, e)) > 0 && r->in.len <= ZW_MESSAGE_MAX)
		continue;
	return more < 0 ? -1 : respond(r, zw_buf_bytes(&r->in), ZW_UDP, e);
}

static int
finish(struct run *r, int status, struct zw_error *e)
{
	if (status == 0)
		status = zw_output_flush(r->filter->out, &r->out, e);
	zw_buf_free(&r->in);
	zw_buf_free(&r->out);
	zw_message_free(&r->parsed);
	return status;
}

int
zw_server_serve(struct zw_server_filter *filter, int fd, struct zw_error *e)
{
	struct run r = { filter };

	return finish(&r,
	    filter->framed ? serve_stream(&r, fd, e) : serve_one(&r, fd, e), e);
}

int
zw_server_ask(struct zw_server_filter *filter, const struct zw_rr *questions,
    size_t count, uint16_t flags, struct zw_error *e)
{
	struct run r = { filter };
	int status = 0;

	for (size_t i = 0; i < count && status == 0; i++) {
		r.in.len = 0;
		zw_put_query(&r.in, &questions[i], flags);
		if ((status = zw_buf_check(&r.in, e)) == 0)
			status = respond(&r, zw_buf_bytes(&r.in), ZW_TCP, e);
	}
	return finish(&r, status, e);
}
