/* The batch with which dig looks at a zone's servers, and at its parent. */
#ifndef ZW_PUBLISH_QUERIES_H
#define ZW_PUBLISH_QUERIES_H

#include "state/state.h"

/* Whom to ask, as ADDRESS[@PORT]. */
struct zw_query_targets {
	const char *const
	    *servers; /* up to a NULL; or NULL for the zone's NS records */
	const char *const *resolvers; /* likewise, or NULL for the system's */
};

/* Fails unless TARGET is an address or a host name, with or without a port. */
int zw_query_target_check(const char *target, struct zw_error *e);
/*
 * Appends the names in the NS records of ZONE, from the start of its published
 * FILE.
 */
int zw_name_servers_read(struct zw_buf *names, const struct zw_ctx *ctx,
    const char *file, const uint8_t *zone, struct zw_error *e);
/* Appends the lines for ZONE, whose folder in the state is DIR. */
int zw_put_queries(struct zw_buf *b, const struct zw_ctx *ctx, const char *dir,
    const uint8_t *zone, const struct zw_query_targets *targets,
    struct zw_error *e);

#endif
