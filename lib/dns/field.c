#include "dns/field.h"

int
zw_parse_token(struct zw_parser *p, struct zw_token *token, struct zw_error *e)
{
	if (!zw_lex(&p->rest, token))
		return zw_fail(e, "missing");
	if (token->multiline || token->unclosed)
		return zw_fail(e, "a quote is left open at the end of a line");
	return 0;
}

static int
refuse_token(struct zw_parser *p, struct zw_error *e)
{
	struct zw_token token;

	if (zw_parse_token(p, &token, e) != 0)
		return -1;
	return zw_fail(e, "\"%.*s\" must not be quoted", ZW_SHOW(token.text));
}

int
zw_parse_word(struct zw_parser *p, struct zw_text *word, struct zw_error *e)
{
	return zw_lex_word(&p->rest, word) ? 0 : refuse_token(p, e);
}

int
zw_parse_refuse(struct zw_text word, const char *what, struct zw_error *e)
{
	return zw_fail(e, "\"%.*s\" is not %s", ZW_SHOW(word), what);
}

int
zw_parse_number(struct zw_parser *p, uint32_t max, uint32_t *number,
    struct zw_error *e)
{
	struct zw_text word;

	if (zw_parse_word(p, &word, e) != 0)
		return -1;
	if (!zw_number_parse(word, max, number))
		return zw_fail(e, "\"%.*s\" is not a number up to %" PRIu32,
		    ZW_SHOW(word), max);
	return 0;
}

/* NAME, of LEN octets, is known to end in ORIGIN once. */
static bool
ends_twice(const uint8_t *name, size_t len, const uint8_t *origin)
{
	size_t labels = zw_name_len(origin) - 1, at = 0;

	if (labels == 0 || len <= 2 * labels)
		return false;
	while (at < len - 1 - 2 * labels)
		at += name[at] + 1U;
	if (at != len - 1 - 2 * labels)
		return false;
	for (size_t i = 0; i < labels; i++)
		if (zw_lower(name[at + i]) != zw_lower(origin[i]))
			return false;
	return true;
}

int
zw_parse_name(struct zw_parser *p, struct zw_text word, struct zw_error *e)
{
	static const struct zw_doubt octal_star = { ZW_RULE_OCTAL_STAR,
		"\\052 is the digit 4 in a master file, though Route 53 means "
		"a wildcard by it: write *" };
	uint8_t *room = zw_buf_room(p->wire, ZW_NAME_MAX);
	size_t len;

	if (room == NULL)
		return zw_fail_memory(e);
	if (zw_name_parse(room, word, p->origin, e) != 0)
		return -1;
	len = zw_name_len(room);
	if (room[0] == 1 &&
	    zw_text_skip(&(struct zw_text){ word.at, word.len }, "\\052"))
		p->doubt = &octal_star;
	if (word.at[word.len - 1] != '.' && ends_twice(room, len, p->origin))
		p->doubled = p->wire->len + 1;
	p->wire->len += len;
	return 0;
}

bool
zw_parse_type(struct zw_parser *p, struct zw_text word, uint16_t *type)
{
	if (!zw_type_parse(p->codes, word, type))
		return false;
	p->names_deleg |= *type > ZW_ZONEMD && zw_text_is(word, "DELEG");
	return true;
}

int
zw_parse_field(struct zw_parser *p, const struct zw_kind *kind,
    struct zw_error *e)
{
	struct zw_text word;

	if (kind->parse != NULL)
		return kind->parse(p, e);
	if (zw_parse_word(p, &word, e) != 0)
		return -1;
	return kind->word(p, word) ? 0 : zw_parse_refuse(word, kind->what, e);
}

bool
zw_scan_field(struct zw_scan *s, const struct zw_kind *kind)
{
	if (kind->scan == NULL)
		return zw_take(&s->c, kind->size) != NULL;
	return kind->scan(s) && !s->c.overrun;
}

bool
zw_scan_rest(struct zw_scan *s)
{
	return zw_take_rest(&s->c).len > 0;
}
