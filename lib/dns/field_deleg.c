/* The parameters of DELEG and DELEGPARAM in draft-ietf-deleg-11, as text. */
#include "dns/svcb.h"

enum {
	MANDATORY,
	SERVER_IPV4,
	SERVER_IPV6,
	SERVER_NAME,
	INCLUDE
};

static const struct zw_mnemonic keys[] = { { MANDATORY, "mandatory" },
	{ SERVER_IPV4, "server-ipv4" }, { SERVER_IPV6, "server-ipv6" },
	{ SERVER_NAME, "server-name" }, { INCLUDE, "include-delegparam" },
	{ 0, NULL } };

static int
parse_key(struct zw_text name, uint32_t *key, struct zw_error *e)
{
	struct zw_text digits = name;

	if (zw_text_skip(&digits, "key") ?
		zw_number_parse(digits, UINT16_MAX - 1, key) :
		name.len > 0 && !zw_is_digit(name.at[0]) &&
		    zw_mnemonic_parse(keys, name, 0, key))
		return 0;
	return zw_parse_refuse(name, "a parameter name or keyNNNNN", e);
}

static int
parse_item(struct zw_parser *p, uint32_t key, struct zw_text item,
    struct zw_error *e)
{
	const struct zw_kind *kind =
	    key == SERVER_IPV4 ? &zw_ipv4_kind : &zw_ipv6_kind;

	if (item.len == 0)
		return zw_fail(e, "a value is missing");
	if (key >= SERVER_NAME)
		return zw_parse_name(p, item, e);
	if (key != MANDATORY)
		return kind->word(p, item) ?
		    0 :
		    zw_parse_refuse(item, kind->what, e);
	if (parse_key(item, &key, e) != 0)
		return -1;
	zw_put16(p->wire, (uint16_t)key);
	return 0;
}

static int
by_key(const void *a, const void *b)
{
	return memcmp(a, b, 2);
}

static int
parse_list(struct zw_parser *p, uint32_t key, struct zw_text list,
    struct zw_error *e)
{
	size_t start = p->wire->len;
	struct zw_text item;

	/* A list has two levels of escapes, on which programs disagree. */
	if (memchr(list.at, '\\', list.len) != NULL)
		return zw_fail(e,
		    "write a list with escapes as \\# length hex");
	while (zw_text_split(&list, ',', &item))
		if (parse_item(p, key, item, e) != 0)
			return -1;
	if (key == MANDATORY && !p->wire->failed)
		qsort(p->wire->data + start, (p->wire->len - start) / 2, 2,
		    by_key);
	return 0;
}

static int
parse_param(struct zw_parser *p, struct zw_error *e)
{
	size_t start = p->wire->len + 4;
	struct zw_text value, name, rest;
	struct zw_token token;
	uint32_t key = 0;

	if (zw_parse_word(p, &value, e) != 0)
		return -1;
	zw_text_split(&value, '=', &name);
	rest = p->rest;
	if (value.at == NULL) {
		value = zw_text("");
	} else if (value.len == 0 && zw_lex(&rest, &token) && token.joined) {
		if (zw_parse_token(p, &token, e) != 0)
			return -1;
		value = token.text;
	}
	if (parse_key(name, &key, e) != 0)
		return -1;
	zw_put16(p->wire, (uint16_t)key);
	zw_put16(p->wire, 0);
	if ((zw_text_skip(&name, "key") ? zw_unescape(p->wire, value, e) :
					  parse_list(p, key, value, e)) != 0 ||
	    zw_buf_check(p->wire, e) != 0)
		return -1;
	if (p->wire->len - p->start > UINT16_MAX)
		return zw_fail(e, "the RDATA would exceed 65535 octets");
	zw_store16(p->wire->data + start - 2, (uint16_t)(p->wire->len - start));
	return 0;
}

static int
parse_params(struct zw_parser *p, struct zw_error *e)
{
	while (zw_lex_more(p->rest))
		if (parse_param(p, e) != 0)
			return -1;
	return zw_svc_params_sort(p, p->start, e);
}

const struct zw_kind zw_deleg_info_kind = { .parse = parse_params };
