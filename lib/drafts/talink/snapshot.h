/* A zone's DNSKEY RRset and its RRSIGs at one time, wherever they are kept. */
#ifndef ZW_DRAFTS_TALINK_SNAPSHOT_H
#define ZW_DRAFTS_TALINK_SNAPSHOT_H

#include "dns/dnskey.h"
#include "zone/node.h"
#include "zone/records.h"

/* It lives in the arena that it was made in. */
struct zw_snapshot {
	const uint8_t *zone;
	const char *label; /* its file or entry, for messages */
	/* Its owner is the zone, and it has only the zone's RRSIGs. */
	struct zw_rrset set;
	/* A file's TALINKs at the apex.  It may be empty. */
	struct zw_rrset advertised;
};

/* Copies KEYS, whatever their owner, and the RRSIGs that ZONE made on them. */
int zw_snapshot_make(struct zw_snapshot *s, const uint8_t *zone,
    const char *label, const struct zw_rrset *keys, struct zw_arena *arena,
    struct zw_error *e);
/*
 * One for each file of IN: its apex's keys if it is a zone, or else its only
 * ones.  All must be of one zone.
 */
struct zw_snapshot *zw_snapshots_read(const struct zw_ctx *ctx,
    const struct zw_input *in, struct zw_arena *arena, struct zw_error *e);

/* Whether KEY is a zone key of protocol 3 with the SEP flag. */
bool zw_is_ksk(const struct zw_rr *key);
/* Whether both have the same KSKs, flags included. */
bool zw_snapshot_same(const struct zw_snapshot *a, const struct zw_snapshot *b);
/* Whether it has KSKs, and we implement the algorithm of none. */
bool zw_snapshot_is_unknown(const struct zw_codes *codes,
    const struct zw_snapshot *s);
/* Appends the tags of its KSKs. */
void zw_put_ksk_tags(struct zw_buf *b, const struct zw_snapshot *s);

/* Whether KEYS hold that of KEY, whatever its flags. */
bool zw_keys_include(const struct zw_records *keys, const struct zw_rr *key);

#endif
