/* The process around a command.  For this folder alone. */
#ifndef ZW_CLI_PROCESS_H
#define ZW_CLI_PROCESS_H

#include "cli/cli.h"

#define ZW_OPTIONS_MAX 64

/* process.c: the one command of this process. */
extern struct zw_cli zw_cli;
/* Its own options and the common ones, up to a row that has no name. */
extern struct poptOption zw_cli_options[ZW_OPTIONS_MAX + 1];

/* machine.c: what this process may use. */
unsigned zw_usable_cores(void);
/* In octets, beside what JOBS workers need for themselves. */
size_t zw_usable_memory(unsigned jobs);

/* process.c: guards descriptors and secrets, and cleans up on a signal. */
void zw_process_start(const struct zw_command *command, struct zw_output *out,
    const struct zw_lock locks[ZW_CLI_LOCKS]);
/* Ends the records in OUT, if any, with a line that no reader accepts. */
void zw_process_spoil(void);

/* messages.c: the callbacks of the context. */
void zw_messages_start(const char *command, bool quiet, bool verbose);
/* Prints the finding, if its level is wanted. */
void zw_messages_report(void *listener, const struct zw_finding *finding);
/* Shows it on a terminal, once the work has taken a second. */
void zw_messages_progress(const char *stage, uint64_t done, uint64_t total);
/* Asks on the terminal, without echo. */
bool zw_messages_prompt(const char *question, char *answer, size_t size);
/* Clears the progress line, and counts the warnings that were not shown. */
void zw_messages_end(void);

/* help.c */
void zw_help_print(struct zw_buf *b, const struct zw_command *command,
    const struct poptOption *options);

/* overwrite.c: whether INPUT, which may be "-" or NULL, is the file PATH. */
bool zw_cli_reads(const char *input, const char *path);
/* Fails if the output is to be one of a key's files. */
int zw_cli_protect_keys(struct zw_cli *cli);
/*
 * Fails if the open output is to replace a hand-written input, and sees to it
 * that it replaces no other zone.
 */
int zw_cli_protect_zones(struct zw_cli *cli);

#endif
