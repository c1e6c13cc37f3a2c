/* The tracker of draft-ietf-dnsop-dnssec-trust-history-02 5. */
#ifndef ZW_DRAFTS_TALINK_TRACKER_H
#define ZW_DRAFTS_TALINK_TRACKER_H

#include "drafts/talink/list.h"

/* Set the first four, and zero the rest. */
struct zw_tracker {
	const struct zw_ctx *ctx;
	const uint8_t *provider, *zone;
	uint32_t ttl; /* of the TALINKs */

	bool has_others; /* The old history came among other records. */
	ZW_VECTOR(struct zw_history_entry) entries; /* oldest first */
	uint64_t number; /* for the next entry's name */
	int64_t start;	 /* the first entry's inception */
	struct zw_succession succession;
	struct zw_arena arena;
};

/* Takes over the history in STORE, and its TTL, once all of it is verified. */
int zw_tracker_load(struct zw_tracker *t, const struct zw_store *store,
    struct zw_error *e);
/* Borrows and appends those POLLS, oldest first, that change the KSKs. */
int zw_tracker_add(struct zw_tracker *t, const struct zw_snapshot *polls,
    size_t count, struct zw_error *e);
/* Drops all but the newest KEEP entries; fails if too many remain. */
int zw_tracker_prune(struct zw_tracker *t, size_t keep, struct zw_error *e);

/* These two need an entry.  The first appends the entry point, at OWNER. */
void zw_tracker_print_ends(struct zw_buf *b, struct zw_style style,
    const struct zw_tracker *t, const uint8_t *owner);
/* Appends every entry, with its TALINK. */
void zw_tracker_print_entries(struct zw_buf *b, struct zw_style style,
    const struct zw_tracker *t);
/* Frees what it holds. */
void zw_tracker_free(struct zw_tracker *t);

#endif
