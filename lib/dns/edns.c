#include "dns/edns.h"

static bool
has_whole_options(struct zw_bytes rdata)
{
	struct zw_cursor c = zw_cursor(rdata);

	while (c.left > 0) {
		zw_take16(&c);
		zw_take(&c, zw_take16(&c));
	}
	return !c.overrun;
}

int
zw_edns_read(struct zw_edns *edns, const struct zw_message *m,
    struct zw_error *e)
{
	*edns = (struct zw_edns){ 0 };
	for (size_t i = 0; i < m->entries.count; i++) {
		const struct zw_message_entry *entry = &m->entries.at[i];
		const struct zw_rr *rr = &entry->rr;

		if (rr->type != ZW_OPT || entry->section == ZW_QUESTION)
			continue;
		if (edns->present)
			return zw_fail(e, "there is more than one OPT");
		*edns = (struct zw_edns){ .present = true,
			.version = (uint8_t)(rr->ttl >> 16),
			.rcode = (uint8_t)(rr->ttl >> 24),
			.size = rr->rclass,
			.flags = (uint16_t)rr->ttl };
		if (entry->section != ZW_ADDITIONAL || rr->owner[0] != 0)
			return zw_fail(e,
			    "an OPT belongs to the root, in the "
			    "additional section");
		if (!has_whole_options(rr->rdata))
			return zw_fail(e, "an EDNS option is cut off");
	}
	return 0;
}

void
zw_builder_add_edns(struct zw_builder *b, const struct zw_edns *edns)
{
	const uint8_t option[ZW_EDE_LEN] = { 0, ZW_EDE_OPTION, 0, 2,
		(uint8_t)(edns->error >> 8), (uint8_t)edns->error };
	const struct zw_rr opt = { .owner = ZW_ROOT,
		.rdata = { option, edns->error != 0 ? sizeof(option) : 0 },
		.ttl = (uint32_t)edns->rcode << 24 |
		    (uint32_t)edns->version << 16 | edns->flags,
		.type = ZW_OPT,
		.rclass = edns->size };

	if (edns->present)
		zw_builder_add(b, ZW_ADDITIONAL, &opt);
}

void
zw_put_query(struct zw_buf *b, const struct zw_rr *question, uint16_t flags)
{
	zw_put32(b, 0);
	for (enum zw_section s = 0; s < ZW_SECTIONS; s++)
		zw_put16(b, s == ZW_QUESTION || s == ZW_ADDITIONAL);
	zw_put_bytes(b, zw_name_bytes(question->owner));
	zw_put16(b, question->type);
	zw_put16(b, question->rclass);

	zw_put8(b, 0);
	zw_put16(b, ZW_OPT);
	zw_put16(b, ZW_UDP_SIZE);
	zw_put32(b, flags);
	zw_put16(b, 0);
}
