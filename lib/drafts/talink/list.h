/* The linked list of draft-ietf-dnsop-dnssec-trust-history-02 3. */
#ifndef ZW_DRAFTS_TALINK_LIST_H
#define ZW_DRAFTS_TALINK_LIST_H

#include "drafts/talink/proof.h"
#include "zone/store.h"

/* How many entries are followed. */
#define ZW_HISTORY_MAX 1000

/* Previous and next at an entry; first and last at an entry point. */
struct zw_talink {
	const uint8_t *older, *newer;
};

/* Takes well-formed RDATA. */
struct zw_talink zw_talink_unpack(struct zw_bytes rdata);

/* Whether NAME is the root, which stands for no entry. */
static inline bool
zw_is_list_end(const uint8_t *name)
{
	return name[0] == 0;
}

/* One DNSKEY RRset of a history, and the name that it is kept at. */
struct zw_history_entry {
	const uint8_t *name;
	struct zw_snapshot keys;
};

/* A way from the newest entry to the oldest. */
struct zw_list {
	const struct zw_store *store;
	const uint8_t *zone;
	struct zw_arena *arena; /* for the entries */
	const uint8_t *first, *next;
	ZW_VECTOR(const uint8_t *) seen;
	bool broken; /* The failure was the list's own. */
};

/* The list of ZONE's keys that the TALINK RDATA of an entry point names. */
struct zw_list zw_list_open(const struct zw_store *store, const uint8_t *zone,
    struct zw_bytes entry_point, struct zw_arena *arena);
/* The next older entry, once its TALINK agrees with the way so far. */
int zw_list_next(struct zw_list *list, struct zw_history_entry *entry,
    struct zw_error *e);
/* Frees the list, but not its entries. */
void zw_list_close(struct zw_list *list);

/* A history as it is checked from its oldest entry on.  Starts as zeros. */
struct zw_succession {
	struct zw_snapshot last;
	struct zw_proof self, link; /* on the last */
	struct zw_records revoked; /* before the last; for the caller to free */
};

/* How a DNSKEY RRset follows on from the one before it. */
enum zw_succession_step {
	ZW_SUCCESSOR_GOOD,
	ZW_SUCCESSOR_UNKNOWN,  /* its algorithms bar any check */
	ZW_SUCCESSOR_UNSIGNED, /* not signed by itself */
	ZW_SUCCESSOR_UNLINKED,
	ZW_SUCCESSOR_NOT_NEWER,
};

/*
 * Judges NEXT as the successor of the last RRset, which it then becomes.
 * Returns an enum zw_succession_step or -1, and explains in E any but
 * ZW_SUCCESSOR_GOOD.
 */
int zw_succeed(struct zw_succession *s, const struct zw_ctx *ctx,
    const struct zw_snapshot *next, struct zw_error *e);

#endif
