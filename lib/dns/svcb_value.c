/* The values of service parameters. */
#include "base/codec.h"
#include "dns/svcb.h"

static int
parse_opaque(struct zw_parser *p, struct zw_text value, struct zw_error *e)
{
	zw_put(p->wire, value.at, value.len);
	return zw_buf_check(p->wire, e);
}

static bool
valid_opaque(struct zw_bytes value)
{
	(void)value;
	return true;
}

static bool
valid_empty(struct zw_bytes value)
{
	return value.len == 0;
}

static bool
valid_dohpath(struct zw_bytes value)
{
	return value.len > 0 && value.data[0] == '/';
}

static void
print_opaque(struct zw_buf *b, struct zw_bytes value, struct zw_style style)
{
	(void)style;
	zw_put_quoted(b, value);
}

static int
by_octets(const void *a, const void *b)
{
	return memcmp(a, b, 2);
}

int
zw_svc_keys_sort(struct zw_buf *b, size_t start, struct zw_error *e)
{
	if (zw_buf_check(b, e) != 0)
		return -1;
	qsort(b->data + start, (b->len - start) / 2, 2, by_octets);
	return 0;
}

static int
parse_mandatory(struct zw_parser *p, struct zw_text value, struct zw_error *e)
{
	size_t start = p->wire->len;
	struct zw_text item;
	uint16_t key;

	while (zw_text_split(&value, ',', &item)) {
		if (zw_svc_key_parse(p->codes, item, &key) == NULL)
			return zw_parse_refuse(item, "a parameter name", e);
		zw_put16(p->wire, key);
	}
	return zw_svc_keys_sort(p->wire, start, e);
}

static bool
valid_mandatory(struct zw_bytes value)
{
	struct zw_cursor c = zw_cursor(value);
	uint16_t last = ZW_SVC_MANDATORY;

	do {
		uint16_t key = zw_take16(&c);

		if (key <= last)
			return false;
		last = key;
	} while (c.left > 0);
	return true;
}

static void
print_mandatory(struct zw_buf *b, struct zw_bytes value, struct zw_style style)
{
	for (size_t i = 0; i < value.len; i += 2) {
		if (i > 0)
			zw_put8(b, ',');
		zw_svc_key_print(b, style, zw_load16(value.data + i), false);
	}
}

/* RFC 9460 A.1: the list has a second level of escapes, for its commas. */
static int
parse_alpn(struct zw_parser *p, struct zw_text value, struct zw_error *e)
{
	for (size_t i = 0; i <= value.len; i++) {
		uint8_t id[UINT8_MAX];
		size_t len = 0;

		for (; i < value.len && value.at[i] != ','; i++) {
			if (value.at[i] == '\\' && ++i == value.len)
				return zw_fail(e, "ends in a backslash");
			if (len == sizeof(id))
				return zw_fail(e, "an item exceeds 255 octets");
			id[len++] = (uint8_t)value.at[i];
		}
		zw_put8(p->wire, (uint8_t)len);
		zw_put(p->wire, id, len);
	}
	return 0;
}

static bool
valid_alpn(struct zw_bytes value)
{
	struct zw_cursor c = zw_cursor(value);

	while (zw_take_string(&c).len > 0)
		if (c.left == 0)
			return true;
	return false;
}

static void
print_alpn(struct zw_buf *b, struct zw_bytes value, struct zw_style style)
{
	struct zw_cursor c = zw_cursor(value);

	(void)style;
	zw_put8(b, '"');
	while (c.left > 0) {
		zw_put_escaped(b, zw_take_string(&c));
		zw_put8(b, c.left > 0 ? ',' : '"');
	}
}

/* Lists of a fixed-size kind of field, parted by commas. */
static int
parse_list(struct zw_parser *p, struct zw_text value,
    const struct zw_kind *kind, struct zw_error *e)
{
	struct zw_text item;

	while (zw_text_split(&value, ',', &item))
		if (!kind->word(p, item))
			return zw_parse_refuse(item, kind->what, e);
	return 0;
}

static void
print_list(struct zw_buf *b, struct zw_bytes value, const struct zw_kind *kind,
    struct zw_style style)
{
	struct zw_scan s = { zw_cursor(value), value.data, style };

	while (kind->print(b, &s) && s.c.left > 0)
		zw_put8(b, ',');
}

#define LIST_VALUE(id, kind, max)                                        \
	static int parse_##id(struct zw_parser *p, struct zw_text value, \
	    struct zw_error *e)                                          \
	{                                                                \
		return parse_list(p, value, &(kind), e);                 \
	}                                                                \
	static bool valid_##id(struct zw_bytes value)                    \
	{                                                                \
		return value.len > 0 && value.len <= (max) &&            \
		    value.len % (kind).size == 0;                        \
	}                                                                \
	static void print_##id(struct zw_buf *b, struct zw_bytes value,  \
	    struct zw_style style)                                       \
	{                                                                \
		print_list(b, value, &(kind), style);                    \
	}

LIST_VALUE(port, zw_u16_kind, 2)
LIST_VALUE(ipv4, zw_ipv4_kind, UINT16_MAX)
LIST_VALUE(ipv6, zw_ipv6_kind, UINT16_MAX)

static int
parse_ech(struct zw_parser *p, struct zw_text value, struct zw_error *e)
{
	if (!zw_decode(p->wire, ZW_BASE64, value))
		return zw_parse_refuse(value, "base 64", e);
	return 0;
}

static void
print_ech(struct zw_buf *b, struct zw_bytes value, struct zw_style style)
{
	(void)style;
	zw_encode(b, ZW_BASE64, value);
}

static bool
valid_ds_item(struct zw_bytes ds)
{
	size_t digest = ds.len > 4 ? zw_ds_digest_len(ds.data[3]) : 0;

	return ds.len > 4 && ds.len <= UINT8_MAX &&
	    (digest == 0 || ds.len == 4 + digest);
}

static int
parse_ds_item(struct zw_parser *p, struct zw_text word, struct zw_error *e)
{
	static const struct zw_kind *const numbers[] = { &zw_u16_kind,
		&zw_algorithm_kind, &zw_digest_kind };
	struct zw_text rest = word, part;
	size_t start = p->wire->len + 1, len;

	zw_put8(p->wire, 0);
	for (size_t i = 0; i < ZW_COUNT(numbers); i++)
		if (!zw_text_split(&rest, ':', &part) ||
		    !numbers[i]->word(p, part))
			rest.len = 0;
	if (rest.len == 0 || !zw_decode(p->wire, ZW_HEX, rest))
		return zw_parse_refuse(word, "tag:algorithm:type:digest", e);
	if (zw_buf_check(p->wire, e) != 0)
		return -1;
	len = p->wire->len - start;
	if (!valid_ds_item((struct zw_bytes){ p->wire->data + start, len }))
		return zw_fail(e, "the digest in \"%.*s\" has the wrong length",
		    ZW_SHOW(word));
	p->wire->data[start - 1] = (uint8_t)len;
	return 0;
}

static int
parse_ds(struct zw_parser *p, struct zw_text value, struct zw_error *e)
{
	struct zw_text word;

	while (zw_text_word(&value, &word))
		if (parse_ds_item(p, word, e) != 0)
			return -1;
	return 0;
}

static bool
valid_ds(struct zw_bytes value)
{
	struct zw_cursor c = zw_cursor(value);

	while (valid_ds_item(zw_take_string(&c)))
		if (c.left == 0)
			return true;
	return false;
}

static void
print_ds(struct zw_buf *b, struct zw_bytes value, struct zw_style style)
{
	struct zw_cursor c = zw_cursor(value);

	(void)style;
	zw_put8(b, '"');
	while (c.left > 0) {
		struct zw_cursor ds = zw_cursor(zw_take_string(&c));

		zw_put_number(b, zw_take16(&ds));
		for (size_t i = 0; i < 2; i++) {
			zw_put8(b, ':');
			zw_put_number(b, zw_take8(&ds));
		}
		zw_put8(b, ':');
		zw_encode(b, ZW_HEX, zw_take_rest(&ds));
		zw_put8(b, c.left > 0 ? ' ' : '"');
	}
}

static int
parse_names(struct zw_parser *p, struct zw_text value, struct zw_error *e)
{
	uint8_t name[ZW_NAME_MAX];
	struct zw_text word;

	while (zw_text_word(&value, &word)) {
		if (zw_name_parse(name, word, p->origin, e) != 0)
			return -1;
		zw_put_bytes(p->wire, zw_name_bytes(name));
	}
	return 0;
}

static bool
valid_names(struct zw_bytes value)
{
	struct zw_scan s = { zw_cursor(value), value.data };

	return zw_scan_field(&s, &zw_names_kind);
}

static void
print_names(struct zw_buf *b, struct zw_bytes value, struct zw_style style)
{
	struct zw_cursor c = zw_cursor(value);

	(void)style;
	zw_put8(b, '"');
	while (c.left > 0) {
		const char *text = ZW_NAME(zw_take_name(&c));

		zw_put_escaped(b,
		    (struct zw_bytes){ (const uint8_t *)text, strlen(text) });
		zw_put8(b, c.left > 0 ? ' ' : '"');
	}
}

enum {
	ROW_DS = ZW_SVC_ASSIGNED,
	ROW_DNSKEYREF,
	ROW_UNKNOWN
};

static const struct zw_svc_key rows[] = {
	{ "mandatory", parse_mandatory, valid_mandatory, print_mandatory },
	{ "alpn", parse_alpn, valid_alpn, print_alpn },
	{ "no-default-alpn", parse_opaque, valid_empty, print_opaque },
	{ "port", parse_port, valid_port, print_port },
	{ "ipv4hint", parse_ipv4, valid_ipv4, print_ipv4 },
	{ "ech", parse_ech, valid_opaque, print_ech },
	{ "ipv6hint", parse_ipv6, valid_ipv6, print_ipv6 },
	{ "dohpath", parse_opaque, valid_dohpath, print_opaque },
	{ "ohttp", parse_opaque, valid_empty, print_opaque },
	[ROW_DS] = { "ds", parse_ds, valid_ds, print_ds },
	{ "dnskeyref", parse_names, valid_names, print_names },
	{ NULL, parse_opaque, valid_opaque, print_opaque },
};

static int
parse_groups(struct zw_parser *p, struct zw_text value, struct zw_error *e)
{
	return parse_list(p, value, &zw_u16_kind, e);
}

/* No group may come twice (draft-ietf-tls-key-share-prediction 3.1). */
static bool
valid_groups(struct zw_bytes value)
{
	uint8_t seen[(UINT16_MAX + 1) / 8] = { 0 };

	for (size_t i = 0; i + 1 < value.len; i += 2) {
		uint16_t group = zw_load16(value.data + i);

		if ((seen[group / 8] >> group % 8 & 1) != 0)
			return false;
		seen[group / 8] |= (uint8_t)(1 << group % 8);
	}
	return value.len > 0;
}

/* A list of segments, which is empty for the root path. */
static int
parse_docpath(struct zw_parser *p, struct zw_text value, struct zw_error *e)
{
	return value.len > 0 ? parse_alpn(p, value, e) : 0;
}

static bool
valid_docpath(struct zw_bytes value)
{
	return value.len == 0 || valid_alpn(value);
}

/* From ZW_SVC_ASSIGNED on: read by name, but written by number. */
static const struct zw_svc_key newer[] = {
	{ "tls-supported-groups", parse_groups, valid_groups },
	{ "docpath", parse_docpath, valid_docpath },
};

const struct zw_svc_key *
zw_svc_key_find(const struct zw_codes *codes, uint16_t key)
{
	if (key < ZW_SVC_ASSIGNED)
		return &rows[key];
	if (key == codes->ds)
		return &rows[ROW_DS];
	return &rows[key == codes->dnskeyref ? ROW_DNSKEYREF : ROW_UNKNOWN];
}

const struct zw_svc_key *
zw_svc_key_parse(const struct zw_codes *codes, struct zw_text text,
    uint16_t *key)
{
	uint32_t number;

	for (size_t row = 0; row < ROW_UNKNOWN; row++) {
		if (!zw_text_is(text, rows[row].name))
			continue;
		*key = (uint16_t)row;
		if (row >= ROW_DS)
			*key = row == ROW_DS ? codes->ds : codes->dnskeyref;
		return &rows[row];
	}
	for (size_t row = 0; row < ZW_COUNT(newer); row++) {
		if (zw_text_is(text, newer[row].name)) {
			*key = (uint16_t)(ZW_SVC_ASSIGNED + row);
			return &newer[row];
		}
	}
	if (!zw_text_skip(&text, "key") ||
	    !zw_number_parse(text, UINT16_MAX, &number) ||
	    (text.len > 1 && text.at[0] == '0'))
		return NULL;
	*key = (uint16_t)number;
	return &rows[ROW_UNKNOWN];
}

/* BIND 9.18 does not know ohttp, nor do NSD 4.6 and Knot 3.2 know dohpath. */
const struct zw_svc_key *
zw_svc_key_print(struct zw_buf *b, struct zw_style style, uint16_t key,
    bool by_number)
{
	const struct zw_svc_key *form = zw_svc_key_find(style.codes, key);

	if (by_number || form->name == NULL || key == ZW_SVC_OHTTP ||
	    (style.form != ZW_FORM_NATIVE && key >= ZW_SVC_DOHPATH)) {
		zw_puts(b, "key");
		zw_put_number(b, key);
		return &rows[ROW_UNKNOWN];
	}
	zw_puts(b, form->name);
	return form;
}
