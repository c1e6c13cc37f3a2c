/* The fields of a private-key file.  No message may quote them. */

#include "base/codec.h"
#include "keys/keyfile.h"
#include "keys/token.h"

static bool
read_algorithm(struct zw_text content, uint8_t *algorithm)
{
	struct zw_text value, word;
	uint32_t number;

	if (!zw_keyfile_find(content, "Algorithm", &value) ||
	    !zw_text_word(&value, &word) ||
	    !zw_number_parse(word, UINT8_MAX, &number))
		return false;
	*algorithm = (uint8_t)number;
	return true;
}

static int
check_head(const struct zw_codes *codes, struct zw_text content,
    uint8_t algorithm, struct zw_error *e)
{
	struct zw_text value;
	uint8_t number;

	if (!zw_keyfile_find(content, "Private-key-format", &value) ||
	    !zw_text_skip(&value, "v1."))
		return zw_fail(e, "not a private key in BIND's format v1");
	if (!read_algorithm(content, &number) || number != algorithm)
		return zw_fail(e, "its Algorithm is not the public key's, %u",
		    algorithm);
	if (zw_algorithm_find(codes, algorithm) == NULL)
		return zw_fail(e, "algorithm %u is not supported%s", algorithm,
		    zw_algorithm_needs(codes, algorithm));
	return 0;
}

static int
decode_parts(const struct zw_algorithm *algorithm, struct zw_text content,
    struct zw_buf *octets, struct zw_bytes *parts, struct zw_error *e)
{
	for (size_t i = 0; i < algorithm->family->nparts; i++) {
		const char *name = algorithm->family->parts[i].field;
		size_t start = octets->len;
		struct zw_text value;

		if (!zw_keyfile_find(content, name, &value))
			return zw_fail(e, "the field %s is missing", name);
		if (!zw_decode(octets, ZW_BASE64, value))
			return zw_fail(e, "the field %s is not base 64", name);
		if (zw_buf_check(octets, e) != 0)
			return -1;
		parts[i] = (struct zw_bytes){ octets->data + start,
			octets->len - start };
	}
	return 0;
}

/*
 * BIND has the label and its terminator in base 64, like every other field.
 * People may write the URI itself, whose colon sets it apart.
 */
static int
decode_label(struct zw_buf *uri, struct zw_text label, struct zw_error *e)
{
	if (memchr(label.at, ':', label.len) != NULL)
		zw_put(uri, label.at, label.len);
	else if (!zw_decode(uri, ZW_BASE64, label))
		return zw_fail(e,
		    "the field Label is neither a URI nor base 64");
	zw_put8(uri, '\0');
	return zw_buf_check(uri, e);
}

/* Appends URI without the attributes that name an object (RFC 7512 2.3). */
static void
put_token_uri(struct zw_buf *b, struct zw_text uri)
{
	struct zw_text path, item, rest;
	const char *joint = "";

	zw_text_skip(&uri, "pkcs11:");
	zw_text_split(&uri, '?', &path);
	zw_puts(b, "pkcs11:");
	while (zw_text_split(&path, ';', &item)) {
		rest = item;
		if (zw_text_skip(&rest, "object=") ||
		    zw_text_skip(&rest, "id="))
			continue;
		zw_putf(b, "%s%.*s", joint, (int)item.len, item.at);
		joint = ";";
	}
	if (uri.at != NULL)
		zw_putf(b, "?%.*s", (int)uri.len, uri.at);
}

int
zw_key_token(const struct zw_key *key, struct zw_buf *token, struct zw_error *e)
{
	struct zw_text label;
	struct zw_buf uri;
	int found;

	if (!zw_keyfile_find(zw_keyfile_text(key, ZW_PRIVATE_FILE), "Label",
		&label))
		return 0;
	uri = zw_secret_buf();
	if ((found = decode_label(&uri, label, e)) == 0) {
		put_token_uri(token, zw_text((const char *)uri.data));
		zw_put8(token, '\0');
		found = zw_buf_check(token, e) != 0 ? -1 : 1;
	}
	zw_secret_buf_free(&uri);
	return found;
}

static struct zw_secret *
parse_label(const struct zw_ctx *ctx, const struct zw_key *key,
    struct zw_text label, struct zw_tokens *tokens, struct zw_error *e)
{
	struct zw_buf uri = zw_secret_buf();
	const struct zw_token_calls *token;
	struct zw_secret *secret = NULL;
	if (decode_label(&uri, label, e) == 0 &&
	    (token = zw_token_load(e)) != NULL)
		secret =
		    token->secret(ctx, key, (const char *)uri.data, tokens, e);
	zw_secret_buf_free(&uri);
	return secret;
}

static struct zw_secret *
parse_parts(const struct zw_algorithm *algorithm, struct zw_text content,
    struct zw_error *e)
{
	struct zw_bytes parts[ZW_KEY_PARTS_MAX];
	struct zw_buf octets = zw_secret_buf();
	EVP_PKEY *pkey = NULL;

	if (decode_parts(algorithm, content, &octets, parts, e) == 0)
		pkey = zw_pkey_from_private(algorithm, parts, e);
	zw_secret_buf_free(&octets);
	return zw_secret_wrap(algorithm, pkey, e);
}

struct zw_secret *
zw_secret_parse(const struct zw_ctx *ctx, const struct zw_key *key,
    struct zw_text content, struct zw_tokens *tokens, struct zw_error *e)
{
	struct zw_text label;

	if (check_head(&ctx->codes, content, key->fields.algorithm, e) != 0)
		return NULL;
	if (zw_keyfile_find(content, "Label", &label))
		return parse_label(ctx, key, label, tokens, e);
	return parse_parts(zw_algorithm_find(&ctx->codes,
			       key->fields.algorithm),
	    content, e);
}

struct zw_secret *
zw_secret_parse_alone(const struct zw_key_spec *spec, struct zw_text content,
    struct zw_error *e)
{
	struct zw_text label;
	uint8_t number;

	if (!read_algorithm(content, &number))
		zw_error_set(e, NULL,
		    "the field Algorithm is missing, or has no number");
	else if (!spec->any_algorithm && number != spec->algorithm)
		zw_error_set(e, NULL, "the key is of algorithm %u, not %u",
		    number, spec->algorithm);
	else if (zw_keyfile_find(content, "Label", &label))
		zw_error_set(e, NULL,
		    "the key is in a token: adopt it by its URI");
	else if (check_head(spec->codes, content, number, e) == 0)
		return parse_parts(zw_algorithm_find(spec->codes, number),
		    content, e);
	return NULL;
}

int
zw_secret_print(struct zw_buf *b, const struct zw_key *key, struct zw_error *e)
{
	const struct zw_secret *secret = key->secret;
	const struct zw_algorithm *algorithm = secret->algorithm;
	const struct zw_family *family = algorithm->family;
	struct zw_buf octets = zw_secret_buf();
	/* Beside a label, BIND wants the public parts. */
	size_t count = secret->uri != NULL ? family->npublic : family->nparts;
	bool good = true;
	zw_putf(b, "Algorithm: %u (%s)\n", key->fields.algorithm,
	    zw_mnemonic_name(zw_algorithm_names, algorithm->number));
	for (size_t i = 0; good && i < count; i++) {
		octets.len = 0;
		good = family->put_part(&octets, secret->pkey,
		    family->parts[i].param, algorithm->secret_len);
		zw_putf(b, "%s: ", family->parts[i].field);
		zw_encode(b, ZW_BASE64, zw_buf_bytes(&octets));
		zw_put8(b, '\n');
	}
	if (secret->uri != NULL) {
		zw_puts(b, "Label: ");
		zw_encode(b, ZW_BASE64,
		    (struct zw_bytes){ (const uint8_t *)secret->uri,
			strlen(secret->uri) + 1 });
		zw_put8(b, '\n');
	}
	zw_secret_buf_free(&octets);
	return good ? 0 : zw_fail_crypto(e, "read a private key");
}
