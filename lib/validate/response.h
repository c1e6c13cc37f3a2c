/* One zone's response, as loose records, for zw_response_rules. */
#ifndef ZW_VALIDATE_RESPONSE_H
#define ZW_VALIDATE_RESPONSE_H

#include "validate/validator.h"

/* A source of RRsets. */
struct zw_response {
	struct zw_rrset_source source;
	const struct zw_store *records;
	/* The caller may set these two. */
	const struct zw_store
	    *refs;	     /* trusted DNSKEY RRsets, as by dnskeyref */
	const uint8_t *zone; /* that those sign, if the records do not show */
};

/* Returns the source of the sealed store RECORDS, which lives in RESPONSE. */
struct zw_rrset_source *zw_response_source(struct zw_response *response,
    const struct zw_store *records);

#endif
