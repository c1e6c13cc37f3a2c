/* The batched ECDSA paths, against published vectors and OpenSSL's own. */
#include "base/codec.h"
#include "check.h"
#include "keys/backend.h"
#include "keys/curve.h"

#define CASES 1200

/* RFC 6979 A.2.5 */
static const char private_hex[] =
    "C9AFA9D845BA75166B5C215767B1D6934E50C3DB36E89B127B8A622B120F6721";
static const char order_hex[] =
    "FFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551";

static struct zw_ctx ctx;
static struct zw_error e;
static struct zw_secret *secret;

static void
from_hex(uint8_t *to, const char *hex)
{
	struct zw_buf b = { 0 };

	if (CHECK(zw_decode(&b, ZW_HEX, zw_text(hex)) && b.data != NULL))
		memcpy(to, b.data, b.len);
	zw_buf_free(&b);
}

static bool
signs_as(const char *message, const char *hex)
{
	struct zw_bytes data = { (const uint8_t *)message, strlen(message) };
	struct zw_buf made = { 0 };
	uint8_t wanted[64];
	bool same;

	from_hex(wanted, hex);
	same = zw_sign(&ctx, secret, data, &made, &e) == 0 &&
	    zw_bytes_equal(zw_buf_bytes(&made),
		(struct zw_bytes){ wanted, 64 });
	zw_buf_free(&made);
	return same;
}

static void
rfc_6979_vectors(void)
{
	CHECK(signs_as("sample",
	    "EFD48B2AACB6A8FD1140DD9CD45E81D69D2C877B56AAF991C34D0EA84EAF3716"
	    "F7CB1C942D657C41D436C7A1B6E29F65F3E900DBB9AFF4064DC4AB2F843ACDA"
	    "8"));
	CHECK(signs_as("test",
	    "F1ABB023518351CD71D881567B1EA663ED3EFCF6C5132B354F28D3B0B7D38367"
	    "019F4113742A2B14BD25926B49C649155F267E60D3814B4C0CC84250E46F008"
	    "3"));
}

/* Its first candidate exceeds the order.  The result is python-ecdsa's. */
static void
nonce_is_retried(void)
{
	CHECK(signs_as("wv[vnX",
	    "EFD9073B652E76DA1B5A019C0E4A2E3FA529B035A6ABB91EF67F0ED7A1F21234"
	    "3DB4706C9D9F4A4FE13BB5E08EF0FAB53A57DBAB2061C83A35FA411C68D2BA3"
	    "3"));
}

/* Sets r to -h/x, so that (h/s)G + (r/s)Q is the point at infinity. */
static void
aim_at_infinity(uint8_t *signature, struct zw_bytes data)
{
	BIGNUM *x = NULL, *order = NULL, *h;
	BN_CTX *bn = BN_CTX_new();
	uint8_t hash[32] = { 0 };

	CHECK(zw_digest_of(ZW_SHA256, data, hash, &e) == 0);
	h = BN_bin2bn(hash, 32, NULL);
	CHECK(BN_hex2bn(&x, private_hex) && BN_hex2bn(&order, order_hex) &&
	    BN_mod_inverse(x, x, order, bn) && BN_mod_mul(h, h, x, order, bn) &&
	    BN_sub(h, order, h) && BN_bn2binpad(h, signature, 32) == 32);
	BN_free(x);
	BN_free(order);
	BN_free(h);
	BN_CTX_free(bn);
}

/* Leaves every other signature good. */
static void
spoil(struct zw_check *check, uint8_t *signature, size_t i)
{
	uint8_t *half = signature + (size_t)32 * random_below(2);

	if (i % 12 == 1)
		signature[random_below(64)] ^= (uint8_t)(1 << random_below(8));
	else if (i % 12 == 3)
		memset(half, random_below(2) == 0 ? 0 : 0xff, 32);
	else if (i % 12 == 5)
		from_hex(half, order_hex);
	else if (i % 12 == 7)
		aim_at_infinity(signature, check->data);
	else if (i % 12 == 9)
		check->signature.len = random_below(64);
	else if (i % 12 == 11)
		check->data.len++;
}

static void
judge(bool plain, struct zw_bytes key, struct zw_check *checks)
{
	struct zw_ctx own = ctx;
	struct zw_public *public;

	own.plain_crypto = plain;
	public = zw_public_new(&own, ZW_ECDSAP256SHA256, key, &e);
	CHECK(public != NULL &&
	    zw_public_verify(public, checks, CASES, &e) == 0);
	zw_public_free(public);
}

static void
table_agrees_with_evp(void)
{
	static uint8_t signatures[CASES][64], data[CASES + 1];
	static struct zw_to_sign requests[CASES];
	static struct zw_check checks[CASES];
	struct zw_sign_state *state = zw_sign_open(&ctx, secret, &e);
	struct zw_bytes key = zw_buf_bytes(&secret->public);

	for (size_t i = 0; i < CASES; i++) {
		requests[i] = (struct zw_to_sign){ { data, i }, signatures[i] };
		checks[i] = (struct zw_check){ { data, i },
			{ signatures[i], 64 }, false };
	}
	CHECK(state != NULL && zw_sign_batch(state, requests, CASES, &e) == 0);
	zw_sign_close(state);
	for (size_t i = 0; i < CASES; i++)
		spoil(&checks[i], signatures[i], i);
	for (int plain = 0; plain <= 1; plain++) {
		judge(plain, key, checks);
		for (size_t i = 0; i < CASES; i++)
			CHECK(checks[i].good == (i % 2 == 0));
		secret->public.data[63] ^= 1; /* off the curve */
		judge(plain, key, checks);
		secret->public.data[63] ^= 1;
		for (size_t i = 0; i < CASES; i++)
			CHECK(!checks[i].good);
	}
}

int
main(void)
{
	const struct zw_algorithm *p256 =
	    zw_algorithm_find(NULL, ZW_ECDSAP256SHA256);
	uint8_t octets[32];

	ctx = zw_ctx_default(0);
	from_hex(octets, private_hex);
	secret = zw_secret_wrap(p256,
	    zw_pkey_from_private(p256, &(struct zw_bytes){ octets, 32 }, &e),
	    &e);
	if (secret == NULL)
		return 1;
	RUN(rfc_6979_vectors);
	RUN(nonce_is_retried);
	RUN(table_agrees_with_evp);
	zw_secret_free(secret);
	return 0;
}
