/* When a history may be used (draft-ietf-dnsop-dnssec-trust-history-02 7). */
#ifndef ZW_DRAFTS_TALINK_PROBING_H
#define ZW_DRAFTS_TALINK_PROBING_H

#include "base/text.h"

/* What Unbound's anchor file says of RFC 5011.  All zero for any other file. */
struct zw_probing {
	int64_t last_success;
	/* The first end of a hold-down that lacks its two probes; or 0. */
	int64_t starved;
};

/* Reads that from the TEXT of an anchor file. */
struct zw_probing zw_probing_parse(struct zw_text text);
/* Whether the probes still keep the anchor up to date at NOW. */
bool zw_probing_is_in_charge(struct zw_probing probing, int64_t now);

/*
 * Sets *TIME to the last success for ZONE in the state file PATH.  Returns 0 if
 * there is no such file.
 */
int zw_walk_state_read(const char *path, const uint8_t *zone, int64_t *time,
    struct zw_error *e);
/* Replaces that file. */
int zw_walk_state_write(const char *path, const uint8_t *zone, int64_t time,
    struct zw_error *e);

#endif
