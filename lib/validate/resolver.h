/*
 * Responses, as a validator's source, and the questions that they leave open.
 */
#ifndef ZW_VALIDATE_RESOLVER_H
#define ZW_VALIDATE_RESOLVER_H

#include "validate/transcript.h"
#include "validate/validator.h"

/* What the responses lacked.  The counts only grow. */
struct zw_gaps {
	ZW_VECTOR(struct zw_query) questions; /* to ask, or to ask again */
	size_t misses;	  /* how often one of those was needed */
	size_t failures;  /* how often no server gave a usable response */
	size_t conflicts; /* how often signed data contradicted a response */
	struct zw_query conflict; /* the question of the last such response */
	struct zw_arena arena;
};

/* A source of RRsets, for one thread at a time. */
struct zw_resolver {
	struct zw_rrset_source source;
	const struct zw_transcript *transcript;
	struct zw_gaps gaps;
};

/* Returns the source of TRANSCRIPT, which lives in RESOLVER. */
struct zw_rrset_source *zw_resolver_init(struct zw_resolver *resolver,
    const struct zw_transcript *transcript);
/* Notes QUESTION among the gaps, unless some response is for it. */
int zw_resolver_expect(struct zw_resolver *resolver, struct zw_query question,
    struct zw_error *e);
/*
 * Notes QUESTION among the gaps if its response proved nothing for the zone
 * APEX, and asking again may help: it was a referral, came from the wrong side
 * of a cut, lacked the DE flag, or was only the end of a chain of aliases.
 */
int zw_resolver_doubt(struct zw_resolver *resolver, const uint8_t *apex,
    struct zw_query question, struct zw_error *e);
/* Appends a line for each question among the gaps, as "dig -f" reads them. */
void zw_resolver_print(struct zw_buf *b, const struct zw_resolver *resolver);
/* Frees the gaps, but not the transcript. */
void zw_resolver_free(struct zw_resolver *resolver);

#endif
