/* The inside of a run.  For this folder alone. */
#ifndef ZW_PUBLISH_PUBLISHING_H
#define ZW_PUBLISH_PUBLISHING_H

#include "publish/publish.h"
#include "publish/state.h"

/* A zone of the run: all that is kept of it while it is not in work. */
struct zw_member {
	const uint8_t
	    *zone; /* in lower case; NULL if the source does not tell */
	const char *source;
	const char *rival; /* another source of the same zone, or NULL */
	bool gone;	   /* SOURCE is where the zone used to come from */
	bool unsettled;	   /* its name and the state have yet to agree */

	struct zw_member *parent; /* the nearest zone above it, or NULL */
	struct zw_member *first_child, *next_sibling;
	/* As a parent: what its servers have, once that has been looked up. */
	bool was_looked_up;
	struct zw_store *served;
	/* As a child that is done: the DS that it asks for, if it does ask. */
	bool asks;
	struct zw_buf ds;
};

/* The zones of a run, each child before its parent.  All zero is none. */
struct zw_members {
	ZW_VECTOR(struct zw_member) list;
	char cwd[PATH_MAX];
	struct zw_arena arena;
};

/* One zone in work. */
struct zw_publishing {
	const struct zw_publish_params *params;
	const char *cwd;
	struct zw_member *member;
	const struct zw_kasp *kasp; /* NULL if there is none, for that cause: */
	struct zw_error no_kasp;
	bool on_caller; /* it may use every worker, and tokens */
	struct zw_ctx ctx;
	struct zw_budget budget;
	struct zw_zone_outcome outcome;

	struct zw_zone_paths paths;
	struct zw_status status;
	const struct zw_store *parents; /* that show its DS, or NULL */
	struct zw_store *source;
	struct zw_sha256 source_sum, previous_sum; /* of their files */
	struct zw_store *zone;	   /* SOURCE with its children's DS, or NULL */
	struct zw_store *previous; /* the published file, or NULL */
	bool has_keyset_news;	   /* the planner has taken a step */
	bool is_released;	   /* the file is as this run would have it */
	bool was_delivered;	   /* a pending version has been confirmed */
	/* A serial that may have gone out, and is not that of PREVIOUS. */
	bool has_floor;
	uint32_t floor;
};

/* sources.c: fills the empty M.  Free it even after a failure. */
int zw_members_find(struct zw_members *m, const struct zw_ctx *ctx,
    const struct zw_publish_params *params, struct zw_error *e);
/* Frees what they hold. */
void zw_members_free(struct zw_members *m);
/* How the source *PATH is read.  GUESS gets the origin that its name gives. */
struct zw_input zw_source_input(const char *const *path,
    const struct zw_publish_params *params, uint8_t *guess);
/* Appends PATH as it is seen from anywhere, if it is given in CWD. */
void zw_put_absolute(struct zw_buf *b, const char *cwd, const char *path);

/*
 * zone.c: sets the outcome.  False, having done nothing, if it takes the
 * caller.
 */
bool zw_publishing_run(struct zw_publishing *z);
/* Sets FILE to where ZONE is published. */
int zw_published_path(char *file, const struct zw_publish_params *params,
    const uint8_t *zone, struct zw_error *e);
/* Reads the clock again, unless it is fixed. */
void zw_publishing_tick(struct zw_publishing *z);

/* release.c: loads the published file, if there is one and it is not loaded. */
int zw_publishing_load_previous(struct zw_publishing *z, struct zw_error *e);
/* Makes the ledger agree with that file, and sets the floor of serials. */
int zw_publishing_reconcile(struct zw_publishing *z, struct zw_error *e);
/* The parameters for signing under KASP now. */
struct zw_sign_params zw_publishing_params(const struct zw_publishing *z,
    const struct zw_kasp *kasp);

/* How a version gets out. */
enum zw_release_mode {
	ZW_RELEASE_GATED,
	ZW_RELEASE_UNRECORDED, /* judged against the published file alone */
	ZW_RELEASE_TRIAL,      /* with a stand-in for keys, so only verified */
};

/*
 * Signs ZONE with the closed RING, has it judged, and replaces the file if it
 * has changed.  Whatever is pending then goes to the servers.
 */
int zw_publishing_release(struct zw_publishing *z,
    const struct zw_keyring *ring, const struct zw_store *zone,
    struct zw_sign_params params, enum zw_release_mode mode,
    struct zw_error *e);

/* renew.c: renews the signatures that are due in what was last published. */
int zw_publishing_renew(struct zw_publishing *z, struct zw_error *e);

/*
 * offline.c: signs ZONE with the key set that is in force of an offline KSK's
 * responses, and releases it.  Sets the outcome's next step.
 */
int zw_publishing_follow(struct zw_publishing *z, const struct zw_store *zone,
    struct zw_error *e);

/* digest.c: of all that decides what signing with RING gives, but the time. */
int zw_publishing_digest(const struct zw_publishing *z,
    const struct zw_keyring *ring, const struct zw_ledger *ledger,
    uint8_t digest[ZW_STATUS_DIGEST_LEN], struct zw_error *e);

/* family.c: sets what PARENT's servers have, if that is known. */
void zw_member_look_up(struct zw_member *parent, const struct zw_ctx *ctx,
    const struct zw_publish_params *params);
/* Chooses between that and the run's own view of the parents. */
int zw_publishing_find_parent(struct zw_publishing *z, struct zw_error *e);
/* Whether the zone is made from its source alone, as the state has it. */
bool zw_publishing_stands_alone(const struct zw_publishing *z);
/*
 * Gives the source its children's DS, and records what the zone is made from.
 */
int zw_publishing_delegate(struct zw_publishing *z, struct zw_error *e);

/* command.c: runs the run's command for the zone, and waits for it. */
int zw_publishing_notify(const struct zw_publishing *z, struct zw_error *e);

/* news.c: appends the steps that P has taken to the news. */
void zw_publishing_tell_steps(struct zw_publishing *z, const struct zw_plan *p);
/* The same for the records in which NEXT differs from the published version. */
int zw_publishing_tell_change(struct zw_publishing *z,
    const struct zw_store *next, struct zw_error *e);
/* Sets the outcome's forecast.  If it is the FIRST version, that is news. */
int zw_publishing_forecast(struct zw_publishing *z, bool first,
    struct zw_error *e);
/* Appends what is wanted of the parent, if anything is, to the news. */
int zw_publishing_tell_errands(struct zw_publishing *z, const struct zw_plan *p,
    struct zw_error *e);

#endif
