/* The change between two zones as dynamic updates (RFC 2136). */
#ifndef ZW_SERVE_UPDATE_H
#define ZW_SERVE_UPDATE_H

#include "serve/diff.h"

/*
 * Servers check after each message that name servers and mail exchangers have
 * addresses, so those come before their users and go after them.
 */
enum zw_phase {
	ZW_PHASE_FIRST,
	ZW_PHASE_USERS,	 /* the apex, and owners that gain an MX */
	ZW_PHASE_UNUSED, /* owners that lose their last address */
	ZW_PHASE_SOA,	 /* the SOA and its RRSIGs alone */
	ZW_PHASES,
};

/*
 * One record, whose class says what it does (RFC 2136 2.4 and 2.5).  An owner's
 * steps may end with evidence: prerequisites that fail before the owner has
 * changed, and hold after.
 */
struct zw_update_step {
	struct zw_rr rr;
	enum zw_phase phase;
	bool is_evidence;
	bool starts_set; /* the first for an RRset and its RRSIGs */
};

/* Set the context and zero the rest. */
struct zw_update {
	const struct zw_ctx *ctx;
	struct zw_rr old_soa, new_soa;
	bool soa_is_signed; /* in the new zone */
	ZW_VECTOR(struct zw_update_step) steps[ZW_PHASES];
	struct zw_arena arena;
};

/* update_plan.c: finds the steps between two versions.  1 if there are any. */
int zw_update_plan(struct zw_update *u, const struct zw_store *old,
    const struct zw_store *new, struct zw_error *e);
/* Frees the steps. */
void zw_update_free(struct zw_update *u);

/* update_write.c: splits the steps into messages, and fills OUT. */
int zw_update_write(const struct zw_update *u,
    const struct zw_diff_options *options, struct zw_buf *out,
    struct zw_error *e);

/* update_nsupdate.c: a script that is being written. */
struct zw_script {
	struct zw_buf *text;
	struct zw_style style;
	uint16_t rclass;
	bool names_unchecked;
};

/* Names the ZONE, or with NULL leaves it to nsupdate to find. */
void zw_script_start(struct zw_script *script, const uint8_t *zone,
    uint16_t rclass);
/* Appends a prerequisite. */
void zw_script_require(struct zw_script *script, const struct zw_rr *rr);
/* Appends an addition or a deletion. */
void zw_script_step(struct zw_script *script, const struct zw_rr *rr);
/* Appends the prerequisites that OWNER has just SET, which may be empty. */
void zw_script_require_rrset(struct zw_script *script, const uint8_t *owner,
    const struct zw_rrset *set);
/* Appends the steps from OLD to NEW, which have one TTL and no RRSIGs. */
void zw_script_replace(struct zw_script *script, const struct zw_rrset *old,
    const struct zw_rrset *new);
/* Ends a message. */
void zw_script_send(struct zw_script *script);

#endif
