/*
 * An authoritative server without a socket: a query in and a response out
 * (RFC 1034 4.3.2, RFC 4035 3, and each draft's additions).
 */
#ifndef ZW_SERVE_SERVER_H
#define ZW_SERVE_SERVER_H

#include "base/output.h"
#include "dns/edns.h"
#include "zone/store.h"

/* How a query came, which decides how long its response may be. */
enum zw_transport {
	ZW_UDP,
	ZW_TCP,
};

/* A server without zones, for one thread at a time.  CTX must outlive it. */
struct zw_server *zw_server_new(const struct zw_ctx *ctx, struct zw_error *e);
/* Borrows ZONE, a sealed ZW_STORE_ZONE.  Fails for an apex that is there. */
int zw_server_add(struct zw_server *server, const struct zw_store *zone,
    struct zw_error *e);
/* Takes NULL too.  The zones stay. */
void zw_server_free(struct zw_server *server);

/*
 * Returns 1 with the *RESPONSE, which lasts until the next call.  QUERY may
 * hold anything, and zw_put_query() makes a good one; neither has a TCP length.
 * Returns 0, with the reason in E, if it has no header or is a response.
 */
int zw_server_answer(struct zw_server *server, struct zw_bytes query,
    enum zw_transport transport, struct zw_bytes *response, struct zw_error *e);

/* filter.c: a server between an input and an output. */
struct zw_server_filter {
	const struct zw_ctx *ctx;
	struct zw_server *server;
	struct zw_output *out;
	bool framed;		      /* each message follows its length */
	const struct zw_style *style; /* for text; NULL for the wire form */
	uint64_t unanswered;	      /* so far; each has drawn a warning */
};

/*
 * Answers the one query that FD holds, or if they are framed all of them.  No
 * response waits for more input.
 */
int zw_server_serve(struct zw_server_filter *filter, int fd,
    struct zw_error *e);
/* Answers the COUNT QUESTIONS, with those EDNS FLAGS and as over TCP. */
int zw_server_ask(struct zw_server_filter *filter,
    const struct zw_rr *questions, size_t count, uint16_t flags,
    struct zw_error *e);

#endif
