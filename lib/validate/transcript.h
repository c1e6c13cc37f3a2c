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
	/* Why no records could make this response right; or NULL. */
	const char *flaw;
	/* The response is for another question, whose alias or cut led here. */
	bool is_derived;
	/*
	 * The next exchange has what the response says of the alias's target.
	 */
	bool continues;
	bool has_de; /* the response echoes the DE flag */
	/* It has no answer, and the DE flag might have got a different one. */
	bool needs_de;
};

/* Set the context, and zero the rest. */
struct zw_transcript {
	const struct zw_ctx *ctx;
	ZW_VECTOR(struct zw_exchange) exchanges; /* in the order they came */
	bool shows_deleg; /* some response has or lists an IETF DELEG */
	struct zw_arena arena;
};

/*
 * Adds the response M, whose wire form is not read.  It also answers for the
 * names that its aliases lead to, and a referral for its DS, DSSO and DELEG.
 * Queries and responses with TC are passed over, and AD is ignored.
 */
int zw_transcript_add(struct zw_transcript *t, const struct zw_message *m,
    struct zw_error *e);
/* Frees what it holds. */
void zw_transcript_free(struct zw_transcript *t);

/* Whether two questions have the same name and type. */
bool zw_query_equal(struct zw_query a, struct zw_query b);
/*
 * Returns the last of the exchanges for Q that fit the zone APEX best, or NULL.
 */
const struct zw_exchange *zw_transcript_find(const struct zw_transcript *t,
    const uint8_t *apex, struct zw_query q);
/* The same, but a response to Q itself comes before any derived exchange. */
const struct zw_exchange *zw_transcript_response(const struct zw_transcript *t,
    const uint8_t *apex, struct zw_query q);
/*
 * Returns how X departs from what is proved, or NULL if it does not.  That is
 * SET, or else a denial, which is NXDOMAIN or NODATA.
 */
const char *zw_exchange_flaw(const struct zw_exchange *x,
    const struct zw_rrset *set, bool nxdomain);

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

/* Sets NEXT to where SET leads QUERY; false if the search ends with SET. */
bool zw_alias_target(uint8_t next[ZW_NAME_MAX], struct zw_query query,
    const struct zw_rrset *set);

#endif
