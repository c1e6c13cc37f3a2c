#include <sys/stat.h>

#include <unistd.h>

#include "base/file.h"
#include "zone/reader_hint.h"
#include "zone/reader_source.h"

#define READ_SIZE (128 * ZW_KIB)

int
zw_source_open(struct zw_source *source, const char *path,
    const struct zw_bytes *text, const struct zw_input *in, struct zw_error *e)
{
	struct stat status;

	*source = (struct zw_source){ .name = zw_input_name(path),
		.fd = -1,
		.limit = in != NULL ? in->limit : 0,
		.tap = in != NULL ? in->tap : NULL,
		.is_file = text != NULL };
	if (text != NULL)
		source->text = zw_cursor(*text);
	else if ((source->fd = zw_file_open(path, e)) < 0)
		return -1;
	else if (fstat(source->fd, &status) == 0 && S_ISREG(status.st_mode)) {
		source->is_file = true;
		source->size = (uint64_t)status.st_size;
	}
	return zw_source_fill(source, e);
}

/* Makes plain text of the LEN octets that were read to the window's end. */
static int
take_piece(struct zw_source *source, size_t len, struct zw_error *e)
{
	const struct zw_where at = { source->name, 0 };
	struct zw_buf *window = &source->window;
	const struct zw_bytes piece = { window->data + window->len, len };
	const char *cause = source->taken == 0 ? zw_hint_format(piece) : NULL;

	if (cause != NULL)
		return zw_fail_at(e, &at, "%s", cause);
	zw_tap_pass(source->tap, piece);
	window->len += len;
	source->taken += len;
	if (source->limit > 0 && source->taken > source->limit)
		return zw_fail_at(e, &at, "longer than %" PRIu64 " octets",
		    source->limit);
	source->ended = len < READ_SIZE;
	if (zw_recode(&source->recoder, window, window->len - len,
		source->ended, e) != 0)
		return zw_fail_at(e, &at, "%s", e->text);
	zw_buf_text(window);
	return zw_buf_check(window, e);
}

int
zw_source_fill(struct zw_source *source, struct zw_error *e)
{
	struct zw_buf *window = &source->window;
	ssize_t len = (ssize_t)ZW_MIN(source->text.left, READ_SIZE);
	uint8_t *room;

	if (source->next > 0) {
		window->len -= source->next;
		memmove(window->data, window->data + source->next, window->len);
		source->next = 0;
	}
	room = zw_buf_room(window,
	    (source->fd >= 0 ? READ_SIZE : (size_t)len) + 1);
	if (room == NULL)
		return zw_fail_memory(e);
	if (len > 0)
		memcpy(room, zw_take(&source->text, (size_t)len), (size_t)len);
	else if (source->fd >= 0 &&
	    (len = zw_read_full(source->fd, room, READ_SIZE)) < 0)
		return zw_fail_errno(e, "cannot read %s", source->name);
	return take_piece(source, (size_t)len, e);
}

void
zw_source_close(struct zw_source *source)
{
	if (source->fd >= 0)
		close(source->fd);
	zw_buf_free(&source->window);
}

int
zw_source_translate(struct zw_source *source, const struct zw_ctx *ctx,
    const struct zw_translator *translator, struct zw_error *e)
{
	struct zw_buf records = { 0 };
	int status;

	source->limit = translator->limit;
	while (!source->ended)
		if (zw_source_fill(source, e) != 0)
			return -1;
	status = translator->translate(&records, ctx, source->name,
	    zw_text_of(zw_buf_bytes(&source->window)), e);
	zw_buf_free(&source->window);
	source->window = records;
	zw_buf_text(&source->window);
	return status != 0 ? -1 : zw_buf_check(&source->window, e);
}
