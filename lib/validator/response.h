/* One zone's response to one question, as loose records: made, and checked. */
#ifndef ZW_VALIDATOR_RESPONSE_H
#define ZW_VALIDATOR_RESPONSE_H

#include "denial/proof.h"
#include "validator/validator.h"

/*
 * Appends the response of ZONE and its DNSKEY set, and returns 0.  Returns 1,
 * with E set and nothing appended, if that would prove nothing even with good
 * signatures.
 */
int zw_response_print(struct zw_buf *b, struct zw_style style,
    const struct zw_store *zone, struct zw_query query, struct zw_error *e);

/*
 * Judges RECORDS by the anchors of V.  They speak for the closest trust point
 * whose DNSKEY set is among them.  FINDING lives as long as V and QUERY.
 */
int zw_response_check(struct zw_validator *v, const struct zw_store *records,
    struct zw_query query, struct zw_finding *finding, struct zw_error *e);

#endif
