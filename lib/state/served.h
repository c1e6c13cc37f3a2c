/* What name servers were seen to serve: dig's answers for SOA and DNSKEY. */
#ifndef ZW_STATE_SERVED_H
#define ZW_STATE_SERVED_H

#include "dnssec/dig.h"
#include "state/followup.h"

/* One query, and what came of it. */
struct zw_answer {
	const uint8_t *zone;
	const char *server; /* empty for the question for the DS */
	uint16_t type;
	size_t number;	       /* in the capture */
	int64_t when;	       /* or 0 */
	bool has_come;	       /* whole */
	bool is_refusal;       /* The server does not have the zone. */
	struct zw_rr *records; /* of that type at the apex, and their RRSIGs */
	size_t count;
};

/* Answers by zone and server.  All zero is none. */
struct zw_served {
	ZW_VECTOR(struct zw_answer) answers;
	struct zw_arena arena;
};

/* Fills the empty S from IN, which may be about any number of zones. */
int zw_served_load(struct zw_served *s, const struct zw_ctx *ctx,
    const struct zw_input *in, struct zw_error *e);
/* Returns the first answer about ZONE, and sets how many there are. */
const struct zw_answer *zw_served_find(const struct zw_served *s,
    const uint8_t *zone, size_t *count);
/* Leaves none. */
void zw_served_free(struct zw_served *s);

#endif
