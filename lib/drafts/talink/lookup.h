/* The look-up of draft-ietf-dnsop-dnssec-trust-history-02 4. */
#ifndef ZW_DRAFTS_TALINK_LOOKUP_H
#define ZW_DRAFTS_TALINK_LOOKUP_H

#include "drafts/talink/anchors.h"
#include "zone/store.h"

/* How many lists of one entry point are tried. */
#define ZW_HISTORIES_MAX 16

/* How long ago a key may have signed, in seconds.  All zero is no limit. */
struct zw_max_ages {
	struct zw_max_age {
		bool is_set;
		uint32_t seconds;
	} by_algorithm[UINT8_MAX + 1], other;
	bool differ; /* some algorithm has a limit of its own */
};

/* Sets one limit from "DURATION" or "ALGORITHM=DURATION". */
int zw_max_ages_parse(struct zw_max_ages *ages, struct zw_text text,
    struct zw_error *e);

/* What a look-up starts from.  All is borrowed. */
struct zw_history_lookup {
	const struct zw_ctx *ctx;
	const struct zw_anchors *held;
	/* Those of another file that the result replaces; or NULL. */
	const struct zw_anchors *replaced;
	const struct zw_snapshot *live; /* what the zone's servers gave */
	size_t nlive;
	const struct zw_store *history;
	const uint8_t *provider; /* NULL for what the zone's apex advertises */
	struct zw_max_ages max_ages;
};

/* How a look-up ends. */
enum zw_trust {
	ZW_TRUST_FOUND,
	ZW_TRUST_FAILED,
	ZW_TRUST_DELETED,
};

/*
 * Returns an enum zw_trust or -1.  ZW_TRUST_FOUND sets the trusted keys and the
 * date of the empty FOUND, whose keys the caller frees.  The other results are
 * explained in E.  The trace goes out as notes.
 */
int zw_history_lookup(const struct zw_history_lookup *l,
    struct zw_anchors *found, struct zw_error *e);

/* entry_point.c: the name at which the history starts. */
const uint8_t *zw_history_provider(const struct zw_history_lookup *l);
/* Sets *ENDS to the TALINK RRset there, or to NULL. */
int zw_history_entry_point(const struct zw_history_lookup *l,
    const struct zw_rrset **ends, struct zw_arena *arena, struct zw_error *e);

#endif
