/*
 * A parent, its children's captures and a state, with a NUL between them.
 * Children that can be read can be judged, and the state then reads again.
 */
#include "cds/cds.h"
#include "dnssec/ds.h"
#include "fuzz.h"

static struct zw_input
input_of(const struct zw_bytes *text)
{
	static const char *const name = "input";

	return (struct zw_input){ &name, text, 1, .no_include = true };
}

static void
judge(const struct zw_cds_params *params)
{
	struct zw_cds_result result = { 0 };
	struct zw_buf text = { 0 };
	struct zw_output out = { .memory = &text };
	struct zw_cds_state again = { 0 };
	struct zw_error e;

	REQUIRE(zw_cds_judge(params, &result, &e) == 0 &&
		zw_cds_write(params, &result, &out, &e) == 0,
	    e.text);
	REQUIRE(zw_cds_state_parse(&again, "again",
		    zw_text_of(zw_buf_bytes(&result.state)), &e) == 0,
	    e.text);
	zw_cds_state_free(&again);
	zw_buf_free(&text);
	zw_cds_result_free(&result);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{

	struct zw_ctx ctx = zw_ctx_default(FUZZ_NOW);
	struct zw_text rest = { (const char *)data, size }, part;
	struct zw_bytes parts[3] = { { data }, { data }, { data } };
	struct zw_input zone = input_of(&parts[0]),
			children = input_of(&parts[1]);
	struct zw_cds_captures captures = { 0 };
	struct zw_cds_state state = { 0 };
	struct zw_store *parent;
	bool has_state;
	struct zw_error e;

	ctx = zw_ctx_waiving(&ctx, ZW_OF_CDS);
	for (size_t i = 0;
	     i < ZW_COUNT(parts) && zw_text_split(&rest, '\0', &part); i++)
		parts[i] =
		    (struct zw_bytes){ (const uint8_t *)part.at, part.len };
	parent = zw_cds_parent_load(&ctx, &zone, &e);
	has_state =
	    zw_cds_state_parse(&state, "state", zw_text_of(parts[2]), &e) == 0;
	if (zw_cds_captures_load(&captures, &ctx, &children, &e) == 0 &&
	    parent != NULL)
		judge(&(struct zw_cds_params){ parent, &captures,
		    has_state ? &state : NULL, .digests = 1U << ZW_DS_SHA256,
		    .style.codes = &ctx.codes,
		    .format = (enum zw_cds_format)(size % 3) });
	zw_store_free(parent);
	zw_cds_captures_free(&captures);
	zw_cds_state_free(&state);
	return 0;
}
