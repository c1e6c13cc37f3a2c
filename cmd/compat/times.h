/* Times and TTLs as BIND's key tools read them. */
#ifndef ZW_COMPAT_TIMES_H
#define ZW_COMPAT_TIMES_H

#include "base/base.h"

/*
 * A number and one unit, of which only the first letters count.  BIND would
 * ignore a second number, so that is refused.
 */
bool zw_bind_duration(const char *text, int64_t *seconds);
/* A date or "now", an offset from BASE, or the first with an offset. */
bool zw_bind_time(const char *text, int64_t now, int64_t base, int64_t *time);

#endif
