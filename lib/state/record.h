/* The file "log" of a zone: a line of JSON for each thing that was done. */
#ifndef ZW_STATE_RECORD_H
#define ZW_STATE_RECORD_H

#include "base/json.h"
#include "state/state.h"

/*
 * Appends an entry for EVENT with the members of DETAILS, which it frees.  It
 * does nothing for a state that is not committed, and a failure only warns.
 */
void zw_record(const struct zw_zone_state *s, const char *event,
    json_t *details);
/* The same for each line of TEXT, which starts with the zone's name. */
void zw_record_lines(const struct zw_zone_state *s, const char *event,
    struct zw_text text);
/* The keys of the signed zone with that APEX, and what each signs. */
json_t *zw_record_keys(const struct zw_node *apex);

/*
 * Appends the entries in DIR up to the present, for people, and the keys then
 * in use.
 */
int zw_put_record(struct zw_buf *b, const struct zw_ctx *ctx, const char *dir,
    const uint8_t *zone, struct zw_error *e);

#endif
