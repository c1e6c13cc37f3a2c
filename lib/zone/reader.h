/* Master files (RFC 1035 5), read as zonewright-zonefile(5) describes. */
#ifndef ZW_ZONE_READER_H
#define ZW_ZONE_READER_H

#include "zone/input.h"

/*
 * Gives each record to SINK, in order and on the calling thread.  After an
 * error in the input SINK gets no more, while reading goes on to find others.
 * No message quotes an included file that lies outside both the folder of the
 * top file and the roots.
 */
int zw_read(const struct zw_ctx *ctx, const struct zw_input *in,
    zw_rr_sink *sink, void *arg, struct zw_error *e);
/* The same in silence and on one thread, until SINK or the input fails. */
int zw_skim(const struct zw_ctx *ctx, const struct zw_input *in,
    zw_rr_sink *sink, void *arg);

#endif
