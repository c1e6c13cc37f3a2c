/* Fields that hold names, character strings or encoded octets. */
#include <ctype.h>

#include "base/codec.h"
#include "dns/field.h"

static int
parse_name(struct zw_parser *p, struct zw_error *e)
{
	struct zw_text word;

	if (zw_parse_word(p, &word, e) != 0)
		return -1;
	return zw_parse_name(p, word, e);
}

static bool
scan_name(struct zw_scan *s)
{
	zw_take_name(&s->c);
	return true;
}

static bool
print_name(struct zw_buf *b, struct zw_scan *s)
{
	zw_put_name_as(b, zw_take_name(&s->c), s->style.form != ZW_FORM_NATIVE);
	return true;
}

const struct zw_kind zw_name_kind = { .parse = parse_name,
	.scan = scan_name,
	.print = print_name };

/* Sets the length octet at AT to the number of octets behind it. */
static bool
close_string(struct zw_buf *wire, size_t at)
{
	if (wire->failed)
		return true;
	wire->data[at] = (uint8_t)(wire->len - at - 1);
	return wire->len - at - 1 <= UINT8_MAX;
}

static int
parse_text(struct zw_parser *p, struct zw_error *e)
{
	struct zw_token token;

	if (zw_parse_token(p, &token, e) != 0)
		return -1;
	if (!token.quoted && zw_is_foreign_comment(token.text))
		return zw_fail(e, ZW_FOREIGN_COMMENT);
	return zw_unescape(p->wire, token.text, e);
}

static int
parse_string(struct zw_parser *p, struct zw_error *e)
{
	size_t at = p->wire->len;

	zw_put8(p->wire, 0);
	if (parse_text(p, e) != 0)
		return -1;
	if (!close_string(p->wire, at))
		return zw_fail(e,
		    "a string has %zu octets: split it into quoted strings of "
		    "at most 255",
		    p->wire->len - at - 1);
	return 0;
}

static bool
scan_string(struct zw_scan *s)
{
	zw_take_string(&s->c);
	return true;
}

static bool
print_string(struct zw_buf *b, struct zw_scan *s)
{
	zw_put_quoted(b, zw_take_string(&s->c));
	return true;
}

const struct zw_kind zw_string_kind = { .parse = parse_string,
	.scan = scan_string,
	.print = print_string };

/* A kind that is one or more of another, up to the end. */
#define LIST_KIND(id, item)                                            \
	static int parse_##id(struct zw_parser *p, struct zw_error *e) \
	{                                                              \
		do {                                                   \
			if (parse_##item(p, e) != 0)                   \
				return -1;                             \
		} while (zw_lex_more(p->rest));                        \
		return 0;                                              \
	}                                                              \
	static bool scan_##id(struct zw_scan *s)                       \
	{                                                              \
		while (scan_##item(s) && s->c.left > 0)                \
			continue;                                      \
		return true;                                           \
	}                                                              \
	static bool print_##id(struct zw_buf *b, struct zw_scan *s)    \
	{                                                              \
		while (print_##item(b, s) && s->c.left > 0)            \
			zw_put8(b, ' ');                               \
		return true;                                           \
	}                                                              \
	const struct zw_kind zw_##id##_kind = { .parse = parse_##id,   \
		.scan = scan_##id,                                     \
		.print = print_##id }

LIST_KIND(names, name);
LIST_KIND(strings, string);

static bool
scan_any(struct zw_scan *s)
{
	zw_take_rest(&s->c);
	return true;
}

static bool
print_text(struct zw_buf *b, struct zw_scan *s)
{
	zw_put_quoted(b, zw_take_rest(&s->c));
	return true;
}

/* One string without a length octet, and so without its limit. */
const struct zw_kind zw_text_kind = { .parse = parse_text,
	.scan = scan_any,
	.print = print_text };

static bool
scan_tag(struct zw_scan *s)
{
	struct zw_bytes tag = zw_take_string(&s->c);

	for (size_t i = 0; i < tag.len; i++)
		if (!isascii(tag.data[i]) || !isalnum(tag.data[i]))
			return false;
	return tag.len > 0;
}

static bool
print_tag(struct zw_buf *b, struct zw_scan *s)
{
	zw_put_bytes(b, zw_take_string(&s->c));
	return true;
}

/* RFC 8659 4.1 */
const struct zw_kind zw_tag_kind = { .parse = parse_string,
	.scan = scan_tag,
	.print = print_tag };

/* Decodes all the words that are left. */
static int
parse_encoded(struct zw_parser *p, enum zw_base base, struct zw_error *e)
{
	const char *what = base == ZW_HEX ? "hexadecimal" : "base 64";
	struct zw_decoder decoder = { .base = base };
	struct zw_text word;

	do {
		if (zw_parse_word(p, &word, e) != 0)
			return -1;
		if (word.len == 2 && zw_is_foreign_comment(word))
			return zw_fail(e, ZW_FOREIGN_COMMENT);
		if (!zw_decode_more(&decoder, p->wire, word))
			return zw_parse_refuse(word, what, e);
	} while (zw_lex_more(p->rest));
	if (!zw_decode_end(&decoder))
		return zw_fail(e, "the %s is cut short or badly padded", what);
	return 0;
}

static int
parse_hex(struct zw_parser *p, struct zw_error *e)
{
	return parse_encoded(p, ZW_HEX, e);
}

static bool
print_hex(struct zw_buf *b, struct zw_scan *s)
{
	zw_encode(b, ZW_HEX, zw_take_rest(&s->c));
	return true;
}

const struct zw_kind zw_hex_kind = { .parse = parse_hex,
	.scan = zw_scan_rest,
	.print = print_hex };

static int
parse_base64(struct zw_parser *p, struct zw_error *e)
{
	return parse_encoded(p, ZW_BASE64, e);
}

static bool
print_base64(struct zw_buf *b, struct zw_scan *s)
{
	zw_encode(b, ZW_BASE64, zw_take_rest(&s->c));
	return true;
}

const struct zw_kind zw_base64_kind = { .parse = parse_base64,
	.scan = zw_scan_rest,
	.print = print_base64 };

static int
parse_data(struct zw_parser *p, struct zw_error *e)
{
	struct zw_text rest = p->rest;
	struct zw_token token;

	if (!zw_lex(&rest, &token) || !zw_text_is(token.text, "-"))
		return parse_base64(p, e);
	p->rest = rest;
	return 0;
}

static bool
print_data(struct zw_buf *b, struct zw_scan *s)
{
	if (s->c.left == 0)
		zw_put8(b, '-');
	return print_base64(b, s);
}

/* Base 64, or "-" for nothing. */
const struct zw_kind zw_data_kind = { .parse = parse_data,
	.scan = scan_any,
	.print = print_data };

/* Decodes WORD behind a length octet. */
static bool
put_counted(struct zw_parser *p, enum zw_base base, struct zw_text word)
{
	size_t at = p->wire->len;

	zw_put8(p->wire, 0);
	return zw_decode(p->wire, base, word) && close_string(p->wire, at);
}

static bool
word_salt(struct zw_parser *p, struct zw_text word)
{
	return put_counted(p, ZW_HEX,
	    zw_text_is(word, "-") ? zw_text("") : word);
}

static bool
print_salt(struct zw_buf *b, struct zw_scan *s)
{
	struct zw_bytes salt = zw_take_string(&s->c);

	if (salt.len == 0)
		zw_put8(b, '-');
	zw_encode(b, ZW_HEX, salt);
	return true;
}

const struct zw_kind zw_salt_kind = { .word = word_salt,
	.what = "\"-\" or up to 255 octets in hexadecimal",
	.scan = scan_string,
	.print = print_salt };

static bool
word_salt4(struct zw_parser *p, struct zw_text word)
{
	return word.len == 8 && zw_decode(p->wire, ZW_HEX, word);
}

static bool
print_salt4(struct zw_buf *b, struct zw_scan *s)
{
	zw_encode(b, ZW_HEX, zw_take_bytes(&s->c, 4));
	return true;
}

const struct zw_kind zw_salt4_kind = { .word = word_salt4,
	.what = "four octets in hexadecimal",
	.size = 4,
	.print = print_salt4 };

static bool
word_sha1(struct zw_parser *p, struct zw_text word)
{
	return word.len == 40 && zw_decode(p->wire, ZW_HEX, word);
}

static bool
print_sha1(struct zw_buf *b, struct zw_scan *s)
{
	zw_encode(b, ZW_HEX, zw_take_bytes(&s->c, 20));
	return true;
}

const struct zw_kind zw_sha1_kind = { .word = word_sha1,
	.what = "20 octets in hexadecimal",
	.size = 20,
	.print = print_sha1 };

static bool
word_base32(struct zw_parser *p, struct zw_text word)
{
	return put_counted(p, ZW_BASE32, word);
}

static bool
scan_base32(struct zw_scan *s)
{
	return zw_take_string(&s->c).len > 0;
}

static bool
print_base32(struct zw_buf *b, struct zw_scan *s)
{
	zw_encode(b, ZW_BASE32, zw_take_string(&s->c));
	return true;
}

const struct zw_kind zw_base32_kind = { .word = word_base32,
	.what = "a hash in base 32",
	.scan = scan_base32,
	.print = print_base32 };

/* RFC 8005 5 and 6: the lengths of tag and key stand before both. */
static int
parse_hip(struct zw_parser *p, struct zw_error *e)
{
	struct zw_buf *octets = p->scratch;
	struct zw_text tag, key;
	uint32_t algorithm;
	size_t tag_len;

	octets->len = 0;
	if (zw_parse_number(p, UINT8_MAX, &algorithm, e) != 0 ||
	    zw_parse_word(p, &tag, e) != 0 || zw_parse_word(p, &key, e) != 0)
		return -1;
	if (!zw_decode(octets, ZW_HEX, tag) || octets->len > UINT8_MAX)
		return zw_parse_refuse(tag, "a tag in hexadecimal", e);
	tag_len = octets->len;
	if (!zw_decode(octets, ZW_BASE64, key))
		return zw_parse_refuse(key, "base 64", e);
	zw_put8(p->wire, (uint8_t)tag_len);
	zw_put8(p->wire, (uint8_t)algorithm);
	zw_put16(p->wire, (uint16_t)(octets->len - tag_len));
	zw_put_bytes(p->wire, zw_buf_bytes(octets));
	return 0;
}

static uint8_t
take_hip(struct zw_cursor *c, struct zw_bytes *tag, struct zw_bytes *key)
{
	uint8_t tag_len = zw_take8(c), algorithm = zw_take8(c);
	uint16_t key_len = zw_take16(c);

	*tag = zw_take_bytes(c, tag_len);
	*key = zw_take_bytes(c, key_len);
	return algorithm;
}

static bool
scan_hip(struct zw_scan *s)
{
	struct zw_bytes tag, key;

	take_hip(&s->c, &tag, &key);
	return tag.len > 0 && key.len > 0;
}

static bool
print_hip(struct zw_buf *b, struct zw_scan *s)
{
	struct zw_bytes tag, key;

	zw_put_number(b, take_hip(&s->c, &tag, &key));
	zw_put8(b, ' ');
	zw_encode(b, ZW_HEX, tag);
	zw_put8(b, ' ');
	zw_encode(b, ZW_BASE64, key);
	return true;
}

const struct zw_kind zw_hip_kind = { .parse = parse_hip,
	.scan = scan_hip,
	.print = print_hip };

static bool
word_empty(struct zw_parser *p, struct zw_text word)
{
	(void)p;
	(void)word;
	return false;
}

/* As an optional field: the RDATA must end here. */
const struct zw_kind zw_empty_kind = { .word = word_empty,
	.what = "allowed: the type has none" };
