/*
 * The ways in which caches can fail on a zone.  A resolver may combine any DS
 * RRset, DNSKEY RRset and data that have not expired, whatever their versions.
 */
#ifndef ZW_CHECK_RISK_H
#define ZW_CHECK_RISK_H

#include "state/ledger.h"
#include "zone/findings.h"

/* A version that is to be published, and what is known around it. */
struct zw_step_input {
	const struct zw_ctx *ctx;
	const struct zw_ledger *ledger;
	const struct zw_version *version;
	const struct zw_records *anchors; /* that resolvers have; or NULL */
};

/*
 * Adds to FAULTS each risk that the version adds.  One that is waived, or there
 * already, draws a warning.
 */
int zw_step_judge(const struct zw_step_input *in, struct zw_findings *faults,
    struct zw_error *e);
/* The same with nothing but warnings. */
int zw_step_review(struct zw_step_input in, struct zw_error *e);

/* An entry among those that a resolver may meet.  For this folder alone. */
struct zw_live_entry {
	struct zw_cached is; /* keys: for a DS or CDS, those that it leads to */
	bool fresh;	     /* it comes only with the new version */
	bool stays;	     /* the new version has it */
	bool current;	     /* it stands for what resolvers get without that */
	int64_t expiry;	     /* while the new version is held back */
	int64_t fades;	     /* if that is published now */
};

/* A combination that fails. */
struct zw_risk {
	enum zw_code rule;
	const struct zw_live_entry *ds, *keys, *data;
	bool added;
	int64_t safe_from, fails_until; /* either may be ZW_NEVER */
};

/* All that a resolver may meet, and what can go wrong with it. */
struct zw_risks {
	struct zw_cache table; /* only its keys */
	ZW_VECTOR(struct zw_live_entry) live;
	ZW_VECTOR(struct zw_risk) found;
	bool has_history;
	bool assumes_ds; /* nothing tells what the parent has */
};

/* risk.c: fills the empty R.  Free it even after a failure. */
int zw_risks_find(struct zw_risks *r, const struct zw_step_input *in,
    struct zw_error *e);
/* Frees what it holds. */
void zw_risks_free(struct zw_risks *r);

/* live.c: the first half of that: sets all but the risks found. */
int zw_risks_gather(struct zw_risks *r, const struct zw_step_input *in,
    struct zw_error *e);

/* Whether ENTRY is or may become a DS RRset. */
static inline bool
zw_is_pointer(const struct zw_cached *entry)
{
	return entry->kind == ZW_CACHED_DS || entry->kind == ZW_CACHED_CDS;
}

#endif
