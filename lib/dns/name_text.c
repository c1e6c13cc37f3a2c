/* The text form of names. */
#include "base/octets.h"
#include "dns/lexer.h"
#include "dns/name.h"

static int
bad_name(struct zw_text text, const char *cause, struct zw_error *e)
{
	return zw_fail(e, "name \"%.*s\" %s", ZW_SHOW(text), cause);
}

/* Marks the dots, and all that is not a letter, a digit or the like. */
static uint64_t
mark_unusual(uint64_t word)
{
	return (zw_eight_below(word, '.' + 1) ^ zw_eight_equal(word, '-')) |
	    zw_eight_equal(word, '\\') | (word & ZW_EIGHT(0x80U));
}

/* Copies the characters that need no decoding off the front of REST. */
static uint8_t
take_plain(uint8_t *to, struct zw_text *rest)
{
	const char *from = rest->at;
	size_t len = 0, max = ZW_MIN(rest->len, ZW_LABEL_MAX);
	uint64_t marks = 0;

	while (marks == 0 && len + 8 <= max) {
		memcpy(to + len, from + len, 8);
		marks = mark_unusual(zw_eight(from + len));
		len += marks != 0 ? zw_eight_first(marks) : 8;
	}
	for (; marks == 0 && len < max; len++) {
		int8_t c = (int8_t)from[len];

		if (c > '.' ? c == '\\' : c != '-')
			break;
		to[len] = (uint8_t)c;
	}
	*rest = (struct zw_text){ from + len, rest->len - len };
	return (uint8_t)len;
}

/* Reads the label at the start of REST into LABEL; NULL or what is wrong. */
static const char *
take_label(uint8_t label[1 + ZW_LABEL_MAX], struct zw_text *rest)
{
	struct zw_text left = *rest;
	uint8_t len = take_plain(label + 1, &left);

	while (left.len > 0 && left.at[0] != '.') {
		uint8_t octet;

		if ((uint8_t)left.at[0] >= 0x80)
			return "is not ASCII: write its xn-- form, or \\DDD "
			       "for each octet";
		if ((uint8_t)left.at[0] < ' ')
			return "has a control character: delete it, or write "
			       "\\DDD";
		if (!zw_take_octet(&left, &octet))
			return "has a bad escape: write \\DDD up to \\255";
		if (len == ZW_LABEL_MAX)
			return "has a label of more than 63 octets";
		label[++len] = octet;
	}
	label[0] = len;
	*rest = left;
	return len == 0 ? "has an empty label" : NULL;
}

int
zw_name_parse(uint8_t *name, struct zw_text text, const uint8_t *origin,
    struct zw_error *e)
{
	uint8_t wire[ZW_NAME_MAX + 1 + ZW_LABEL_MAX];
	struct zw_text rest = text;
	size_t len = 0;

	if (text.len == 0)
		return bad_name(text, "is empty", e);
	if (zw_is_foreign_comment(text))
		return zw_fail(e, ZW_FOREIGN_COMMENT);
	if (text.len == 1 && (text.at[0] == '@' || text.at[0] == '.')) {
		origin = text.at[0] == '.' ? ZW_ROOT : origin;
		rest.len = 0;
	}
	while (rest.len > 0 && len < ZW_NAME_MAX) {
		const char *cause = take_label(wire + len, &rest);

		if (cause != NULL)
			return bad_name(text, cause, e);
		len += wire[len] + 1U;
		if (rest.len == 1)
			origin = ZW_ROOT;
		if (rest.len > 0)
			rest = (struct zw_text){ rest.at + 1, rest.len - 1 };
	}
	if (origin == NULL && len < ZW_NAME_MAX)
		return zw_fail_as(e, ZW_E_NO_ORIGIN,
		    "name \"%.*s\" is relative, and there is no origin",
		    ZW_SHOW(text));
	if (len >= ZW_NAME_MAX || len + zw_name_len(origin) > ZW_NAME_MAX)
		return bad_name(text, "is longer than 255 octets", e);
	zw_name_copy(wire + len, origin);
	zw_name_copy(name, wire);
	return 0;
}

int
zw_name_parse_loose(uint8_t *name, struct zw_text text, struct zw_error *e)
{
	if (zw_text_is(text, "@"))
		return zw_fail(e, "give the name in full, not as @");
	return zw_name_parse(name, text, ZW_ROOT, e);
}

/* Whether all eight are letters, digits or hyphens. */
static bool
is_ldh(uint64_t word)
{
	const uint64_t lower = word | ZW_EIGHT(0x20U);

	return ((zw_eight_below(lower, 'z' + 1) ^ zw_eight_below(lower, 'a')) |
		   (zw_eight_below(word, '9' + 1) ^ zw_eight_below(word, '0')) |
		   zw_eight_equal(word, '-')) == ZW_EIGHT(0x80U);
}

/*
 * Copies the first label of NAME, which ends at END, if it needs no escape.  It
 * may write seven octets too many.
 */
static bool
copy_ldh(uint8_t *to, const uint8_t *name, const uint8_t *end)
{
	for (size_t at = 0; at < name[0]; at += 8) {
		const uint8_t *from = name + 1 + at,
			      *safe = ZW_MIN(from, end - 8);
		const size_t left = name[0] - at;
		const uint64_t kept =
		    left >= 8 ? UINT64_MAX : (UINT64_C(1) << 8 * left) - 1;
		uint64_t word = zw_eight(safe) >> 8 * (from - safe);

		if (!is_ldh((word & kept) | (ZW_EIGHT('-') & ~kept)))
			return false;
		word = htole64(word);
		memcpy(to + at, &word, sizeof(word));
	}
	return true;
}

/* Knot 3.2 takes no other character bare, and NSD 4.6 misreads "\#". */
static bool
is_portable(uint8_t octet)
{
	return zw_is_digit((char)octet) ||
	    (zw_lower(octet) >= 'a' && zw_lower(octet) <= 'z') ||
	    strchr("-_*/", octet) != NULL;
}

/* Returns the end of the text, which is not terminated. */
static uint8_t *
format(uint8_t *to, const uint8_t *name, bool portable)
{
	static const bool special[256] = { ['"'] = true,
		['('] = true,
		[')'] = true,
		['.'] = true,
		[';'] = true,
		['\\'] = true,
		['@'] = true,
		['$'] = true };

	const struct zw_bytes whole = zw_name_bytes(name);

	/* A name that starts with # or // would look like a comment. */
	if (name[0] > 0 &&
	    ((name[1] == '#' && !portable) ||
		(name[1] == '/' && name[0] > 1 && name[2] == '/')))
		*to++ = '\\';
	if (name[0] == 0)
		*to++ = '.';
	for (; name[0] != 0; name = zw_name_parent(name)) {
		size_t copied = whole.len >= 8 &&
			copy_ldh(to, name, whole.data + whole.len) ?
		    name[0] :
		    0;

		to += copied;
		for (size_t i = copied + 1, last = name[0]; i <= last; i++) {
			uint8_t octet = name[i];
			if (octet <= ' ' || octet > '~' ||
			    (portable && !special[octet] &&
				!is_portable(octet))) {
				to = zw_escape_decimal(to, octet);
				continue;
			}
			if (special[octet])
				*to++ = '\\';
			*to++ = octet;
		}
		*to++ = '.';
	}
	return to;
}

void
zw_put_name(struct zw_buf *b, const uint8_t *name)
{
	zw_put_name_as(b, name, false);
}

void
zw_put_name_as(struct zw_buf *b, const uint8_t *name, bool portable)
{
	uint8_t *room = zw_buf_room(b, ZW_NAME_TEXT_SIZE);

	if (room != NULL)
		b->len += (size_t)(format(room, name, portable) - room);
}

char *
zw_name_text(char text[ZW_NAME_TEXT_SIZE], const uint8_t *name)
{
	*format((uint8_t *)text, name, false) = '\0';
	return text;
}
