/* A file of anchors: it becomes a master file of DNSKEY and DS, or an error. */
#include "dnssec/anchors.h"
#include "fuzz.h"

static int
check(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	(void)arg, (void)e;
	REQUIRE(rr->type == ZW_DNSKEY || rr->type == ZW_DS, "another type");
	return 0;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const name = "input";
	const struct zw_text text = { (const char *)data, size };
	const struct zw_ctx ctx = zw_ctx_default(FUZZ_NOW);
	struct zw_buf out = { 0 };
	struct zw_error e;

	if (size <= zw_anchor_files.limit && zw_anchor_files.knows(text) &&
	    zw_anchor_files.translate(&out, &ctx, name, text, &e) == 0) {
		const struct zw_bytes records = zw_buf_bytes(&out);
		const struct zw_input in = { &name, &records, 1,
			.no_include = true };

		REQUIRE(zw_read(&ctx, &in, check, NULL, &e) == 0, e.text);
	}
	zw_buf_free(&out);
	return 0;
}
