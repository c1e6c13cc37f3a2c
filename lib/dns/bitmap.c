#include "dns/bitmap.h"

void
zw_types_clear(struct zw_types *types)
{
	for (; types->windows > 0; types->windows--)
		types->lengths[types->windows - 1] = 0;
}

void
zw_types_add(struct zw_types *types, uint16_t type)
{
	unsigned window = type >> 8U, octet = (type & 0xffU) / 8;

	if (types->lengths[window] == 0)
		memset(types->bits[window], 0, sizeof(types->bits[window]));
	types->windows = ZW_MAX(types->windows, window + 1);
	if (types->lengths[window] <= octet)
		types->lengths[window] = (uint8_t)(octet + 1);
	types->bits[window][octet] |= (uint8_t)(0x80 >> type % 8);
}

void
zw_types_add_all(struct zw_types *types, const struct zw_types *more)
{
	for (unsigned window = 0; window < more->windows; window++)
		for (unsigned n = 0; n < 8U * more->lengths[window]; n++)
			if (zw_types_has(more, (uint16_t)(window << 8 | n)))
				zw_types_add(types,
				    (uint16_t)(window << 8 | n));
}

static struct zw_bytes
window_bits(const struct zw_types *types, unsigned window)
{
	return (struct zw_bytes){ types->bits[window], types->lengths[window] };
}

bool
zw_types_has(const struct zw_types *types, uint16_t type)
{
	return zw_bit(window_bits(types, type >> 8U), type & 0xffU);
}

int
zw_types_parse(struct zw_types *types, const struct zw_codes *codes,
    struct zw_text list, struct zw_error *e)
{
	struct zw_text item;
	uint16_t type;

	while (zw_text_split(&list, ',', &item)) {
		if (!zw_type_parse(codes, item, &type))
			return zw_fail(e, "\"%.*s\" is not a record type",
			    ZW_SHOW(item));
		zw_types_add(types, type);
	}
	return 0;
}

void
zw_put_bitmap(struct zw_buf *b, const struct zw_types *types)
{
	for (unsigned window = 0; window < types->windows; window++) {
		if (types->lengths[window] == 0)
			continue;
		zw_put8(b, (uint8_t)window);
		zw_put8(b, types->lengths[window]);
		for (size_t i = 0; i < types->lengths[window]; i++)
			zw_put8(b, types->bits[window][i]);
	}
}

bool
zw_bitmap_has(struct zw_bytes bitmap, uint16_t type)
{
	struct zw_cursor c = zw_cursor(bitmap);

	while (c.left > 0) {
		uint8_t window = zw_take8(&c);
		struct zw_bytes bits = zw_take_string(&c);

		if (window == type >> 8)
			return zw_bit(bits, type & 0xffU);
	}
	return false;
}

bool
zw_bitmap_has_meta(struct zw_bytes bitmap)
{
	struct zw_cursor c = zw_cursor(bitmap);
	struct zw_bytes bits;

	if (zw_take8(&c) != 0)
		return false;
	bits = zw_take_string(&c);
	for (size_t type = ZW_NXNAME + 1; type < 8 * bits.len; type++)
		if (zw_bit(bits, type))
			return true;
	return zw_bit(bits, 0) || zw_bit(bits, ZW_OPT);
}

void
zw_bitmap_print(struct zw_buf *b, struct zw_style style, struct zw_bytes bitmap)
{
	struct zw_cursor c = zw_cursor(bitmap);
	size_t start = b->len;

	while (c.left > 0) {
		size_t window = zw_take8(&c);
		struct zw_bytes bits = zw_take_string(&c);

		for (size_t n = 0; n < 8 * bits.len; n++) {
			if (bits.data[n / 8] == 0)
				n |= 7;
			if (!zw_bit(bits, n))
				continue;
			if (b->len > start)
				zw_put8(b, ' ');
			zw_put_type(b, style, (uint16_t)(window << 8 | n));
		}
	}
}
