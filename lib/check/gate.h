/* The gate between a verified zone and its servers. */
#ifndef ZW_CHECK_GATE_H
#define ZW_CHECK_GATE_H

#include "state/ledger.h"
#include "zone/findings.h"

/* A version that is to be published, and what is known around it. */
struct zw_gate {
	const struct zw_ctx *ctx;
	const struct zw_ledger *ledger;
	const struct zw_version *version;
	const struct zw_records *anchors; /* that resolvers have; or NULL */
};

/*
 * Adds to FAULTS each way in which publishing the version now would make caches
 * fail.  One that is waived, or there already, draws a warning.
 */
int zw_gate_judge(const struct zw_gate *gate, struct zw_findings *faults,
    struct zw_error *e);
/* The same with nothing but warnings. */
int zw_gate_review(struct zw_gate gate, struct zw_error *e);
/* Warns of what two signers' versions of one zone disagree on. */
int zw_peers_review(const struct zw_ctx *ctx, const struct zw_version *own,
    const struct zw_version *peer, struct zw_error *e);

#endif
