#include "dns/rdata.h"

#include "base/codec.h"
#include "base/octets.h"

static bool
has_fields(const struct zw_type *type)
{
	return type != NULL && type->fields[0].name != NULL;
}

static bool
is_private(const struct zw_codes *codes, uint16_t code)
{
	return (code != ZW_TALINK && zw_type_has(codes, code, ZW_DRAFT)) ||
	    zw_ietf_type_find(codes, code) != NULL;
}

/* The row that has the fields of CODE, even if it is written by number. */
static const struct zw_type *
find_fields(const struct zw_codes *codes, uint16_t code)
{
	const struct zw_type *type = zw_type_find(codes, code);

	return type != NULL ? type : zw_ietf_type_find(codes, code);
}

int
zw_rdata_check(const struct zw_codes *codes, uint16_t code,
    struct zw_bytes rdata, struct zw_error *e)
{
	const struct zw_type *type = find_fields(codes, code);
	struct zw_scan s = { zw_cursor(rdata), rdata.data };
	const char *cause;

	if (!has_fields(type))
		return 0;
	for (const struct zw_field *f = type->fields; f->name != NULL; f++) {
		if (f->optional && s.c.left == 0)
			break;
		if (!zw_scan_field(&s, f->kind))
			return zw_fail(e, "%s %s: malformed or cut short",
			    type->mnemonic, f->name);
	}
	if (s.c.left > 0)
		return zw_fail(e, "%s: %zu octets follow the last field",
		    type->mnemonic, s.c.left);
	if (type->check != NULL && (cause = type->check(rdata, codes)) != NULL)
		return zw_fail_as(e,
		    code == ZW_DS || code == ZW_CDS ? ZW_E_DS_LENGTH :
						      ZW_E_OTHER,
		    "%s: %s", type->mnemonic, cause);
	return 0;
}

bool
zw_rdata_is_opaque(const struct zw_codes *codes, uint16_t type,
    struct zw_bytes rdata)
{
	struct zw_error ignored;

	return is_private(codes, type) &&
	    zw_rdata_check(codes, type, rdata, &ignored) != 0;
}

static bool
starts_with_number(struct zw_text rest)
{
	struct zw_token token;
	uint32_t number;

	return zw_lex(&rest, &token) && !token.quoted &&
	    zw_number_parse(token.text, UINT32_MAX, &number);
}

/* Takes the "\#" of RFC 3597 5, if it is next.  In TXT it may be a string. */
static bool
skip_generic_mark(struct zw_parser *p, uint16_t type)
{
	struct zw_text rest = p->rest;
	struct zw_token token;

	while (rest.len > 0 && (rest.at[0] == ' ' || rest.at[0] == '\t'))
		rest = (struct zw_text){ rest.at + 1, rest.len - 1 };
	if (rest.len == 0 || (uint8_t)(rest.at[0] - '0') < 10 ||
	    zw_lower((uint8_t)rest.at[0]) >= 'a')
		return false;
	if (!zw_lex(&rest, &token) || token.quoted ||
	    !zw_text_is(token.text, "\\#") ||
	    (type == ZW_TXT && !starts_with_number(rest)))
		return false;
	p->rest = rest;
	return true;
}

static int
parse_generic(struct zw_parser *p, struct zw_error *e)
{
	uint32_t len;

	if (zw_parse_number(p, UINT16_MAX, &len, e) != 0)
		return zw_fail(e, "length after \\#: %s", e->text);
	if (zw_lex_more(p->rest) && zw_parse_field(p, &zw_hex_kind, e) != 0)
		return -1;
	if (zw_buf_check(p->wire, e) != 0)
		return -1;
	if (p->wire->len - p->start != len)
		return zw_fail(e, "\\# announces %" PRIu32 " octets, not %zu",
		    len, p->wire->len - p->start);
	return 0;
}

/* The delete form as RFC 8078 4 printed it before erratum 5049. */
static bool
parse_first_delete(struct zw_parser *p, uint16_t code)
{
	const uint8_t wire[5] = { [2] = code == ZW_CDS ? 0 : 3 };
	const char *digit = code == ZW_CDS ? "0000" : "0300";
	struct zw_text rest = p->rest;
	struct zw_token token;

	if (code != ZW_CDS && code != ZW_CDNSKEY)
		return false;
	for (; *digit != '\0'; digit++)
		if (!zw_lex(&rest, &token) || token.quoted ||
		    token.text.len != 1 || token.text.at[0] != *digit)
			return false;
	if (zw_lex_more(rest))
		return false;
	p->rest = rest;
	zw_put(p->wire, wire, sizeof(wire));
	return true;
}

static int
parse_fields(struct zw_parser *p, uint16_t code, struct zw_error *e)
{
	const struct zw_type *type = find_fields(p->codes, code);
	struct zw_token extra;

	for (size_t row = 0; type == NULL && row < ZW_READ_ONLY_TYPES; row++)
		if (zw_read_only_types[row].code == code)
			type = &zw_read_only_types[row].type;
	if (parse_first_delete(p, code))
		return 0;
	if (type == NULL && code == ZW_DELEGPARAM_PRIVATE)
		return zw_fail_as(e, ZW_E_IETF_DELEG,
		    "TYPE65433 needs its RDATA as \\# length hex; if it is a "
		    "DELEGPARAM, "
		    "write that, or set the code DELEGPARAM=65433");
	if (!has_fields(type))
		return zw_fail(e, "%s needs its RDATA as \\# length hex",
		    ZW_TYPE(p->codes, code));
	for (const struct zw_field *f = type->fields; f->name != NULL; f++) {
		if (f->optional && !zw_lex_more(p->rest))
			break;
		if (zw_parse_field(p, f->kind, e) != 0)
			return zw_fail_within(e, "%s %s", type->mnemonic,
			    f->name);
	}
	if (!zw_lex(&p->rest, &extra))
		return 0;
	if (!extra.quoted && zw_is_foreign_comment(extra.text))
		return zw_fail(e, ZW_FOREIGN_COMMENT);
	return zw_fail(e, "%s: \"%.*s\" follows the last field", type->mnemonic,
	    ZW_SHOW(extra.text));
}

int
zw_rdata_parse(struct zw_parser *p, uint16_t type, bool *generic,
    struct zw_error *e)
{
	struct zw_bytes rdata;

	p->start = p->wire->len;
	*generic = skip_generic_mark(p, type);
	if ((*generic ? parse_generic(p, e) : parse_fields(p, type, e)) != 0)
		return -1;
	if (zw_buf_room(p->wire, 0) == NULL || p->wire->failed ||
	    p->scratch->failed)
		return zw_fail_memory(e);
	rdata.data = p->wire->data + p->start;
	if ((rdata.len = p->wire->len - p->start) > UINT16_MAX)
		return zw_fail(e, "%s: the RDATA has %zu octets, over 65535",
		    ZW_TYPE(p->codes, type), rdata.len);
	if (*generic && is_private(p->codes, type))
		return 0;
	return zw_rdata_check(p->codes, type, rdata, e);
}

struct zw_bytes
zw_rdata_bitmap(const struct zw_codes *codes, uint16_t code,
    struct zw_bytes rdata)
{
	struct zw_scan s = { zw_cursor(rdata), rdata.data };

	if ((code != ZW_NSEC && code != ZW_NSEC3 && code != ZW_CSYNC &&
		code != codes->nsec2) ||
	    zw_rdata_is_opaque(codes, code, rdata))
		return (struct zw_bytes){ 0 };
	for (const struct zw_field *f = zw_type_find(codes, code)->fields;
	     f->kind != &zw_bitmap_kind; f++)
		zw_scan_field(&s, f->kind);
	return zw_take_rest(&s.c);
}

bool
zw_rdata_print(struct zw_buf *b, struct zw_style style, uint16_t code,
    struct zw_bytes rdata)
{
	const struct zw_type *type = zw_type_find(style.codes, code);
	struct zw_scan s = { zw_cursor(rdata), rdata.data, style };
	size_t start = b->len;

	if (!has_fields(type) ||
	    ((type->traits & ZW_DRAFT) != 0 &&
		zw_rdata_is_opaque(style.codes, code, rdata)))
		return false;
	for (const struct zw_field *f = type->fields; f->name != NULL; f++) {
		if (f->optional && s.c.left == 0)
			break;
		if (f != type->fields)
			zw_put8(b, ' ');
		if (!f->kind->print(b, &s)) {
			b->len = start;
			return false;
		}
	}
	return true;
}

void
zw_rdata_print_generic(struct zw_buf *b, struct zw_bytes rdata)
{
	zw_puts(b, "\\# ");
	zw_put_number(b, rdata.len);
	if (rdata.len > 0)
		zw_put8(b, ' ');
	zw_encode(b, ZW_HEX, rdata);
}

/* The octets from start up to end. */
struct span {
	size_t start, end;
};

/* What the canonical form lower-cases.  No type has a gap between its names. */
static struct span
folded_span(uint16_t type, struct zw_bytes rdata)
{
	struct zw_scan s = { zw_cursor(rdata), rdata.data };
	struct span span = { 0, 0 };

	if (type >= ZW_NEAR_TYPES ||
	    (zw_near_types[type].traits & ZW_LOWERCASE) == 0)
		return span;
	for (const struct zw_field *f = zw_near_types[type].fields;
	     f->name != NULL && s.c.left > 0; f++) {
		size_t start = rdata.len - s.c.left;

		if (!zw_scan_field(&s, f->kind) || f->kind != &zw_name_kind)
			continue;
		if (span.end == 0)
			span.start = start;
		span.end = rdata.len - s.c.left;
	}
	return span;
}

void
zw_put_canonical(struct zw_buf *b, uint16_t type, struct zw_bytes rdata)
{
	struct span span = folded_span(type, rdata);
	size_t start = b->len;

	zw_put_bytes(b, rdata);
	if (!b->failed)
		zw_lower_all(b->data + start + span.start,
		    span.end - span.start);
}

/*
 * Up to their first difference the two have one layout, so the names of one
 * show where to ignore case in both.
 */
int
zw_rdata_compare(uint16_t type, struct zw_bytes a, struct zw_bytes b)
{
	size_t shared = ZW_MIN(a.len, b.len);
	struct span span = { 0, SIZE_MAX };

	for (size_t i = 0; i < shared; i++) {
		uint8_t x = a.data[i], y = b.data[i];

		if (x == y)
			continue;
		if (zw_lower(x) == x && zw_lower(y) == y)
			return ZW_ORDER(x, y);
		if (span.end == SIZE_MAX)
			span = folded_span(type, a);
		if (i < span.start || i >= span.end)
			return ZW_ORDER(x, y);
		if (zw_lower(x) != zw_lower(y))
			return ZW_ORDER(zw_lower(x), zw_lower(y));
	}
	return ZW_ORDER(a.len, b.len);
}
