/* Adding a SIG(0) to messages. */
#include "base/clock.h"
#include "drafts/sig0/sig0.h"

struct signing {
	const struct zw_ctx *ctx;
	const struct zw_sig0_signer *signer;
	uint8_t name[ZW_NAME_MAX];
	struct zw_rrsig sig;
	size_t rdata_len, record_len; /* of the SIG(0) */
	struct zw_buf wire, data;
};

int
zw_sig0_key_check(const struct zw_codes *codes, const struct zw_key *key,
    struct zw_error *e)
{
	const char *flaw = zw_sig0_key_flaw(codes, key->rr.rdata);

	if (key->rr.type != ZW_KEY)
		return zw_fail_as(e, ZW_E_NOT_HOST_KEY,
		    "%s cannot sign messages: it is a DNSKEY", key->path);
	return flaw != NULL ?
	    zw_fail(e, "%s cannot sign messages: %s", key->path, flaw) :
	    0;
}

static int
check_unsigned(const struct zw_message *m, struct zw_error *e)
{
	for (size_t i = m->counts[ZW_QUESTION]; i < m->entries.count; i++) {
		const struct zw_rr *rr = &m->entries.at[i].rr;

		if (rr->type == ZW_TSIG || zw_is_sig0(rr))
			return zw_fail(e,
			    "already has a %s, and may have only one signature "
			    "(RFC 2931 3.1)",
			    rr->type == ZW_TSIG ? "TSIG" : "SIG(0)");
	}
	return 0;
}

/* A response needs its request, and a request that is given must be its own. */
static int
check_pair(const struct signing *s, const struct zw_message *m,
    struct zw_sig0_link link, struct zw_error *e)
{
	if (zw_sig0_lacks_request(m, link))
		return zw_refuse(s->ctx, ZW_RULE_NO_REQUEST, NULL, e,
		    "the SIG(0) of a response must cover its query "
		    "(RFC 2931 3.1): give the request");
	if (link.request.len > 0 &&
	    ((m->flags & ZW_HEADER_QR) == 0 ||
		zw_load16(link.request.data) != m->id))
		return zw_fail(e,
		    "this is not a response with the ID of the request");
	return 0;
}

/* Leaves only the header and the question (RFC 2931 3). */
static void
truncate_response(struct zw_buf *wire, const struct zw_message *m)
{
	if (m->entries.count > m->counts[ZW_QUESTION])
		wire->len = m->entries.at[m->counts[ZW_QUESTION]].offset;
	zw_store16(wire->data + sizeof(m->id),
	    (uint16_t)((m->flags | ZW_HEADER_TC) & ~ZW_HEADER_RCODE));
	for (enum zw_section s = ZW_ANSWER; s < ZW_SECTIONS; s++)
		zw_store16(wire->data + zw_count_offset(s), 0);
}

/* Copies the current message, and sees that the SIG(0) fits behind it. */
static int
make_body(struct signing *s, const struct zw_stream *in, struct zw_error *e)
{
	const struct zw_message *m = &in->message;
	size_t limit = s->signer->max_size, size = m->wire.len + s->record_len;

	s->wire.len = 0;
	zw_put_bytes(&s->wire, m->wire);
	if (zw_buf_check(&s->wire, e) != 0)
		return -1;
	if (size <= limit)
		return 0;
	/* TC sends the client to TCP, so over TCP it means nothing. */
	if ((m->flags & ZW_HEADER_QR) != 0 && !in->framed)
		truncate_response(&s->wire, m);
	if (s->wire.len + s->record_len > limit)
		return zw_fail(e,
		    "needs %zu octets with its SIG(0), and the limit is %zu",
		    s->wire.len + s->record_len, limit);
	zw_warn(s->ctx, ZW_RULE_ANSWER_SIZE,
	    &(struct zw_where){ .file = in->name },
	    "%zu octets with the SIG(0) are over %zu: the response is "
	    "truncated to its question",
	    size, limit);
	return 0;
}

static int
add_signature(struct signing *s, struct zw_sig0_link link, struct zw_error *e)
{
	uint8_t *count = s->wire.data + zw_count_offset(ZW_ADDITIONAL);
	uint16_t additional = zw_load16(count);

	s->data.len = 0;
	zw_put_sig0_data(&s->data, &s->sig, zw_buf_bytes(&s->wire), additional,
	    link);
	zw_store16(count, (uint16_t)(additional + 1));
	zw_put_bytes(&s->wire, zw_name_bytes(ZW_ROOT));
	zw_put16(&s->wire, ZW_SIG);
	zw_put16(&s->wire, ZW_CLASS_ANY);
	zw_put32(&s->wire, 0);
	zw_put16(&s->wire, (uint16_t)s->rdata_len);
	zw_put_rrsig(&s->wire, &s->sig);
	if (zw_buf_check(&s->data, e) != 0 ||
	    zw_sign(s->ctx, s->signer->key->secret, zw_buf_bytes(&s->data),
		&s->wire, e) != 0)
		return -1;
	return zw_buf_check(&s->wire, e);
}

static int
sign_all(struct signing *s, struct zw_stream *in, struct zw_buf *out,
    struct zw_error *e)
{
	struct zw_bytes previous = { 0 };
	int more;

	while ((more = zw_stream_next(in, &s->ctx->codes, e)) > 0) {
		const struct zw_sig0_link link =
		    zw_sig0_link_of(&in->message, s->signer->request, previous);

		if (check_unsigned(&in->message, e) != 0 ||
		    check_pair(s, &in->message, link, e) != 0 ||
		    make_body(s, in, e) != 0 || add_signature(s, link, e) != 0)
			return zw_stream_blame(in, e);
		zw_put_message(out, zw_buf_bytes(&s->wire), in->framed);
		if (zw_buf_check(out, e) != 0)
			return -1;
		if (!s->signer->unchained)
			previous = (struct zw_bytes){
				out->data + out->len - s->wire.len, s->wire.len
			};
	}
	return more;
}

int
zw_sig0_sign(const struct zw_ctx *ctx, const struct zw_sig0_signer *signer,
    struct zw_stream *in, struct zw_buf *out, struct zw_error *e)
{
	const struct zw_key *key = signer->key;
	struct signing s = { .ctx = ctx, .signer = signer };
	int status;

	zw_name_lower(s.name, key->owner);
	s.sig = (struct zw_rrsig){ .algorithm = key->fields.algorithm,
		.expiration = (uint32_t)(ctx->now + signer->window),
		.inception = (uint32_t)(ctx->now - signer->window),
		.tag = key->fields.tag,
		.signer = s.name };
	s.rdata_len = ZW_SIG0_FIXED_LEN + zw_name_len(s.name) +
	    zw_signature_len(key->secret);
	s.record_len = 1 + ZW_RR_FIXED_LEN + s.rdata_len;
	if ((status = sign_all(&s, in, out, e)) == 0)
		zw_note(ctx, "%zu signed by %s with key %u, good until %s",
		    in->number, ZW_NAME(s.name), key->fields.tag,
		    ZW_TIME(ctx->now + signer->window));
	zw_buf_free(&s.wire);
	zw_buf_free(&s.data);
	return status;
}
