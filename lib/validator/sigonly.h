/* The chains of trust of draft-stjohns-dnssec-sigonly-00 2.3.4.1. */
#ifndef ZW_VALIDATOR_SIGONLY_H
#define ZW_VALIDATOR_SIGONLY_H

#include "crypto/cert.h"
#include "validator/validator.h"

/*
 * 1 for Validated, and then the trail holds just the chain.  0 for Unvalidated,
 * with each way that was tried, as far as its first broken link.
 */
int zw_so_validate(struct zw_validator *v, const struct zw_certs *certs,
    const struct zw_question *q, struct zw_error *e);

/* offtree.c: authenticates the zone's KEYS by one of the OSIGs at its apex. */
int zw_authenticate_off_tree(struct zw_validator *v,
    const struct zw_certs *certs, const struct zw_store *zone,
    const struct zw_rrset *keys, struct zw_error *e);

#endif
