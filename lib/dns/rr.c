#include "dns/rr.h"

#include "dns/portable.h"

int
zw_rr_keep(struct zw_rr *rr, struct zw_arena *arena, struct zw_error *e)
{
	size_t len = zw_name_len(rr->owner);
	uint8_t *copy = zw_arena_alloc(arena, len + rr->rdata.len, 1, e);

	if (copy == NULL)
		return -1;
	rr->owner = memcpy(copy, rr->owner, len);
	if (rr->rdata.len > 0)
		memcpy(copy + len, rr->rdata.data, rr->rdata.len);
	rr->rdata.data = copy + len;
	return 0;
}

void
zw_put_rr_canonical(struct zw_buf *b, const struct zw_rr *rr)
{
	uint8_t *room = zw_buf_room(b, ZW_NAME_MAX);

	if (room == NULL)
		return;
	zw_name_lower(room, rr->owner);
	b->len += zw_name_len(room);
	zw_put16(b, rr->type);
	zw_put16(b, rr->rclass);
	zw_put32(b, rr->ttl);
	zw_put16(b, (uint16_t)rr->rdata.len);
	zw_put_canonical(b, rr->type, rr->rdata);
}

/* The type, a tab and the RDATA.  Returns whether the style hid the latter. */
static bool
print_data(struct zw_buf *b, struct zw_style style, const struct zw_rr *rr)
{
	bool hidden = style.form == ZW_FORM_GENERIC &&
	    !zw_rdata_is_portable(style.codes, rr->type, rr->rdata);
	size_t start = b->len;

	zw_put_type(b, style, rr->type);
	zw_put8(b, '\t');
	if (!hidden && style.form != ZW_FORM_GENERIC_ALL &&
	    zw_rdata_print(b, style, rr->type, rr->rdata))
		return false;
	if (zw_rdata_is_opaque(style.codes, rr->type, rr->rdata)) {
		b->len = start;
		zw_putf(b, "TYPE%u\t", rr->type);
	}
	zw_rdata_print_generic(b, rr->rdata);
	return hidden;
}

static void
trim_end(struct zw_buf *b, uint8_t gap)
{
	if (!b->failed && b->data[b->len - 1] == gap)
		b->len--;
}

/* Owner, TTL and class, each with its tab. */
static void
print_head(struct zw_buf *b, struct zw_style style, const struct zw_rr *rr)
{
	zw_put_name_as(b, rr->owner, style.form != ZW_FORM_NATIVE);
	zw_put8(b, '\t');
	zw_put_number(b, rr->ttl);
	zw_put8(b, '\t');
	if (rr->rclass == ZW_CLASS_IN)
		zw_put(b, "IN", 2);
	else
		zw_put_class(b, rr->rclass);
	zw_put8(b, '\t');
}

static void
print_tail(struct zw_buf *b, struct zw_style style, const struct zw_rr *rr)
{
	if (print_data(b, style, rr)) {
		size_t end = b->len;

		style.form = ZW_FORM_NATIVE;
		zw_putf(b, " ; %s ", ZW_TYPE(style.codes, rr->type));
		if (!zw_rdata_print(b, style, rr->type, rr->rdata))
			b->len = end;
		trim_end(b, ' ');
	}
	trim_end(b, '\t');
	zw_put8(b, '\n');
}

void
zw_rr_print(struct zw_buf *b, struct zw_style style, const struct zw_rr *rr)
{
	print_head(b, style, rr);
	print_tail(b, style, rr);
}

void
zw_rr_print_next(struct zw_buf *b, struct zw_style style,
    const struct zw_rr *rr, struct zw_line_head *head)
{
	const struct zw_rr *last = head->rr;

	if (last == NULL || last->owner != rr->owner || last->ttl != rr->ttl ||
	    last->rclass != rr->rclass) {
		*head = (struct zw_line_head){ rr, b->len };
		print_head(b, style, rr);
		head->len = b->len - head->start;
	} else if (zw_buf_room(b, head->len) != NULL && !b->failed) {
		memcpy(b->data + b->len, b->data + head->start, head->len);
		b->len += head->len;
	}
	print_tail(b, style, rr);
}

/*
 * A record's text is printable ASCII, so JSON needs just these two escapes.
 * With Jansson, zone-cat --json runs three times the instructions on a signed
 * zone (callgrind).
 */
static void
put_quoted(struct zw_buf *b, struct zw_text text)
{
	zw_put8(b, '"');
	for (size_t i = 0; i < text.len; i++) {
		if (text.at[i] == '"' || text.at[i] == '\\')
			zw_put8(b, '\\');
		zw_put8(b, (uint8_t)text.at[i]);
	}
	zw_put8(b, '"');
}

void
zw_rr_print_json(struct zw_buf *b, struct zw_style style,
    const struct zw_rr *rr)
{
	struct zw_buf data = { 0 };
	struct zw_text rdata, type;

	print_data(&data, style, rr);
	b->failed |= data.failed;
	rdata = zw_text(zw_buf_text(&data));
	zw_text_split(&rdata, '\t', &type);
	zw_puts(b, "{\"owner\":");
	put_quoted(b, zw_text(ZW_NAME(rr->owner)));
	zw_puts(b, ",\"ttl\":");
	zw_put_number(b, rr->ttl);
	zw_puts(b, ",\"class\":\"");
	zw_put_class(b, rr->rclass);
	zw_puts(b, "\",\"type\":");
	put_quoted(b, type);
	zw_puts(b, ",\"rdata\":");
	put_quoted(b, rdata);
	zw_puts(b, "}\n");
	zw_buf_free(&data);
}
