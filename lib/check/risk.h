/*
 * The ways in which caches can fail on a zone.  A resolver may combine any DS
 * RRset, DNSKEY RRset and data that have not expired, whatever their versions.
 */
#ifndef ZW_CHECK_RISK_H
#define ZW_CHECK_RISK_H

#include "check/gate.h"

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
int zw_risks_find(struct zw_risks *r, const struct zw_gate *in,
    struct zw_error *e);
/* Frees what it holds. */
void zw_risks_free(struct zw_risks *r);

/* risk_live.c: the first half of that: sets all but the risks found. */
int zw_risks_gather(struct zw_risks *r, const struct zw_gate *in,
    struct zw_error *e);

#endif
