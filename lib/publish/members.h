/* The zones of a run, and where they come from.  For this folder alone. */
#ifndef ZW_PUBLISH_MEMBERS_H
#define ZW_PUBLISH_MEMBERS_H

#include "publish/publish.h"
#include "publish/roster.h"

/* The name of a trust history, in a list of those that one zone holds. */
struct zw_held_history {
	uint8_t name[ZW_NAME_MAX];
	const struct zw_held_history *next;
};

/* A zone of the run: all that is kept of it while it is not in work. */
struct zw_member {
	const uint8_t *zone; /* in lower case; NULL if the source names none */
	const char *source;
	const uint8_t *origin;	  /* for a source that has none; or NULL */
	const char *const *roots; /* the folders that it may include from */
	const char *directory;	  /* in which named works; or NULL */
	/* If set, why the source cannot be used, and under which rule. */
	const char *no_source;
	enum zw_code cause;
	bool is_gone;	 /* Without its state, the run would not sign it. */
	bool is_claimed; /* It is dropped at the next sorting. */
	bool is_given_up;

	const struct zw_kasp *policy; /* or NULL */
	const char *bad_policy;	      /* why it cannot be had; or NULL */
	enum zw_code policy_cause;
	bool lacks_policy; /* The configuration gives it none. */
	/* For a zone without keys: */
	const char *old_keys; /* a sign that it has some elsewhere; or NULL */
	const char *const
	    *key_files; /* those to copy in, up to a NULL; or NULL */
	const struct zw_named_zone
	    *named; /* its place in the configuration; or NULL */

	const struct zw_held_history *histories;

	/* The servers' lists lack it, so its reload must wait. */
	bool is_unlisted;
	bool is_deferred; /* One has been put off for that. */
	struct zw_zone_outcome *deferred;

	struct zw_member *parent; /* the nearest zone above it, or NULL */
	struct zw_member *first_child, *next_sibling;
	/* As a parent: the delegations that its servers have. */
	bool lags; /* A server of its own lacks its last version. */
	bool was_looked_up, is_served, has_new_child;
	struct zw_parents served;
	/* As a child that is done: whether it asks for a DS, or for none. */
	bool asks;
	struct zw_records ds;
	/*
	 * Those that the parent was last seen with, and that lead to its keys.
	 */
	struct zw_records seen_ds;
};

/*
 * The zones of a run, each child before its parent.  Set the first three
 * members.
 */
struct zw_members {
	const struct zw_ctx *ctx;
	const struct zw_publish_params *params;
	struct zw_roster *roster;
	ZW_VECTOR(struct zw_member) list;
	char cwd[PATH_MAX];
	struct zw_arena arena;
};

/* gather.c: finds the zones of the run.  Free M even after a failure. */
int zw_members_find(struct zw_members *m, struct zw_error *e);
/* members.c: frees what they hold. */
void zw_members_free(struct zw_members *m);
/* Adds MEMBER, with copies of ZONE, which may be NULL, and of its source. */
int zw_members_add(struct zw_members *m, const uint8_t *zone,
    struct zw_member member, struct zw_error *e);
/* Sorts them, and leaves one for each zone. */
int zw_members_sort(struct zw_members *m, struct zw_error *e);
/* The one for ZONE among the first COUNT, which are sorted; or NULL. */
struct zw_member *zw_members_lookup(const struct zw_members *m, size_t count,
    const uint8_t *zone);
/* A text that lasts as long as M; or NULL. */
const char *zw_members_text(struct zw_members *m, struct zw_error *e,
    const char *format, ...) ZW_PRINTF(3, 4);
/*
 * The list of FOLDER, of OTHER unless that is NULL, and of the run's folders
 * for includes.
 */
const char *const *zw_members_roots(struct zw_members *m, const char *folder,
    const char *other, struct zw_error *e);
/* Whether the state has a folder for ZONE. */
bool zw_members_has_state(const struct zw_members *m, const uint8_t *zone);
/* How the source of MEMBER is read. */
struct zw_input zw_member_input(const struct zw_member *member,
    const struct zw_publish_params *params);
/* Appends PATH as it is seen from anywhere, if it is given in CWD. */
void zw_put_absolute(struct zw_buf *b, const char *cwd, const char *path);

/* sources.c: adds the zones in the run's files and folders. */
int zw_members_from_sources(struct zw_members *m, struct zw_error *e);
/*
 * configured.c: adds the zones of the run's configuration, and the others of
 * the state.
 */
int zw_members_from_config(struct zw_members *m, struct zw_error *e);
/*
 * Adds the zones that the policies' configuration loads from the members'
 * files.
 */
int zw_members_add_namesakes(struct zw_members *m, struct zw_error *e);
/*
 * Gives each member its policy, and drops the new ones that are to have none.
 */
int zw_members_choose_policies(struct zw_members *m, struct zw_error *e);
/*
 * orphans.c: adds those of the state that have come from there, and do no more.
 */
int zw_members_add_orphans(struct zw_members *m, struct zw_error *e);
/*
 * history.c: gives each trust history of the state to the nearest zone at or
 * above its name.
 */
int zw_members_place_histories(struct zw_members *m, struct zw_error *e);
/*
 * traces.c: looks for the keys that each zone without any may have elsewhere.
 */
int zw_members_trace_keys(struct zw_members *m, struct zw_error *e);

#endif
