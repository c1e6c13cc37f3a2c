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
};

/* Reads those for ZONE, of which there must be one to trust. */
int zw_anchors_read(struct zw_anchors *held, const struct zw_ctx *ctx,
    const struct zw_input *like, const char *path, const uint8_t *zone,
    struct zw_error *e);
/*
 * The signatures on S by the anchors that are not among BARRED; with REVOKED,
 * those that they made as revoked keys.
 */
int zw_anchors_prove(struct zw_proof *proof, const struct zw_anchors *held,
    const struct zw_records *barred, const struct zw_ctx *ctx,
    const struct zw_snapshot *s, bool revoked, struct zw_error *e);

#endif
