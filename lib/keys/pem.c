/* Importing a lone private key, and PEM files as Knot and OpenSSL keep them. */
#include <openssl/core_names.h>
#include <openssl/err.h>
#include <openssl/pem.h>

#include "base/file.h"
#include "base/output.h"
#include "keys/keyfile.h"
#include "zone/encoding.h"

static int
refuse_passphrase(char *answer, int size, int writing, void *asked)
{
	(void)writing;
	explicit_bzero(answer, (size_t)size);
	*(bool *)asked = true;
	return -1;
}

static EVP_PKEY *
decode(struct zw_buf *content, struct zw_error *e)
{
	const char *text = zw_buf_text(content);
	BIO *bio = BIO_new_mem_buf(text, (int)content->len);
	bool encrypted = false;
	EVP_PKEY *pkey = bio == NULL ?
	    NULL :
	    PEM_read_bio_PrivateKey(bio, NULL, refuse_passphrase, &encrypted);

	BIO_free(bio);
	ERR_clear_error();
	if (pkey != NULL)
		return pkey;
	if (encrypted)
		zw_error_set(e, NULL,
		    "the key is encrypted: openssl pkey writes it out plain");
	else if (strstr(text, "PRIVATE KEY-----") != NULL)
		zw_error_set(e, NULL,
		    "the key is damaged, or of an unknown kind%s",
		    zw_algorithm_needs(NULL, ZW_MLDSA44));
	else if (strstr(text, "PUBLIC KEY-----") != NULL ||
	    strstr(text, "CERTIFICATE-----") != NULL)
		zw_error_set(e, NULL, "it holds only a public key");
	else
		zw_error_set(e, NULL,
		    "it holds no private key in PEM form or in BIND's");
	return NULL;
}

static const struct zw_algorithm *
algorithm_of(const struct zw_key_spec *spec, const EVP_PKEY *pkey,
    struct zw_error *e)
{
	const struct zw_algorithm *found = NULL;
	size_t fitting = 0;

	for (unsigned n = 0; n <= UINT8_MAX; n++) {
		const struct zw_algorithm *a =
		    zw_algorithm_find(spec->codes, (uint8_t)n);

		if (a == NULL || !a->family->fits(a, pkey))
			continue;
		if (n == spec->algorithm)
			return a;
		found = a;
		fitting++;
	}
	if (found == NULL)
		zw_error_set(e, NULL,
		    "this %s key of %d bits is of a kind that no DNSSEC "
		    "algorithm here has",
		    EVP_PKEY_get0_type_name(pkey), EVP_PKEY_get_bits(pkey));
	else if (!spec->any_algorithm)
		zw_error_set(e, NULL, "this %s key is not of algorithm %u",
		    found->name, spec->algorithm);
	else if (fitting > 1)
		(void)zw_fail_as(e, ZW_E_WHICH_ALGORITHM,
		    "an %s key does not show its algorithm", found->name);
	else
		return found;
	return NULL;
}

/* OpenSSL can keep an ML-DSA key without the seed that it came from. */
static int
check_secret(const struct zw_algorithm *a, const EVP_PKEY *pkey,
    struct zw_error *e)
{
	struct zw_buf octets = zw_secret_buf();
	bool found = a->family->put_part(&octets, pkey, a->family->parts->param,
	    a->secret_len);
	int status = zw_buf_check(&octets, e);

	zw_secret_buf_free(&octets);
	if (status != 0 || found)
		return status;
	return zw_fail(e, "the key lacks its %s, which a .private file holds",
	    a->family->parts->param);
}

/*
 * Checks that the key is sound, and fits a .private file, which has room for
 * only two RSA primes.
 */
static int
check_key(const struct zw_algorithm *a, EVP_PKEY *pkey, struct zw_error *e)
{
	EVP_PKEY_CTX *check = EVP_PKEY_CTX_new_from_pkey(NULL, pkey, NULL);
	bool sound = check != NULL && EVP_PKEY_pairwise_check(check) == 1;
	int bits = EVP_PKEY_get_bits(pkey);
	BIGNUM *third = NULL;

	EVP_PKEY_CTX_free(check);
	ERR_clear_error();
	if (!sound)
		return zw_fail(e, "the key is damaged: its parts do not agree");
	if (a->secret_len != 0)
		return check_secret(a, pkey, e);
	if (bits < ZW_RSA_BITS_MIN || bits > ZW_RSA_BITS_MAX)
		return zw_fail(e, "an RSA key has %d to %d bits, not %d",
		    ZW_RSA_BITS_MIN, ZW_RSA_BITS_MAX, bits);
	if (EVP_PKEY_get_bn_param(pkey, OSSL_PKEY_PARAM_RSA_FACTOR3, &third) !=
	    1)
		return 0;
	BN_clear_free(third);
	return zw_fail(e, "the RSA key has more than two primes");
}

static struct zw_secret *
from_pem(const struct zw_key_spec *spec, struct zw_buf *content,
    struct zw_error *e)
{
	EVP_PKEY *pkey = decode(content, e);
	const struct zw_algorithm *a;

	if (pkey != NULL && (a = algorithm_of(spec, pkey, e)) != NULL &&
	    check_key(a, pkey, e) == 0)
		return zw_secret_wrap(a, pkey, e);
	EVP_PKEY_free(pkey);
	return NULL;
}

/* Its times fill in those that TIMING lacks, so a retired key stays so. */
static struct zw_secret *
from_fields(const struct zw_key_spec *spec, struct zw_text content,
    struct zw_timing *timing, struct zw_error *e)
{
	struct zw_secret *secret;
	struct zw_text line;

	for (struct zw_text rest = content; zw_keyfile_line(&rest, &line);)
		for (enum zw_event event = 0; event < ZW_EVENTS; event++)
			if (!timing->has[event] &&
			    zw_keyfile_time(line, zw_event_names[event], timing,
				event, e) < 0)
				return NULL;
	if ((secret = zw_secret_parse_alone(spec, content, e)) == NULL ||
	    check_key(secret->algorithm, secret->pkey, e) == 0)
		return secret;
	zw_secret_free(secret);
	return NULL;
}

struct zw_secret *
zw_secret_import(const struct zw_key_spec *spec, struct zw_timing *timing,
    struct zw_error *e)
{
	struct zw_buf content = zw_secret_buf();
	struct zw_secret *secret = NULL;
	struct zw_text text, format;

	if (zw_text_load(spec->pem, ZW_KEYFILE_MAX - 1, &content, e) == 0) {
		text = zw_text_of(zw_buf_bytes(&content));
		secret = zw_keyfile_find(text, "Private-key-format", &format) ?
		    from_fields(spec, text, timing, e) :
		    from_pem(spec, &content, e);
		if (secret == NULL)
			zw_error_within(e, "%s", zw_input_name(spec->pem));
	}
	zw_secret_buf_free(&content);
	return secret;
}

int
zw_key_export(const struct zw_key *key, const char *path, struct zw_error *e)
{
	BIO *bio;
	char *text;
	long len;
	int status;

	if (key->secret->uri != NULL)
		return zw_fail(e, "%s is in a token, and stays there",
		    key->path);
	if ((bio = BIO_new(BIO_s_secmem())) != NULL &&
	    PEM_write_bio_PKCS8PrivateKey(bio, key->secret->pkey, NULL, NULL, 0,
		NULL, NULL) == 1 &&
	    (len = BIO_get_mem_data(bio, &text)) > 0)
		status = zw_output_create(path, 0600,
		    (struct zw_bytes){ (const uint8_t *)text, (size_t)len }, e);
	else
		status = zw_fail_crypto(e, "write a key as PEM");
	BIO_free(bio);
	return status;
}
