#include "compat/raw.h"

#include "base/file.h"
#include "zone/walk.h"

#define FORMAT_RAW 2
#define FLAG_SERIAL 2
/* An RRset's length, class, type, covered type, TTL, count and name length. */
#define SET_HEAD 20

static int
read_rrset(struct zw_store *zone, struct zw_cursor *c, const char *path,
    struct zw_error *e)
{
	struct zw_rr rr = { .at = { path } };
	size_t before = c->left, size = zw_take32(c);
	uint32_t count;
	struct zw_cursor name;

	rr.rclass = zw_take16(c);
	rr.type = zw_take16(c);
	zw_take16(c);
	rr.ttl = zw_take32(c);
	count = zw_take32(c);
	name = zw_cursor(zw_take_bytes(c, zw_take16(c)));
	if ((rr.owner = zw_take_name(&name)) == NULL || name.left > 0 ||
	    rr.ttl > ZW_TTL_MAX)
		return zw_fail(e, "an RRset is cut off or damaged");
	for (; count > 0; count--) {
		rr.rdata = zw_take_bytes(c, zw_take16(c));
		if (c->overrun)
			break;
		if (zw_rdata_check(&zone->ctx->codes, rr.type, rr.rdata, e) !=
			0 ||
		    zw_store_add(zone, &rr, e) != 0)
			return zw_fail_within(e, "%s", ZW_NAME(rr.owner));
	}
	if (c->overrun || before - c->left != size)
		return zw_fail(e, "an RRset of %s is cut off or damaged",
		    ZW_NAME(rr.owner));
	return 0;
}

static int
read_all(struct zw_store *zone, struct zw_cursor c, const char *path,
    const uint8_t *origin, struct zw_error *e)
{
	uint32_t format = zw_take32(&c), version = zw_take32(&c);

	zw_take(&c, version == 0 ? 4 : 16);
	if (c.overrun || format != FORMAT_RAW || version > 1)
		return zw_fail(e, "%s is not in the raw format", path);
	while (c.left > 0)
		if (read_rrset(zone, &c, path, e) != 0)
			return zw_fail_within(e, "%s", path);
	if (!zone->has_soa || !zw_name_equal(zone->apex, origin))
		return zw_fail(e, "%s has no SOA at %s", path, ZW_NAME(origin));
	return zw_store_seal(zone, e);
}

struct zw_store *
zw_raw_load(const struct zw_ctx *ctx, const char *path, const uint8_t *origin,
    struct zw_error *e)
{
	struct zw_store *zone = zw_store_new(ctx, ZW_STORE_ZONE, e);
	struct zw_buf file = { 0 };

	if (zone != NULL &&
	    (zw_file_load(path, SIZE_MAX / 4, &file, e) != 0 ||
		read_all(zone, zw_cursor(zw_buf_bytes(&file)), path, origin,
		    e) != 0)) {
		zw_store_free(zone);
		zone = NULL;
	}
	zw_buf_free(&file);
	return zone;
}

static void
put_rrset(struct zw_buf *b, const struct zw_rr *rrs, size_t count,
    uint16_t covered)
{
	size_t size = SET_HEAD;

	if (count == 0)
		return;
	size += zw_name_len(rrs->owner);
	for (size_t i = 0; i < count; i++)
		size += 2 + rrs[i].rdata.len;
	zw_put32(b, (uint32_t)size);
	zw_put16(b, rrs->rclass);
	zw_put16(b, rrs->type);
	zw_put16(b, covered);
	zw_put32(b, rrs->ttl);
	zw_put32(b, (uint32_t)count);
	zw_put16(b, (uint16_t)zw_name_len(rrs->owner));
	zw_put_bytes(b, zw_name_bytes(rrs->owner));
	for (size_t i = 0; i < count; i++) {
		zw_put16(b, (uint16_t)rrs[i].rdata.len);
		zw_put_bytes(b, rrs[i].rdata);
	}
}

static int
put_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	(void)arg;
	(void)e;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *node = part->rows.at[i].nodes;

		for (const struct zw_rrset *set = node->sets;
		     set < node->sets + node->count; set++) {
			put_rrset(&part->out, set->rrs, set->count, 0);
			put_rrset(&part->out, set->sigs, set->nsigs, set->type);
		}
	}
	return 0;
}

int
zw_raw_write(const struct zw_store *zone, const struct zw_raw_header *header,
    struct zw_output *out, struct zw_error *e)
{
	struct zw_walk walk = { { zone }, "writing", put_part, .out = out };
	struct zw_buf head = { 0 };
	int status;

	zw_put32(&head, FORMAT_RAW);
	zw_put32(&head, header->version);
	zw_put32(&head, (uint32_t)zone->ctx->now);
	if (header->version > 0) {
		zw_put32(&head, header->has_serial ? FLAG_SERIAL : 0);
		zw_put32(&head, header->source_serial);
		zw_put32(&head, 0);
	}
	status = zw_output_flush(out, &head, e);
	zw_buf_free(&head);
	return status != 0 ? -1 : zw_walk(&walk, e);
}
