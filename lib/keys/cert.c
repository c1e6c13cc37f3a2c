#include <openssl/ec.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509.h>

#include "base/clock.h"
#include "base/file.h"
#include "keys/cert.h"
#include "keys/keyfile.h"
#include "zone/encoding.h"

#define BUNDLE_MAX (16 * ZW_MIB)

/*
 * Leaves the algorithm 0 unless a DNSKEY could hold PKEY, which may be NULL,
 * under a number that no code point changes.
 */
static int
take_key(struct zw_cert *cert, const EVP_PKEY *pkey, struct zw_error *e)
{
	for (unsigned n = 0; pkey != NULL && n <= UINT8_MAX; n++) {
		const struct zw_algorithm *a =
		    zw_algorithm_find(NULL, (uint8_t)n);
		EVP_PKEY *copy;
		int valid;

		if (a == NULL || a->hash == ZW_SHA1 || n == ZW_MLDSA44 ||
		    !a->family->fits(a, pkey))
			continue;
		if (!a->family->put_public(&cert->key, a, pkey) ||
		    cert->key.failed)
			return zw_buf_check(&cert->key, e);
		valid =
		    zw_pkey_from_public(a, zw_buf_bytes(&cert->key), &copy, e);
		EVP_PKEY_free(copy);
		cert->algorithm = valid > 0 ? a->number : 0;
		return valid < 0 ? -1 : 0;
	}
	return 0;
}

static bool
take_time(const ASN1_TIME *field, int64_t *time)
{
	static const struct tm epoch = { .tm_year = 70, .tm_mday = 1 };
	struct tm tm;
	int days, seconds;

	if (!ASN1_TIME_to_tm(field, &tm) ||
	    !OPENSSL_gmtime_diff(&days, &seconds, &epoch, &tm))
		return false;
	*time = days * ZW_DAY + seconds;
	return true;
}

static int
take_cert(struct zw_cert *cert, const X509 *x509, struct zw_error *e)
{
	const ASN1_BIT_STRING *bits = X509_get0_pubkey_bitstr(x509);
	size_t len = zw_hash_len(ZW_SHA1);
	uint8_t hash[ZW_DIGEST_MAX];

	if (bits == NULL ||
	    !take_time(X509_get0_notBefore(x509), &cert->not_before) ||
	    !take_time(X509_get0_notAfter(x509), &cert->not_after))
		return zw_fail(e, "%s: a certificate is malformed", cert->path);
	if (zw_digest_of(ZW_SHA1,
		(struct zw_bytes){ ASN1_STRING_get0_data(bits),
		    (size_t)ASN1_STRING_length(bits) },
		hash, e) != 0)
		return -1;
	for (size_t i = len - sizeof(cert->id); i < len; i++)
		cert->id = cert->id << 8 | hash[i];
	cert->id &= (UINT64_C(1) << ZW_CERT_ID_BITS) - 1;
	return take_key(cert, X509_get0_pubkey(x509), e);
}

static int
read_certs(struct zw_certs *certs, BIO *pem, const char *path,
    struct zw_error *e)
{
	size_t before = certs->count;
	X509 *x509;

	/* The empty passphrase keeps OpenSSL off the terminal. */
	while ((x509 = PEM_read_bio_X509(pem, NULL, NULL, "")) != NULL) {
		struct zw_cert *cert = ZW_PUSH(certs, e);
		int status = -1;

		if (cert != NULL) {
			*cert = (struct zw_cert){ .path = path };
			status = take_cert(cert, x509, e);
		}
		X509_free(x509);
		if (status != 0)
			return -1;
	}
	if (ERR_GET_REASON(ERR_peek_last_error()) != PEM_R_NO_START_LINE) {
		zw_error_crypto(e, "read a certificate");
		return zw_fail(e, "%s: %s", path, e->text);
	}
	if (certs->count == before)
		return zw_fail(e, "%s: no certificate in PEM form", path);
	return 0;
}

static BIO *
open_memory(struct zw_buf *content, struct zw_error *e)
{
	BIO *bio =
	    BIO_new_mem_buf(content->len > 0 ? (void *)content->data : "",
		(int)content->len);

	if (bio == NULL)
		zw_error_set(e, NULL, "out of memory");
	return bio;
}

int
zw_certs_parse(struct zw_certs *certs, const char *name, struct zw_buf *pem,
    struct zw_error *e)
{
	BIO *bio = open_memory(pem, e);
	int status = bio != NULL ? read_certs(certs, bio, name, e) : -1;

	ERR_clear_error();
	BIO_free(bio);
	return status;
}

int
zw_certs_load(struct zw_certs *certs, const char *path, struct zw_error *e)
{
	/* The private key may be in the same file. */
	struct zw_buf content = zw_secret_buf();
	int status = zw_text_load(path, BUNDLE_MAX, &content, e) != 0 ?
	    -1 :
	    zw_certs_parse(certs, zw_input_name(path), &content, e);

	zw_secret_buf_free(&content);
	return status;
}

void
zw_certs_free(struct zw_certs *certs)
{
	for (size_t i = 0; i < certs->count; i++)
		zw_buf_free(&certs->at[i].key);
	free(certs->at);
	*certs = (struct zw_certs){ 0 };
}

bool
zw_cert_fits(const struct zw_cert *cert, uint8_t algorithm)
{
	const struct zw_algorithm *own =
	    zw_algorithm_find(NULL, cert->algorithm);
	const struct zw_algorithm *other = zw_algorithm_find(NULL, algorithm);

	return own != NULL && other != NULL &&
	    strcmp(own->name, other->name) == 0;
}

bool
zw_cert_is_current(const struct zw_cert *cert, int64_t now,
    struct zw_error *why)
{
	if (now < cert->not_before)
		zw_error_set(why, NULL,
		    "the certificate in %s is not valid before %s", cert->path,
		    ZW_TIME(cert->not_before));
	else if (now > cert->not_after)
		zw_error_set(why, NULL, "the certificate in %s expired at %s",
		    cert->path, ZW_TIME(cert->not_after));
	else
		return true;
	return false;
}

/* OpenSSL may call for a passphrase again and again; the user is asked once. */
struct passphrase {
	const struct zw_ctx *ctx;
	const char *key_path, *path;
	struct zw_buf text;
	bool wanted;
	int status;
	struct zw_error *e;
};

static int
fetch_passphrase(struct passphrase *p)
{
	char *line = (char *)zw_buf_room(&p->text, PEM_BUFSIZE);
	struct zw_error question;

	if (line == NULL)
		return zw_fail_memory(p->e);
	if (p->path != NULL) {
		/* Not converted: these octets are what openssl(1) took. */
		if (zw_file_load(p->path, ZW_KEYFILE_MAX, &p->text, p->e) != 0)
			return -1;
		line[p->text.len] = '\0';
		p->text.len = strcspn(line, "\r\n");
		return 0;
	}
	zw_error_set(&question, NULL, "Passphrase for %s: ", p->key_path);
	if (p->ctx->prompt == NULL ||
	    !p->ctx->prompt(question.text, line, PEM_BUFSIZE))
		return zw_fail_as(p->e, ZW_E_PASSPHRASE,
		    "%s is encrypted, and no terminal gave its passphrase",
		    p->key_path);
	p->text.len = strlen(line);
	return 0;
}

static int
give_passphrase(char *to, int size, int writing, void *arg)
{
	struct passphrase *p = arg;

	(void)writing;
	if (!p->wanted)
		p->status = fetch_passphrase(p);
	p->wanted = true;
	if (p->status != 0 || p->text.len > (size_t)size)
		return -1;
	memcpy(to, p->text.data, p->text.len);
	return (int)p->text.len;
}

static EVP_PKEY *
read_private(const struct zw_ctx *ctx, const char *path,
    const char *passphrase_path, struct zw_error *e)
{
	struct passphrase p = { ctx, zw_input_name(path), passphrase_path,
		zw_secret_buf(), .e = e };
	struct zw_buf content = zw_secret_buf();
	EVP_PKEY *pkey = NULL;
	BIO *pem = NULL;

	if (zw_text_load(path, ZW_KEYFILE_MAX, &content, e) == 0 &&
	    (pem = open_memory(&content, e)) != NULL) {
		pkey = PEM_read_bio_PrivateKey(pem, NULL, give_passphrase, &p);
		if (pkey == NULL && p.status == 0)
			zw_error_set(e, NULL, "%s: %s", p.key_path,
			    p.wanted ? "the passphrase is wrong" :
				       "no private key in PEM form");
	}
	ERR_clear_error();
	BIO_free(pem);
	zw_secret_buf_free(&content);
	zw_secret_buf_free(&p.text);
	return pkey;
}

struct zw_secret *
zw_cert_unlock(const struct zw_ctx *ctx, const struct zw_cert *cert,
    uint8_t algorithm, const char *path, const char *passphrase_path,
    struct zw_error *e)
{
	const struct zw_algorithm *a = zw_algorithm_find(NULL, algorithm);
	struct zw_secret *secret = NULL;
	EVP_PKEY *pkey;

	if (!zw_cert_fits(cert, algorithm)) {
		zw_error_set(e, NULL, "%s: %s", cert->path,
		    cert->algorithm != 0 ?
			"that algorithm does not fit the certificate's key" :
			"DNSSEC has no algorithm for the certificate's key");
		return NULL;
	}
	if ((pkey = read_private(ctx, path, passphrase_path, e)) == NULL)
		return NULL;
	if (!a->family->fits(a, pkey))
		EVP_PKEY_free(pkey);
	else if ((secret = zw_secret_wrap(a, pkey, e)) == NULL ||
	    zw_bytes_equal(zw_buf_bytes(&secret->public),
		zw_buf_bytes(&cert->key)))
		return secret;
	zw_secret_free(secret);
	zw_error_set(e, NULL, "%s is not the key of the certificate in %s",
	    zw_input_name(path), cert->path);
	return NULL;
}
