/* Step 1 of the look-up: which DNSKEY RRset is the zone's present one. */
#ifndef ZW_DRAFTS_TALINK_LIVE_H
#define ZW_DRAFTS_TALINK_LIVE_H

#include "drafts/talink/lookup.h"

/* A live RRset, and what is known of it. */
struct zw_live {
	const struct zw_snapshot *keys;
	struct zw_proof self;
	/* The latest inception, by an unrevoked key if any of those signs. */
	int64_t inception;
	bool trusted;	 /* without any history */
	int64_t vouched; /* if so, the latest inception by an anchor */
};

/*
 * Finds the newest live RRset, and returns as zw_history_lookup() does.  Keys
 * among REVOKED vouch for none; those that the older ones revoke are added.
 */
int zw_live_choose(const struct zw_history_lookup *l,
    struct zw_records *revoked, struct zw_live *newest, struct zw_error *e);

/* Sets the error and yields ZW_TRUST_FAILED. */
#define zw_distrust(e, ...) \
	(zw_error_set(e, NULL, __VA_ARGS__), ZW_TRUST_FAILED)

#endif
