#include "dns/svcb.h"

struct zw_param
zw_take_param(struct zw_cursor *c)
{
	struct zw_param param;

	param.key = zw_take16(c);
	param.value = zw_take_bytes(c, zw_take16(c));
	return param;
}

void
zw_put_param(struct zw_buf *b, uint16_t key, struct zw_bytes value)
{
	if (value.len == 0)
		return;
	zw_put16(b, key);
	zw_put16(b, (uint16_t)value.len);
	zw_put_bytes(b, value);
}

struct zw_svcb
zw_svcb_unpack(struct zw_bytes rdata)
{
	struct zw_cursor c = zw_cursor(rdata);
	struct zw_svcb svcb;

	svcb.priority = zw_take16(&c);
	svcb.target = zw_take_name(&c);
	svcb.params = zw_take_rest(&c);
	return svcb;
}

/* Moves C past KEY, or past the first larger key. */
static bool
seek(struct zw_cursor *c, uint16_t key, struct zw_bytes *value)
{
	while (c->left > 0) {
		struct zw_param param = zw_take_param(c);

		*value = param.value;
		if (param.key >= key)
			return param.key == key;
	}
	return false;
}

bool
zw_svcb_find(const struct zw_svcb *svcb, uint16_t key, struct zw_bytes *value)
{
	struct zw_cursor c = zw_cursor(svcb->params);

	return seek(&c, key, value);
}

/* EXPRESSION is what stands between braces (RFC 6570 2.2). */
static bool
has_dns_variable(struct zw_text expression)
{
	struct zw_text name;

	if (expression.len > 0 && strchr("+#./;?&", expression.at[0]) != NULL)
		expression =
		    (struct zw_text){ expression.at + 1, expression.len - 1 };
	while (zw_text_split(&expression, ',', &name))
		if (name.len >= 3 && memcmp(name.at, "dns", 3) == 0 &&
		    (name.len == 3 || name.at[3] == '*' || name.at[3] == ':'))
			return true;
	return false;
}

bool
zw_svcb_lacks_dns(struct zw_bytes rdata)
{
	struct zw_svcb svcb = zw_svcb_unpack(rdata);
	struct zw_text rest, piece;
	struct zw_bytes value;

	if (!zw_svcb_find(&svcb, ZW_SVC_DOHPATH, &value))
		return false;
	rest = zw_text_of(value);
	while (zw_text_split(&rest, '{', &piece) &&
	    zw_text_split(&rest, '}', &piece) && rest.at != NULL)
		if (has_dns_variable(piece))
			return false;
	return true;
}

/* RFC 9460 7.2, 7.3 and 8 forbid escapes in these, and named in ech too. */
static bool
forbids_escapes(const struct zw_codes *codes, uint16_t key,
    const struct zw_svc_key *form)
{
	return form == zw_svc_key_find(codes, key) &&
	    (key == ZW_SVC_MANDATORY ||
		(key >= ZW_SVC_PORT && key <= ZW_SVC_IPV6HINT));
}

const char *
zw_svcb_check(struct zw_bytes rdata, const struct zw_codes *codes)
{
	struct zw_svcb svcb = zw_svcb_unpack(rdata);
	struct zw_cursor c = zw_cursor(svcb.params);
	struct zw_bytes keys, value;

	while (c.left > 0) {
		struct zw_param param = zw_take_param(&c);

		if (param.key < ZW_SVC_ASSIGNED &&
		    !zw_svc_key_find(codes, param.key)->valid(param.value))
			return "a parameter has a malformed value";
	}
	if (zw_svcb_find(&svcb, ZW_SVC_NO_DEFAULT_ALPN, &value) &&
	    !zw_svcb_find(&svcb, ZW_SVC_ALPN, &value))
		return "no-default-alpn needs alpn (RFC 9460 7.1.1)";
	c = zw_cursor(svcb.params);
	if (seek(&c, ZW_SVC_MANDATORY, &keys))
		for (size_t i = 0; i < keys.len; i += 2)
			if (!seek(&c, zw_load16(keys.data + i), &value))
				return "a mandatory key is missing (RFC 9460 "
				       "8)";
	return NULL;
}

/*
 * ds and dnskeyref have private-use keys, so they are checked only in a DELEG.
 */
const char *
zw_deleg_check(struct zw_bytes rdata, const struct zw_codes *codes)
{
	const uint16_t keys[] = { codes->ds, codes->dnskeyref };
	struct zw_svcb svcb = zw_svcb_unpack(rdata);
	struct zw_bytes value;

	for (size_t i = 0; i < ZW_COUNT(keys); i++)
		if (zw_svcb_find(&svcb, keys[i], &value) &&
		    !zw_svc_key_find(codes, keys[i])->valid(value))
			return "ds or dnskeyref has a malformed value";
	return zw_svcb_check(rdata, codes);
}

/* Finds the value behind "key=", which may be a token of its own. */
static int
parse_value(struct zw_parser *p, uint16_t key, struct zw_text *value,
    struct zw_error *e)
{
	struct zw_text rest = p->rest;
	struct zw_token token;

	if (value->len > 0 || !zw_lex(&rest, &token) || !token.joined)
		return 0;
	/* The draft's figure 2 breaks a list inside its quotes. */
	if (!token.unclosed &&
	    (key == p->codes->ds || key == p->codes->dnskeyref))
		p->rest = rest;
	else if (zw_parse_token(p, &token, e) != 0)
		return -1;
	*value = token.text;
	return 0;
}

int
zw_svc_param_parse(struct zw_parser *p, struct zw_text name,
    struct zw_text value, struct zw_error *e)
{
	static const struct zw_doubt escapes = { ZW_RULE_SVCB,
		"escapes in mandatory, port, ech or an address hint make named "
		"refuse this file (RFC 9460 7.2)" };
	size_t start = p->wire->len + 4;
	const struct zw_svc_key *form;
	uint16_t key;

	if ((form = zw_svc_key_parse(p->codes, name, &key)) == NULL)
		return zw_parse_refuse(name, "a parameter name or keyNNNNN", e);
	zw_put16(p->wire, key);
	zw_put16(p->wire, 0);
	if (forbids_escapes(p->codes, key, form) &&
	    memchr(value.at, '\\', value.len) != NULL)
		p->doubt = &escapes;
	p->scratch->len = 0;
	if (zw_unescape(p->scratch, value, e) != 0 ||
	    form->parse(p, zw_text_of(zw_buf_bytes(p->scratch)), e) != 0)
		return zw_fail_within(e, "%.*s", ZW_SHOW(name));
	if (zw_buf_check(p->wire, e) != 0)
		return -1;
	if (p->wire->len - p->start > UINT16_MAX)
		return zw_fail(e, "the RDATA would exceed 65535 octets");
	zw_store16(p->wire->data + start - 2, (uint16_t)(p->wire->len - start));
	if (form->valid((struct zw_bytes){ p->wire->data + start,
		p->wire->len - start }))
		return 0;
	if (p->wire->len == start)
		return zw_fail(e, "%.*s cannot be empty", ZW_SHOW(name));
	return zw_fail(e, "%.*s cannot have the value \"%.*s\"", ZW_SHOW(name),
	    ZW_SHOW(value));
}

static int
parse_param(struct zw_parser *p, struct zw_error *e)
{
	struct zw_text word, name, value;
	uint16_t key;

	if (zw_parse_word(p, &word, e) != 0)
		return -1;
	value = word;
	zw_text_split(&value, '=', &name);
	if (name.len == word.len)
		value = zw_text("");
	else if (zw_svc_key_parse(p->codes, name, &key) != NULL &&
	    parse_value(p, key, &value, e) != 0)
		return -1;
	return zw_svc_param_parse(p, name, value, e);
}

static int
by_key(const void *a, const void *b)
{
	const struct zw_param *x = a, *y = b;

	return ZW_ORDER(x->key, y->key);
}

static int
refuse_repeat(const struct zw_codes *codes, uint16_t key, struct zw_error *e)
{
	const char *name = zw_svc_key_find(codes, key)->name;

	return name != NULL ? zw_fail(e, "%s is repeated", name) :
			      zw_fail(e, "key%u is repeated", key);
}

static int
sort_params(struct zw_parser *p, size_t start, size_t count, struct zw_error *e)
{
	struct zw_param few[16];
	struct zw_param *params =
	    count <= ZW_COUNT(few) ? few : zw_alloc(count, sizeof(*params), e);
	struct zw_cursor c;
	int status = 0;

	if (params == NULL)
		return -1;
	p->scratch->len = 0;
	zw_put(p->scratch, p->wire->data + start, p->wire->len - start);
	c = zw_cursor(zw_buf_bytes(p->scratch));
	for (size_t i = 0; i < count; i++)
		params[i] = zw_take_param(&c);
	qsort(params, count, sizeof(*params), by_key);
	p->wire->len = start;
	for (size_t i = 0; i < count; i++) {
		if (i > 0 && params[i].key == params[i - 1].key)
			status = refuse_repeat(p->codes, params[i].key, e);
		zw_put16(p->wire, params[i].key);
		zw_put16(p->wire, (uint16_t)params[i].value.len);
		zw_put_bytes(p->wire, params[i].value);
	}
	if (params != few)
		free(params);
	return zw_buf_check(p->scratch, e) != 0 ? -1 : status;
}

int
zw_svc_params_sort(struct zw_parser *p, size_t start, struct zw_error *e)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(p->wire));
	size_t count = 0;

	if (p->wire->len == start)
		return 0;
	for (zw_take(&c, start); c.left > 0; count++)
		zw_take_param(&c);
	return count > 1 ? sort_params(p, start, count, e) : 0;
}

static int
parse_params(struct zw_parser *p, struct zw_error *e)
{
	size_t start = p->wire->len;

	while (zw_lex_more(p->rest))
		if (parse_param(p, e) != 0)
			return -1;
	return zw_svc_params_sort(p, start, e);
}

static bool
scan_params(struct zw_scan *s)
{
	for (int last = -1; s->c.left > 0;) {
		int key = zw_take_param(&s->c).key;

		if (key <= last)
			return false;
		last = key;
	}
	return true;
}

/*
 * Knot 3.2 and ldns 1.8 misread the escapes of RFC 9460 A.1, and would load
 * other octets than were signed.
 */
static bool
needs_list_escapes(struct zw_bytes alpn)
{
	struct zw_cursor c = zw_cursor(alpn);

	while (c.left > 0) {
		struct zw_bytes id = zw_take_string(&c);

		if (memchr(id.data, ',', id.len) != NULL ||
		    memchr(id.data, '\\', id.len) != NULL)
			return true;
	}
	return false;
}

static bool
print_params(struct zw_buf *b, struct zw_scan *s)
{
	while (s->c.left > 0) {
		struct zw_param param = zw_take_param(&s->c);
		const struct zw_svc_key *form =
		    zw_svc_key_print(b, s->style, param.key,
			!zw_svc_key_find(s->style.codes, param.key)
			     ->valid(param.value));

		if (param.key == ZW_SVC_ALPN && needs_list_escapes(param.value))
			return false;
		if (param.value.len > 0) {
			zw_put8(b, '=');
			form->print(b, param.value, s->style);
		}
		if (s->c.left > 0)
			zw_put8(b, ' ');
	}
	return true;
}

const struct zw_kind zw_svc_params_kind = { .parse = parse_params,
	.scan = scan_params,
	.print = print_params };
