/* What Knot's tools print: its configuration, its keys and its journal. */
#include "import/knot.h"
#include "fuzz.h"

static void
read_configuration(struct zw_move *m, struct zw_import_item *conf)
{
	struct zw_error e;

	ZW_EACH_ITEM(zone, conf, "zone/domain") {
		struct zw_buf file = { 0 };

		zw_put_knot_file(&file, zw_item_text(zone, "file", ""),
		    m->name);
		zw_buf_free(&file);
	}
	ZW_EACH_ITEM(store, conf, "keystore/id") {
		struct zw_repository token = { 0 };

		if (zw_knot_token_parse(m->run, &token,
			zw_item_find(store, "config"), &e) == 0)
			REQUIRE(strstr(token.attributes, ";pin-value=") == NULL,
			    token.attributes);
	}
	ZW_EACH_ITEM(policy, conf, "policy/id") {
		if (zw_knot_policy_parse(m, policy, &e) == 0)
			zw_knot_policy_review(m->run->ctx, "own", policy);
	}
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct zw_text text = { (const char *)data, size };
	const struct zw_bytes zone =
	    zw_bytes_of(zw_text("a.test. 60 SOA . . 1 1 1 1 1\n"));
	const struct zw_ctx ctx = zw_ctx_default(FUZZ_NOW);
	const struct zw_input in = { (const char *[]){ "zone" }, &zone, 1 };
	struct zw_import run = { &ctx };
	struct zw_move m = { &run, "\1a\4test" };
	struct zw_error e;

	REQUIRE((m.served = zw_store_load(&ctx, &in, ZW_STORE_ZONE, &e)) !=
		NULL,
	    e.text);
	read_configuration(&m,
	    zw_knot_conf_parse(&run.arena, "input", text, &e));
	(void)zw_knot_journal_serial(text, &(uint32_t){ 0 });
	(void)zw_knot_keys_adopt(&m, text,
	    &(struct zw_knot_store){ "/dev/null" }, &e);
	REQUIRE(m.ring.count == 0, "a key without a file");
	zw_store_free(m.served);
	zw_import_free(&run);
	return 0;
}
