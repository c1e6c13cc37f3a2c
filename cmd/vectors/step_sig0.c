/* Steps that build one message at a time, and sign it. */
#include "drafts/sig0/sig0.h"
#include "vectors/step.h"

#define MESSAGE_ID 0x2931
#define HEADER_AA 0x0400
#define UDP_SIZE 1232

static const struct zw_mnemonic headers[] = {
	{ 0, "query" },
	{ ZW_HEADER_UPDATE, "update" },
	{ ZW_HEADER_QR | HEADER_AA, "response" },
	{ ZW_HEADER_QR | HEADER_AA | ZW_HEADER_TC, "truncated" },
	{ 0, NULL },
};

static const struct zw_mnemonic sections[] = {
	{ ZW_ANSWER, "answer" },
	{ ZW_UPDATE, "update" },
	{ ZW_ADDITIONAL, "additional" },
	{ 0, NULL },
};

/* Starts one of the kinds in headers[], with its question. */
int
zw_do_message(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	const struct zw_rr question = { .owner = f->name,
		.type = f->type,
		.rclass = ZW_CLASS_IN };
	struct zw_builder *message = &s->current.message;
	uint32_t flags;

	if (!zw_mnemonic_parse(headers, f->form, UINT16_MAX, &flags))
		return zw_fail(e, "unknown message: %.*s", ZW_SHOW(f->form));
	zw_builder_start(message, &s->ctx.codes, MESSAGE_ID, (uint16_t)flags);
	zw_builder_add(message, ZW_QUESTION, &question);
	zw_name_copy(s->current.question.name, f->name);
	s->current.question.type = f->type;
	return zw_buf_check(&message->wire, e);
}

/* Adds a record to one of sections[]. */
int
zw_do_put(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	uint32_t section;
	struct zw_rr rr;

	if (!zw_mnemonic_parse(sections, f->form, ZW_ADDITIONAL, &section))
		return zw_fail(e, "unknown section: %.*s", ZW_SHOW(f->form));
	if (zw_step_record(s, f, f->rest, &rr, e) != 0)
		return -1;
	if (zw_type_is_meta(rr.type)) {
		rr.rclass = rr.type == ZW_OPT ? UDP_SIZE : ZW_CLASS_ANY;
		rr.ttl = 0;
	}
	zw_builder_add(&s->current.message, (enum zw_section)section, &rr);
	return zw_buf_check(&s->current.message.wire, e);
}

/*
 * Covers the request in file=, or with form=chained the message before.  With
 * form=counted, it counts itself in the signed header.  The signer is signed as
 * as= and sent as name=, where those are given.
 */
int
zw_do_sig0(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	const struct zw_key *key = f->by.at[0]->key;
	const struct zw_operation operation = { "sig0", key->owner,
		.key = f->by.at[0] };
	struct zw_case_data *b = &s->current;
	const struct zw_bytes body = zw_buf_bytes(&b->message.wire);
	uint16_t count = zw_load16(body.data + zw_count_offset(ZW_ADDITIONAL));
	struct zw_rr rr = { .owner = ZW_ROOT,
		.type = ZW_SIG,
		.rclass = ZW_CLASS_ANY };
	struct zw_rrsig sig = { .algorithm = key->fields.algorithm,
		.expiration = (uint32_t)f->until,
		.inception = (uint32_t)f->from,
		.tag = f->tag >= 0 ? (uint16_t)f->tag : key->fields.tag,
		.signer = f->as != NULL ? f->as : key->owner };
	struct zw_sig0_link link = { 0 };

	if (f->file != NULL)
		link.request = zw_buf_bytes(&f->file->wire);
	if (zw_text_is(f->form, "chained"))
		link.previous = zw_buf_bytes(&b->previous);
	if (zw_text_is(f->form, "counted"))
		count++;
	zw_put_sig0_data(&b->data, &sig, body, count, link);
	if (f->name != NULL)
		sig.signer = f->name;
	zw_put_rrsig(&b->rdata, &sig);
	if (zw_step_sign(s, operation, e) != 0)
		return -1;
	rr.rdata = zw_buf_bytes(&b->rdata);
	zw_builder_add(&b->message, ZW_ADDITIONAL, &rr);
	return zw_buf_check(&b->message.wire, e);
}

/* Changes the lowest bit of the octet at that offset. */
int
zw_do_flip(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	struct zw_buf *wire = &s->current.message.wire;

	if ((size_t)f->number >= wire->len)
		return zw_fail(e, "a step flips a bit beyond the message");
	wire->data[f->number] ^= 1;
	return 0;
}

/* Appends the message to the file; with form=tcp, after its length. */
int
zw_do_send(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	const struct zw_style style = { &s->ctx.codes, ZW_FORM_NATIVE };
	struct zw_case_data *b = &s->current;
	const struct zw_bytes wire = zw_buf_bytes(&b->message.wire);
	bool framed = zw_text_is(f->form, "tcp");
	struct zw_message message = { 0 };
	int status = zw_message_parse(&message, style.codes, wire, e);

	if (b->file->text.len > 0)
		zw_put8(&b->file->text, '\n');
	if (status == 0)
		zw_message_print(&b->file->text, style, &message);
	zw_message_free(&message);
	b->file->format = framed ? ZW_FORMAT_STREAM : ZW_FORMAT_MESSAGE;
	zw_put_message(&b->file->wire, wire, framed);
	b->previous.len = 0;
	zw_put_bytes(&b->previous, wire);
	return status != 0 ? -1 : zw_buf_check(&b->previous, e);
}
