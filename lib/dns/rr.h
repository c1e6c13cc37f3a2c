/* One resource record. */
#ifndef ZW_DNS_RR_H
#define ZW_DNS_RR_H

#include "base/arena.h"
#include "dns/rdata.h"

/* RFC 2181 8 */
#define ZW_TTL_MAX INT32_MAX
/* For records that have no TTL, and no zone to take one from. */
#define ZW_TTL_DEFAULT 3600

/* As a trust anchor (RFC 5011 4).  Trusted, unless a comment says not. */
enum zw_anchor_state {
	ZW_ANCHOR_TRUSTED,
	ZW_ANCHOR_PENDING,
	ZW_ANCHOR_REVOKED,
};

/* Its owner and RDATA are borrowed. */
struct zw_rr {
	const uint8_t *owner;
	struct zw_bytes rdata;
	uint32_t ttl;
	uint16_t type, rclass;
	bool no_ttl;	 /* its file gave none, so ttl is ZW_TTL_DEFAULT */
	bool translated; /* its file is no master file */
	enum zw_anchor_state anchor_state;
	struct zw_where at;
};

/* Takes records, which are valid during the call only. */
typedef int zw_rr_sink(void *arg, const struct zw_rr *rr, struct zw_error *e);

/* Whether RR makes a cut below an apex (draft-ietf-deleg-11 5.3). */
static inline bool
zw_rr_delegates(const struct zw_codes *codes, const struct zw_rr *rr)
{
	return rr->type == ZW_NS ||
	    (rr->type == codes->ietf_deleg &&
		!zw_rdata_is_opaque(codes, rr->type, rr->rdata));
}

/* Gives RR copies of what it has borrowed. */
int zw_rr_keep(struct zw_rr *rr, struct zw_arena *arena, struct zw_error *e);
/* Appends the canonical wire form (RFC 4034 6.2). */
void zw_put_rr_canonical(struct zw_buf *b, const struct zw_rr *rr);

/* Appends one line of a master file. */
void zw_rr_print(struct zw_buf *b, struct zw_style style,
    const struct zw_rr *rr);
/* Where a buffer has the owner, TTL and class of a record.  Zero at first. */
struct zw_line_head {
	const struct zw_rr *rr;
	size_t start, len;
};

/* The same for one of a series, whose lines mostly start alike. */
void zw_rr_print_next(struct zw_buf *b, struct zw_style style,
    const struct zw_rr *rr, struct zw_line_head *head);
/* Appends one line with a JSON object. */
void zw_rr_print_json(struct zw_buf *b, struct zw_style style,
    const struct zw_rr *rr);

#endif
