/* Master files: what is read can be sorted, and written and read again. */

#include "fuzz.h"
#include "zone/records.h"
#include "zone/store.h"

#define RECORDS_MAX 500

static int
keep(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	const struct zw_records *list = arg;

	return list->count < RECORDS_MAX ? zw_records_add(arg, rr, e) :
					   zw_fail(e, "enough records");
}

/*
 * $INCLUDE is off: it would open whatever file the fuzzer thinks of.  The text
 * is read from memory, since a file's large window costs a sanitizer dearly.
 */
static int
read_text(const struct zw_ctx *ctx, struct zw_bytes text,
    struct zw_records *list, struct zw_error *e)
{
	const struct zw_input in = { &(const char *){ "fuzz" }, &text, 1,
		.fallback = (const uint8_t *)"\7example\4test",
		.no_include = true };

	return zw_read(ctx, &in, keep, list, e);
}

static void
round_trip(const struct zw_ctx *ctx, const struct zw_records *list,
    enum zw_form form)
{
	struct zw_records again = { 0 };
	struct zw_buf text = { 0 };
	struct zw_error e;

	zw_records_print(&text, (struct zw_style){ &ctx->codes, form }, list);
	REQUIRE(read_text(ctx, zw_buf_bytes(&text), &again, &e) == 0, e.text);
	REQUIRE(again.count == list->count, zw_buf_text(&text));
	for (size_t i = 0; i < list->count; i++)
		REQUIRE(same_record(&list->at[i], &again.at[i]),
		    zw_buf_text(&text));
	zw_records_free(&again);
	zw_buf_free(&text);
}

static void
check_order(const struct zw_store *store)
{
	struct zw_nodes nodes = { .store = store };
	uint8_t last[ZW_NAME_MAX];
	struct zw_node node;
	struct zw_error e;
	int more;

	for (bool first = true; (more = zw_nodes_next(&nodes, &node, &e)) > 0;
	     first = false) {
		REQUIRE(first || zw_name_compare(last, node.owner) < 0,
		    ZW_NAME(last));
		zw_name_copy(last, node.owner);
	}
	REQUIRE(more == 0, e.text);
	zw_nodes_close(&nodes);
}

static void
sort(const struct zw_ctx *ctx, const struct zw_records *list)
{
	struct zw_error e;
	struct zw_store *store = zw_store_new(ctx,
	    list->at[0].type == ZW_SOA ? ZW_STORE_ZONE : ZW_STORE_LOOSE, &e);
	int status = 0;

	REQUIRE(store != NULL, e.text);
	for (size_t i = 0; i < list->count && status == 0; i++)
		status = zw_store_add(store, &list->at[i], &e);
	if (status == 0 && zw_store_seal(store, &e) == 0)
		check_order(store);
	zw_store_free(store);
}

/* A $GENERATE of millions is allowed, and would take all of the time. */
static bool
has_long_range(struct zw_text text)
{
	bool after_directive = false;
	unsigned digits = 0;

	for (; text.len > 0 && digits < 5; text.at++, text.len--) {
		struct zw_text rest = text;

		after_directive |= zw_text_skip(&rest, "$GENERATE");
		digits =
		    after_directive && zw_is_digit(text.at[0]) ? digits + 1 : 0;
	}
	return digits == 5;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct zw_ctx ctx = zw_ctx_default(FUZZ_NOW);
	const struct zw_bytes text = { data, size };
	struct zw_records list = { 0 };
	struct zw_error e;

	if (!has_long_range(zw_text_of(text)) &&
	    read_text(&ctx, text, &list, &e) == 0 && list.count > 0) {
		round_trip(&ctx, &list, ZW_FORM_NATIVE);
		round_trip(&ctx, &list,
		    size % 2 == 0 ? ZW_FORM_GENERIC : ZW_FORM_GENERIC_ALL);
		sort(&ctx, &list);
	}
	zw_records_free(&list);
	return 0;
}
