/* One query to the server.  For this folder alone. */
#ifndef ZW_SERVE_SERVING_H
#define ZW_SERVE_SERVING_H

#include "dnssec/proof.h"
#include "serve/server.h"

/* How many names one response follows: the question's, and those of aliases. */
#define ZW_CHAIN_MAX 17

/* One of the server's zones. */
struct zw_server_zone {
	const struct zw_store *store;
	struct zw_prover *prover;
	bool has_nsec; /* at the apex; without it, any other is a stray */
};

/* An RRset of the response.  Either of its lists may be empty. */
struct zw_placed {
	struct zw_rrset set;
	const uint8_t *owner;
	uint32_t ttl_max;
	enum zw_section section;
	bool optional; /* it may be left out without TC */
};

/* The zones, and the work in hand. */
struct zw_server {
	const struct zw_codes *codes;
	ZW_VECTOR(struct zw_server_zone) zones;

	struct zw_message query;
	struct zw_edns edns; /* of the query */

	enum zw_rcode rcode;
	uint16_t error; /* an Extended DNS Error, or 0 */
	bool authoritative;
	ZW_VECTOR(struct zw_placed) placed;
	struct zw_reply replies[ZW_CHAIN_MAX]; /* hold what is placed */
	struct zw_builder builder;
};

/* sections.c: sets the code and the AA flag, and places the RRsets. */
int zw_server_resolve(struct zw_server *s, const struct zw_rr *question,
    struct zw_error *e);

#endif
