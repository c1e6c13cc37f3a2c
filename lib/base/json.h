/* Members of JSON objects.  Each is appended after OPENER, such as a comma. */
#ifndef ZW_BASE_JSON_H
#define ZW_BASE_JSON_H

#include "base/buf.h"

/* A string; null if VALUE is NULL. */
void zw_json_text(struct zw_buf *b, const char *opener, const char *name,
    const char *value);
/* A time as in ISO 8601; null unless it is KNOWN. */
void zw_json_time(struct zw_buf *b, const char *opener, const char *name,
    bool known, int64_t time);

#endif
