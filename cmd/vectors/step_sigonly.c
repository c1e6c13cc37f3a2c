/* Steps for OSIGs, and for the certificate that one may name. */
#include "base/codec.h"
#include "drafts/sigonly/osig.h"
#include "keys/cert.h"
#include "vectors/step.h"

#define PEM_LINE_OCTETS 48

/*
 * The fixed DER of a certificate for an Ed25519 key (RFC 8410), in the order in
 * which it is written.  The key ends the signed part.
 */
#define DER_ED25519 "300506032b6570"
#define DER_NAME "30123110300e06035504030c07766563746f7273" /* CN=vectors */
#define DER_VALIDITY                                    \
	"3020170d3730303130313030303030305a" /* 1970 */ \
	"180f39393939313233313233353935395a" /* no end */
#define DER_HEAD "3081cd"
#define DER_SIGNED                                                \
	"308180020101" DER_ED25519 DER_NAME DER_VALIDITY DER_NAME \
	"302a" DER_ED25519 "032100"
#define DER_SIGNATURE DER_ED25519 "034100"

static void
put_pem(struct zw_buf *b, struct zw_bytes der)
{
	struct zw_cursor c = zw_cursor(der);

	zw_puts(b, "-----BEGIN CERTIFICATE-----\n");
	while (c.left > 0) {
		zw_encode(b, ZW_BASE64,
		    zw_take_bytes(&c, ZW_MIN(c.left, PEM_LINE_OCTETS)));
		zw_put8(b, '\n');
	}
	zw_puts(b, "-----END CERTIFICATE-----\n");
}

/* Reads the file's certificate as a validator would, for its name. */
static int
identify(struct zw_suite *s, const struct zw_key *key, struct zw_error *e)
{
	uint8_t hash[ZW_DIGEST_MAX];
	const struct zw_operation operation = { "certificate-name", key->owner,
		.hash = ZW_SHA1, .data = key->fields.key,
		.result = { hash, zw_hash_len(ZW_SHA1) } };
	struct zw_certs certs = { 0 };
	int status = -1;

	if (zw_buf_check(&s->current.file->text, e) == 0 &&
	    zw_certs_parse(&certs, "the certificate", &s->current.file->text,
		e) == 0 &&
	    zw_digest_of(ZW_SHA1, operation.data, hash, e) == 0) {
		s->current.cert_id = certs.at->id;
		status = zw_case_log(&s->current, operation, e);
	}
	zw_certs_free(&certs);
	return status;
}

/* Makes the file a self-signed certificate for an Ed25519 key. */
int
zw_do_certificate(struct zw_suite *s, const struct zw_fields *f,
    struct zw_error *e)
{
	const struct zw_key *key = f->by.at[0]->key;
	const struct zw_operation operation = { "certificate", key->owner,
		.key = f->by.at[0] };
	struct zw_case_data *b = &s->current;
	struct zw_buf *der = &b->file->wire;

	zw_decode(&b->data, ZW_HEX, zw_text(DER_SIGNED));
	zw_put_bytes(&b->data, key->fields.key);
	if (zw_step_sign(s, operation, e) != 0)
		return -1;
	zw_decode(der, ZW_HEX, zw_text(DER_HEAD));
	zw_put_bytes(der, zw_buf_bytes(&b->data));
	zw_decode(der, ZW_HEX, zw_text(DER_SIGNATURE));
	zw_put_bytes(der, zw_buf_bytes(&b->rdata));
	b->file->format = ZW_FORMAT_CERTIFICATE;
	put_pem(&b->file->text, zw_buf_bytes(der));
	return identify(s, key, e);
}

/*
 * The name type is number=; type 2 names the last certificate.  With form=short
 * that name has 15 digits, and with form=ttl the key is signed with its TTL.
 */
int
zw_do_osig(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	const struct zw_key *key = f->keys.at[0]->key, *by = f->by.at[0]->key;
	const struct zw_operation operation = { "osig", key->owner,
		.key = f->by.at[0] };
	struct zw_case_data *b = &s->current;
	uint8_t name[ZW_NAME_MAX];
	struct zw_osig osig = {
		.key_tag = f->tag >= 0 ? (uint16_t)f->tag : key->fields.tag,
		.algorithm = f->algorithm >= 0 ? (uint8_t)f->algorithm :
						 by->fields.algorithm,
		.name_type =
		    f->number >= 0 ? (uint8_t)f->number : ZW_OSIG_DNSKEY,
		.inception = (uint32_t)f->from,
		.expiration = (uint32_t)f->until,
		.signer_tag = by->fields.tag,
		.signer = by->owner,
	};

	if (osig.name_type == ZW_OSIG_CERT) {
		zw_cert_name(name, b->cert_id);
		osig.signer = name;
		osig.signer_tag = 0;
		if (zw_text_is(f->form, "short")) {
			name[1] = (uint8_t)(name[0] - 1);
			osig.signer = name + 1;
		}
	}
	if (zw_text_is(f->form, "ttl")) {
		zw_put32(&b->data, osig.inception);
		zw_put32(&b->data, osig.expiration);
		zw_put_rr_canonical(&b->data, &key->rr);
	} else {
		zw_put_osig_data(&b->data, &osig, &key->rr);
	}
	zw_put_osig(&b->rdata, &osig);
	if (zw_step_sign(s, operation, e) != 0)
		return -1;
	return zw_step_emit(s, key->owner, s->ctx.codes.osig, e);
}
