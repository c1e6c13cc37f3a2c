#include "zone/pack.h"

/* A record is flags, type, line, RDATA length; the extras; the RDATA. */
#define RR_HEAD 9

enum {
	NO_TTL = 1 << 0,
	OWN_FILE = 1 << 1,  /* a number, for a file other than the first */
	OWN_OWNER = 1 << 2, /* the node's owner in another case */
	OWN_TTL = 1 << 3,   /* other than the store's usual one */
};

void
zw_pack_node(struct zw_buf *b, const uint8_t *owner, uint8_t place)
{
	size_t len = zw_name_len(owner);

	zw_put32(b, (uint32_t)(ZW_PACKED_OWNER + len));
	zw_put32(b, 0);
	zw_put8(b, place);
	zw_put(b, owner, len);
}

static uint8_t *
put_extra(uint8_t *at, uint8_t *flags, uint8_t flag, uint32_t value)
{
	*flags |= flag;
	zw_store32(at, value);
	return at + 4;
}

void
zw_pack_rr(const struct zw_store *store, struct zw_buf *b, size_t start,
    const struct zw_rr *rr, bool recased, uint32_t file)
{
	uint8_t *head =
	    zw_buf_room(b, RR_HEAD + 8 + ZW_NAME_MAX + rr->rdata.len);
	uint8_t *node, *at;

	if (head == NULL || b->failed)
		return;
	node = b->data + start;
	head[0] = (rr->no_ttl ? NO_TTL : 0) | (recased ? OWN_OWNER : 0);
	zw_store16(head + 1, rr->type);
	zw_store32(head + 3, rr->at.line);
	zw_store16(head + 7, (uint16_t)rr->rdata.len);
	at = head + RR_HEAD;
	if (rr->ttl != store->usual_ttl)
		at = put_extra(at, head, OWN_TTL, rr->ttl);
	if (file != 1)
		at = put_extra(at, head, OWN_FILE, file);
	b->len += (size_t)(at - head);
	if (recased)
		zw_put_bytes(b, zw_name_bytes(rr->owner));
	zw_put_bytes(b, rr->rdata);
	zw_store32(node + ZW_PACKED_SIZE, (uint32_t)(b->len - start));
	zw_store32(node + ZW_PACKED_COUNT,
	    zw_load32(node + ZW_PACKED_COUNT) + 1);
}

void
zw_unpack_rrs(const struct zw_store *store, const uint8_t *packed,
    struct zw_rr *rrs)
{
	const uint8_t *owner = packed + ZW_PACKED_OWNER;
	size_t len = zw_name_len(owner);
	const uint8_t *at = owner + len;

	for (uint32_t n = zw_load32(packed + ZW_PACKED_COUNT); n > 0; n--) {
		const uint8_t *head = at;
		struct zw_rr *rr = rrs++;
		uint32_t file = 1, ttl = store->usual_ttl;

		at += RR_HEAD;
		if ((head[0] & OWN_TTL) != 0) {
			ttl = zw_load32(at);
			at += 4;
		}
		if ((head[0] & OWN_FILE) != 0) {
			file = zw_load32(at);
			at += 4;
		}
		*rr = (struct zw_rr){
			.owner = (head[0] & OWN_OWNER) != 0 ? at : owner,
			.ttl = ttl,
			.type = zw_load16(head + 1),
			.rclass = store->rclass,
			.no_ttl = (head[0] & NO_TTL) != 0,
			.at = { file > 0 ? store->files.at[file - 1] : NULL,
			    zw_load32(head + 3) },
		};
		at += (head[0] & OWN_OWNER) != 0 ? len : 0;
		rr->rdata = (struct zw_bytes){ at, zw_load16(head + 7) };
		at += rr->rdata.len;
	}
}

int
zw_unpack_node(const struct zw_store *store, const uint8_t *packed,
    struct zw_node *node, struct zw_arena *arena, struct zw_error *e)
{
	size_t count = zw_load32(packed + ZW_PACKED_COUNT);
	struct zw_rr *rrs = zw_arena_alloc(arena, count, sizeof(*rrs), e);

	if (rrs == NULL)
		return -1;
	zw_unpack_rrs(store, packed, rrs);
	node->place = packed[ZW_PACKED_PLACE];
	return zw_node_group(node, rrs, count, arena, e);
}
