/* The responses that a resolver has got, sorted out by their questions. */
#ifndef ZW_VALIDATE_TRANSCRIPT_H
#define ZW_VALIDATE_TRANSCRIPT_H

#include "dns/message.h"
#include "dnssec/proof.h"

/* The RRsets of one section, with their RRSIGs.  None is empty. */
struct zw_rrsets {
	const struct zw_rrset *at;
	size_t count;
};

/* What one response claims for one question.  Nothing in it is verified. */
struct zw_exchange {
	struct zw_query question;
	/* ZW_UNPROVEN if the server failed, or its response makes no sense. */
	enum zw_proven outcome;
	const struct zw_rrset *set; /* the answer or an alias; or NULL */
	const uint8_t *zone;	    /* of a denial's SOA; or NULL */
	const uint8_t *cut;	    /* of a referral; or NULL */
	struct zw_rrsets answer, authority;
};

/* Set the context, and zero the rest. */
struct zw_transcript {
	const struct zw_ctx *ctx;
	ZW_VECTOR(struct zw_exchange) exchanges; /* in the order they came */
	struct zw_arena arena;
};

/*
 * Adds the response M, whose entries alone are read.  It also answers for the
 * names that its aliases lead to, and a referral for its DS, DSSO and DELEG.
 * Queries and responses with TC are passed over, and AD is ignored.
 */
int zw_transcript_add(struct zw_transcript *t, const struct zw_message *m,
    struct zw_error *e);
/* Frees what it holds. */
void zw_transcript_free(struct zw_transcript *t);

/* The RRset of TYPE at OWNER among SETS, or NULL. */
const struct zw_rrset *zw_rrsets_find(struct zw_rrsets sets,
    const uint8_t *owner, uint16_t type);
/* Whether CNAME is what DNAME, which may be NULL, makes of NAME (RFC 6672). */
bool zw_is_synthesised(const uint8_t *name, const struct zw_rrset *cname,
    const struct zw_rrset *dname);

/*
 * transcript_file.c: adds the responses in PATH, which may be empty: one
 * message, a TCP stream, or what dig prints.  One that is cut off is an error.
 */
int zw_transcript_read(struct zw_transcript *t, const char *path,
    struct zw_error *e);
/* The same for the CONTENT of a file with that NAME. */
int zw_transcript_parse(struct zw_transcript *t, const char *name,
    struct zw_bytes content, struct zw_error *e);

#endif
