/* The command line of dnssec-signzone. */
#ifndef ZW_COMPAT_OPTIONS_H
#define ZW_COMPAT_OPTIONS_H

#include "cli/cli.h"
#include "compat/raw.h"
#include "compat/signzone.h"

/* BIND has one status for every failure. */
#define ZW_SIGNZONE_FAILED 1

/* What the command line asks for. */
struct zw_signzone_options {
	struct zw_signzone_params params;
	struct zw_sign_params signing;
	const char *input, *output;
	uint8_t origin[ZW_NAME_MAX];
	uint16_t rclass;
	bool raw_input, raw_output, dnssec_only, keyset;
	struct zw_raw_header header;
	bool unverified, statistics, quiet, verbose;
	unsigned jobs; /* 0 for every core */
	char default_output[PATH_MAX];
};

/*
 * Sets O, which borrows from ARGV.  Returns 1 if it has printed the help or the
 * version, and nothing is left to do.
 */
int zw_signzone_parse(struct zw_signzone_options *o, int argc, char **argv,
    int64_t now, struct zw_error *e);

#endif
