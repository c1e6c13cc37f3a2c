/*
 * Responses, as a validator's source, and the questions that they leave open.
 */
#ifndef ZW_VALIDATE_RESOLVER_H
#define ZW_VALIDATE_RESOLVER_H

#include "validate/transcript.h"
#include "validate/validator.h"

/* For one thread at a time. */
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
/* Appends a line for each question among the gaps, as "dig -f" reads them. */
void zw_resolver_print(struct zw_buf *b, const struct zw_resolver *resolver);
/* Frees the gaps, but not the transcript. */
void zw_resolver_free(struct zw_resolver *resolver);

#endif
