/* The names that named's check-names wants to be host names (RFC 1123 2.1). */
#ifndef ZW_CHECK_HOSTNAMES_H
#define ZW_CHECK_HOSTNAMES_H

#include "zone/node.h"

/* What keeps a name from being one. */
enum zw_host_flaw {
	ZW_HOST_SOUND,
	ZW_HOST_UNDERSCORE, /* and nothing else */
	ZW_HOST_BAD,
};

/*
 * The worst flaw in record N of SET, and *NAME where it is.  The owner is
 * judged with the first record alone.
 */
enum zw_host_flaw zw_host_flaw(const struct zw_rrset *set, size_t n,
    const uint8_t **name);
/* Logs a warning under the rule host-name for NAME, which is in RR. */
void zw_host_warn(struct zw_findings *log, const struct zw_rr *rr,
    const uint8_t *name);

#endif
