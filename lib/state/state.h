/*
 * All that is stored of one zone.  It is loaded once and changed in memory, and
 * nothing reaches the disk but by a commit.
 */
#ifndef ZW_STATE_STATE_H
#define ZW_STATE_STATE_H

#include "base/lock.h"
#include "dnssec/keyring.h"
#include "state/folder.h"
#include "state/followup.h"
#include "state/inputs.h"
#include "state/ledger.h"
#include "state/parent.h"
#include "state/served.h"
#include "state/settings.h"
#include "state/status.h"

/* A key whose files are to change, and what it was before. */
struct zw_key_change {
	struct zw_key *key;
	bool to_archive;
	struct zw_key_state state;
	struct zw_timing timing;
	uint16_t flags;
};

/*
 * Set the first five members, and zero the rest.  A NULL path is no such part.
 */
struct zw_zone_state {
	struct zw_ctx *ctx;
	const char *keys_path, *ledger_path;
	const char *dir;      /* of a zone that zone-publish keeps */
	struct zw_lock *lock; /* NULL for a state that is never committed */

	uint8_t apex[ZW_NAME_MAX]; /* in lower case */
	struct zw_keyring ring;
	struct zw_ledger ledger;
	struct zw_settings settings;
	/* These are in DIR. */
	struct zw_status status;
	struct zw_inputs inputs;
	struct zw_followup followup;

	/* What could be read is here, and no other run is at it. */
	bool is_open;
	bool ledger_changed;
	bool was_pending;    /* a version, when the servers were seen */
	bool has_new_inputs; /* in the file, which INPUTS has not followed */
	const struct zw_inputs *next_inputs;	 /* to be committed; or NULL */
	ZW_VECTOR(struct zw_key_change) changes; /* in the order of writing */
	char own_dir[PATH_MAX];
};

/*
 * Waits for the lock, reads the clock, and loads the state of APEX.  If a part
 * is damaged, or the lock is not to be had for a cause other than a rival, this
 * fails but loads the rest.  Close it even then.
 */
int zw_state_open(struct zw_zone_state *s, const uint8_t *apex,
    struct zw_error *e);
/*
 * Puts in force the settings that FROM and the state come to.  The state's own
 * parts of FROM are filled in here.
 */
int zw_state_settle(struct zw_zone_state *s, struct zw_settings_sources from,
    struct zw_error *e);
/*
 * Writes what has changed: the settings and the keys first, and the ledger
 * last.
 */
int zw_state_commit(struct zw_zone_state *s, struct zw_error *e);
/*
 * Takes back the settings, the inputs and the changes to keys since the last
 * commit, and any new key.  What was seen stays.
 */
void zw_state_abandon(struct zw_zone_state *s);
/* Tries to take back committed inputs whose version has not gone out. */
void zw_state_restore_inputs(struct zw_zone_state *s);
/* Goes on with an empty ledger that is never written. */
void zw_state_drop_ledger(struct zw_zone_state *s);
/* Moves the ledger's file, PATH, aside, and goes on with a new one there. */
int zw_state_restart_ledger(struct zw_zone_state *s, const char *path,
    struct zw_error *e);
/* Abandons what is not committed, releases the lock and frees the state. */
void zw_state_close(struct zw_zone_state *s);

/* Adds a key to the ring.  It gets its files at the commit. */
struct zw_key *zw_state_make_key(struct zw_zone_state *s,
    struct zw_key_spec spec, struct zw_error *e);
/*
 * Takes over KEY, which was read elsewhere.  It too gets its files at the
 * commit.
 */
int zw_state_adopt_key(struct zw_zone_state *s, struct zw_key *key,
    struct zw_error *e);
/*
 * Gives a new key its files now, as a spare one that stays if the rest is
 * abandoned.
 */
int zw_state_reserve_key(struct zw_zone_state *s, struct zw_key *key,
    struct zw_error *e);
/* Call this before changing a key, or to have it moved TO_ARCHIVE. */
int zw_state_change_key(struct zw_zone_state *s, struct zw_key *key,
    bool to_archive, struct zw_error *e);

/*
 * clock.c: fails if the clock is behind the state.  If that rule is waived, the
 * clock is right, and the state's times are moved back: then this returns 1.
 */
int zw_state_check_clock(struct zw_zone_state *s, struct zw_error *e);
/*
 * Leaves only what the keys' times say of the present, if the state is later.
 */
bool zw_state_look_back(struct zw_zone_state *s);

/*
 * sweep.c: if this run holds the lock, removes what a killed one has left in
 * the state, and beside FILE.
 */
void zw_state_sweep(const struct zw_zone_state *s, const char *file);

/*
 * observe.c: records what PARENTS show of the zone's DS, or warns that they
 * show nothing.
 */
int zw_state_see_parent(struct zw_zone_state *s,
    const struct zw_parents *parents, struct zw_error *e);

/*
 * sighting.c: records the answers of SERVER, from FIRST up to END.  A server
 * that is ahead of the state is reported as an error.  SOURCE, which may be
 * NULL, has further keys that are ours.  Returns 1 for another signer's server,
 * which need not have our version.
 */
int zw_state_see_server(struct zw_zone_state *s, struct zw_name_server *server,
    const struct zw_answer *first, const struct zw_answer *end,
    const struct zw_store *source, struct zw_error *e);

/*
 * servers.c: does that for each server that SERVED shows.  NAMES are those in
 * the zone's NS records.
 */
int zw_state_see_servers(struct zw_zone_state *s,
    const struct zw_served *served, const struct zw_buf *names,
    const struct zw_store *source, struct zw_error *e);
/* From now on, waits count from the reload again. */
void zw_state_forget_servers(struct zw_zone_state *s);
/* Reports as errors the servers at which resolvers fail, or will. */
void zw_state_judge_servers(const struct zw_zone_state *s,
    const struct zw_kasp *kasp);
/*
 * Whether every server that still counts was last seen with some version of
 * ours.
 */
bool zw_state_is_signed_everywhere(const struct zw_zone_state *s);
/*
 * Whether every server that still counts is known to have the latest version.
 */
bool zw_state_is_served(const struct zw_zone_state *s);

/* The file that a new version replaces.  All zero is none. */
struct zw_published {
	struct zw_store *zone;
	struct zw_sha256 sum;
	bool has_passed; /* the gate, so its signatures need no second check */
	/* A serial that may have gone out, and is not that of ZONE. */
	bool has_floor;
	uint32_t floor;
};

/*
 * Fills P from the zone in IN, which is read as ZW_STORE_ZONE with more FLAGS.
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
