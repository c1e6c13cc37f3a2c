/*
 * A request or response: one that is read can be checked, written and read
 * again.
 */
#include "rollover/ksr.h"

#include "fuzz.h"

static int
read_text(struct zw_ksr *ksr, const struct zw_ctx *ctx, struct zw_bytes text,
    struct zw_error *e)
{
	const struct zw_input in = { (const char *[]){ "input" }, &text, 1 };

	return zw_ksr_read(ksr, ctx, &in, e);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct zw_ctx ctx = zw_ctx_default(FUZZ_NOW);
	struct zw_ksr ksr = { 0 }, again = { 0 };
	struct zw_buf text = { 0 };
	struct zw_error e;

	if (read_text(&ksr, &ctx, (struct zw_bytes){ data, size }, &e) == 0) {
		zw_ksr_check_request(&ctx, &ksr, zw_kasp_built_in("default"),
		    &e);
		REQUIRE(zw_ksr_print(&text, &ctx, &ksr, &e) == 0 &&
			read_text(&again, &ctx, zw_buf_bytes(&text), &e) == 0,
		    e.text);
		REQUIRE(again.bundles.count == ksr.bundles.count,
		    zw_buf_text(&text));
	}
	zw_ksr_free(&ksr);
	zw_ksr_free(&again);
	zw_buf_free(&text);
	return 0;
}
