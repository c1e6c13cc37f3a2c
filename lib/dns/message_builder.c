#include "dns/message_builder.h"

/* FNV-1a */
static size_t
bucket_of(const uint8_t *label, uint16_t parent)
{
	uint32_t hash = 2166136261U ^ parent;

	for (size_t i = 0; i <= label[0]; i++)
		hash = (hash ^ label[i]) * 16777619U;
	return (hash >> 16) % ZW_BUILDER_BUCKETS;
}

/* Where the message has LABEL in front of the name at PARENT, or 0. */
static uint16_t
find_label(const struct zw_builder *b, const uint8_t *label, uint16_t parent)
{
	for (size_t i = b->buckets[bucket_of(label, parent)]; i > 0;
	     i = b->labels[i - 1].next) {
		const struct zw_builder_label *known = &b->labels[i - 1];
		const uint8_t *other = b->wire.data + known->offset;

		if (known->parent == parent && other[0] == label[0] &&
		    memcmp(other, label, 1U + label[0]) == 0)
			return known->offset;
	}
	return 0;
}

static void
note_label(struct zw_builder *b, uint16_t offset, uint16_t parent)
{
	uint16_t *first = &b->buckets[bucket_of(b->wire.data + offset, parent)];

	b->labels[b->count++] =
	    (struct zw_builder_label){ offset, parent, *first };
	*first = (uint16_t)b->count;
}

static void
put_name(struct zw_builder *b, const uint8_t *name)
{
	const uint8_t *labels[ZW_LABELS_MAX + 1] = { name };
	size_t count = 0, start = b->wire.len;
	uint16_t suffix = 0, found;

	for (; labels[count][0] != 0; count++)
		labels[count + 1] = zw_name_parent(labels[count]);
	while (count > 0 &&
	    (found = find_label(b, labels[count - 1], suffix)) != 0) {
		suffix = found;
		count--;
	}
	zw_put(&b->wire, name, (size_t)(labels[count] - name));
	if (suffix != 0)
		zw_put16(&b->wire, ZW_POINTER | suffix);
	else
		zw_put8(&b->wire, 0);
	if (b->uncompressed || b->wire.failed || b->wire.len > ZW_BUILDER_REACH)
		return;
	while (count-- > 0) {
		uint16_t offset =
		    (uint16_t)(start + (size_t)(labels[count] - name));

		note_label(b, offset, suffix);
		suffix = offset;
	}
}

/* Only the types of RFC 1035 may have compressed names (RFC 3597 4). */
static void
put_rdata(struct zw_builder *b, const struct zw_rr *rr)
{
	const struct zw_type *type = zw_type_find(b->codes, rr->type);
	struct zw_cursor c = zw_cursor(rr->rdata);

	if (type != NULL && (type->traits & ZW_COMPRESS) != 0 && c.left > 0) {
		for (const struct zw_field *f = type->fields; f->name != NULL;
		     f++) {
			if (f->kind == &zw_name_kind)
				put_name(b, zw_take_name(&c));
			else
				zw_put_bytes(&b->wire,
				    zw_take_bytes(&c, f->kind->size));
		}
	}
	zw_put_bytes(&b->wire, zw_take_rest(&c));
}

void
zw_builder_start(struct zw_builder *b, const struct zw_codes *codes,
    uint16_t id, uint16_t flags)
{
	b->codes = codes;
	b->wire.len = b->count = 0;
	memset(b->buckets, 0, sizeof(b->buckets));
	zw_put16(&b->wire, id);
	zw_put16(&b->wire, flags);
	for (enum zw_section s = 0; s < ZW_SECTIONS; s++)
		zw_put16(&b->wire, 0);
}

void
zw_builder_add(struct zw_builder *b, enum zw_section section,
    const struct zw_rr *rr)
{
	uint8_t *count;
	size_t start;

	put_name(b, rr->owner);
	zw_put16(&b->wire, rr->type);
	zw_put16(&b->wire, rr->rclass);
	if (section != ZW_QUESTION) {
		zw_put32(&b->wire, rr->ttl);
		zw_put16(&b->wire, 0);
		start = b->wire.len;
		put_rdata(b, rr);
		if (!b->wire.failed)
			zw_store16(b->wire.data + start - 2,
			    (uint16_t)(b->wire.len - start));
	}
	if (b->wire.failed)
		return;
	count = b->wire.data + zw_count_offset(section);
	zw_store16(count, (uint16_t)(zw_load16(count) + 1));
}

struct zw_builder_mark
zw_builder_mark(const struct zw_builder *b)
{
	struct zw_builder_mark mark = { .len = b->wire.len };

	if (!b->wire.failed)
		memcpy(mark.header, b->wire.data, sizeof(mark.header));
	return mark;
}

void
zw_builder_rewind(struct zw_builder *b, struct zw_builder_mark mark)
{
	if (b->wire.failed)
		return;
	while (b->count > 0 && b->labels[b->count - 1].offset >= mark.len) {
		const struct zw_builder_label *last = &b->labels[--b->count];

		b->buckets[bucket_of(b->wire.data + last->offset,
		    last->parent)] = last->next;
	}
	b->wire.len = mark.len;
	memcpy(b->wire.data, mark.header, sizeof(mark.header));
}
