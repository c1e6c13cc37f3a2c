/*
 * Moving zones in from another signer.  That signer's reader describes each
 * zone; the rest holds the description against what is served, and stores it.
 */
#ifndef ZW_IMPORT_IMPORT_H
#define ZW_IMPORT_IMPORT_H

#include <stdio.h>

#include "dnssec/keyring.h"
#include "import/table.h"
#include "state/policy.h"

/* The configuration for zone-publish, as it grows.  All zero is none. */
struct zw_import_config {
	struct zw_buf policies, zones;
	struct zw_table by_text, names; /* both give a policy's name */
	size_t count;			/* of policies */
	uint32_t refresh;		/* the shortest among them */
	const char *directory;		/* for $INCLUDE; or NULL */
};

/* One run.  Set the members up to SAY, and zero the rest. */
struct zw_import {
	const struct zw_ctx *ctx;
	const char *path; /* of the other signer's configuration */
	const char *state, *out, *view;
	const char *const *wanted; /* zones, up to a NULL; none means all */
	bool dry_run;
	/* Gets a line for each zone that has moved. */
	void (*say)(const char *text);

	size_t moved, present, failed, skipped;
	struct zw_import_config config;

	struct zw_ctx silent;	/* reports nothing */
	struct zw_table listed; /* the zones that are wanted, or were offered */
	struct zw_repository *tokens; /* that are prepared */
	struct zw_arena arena;
};

/* A zone on its way in. */
struct zw_move {
	struct zw_import *run;
	uint8_t name[ZW_NAME_MAX];
	/* The reader sets these, and then calls zw_move_load(). */
	const char *source_path;
	const char *served_path; /* NULL if the signer keeps no signed file */
	bool may_be_raw;

	struct zw_store *source, *served; /* They may be one. */
	bool source_is_raw;
	bool is_in_place; /* The served zone was found in the output folder. */

	/* The reader's second step sets these. */
	struct zw_kasp policy;
	bool follows_keys; /* No policy says which keys there should be. */
	struct zw_keyring ring;
};

/* A reader's two steps.  ARG is what it gave zw_import_zone(). */
struct zw_reader {
	int (*load)(void *arg, struct zw_move *m, struct zw_error *e);
	int (*describe)(void *arg, struct zw_move *m, struct zw_error *e);
};

/* Offers each of the signer's zones.  Fails only if none can be read. */
typedef int zw_signer_walk(struct zw_import *run, struct zw_error *e);

zw_signer_walk zw_walk_opendnssec, zw_walk_bind, zw_walk_knot;

/* run.c: moves the zones that WALK offers.  Free RUN even after a failure. */
int zw_import_run(struct zw_import *run, zw_signer_walk *walk,
    struct zw_error *e);
void zw_import_free(struct zw_import *run);
/* Moves the zone NAME if it is wanted, or reports why it cannot. */
void zw_import_zone(struct zw_import *run, const char *name,
    const struct zw_reader *reader, void *arg);
/* Counts a zone that the other signer does not sign. */
void zw_import_skip(struct zw_import *run, const char *name);
/* A string that lasts as long as the run. */
char *zw_import_text(struct zw_import *run, struct zw_error *e,
    const char *format, ...) ZW_PRINTF(3, 4);
/* The same for PATH, made absolute. */
char *zw_import_path(struct zw_import *run, const char *path,
    struct zw_error *e);

/* records.c: loads the source and the served zone.  A failure frees neither. */
int zw_move_load(struct zw_move *m, struct zw_error *e);
/* Fails unless the served zone verifies.  Its signatures may have expired. */
int zw_move_verify(const struct zw_move *m, struct zw_error *e);
/* Fails if signing the source would change the records that are served. */
int zw_move_compare(const struct zw_move *m, struct zw_error *e);
/* 1 if the file PATH holds just the served zone. */
int zw_move_is_served(const struct zw_move *m, const char *path,
    struct zw_error *e);
/* Loads PATH, a signed version of the zone in text. */
struct zw_store *zw_move_load_signed(const struct zw_move *m, const char *path,
    struct zw_error *e);

/*
 * keys.c: takes over KEY, and gives it the states that the served zone shows.
 * One that has left the zone is dropped.  Without a goal it goes by its times.
 */
int zw_move_add_key(struct zw_move *m, struct zw_key *key, struct zw_error *e);
/* Fails if the served zone has a key that would be missing from the next. */
int zw_move_check_keys(const struct zw_move *m, struct zw_error *e);
/* The spec for a key of the zone that exists elsewhere. */
struct zw_key_spec zw_move_key_spec(const struct zw_move *m, uint8_t algorithm,
    bool ksk);

/* settings.c: makes the policy fit the served zone, and names it. */
int zw_move_settle(struct zw_move *m, struct zw_error *e);

/* stage.c: writes the published file, and then the state, whole. */
int zw_move_store(const struct zw_move *m, const char *source,
    struct zw_error *e);
/* What a source in BIND's raw format becomes, in the zone's state. */
#define ZW_IMPORTED_SOURCE "source.zone"
/* Removes PATH with all that is in it, if it is there. */
int zw_remove_tree(const char *path, struct zw_error *e);

/* config.c: adds K unless it is there, and gives it its name there. */
int zw_config_name_policy(struct zw_import *run, struct zw_kasp *k,
    struct zw_error *e);
/* Fails if TEXT cannot stand between quotes there. */
int zw_config_check_text(const char *text, struct zw_error *e);
/* Adds a zone whose policy K has that name. */
int zw_config_add_zone(struct zw_import *run, const uint8_t *zone,
    const char *source, const struct zw_kasp *k, struct zw_error *e);
/* Sets the folder for $INCLUDE, unless zones that moved before have one. */
int zw_config_set_directory(struct zw_import *run, const char *directory,
    struct zw_error *e);
/* Fails if PATH holds anything but a configuration that was written here. */
int zw_config_check_output(const char *path, struct zw_error *e);
/* Adds the zones that the state has. */
int zw_config_add_state(struct zw_import *run, struct zw_error *e);
/* Appends the configuration, unless it has no zone. */
void zw_config_print(struct zw_buf *b, const struct zw_import_config *c);

/* A PKCS#11 token of the other signer.  Set the first four members. */
struct zw_repository {
	const char *name;	/* for its PIN's file */
	const char *attributes; /* of a URI's path, which select it */
	const char *module;
	const char *pin; /* or NULL */

	const char *uri;       /* for the state */
	const char *live_uri;  /* for this run */
	FILE *pin_copy;	       /* of a dry run */
	struct zw_key *anchor; /* keeps the login between zones */
	struct zw_repository *next;
};

/* token.c: appends TEXT as the value of an attribute (RFC 7512 2.3). */
void zw_put_uri_value(struct zw_buf *b, const char *text);
/* Stores the PIN, and sets the URIs.  TOKEN must last as long as the run. */
int zw_repository_prepare(struct zw_import *run, struct zw_repository *token,
    struct zw_error *e);
/* The key in TOKEN whose CKA_ID is ID, in hexadecimal.  None is ever made. */
struct zw_key *zw_repository_adopt(struct zw_import *run,
    struct zw_repository *token, const char *id, struct zw_key_spec spec,
    struct zw_error *e);
/* Ends the logins. */
void zw_repositories_close(struct zw_import *run);

#endif
