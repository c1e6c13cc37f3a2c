/*
 * Keeping many zones signed, as zone-publish(1) describes it: the planner, the
 * signer and the gate in turn, for each zone, over files in two folders.
 */
#ifndef ZW_PUBLISH_PUBLISH_H
#define ZW_PUBLISH_PUBLISH_H

#include <signal.h>

#include "check/verifier.h"
#include "publish/lists.h"
#include "rollover/report.h"
#include "sign/signer.h"

/* What a run has come to for one zone. */
enum zw_result {
	ZW_CHANGED,
	ZW_UNCHANGED,
	ZW_FAILED,
	ZW_RESULTS,
};

/* What a monitor asks about a zone.  A time of 0 is not known. */
struct zw_health {
	enum zw_result result;
	int64_t expires, last_success, next_step;
	bool awaits_parent;
	int64_t awaits_since;
};

/* One zone's part of a run. */
struct zw_zone_outcome {
	const uint8_t *zone; /* NULL if its source does not tell */
	const char *source;
	char file[PATH_MAX]; /* empty if ZONE is NULL */
	struct zw_health health;
	bool replaced; /* the file was, or in a dry run would be */
	bool pending;  /* the servers are not known to have it */
	/* Its warnings are worth showing, though nothing has changed. */
	bool has_news;
	bool has_serial;
	uint32_t serial;
	struct zw_buf report; /* lines for the operator */
	struct zw_buf next;   /* the next step, in words */
	struct zw_buf ds;     /* what the parent should have */
	struct zw_findings findings;
};

/* The commands for one hook.  All zero is an option that is left out. */
struct zw_commands {
	bool are_given; /* So none at all means that there are to be none. */
	const char *const **at; /* each up to a NULL */
	size_t count, cap;
};

/* A file that a server's configuration includes. */
struct zw_server_list {
	enum zw_list_format format;
	const char *path;
};

/* zone-publish(1) says what these mean. */
struct zw_publish_params {
	const char *state, *out;
	const char *const *sources;
	size_t nsources;
	/* With these, the sources are names of zones, and there may be none. */
	bool has_config;
	const struct zw_kasps *config; /* NULL if it cannot be read */
	const struct zw_kasps
	    *policies; /* whose zones may name the sources; or NULL */
	const struct zw_parents *parents; /* or NULL */
	const struct zw_served *served;	  /* or NULL */
	bool forgets_servers;
	const struct zw_version *peers; /* of any zones, sorted by name */
	size_t npeers;
	const char *token; /* or NULL */
	struct zw_commands commands[ZW_HOOKS];
	struct zw_kasp choices; /* only what it states counts */
	enum zw_form form;
	struct zw_buf forgotten;	 /* names, one after another */
	const char *const *include_dirs; /* up to a NULL; or NULL */
	ZW_VECTOR(struct zw_server_list) lists;
	bool list_templates;
	const uint8_t *catalog; /* its name; or NULL */
	bool no_include, dry_run;
	bool full;	/* what earlier runs have checked is checked again */
	bool forecasts; /* outcomes get their next step and DS */

	/* Once this is set, no further zone is begun.  May be NULL. */
	const volatile sig_atomic_t *stop;

	/*
	 * On the calling thread: 1 if ZONE is given a policy, which outlives
	 * the run.
	 */
	int (*policy)(const struct zw_ctx *ctx, const uint8_t *zone,
	    const struct zw_kasp **kasp, struct zw_error *e);

	/*
	 * On the calling thread, once for each zone.
	 */
	int (*done)(void *arg, struct zw_zone_outcome *outcome,
	    struct zw_error *e);
	void *arg;
};

/*
 * run.c: fails only for trouble with the run; a zone's is in its outcome.
 * Returns 1 after it has reported trouble with the lists or the catalog.
 */
int zw_publish(const struct zw_ctx *ctx, const struct zw_publish_params *params,
    struct zw_error *e);

/*
 * command.c: fails unless WORDS, up to a NULL, can be a command for that HOOK.
 */
int zw_command_check(const char *const *words, enum zw_hook hook,
    struct zw_error *e);

/* report.c: sets what H says of the keys of P, and appends the NEXT step. */
void zw_health_forecast(struct zw_health *h, struct zw_buf *next,
    const struct zw_plan *p, const struct zw_plan *future);

#endif
