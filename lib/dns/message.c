#include "dns/message.h"

/* No name needs more, and longer chains would only cost time. */
#define POINTERS_MAX (ZW_LABELS_MAX + 1)

/*
 * Reads the name at C, which lies within WIRE (RFC 1035 4.1.4).  Each pointer
 * must lead before all of the name that was read so far, so none can loop.
 */
static int
take_name(struct zw_cursor *c, struct zw_bytes wire, uint8_t name[ZW_NAME_MAX],
    struct zw_error *e)
{
	size_t len = 0, start = (size_t)(c->next - wire.data);
	struct zw_cursor earlier;
	unsigned pointers = 0;

	for (;;) {
		uint8_t first = zw_take8(c);
		bool is_pointer = first >= ZW_POINTER >> 8;
		const uint8_t *rest;
		size_t target;

		if (!is_pointer && first > ZW_LABEL_MAX)
			return zw_fail(e, "a name has a label of unknown type");
		if ((rest = zw_take(c, is_pointer ? 1 : first)) == NULL)
			return zw_fail(e, "cut off in a name");
		if (!is_pointer) {
			if (len + 1 + first > ZW_NAME_MAX)
				return zw_fail(e, "a name is over 255 octets");
			memcpy(name + len, rest - 1, 1U + first);
			len += 1U + first;
			if (first == 0)
				return 0;
			continue;
		}
		target = zw_load16(rest - 1) - (size_t)ZW_POINTER;
		if (target >= start || ++pointers > POINTERS_MAX)
			return zw_fail(e,
			    "a compression pointer loops or leads forward");
		if (target < ZW_HEADER_LEN)
			return zw_fail(e,
			    "a compression pointer leads into the header");
		start = target;
		earlier = zw_cursor(wire);
		zw_take(&earlier, target);
		c = &earlier;
	}
}

/* Copies RDATA to the scratch buffer, with its names uncompressed. */
static int
expand(struct zw_message *m, const struct zw_type *type, struct zw_bytes rdata,
    struct zw_error *e)
{
	struct zw_scan s = { zw_cursor(rdata), rdata.data };
	uint8_t name[ZW_NAME_MAX];

	m->scratch.len = 0;
	for (const struct zw_field *f = type->fields;
	     f->name != NULL && s.c.left > 0; f++) {
		struct zw_cursor before = s.c;

		if (f->kind == &zw_name_kind) {
			if (take_name(&s.c, m->wire, name, e) != 0)
				return -1;
			zw_put_bytes(&m->scratch, zw_name_bytes(name));
		} else if (zw_scan_field(&s, f->kind)) {
			zw_put(&m->scratch, before.next,
			    before.left - s.c.left);
		} else {
			s.c = before;
			break;
		}
	}
	zw_put_bytes(&m->scratch, zw_take_rest(&s.c));
	if (m->scratch.len > UINT16_MAX)
		return zw_fail(e, "the RDATA expands to over 65535 octets");
	return zw_buf_check(&m->scratch, e);
}

/*
 * The types whose names were ever compressed are those that the canonical form
 * lower-cases (RFC 3597 4 and 7).  They alone must be well-formed.
 */
static int
read_rdata(struct zw_message *m, const struct zw_codes *codes,
    struct zw_message_entry *entry, struct zw_error *e)
{
	struct zw_rr *rr = &entry->rr;
	struct zw_error ignored;

	if (rr->rdata.len == 0 || !zw_type_has(codes, rr->type, ZW_LOWERCASE)) {
		entry->opaque =
		    zw_rdata_check(codes, rr->type, rr->rdata, &ignored) != 0;
		return 0;
	}
	if (expand(m, zw_type_find(codes, rr->type), rr->rdata, e) != 0)
		return -1;
	rr->rdata = zw_buf_bytes(&m->scratch);
	return zw_rdata_check(codes, rr->type, rr->rdata, e);
}

static int
take_entry(struct zw_message *m, const struct zw_codes *codes,
    struct zw_cursor *c, enum zw_section section, struct zw_error *e)
{
	uint8_t owner[ZW_NAME_MAX];
	struct zw_message_entry entry = { .rr.owner = owner,
		.section = section,
		.offset = m->wire.len - c->left };

	if (c->left == 0)
		return zw_fail(e,
		    "missing: the message is cut off, or its "
		    "counts are false");
	if (take_name(c, m->wire, owner, e) != 0)
		return -1;
	entry.rr.type = zw_take16(c);
	entry.rr.rclass = zw_take16(c);
	if (section != ZW_QUESTION) {
		entry.rr.ttl = zw_take32(c);
		entry.rr.rdata = zw_take_bytes(c, zw_take16(c));
	}
	if (c->overrun)
		return zw_fail(e, "cut off");
	if ((section != ZW_QUESTION && read_rdata(m, codes, &entry, e) != 0) ||
	    zw_rr_keep(&entry.rr, &m->arena, e) != 0)
		return -1;
	return ZW_APPEND(&m->entries, e, entry);
}

int
zw_message_parse(struct zw_message *m, const struct zw_codes *codes,
    struct zw_bytes wire, struct zw_error *e)
{
	static const char *const nouns[ZW_SECTIONS] = { "question",
		"answer record", "authority record", "additional record" };
	struct zw_cursor c = zw_cursor(wire);

	m->wire = wire;
	m->entries.count = 0;
	zw_arena_reset(&m->arena);
	if (wire.len < ZW_HEADER_LEN)
		return zw_fail(e, "cut off in the header");
	if (wire.len > ZW_MESSAGE_MAX)
		return zw_fail(e, "a message has at most 65535 octets");
	m->id = zw_take16(&c);
	m->flags = zw_take16(&c);
	for (enum zw_section s = 0; s < ZW_SECTIONS; s++)
		m->counts[s] = zw_take16(&c);
	for (enum zw_section s = 0; s < ZW_SECTIONS; s++) {
		for (unsigned i = 0; i < m->counts[s]; i++) {
			size_t offset = wire.len - c.left;

			if (take_entry(m, codes, &c, s, e) != 0)
				return zw_fail_within(e,
				    "%s %u of %u, at octet %zu", nouns[s],
				    i + 1, m->counts[s], offset);
		}
	}
	if (c.left > 0)
		return zw_fail(e,
		    "trailing octets: %zu follow the last record that the "
		    "header counts",
		    c.left);
	return 0;
}

void
zw_message_free(struct zw_message *m)
{
	free(m->entries.at);
	zw_arena_free(&m->arena);
	zw_buf_free(&m->scratch);
	*m = (struct zw_message){ 0 };
}
