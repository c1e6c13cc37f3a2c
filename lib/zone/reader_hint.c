#include "zone/reader_hint.h"

#include "dns/lexer.h"

#define SIGN(octets)                       \
	{                                  \
		octets, sizeof(octets) - 1 \
	}
#define PACKED(tool) "this file is compressed: pipe it through " tool
#define RESAVE ": save it as plain text in UTF-8"

struct sign {
	struct zw_text octets;
	const char *cause;
};

static bool
starts_with(struct zw_text text, struct zw_text start)
{
	return text.len >= start.len &&
	    memcmp(text.at, start.at, start.len) == 0;
}

static bool
contains(struct zw_text text, const char *part)
{
	return memmem(text.at, text.len, part, strlen(part)) != NULL;
}

const char *
zw_hint_format(struct zw_bytes head)
{
	static const struct sign signs[] = {
		{ SIGN("\x1f\x8b"), PACKED("gzip -dc") },
		{ SIGN("\3757zXZ"), PACKED("xz -dc") },
		{ SIGN("\x28\xb5\x2f\xfd"), PACKED("zstd -dc") },
		{ SIGN("PK\3\4"),
		    "this is a ZIP archive or an office document" RESAVE },
		{ SIGN("{\\rtf"), "this file is rich text" RESAVE },
		{ SIGN("\xff\xfe\0\0"), "this file is in UTF-32" RESAVE },
		{ SIGN("\0\0\xfe\xff"), "this file is in UTF-32" RESAVE },
		{ SIGN("\0\0\0\2"),
		    "this file is in BIND's raw format: convert it with "
		    "named-compilezone -f raw -F text" },
		{ SIGN(";BIND LOG V9"),
		    "this is a journal of BIND's: give the zone file, after "
		    "rndc sync" },
	};
	const uint8_t *at = head.data;

	for (size_t i = 0; i < ZW_COUNT(signs); i++)
		if (starts_with(zw_text_of(head), signs[i].octets))
			return signs[i].cause;
	if (head.len >= 10 && memcmp(at, "BZh", 3) == 0 &&
	    memcmp(at + 4, "1AY&SY", 6) == 0)
		return PACKED("bzip2 -dc");
	if (head.len >= 4 && (at[0] == 0) != (at[1] == 0) &&
	    (at[0] == 0) == (at[2] == 0) && (at[1] == 0) == (at[3] == 0))
		return "this looks like UTF-16 without a byte order "
		       "mark" RESAVE;
	return NULL;
}

const char *
zw_hint_secret(struct zw_text entry)
{
	static const char *const fields[] = { "Private-key-format:",
		"PrivateKey:", "Modulus:", "Exponent:", "Prime1:", "Prime2:",
		"Exponent1:", "Exponent2:", "Coefficient:",
		"PRIVATE KEY-----" };

	for (size_t i = 0; i < ZW_COUNT(fields); i++)
		if (contains(entry, fields[i]))
			return "this is a private key, not a master file: its "
			       "public half is in the .key file";
	return NULL;
}

/* In UTF-8, and in Windows-1252 where UTF-8 cannot have that octet. */
static const char *
judge_character(struct zw_text rest, bool first, bool after_ascii)
{
	static const char quote[] = "a typographic quote: write \" instead";
	static const char space[] = "a no-break space: write a plain space";
	static const struct sign signs[] = {
		{ SIGN("\xe2\x80\x9c"), quote },
		{ SIGN("\xe2\x80\x9d"), quote },
		{ SIGN("\xe2\x80\x9e"), quote },
		{ SIGN("\xc2\xab"), quote },
		{ SIGN("\xc2\xbb"), quote },
		{ SIGN("\xc2\xa0"), space },
		{ SIGN("\xe2\x80\xaf"), space },
		{ SIGN("\xe2\x80\x8b"), "a zero-width space: delete it" },
		{ SIGN("\xef\xbb\xbf"),
		    "a byte order mark inside the file: delete it, or give "
		    "joined files as separate operands" },
	};
	uint8_t octet = (uint8_t)rest.at[0];

	for (size_t i = 0; i < ZW_COUNT(signs); i++)
		if (starts_with(rest, signs[i].octets))
			return signs[i].cause;
	/* Inside a word, a single quote is an apostrophe. */
	if (first &&
	    (starts_with(rest, zw_text("\xe2\x80\x98")) ||
		starts_with(rest, zw_text("\xe2\x80\x99"))))
		return quote;
	if (after_ascii && (octet == 0x93 || octet == 0x94))
		return quote;
	return after_ascii && octet == 0xa0 ? space : NULL;
}

static const char *
judge_word(struct zw_text word)
{
	const char *cause = NULL;

	for (size_t i = 0; i < word.len && cause == NULL; i++)
		if ((uint8_t)word.at[i] >= 0x80)
			cause = judge_character((struct zw_text){ word.at + i,
						    word.len - i },
			    i == 0, i == 0 || (uint8_t)word.at[i - 1] < 0x80);
	return cause;
}

const char *
zw_hint_lookalike(struct zw_text entry)
{
	const char *cause = NULL;
	struct zw_token token;

	while (cause == NULL && zw_lex(&entry, &token))
		if (!token.quoted || token.unclosed)
			cause = judge_word(token.text);
	return cause;
}

const char *
zw_hint_syntax(struct zw_text entry)
{
	struct zw_text rest = entry;
	struct zw_token token;

	for (bool first = true; zw_lex(&rest, &token); first = false) {
		struct zw_text word = token.text;

		/* Base 64 may start with two slashes. */
		if (!token.quoted &&
		    (word.at[0] == '#' || zw_text_skip(&word, "/*") ||
			(zw_text_skip(&word, "//") &&
			    (first || word.len == 0))))
			return ZW_FOREIGN_COMMENT;
	}
	return zw_hint_lookalike(entry);
}

bool
zw_hint_is_relative(struct zw_text name)
{
	return name.len > 0 && name.at[name.len - 1] != '.' &&
	    (name.len > 1 || name.at[0] != '@');
}

static bool
has_equals_sign(struct zw_text word)
{
	return memchr(word.at, '=', word.len) != NULL;
}

/* Either the semicolon touches a bare word, or it parts two tag=value. */
bool
zw_hint_is_cut_text(struct zw_text rdata)
{
	struct zw_text rest, line, before, word;
	struct zw_token token;

	if (memchr(rdata.at, ';', rdata.len) == NULL)
		return false;
	while (zw_lex(&rdata, &token)) {
		size_t gap = 0;

		while (gap < rdata.len &&
		    (rdata.at[gap] == ' ' || rdata.at[gap] == '\t'))
			gap++;
		if (token.quoted || gap == rdata.len || rdata.at[gap] != ';')
			continue;
		rest = rdata;
		zw_text_split(&rest, '\n', &line);
		zw_text_split(&line, ';', &before);
		if (zw_text_word(&line, &word) &&
		    (gap == 0 ||
			(has_equals_sign(token.text) && has_equals_sign(word))))
			return true;
	}
	return false;
}
