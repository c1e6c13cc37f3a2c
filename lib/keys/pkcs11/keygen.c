/* Making a key in a token, or adopting one that is there. */
#include <openssl/rand.h>

#include "base/codec.h"
#include "keys/pkcs11/p11.h"

#define ID_LEN 16
/* Of the zone's name in a label, since a YubiHSM 2 takes 40 octets in all. */
#define LABEL_NAME_MAX 32

static const CK_BBOOL yes = CK_TRUE, no = CK_FALSE;

struct keygen {
	const struct zw_ctx *ctx;
	const struct zw_key_spec *spec;
	P11KitUri *uri;
	struct zw_token_key key;
	const struct zw_token_algorithm *how;
	struct zw_buf id, label;
	struct zw_buf public; /* the Public Key field */
};

/* Whether the URI has that attribute, which is then appended. */
static bool
put_given(struct zw_buf *b, P11KitUri *uri, CK_ATTRIBUTE_TYPE type)
{
	const CK_ATTRIBUTE *given = p11_kit_uri_get_attribute(uri, type);

	if (given != NULL)
		zw_put(b, given->pValue, given->ulValueLen);
	return given != NULL;
}

static int
choose_names(struct keygen *g, struct zw_error *e)
{
	uint8_t random[ID_LEN];

	if (RAND_bytes(random, sizeof(random)) != 1)
		return zw_fail_crypto(e, "get random numbers");
	zw_put(&g->id, random, sizeof(random));
	if (!put_given(&g->label, g->uri, CKA_LABEL)) {
		zw_putf(&g->label, "%.*s", LABEL_NAME_MAX,
		    ZW_NAME(g->spec->owner));
		zw_encode(&g->label, ZW_HEX_LOWER,
		    (struct zw_bytes){ random, 4 });
	}
	return zw_buf_check(&g->id, e) != 0 ? -1 : zw_buf_check(&g->label, e);
}

/*
 * A STRICT template rules out every use but signing.  CloudHSM and the YubiHSM
 * 2 refuse some of its attributes, and allow no use that is not asked for.
 */
static CK_RV
generate_pair(struct keygen *g, CK_SESSION_HANDLE session, bool strict,
    struct zw_bytes curve)
{
	enum {
		PUBLIC_BASIC = 6,
		PRIVATE_BASIC = 7
	};
	static const uint8_t exponent[] = { 1, 0, 1 };
	const CK_ULONG bits =
	    g->spec->bits != 0 ? g->spec->bits : ZW_RSA_BITS_DEFAULT;
	const size_t skip = g->how->key_type == CKK_RSA ? 0 : 1;
	CK_OBJECT_HANDLE pair[2] = { CK_INVALID_HANDLE, CK_INVALID_HANDLE };
	CK_ATTRIBUTE public[] = {
		ZW_ATTRIBUTE(CKA_PUBLIC_EXPONENT, exponent), /* RSA alone */
		skip == 0 ? ZW_ATTRIBUTE(CKA_MODULUS_BITS, bits) :
			    ZW_ATTRIBUTE_BYTES(CKA_EC_PARAMS, curve),
		ZW_ATTRIBUTE_BYTES(CKA_ID, g->id),
		ZW_ATTRIBUTE_BYTES(CKA_LABEL, g->label),
		ZW_ATTRIBUTE(CKA_TOKEN, yes),
		ZW_ATTRIBUTE(CKA_VERIFY, yes),
		[PUBLIC_BASIC] = ZW_ATTRIBUTE(CKA_PRIVATE, no),
		ZW_ATTRIBUTE(CKA_VERIFY_RECOVER, no),
		ZW_ATTRIBUTE(CKA_ENCRYPT, no),
		ZW_ATTRIBUTE(CKA_WRAP, no),
	};
	CK_ATTRIBUTE private[] = {
		ZW_ATTRIBUTE_BYTES(CKA_ID, g->id),
		ZW_ATTRIBUTE_BYTES(CKA_LABEL, g->label),
		ZW_ATTRIBUTE(CKA_TOKEN, yes),
		ZW_ATTRIBUTE(CKA_PRIVATE, yes),
		ZW_ATTRIBUTE(CKA_SENSITIVE, yes),
		ZW_ATTRIBUTE(CKA_EXTRACTABLE, no),
		ZW_ATTRIBUTE(CKA_SIGN, yes),
		[PRIVATE_BASIC] = ZW_ATTRIBUTE(CKA_SIGN_RECOVER, no),
		ZW_ATTRIBUTE(CKA_DECRYPT, no),
		ZW_ATTRIBUTE(CKA_UNWRAP, no),
		ZW_ATTRIBUTE(CKA_DERIVE, no),
	};
	CK_RV rv = ZW_CALL(&g->key.token->slot.module, ZW_P11_GENERATE,
	    .session = session, .mechanism = g->how->generate,
	    .templates = { { public + skip,
			       (strict ? ZW_COUNT(public) : PUBLIC_BASIC) -
				   skip },
		{ private, strict ? ZW_COUNT(private) : PRIVATE_BASIC } },
	    ZW_OUT(pair));

	g->key.public = pair[0];
	g->key.private = pair[1];
	return rv;
}

static bool
dislikes_template(CK_RV rv)
{
	return rv == CKR_ATTRIBUTE_TYPE_INVALID ||
	    rv == CKR_ATTRIBUTE_VALUE_INVALID ||
	    rv == CKR_ATTRIBUTE_READ_ONLY || rv == CKR_TEMPLATE_INCONSISTENT ||
	    rv == CKR_CURVE_NOT_SUPPORTED || rv == CKR_DOMAIN_PARAMS_INVALID;
}

/* The YubiHSM 2 knows an Edwards curve by its name, and others by its OID. */
static CK_RV
try_templates(struct keygen *g, CK_SESSION_HANDLE session)
{
	const struct zw_bytes curves[] = { g->how->curve, g->how->curve_name };
	CK_RV rv = CKR_TEMPLATE_INCONSISTENT;

	for (int strict = 1; strict >= 0; strict--)
		for (size_t i = 0;
		     dislikes_template(rv) && i < (curves[1].len > 0 ? 2 : 1);
		     i++)
			rv = generate_pair(g, session, strict, curves[i]);
	return rv;
}

/* A slip in the label of a key to adopt looks like the wish for a new one. */
static int
review_label(struct keygen *g, struct zw_error *e)
{
	const CK_OBJECT_CLASS class = CKO_PRIVATE_KEY;
	CK_ATTRIBUTE wanted = ZW_ATTRIBUTE(CKA_CLASS, class);
	CK_OBJECT_HANDLE other;
	int found = 0;

	if (zw_uri_names_object(g->uri))
		found = zw_object_find(g->key.token, &wanted, 1, &other, e);
	if (found > 0)
		zw_warn(g->ctx, ZW_RULE_TOKEN, NULL,
		    "token \"%s\": none of its keys matches the URI, so a new "
		    "one is made",
		    g->key.token->slot.label);
	return found < 0 ? -1 : 0;
}

/* Takes the ID and label that the token has, which may have cut ours short. */
static int
read_names(struct keygen *g, struct zw_error *e)
{
	g->id.len = g->label.len = 0;
	if (zw_object_get(g->key.token, g->key.private, CKA_ID, &g->id, e) < 0)
		return -1;
	return zw_object_get(g->key.token, g->key.private, CKA_LABEL, &g->label,
		   e) < 0 ?
	    -1 :
	    0;
}

static int
generate(struct keygen *g, struct zw_error *e)
{
	const struct zw_slot *slot = &g->key.token->slot;
	CK_SESSION_HANDLE session;
	CK_RV rv;

	if (p11_kit_uri_get_attribute(g->uri, CKA_ID) != NULL)
		return zw_fail_slot(e, slot,
		    "no private key matches the URI: for a new key, leave out "
		    "the id");
	if (zw_key_spec_check(g->spec, e) != 0 ||
	    (g->how = zw_token_algorithm(slot, g->spec->algorithm, e)) ==
		NULL ||
	    zw_slot_require(slot, g->how->generate, g->how->generate_name,
		CKF_GENERATE_KEY_PAIR, e) != 0 ||
	    choose_names(g, e) != 0 || review_label(g, e) != 0 ||
	    zw_session_take(g->key.token, &session, e) != 0)
		return -1;
	rv = try_templates(g, session);
	zw_session_return(g->key.token, session);
	return zw_slot_check(slot, rv, "make a key", e);
}

static void
destroy(const struct zw_ctx *ctx, const struct zw_token_key *key)
{
	const struct zw_slot *slot = &key->token->slot;
	CK_SESSION_HANDLE session;
	struct zw_error cause;
	int status = zw_session_take(key->token, &session, &cause);

	if (status == 0) {
		CK_RV rv = ZW_CALL(&slot->module, ZW_P11_DESTROY,
		    .session = session, .object = key->private);

		if (rv == CKR_OK)
			rv = ZW_CALL(&slot->module, ZW_P11_DESTROY,
			    .session = session, .object = key->public);
		zw_session_return(key->token, session);
		status = zw_slot_check(slot, rv,
		    "remove a new key that is not used", &cause);
	}
	if (status != 0)
		zw_warn(ctx, ZW_RULE_TOKEN, NULL, "%s", cause.text);
}

void
zw_token_discard(const struct zw_ctx *ctx, const struct zw_secret *secret)
{
	destroy(ctx, secret->handle);
}

static int
fits(const struct zw_token_key *key, const struct zw_token_algorithm *how,
    struct zw_error *e)
{
	int status = zw_object_has(key->token, key->private,
	    ZW_ATTRIBUTE(CKA_KEY_TYPE, how->key_type), e);

	if (status <= 0 || how->key_type == CKK_RSA)
		return status;
	status = zw_object_has(key->token, key->private,
	    ZW_ATTRIBUTE_BYTES(CKA_EC_PARAMS, how->curve), e);
	if (status != 0 || how->curve_name.len == 0)
		return status;
	return zw_object_has(key->token, key->private,
	    ZW_ATTRIBUTE_BYTES(CKA_EC_PARAMS, how->curve_name), e);
}

static int
identify(struct keygen *g, struct zw_error *e)
{
	const struct zw_slot *slot = &g->key.token->slot;
	const struct zw_key_spec *spec = g->spec;

	for (g->how = zw_token_algorithms; g->how->number != 0; g->how++) {
		int status = 0;

		if (spec->any_algorithm || spec->algorithm == g->how->number)
			status = fits(&g->key, g->how, e);
		if (status != 0)
			return status < 0 ? -1 : 0;
	}
	if (spec->any_algorithm)
		return zw_fail_slot(e, slot,
		    "the key is none of RSA, P-256, P-384 and Ed25519, "
		    "or its ECDSA curve is not given by OID");
	return zw_fail_slot(e, slot, "the key is not one for algorithm %u",
	    spec->algorithm);
}

/*
 * By convention the halves share an ID.  Without a public object the private
 * one has to do, as that of an RSA key does.
 */
static int
find_public(struct keygen *g, struct zw_error *e)
{
	const CK_OBJECT_CLASS class = CKO_PUBLIC_KEY;
	CK_ATTRIBUTE wanted[] = {
		ZW_ATTRIBUTE(CKA_CLASS, class),
		ZW_ATTRIBUTE(CKA_KEY_TYPE, g->how->key_type),
		ZW_ATTRIBUTE_BYTES(CKA_ID, g->id),
		ZW_ATTRIBUTE_BYTES(CKA_LABEL, g->label),
	};
	int found = zw_object_find(g->key.token, wanted, ZW_COUNT(wanted),
	    &g->key.public, e);

	if (found == 0 && g->id.len > 0)
		found = zw_object_find(g->key.token, wanted,
		    ZW_COUNT(wanted) - 1, &g->key.public, e);
	if (found == 0)
		g->key.public = g->key.private;
	return found < 0 ? -1 : 0;
}

static int
adopt(struct keygen *g, struct zw_error *e)
{
	return identify(g, e) != 0 || read_names(g, e) != 0 ? -1 :
							      find_public(g, e);
}

static int
get_public(struct keygen *g, CK_ATTRIBUTE_TYPE type, struct zw_buf *b,
    struct zw_error *e)
{
	int found = zw_object_get(g->key.token, g->key.public, type, b, e);

	if (found == 0 || (found > 0 && b->len == 0))
		return zw_fail_slot(e, &g->key.token->slot,
		    "found no public key with the ID of the private one");
	return found < 0 ? -1 : 0;
}

static struct zw_bytes
significant(const struct zw_buf *number)
{
	struct zw_bytes bytes = zw_buf_bytes(number);

	while (bytes.len > 1 && bytes.data[0] == 0)
		bytes = (struct zw_bytes){ bytes.data + 1, bytes.len - 1 };
	return bytes;
}

/* RFC 3110 2, for the short exponents that zw_pkey_from_public() allows. */
static int
read_rsa(struct keygen *g, struct zw_error *e)
{
	struct zw_buf exponent = { 0 }, modulus = { 0 };
	int status = -1;

	if (get_public(g, CKA_PUBLIC_EXPONENT, &exponent, e) == 0 &&
	    (status = get_public(g, CKA_MODULUS, &modulus, e)) == 0) {
		zw_put8(&g->public,
		    (uint8_t)ZW_MIN(significant(&exponent).len, UINT8_MAX));
		zw_put_bytes(&g->public, significant(&exponent));
		zw_put_bytes(&g->public, significant(&modulus));
	}
	zw_buf_free(&exponent);
	zw_buf_free(&modulus);
	return status;
}

/*
 * Tokens differ on whether a point is wrapped in an OCTET STRING, but either
 * form ends with the Public Key field.  The trial signature is the judge.
 */
static int
read_point(struct keygen *g, struct zw_error *e)
{
	struct zw_buf point = { 0 };
	int status = get_public(g, CKA_EC_POINT, &point, e);
	size_t len = zw_algorithm_find(NULL, g->how->number)->public_len;

	if (status == 0 && point.len < len)
		status = zw_fail_slot(e, &g->key.token->slot,
		    "the public key is too short, or not an uncompressed "
		    "point");
	if (status == 0)
		zw_put(&g->public, point.data + point.len - len, len);
	zw_buf_free(&point);
	return status;
}

/* Makes the URI name this token and this key, whatever joins them later. */
static char *
narrow_uri(struct keygen *g, struct zw_error *e)
{
	CK_ATTRIBUTE names[] = { ZW_ATTRIBUTE_BYTES(CKA_ID, g->id),
		ZW_ATTRIBUTE_BYTES(CKA_LABEL, g->label) };
	const CK_TOKEN_INFO *info = &g->key.token->slot.info;

	memcpy(p11_kit_uri_get_token_info(g->uri)->label, info->label,
	    sizeof(info->label));
	for (size_t i = 0; i < ZW_COUNT(names); i++) {
		if (names[i].ulValueLen > 0 &&
		    p11_kit_uri_set_attribute(g->uri, &names[i]) !=
			P11_KIT_URI_OK) {
			(void)zw_fail_memory(e);
			return NULL;
		}
	}
	return zw_uri_print(g->uri, e);
}

static int
review(const struct keygen *g, const struct zw_secret *secret,
    struct zw_error *e)
{
	struct zw_login *t = g->key.token;
	int exposed;

	if (g->spec->bits != 0 &&
	    (g->how->key_type != CKK_RSA ||
		(unsigned)EVP_PKEY_get_bits(secret->pkey) != g->spec->bits))
		return zw_fail_slot(e, &t->slot,
		    "the key is not an RSA key of %u bits", g->spec->bits);
	exposed = zw_object_has(t, g->key.private,
	    ZW_ATTRIBUTE(CKA_SENSITIVE, no), e);
	if (exposed == 0)
		exposed = zw_object_has(t, g->key.private,
		    ZW_ATTRIBUTE(CKA_EXTRACTABLE, yes), e);
	if (exposed > 0)
		zw_warn(g->ctx, ZW_RULE_TOKEN, NULL,
		    "token \"%s\": the key is extractable or not sensitive, so "
		    "it can leave the token",
		    t->slot.label);
	return exposed < 0 ? -1 : 0;
}

static struct zw_secret *
finish(struct keygen *g, struct zw_error *e)
{
	struct zw_secret *secret;

	if ((g->how->key_type == CKK_RSA ? read_rsa : read_point)(g, e) != 0 ||
	    zw_buf_check(&g->public, e) != 0)
		return NULL;
	secret = zw_token_wrap(&g->key, g->how->number,
	    zw_buf_bytes(&g->public), "the public key beside it", e);
	if (secret != NULL && review(g, secret, e) == 0 &&
	    (secret->uri = narrow_uri(g, e)) != NULL)
		return secret;
	zw_secret_free(secret);
	return NULL;
}

static struct zw_secret *
obtain(struct keygen *g, bool *made, struct zw_error *e)
{
	struct zw_secret *secret = NULL;
	int found = 0;

	if (zw_uri_names_object(g->uri))
		found = zw_object_find_private(g->key.token, g->uri,
		    &g->key.private, e);
	if (found < 0 || (found > 0 ? adopt : generate)(g, e) != 0)
		return NULL;
	*made = found == 0;
	if (!*made || read_names(g, e) == 0)
		secret = finish(g, e);
	if (secret == NULL && *made)
		destroy(g->ctx, &g->key);
	return secret;
}

struct zw_secret *
zw_token_keygen(const struct zw_ctx *ctx, const struct zw_key_spec *spec,
    struct zw_tokens *tokens, bool *made, struct zw_error *e)
{
	struct keygen g = { ctx, spec, zw_uri_parse(spec->token, e) };
	struct zw_secret *secret = NULL;

	if (g.uri == NULL)
		return NULL;
	if ((g.key.token = zw_login_open(ctx, g.uri, true, tokens, e)) != NULL)
		secret = obtain(&g, made, e);
	zw_login_close(g.key.token);
	p11_kit_uri_free(g.uri);
	zw_buf_free(&g.id);
	zw_buf_free(&g.label);
	zw_buf_free(&g.public);
	return secret;
}

/* The module's entry point. */
const struct zw_token_calls zw_token_calls = { zw_token_secret, zw_token_keygen,
	zw_token_discard };
