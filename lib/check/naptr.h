/* The substitution expression of a NAPTR (RFC 3402 3.2), as named judges it. */
#ifndef ZW_CHECK_NAPTR_H
#define ZW_CHECK_NAPTR_H

#include "base/cursor.h"

/* Whether the well-formed RDATA has none, or one like !ERE!replacement!i. */
bool zw_naptr_is_sound(struct zw_bytes rdata);

#endif
