/* A zone's response to one question, as loose records. */
#ifndef ZW_SERVE_RECORDS_H
#define ZW_SERVE_RECORDS_H

#include "dnssec/proof.h"

/*
 * Appends the response of ZONE and its DNSKEY RRset or SOA, and returns 0.
 * Returns 1, with E set and nothing appended, if that would prove nothing even
 * with good signatures.
 */
int zw_response_print(struct zw_buf *b, struct zw_style style,
    const struct zw_store *zone, struct zw_query query, struct zw_error *e);

#endif
