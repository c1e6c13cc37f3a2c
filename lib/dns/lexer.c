#include "dns/lexer.h"
#include "base/octets.h"

enum role {
	PLAIN,
	GAP,
	COMMENT,
	QUOTE,
	ESCAPE,
};

static const uint8_t roles[256] = { [' '] = GAP,
	['\t'] = GAP,
	['\r'] = GAP,
	['\n'] = GAP,
	['('] = GAP,
	[')'] = GAP,
	[';'] = COMMENT,
	['"'] = QUOTE,
	['\\'] = ESCAPE };

static enum role
role(char c)
{
	return roles[(uint8_t)c];
}

static inline const char *
skip_gaps(const char *at, const char *end)
{
	for (;;) {
		while (at < end && role(*at) == GAP)
			at++;
		if (at == end || role(*at) != COMMENT)
			return at;
		if ((at = memchr(at, '\n', (size_t)(end - at))) == NULL)
			return end;
	}
}

/*
 * Skips characters without a special meaning.  It may stop early, at a rare one
 * such as "!".
 */
static inline const char *
skip_eights(const char *at, const char *end)
{
	for (; end - at >= 8; at += 8) {
		const uint64_t word = zw_eight(at);
		const uint64_t marks = zw_eight_below(word, ')' + 1) |
		    zw_eight_equal(word, ';') | zw_eight_equal(word, '\\');

		if (marks != 0)
			return at + zw_eight_first(marks);
	}
	return at;
}

static inline const char *
skip_word(const char *at, const char *end)
{
	for (at = skip_eights(at, end);;) {
		while (at < end && role(*at) == PLAIN)
			at++;
		if (at == end || role(*at) != ESCAPE)
			return at;
		/* Outside quotes, the end of a line cannot be escaped. */
		at += end - at > 1 && at[1] != '\n' ? 2 : 1;
	}
}

static const char *
skip_string(const char *at, const char *end, struct zw_token *token)
{
	for (; at < end && *at != '"'; at++) {
		if (*at == '\n')
			token->multiline = true;
		else if (*at == '\\' && end - at > 1)
			at++;
	}
	token->unclosed = at == end;
	return at;
}

bool
zw_lex(struct zw_text *rest, struct zw_token *token)
{
	const char *end = rest->at + rest->len;
	const char *start = skip_gaps(rest->at, end), *at;

	*token = (struct zw_token){ .joined = start == rest->at };
	if (start == end) {
		*rest = (struct zw_text){ end, 0 };
		return false;
	}
	token->quoted = *start == '"';
	at = token->quoted ? skip_string(++start, end, token) :
			     skip_word(start, end);
	token->text = (struct zw_text){ start, (size_t)(at - start) };
	if (token->quoted && !token->unclosed)
		at++;
	*rest = (struct zw_text){ at, (size_t)(end - at) };
	return true;
}

bool
zw_lex_word(struct zw_text *rest, struct zw_text *word)
{
	const char *end = rest->at + rest->len;
	const char *start = skip_gaps(rest->at, end), *at;

	if (start == end || *start == '"')
		return false;
	at = skip_word(start, end);
	*word = (struct zw_text){ start, (size_t)(at - start) };
	*rest = (struct zw_text){ at, (size_t)(end - at) };
	return true;
}

bool
zw_lex_more(struct zw_text rest)
{
	return skip_gaps(rest.at, rest.at + rest.len) != rest.at + rest.len;
}

bool
zw_take_escape(struct zw_text *text, uint8_t *octet)
{
	size_t len = text->len > 1 && zw_is_digit(text->at[1]) ? 4 : 2;
	uint32_t value;

	if (text->len < len)
		return false;
	if (len == 2)
		value = (uint8_t)text->at[1];
	else if (!zw_number_parse((struct zw_text){ text->at + 1, 3 },
		     UINT8_MAX, &value))
		return false;
	*octet = (uint8_t)value;
	*text = (struct zw_text){ text->at + len, text->len - len };
	return true;
}

int
zw_unescape(struct zw_buf *b, struct zw_text text, struct zw_error *e)
{
	uint8_t *room = zw_buf_room(b, text.len);
	size_t len = 0;

	if (room == NULL)
		return zw_fail_memory(e);
	while (text.len > 0)
		if (!zw_take_octet(&text, &room[len++]))
			return zw_fail(e,
			    "bad escape at \"%.*s\": write \\DDD up to \\255",
			    ZW_SHOW(text));
	b->len += len;
	return 0;
}

uint8_t *
zw_escape_decimal(uint8_t *to, uint8_t octet)
{
	*to++ = '\\';
	*to++ = (uint8_t)('0' + octet / 100);
	*to++ = (uint8_t)('0' + octet / 10 % 10);
	*to++ = (uint8_t)('0' + octet % 10);
	return to;
}

void
zw_put_escaped(struct zw_buf *b, struct zw_bytes octets)
{
	uint8_t *room = zw_buf_room(b, 4 * octets.len), *to = room;

	if (room == NULL)
		return;
	for (size_t i = 0; i < octets.len; i++) {
		uint8_t octet = octets.data[i];

		if (octet < ' ' || octet > '~') {
			to = zw_escape_decimal(to, octet);
			continue;
		}
		if (octet == '"' || octet == '\\')
			*to++ = '\\';
		*to++ = octet;
	}
	b->len += (size_t)(to - room);
}

void
zw_put_quoted(struct zw_buf *b, struct zw_bytes octets)
{
	zw_put8(b, '"');
	zw_put_escaped(b, octets);
	zw_put8(b, '"');
}
