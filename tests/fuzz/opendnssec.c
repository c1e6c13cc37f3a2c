/* OpenDNSSEC's XML: a policy that is translated can be read back. */
#include "import/opendnssec.h"
#include "fuzz.h"

static void
read_back(const struct zw_ctx *ctx, struct zw_kasp *k)
{
	struct zw_kasps all = { 0 };
	struct zw_buf b = { 0 };
	struct zw_text text;
	struct zw_error e;

	if (k->name[0] == '\0' || zw_config_check_text(k->name, &e) != 0)
		k->name = "other";
	zw_kasp_print(&b, k);
	text = zw_text_of(zw_buf_bytes(&b));
	REQUIRE(zw_kasp_read_stored(&all, ctx, "printed", &text, &e) == 0,
	    e.text);
	zw_kasps_free(&all);
	zw_buf_free(&b);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct zw_text text = { (const char *)data, size };
	const struct zw_ctx ctx = zw_ctx_default(FUZZ_NOW);
	struct zw_arena arena = { 0 };
	struct zw_error e;
	struct zw_import_item *top =
	    zw_xml_parse(&arena, "input", text, "KASP", &e);

	ZW_EACH_ITEM(policy, top, "Policy") {
		struct zw_ods_policy p;

		if (zw_ods_policy_parse(&p, &ctx, policy, &e) == 0)
			read_back(&ctx, &p.kasp);
	}
	zw_arena_free(&arena);
	return 0;
}
