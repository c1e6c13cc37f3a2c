/*
 * What has been published of a zone, and when: zonewright-ledger(5).  These
 * calls change a ledger in memory.  Each takes the present time as NOW.
 */
#ifndef ZW_STATE_LEDGER_H
#define ZW_STATE_LEDGER_H

#include "base/clock.h"
#include "state/hashing.h"
#include "state/version.h"

#define ZW_PROPAGATION 300
#define ZW_PARENT_PROPAGATION 3600

/* A file that the gate has verified and written.  All zero is none. */
struct zw_passed {
	bool exists;
	struct zw_sha256 file;
	struct zw_sha256 options; /* of all that bears on the verifier's work */
};

/* A version as the ledger knows it again. */
struct zw_recorded {
	bool exists;
	uint32_t serial; /* the latest that was known with it */
	uint8_t digest[ZW_VERSION_DIGEST_LEN];
	int64_t time;
	struct zw_passed passed;
};

/* The history of one zone, as far as it still matters. */
struct zw_ledger {
	struct zw_cache cache;
	struct zw_recorded served;
	struct zw_recorded pending; /* It may have replaced that by now. */
	int64_t started;	    /* nothing is known of the time before */
	int64_t updated;
	int64_t parent_seen; /* when last; or -1 */
	uint32_t highest_ds_ttl;
	/* How long the servers take to follow, in seconds. */
	uint32_t propagation, parent_propagation;
	bool established; /* what it learns first has always been so */
	bool has_chain;	  /* The latest version has NSEC or NSEC3. */
	/* A version counts once they are seen to have it. */
	bool watches_servers;
};

/* An empty ledger for APEX, with the default delays. */
void zw_ledger_init(struct zw_ledger *l, const uint8_t *apex);
/* Makes the uninitialised COPY the same as L.  Free it even after a failure. */
int zw_ledger_copy(struct zw_ledger *copy, const struct zw_ledger *l,
    struct zw_error *e);
/* Frees what it holds. */
void zw_ledger_free(struct zw_ledger *l);

/* When the last cache drops ENTRY, or ZW_NEVER while that is not known. */
int64_t zw_ledger_expiry(const struct zw_ledger *l,
    const struct zw_cached *entry);
/* Whether V is that version. */
bool zw_is_recorded(const struct zw_recorded *recorded,
    const struct zw_version *v);

/* V is about to be published: from now on it is served beside the others. */
int zw_ledger_announce(struct zw_ledger *l, const struct zw_version *v,
    int64_t now, struct zw_error *e);
/*
 * V is what the servers have.  If the ledger does not know it, anything may
 * have come before it, and all waits start again.
 */
int zw_ledger_confirm(struct zw_ledger *l, const struct zw_version *v,
    int64_t now, struct zw_error *e);
/*
 * Since TIME, all servers have had the version with that SERIAL or a later one.
 */
void zw_ledger_see_servers(struct zw_ledger *l, uint32_t serial, int64_t time);
/* A server may still have what was replaced from TIME on. */
void zw_ledger_doubt_servers(struct zw_ledger *l, int64_t time);
/* Whether a version waits for the servers to be seen with it. */
bool zw_ledger_awaits_servers(const struct zw_ledger *l);
/* The latest version, which may not exist. */
const struct zw_recorded *zw_ledger_last(const struct zw_ledger *l);
/* The pending version has never left its signer. */
void zw_ledger_retract(struct zw_ledger *l);
/* PEERS are what the other signers serve, in place of what they did. */
int zw_ledger_see_peers(struct zw_ledger *l, const struct zw_version *peers,
    size_t count, int64_t now, struct zw_error *e);
/* SEEN, which has entries, is what zw_parents_find() makes of the parent. */
int zw_ledger_see_parent(struct zw_ledger *l, const struct zw_cache *seen,
    int64_t now, struct zw_error *e);
/*
 * The clock cannot be trusted for the time from SINCE to NOW: what caches held
 * then, they are taken to have fetched just now.  No time stays later than NOW.
 */
void zw_ledger_restart(struct zw_ledger *l, int64_t since, int64_t now);
/* All that is seen to be served of that KIND, in one entry. */
struct zw_cached zw_ledger_served(const struct zw_ledger *l,
    enum zw_cached_kind kind);
/* Forgets what no longer matters, and makes NOW the time of the last entry. */
int zw_ledger_prune(struct zw_ledger *l, int64_t now, struct zw_error *e);

/* ledger_file.c: fills the empty B with the text of a ledger. */
int zw_ledger_print(struct zw_buf *b, const struct zw_ledger *l,
    struct zw_error *e);
/* Fills the empty L, whose apex must be that of TEXT.  NAME is for errors. */
int zw_ledger_parse(struct zw_ledger *l, const char *name, struct zw_text text,
    struct zw_error *e);
/* The same from PATH.  Returns 1, or 0 if it is missing. */
int zw_ledger_read(struct zw_ledger *l, const char *path, struct zw_error *e);
/* Prunes L, and replaces PATH with it. */
int zw_ledger_write(struct zw_ledger *l, const char *path, int64_t now,
    struct zw_error *e);

/* Sets P for the FILE that passes now, if need be as SIGNATURE_ONLY. */
int zw_passed_make(struct zw_passed *p, const struct zw_ctx *ctx,
    bool signature_only, const struct zw_sha256 *file, struct zw_error *e);
/* Whether both exist, and are the same. */
bool zw_passed_equal(const struct zw_passed *a, const struct zw_passed *b);
/* Whether L shows that FILE is served, and has passed with today's options. */
bool zw_ledger_vouches(const struct zw_ledger *l, const struct zw_ctx *ctx,
    bool signature_only, const struct zw_sha256 *file);

#endif
