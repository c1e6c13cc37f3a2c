/*
 * A ledger without its last line, which is added here: one that is read can be
 * judged with, written and read again.
 */
#include "base/codec.h"
#include "check/gate.h"
#include "fuzz.h"
#include "keys/digest.h"

static void
seal(struct zw_buf *text)
{
	uint8_t digest[ZW_DIGEST_MAX];
	struct zw_error e;

	REQUIRE(zw_digest_of(ZW_SHA256, zw_buf_bytes(text), digest, &e) == 0,
	    e.text);
	zw_puts(text, "end ");
	zw_encode(text, ZW_HEX_LOWER, (struct zw_bytes){ digest, 32 });
	zw_put8(text, '\n');
}

static void
use(struct zw_ledger *l)
{
	const struct zw_ctx ctx = zw_ctx_default(FUZZ_NOW);
	struct zw_findings faults = { 0 };
	struct zw_version empty = { 0 };
	struct zw_buf text = { 0 };
	struct zw_ledger again;
	struct zw_error e;

	REQUIRE(zw_gate_judge(&(struct zw_gate){ &ctx, l, &empty }, &faults,
		    &e) == 0,
	    e.text);
	zw_ledger_init(&again, l->cache.apex);
	REQUIRE(zw_ledger_prune(l, FUZZ_NOW, &e) == 0 &&
		zw_ledger_print(&text, l, &e) == 0 &&
		zw_ledger_parse(&again, "again",
		    zw_text_of(zw_buf_bytes(&text)), &e) == 0,
	    e.text);
	REQUIRE(again.cache.entries.count == l->cache.entries.count,
	    zw_buf_text(&text));
	zw_ledger_free(&again);
	zw_buf_free(&text);
	zw_findings_free(&faults);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct zw_buf text = { 0 };
	struct zw_ledger l;
	struct zw_error e;

	zw_put(&text, data, size);
	seal(&text);
	zw_ledger_init(&l, (const uint8_t *)"\7example\4test");
	if (zw_ledger_parse(&l, "input", zw_text_of(zw_buf_bytes(&text)), &e) ==
	    0)
		use(&l);
	zw_ledger_free(&l);
	zw_buf_free(&text);
	return 0;
}
