/* Checking the SIG(0) of messages. */
#include "keys/verify.h"
#include "base/clock.h"
#include "drafts/sig0/sig0.h"

/* Sets the cause and yields 0, the verdict of a check that says no. */
#define reject_as(e, cause, ...) (zw_fail_as(e, cause, __VA_ARGS__), 0)
#define reject(e, ...) reject_as(e, ZW_E_OTHER, __VA_ARGS__)

struct checking {
	const struct zw_ctx *ctx;
	const struct zw_sig0_verifier *v;
	struct zw_sig0_link link; /* of the present message */
	struct zw_bytes previous;
	uint8_t signer[ZW_NAME_MAX]; /* of the previous message */
	struct zw_buf data;
};

/* Whether the message ends with its only signature, a SIG(0). */
static int
check_place(const struct zw_message *m, struct zw_error *e)
{
	size_t sigs = 0, tsigs = 0;

	for (size_t i = m->counts[ZW_QUESTION]; i < m->entries.count; i++) {
		sigs += zw_is_sig0(&m->entries.at[i].rr);
		tsigs += m->entries.at[i].rr.type == ZW_TSIG;
	}
	if (sigs == 0)
		return reject(e, "has no SIG(0)%s",
		    tsigs > 0 ? ", only a TSIG" : "");
	if (tsigs > 0)
		return reject(e, "has a TSIG beside its SIG(0) (RFC 2931 3.1)");
	if (sigs > 1)
		return reject(e, "has more than one SIG(0) (RFC 2931 3.1)");
	if (m->counts[ZW_ADDITIONAL] == 0 ||
	    !zw_is_sig0(&m->entries.at[m->entries.count - 1].rr))
		return reject(e,
		    "the SIG(0) is not the last record of the additional "
		    "section (RFC 2931 3.1)");
	return 1;
}

static int
check_time(const struct checking *c, const struct zw_rrsig *sig,
    struct zw_error *e)
{
	int64_t now = c->ctx->now, from = zw_time_near(sig->inception, now),
		until = zw_time_near(sig->expiration, now);

	if (c->v->ignore_time)
		return 1;
	if (sig->inception == 0 && sig->expiration == 0)
		return reject_as(e, ZW_E_NO_TIMES, "the SIG(0) has no times");
	if (until < now)
		return reject(e, "the SIG(0) expired at %s, and it is now %s",
		    ZW_TIME(until), ZW_TIME(now));
	if (from > now)
		return reject(e,
		    "the SIG(0) is not yet valid: from %s, and it is now %s",
		    ZW_TIME(from), ZW_TIME(now));
	if (until - from > c->v->max_bracket)
		return reject_as(e, ZW_E_LONG_BRACKET,
		    "the time bracket of the SIG(0) is %" PRId64
		    " seconds long, and the limit is %" PRIu32,
		    until - from, c->v->max_bracket);
	return 1;
}

static int
try_key(struct checking *c, const struct zw_message *m,
    const struct zw_rrsig *sig, struct zw_bytes key, struct zw_error *e)
{
	struct zw_bytes body = { m->wire.data,
		m->entries.at[m->entries.count - 1].offset };

	c->data.len = 0;
	zw_put_sig0_data(&c->data, sig, body,
	    (uint16_t)(m->counts[ZW_ADDITIONAL] - 1), c->link);
	if (zw_buf_check(&c->data, e) != 0)
		return -1;
	return zw_verify(c->ctx, sig->algorithm, key, zw_buf_bytes(&c->data),
	    sig->signature, e);
}

/* Some sign the signer's name as they send it, and some in lower case. */
static int
try_both_cases(struct checking *c, const struct zw_message *m,
    struct zw_rrsig sig, struct zw_bytes key, struct zw_error *e)
{
	int good = try_key(c, m, &sig, key, e);
	uint8_t lower[ZW_NAME_MAX];

	zw_name_lower(lower, sig.signer);
	if (good != 0 || memcmp(lower, sig.signer, zw_name_len(lower)) == 0)
		return good;
	sig.signer = lower;
	return try_key(c, m, &sig, key, e);
}

/* What else, beside a change to the message, makes a signature wrong. */
static const char *
other_cause(const struct checking *c, const struct zw_message *m)
{
	if (c->link.previous.len > 0)
		return ", or it was not chained to the message before it";
	if (c->link.request.len > 0)
		return ", or it answers another request";
	return zw_sig0_lacks_request(m, c->link) ? ", or it covers a query" :
						   "";
}

/* Senders that do not work out the key tag give 0. */
static bool
names_key(struct zw_rrsig sig, const struct zw_rr *rr)
{
	struct zw_dnskey key = zw_dnskey_unpack(rr->rdata);

	sig.tag = sig.tag != 0 ? sig.tag : key.tag;
	return zw_rrsig_matches(&sig, rr->owner, &key);
}

static int
check_signature(struct checking *c, const struct zw_message *m,
    const struct zw_rrsig *sig, struct zw_error *e)
{
	const struct zw_records *keys = &c->v->keys;
	const char *flaw = "no such KEY was given";
	unsigned tried = 0;

	for (size_t i = 0; i < keys->count; i++) {
		const struct zw_rr *key = &keys->at[i];
		int good;

		if (!names_key(*sig, key) ||
		    (flaw = zw_sig0_key_flaw(&c->ctx->codes, key->rdata)) !=
			NULL)
			continue;
		if (tried++ == ZW_KEYS_PER_TAG_MAX)
			return reject(e,
			    "more than %d keys of %s match the SIG(0)",
			    ZW_KEYS_PER_TAG_MAX, ZW_NAME(sig->signer));
		good = try_both_cases(c, m, *sig,
		    zw_dnskey_unpack(key->rdata).key, e);
		if (good != 0)
			return good;
	}
	if (tried == 0)
		return reject(e,
		    "the SIG(0) is by key %u of %s with algorithm %u, but %s",
		    sig->tag, ZW_NAME(sig->signer), sig->algorithm, flaw);
	return reject_as(e,
	    zw_sig0_lacks_request(m, c->link) ? ZW_RULE_NO_REQUEST : ZW_E_OTHER,
	    "the SIG(0) of %s is wrong: the message was changed%s",
	    ZW_NAME(sig->signer), other_cause(c, m));
}

static int
check_message(struct checking *c, const struct zw_message *m,
    struct zw_error *e)
{
	struct zw_rrsig sig;
	int good;

	c->link = zw_sig0_link_of(m, c->v->request, c->previous);
	if (check_place(m, e) == 0)
		return 0;
	if (c->link.request.len > 0 && (m->flags & ZW_HEADER_QR) == 0)
		return reject(e, "is not a response, so it answers no request");
	sig = zw_rrsig_unpack(m->entries.at[m->entries.count - 1].rr.rdata);
	if (c->v->signer != NULL && !zw_name_equal(sig.signer, c->v->signer))
		return reject(e, "the SIG(0) is by %s, not by %s",
		    ZW_NAME(sig.signer), ZW_NAME(c->v->signer));
	if (c->previous.len > 0 && !zw_name_equal(sig.signer, c->signer))
		return reject(e, "%s signed it, but %s the message before it",
		    ZW_NAME(sig.signer), ZW_NAME(c->signer));
	if (check_time(c, &sig, e) == 0)
		return 0;
	if ((good = check_signature(c, m, &sig, e)) <= 0)
		return good;
	if (zw_sig0_lacks_request(m, c->link) &&
	    zw_refuse(c->ctx, ZW_RULE_NO_REQUEST, NULL, e,
		"nothing ties this response to a query: its SIG(0) covers "
		"none, so it may be the answer to any") != 0)
		return 0;
	zw_note(c->ctx, "good SIG(0) by %s with algorithm %u and key tag %u",
	    ZW_NAME(sig.signer), sig.algorithm, sig.tag);
	zw_name_copy(c->signer, sig.signer);
	if (!c->v->unchained)
		c->previous = m->wire;
	return 1;
}

int
zw_sig0_verify(const struct zw_ctx *ctx, const struct zw_sig0_verifier *v,
    struct zw_stream *in, struct zw_buf *text, struct zw_error *e)
{
	const struct zw_style style = { &ctx->codes, ZW_FORM_NATIVE };
	struct checking c = { .ctx = ctx, .v = v };
	struct zw_error fault;
	int good = 1, more = 0;

	while (good >= 0 && (more = zw_stream_next(in, &ctx->codes, e)) > 0) {
		if (text != NULL && in->number > 1)
			zw_put8(text, '\n');
		if (text != NULL)
			zw_message_print(text, style, &in->message);
		if (good > 0 &&
		    (good = check_message(&c, &in->message, &fault)) <= 0)
			zw_stream_blame(in, &fault);
	}
	zw_buf_free(&c.data);
	if (more < 0)
		return -1;
	if (good <= 0)
		*e = fault;
	return good;
}
