/* The inside of a run.  For this folder alone. */
#ifndef ZW_PUBLISH_PUBLISHING_H
#define ZW_PUBLISH_PUBLISHING_H

#include "check/remarks.h"
#include "publish/members.h"
#include "publish/release.h"

/* How many seconds a zone waits for its lock, if others wait for the zone. */
#define ZW_LOCK_PATIENCE 10

/* How far the published file can be told to be ours. */
enum zw_file_trust {
	ZW_FILE_UNTRIED,
	ZW_FILE_UNKNOWN,
	/* It verifies, but nothing vouches for its glue and delegations. */
	ZW_FILE_SIGNED,
	ZW_FILE_WHOLE,
};

/*
 * How a version differs from the one before, but for what signing makes anew.
 */
struct zw_change {
	uint64_t added, removed;
	uint64_t lost_data; /* removed, and no DNSKEY, CDS, DS or SOA */
	uint64_t names, lost_names;
};

/* One zone in work. */
struct zw_publishing {
	const struct zw_publish_params *params;
	const struct zw_members *members;
	struct zw_member *member;
	bool on_main_thread; /* so it may use every worker, and tokens */
	unsigned patience;   /* for the lock, in seconds */
	struct zw_ctx ctx;
	struct zw_budget budget;
	struct zw_zone_outcome outcome;
	/* No further warning under these rules is kept. */
	bool is_said[ZW_CODES];

	struct zw_zone_paths paths;
	struct zw_zone_state state;
	const struct zw_kasp *kasp; /* never NULL */
	int64_t longest_gap;	    /* between runs, of late */
	int64_t last_run;
	bool was_rewound; /* to this clock, from one that was ahead */
	bool sees_parent_in_run, has_asked_parent;
	bool is_elsewhere; /* in the folder of an earlier run */

	bool has_checked_source, has_judged_slips;
	bool tried_source; /* If there is none then, this is why: */
	struct zw_error no_source;
	struct zw_store *source;
	struct zw_sha256 source_sum; /* of its files */
	struct zw_remarks remarks;
	struct zw_findings slips;
	struct zw_store *zone;	 /* SOURCE with what the run adds, or NULL */
	struct zw_inputs inputs; /* of the next version */

	enum zw_file_trust trust;
	uint32_t lost_serial; /* of a later file that is damaged */
	bool has_lost_serial, tried_previous;
	bool is_renewal, has_new_salt, has_failed_check;
	bool has_stored_steps; /* even if their version then failed */
	/* The gate's rules are waived for expiry's sake, not by the user. */
	bool must_stay_secure;
	bool has_old_faults;	/* The draft has passed in spite of them. */
	struct zw_records refs; /* the public key for a dnskeyref */
	struct zw_release release;
	struct zw_change change;
	struct zw_buf differences; /* the records, in a dry run */
};

/*
 * zone.c: sets the outcome.  Returns false, having changed nothing, if the zone
 * needs the main thread, as large zones and keys in tokens do.
 */
bool zw_publishing_run(struct zw_publishing *z);

/*
 * update.c: rolls the keys and publishes the source, unless the zone is at
 * rest. Returns 1 if that waits for a command which this run lacks.
 */
int zw_publishing_update(struct zw_publishing *z, struct zw_error *e);
/*
 * Publishes the source with the keys in the roles that they have been served
 * in.
 */
int zw_publishing_stand_still(struct zw_publishing *z, struct zw_error *e);

/* source.c: loads the source, if that has not been tried. */
int zw_publishing_load_source(struct zw_publishing *z, struct zw_error *e);
/* The same, and returns it with its children's DS; or NULL. */
const struct zw_store *zw_publishing_compose(struct zw_publishing *z,
    struct zw_error *e);
/* Warns of what is amiss around the source. */
void zw_publishing_review_source(struct zw_publishing *z);
/* Gives a zone without keys those that named has for it. */
int zw_publishing_copy_keys(struct zw_publishing *z, struct zw_error *e);
/* Fails if the zone seems to have keys elsewhere, though its state has none. */
int zw_publishing_check_first_keys(struct zw_publishing *z, struct zw_error *e);

/*
 * previous.c: loads the published file, unless it is lost, damaged or
 * superseded.
 */
int zw_publishing_load_previous(struct zw_publishing *z, struct zw_error *e);
/* The same, and makes the ledger agree with it. */
int zw_publishing_reconcile(struct zw_publishing *z, struct zw_error *e);
/* Does that at once if the file is ahead of the ledger, as after a restore. */
void zw_publishing_catch_up(struct zw_publishing *z);
/* How far the loaded file can be trusted.  This may verify all of it. */
enum zw_file_trust zw_publishing_trust(struct zw_publishing *z);
/* Whether a version has gone out. */
bool zw_publishing_has_version(const struct zw_publishing *z);
/* When the first published signature expires, as far as is known; or 0. */
int64_t zw_publishing_expiry(const struct zw_publishing *z);
/* Whether that has come since the last run, by an outage or a clock ahead. */
bool zw_publishing_has_lapsed(const struct zw_publishing *z);
/* The gap between runs that the published signatures allow for. */
int64_t zw_publishing_published_gap(struct zw_publishing *z);
/* Whether the source can be refused without letting signatures expire. */
bool zw_publishing_may_hold(struct zw_publishing *z);

/* index.c: loads the published file from its index, if that fits it. */
bool zw_publishing_open_index(struct zw_publishing *z);
/* Replaces the index after a release.  A failure costs only time. */
void zw_publishing_keep_index(const struct zw_publishing *z);

/* signing.c: the parameters for signing under the zone's settings now. */
struct zw_sign_params zw_publishing_params(const struct zw_publishing *z);
/* Whether none of the published signatures is to stay. */
bool zw_publishing_signs_afresh(const struct zw_publishing *z);
/* Signs ZONE with the closed RING, and fails unless that passes the gate. */
int zw_publishing_draft(struct zw_publishing *z, const struct zw_keyring *ring,
    const struct zw_store *zone, struct zw_sign_params params,
    struct zw_error *e);
/*
 * Loads the key set of an offline KSK that is in force.  The caller frees its
 * records.
 */
int zw_publishing_load_keyset(struct zw_publishing *z,
    const struct zw_store *zone, struct zw_keyset *keyset, struct zw_error *e);
/* Publishes the draft, records that, and sets the outcome. */
int zw_publishing_release(struct zw_publishing *z, struct zw_error *e);

/*
 * rings.c: each fills the empty RING, and closes it.  With the roles of the key
 * files:
 */
int zw_ring_as_planned(struct zw_keyring *ring, struct zw_publishing *z,
    const struct zw_store *zone, struct zw_error *e);
/* With those that the ledger shows, and whichever secrets can be had. */
int zw_ring_as_served(struct zw_keyring *ring, struct zw_publishing *z,
    const struct zw_store *zone, struct zw_error *e);
/* The same as the signed APEX shows them.  With ALL, each ZSK in it signs. */
int zw_ring_as_signed(struct zw_keyring *ring, struct zw_publishing *z,
    const struct zw_node *apex, bool all, struct zw_error *e);
/* Adds the key that the settings name for a dnskeyref, if they do. */
int zw_ring_add_ref(struct zw_keyring *ring, struct zw_publishing *z,
    struct zw_error *e);

/*
 * extras.c: fills the empty OSIGS for the KSKs of RING or KEYSET, if the
 * settings name a signer.
 */
int zw_publishing_make_osigs(struct zw_publishing *z,
    const struct zw_keyring *ring, const struct zw_keyset *keyset,
    struct zw_records *osigs, struct zw_error *e);
/* Appends a DNSKEY for a zone that only such a key signs. */
int zw_publishing_add_apex_key(const struct zw_publishing *z,
    const struct zw_keyring *ring, struct zw_records *additions,
    struct zw_error *e);
/* Whether the salt has outlived its lifetime. */
bool zw_publishing_needs_salt(const struct zw_publishing *z);
/* Appends a random one for the chain of the settings, in hexadecimal. */
void zw_put_new_salt(struct zw_buf *b, const struct zw_kasp *kasp);

/*
 * history.c: appends the signed key set of ZONE to its trust history, if its
 * KSKs have changed.
 */
int zw_publishing_track(struct zw_publishing *z, const struct zw_store *zone,
    struct zw_error *e);
/* Restores the copy that the holder reads, if only that is damaged. */
void zw_publishing_mend_history(const struct zw_publishing *z);
/* Appends the hashes of that history's files. */
void zw_put_history_sums(struct zw_buf *b, const struct zw_publishing *z);
/* Appends the records of the histories that lie in this zone. */
int zw_publishing_gather_histories(struct zw_publishing *z,
    struct zw_records *records, struct zw_error *e);

/* edit.c: sets how the draft differs from the published version. */
int zw_publishing_compare(struct zw_publishing *z, struct zw_error *e);
/* Adds to the slips whatever would make a server refuse the source. */
int zw_publishing_check_loadable(struct zw_publishing *z, struct zw_error *e);
/* Fails if the edit that has led to the draft is probably an accident. */
int zw_publishing_judge_edit(struct zw_publishing *z, struct zw_error *e);

/*
 * forget.c: moves the zone's state and file to the archives, if that is safe.
 */
int zw_publishing_forget(struct zw_publishing *z, struct zw_error *e);

/* renew.c: renews the signatures that are due, from whatever is left. */
int zw_publishing_renew(struct zw_publishing *z, struct zw_error *e);

/* digest.c: of all that decides what signing with RING gives, but the time. */
int zw_publishing_digest(const struct zw_publishing *z,
    const struct zw_keyring *ring, struct zw_sha256 *digest,
    struct zw_error *e);

/* children.c: sets what PARENT's servers have, if that is known. */
void zw_member_look_up(struct zw_member *parent, const struct zw_ctx *ctx,
    const struct zw_publish_params *params);
/* Tells the state what that, or else the run's capture, shows of the DS. */
int zw_publishing_see_parent(struct zw_publishing *z, struct zw_error *e);
/* Gives the source its children's DS, and notes them in the inputs. */
int zw_publishing_delegate(struct zw_publishing *z, struct zw_error *e);

/*
 * command.c: runs each of COMMANDS until one fails.  ZONE and FILE may be NULL.
 */
int zw_commands_run(const struct zw_commands *commands, const uint8_t *zone,
    const char *file, struct zw_bytes input, struct zw_error *e);

/*
 * listing.c: whether the run, or an earlier one, tells the servers which zones
 * there are.
 */
bool zw_keeps_lists(const struct zw_publish_params *params,
    const struct zw_roster *roster);
/*
 * Brings the lists and the catalog up to date, and runs their commands.  ROSTER
 * is read anew, and then has the zones that the servers know of.
 */
int zw_update_lists(const struct zw_ctx *ctx, const struct zw_members *members,
    struct zw_roster *roster, struct zw_error *e);

/* hooks.c: notes in MEMORY whether there are COMMANDS, if the run says. */
void zw_hook_note(struct zw_hook_memory *memory,
    const struct zw_commands *commands);
/* Notes the STATUS with which they have ended, and returns it. */
int zw_hook_end(struct zw_hook_memory *memory, int status);
/*
 * Warns that a run lacks them, with that EFFECT, and returns 1.  This fails
 * after a day, or at once if they last ended in failure.
 */
int zw_hook_miss(struct zw_hook_memory *memory, enum zw_hook hook,
    const char *effect, const struct zw_ctx *ctx, struct zw_error *e);
/*
 * Runs the zone's commands for HOOK.  Returns 1 if it has some, and this run
 * lacks them.
 */
int zw_publishing_hook(struct zw_publishing *z, enum zw_hook hook,
    const char *file, struct zw_bytes input, struct zw_error *e);
/* The same for each key that is about to go out for the first time. */
int zw_publishing_announce_keys(struct zw_publishing *z, struct zw_error *e);
/* The same for the reload of the struct zw_publishing ZONE. */
int zw_publishing_reload(void *zone, struct zw_error *e);

/*
 * parent.c: whether the zone that is served asks for its DS to go (RFC 8078 4).
 */
bool zw_publishing_asks_for_no_ds(const struct zw_publishing *z);
/*
 * Has the parent told what P wants of it, by command or through the operator.
 */
int zw_publishing_ask_parent(struct zw_publishing *z, const struct zw_plan *p,
    struct zw_error *e);
/*
 * Fails if the servers have a version that is secure, while ours would not be.
 */
int zw_publishing_check_servers(struct zw_publishing *z, struct zw_error *e);
/*
 * Fails if the parent's DS, as seen today, leads into the published version but
 * not into the draft.
 */
int zw_publishing_check_path(struct zw_publishing *z, struct zw_error *e);
/* Reports as an error a DS under which the zone is bogus. */
int zw_publishing_judge_ds(struct zw_publishing *z, struct zw_error *e);

/*
 * report.c: keeps a finding for the struct zw_publishing ZONE, unless it is
 * noise.
 */
void zw_publishing_hear(void *zone, const struct zw_finding *finding);
/* From now on, drops the warnings under each rule that has had one. */
void zw_publishing_mute(struct zw_publishing *z);
/* Adds a line about the zone to what the operator is told. */
void zw_publishing_say(struct zw_publishing *z, const char *format, ...)
    ZW_PRINTF(2, 3);
/* Reports and records any change of settings. */
void zw_publishing_report_settings(struct zw_publishing *z);
/* The same for the steps that P has taken. */
void zw_publishing_report_steps(struct zw_publishing *z,
    const struct zw_plan *p);
/* Does both, and adds what a dry run would write, or what the parent needs. */
int zw_publishing_report(struct zw_publishing *z, const struct zw_plan *p,
    struct zw_error *e);
/* Records the errors so far as a refusal, unless the last run had the same. */
void zw_publishing_record_refusal(struct zw_publishing *z);
/* Sets the outcome's forecast.  For a FIRST version, reports the DS to come. */
int zw_publishing_forecast(struct zw_publishing *z, bool first,
    struct zw_error *e);

#endif
