/* The RDATA of LOC (RFC 1876). */
#include "dns/field.h"

#define EQUATOR INT64_C(0x80000000)
#define DEGREE INT64_C(3600000) /* in thousandths of a second */
#define SEA_LEVEL INT64_C(10000000)
#define SIZE_LIMIT INT64_C(9000000000)

/* A decimal with up to PLACES places, in units of the last of them. */
static bool
decimal_parse(struct zw_text word, size_t places, int64_t *value)
{
	uint32_t whole = 0, part = 0;
	struct zw_text before;
	size_t len = word.len;

	zw_text_split(&word, '.', &before);
	if (before.len == len)
		word.len = 0;
	if (before.len + word.len == 0 || word.len > places ||
	    (before.len > 0 && !zw_number_parse(before, UINT32_MAX, &whole)) ||
	    (word.len > 0 && !zw_number_parse(word, UINT32_MAX, &part)))
		return false;
	*value = whole;
	for (size_t i = 0; i < places; i++) {
		*value *= 10;
		if (i >= word.len)
			part *= 10;
	}
	*value += part;
	return true;
}

/* Metres, as centimetres. */
static bool
length_parse(struct zw_text word, int64_t *value)
{
	if (word.len > 0 && zw_lower((uint8_t)word.at[word.len - 1]) == 'm')
		word.len--;
	return decimal_parse(word, 2, value);
}

/* Degrees, perhaps minutes and seconds, and one of two directions. */
static int
parse_angle(struct zw_parser *p, uint32_t max, const char *plus,
    const char *minus, uint32_t *wire, struct zw_error *e)
{
	struct zw_text word;
	uint32_t degrees;
	int64_t angle, part;

	if (zw_parse_number(p, max, &degrees, e) != 0)
		return -1;
	angle = degrees * DEGREE;
	for (size_t i = 0;; i++) {
		if (zw_parse_word(p, &word, e) != 0)
			return -1;
		if (zw_text_is(word, plus) || zw_text_is(word, minus))
			break;
		if (i > 1 || !decimal_parse(word, 3 * i, &part) ||
		    part >= (i == 0 ? 60 : 60000))
			return zw_fail(e,
			    "\"%.*s\" is not minutes, seconds, %s or %s",
			    ZW_SHOW(word), plus, minus);
		angle += i == 0 ? part * 60000 : part;
	}
	if (angle > max * DEGREE)
		return zw_fail(e, "more than %" PRIu32 " degrees", max);
	*wire = (uint32_t)(EQUATOR + (zw_text_is(word, plus) ? angle : -angle));
	return 0;
}

static int
parse_altitude(struct zw_parser *p, uint32_t *wire, struct zw_error *e)
{
	struct zw_text word, digits;
	int64_t height;
	bool below;

	if (zw_parse_word(p, &word, e) != 0)
		return -1;
	digits = word;
	below = zw_text_skip(&digits, "-");
	if (!length_parse(digits, &height) ||
	    height > (below ? SEA_LEVEL : UINT32_MAX - SEA_LEVEL))
		return zw_parse_refuse(word,
		    "an altitude from -100000m to 42849672.95m", e);
	*wire = (uint32_t)(SEA_LEVEL + (below ? -height : height));
	return 0;
}

/* One digit and a power of ten; further digits are dropped. */
static int
parse_size(struct zw_parser *p, uint8_t *wire, struct zw_error *e)
{
	struct zw_text word;
	int64_t size, exponent = 0;

	if (zw_parse_word(p, &word, e) != 0)
		return -1;
	if (!length_parse(word, &size) || size > SIZE_LIMIT)
		return zw_parse_refuse(word, "a size up to 90000000m", e);
	for (; size > 9; size /= 10)
		exponent++;
	*wire = (uint8_t)(size << 4 | exponent);
	return 0;
}

static int
parse_loc(struct zw_parser *p, struct zw_error *e)
{
	uint8_t head[] = { 0, 0x12, 0x16, 0x13 }; /* 1m, 10000m, 10m */
	uint32_t latitude = 0, longitude = 0, altitude = 0;

	if (parse_angle(p, 90, "N", "S", &latitude, e) != 0 ||
	    parse_angle(p, 180, "E", "W", &longitude, e) != 0 ||
	    parse_altitude(p, &altitude, e) != 0)
		return -1;
	for (size_t i = 1; i < sizeof(head) && zw_lex_more(p->rest); i++)
		if (parse_size(p, &head[i], e) != 0)
			return -1;
	zw_put(p->wire, head, sizeof(head));
	zw_put32(p->wire, latitude);
	zw_put32(p->wire, longitude);
	zw_put32(p->wire, altitude);
	return 0;
}

static bool
scan_loc(struct zw_scan *s)
{
	intmax_t latitude, longitude;

	if (zw_take8(&s->c) != 0) { /* a later version */
		zw_take_rest(&s->c);
		return true;
	}
	for (size_t i = 0; i < 3; i++) {
		uint8_t size = zw_take8(&s->c);

		if (size != 0 && (size < 0x10 || size > 0x99 || size % 16 > 9))
			return false;
	}
	latitude = imaxabs(zw_take32(&s->c) - EQUATOR);
	longitude = imaxabs(zw_take32(&s->c) - EQUATOR);
	return latitude <= 90 * DEGREE && longitude <= 180 * DEGREE &&
	    zw_take(&s->c, 4) != NULL;
}

static void
print_angle(struct zw_buf *b, uint32_t wire, const char *directions)
{
	intmax_t angle = imaxabs(wire - EQUATOR);

	zw_putf(b, "%jd %jd %jd.%03jd %c ", angle / DEGREE, angle / 60000 % 60,
	    angle / 1000 % 60, angle % 1000, directions[wire < EQUATOR]);
}

static bool
print_loc(struct zw_buf *b, struct zw_scan *s)
{
	const uint8_t *sizes;
	intmax_t height;

	if (zw_take8(&s->c) != 0 || (sizes = zw_take(&s->c, 3)) == NULL)
		return false;
	print_angle(b, zw_take32(&s->c), "NS");
	print_angle(b, zw_take32(&s->c), "EW");
	height = zw_take32(&s->c) - SEA_LEVEL;
	zw_putf(b, "%s%jd.%02jdm", height < 0 ? "-" : "", imaxabs(height) / 100,
	    imaxabs(height) % 100);
	for (size_t i = 0; i < 3; i++) {
		intmax_t size = sizes[i] >> 4;

		for (int exponent = sizes[i] % 16; exponent > 0; exponent--)
			size *= 10;
		if (size >= 100)
			zw_putf(b, " %jdm", size / 100);
		else
			zw_putf(b, " 0.%02jdm", size);
	}
	return true;
}

const struct zw_kind zw_loc_kind = { .parse = parse_loc,
	.scan = scan_loc,
	.print = print_loc };
