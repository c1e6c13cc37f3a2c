/* X.509 certificates and their private keys, in PEM files. */
#ifndef ZW_KEYS_CERT_H
#define ZW_KEYS_CERT_H

#include "keys/sign.h"

#define ZW_CERT_ID_BITS 60

/* What DNSSEC needs of a certificate. */
struct zw_cert {
	const char *path; /* borrowed */
	/* The end of the SHA-1 hash of its key (RFC 3280 4.2.1.2, method 2). */
	uint64_t id;
	int64_t not_before, not_after;
	/* The usual algorithm for its key; 0 if DNSSEC has none. */
	uint8_t algorithm;
	struct zw_buf key; /* as the Public Key field of a DNSKEY */
};

/* All zero is an empty list. */
struct zw_certs {
	struct zw_cert *at;
	size_t count, cap;
};

/* Appends all in the file.  It is an error if there are none. */
int zw_certs_load(struct zw_certs *certs, const char *path, struct zw_error *e);
/* The same for the content PEM of a file NAME. */
int zw_certs_parse(struct zw_certs *certs, const char *name, struct zw_buf *pem,
    struct zw_error *e);
/* Leaves an empty list. */
void zw_certs_free(struct zw_certs *certs);

/* Whether ALGORITHM works with the certificate's key. */
bool zw_cert_fits(const struct zw_cert *cert, uint8_t algorithm);
/* Whether NOW lies in its validity period; if not, says so in WHY. */
bool zw_cert_is_current(const struct zw_cert *cert, int64_t now,
    struct zw_error *why);

/*
 * Reads its private key from PATH, to sign with ALGORITHM.  A passphrase is the
 * first line of PASSPHRASE_PATH, or is asked for if that is NULL.
 */
struct zw_secret *zw_cert_unlock(const struct zw_ctx *ctx,
    const struct zw_cert *cert, uint8_t algorithm, const char *path,
    const char *passphrase_path, struct zw_error *e);

#endif
