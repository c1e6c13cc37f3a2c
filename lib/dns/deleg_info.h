/* The RDATA of the IETF's DELEG and DELEGPARAM (draft-ietf-deleg-11 3). */
#ifndef ZW_DNS_DELEG_INFO_H
#define ZW_DNS_DELEG_INFO_H

#include "dns/svcb.h"

/* The keys that have names. */
enum zw_deleg_key {
	ZW_DELEG_MANDATORY,
	ZW_DELEG_IPV4,
	ZW_DELEG_IPV6,
	ZW_DELEG_NAME,
	ZW_DELEG_INCLUDE,
	ZW_DELEG_KEYS,
};

/* Their values, which are borrowed.  That of an absent key is empty. */
struct zw_deleg_info {
	struct zw_bytes values[ZW_DELEG_KEYS];
};

/* Takes well-formed RDATA. */
struct zw_deleg_info zw_deleg_info_unpack(struct zw_bytes rdata);

#endif
