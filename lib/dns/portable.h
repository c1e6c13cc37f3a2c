/* What named 9.18, NSD 4.6 and Knot 3.2 can all read in a master file. */
#ifndef ZW_DNS_PORTABLE_H
#define ZW_DNS_PORTABLE_H

#include "dns/type.h"

/* False if one of them reads this RDATA only in the form of RFC 3597. */
bool zw_rdata_is_portable(const struct zw_codes *codes, uint16_t type,
    struct zw_bytes rdata);

#endif
