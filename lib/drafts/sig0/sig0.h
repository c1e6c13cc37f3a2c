/* Request and transaction signatures (RFC 2931), as sig0(7) reads them. */
#ifndef ZW_DRAFTS_SIG0_SIG0_H
#define ZW_DRAFTS_SIG0_SIG0_H

#include "dns/message_stream.h"
#include "dnssec/rrsig.h"
#include "keys/algorithm.h"
#include "zone/records.h"

/* How far the time bracket reaches each way (RFC 2931 3.3). */
#define ZW_SIG0_WINDOW 300
/* The longest bracket that a verifier takes unless told. */
#define ZW_SIG0_BRACKET_MAX 86400
/* The RDATA in front of the signer's name. */
#define ZW_SIG0_FIXED_LEN 18
/* The longest SIG(0) record that any key makes. */
#define ZW_SIG0_MAX                                              \
	(1 + ZW_RR_FIXED_LEN + ZW_SIG0_FIXED_LEN + ZW_NAME_MAX + \
	    ZW_RSA_BITS_MAX / 8)

/* What a SIG(0) covers beside its own message.  Either or both are empty. */
struct zw_sig0_link {
	struct zw_bytes request;  /* that the message answers */
	struct zw_bytes previous; /* in its stream, with its SIG(0) */
};

/*
 * What the SIG(0) of M covers, given the REQUEST and the PREVIOUS message of
 * its stream; either may be empty.  Only the messages of a response are chained
 * (RFC 2931 3.1), since a server checks each request alone.
 */
struct zw_sig0_link zw_sig0_link_of(const struct zw_message *m,
    struct zw_bytes request, struct zw_bytes previous);
/* Whether M is a response that LINK ties to no query. */
bool zw_sig0_lacks_request(const struct zw_message *m,
    struct zw_sig0_link link);
/* Whether RR is a SIG that covers type 0. */
bool zw_is_sig0(const struct zw_rr *rr);
/* Why the key in that KEY RDATA may not make a SIG(0), or NULL. */
const char *zw_sig0_key_flaw(const struct zw_codes *codes,
    struct zw_bytes rdata);
/*
 * Appends what SIG signs (RFC 2931 3.1).  BODY is the message in front of the
 * SIG(0), which has so many ADDITIONAL records, whatever its header says.
 */
void zw_put_sig0_data(struct zw_buf *b, const struct zw_rrsig *sig,
    struct zw_bytes body, uint16_t additional, struct zw_sig0_link link);

/* sign.c */
struct zw_sig0_signer {
	const struct zw_key *key; /* checked and unlocked */
	uint32_t window;
	size_t max_size;
	struct zw_bytes request; /* or empty */
	bool unchained;		 /* each message of a stream stands alone */
};

/* Fails unless KEY is fit for SIG(0). */
int zw_sig0_key_check(const struct zw_codes *codes, const struct zw_key *key,
    struct zw_error *e);
/* Appends each message of IN with its SIG(0), framed as it came. */
int zw_sig0_sign(const struct zw_ctx *ctx, const struct zw_sig0_signer *signer,
    struct zw_stream *in, struct zw_buf *out, struct zw_error *e);

/* verify.c */
struct zw_sig0_verifier {
	struct zw_records keys; /* of type KEY */
	const uint8_t *signer;	/* the only one to accept; or NULL */
	bool ignore_time;
	uint32_t max_bracket;
	struct zw_bytes request; /* or empty */
	bool unchained;
};

/*
 * 1 if every message of IN is well signed; 0 if not, with the first fault in E.
 * Appends all of the messages to TEXT, unless that is NULL.
 */
int zw_sig0_verify(const struct zw_ctx *ctx, const struct zw_sig0_verifier *v,
    struct zw_stream *in, struct zw_buf *text, struct zw_error *e);

#endif
