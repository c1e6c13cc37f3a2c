/*
 * Signing in a token.  Hashing is done here, since the plain mechanisms are the
 * ones that every token has.  Each signature is verified before it is used.
 */
#include "keys/evp.h"
#include "keys/pkcs11/p11.h"

#define DER(text)                                         \
	{                                                 \
		(const uint8_t *)(text), sizeof(text) - 1 \
	}
#define MECHANISMS(sign, generate) sign, generate, #sign, #generate
#define BY_RSA CKK_RSA, MECHANISMS(CKM_RSA_PKCS, CKM_RSA_PKCS_KEY_PAIR_GEN)
#define BY_ECDSA CKK_EC, MECHANISMS(CKM_ECDSA, CKM_EC_KEY_PAIR_GEN)
#define BY_EDDSA \
	CKK_EC_EDWARDS, MECHANISMS(CKM_EDDSA, CKM_EC_EDWARDS_KEY_PAIR_GEN)

/* RFC 8017 9.2 */
#define SHA1_INFO "\x30\x21\x30\x09\x06\x05\x2b\x0e\x03\x02\x1a\x05\x00\x04\x14"
#define SHA2 "\x30\x0d\x06\x09\x60\x86\x48\x01\x65\x03\x04\x02"
#define SHA256_INFO "\x30\x31" SHA2 "\x01\x05\x00\x04\x20"
#define SHA512_INFO "\x30\x51" SHA2 "\x03\x05\x00\x04\x40"

/*
 * Large enough for any key's signature, so that a key of the wrong size gets a
 * clear message.
 */
#define SIGNATURE_MAX 2048

/* The curves are those of RFC 5480 2.1.1.1 and RFC 8410 3. */
const struct zw_token_algorithm zw_token_algorithms[] = {
	{ 8, BY_RSA, .digest_info = DER(SHA256_INFO) },
	{ 10, BY_RSA, .digest_info = DER(SHA512_INFO) },
	{ 5, BY_RSA, .digest_info = DER(SHA1_INFO) },
	{ 7, BY_RSA, .digest_info = DER(SHA1_INFO) },
	{ 13, BY_ECDSA,
	    .curve = DER("\x06\x08\x2a\x86\x48\xce\x3d\x03\x01\x07") },
	{ 14, BY_ECDSA, .curve = DER("\x06\x05\x2b\x81\x04\x00\x22") },
	{ 15, BY_EDDSA, .curve = DER("\x06\x03\x2b\x65\x70"),
	    .curve_name = DER("\023\014edwards25519") },
	{ 0 },
};

struct state {
	const struct zw_secret *secret;
	const struct zw_token_key *key;
	const struct zw_token_algorithm *how;
	struct zw_evp *verifier;
	struct zw_buf input;
};

static const struct zw_token_algorithm *
find_algorithm(uint8_t number)
{
	for (size_t i = 0; zw_token_algorithms[i].number != 0; i++)
		if (zw_token_algorithms[i].number == number)
			return &zw_token_algorithms[i];
	return NULL;
}

const struct zw_token_algorithm *
zw_token_algorithm(const struct zw_slot *slot, uint8_t number,
    struct zw_error *e)
{
	const struct zw_token_algorithm *how = find_algorithm(number);

	if (how == NULL)
		zw_error_set(e, NULL, "algorithm %u is not supported in tokens",
		    number);
	else if (zw_slot_require(slot, how->sign, how->sign_name, CKF_SIGN,
		     e) == 0)
		return how;
	return NULL;
}

static void *
open_state(const struct zw_secret *secret, struct zw_error *e)
{
	struct state *s = zw_alloc(1, sizeof(*s), e);

	if (s == NULL)
		return NULL;
	s->secret = secret;
	s->key = secret->handle;
	s->how = find_algorithm(secret->algorithm->number);
	s->verifier = zw_evp_new(secret->algorithm, secret->pkey, false, e);
	if (s->verifier != NULL)
		return s;
	free(s);
	return NULL;
}

static void
close_state(void *state)
{
	struct state *s = state;

	if (s == NULL)
		return;
	zw_evp_free(s->verifier);
	zw_buf_free(&s->input);
	free(s);
}

static int
prepare_input(struct state *s, struct zw_bytes data, struct zw_error *e)
{
	const struct zw_algorithm *algorithm = s->secret->algorithm;
	uint8_t hash[ZW_DIGEST_MAX];

	if (algorithm->family->on_digest) {
		if (zw_digest_of(algorithm->hash, data, hash, e) != 0)
			return -1;
		data = (struct zw_bytes){ hash, zw_hash_len(algorithm->hash) };
	}
	s->input.len = 0;
	zw_put_bytes(&s->input, s->how->digest_info);
	zw_put_bytes(&s->input, data);
	return zw_buf_check(&s->input, e);
}

/*
 * 1 for a good signature, 0 for a bad one.  Tokens encode signatures as DNSSEC
 * does.
 */
static int
sign_one(struct state *s, CK_SESSION_HANDLE session,
    const struct zw_to_sign *item, struct zw_error *e)
{
	const struct zw_slot *slot = &s->key->token->slot;

	uint8_t signature[SIGNATURE_MAX];
	CK_ULONG len = 0;
	CK_RV rv;

	if (prepare_input(s, item->data, e) != 0)
		return -1;
	rv = ZW_CALL(&slot->module, ZW_P11_SIGN, .session = session,
	    .object = s->key->private, .mechanism = s->how->sign,
	    .in = zw_buf_bytes(&s->input), ZW_OUT(signature), .count = &len);
	if (zw_slot_check(slot, rv, "sign", e) != 0)
		return -1;
	if (len != s->secret->signature_len)
		return 0;
	memcpy(item->signature, signature, len);
	return zw_evp_verify(s->verifier, item->data,
	    (struct zw_bytes){ signature, len }, e);
}

/* 1 if all are good.  A worker keeps its session for a whole batch. */
static int
sign_some(struct state *s, const struct zw_to_sign *items, size_t count,
    struct zw_error *e)
{
	CK_SESSION_HANDLE session;
	int good = 1;

	if (zw_session_take(s->key->token, &session, e) != 0)
		return -1;
	for (size_t i = 0; i < count && good > 0; i++)
		good = sign_one(s, session, &items[i], e);
	zw_session_return(s->key->token, session);
	return good;
}

static int
sign_all(void *state, const struct zw_to_sign *items, size_t count,
    struct zw_error *e)
{
	struct state *s = state;
	int good = sign_some(s, items, count, e);

	if (good == 0)
		return zw_fail_slot(e, &s->key->token->slot,
		    "a signature that it made does not verify");
	return good > 0 ? 0 : -1;
}

static void
release_key(void *handle)
{
	struct zw_token_key *key = handle;

	zw_login_close(key->token);
	free(key);
}

static const struct zw_backend backend = { open_state, sign_all, close_state,
	release_key };

/* 1 if the key is of the right type and its signature verifies. */
static int
try_key(const struct zw_secret *secret, struct zw_error *e)
{
	/* Too short to be what an RRSIG or a SIG covers. */
	static const uint8_t trial[] = "Zonewright trial";
	uint8_t signature[SIGNATURE_MAX];
	const struct zw_to_sign item = { { trial, sizeof(trial) - 1 },
		signature };
	struct state *s = open_state(secret, e);
	int good;

	if (s == NULL)
		return -1;
	good = zw_object_has(s->key->token, s->key->private,
	    ZW_ATTRIBUTE(CKA_KEY_TYPE, s->how->key_type), e);
	if (good > 0)
		good = sign_some(s, &item, 1, e);
	close_state(s);
	return good;
}

static int
check_usable(const struct zw_token_key *key, uint8_t algorithm,
    struct zw_error *e)
{
	const CK_BBOOL yes = CK_TRUE;
	int always;

	if (zw_token_algorithm(&key->token->slot, algorithm, e) == NULL)
		return -1;
	always = zw_object_has(key->token, key->private,
	    ZW_ATTRIBUTE(CKA_ALWAYS_AUTHENTICATE, yes), e);
	if (always > 0)
		return zw_fail_slot(e, &key->token->slot,
		    "the key wants the PIN for every signature, and the PIN is "
		    "not kept");
	return always;
}

struct zw_secret *
zw_token_wrap(const struct zw_token_key *key, uint8_t number,
    struct zw_bytes public, const char *whose, struct zw_error *e)
{
	const struct zw_algorithm *algorithm = zw_algorithm_find(NULL, number);
	struct zw_secret *secret;
	EVP_PKEY *pkey = NULL;
	int good;

	if (check_usable(key, number, e) != 0)
		return NULL;
	if (zw_pkey_from_public(algorithm, public, &pkey, e) == 0)
		zw_error_set(e, NULL, "%s is not valid for algorithm %u", whose,
		    number);
	if ((secret = zw_secret_wrap(algorithm, pkey, e)) == NULL)
		return NULL;
	if ((secret->handle = zw_alloc(1, sizeof(*key), e)) != NULL) {
		*(struct zw_token_key *)secret->handle = *key;
		key->token->users++;
		secret->backend = &backend;
		if ((good = try_key(secret, e)) > 0)
			return secret;
		if (good == 0)
			(void)zw_fail_slot(e, &key->token->slot,
			    "its key is not the private half of %s", whose);
	}
	zw_secret_free(secret);
	return NULL;
}

struct zw_secret *
zw_token_secret(const struct zw_ctx *ctx, const struct zw_key *key,
    const char *text, struct zw_tokens *tokens, struct zw_error *e)
{
	P11KitUri *uri = zw_uri_parse(text, e);
	struct zw_secret *secret = NULL;
	struct zw_token_key found = { 0 };
	struct zw_error whose;
	int status = -1;

	if (uri == NULL)
		return NULL;
	zw_error_set(&whose, NULL, "%s.key", key->path);
	if ((found.token = zw_login_open(ctx, uri, false, tokens, e)) != NULL)
		status =
		    zw_object_find_private(found.token, uri, &found.private, e);
	if (status == 0)
		(void)zw_fail_slot(e, &found.token->slot,
		    "no private key matches the URI");
	if (status > 0)
		secret = zw_token_wrap(&found, key->fields.algorithm,
		    key->fields.key, whose.text, e);
	if (secret != NULL && (secret->uri = zw_uri_print(uri, e)) == NULL) {
		zw_secret_free(secret);
		secret = NULL;
	}
	zw_login_close(found.token);
	p11_kit_uri_free(uri);
	return secret;
}
