/*
 * The gate between a verified zone and its servers: judges the step from what
 * they have, and keeps the ledger.  Whoever records holds the ledger's lock.
 */
#ifndef ZW_CHECK_GATE_H
#define ZW_CHECK_GATE_H

#include "check/verifier.h"
#include "state/ledger.h"

/* zone-verify(1) says what these mean.  Any pointer may be NULL. */
struct zw_gate_params {
	const char *ledger_path;
	const char *target_path; /* the file that the zone is to replace */
	const struct zw_store *previous;
	const struct zw_sha256 *previous_file; /* if that has passed */
	const struct zw_store *parents;	       /* from zw_parents_load() */
	const struct zw_version *peers;
	size_t npeers;
	const struct zw_records *anchors;
	uint32_t propagation, parent_propagation;
};

/* One zone on its way through.  All zero at first. */
struct zw_gate {
	const struct zw_ctx *ctx;
	const struct zw_gate_params *params;
	struct zw_ledger ledger;
	struct zw_version version;
	bool has_news; /* for the ledger, whatever becomes of the version */
};

/*
 * Adds to FINDINGS, which are those of ZONE, what is wrong with publishing it
 * now.  A zone that has faults of its own is not judged.  Writes nothing.
 */
int zw_gate_judge(struct zw_gate *g, const struct zw_store *zone,
    const struct zw_gate_params *params, struct zw_verify_result *findings,
    struct zw_error *e);
/* Records what was seen, and with PASSING that the zone is about to go out. */
int zw_gate_announce(struct zw_gate *g, bool passing, struct zw_error *e);
/*
 * Records that it has replaced the one before, at the context's time; and that
 * it has passed with CHECKS, and been written as FILE.
 */
int zw_gate_confirm(struct zw_gate *g, const struct zw_verify_params *checks,
    const struct zw_sha256 *file, struct zw_error *e);
/* Frees what it holds. */
void zw_gate_free(struct zw_gate *g);

/* Warns of what two signers' versions of one zone disagree on. */
int zw_peers_review(const struct zw_ctx *ctx, const struct zw_version *own,
    const struct zw_version *peer, struct zw_error *e);

#endif
