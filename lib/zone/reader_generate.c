#include "zone/reader_generate.h"

#include "zone/reader_batch.h"
#include "zone/reader_extent.h"

#define USAGE "write $GENERATE start-stop[/step] owner [ttl] [class] type rdata"

/* ${offset,width,base} */
struct format {
	int64_t offset;
	uint32_t width;
	char base;
};

static int
parse_range(struct zw_series *series, struct zw_text word, struct zw_error *e)
{
	struct zw_text step = word, stop, start;
	uint32_t last;

	series->step = 1;
	zw_text_split(&step, '/', &stop);
	zw_text_split(&stop, '-', &start);
	if (!zw_number_parse(start, INT32_MAX, &series->start) ||
	    !zw_number_parse(stop, INT32_MAX, &last) || last < series->start ||
	    (step.at != NULL &&
		!zw_number_parse(step, INT32_MAX, &series->step)) ||
	    series->step == 0)
		return zw_fail(e,
		    "\"%.*s\" is not a rising range start-stop[/step] of "
		    "numbers up to %d",
		    ZW_SHOW(word), INT32_MAX);
	series->count = (last - series->start) / series->step + 1;
	return 0;
}

int
zw_series_parse(struct zw_series *series, const struct zw_codes *codes,
    struct zw_text rest, struct zw_error *e)
{
	struct zw_token range, owner, token;
	uint16_t code;

	if (!zw_lex(&rest, &range) || !zw_lex(&rest, &owner) || owner.quoted)
		return zw_fail(e, USAGE);
	series->owner = owner.text;
	series->head = rest;
	do {
		if (!zw_lex(&rest, &token) || token.quoted)
			return zw_fail(e, USAGE);
	} while (!zw_type_parse(codes, token.text, &code));
	series->head.len -= rest.len;
	if (!zw_lex(&rest, &token))
		return zw_fail(e, USAGE);
	series->rdata = token.text;
	series->quoted = token.quoted;
	if (zw_lex(&rest, &token))
		return zw_fail(e,
		    "\"%.*s\" follows the RDATA of $GENERATE: put quotes "
		    "around all of it",
		    ZW_SHOW(token.text));
	return parse_range(series, range.text, e);
}

/* Takes what follows "${" off REST. */
static bool
take_format(struct zw_text *rest, struct format *format)
{
	struct zw_text inside, item;
	uint32_t size;
	bool minus;

	zw_text_split(rest, '}', &inside);
	zw_text_split(&inside, ',', &item);
	if (!(minus = zw_text_skip(&item, "-")))
		zw_text_skip(&item, "+");
	if (rest->at == NULL || !zw_number_parse(item, INT32_MAX, &size))
		return false;
	format->offset = minus ? -(int64_t)size : size;
	if (zw_text_split(&inside, ',', &item) &&
	    !zw_number_parse(item, ZW_GENERATE_WIDTH_MAX, &format->width))
		return false;
	if (inside.at == NULL)
		return true;
	if (inside.len != 1)
		return false;
	format->base = inside.at[0];
	return format->base != '\0' && strchr("doxXnN", format->base) != NULL;
}

static uint8_t
digit(uint32_t value, char base)
{
	const char *digits = base == 'X' || base == 'N' ? "0123456789ABCDEF" :
							  "0123456789abcdef";

	return (uint8_t)digits[value];
}

/* The lowest first, as under ip6.arpa.  The dots count towards the width. */
static void
put_nibbles(struct zw_buf *b, uint32_t value, struct format format)
{
	for (uint32_t i = 0; i == 0 || value != 0 || i < format.width; i++) {
		zw_put8(b, i % 2 != 0 ? '.' : digit(value % 16, format.base));
		value >>= i % 2 != 0 ? 0 : 4;
	}
}

static void
put_digits(struct zw_buf *b, int32_t number, struct format format)
{
	uint32_t radix = format.base == 'd' ? 10 : format.base == 'o' ? 8 : 16;
	bool minus = number < 0 && radix == 10;
	uint32_t value = minus ? -(uint32_t)number : (uint32_t)number;
	uint8_t text[ZW_GENERATE_WIDTH_MAX];
	size_t len = 0;

	do {
		text[sizeof(text) - ++len] = digit(value % radix, format.base);
		value /= radix;
	} while (value != 0 || len + minus < format.width);
	if (minus)
		zw_put8(b, '-');
	zw_put(b, text + sizeof(text) - len, len);
}

/* Takes what follows a "$" off REST, and appends what the two stand for. */
static int
substitute(struct zw_buf *b, struct zw_text *rest, uint32_t counter,
    struct zw_error *e)
{
	struct format format = { .base = 'd' };
	const struct zw_text before = *rest;
	int64_t value;

	if (zw_text_skip(rest, "$")) {
		zw_put8(b, '$');
		return 0;
	}
	if (zw_text_skip(rest, "{") && !take_format(rest, &format))
		return zw_fail(e,
		    "\"$%.*s\" is not ${offset[,width[,base]]} with a width up "
		    "to %d and one of the bases d, o, x, X, n and N",
		    ZW_SHOW(before), ZW_GENERATE_WIDTH_MAX);
	if ((value = counter + format.offset) > INT32_MAX)
		return zw_fail(e, "the counter and its offset exceed %d",
		    INT32_MAX);
	if (zw_lower((uint8_t)format.base) != 'n')
		put_digits(b, (int32_t)value, format);
	else if (value >= 0)
		put_nibbles(b, (uint32_t)value, format);
	else
		return zw_fail(e, "a negative number has no nibbles");
	return 0;
}

/* Escapes stay for the record's parser, but for \" in QUOTED text. */
static int
expand(struct zw_buf *b, struct zw_text rest, uint32_t counter, bool quoted,
    struct zw_error *e)
{
	while (rest.len > 0) {
		size_t len = rest.at[0] == '\\' && rest.len > 1 ? 2 : 1;
		const char *at = rest.at;

		rest = (struct zw_text){ at + len, rest.len - len };
		if (len == 2 && at[1] == '"' && quoted)
			zw_put8(b, '"');
		else if (at[0] != '$')
			zw_put(b, at, len);
		else if (substitute(b, &rest, counter, e) != 0)
			return -1;
		if (b->len > ZW_ENTRY_MAX)
			return zw_fail(e, "the entry exceeds 2 MiB");
	}
	return zw_buf_check(b, e);
}

/* Quotes have hidden the RDATA's brackets and quotes from the scanner. */
static int
check_extent(struct zw_buf *b, struct zw_error *e)
{
	const struct zw_text text = { zw_buf_text(b), b->len };
	struct zw_extent extent;

	if (zw_buf_check(b, e) != 0)
		return -1;
	extent = zw_extent(text);
	if (extent.fault != NULL)
		return zw_fail(e, "in the RDATA of $GENERATE, %s",
		    extent.fault);
	return 0;
}

int
zw_series_print(struct zw_buf *b, const struct zw_series *series,
    uint32_t index, struct zw_error *e)
{
	uint32_t counter = series->start + index * series->step;
	struct zw_token word;

	b->len = 0;
	if (expand(b, series->owner, counter, false, e) != 0)
		return -1;
	for (struct zw_text head = series->head; zw_lex(&head, &word);) {
		zw_put8(b, ' ');
		zw_put(b, word.text.at, word.text.len);
	}
	zw_put8(b, ' ');
	if (expand(b, series->rdata, counter, series->quoted, e) != 0)
		return -1;
	return index == 0 ? check_extent(b, e) : 0;
}
