/* Messages: what is read can be printed, and built and read again. */
#include "dns/message_builder.h"
#include "fuzz.h"

static bool
can_build(const struct zw_message *m)
{
	for (size_t i = 0; i < m->entries.count; i++)
		if (m->entries.at[i].opaque &&
		    m->entries.at[i].rr.rdata.len > 0)
			return false;
	return true;
}

static void
round_trip(const struct zw_codes *codes, const struct zw_message *m)
{
	static struct zw_builder b;
	struct zw_message again = { 0 };
	struct zw_error e;

	zw_builder_start(&b, codes, m->id, m->flags);
	for (size_t i = 0; i < m->entries.count; i++)
		zw_builder_add(&b, m->entries.at[i].section,
		    &m->entries.at[i].rr);
	if (b.wire.len > ZW_MESSAGE_MAX)
		return;
	REQUIRE(zw_message_parse(&again, codes, zw_buf_bytes(&b.wire), &e) == 0,
	    e.text);
	REQUIRE(memcmp(b.wire.data, m->wire.data, ZW_HEADER_LEN) == 0,
	    "the header has changed");
	for (size_t i = 0; i < m->entries.count; i++)
		REQUIRE(same_record(&m->entries.at[i].rr,
			    &again.entries.at[i].rr),
		    ZW_NAME(m->entries.at[i].rr.owner));
	zw_message_free(&again);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct zw_ctx ctx = zw_ctx_default(FUZZ_NOW);
	struct zw_message m = { 0 };
	struct zw_buf text = { 0 };
	struct zw_error e;

	if (zw_message_parse(&m, &ctx.codes, (struct zw_bytes){ data, size },
		&e) == 0) {
		zw_message_print(&text,
		    (struct zw_style){ &ctx.codes, ZW_FORM_NATIVE }, &m);
		for (size_t i = 0; i < text.len; i++)
			REQUIRE(text.data[i] >= ' ' || text.data[i] == '\t' ||
				text.data[i] == '\n',
			    "a control character is printed");
		if (can_build(&m))
			round_trip(&ctx.codes, &m);
	}
	zw_buf_free(&text);
	zw_message_free(&m);
	return 0;
}
