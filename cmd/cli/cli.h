/* What every command shares.  Only this folder prints or exits. */
#ifndef ZW_CLI_CLI_H
#define ZW_CLI_CLI_H

#include <popt.h>
#include <stdnoreturn.h>

#include "base/lock.h"
#include "base/output.h"
#include "keys/key.h"
#include "zone/store.h"

enum {
	ZW_EXIT_DONE = 0,
	ZW_EXIT_NO = 1,
	ZW_EXIT_TROUBLE = 2,
	ZW_EXIT_THIRD = 3, /* its meaning is the command's own */
};

/* What a command does, and so which of the common options it has. */
enum zw_cli_trait {
	ZW_CLI_READS = 1 << 0,	  /* --origin, --no-include */
	ZW_CLI_WRITES = 1 << 1,	  /* --output */
	ZW_CLI_RECORDS = 1 << 2,  /* --generic, --generic-all; and $ERROR */
	ZW_CLI_SORTS = 1 << 3,	  /* --jobs, --memory */
	ZW_CLI_SECRETS = 1 << 4,  /* no core dump */
	ZW_CLI_IN_PLACE = 1 << 5, /* it may rewrite a hand-written input */
	ZW_CLI_LISTS = 1 << 6,	  /* its warnings are shown, however many */
	ZW_CLI_FILTER =
	    ZW_CLI_READS | ZW_CLI_WRITES | ZW_CLI_RECORDS | ZW_CLI_SORTS,
};

/* What a command is called, what it does, and which options it takes. */
struct zw_command {
	const char *name;
	const char *operands; /* for the usage line */
	const char *summary, *example;
	unsigned traits;
	const struct poptOption *options;
	unsigned rules; /* --allow takes those with one of these traits */
	/*
	 * Reports a failure in place of the usual message, and returns the exit
	 * status.  May be NULL.
	 */
	int (*on_trouble)(const struct zw_error *trouble);
};

/* Rows for tables of options.  The variables are int, char * and char **. */
#define ZW_FLAG(name, letter, variable, help)                        \
	{                                                            \
		name, letter, POPT_ARG_NONE, variable, 0, help, NULL \
	}
#define ZW_VALUE(name, letter, variable, value, help)                   \
	{                                                               \
		name, letter, POPT_ARG_STRING, variable, 0, help, value \
	}
/* A value that may not be repeated, since a file would silently go unused. */
#define ZW_PATH(name, letter, variable, value, help)                    \
	{                                                               \
		name, letter, POPT_ARG_STRING, variable, 1, help, value \
	}
#define ZW_VALUES(name, letter, variable, value, help)                \
	{                                                             \
		name, letter, POPT_ARG_ARGV, variable, 0, help, value \
	}
#define ZW_TABLE(table)                                                    \
	{                                                                  \
		NULL, 0, POPT_ARG_INCLUDE_TABLE, (void *)(table), 0, NULL, \
		    NULL                                                   \
	}

/* The locks that a command may hold, in the order in which it takes them. */
enum {
	ZW_LOCK_OUTPUT,
	ZW_LOCK_STATE,
	ZW_CLI_LOCKS
};

/* A running command, with the values of the common options. */
struct zw_cli {
	struct zw_ctx ctx;
	const struct zw_command *command;
	const char **operands;
	size_t count;
	struct zw_input input; /* the operands, or else standard input */
	struct zw_style style;
	bool quiet, verbose;
	const char *output_path;
	struct zw_output out;		    /* after zw_cli_open() */
	struct zw_lock locks[ZW_CLI_LOCKS]; /* held until the command ends */
	struct zw_error error;
};

/* Parses the options, and exits for --help, --version or misuse. */
struct zw_cli *zw_cli_start(const struct zw_command *command, int argc,
    const char **argv);
/* Makes the operands from FIRST on the input. */
void zw_cli_set_input(struct zw_cli *cli, size_t first);
/*
 * Waits for its turn if the output is to replace the input PATH, which may be
 * NULL; or exits.  zw_cli_open() does so for the operands.
 */
void zw_cli_update(struct zw_cli *cli, const char *path);
/* Opens the output, or exits. */
void zw_cli_open(struct zw_cli *cli);
/*
 * The style for a zone that goes to the open output.  A file is for servers to
 * load, so there it is generic where they need that.
 */
struct zw_style zw_cli_zone_style(const struct zw_cli *cli);
/* Writes TEXT and frees it, or exits. */
void zw_cli_print(struct zw_cli *cli, struct zw_buf *text);

/*
 * Puts the output in place, unless STATUS is -1: then it reports the error.
 * Returns the exit status.
 */
int zw_cli_finish(struct zw_cli *cli, int status);
/* Leaves an output file as it was, spoils a pipe, and returns STATUS. */
int zw_cli_withhold(struct zw_cli *cli, int status);

/* Reports the error and exits, if STATUS is negative.  Returns STATUS. */
int zw_cli_check(struct zw_cli *cli, int status);
/* Reports the message, and exits with ZW_EXIT_TROUBLE. */
noreturn void zw_cli_misuse(const char *format, ...) ZW_PRINTF(1, 2);

/* values.c: each exits if TEXT is bad, and returns OTHERWISE if it is NULL. */
int64_t zw_cli_time(const struct zw_cli *cli, const char *option,
    const char *text, int64_t otherwise);
/* In seconds. */
int64_t zw_cli_duration(const char *option, const char *text,
    int64_t otherwise);
/* A duration of at most ZW_TTL_MAX. */
int64_t zw_cli_ttl(const char *option, const char *text, int64_t otherwise);
/* A decimal number from MIN to MAX. */
int64_t zw_cli_number(const char *option, const char *text, uint32_t min,
    uint32_t max, int64_t otherwise);
/* One of NAMES, or a number up to 255. */
int64_t zw_cli_mnemonic(const char *option, const char *text,
    const struct zw_mnemonic *names, int64_t otherwise);
/* In octets; the text may end in K, M, G or T. */
size_t zw_cli_size(const char *option, const char *text, size_t otherwise);
/* Names are absolute, with or without the final dot.  Returns NAME. */
uint8_t *zw_cli_name(uint8_t *name, const char *option, const char *text);
/* Adds the types in each of LISTS, which may be NULL. */
void zw_cli_types(struct zw_cli *cli, struct zw_types *types,
    const char *option, char **lists);
/* The set of the DS digest types in NAMES, or of SHA-256 if that is NULL. */
uint32_t zw_cli_digests(const struct zw_cli *cli, char **names);
/* Exits if both options are given. */
void zw_cli_exclusive(const char *a, bool has_a, const char *b, bool has_b);
/*
 * Appends the records or anchors of each of PATHS, which may be NULL, or exits.
 */
void zw_cli_load(struct zw_cli *cli, struct zw_records *list, char **paths);

/* PATH; or if that is a key's without its suffix, the key's public file. */
const char *zw_cli_file(const char *path);
/* Has IN read that file for each of PATHS. */
void zw_cli_set_paths(struct zw_input *in, const char *const *paths,
    size_t count);
/* The files PATHS, of which there is at least one, as one input. */
struct zw_input zw_cli_files(const struct zw_cli *cli, char **paths);
/* zw_store_load() and zw_key_read(), which exit on failure. */
struct zw_store *zw_cli_store(struct zw_cli *cli, const struct zw_input *in,
    unsigned flags);
/* The caller frees the key. */
struct zw_key *zw_cli_key(struct zw_cli *cli, const char *path);
/* Sets TEXT to the finding, with its place and what to do. */
void zw_cli_advise(struct zw_error *text, const struct zw_finding *finding);
/* The same with the name of its rule. */
void zw_cli_describe(struct zw_error *text, const struct zw_finding *finding);
/* Takes the progress line off the terminal, before other output goes there. */
void zw_cli_clear_progress(void);

#endif
