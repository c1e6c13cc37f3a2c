/* One run of the verifier.  For this folder alone. */
#ifndef ZW_VERIFIER_AUDIT_H
#define ZW_VERIFIER_AUDIT_H

#include "dnssec/queue.h"
#include "verifier/verifier.h"
#include "zone/walk.h"

/* The counters of the walk over the signatures. */
enum {
	ZW_SIGNATURES,
	ZW_UNSIGNED,
	ZW_EARLIEST
};

/* A key that may sign here. */
struct zw_audit_key {
	const struct zw_rr *rr;
	struct zw_dnskey fields;
	bool ref, supported;
	bool signs_keys; /* set by the one worker that has the apex */
};

struct zw_audit {
	const struct zw_ctx *ctx;
	const struct zw_verify_options *options;
	const struct zw_store *store;
	struct zw_findings *report;

	struct zw_arena arena;
	struct zw_node apex; /* of a fragment: the first owner of keys */
	ZW_VECTOR(struct zw_audit_key) keys;
	bool seen[UINT8_MAX + 1];
	ZW_VECTOR(uint8_t) algorithms; /* those that must sign every set */
	struct zw_queue **queues;      /* by worker, then by key */
};

/* keys.c: finds the apex, the keys and the algorithms. */
int zw_audit_find_keys(struct zw_audit *a, struct zw_error *e);
/* Judges DNSKEY, CDS, CDNSKEY and the anchors, once signatures are known. */
int zw_audit_key_sets(struct zw_audit *a, struct zw_error *e);
/* osig.c: judges the apex's OSIGs, once signatures are known. */
void zw_audit_osigs(const struct zw_audit *a);
/* signatures.c: judges every RRSIG in a part, and finds those missing. */
int zw_audit_signatures(struct zw_audit *a, struct zw_part *part,
    struct zw_error *e);
/* structure.c: judges what one node of a zone holds. */
void zw_audit_node(const struct zw_audit *a, const struct zw_node *node,
    struct zw_part *part);
/* The same for a node of a fragment. */
void zw_audit_loose_node(const struct zw_audit *a, const struct zw_node *node,
    struct zw_part *part);
/* Warns of what is risky in the zone's DELEG records and dnskeyref signers. */
int zw_audit_delegations(const struct zw_audit *a, struct zw_error *e);

#endif
