/* Jansson's values for our texts and times.  NULL stands for a failure. */
#ifndef ZW_BASE_JSON_H
#define ZW_BASE_JSON_H

#include <jansson.h>

#include "base/buf.h"

/* A string, or null for NULL.  A text that is not UTF-8 gets octal escapes. */
json_t *zw_json_text(const char *text);
/* A time as in ISO 8601; null for 0 and ZW_NEVER. */
json_t *zw_json_time(int64_t time);
/* A number if it is KNOWN, and else null. */
json_t *zw_json_number(bool known, int64_t number);
/* Takes over ITEM.  A failure frees the list, and sets *LIST to NULL. */
void zw_json_append(json_t **list, json_t *item);
/* Appends VALUE as a line of ASCII, and frees it. */
void zw_put_json(struct zw_buf *b, json_t *value);

#endif
