/* Every bit that a SIG(0) covers matters. */
#include "drafts/sig0/sig0.h"

#include "check.h"
#include "dns/message_builder.h"

#define ED25519 15
#define HOST ((const uint8_t *)"\4host\4test")

static struct zw_ctx ctx;
static struct zw_sig0_signer signer = { .window = ZW_SIG0_WINDOW,
	.max_size = ZW_MESSAGE_MAX };
static struct zw_sig0_verifier verifier = { .ignore_time = true };
static struct zw_error error;

static void
put_sample(struct zw_buf *b, uint16_t flags, bool framed)
{
	static struct zw_builder builder;
	const struct zw_rr rr = { .owner = HOST,
		.type = ZW_NS,
		.rclass = ZW_CLASS_IN,
		.rdata = zw_name_bytes(HOST) };

	zw_builder_start(&builder, &ctx.codes, 7, flags);
	zw_builder_add(&builder, ZW_QUESTION, &rr);
	if (flags != 0)
		zw_builder_add(&builder, ZW_ANSWER, &rr);
	zw_put_message(b, zw_buf_bytes(&builder.wire), framed);
	zw_buf_free(&builder.wire);
}

static struct zw_buf
sign(uint16_t flags, unsigned count)
{
	struct zw_stream in = { .name = "in", .framed = count > 1 };
	struct zw_buf out = { 0 };

	while (count-- > 0)
		put_sample(&in.content, flags, in.framed);
	CHECK(zw_sig0_sign(&ctx, &signer, &in, &out, &error) == 0);
	zw_stream_free(&in);
	return out;
}

static bool
verifies(const struct zw_buf *wire, bool framed)
{
	struct zw_stream in = { .name = "in", .framed = framed };
	int good;

	zw_put_bytes(&in.content, zw_buf_bytes(wire));
	good = zw_sig0_verify(&ctx, &verifier, &in, NULL, &error);
	zw_stream_free(&in);
	return good > 0;
}

/* Flips each bit of TARGET in turn, and counts how often WIRE verifies. */
static unsigned
survivors(struct zw_buf *target, const struct zw_buf *wire, bool framed)
{
	unsigned count = 0;

	CHECK(verifies(wire, framed));
	for (size_t bit = 0; bit < 8 * target->len; bit++) {
		target->data[bit / 8] ^= (uint8_t)(1 << bit % 8);
		count += verifies(wire, framed);
		target->data[bit / 8] ^= (uint8_t)(1 << bit % 8);
	}
	return count;
}

/*
 * Outside the signed data are the class and the TTL of the last SIG(0), and the
 * case of the eight letters of its signer.
 */
#define UNSIGNED_BITS (16 + 32 + 8)

static void
a_flipped_bit_fails(void)
{
	struct zw_buf request = sign(0, 1), stream;

	CHECK(survivors(&request, &request, false) == UNSIGNED_BITS);
	signer.request = verifier.request = zw_buf_bytes(&request);
	stream = sign(ZW_HEADER_QR, 2);
	CHECK(survivors(&request, &stream, true) == 0);
	CHECK(survivors(&stream, &stream, true) == UNSIGNED_BITS);
	zw_buf_free(&request);
	zw_buf_free(&stream);
}

int
main(void)
{
	const struct zw_key_spec spec = { .owner = HOST,
		.type = ZW_KEY,
		.flags = ZW_FLAG_HOST,
		.algorithm = ED25519,
		.seed = "test" };
	struct zw_key *key = zw_key_generate(&spec, &error);

	if (key == NULL ||
	    zw_records_add(&verifier.keys, &key->rr, &error) != 0)
		return 1;
	ctx = zw_ctx_default(1800000000);
	signer.key = key;
	RUN(a_flipped_bit_fails);
	zw_records_free(&verifier.keys);
	zw_key_free(key);
	return check_failures > 0;
}
