/* The trust anchors that a validator holds for one zone. */
#ifndef ZW_DRAFTS_TALINK_ANCHORS_H
#define ZW_DRAFTS_TALINK_ANCHORS_H

#include "drafts/talink/probing.h"
#include "drafts/talink/proof.h"

/* All zero at first. */
struct zw_anchors {
	struct zw_records trusted; /* keys and digests */
	struct zw_records revoked; /* keys */
	bool has_others;	   /* The file has records of other owners. */
	bool translated;	   /* It is no master file. */
	struct zw_probing probing;
	/* When the zone signed the keys, if a walk wrote them; or 0. */
	int64_t date;
};

/* Reads the anchors for ZONE.  Fails if none of them can be trusted. */
int zw_anchors_read(struct zw_anchors *held, const struct zw_ctx *ctx,
    const struct zw_input *like, const char *path, const uint8_t *zone,
    struct zw_error *e);
/*
 * Refuses to replace OLD, which may be NULL, by other KEYS if the signature
 * that vouches for them has an INCEPTION before the date of OLD.  The clock
 * plays no part in this.
 */
int zw_anchors_check_replay(const struct zw_ctx *ctx,
    const struct zw_anchors *old, const struct zw_records *keys,
    int64_t inception, struct zw_error *e);
/* Gives NEW the date of OLD, if that is later and the keys are the same. */
void zw_anchors_keep_date(struct zw_anchors *new, const struct zw_anchors *old);
/* Appends an anchor file with the trusted keys, and any date in a comment. */
void zw_anchors_print(struct zw_buf *b, struct zw_style style,
    const struct zw_anchors *anchors);
/*
 * The signatures on S by the anchors that are not among BARRED; with REVOKED,
 * those that they made as revoked keys.
 */
int zw_anchors_prove(struct zw_proof *proof, const struct zw_anchors *held,
    const struct zw_records *barred, const struct zw_ctx *ctx,
    const struct zw_snapshot *s, bool revoked, struct zw_error *e);

#endif
