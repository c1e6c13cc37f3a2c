/* Steps that add and remove records. */
#include "base/codec.h"
#include "dnssec/ds.h"
#include "vectors/step.h"

static struct zw_rr
record_of(const struct zw_case_data *b, const uint8_t *owner, uint16_t type)
{
	return (struct zw_rr){ .owner = owner,
		.rdata = zw_buf_bytes(&b->rdata),
		.ttl = ZW_TTL_DEFAULT,
		.type = type,
		.rclass = ZW_CLASS_IN };
}

int
zw_step_record(struct zw_suite *s, const struct zw_fields *f,
    struct zw_text text, struct zw_rr *rr, struct zw_error *e)
{
	struct zw_buf scratch = { 0 };
	struct zw_parser p = { .rest = text,
		.codes = &s->ctx.codes,
		.origin = s->current.origin,
		.wire = &s->current.rdata,
		.scratch = &scratch };
	bool generic;
	int status = zw_rdata_parse(&p, f->type, &generic, e);

	zw_buf_free(&scratch);
	*rr = record_of(&s->current, f->name, f->type);
	return status;
}

int
zw_step_emit(struct zw_suite *s, const uint8_t *owner, uint16_t type,
    struct zw_error *e)
{
	struct zw_case_data *b = &s->current;
	struct zw_rr rr = record_of(b, owner, type);

	b->rdata.len = 0;
	if (zw_buf_check(&b->rdata, e) != 0)
		return -1;
	return zw_records_add(&b->file->records, &rr, e);
}

static int
add_text(struct zw_suite *s, const struct zw_fields *f, struct zw_text text,
    struct zw_error *e)
{
	struct zw_rr rr;

	if (zw_step_record(s, f, text, &rr, e) != 0)
		return -1;
	return zw_records_add(&s->current.file->records, &rr, e);
}

int
zw_do_in(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	(void)e;
	s->current.file = f->file;
	return 0;
}

int
zw_do_add(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	return add_text(s, f, f->rest, e);
}

/* Removes an RRset with its RRSIGs. */
int
zw_do_drop(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	return zw_case_file_remove(s->current.file, f->name, f->type, false, e);
}

int
zw_do_unsign(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	return zw_case_file_remove(s->current.file, f->name, f->type, true, e);
}

/* Adds the keys' own records, at name= if that is given. */
int
zw_do_publish(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	for (size_t i = 0; i < f->keys.count; i++) {
		const struct zw_rr *key = &f->keys.at[i]->key->rr;

		zw_put_bytes(&s->current.rdata, key->rdata);
		if (zw_step_emit(s, f->name != NULL ? f->name : key->owner,
			key->type, e) != 0)
			return -1;
	}
	return 0;
}

/* The digest type is number=, or SHA-256.  Returns the length of DS. */
static int
make_ds(struct zw_case_data *b, const struct zw_fields *f, struct zw_rr key,
    uint8_t ds[ZW_DS_MAX], struct zw_error *e)
{
	uint8_t type = f->number == ZW_DS_SHA1 ? ZW_DS_SHA1 : ZW_DS_SHA256;
	size_t size = zw_ds_digest_len(type);
	int len;

	if (f->as != NULL)
		key.owner = f->as;
	b->data.len = 0;
	zw_put_bytes(&b->data, zw_name_bytes(key.owner));
	zw_put_bytes(&b->data, key.rdata);
	if ((len = zw_ds_make(ds, &key, type, e)) < 0 ||
	    zw_case_log(b,
		(struct zw_operation){ .kind = "key-digest",
		    .owner = key.owner,
		    .hash = type == ZW_DS_SHA1 ? ZW_SHA1 : ZW_SHA256,
		    .data = zw_buf_bytes(&b->data),
		    .result = { ds + len - size, size } },
		e) != 0)
		return -1;
	return len;
}

/* Adds a DS or a DSSO for one key. */
int
zw_do_digest(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	const struct zw_rr *key = &f->keys.at[0]->key->rr;
	uint8_t ds[ZW_DS_MAX];
	int len = make_ds(&s->current, f, *key, ds, e);

	if (len < 0)
		return -1;
	zw_put(&s->current.rdata, ds, (size_t)len);
	return zw_step_emit(s, key->owner, f->type, e);
}

/* As "add", with a ds parameter for the keys behind the rest. */
int
zw_do_add_ds(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	struct zw_buf text = { 0 };
	int status = 0;

	zw_put(&text, f->rest.at, f->rest.len);
	zw_puts(&text, " ds=\"");
	for (size_t i = 0; i < f->keys.count; i++) {
		uint8_t ds[ZW_DS_MAX];
		struct zw_cursor c;

		status = make_ds(&s->current, f, f->keys.at[i]->key->rr, ds, e);
		if (status < 0)
			break;
		c = zw_cursor((struct zw_bytes){ ds, (size_t)status });
		zw_putf(&text, "%s%u:", i > 0 ? " " : "", zw_take16(&c));
		zw_putf(&text, "%u:", zw_take8(&c));
		zw_putf(&text, "%u:", zw_take8(&c));
		zw_encode(&text, ZW_HEX, zw_take_rest(&c));
	}
	zw_put8(&text, '"');
	if (status >= 0 && (status = zw_buf_check(&text, e)) == 0)
		status = add_text(s, f, zw_text_of(zw_buf_bytes(&text)), e);
	zw_buf_free(&text);
	return status;
}
