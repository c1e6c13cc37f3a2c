#include <string.h>

#include "dns/deleg_info.h"

static const char *const names[ZW_DELEG_KEYS] = { "mandatory", "server-ipv4",
	"server-ipv6", "server-name", "include-delegparam" };
/* The kind of each item of a key's list, but for mandatory. */
static const struct zw_kind *const items[ZW_DELEG_KEYS] = { &zw_u16_kind,
	&zw_ipv4_kind, &zw_ipv6_kind, &zw_name_kind, &zw_name_kind };

struct zw_deleg_info
zw_deleg_info_unpack(struct zw_bytes rdata)
{
	struct zw_deleg_info info = { 0 };

	for (struct zw_cursor c = zw_cursor(rdata); c.left > 0;) {
		struct zw_param param = zw_take_param(&c);

		if (param.key < ZW_DELEG_KEYS)
			info.values[param.key] = param.value;
	}
	return info;
}

static bool
is_valid(struct zw_param param)
{
	struct zw_scan s = { zw_cursor(param.value), param.value.data };

	if (param.key >= ZW_DELEG_KEYS)
		return true;
	if (param.key == ZW_DELEG_MANDATORY)
		return zw_svc_key_find(NULL, ZW_SVC_MANDATORY)
		    ->valid(param.value);
	while (zw_scan_field(&s, items[param.key]))
		if (s.c.left == 0)
			return true;
	return false;
}

/* 1 for a name, which is in lower case (RFC 9460 2.1), and 0 for keyNNNNN. */
static int
parse_key(struct zw_text name, uint16_t *key, struct zw_error *e)
{
	uint32_t number;

	for (*key = 0; *key < ZW_DELEG_KEYS; ++*key)
		if (name.len == strlen(names[*key]) &&
		    memcmp(name.at, names[*key], name.len) == 0)
			return 1;
	if (name.len < 4 || memcmp(name.at, "key", 3) != 0 ||
	    (name.at[3] == '0' && name.len > 4) ||
	    !zw_number_parse((struct zw_text){ name.at + 3, name.len - 3 },
		UINT16_MAX, &number))
		return zw_parse_refuse(name, "a parameter name or keyNNNNN", e);
	*key = (uint16_t)number;
	return 0;
}

static int
parse_item(struct zw_parser *p, uint16_t key, struct zw_text item,
    struct zw_error *e)
{
	if (item.len == 0)
		return zw_fail(e, "a value is missing");
	if (key >= ZW_DELEG_NAME)
		return zw_parse_name(p, item, e);
	if (key != ZW_DELEG_MANDATORY)
		return items[key]->word(p, item) ?
		    0 :
		    zw_parse_refuse(item, items[key]->what, e);
	if (parse_key(item, &key, e) < 0)
		return -1;
	zw_put16(p->wire, key);
	return 0;
}

/* One backslash keeps a comma in a name, as in the example of section 3.4. */
static int
parse_list(struct zw_parser *p, uint16_t key, struct zw_text list,
    struct zw_error *e)
{
	size_t start = p->wire->len;

	for (size_t at = 0, from = 0; at <= list.len; at++) {
		if (at + 1 < list.len && list.at[at] == '\\') {
			at++;
		} else if (at == list.len || list.at[at] == ',') {
			if (parse_item(p, key,
				(struct zw_text){ list.at + from, at - from },
				e) != 0)
				return -1;
			from = at + 1;
		}
	}
	return key == ZW_DELEG_MANDATORY ? zw_svc_keys_sort(p->wire, start, e) :
					   0;
}

/* Takes KEY or KEY=VALUE, whose value may be a token of its own. */
static int
take_pair(struct zw_parser *p, struct zw_text *name, struct zw_text *value,
    struct zw_error *e)
{
	struct zw_token token;
	struct zw_text rest;

	if (zw_parse_word(p, value, e) != 0)
		return -1;
	zw_text_split(value, '=', name);
	rest = p->rest;
	if (value->at == NULL) {
		*value = zw_text("");
	} else if (value->len == 0 && zw_lex(&rest, &token) && token.joined) {
		if (zw_parse_token(p, &token, e) != 0)
			return -1;
		*value = token.text;
	}
	return 0;
}

static int
parse_param(struct zw_parser *p, struct zw_error *e)
{
	size_t start = p->wire->len + 4;
	struct zw_text name, value;
	struct zw_param param;
	int named;

	if (take_pair(p, &name, &value, e) != 0 ||
	    (named = parse_key(name, &param.key, e)) < 0)
		return -1;
	zw_put16(p->wire, param.key);
	zw_put16(p->wire, 0);
	if ((named > 0 ? parse_list(p, param.key, value, e) :
			 zw_unescape(p->wire, value, e)) != 0)
		return zw_fail_within(e, "%.*s", ZW_SHOW(name));
	if (zw_buf_check(p->wire, e) != 0)
		return -1;
	if (p->wire->len - p->start > UINT16_MAX)
		return zw_fail(e, "the RDATA would exceed 65535 octets");
	param.value =
	    (struct zw_bytes){ p->wire->data + start, p->wire->len - start };
	zw_store16(p->wire->data + start - 2, (uint16_t)param.value.len);
	if (!is_valid(param))
		return zw_fail(e, "%.*s cannot have the value \"%.*s\"",
		    ZW_SHOW(name), ZW_SHOW(value));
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

static bool
scan_params(struct zw_scan *s)
{
	for (int last = -1; s->c.left > 0;) {
		struct zw_param param = zw_take_param(&s->c);

		if (param.key <= last || !is_valid(param))
			return false;
		last = param.key;
	}
	return true;
}

static void
print_key(struct zw_buf *b, uint16_t key)
{
	zw_puts(b, key < ZW_DELEG_KEYS ? names[key] : "key");
	if (key >= ZW_DELEG_KEYS)
		zw_put_number(b, key);
}

static void
print_name(struct zw_buf *b, const uint8_t *name)
{
	for (const char *c = ZW_NAME(name); *c != '\0'; c++) {
		if (*c == ',')
			zw_put8(b, '\\');
		zw_put8(b, (uint8_t)*c);
	}
}

static void
print_list(struct zw_buf *b, struct zw_param param)
{
	struct zw_scan s = { zw_cursor(param.value), param.value.data };

	while (s.c.left > 0) {
		if (param.key == ZW_DELEG_MANDATORY)
			print_key(b, zw_take16(&s.c));
		else if (param.key >= ZW_DELEG_NAME)
			print_name(b, zw_take_name(&s.c));
		else
			items[param.key]->print(b, &s);
		zw_puts(b, s.c.left > 0 ? "," : "");
	}
}

static bool
print_params(struct zw_buf *b, struct zw_scan *s)
{
	while (s->c.left > 0) {
		struct zw_param param = zw_take_param(&s->c);

		print_key(b, param.key);
		zw_puts(b, param.value.len > 0 ? "=" : "");
		if (param.key < ZW_DELEG_KEYS)
			print_list(b, param);
		else if (param.value.len > 0)
			zw_put_quoted(b, param.value);
		zw_puts(b, s->c.left > 0 ? " " : "");
	}
	return true;
}

const struct zw_kind zw_deleg_info_kind = { .parse = parse_params,
	.scan = scan_params,
	.print = print_params };
