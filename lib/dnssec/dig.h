/* Captures: what dig, kdig and drill print, read as responses. */
#ifndef ZW_DNSSEC_DIG_H
#define ZW_DNSSEC_DIG_H

#include "dns/message.h"
#include "zone/records.h"

/* Room for an address or a host name as text.  A longer one is left out. */
#define ZW_DIG_HOST_SIZE 256

/* What came of a query. */
enum zw_dig_outcome {
	ZW_DIG_LOOSE,	 /* records without a header, as in a zone */
	ZW_DIG_ANSWERED, /* a whole response, with any response code */
	ZW_DIG_CUT_OFF,	 /* it has TC, or lacks answers that it announces */
	ZW_DIG_FAILED,	 /* no server has answered */
};

/*
 * One response, failed query or run of loose records.  What the capture does
 * not show is zero.  The question and server of a failed query come from the
 * echo of +qr, or else from the command line that dig repeats.
 */
struct zw_dig_response {
	enum zw_dig_outcome outcome;
	bool has_question; /* false for a zone transfer */
	uint8_t name[ZW_NAME_MAX];
	uint16_t type;
	uint16_t rcode, flags;	       /* the flags are ZW_HEADER_* */
	uint16_t counts[ZW_SECTIONS];  /* as the header announces them */
	char server[ZW_DIG_HOST_SIZE]; /* its address */
	char host[ZW_DIG_HOST_SIZE];   /* the server as the user named it */
	uint16_t port;
	int64_t when; /* 0 too if its time zone is not UTC, an offset or ours */
	/* Those of all sections in order, and only with ZW_DIG_ANSWERED. */
	struct zw_records records;
};

/* Where a capture goes.  What these get is valid during the call only. */
struct zw_dig_sink {
	/* Gets each response.  A query that is echoed is none. */
	int (*response)(void *arg, const struct zw_dig_response *response,
	    struct zw_error *e);
	/*
	 * Gets loose records one by one, since a zone may be of any size.  A
	 * response with ZW_DIG_LOOSE ends each run of them.
	 */
	zw_rr_sink *loose;
	/*
	 * As in struct zw_input, but a response's are passed on only if they
	 * are at the name of its question.  With NULL they are errors.
	 */
	zw_rr_sink *malformed;
	void *arg;
};

/* Reads the files of IN, which may be empty, in one pass. */
int zw_dig_read(const struct zw_ctx *ctx, const struct zw_input *in,
    const struct zw_dig_sink *sink, struct zw_error *e);
/* Whether RESPONSE only names other servers to ask (RFC 2308 2.2). */
bool zw_dig_is_referral(const struct zw_codes *codes,
    const struct zw_dig_response *response);

/*
 * Appends a question as "dig -f" reads it, without the end of its line.  The
 * flags are a validator's (draft-stjohns-dnssec-sigonly-00 2.3.3).
 */
void zw_dig_put_question(struct zw_buf *b, const struct zw_codes *codes,
    const uint8_t *name, uint16_t type);

#endif
