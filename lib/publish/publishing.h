/* The inside of a run.  For this folder alone. */
#ifndef ZW_PUBLISH_PUBLISHING_H
#define ZW_PUBLISH_PUBLISHING_H

#include "publish/publish.h"
#include "publish/release.h"

/* A zone of the run: all that is kept of it while it is not in work. */
struct zw_member {
	const uint8_t *zone; /* in lower case; NULL if the source names none */
	const char *source;
	const char *rival; /* another source of the same zone, or NULL */
	bool gone;	   /* SOURCE is where the zone used to come from */
	bool unsettled;	   /* it has no name, or no state under its name */

	struct zw_member *parent; /* the nearest zone above it, or NULL */
	struct zw_member *first_child, *next_sibling;
	/* As a parent: the delegations that its servers have. */
	bool was_looked_up;
	struct zw_parents served;
	/* As a child that is done: whether it asks for a DS, or for none. */
	bool asks;
	struct zw_records ds;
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
	bool on_main_thread; /* so it may use every worker, and tokens */
	struct zw_ctx ctx;
	struct zw_budget budget;
	struct zw_zone_outcome outcome;

	struct zw_zone_paths paths;
	struct zw_zone_state state;
	struct zw_release release;
	struct zw_store *source;
	struct zw_sha256 source_sum; /* of its files */
	struct zw_store *zone; /* SOURCE with its children's DS, or NULL */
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
 * zone.c: sets the outcome.  Returns false, having changed nothing, if the zone
 * needs the main thread, as large zones and keys in tokens do.
 */
bool zw_publishing_run(struct zw_publishing *z);

/* signing.c: loads the published file, if there is one and it is not loaded. */
int zw_publishing_load_previous(struct zw_publishing *z, struct zw_error *e);
/* The same, and makes the ledger agree with it. */
int zw_publishing_reconcile(struct zw_publishing *z, struct zw_error *e);
/* The zone's policy, or else the default one. */
const struct zw_kasp *zw_publishing_kasp(const struct zw_publishing *z);
/* The parameters for signing under that policy now. */
struct zw_sign_params zw_publishing_params(const struct zw_publishing *z);
/* Signs ZONE with the closed RING, and releases it.  Sets the outcome. */
int zw_publishing_release(struct zw_publishing *z,
    const struct zw_keyring *ring, const struct zw_store *zone,
    struct zw_sign_params params, struct zw_error *e);
/* The same with the state's keys, and the key set of an offline KSK, if any. */
int zw_publishing_sign(struct zw_publishing *z, const struct zw_store *zone,
    struct zw_error *e);

/* renew.c: renews the signatures that are due in what was last published. */
int zw_publishing_renew(struct zw_publishing *z, struct zw_error *e);

/* digest.c: of all that decides what signing with RING gives, but the time. */
int zw_publishing_digest(const struct zw_publishing *z,
    const struct zw_keyring *ring, uint8_t digest[ZW_STATUS_DIGEST_LEN],
    struct zw_error *e);

/* children.c: sets what PARENT's servers have, if that is known. */
void zw_member_look_up(struct zw_member *parent, const struct zw_ctx *ctx,
    const struct zw_publish_params *params);
/* Tells the state what that, or else the run's capture, shows of the DS. */
int zw_publishing_see_parent(struct zw_publishing *z, struct zw_error *e);
/* Gives the source its children's DS, and notes what the zone is made from. */
int zw_publishing_delegate(struct zw_publishing *z, struct zw_error *e);

/* command.c: runs the run's command for the struct zw_publishing ZONE. */
int zw_publishing_reload(void *zone, struct zw_error *e);

/* report.c: adds a line about the zone to what the operator is told. */
void zw_publishing_say(struct zw_publishing *z, const char *format, ...)
    ZW_PRINTF(2, 3);
/* Reports the steps that P has taken, and what is wanted of the parent. */
int zw_publishing_report_steps(struct zw_publishing *z, const struct zw_plan *p,
    struct zw_error *e);
/* Reports the records in which NEXT differs from the published version. */
int zw_publishing_report_change(struct zw_publishing *z,
    const struct zw_store *next, struct zw_error *e);
/* Sets the outcome's forecast.  For a FIRST version, reports the DS to come. */
int zw_publishing_forecast(struct zw_publishing *z, bool first,
    struct zw_error *e);

#endif
