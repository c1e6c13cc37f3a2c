/* A type code and wire RDATA: what passes its check comes back from text. */
#include "fuzz.h"

static void
round_trip(struct zw_style style, uint16_t type, struct zw_bytes rdata)
{
	struct zw_buf text = { 0 }, wire = { 0 }, scratch = { 0 };
	struct zw_parser p = { .codes = style.codes,
		.wire = &wire,
		.scratch = &scratch };
	struct zw_error e;
	bool generic;

	if (style.form == ZW_FORM_GENERIC_ALL ||
	    !zw_rdata_print(&text, style, type, rdata))
		zw_rdata_print_generic(&text, rdata);
	p.rest = zw_text(zw_buf_text(&text));
	REQUIRE(p.rest.len == text.len, zw_buf_text(&text));
	for (size_t i = 0; i < text.len; i++)
		REQUIRE(text.data[i] >= ' ', zw_buf_text(&text));
	REQUIRE(zw_rdata_parse(&p, type, &generic, &e) == 0, e.text);
	REQUIRE(zw_bytes_equal(zw_buf_bytes(&wire), rdata), zw_buf_text(&text));
	zw_buf_free(&text);
	zw_buf_free(&wire);
	zw_buf_free(&scratch);
}

static void
check_canonical(const struct zw_codes *codes, uint16_t type,
    struct zw_bytes rdata)
{
	struct zw_buf form = { 0 };
	struct zw_error e;

	zw_put_canonical(&form, type, rdata);
	REQUIRE(form.len == rdata.len, "the canonical form has another length");
	for (size_t i = 0; i < form.len; i++)
		REQUIRE(zw_lower(form.data[i]) == zw_lower(rdata.data[i]),
		    "the canonical form differs in more than case");
	REQUIRE(zw_rdata_check(codes, type, zw_buf_bytes(&form), &e) == 0,
	    e.text);
	REQUIRE(zw_rdata_compare(type, rdata, zw_buf_bytes(&form)) == 0,
	    "the canonical form sorts elsewhere");
	zw_buf_free(&form);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct zw_ctx ctx = zw_ctx_default(FUZZ_NOW);
	struct zw_cursor c = zw_cursor((struct zw_bytes){ data, size });
	uint16_t type = zw_take16(&c);
	struct zw_bytes rdata = zw_take_rest(&c);
	struct zw_error e;

	if (c.overrun || rdata.len > UINT16_MAX || zw_type_is_meta(type) ||
	    zw_rdata_check(&ctx.codes, type, rdata, &e) != 0)
		return 0;
	for (enum zw_form form = ZW_FORM_NATIVE; form <= ZW_FORM_GENERIC_ALL;
	     form++)
		round_trip((struct zw_style){ &ctx.codes, form }, type, rdata);
	check_canonical(&ctx.codes, type, rdata);
	return 0;
}
