/* For the commands that read or write wire-format messages. */
#ifndef ZW_CLI_WIRE_H
#define ZW_CLI_WIRE_H

#include "cli/cli.h"
#include "dns/message_stream.h"

/* zw_cli_open(), which also exits if the output is a terminal. */
void zw_cli_open_binary(struct zw_cli *cli);
/* Loads the one operand, or else standard input, or exits.  Reads the clock. */
void zw_cli_messages(struct zw_cli *cli, struct zw_stream *in, bool framed);
/* The message in PATH, kept in FILE; empty if PATH is NULL.  Or exits. */
struct zw_bytes zw_cli_request(struct zw_cli *cli, struct zw_stream *file,
    const char *path);

#endif
