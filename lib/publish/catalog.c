#include "publish/catalog.h"

#include "base/clock.h"
#include "base/codec.h"
#include "keys/digest.h"
#include "zone/records.h"

#define ID_LEN 20

/* No consumer asks this server, or writes to this mailbox (RFC 9432 4). */
static const uint8_t invalid[] = "\7invalid";

struct member {
	uint8_t id[ID_LEN];
	const uint8_t *name;
};

/* A catalog as text, with its first SOA's serial. */
struct version {
	struct zw_style style;
	struct zw_buf text;
	bool has_serial;
	uint32_t serial;
};

static void
put_record(struct version *v, const uint8_t *owner, uint16_t type,
    struct zw_bytes rdata)
{
	zw_rr_print(&v->text, v->style,
	    &(struct zw_rr){ owner, rdata, .type = type,
		.rclass = ZW_CLASS_IN });
}

/*
 * An expired catalog is no longer followed (RFC 9432 5.1), so it never expires.
 */
static void
put_soa(struct version *v, const uint8_t *apex, uint32_t serial)
{
	const uint32_t numbers[] = { serial, ZW_HOUR, 600, INT32_MAX - 1, 0 };
	uint8_t rdata[2 * sizeof(invalid) + sizeof(numbers)];

	memcpy(rdata, invalid, sizeof(invalid));
	memcpy(rdata + sizeof(invalid), invalid, sizeof(invalid));
	for (size_t i = 0; i < ZW_COUNT(numbers); i++)
		zw_store32(rdata + 2 * sizeof(invalid) + 4 * i, numbers[i]);
	put_record(v, apex, ZW_SOA, (struct zw_bytes){ rdata, sizeof(rdata) });
}

static int
by_id(const void *x, const void *y)
{
	return memcmp(((const struct member *)x)->id,
	    ((const struct member *)y)->id, ID_LEN);
}

/* PARENT has room for the label. */
static int
put_member(struct version *v, const uint8_t *parent, const struct member *m,
    struct zw_error *e)
{
	uint8_t owner[ZW_NAME_MAX], name[ZW_NAME_MAX];
	struct zw_buf label = { 0 };
	int status;

	zw_encode(&label, ZW_HEX_LOWER, (struct zw_bytes){ m->id, ID_LEN });
	if ((status = zw_buf_check(&label, e)) == 0) {
		zw_name_child(owner, zw_text_of(zw_buf_bytes(&label)), parent);
		zw_name_lower(name, m->name);
		put_record(v, owner, ZW_PTR, zw_name_bytes(name));
	}
	zw_buf_free(&label);
	return status;
}

/* All but the SOA. */
static int
put_body(struct version *v, const uint8_t *apex,
    const struct zw_listed_zone *zones, size_t count, struct zw_error *e)
{
	struct member *all = zw_alloc(count + 1, sizeof(*all), e);
	uint8_t name[ZW_NAME_MAX];
	int status = all != NULL ? 0 : -1;

	for (size_t i = 0; status == 0 && i < count; i++) {
		all[i].name = zones[i].name;
		zw_name_lower(name, zones[i].name);
		status =
		    zw_digest_of(ZW_SHA1, zw_name_bytes(name), all[i].id, e);
	}
	if (status == 0)
		qsort(all, count, sizeof(*all), by_id);
	put_record(v, apex, ZW_NS, zw_name_bytes(invalid));
	zw_name_child(name, zw_text("version"), apex);
	put_record(v, name, ZW_TXT,
	    (struct zw_bytes){ (const uint8_t[]){ 1, '2' }, 2 });
	zw_name_child(name, zw_text("zones"), apex);
	for (size_t i = 0; status == 0 && i < count; i++)
		if (!zw_name_equal(all[i].name, apex) &&
		    (i == 0 || by_id(&all[i - 1], &all[i]) != 0))
			status = put_member(v, name, &all[i], e);
	free(all);
	return status != 0 ? -1 : zw_buf_check(&v->text, e);
}

static int
take_record(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct version *v = arg;

	if (rr->type == ZW_SOA && !v->has_serial) {
		v->has_serial = true;
		v->serial = zw_soa_get(rr->rdata, ZW_SOA_SERIAL);
	}
	zw_rr_print(&v->text, v->style, rr);
	return zw_buf_check(&v->text, e);
}

/* Of a damaged file, only the serial counts. */
static int
read_previous(struct version *v, const struct zw_ctx *ctx, struct zw_bytes text,
    struct zw_error *e)
{
	const struct zw_input in = { .paths = (const char *[]){ "catalog" },
		.texts = &text,
		.count = 1,
		.no_include = true };
	struct zw_ctx silent = *ctx;

	silent.report = NULL;
	if (text.len == 0 || zw_read(&silent, &in, take_record, v, e) == 0)
		return 0;
	v->text.len = 0;
	return e->code == ZW_E_MEMORY || e->code == ZW_E_THREAD ? -1 : 0;
}

int
zw_catalog_print(struct zw_buf *b, const struct zw_ctx *ctx,
    const uint8_t *name, const struct zw_listed_zone *zones, size_t count,
    struct zw_bytes previous, struct zw_error *e)
{
	struct version old = { { &ctx->codes, ZW_FORM_GENERIC } }, body = old,
		       new = old;
	uint32_t serial = (uint32_t)ctx->now;
	uint8_t apex[ZW_NAME_MAX];
	int changed = -1;

	if (zw_name_len(name) + sizeof("zones") + 1 + 2 * (size_t)ID_LEN >
	    ZW_NAME_MAX)
		return zw_fail(e,
		    "the name of the catalog leaves no room for its members: "
		    "choose a shorter one");
	zw_name_lower(apex, name);
	if (read_previous(&old, ctx, previous, e) == 0 &&
	    put_body(&body, apex, zones, count, e) == 0) {
		put_soa(&new, apex, old.serial);
		zw_put_bytes(&new.text, zw_buf_bytes(&body.text));
		changed = !zw_bytes_equal(zw_buf_bytes(&new.text),
		    zw_buf_bytes(&old.text));
		if (old.has_serial &&
		    (!changed || zw_serial_diff(serial, old.serial) <= 0))
			serial = old.serial + (uint32_t)changed;
		new.text.len = 0;
		put_soa(&new, apex, serial);
		zw_put_bytes(b, zw_buf_bytes(&new.text));
		zw_put_bytes(b, zw_buf_bytes(&body.text));
		if (zw_buf_check(&new.text, e) != 0 || zw_buf_check(b, e) != 0)
			changed = -1;
	}
	zw_buf_free(&old.text);
	zw_buf_free(&body.text);
	zw_buf_free(&new.text);
	return changed;
}
