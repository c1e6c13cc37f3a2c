/* Otherwise libbsd warns of strnvis(), which is not used here. */
#define LIBBSD_OPENBSD_VIS

#include <vis.h>

#include "base/text.h"

bool
zw_text_skip(struct zw_text *text, const char *prefix)
{
	size_t i;

	for (i = 0; prefix[i] != '\0'; i++)
		if (i == text->len ||
		    zw_lower((uint8_t)text->at[i]) !=
			zw_lower((uint8_t)prefix[i]))
			return false;
	text->at += i;
	text->len -= i;
	return true;
}

bool
zw_text_is(struct zw_text text, const char *word)
{
	return zw_text_skip(&text, word) && text.len == 0;
}

bool
zw_text_split(struct zw_text *rest, char separator, struct zw_text *item)
{
	const char *end;

	if (rest->at == NULL)
		return false;
	*item = *rest;
	if ((end = memchr(rest->at, separator, rest->len)) == NULL) {
		*rest = (struct zw_text){ NULL, 0 };
		return true;
	}
	item->len = (size_t)(end - rest->at);
	*rest = (struct zw_text){ end + 1, rest->len - item->len - 1 };
	return true;
}

static bool
is_space(char c)
{
	return c == ' ' || c == '\t' || c == '\n' || c == '\r';
}

bool
zw_text_word(struct zw_text *rest, struct zw_text *word)
{
	size_t start = 0, end;

	while (start < rest->len && is_space(rest->at[start]))
		start++;
	if (start == rest->len)
		return false;
	for (end = start; end < rest->len && !is_space(rest->at[end]);)
		end++;
	*word = (struct zw_text){ rest->at + start, end - start };
	*rest = (struct zw_text){ rest->at + end, rest->len - end };
	return true;
}

bool
zw_number_parse(struct zw_text text, uint32_t max, uint32_t *number)
{
	uint64_t value = 0;

	for (size_t i = 0; i < text.len; i++) {
		if (!zw_is_digit(text.at[i]))
			return false;
		value = value * 10 + (uint64_t)(text.at[i] - '0');
		if (value > max)
			return false;
	}
	*number = (uint32_t)value;
	return text.len > 0;
}

bool
zw_percent_parse(const char *text, double *percent)
{
	char *end;

	*percent = strtod(text, &end);
	return zw_is_digit(text[0]) &&
	    (size_t)(end - text) == strspn(text, "0123456789.") &&
	    *percent <= 100 && (end[0] == '\0' || strcmp(end, "%") == 0);
}

bool
zw_mnemonic_parse(const struct zw_mnemonic *table, struct zw_text text,
    uint32_t max, uint32_t *value)
{
	if (zw_number_parse(text, max, value))
		return true;
	for (; table != NULL && table->name != NULL; table++)
		if (zw_text_is(text, table->name)) {
			*value = table->value;
			return true;
		}
	return false;
}

const char *
zw_mnemonic_name(const struct zw_mnemonic *table, uint32_t value)
{
	while (table->name != NULL && table->value != value)
		table++;
	return table->name;
}

void
zw_put_visible(struct zw_buf *b, const char *text, const char *extra)
{
	char *room = (char *)zw_buf_room(b, 4 * strlen(text) + 1);

	if (room != NULL)
		b->len += (size_t)strsvis(room, text,
		    VIS_OCTAL | VIS_NL | VIS_TAB | VIS_NOSLASH, extra);
}
