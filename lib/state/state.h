/*
 * All that is stored of one zone.  It is loaded once and changed in memory, and
 * nothing reaches the disk but by a commit.
 */
#ifndef ZW_STATE_STATE_H
#define ZW_STATE_STATE_H

#include "base/lock.h"
#include "dnssec/keyring.h"
#include "state/folder.h"
#include "state/ledger.h"
#include "state/parent.h"

/* A key whose files are to change, and what it was before. */
struct zw_key_change {
	struct zw_key *key;
	bool to_archive;
	struct zw_key_state state;
	struct zw_timing timing;
};

/* Set the first five members, and zero the rest.  A NULL path is no such part.
 */
struct zw_zone_state {
	struct zw_ctx *ctx;
	const char *keys_path, *ledger_path;
	const char *dir;      /* of a zone that zone-publish keeps */
	struct zw_lock *lock; /* NULL for a state that is never committed */

	uint8_t apex[ZW_NAME_MAX]; /* in lower case */
	struct zw_keyring ring;
	struct zw_ledger ledger;
	struct zw_status status;
	struct zw_inputs inputs;

	bool is_open; /* The lock is held, and what could be read is here. */
	bool ledger_changed, inputs_changed;
	ZW_VECTOR(struct zw_key_change) changes; /* in the order of writing */
};

/*
 * Waits for the lock, reads the clock, and loads the state of APEX.  If a part
 * is damaged this fails, but loads the others.  Close it even then.
 */
int zw_state_open(struct zw_zone_state *s, const uint8_t *apex,
    struct zw_error *e);
/* Writes what has changed: first the keys, and then the ledger. */
int zw_state_commit(struct zw_zone_state *s, struct zw_error *e);
/* Takes back the changes to keys since the last commit, and any new key. */
void zw_state_abandon(struct zw_zone_state *s);
/* Goes on with an empty ledger that is never written. */
void zw_state_drop_ledger(struct zw_zone_state *s);
/* Abandons what is not committed, releases the lock and frees the state. */
void zw_state_close(struct zw_zone_state *s);

/* Adds a key to the ring.  It gets its files at the commit. */
struct zw_key *zw_state_make_key(struct zw_zone_state *s,
    struct zw_key_spec spec, struct zw_error *e);
/* Call this before changing a key, or to have it moved TO_ARCHIVE. */
int zw_state_change_key(struct zw_zone_state *s, struct zw_key *key,
    bool to_archive, struct zw_error *e);

/* Records what PARENTS show of the zone's DS, or warns that they show nothing.
 */
int zw_state_see_parent(struct zw_zone_state *s,
    const struct zw_parents *parents, struct zw_error *e);

/* The file that a new version replaces.  All zero is none. */
struct zw_published {
	struct zw_store *zone;
	struct zw_sha256 sum;
	bool has_passed; /* the gate, so its signatures need no second check */
	/* A serial that may have gone out, and is not that of ZONE. */
	bool has_floor;
	uint32_t floor;
};

/* Fills P from the zone in IN, which is read as ZW_STORE_ZONE with more FLAGS.
 */
int zw_published_load(struct zw_published *p, const struct zw_ctx *ctx,
    const struct zw_input *in, unsigned flags, struct zw_error *e);
/*
 * Makes the ledger agree with P, and sets its floor.  If P IS_SERVED, that also
 * settles whether a pending version ever went out.
 */
int zw_state_reconcile(struct zw_zone_state *s, struct zw_published *p,
    bool is_served, struct zw_error *e);

#endif
