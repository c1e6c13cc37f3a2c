/* Properties of every row of the type table, on RDATA made from the row. */
#include "dns/rdata.h"

#include "check.h"

#define SAMPLES 150
#define ATTEMPTS 20000

static struct zw_codes codes;

/* Often small or a letter, so that lengths fit and case matters. */
static void
put_octets(struct zw_buf *b, size_t count)
{
	static const char awkward[] = "aAbBzZ@[`{\"\\;().$#/ \n,=09";

	while (count-- > 0) {
		uint32_t way = random_below(4);

		zw_put8(b,
		    way == 0 ?
			(uint8_t)random_below(256) :
			way == 1 ?
			(uint8_t)awkward[random_below(sizeof(awkward) - 1)] :
			(uint8_t)random_below(4));
	}
}

static void
put_string(struct zw_buf *b, uint32_t len)
{
	zw_put8(b, (uint8_t)len);
	put_octets(b, len);
}

static void
put_name(struct zw_buf *b)
{
	for (uint32_t labels = random_below(4); labels > 0; labels--)
		put_string(b, 1 + random_below(random_below(8) == 0 ? 63 : 3));
	zw_put8(b, 0);
}

static void
put_location(struct zw_buf *b)
{
	const uint32_t degree = 3600000;

	zw_put8(b, 0);
	for (int i = 0; i < 3; i++)
		zw_put8(b, (uint8_t)(random_below(10) << 4 | random_below(10)));
	zw_put32(b, 0x80000000 - 90 * degree + random_below(180 * degree + 1));
	zw_put32(b, 0x80000000 - 180 * degree + random_below(360 * degree + 1));
	put_random(b, 4);
}

static void
put_parameters(struct zw_buf *b)
{
	static const uint8_t lengths[] = { 0, 2, 2, 3, 4, 8, 16 };
	const uint16_t keys[] = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 667, codes.ds,
		codes.dnskeyref };

	for (size_t i = 0; i < ZW_COUNT(keys); i++) {
		uint8_t len = lengths[random_below(ZW_COUNT(lengths))];

		if (random_below(6) != 0)
			continue;
		zw_put16(b, keys[i]);
		zw_put16(b, len);
		put_octets(b, len);
	}
}

/* A guess, which the kind's own check then judges. */
static void
put_guess(struct zw_buf *b, const struct zw_kind *kind)
{
	uint32_t way = random_below(5);

	if (kind->scan == NULL) {
		put_octets(b, kind->size);
	} else if (kind == &zw_loc_kind) {
		put_location(b);
	} else if (kind == &zw_svc_params_kind) {
		put_parameters(b);
	} else if (kind == &zw_name_kind || way == 0) {
		put_name(b);
	} else if (way == 1) {
		put_string(b, random_below(random_below(8) == 0 ? 256 : 8));
	} else {
		put_octets(b, random_below(way == 2 ? 70 : 18));
	}
}

static void
put_field(struct zw_buf *b, const struct zw_kind *kind)
{
	size_t start = b->len;

	for (int i = 0; i < ATTEMPTS; i++) {
		struct zw_scan s;

		b->len = start;
		put_guess(b, kind);
		s.c = zw_cursor((struct zw_bytes){ b->data + start,
		    b->len - start });
		s.rdata = b->data;
		if (zw_scan_field(&s, kind) && s.c.left == 0)
			return;
		/* An earlier field may have left this one no valid form. */
		if (kind == &zw_gateway_kind && b->data[1] > 3)
			return;
	}
}

static bool
make_rdata(struct zw_buf *b, uint16_t code)
{
	const struct zw_field *fields = zw_type_find(&codes, code)->fields;
	struct zw_error e;

	zw_buf_room(b, 0);
	for (int i = 0; i < ATTEMPTS; i++) {
		b->len = 0;
		if (fields->name == NULL)
			put_octets(b, random_below(20));
		for (const struct zw_field *f = fields;
		     f->name != NULL && !(f->optional && random_below(4) == 0);
		     f++)
			put_field(b, f->kind);
		if (zw_rdata_check(&codes, code, zw_buf_bytes(b), &e) == 0)
			return true;
	}
	return false;
}

static bool
reads_back(uint16_t code, struct zw_buf *text, struct zw_bytes rdata)
{
	struct zw_buf wire = { 0 }, scratch = { 0 };
	struct zw_parser p = { .rest = zw_text(zw_buf_text(text)),
		.codes = &codes,
		.wire = &wire,
		.scratch = &scratch };
	struct zw_error e = { "other octets" };
	bool generic;
	bool same = zw_rdata_parse(&p, code, &generic, &e) == 0 &&
	    zw_bytes_equal(zw_buf_bytes(&wire), rdata);

	if (!same)
		printf("# %s %s: %s\n", ZW_TYPE(&codes, code),
		    zw_buf_text(text), e.text);
	zw_buf_free(&wire);
	zw_buf_free(&scratch);
	return same;
}

/* The text is a function of the octets, so equal octets give equal text. */
static void
round_trip(uint16_t code)
{
	struct zw_buf wire = { 0 }, text = { 0 };
	unsigned native = 0;
	bool good = true;

	for (int i = 0; good && i < SAMPLES; i++) {
		const struct zw_style style = { &codes,
			i % 2 == 0 ? ZW_FORM_NATIVE : ZW_FORM_GENERIC };

		good = CHECK(make_rdata(&wire, code));
		text.len = 0;
		if (good &&
		    zw_rdata_print(&text, style, code, zw_buf_bytes(&wire))) {
			native++;
			good =
			    CHECK(reads_back(code, &text, zw_buf_bytes(&wire)));
		}
		text.len = 0;
		zw_rdata_print_generic(&text, zw_buf_bytes(&wire));
		good =
		    good && CHECK(reads_back(code, &text, zw_buf_bytes(&wire)));
	}
	if (!CHECK((native > 0) ==
		(zw_type_find(&codes, code)->fields[0].name != NULL)))
		printf("# %s\n", ZW_TYPE(&codes, code));
	zw_buf_free(&wire);
	zw_buf_free(&text);
}

/* A near copy of A: letters change case, and sometimes one octet its value. */
static void
make_neighbour(struct zw_buf *b, uint16_t code, struct zw_bytes a)
{
	struct zw_error e;

	b->len = 0;
	zw_put_bytes(b, a);
	for (size_t i = 0; i < b->len; i++)
		if ((uint8_t)(zw_lower(b->data[i]) - 'a') < 26 &&
		    random_below(2) == 0)
			b->data[i] ^= 0x20;
	if (b->len > 0 && random_below(2) == 0)
		b->data[random_below((uint32_t)b->len)] =
		    (uint8_t)random_below(128);
	if (zw_rdata_check(&codes, code, zw_buf_bytes(b), &e) != 0)
		CHECK(make_rdata(b, code));
}

static int
sign(int order)
{
	return ZW_ORDER(order, 0);
}

static void
compare(uint16_t code)
{
	struct zw_buf a = { 0 }, b = { 0 }, x = { 0 }, y = { 0 };

	for (int i = 0; i < SAMPLES && CHECK(make_rdata(&a, code)); i++) {
		int order;

		make_neighbour(&b, code, zw_buf_bytes(&a));
		x.len = y.len = 0;
		zw_put_canonical(&x, code, zw_buf_bytes(&a));
		zw_put_canonical(&y, code, zw_buf_bytes(&b));
		order =
		    sign(zw_bytes_compare(zw_buf_bytes(&x), zw_buf_bytes(&y)));
		CHECK(order ==
		    sign(zw_rdata_compare(code, zw_buf_bytes(&a),
			zw_buf_bytes(&b))));
		CHECK(-order ==
		    sign(zw_rdata_compare(code, zw_buf_bytes(&b),
			zw_buf_bytes(&a))));
	}
	zw_buf_free(&a);
	zw_buf_free(&b);
	zw_buf_free(&x);
	zw_buf_free(&y);
}

static void
mnemonic(uint16_t code)
{
	uint16_t read;

	CHECK(zw_type_parse(&codes, zw_text(ZW_TYPE(&codes, code)), &read) &&
	    read == code);
}

/* The list of RFC 4034 6.2, less NSEC (RFC 6840 5.1) and HINFO. */
static void
folding(uint16_t code)
{
	static const uint8_t listed[] = { 2, 3, 4, 5, 6, 7, 8, 9, 12, 14, 15,
		17, 18, 21, 24, 26, 30, 33, 35, 36, 38, 39, 46 };
	struct zw_buf wire = { 0 }, canonical = { 0 };
	bool changed = false;

	for (int i = 0; i < SAMPLES && CHECK(make_rdata(&wire, code)); i++) {
		canonical.len = 0;
		zw_put_canonical(&canonical, code, zw_buf_bytes(&wire));
		changed |= !zw_bytes_equal(zw_buf_bytes(&wire),
		    zw_buf_bytes(&canonical));
	}
	CHECK(changed ==
	    (code < 256 && memchr(listed, code, sizeof(listed)) != NULL));
	zw_buf_free(&wire);
	zw_buf_free(&canonical);
}

static void
each_row(void (*test)(uint16_t code))
{
	for (uint32_t code = 0; code <= UINT16_MAX; code++)
		if (zw_type_find(&codes, (uint16_t)code) != NULL)
			test((uint16_t)code);
}

static void
text_and_wire_form_lose_nothing(void)
{
	each_row(round_trip);
}

static void
order_is_that_of_the_canonical_forms(void)
{
	each_row(compare);
}

static void
only_the_listed_types_are_lower_cased(void)
{
	each_row(folding);
}

static void
each_mnemonic_names_its_own_row(void)
{
	each_row(mnemonic);
}

int
main(void)
{
	codes = zw_ctx_default(0).codes;
	RUN(text_and_wire_form_lose_nothing);
	RUN(order_is_that_of_the_canonical_forms);
	RUN(only_the_listed_types_are_lower_cased);
	RUN(each_mnemonic_names_its_own_row);
	return check_failures > 0;
}
