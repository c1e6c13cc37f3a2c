#include "base/codec.h"

static const struct {
	unsigned width; /* bits to a digit */
	const char *digits;
} bases[] = {
	[ZW_HEX] = { 4, "0123456789ABCDEF" },
	[ZW_HEX_LOWER] = { 4, "0123456789abcdef" },
	[ZW_BASE32] = { 5, "0123456789abcdefghijklmnopqrstuv" },
	[ZW_BASE64] = { 6,
	    "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	    "abcdefghijklmnopqrstuvwxyz0123456789+/" },
};

/* Each character's value as a digit, or 99. */
/* clang-format off */
static const uint8_t alphanumeric_values[128] = {
	99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99,
	99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99,
	99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99,
	 0,  1,  2,  3,  4,  5,  6,  7,  8,  9, 99, 99, 99, 99, 99, 99,
	99, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24,
	25, 26, 27, 28, 29, 30, 31, 99, 99, 99, 99, 99, 99, 99, 99, 99,
	99, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24,
	25, 26, 27, 28, 29, 30, 31, 99, 99, 99, 99, 99, 99, 99, 99, 99,
};
static const uint8_t base64_values[128] = {
	99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99,
	99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99,
	99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 62, 99, 99, 99, 63,
	52, 53, 54, 55, 56, 57, 58, 59, 60, 61, 99, 99, 99, 99, 99, 99,
	99,  0,  1,  2,  3,  4,  5,  6,  7,  8,  9, 10, 11, 12, 13, 14,
	15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 99, 99, 99, 99, 99,
	99, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40,
	41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 99, 99, 99, 99, 99,
};
/* clang-format on */

void
zw_encode(struct zw_buf *b, enum zw_base base, struct zw_bytes data)
{
	const unsigned width = bases[base].width, mask = (1U << width) - 1;
	const uint8_t *digits = (const uint8_t *)bases[base].digits;
	uint8_t *out = zw_buf_room(b, 2 * data.len + 4);
	uint32_t bits = 0;
	unsigned nbits = 0;
	size_t i = 0, n = 0;

	if (out == NULL)
		return;
	/* Signatures and digests are most of a signed zone's text. */
	for (; width == 6 && i + 3 <= data.len; i += 3, n += 4) {
		bits =
		    (uint32_t)zw_load16(data.data + i) << 8 | data.data[i + 2];
		out[n] = digits[bits >> 18];
		out[n + 1] = digits[bits >> 12 & 63];
		out[n + 2] = digits[bits >> 6 & 63];
		out[n + 3] = digits[bits & 63];
	}
	for (; width == 4 && i < data.len; i++, n += 2) {
		bits = data.data[i];
		out[n] = digits[bits >> 4];
		out[n + 1] = digits[bits & 15];
	}
	for (; i < data.len; i++) {
		bits = bits << 8 | data.data[i];
		for (nbits += 8; nbits >= width; nbits -= width)
			out[n++] = digits[bits >> (nbits - width) & mask];
	}
	if (nbits > 0)
		out[n++] = digits[bits << (width - nbits) & mask];
	while (base == ZW_BASE64 && n % 4 != 0)
		out[n++] = '=';
	b->len += n;
}

/* Decodes whole groups of four digits of base 64, and returns their number. */
static size_t
decode_groups(uint8_t *out, struct zw_text text)
{
	const uint8_t *in = (const uint8_t *)text.at, *values = base64_values;
	size_t n = 0;

	for (; n < text.len / 4 && (zw_load32(in) & 0x80808080) == 0; n++) {
		const uint32_t a = values[in[0]], b = values[in[1]],
			       c = values[in[2]], d = values[in[3]];

		if ((a | b | c | d) > 63)
			break;
		zw_store16(out, (uint16_t)(a << 10 | b << 4 | c >> 2));
		out[2] = (uint8_t)(c << 6 | d);
		in += 4;
		out += 3;
	}
	return n;
}

bool
zw_decode_more(struct zw_decoder *d, struct zw_buf *b, struct zw_text text)
{
	const uint8_t *values =
	    d->base == ZW_BASE64 ? base64_values : alphanumeric_values;
	const unsigned width = bases[d->base].width;
	uint8_t *out = zw_buf_room(b, text.len);
	uint32_t bits = d->bits;
	unsigned nbits = d->nbits;
	size_t i = 0, n = 0;

	if (out == NULL)
		return true; /* The buffer keeps the failure. */
	if (d->base == ZW_BASE64 && d->padding == 0 && nbits == 0) {
		size_t groups = decode_groups(out, text);

		i = 4 * groups;
		n = 3 * groups;
	}
	for (size_t end = d->padding == 0 ? text.len : 0; i < end; i++) {
		uint8_t c = (uint8_t)text.at[i];

		if (c > 127 || values[c] >> width != 0)
			break;
		bits = bits << width | values[c];
		if ((nbits += width) >= 8) {
			nbits -= 8;
			out[n++] = (uint8_t)(bits >> nbits);
		}
	}
	for (; d->base == ZW_BASE64 && i < text.len && text.at[i] == '='; i++)
		d->padding++;
	d->bits = bits;
	d->nbits = nbits;
	b->len += n;
	return i == text.len;
}

bool
zw_decode_end(const struct zw_decoder *d)
{
	if (d->nbits >= bases[d->base].width ||
	    (d->bits & ((1U << d->nbits) - 1)) != 0)
		return false;
	return d->base != ZW_BASE64 || d->padding == d->nbits / 2;
}

bool
zw_decode(struct zw_buf *b, enum zw_base base, struct zw_text text)
{
	struct zw_decoder d = { .base = base };

	return zw_decode_more(&d, b, text) && zw_decode_end(&d);
}
