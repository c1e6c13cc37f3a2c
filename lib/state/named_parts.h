/* What the files of the named.conf reader share. */
#ifndef ZW_STATE_NAMED_PARTS_H
#define ZW_STATE_NAMED_PARTS_H

#include "state/named.h"

/* The options that matter to us.  Each has one value. */
enum zw_named_option {
	ZW_NAMED_DATABASE,
	ZW_NAMED_DIRECTORY,
	ZW_NAMED_DLZ,
	ZW_NAMED_FILE,
	ZW_NAMED_IN_VIEW,
	ZW_NAMED_KEY_DIRECTORY,
	ZW_NAMED_POLICY,
	ZW_NAMED_TEMPLATE,
	ZW_NAMED_TYPE,
	ZW_NAMED_OPTIONS
};

/* The statements that give them, or NULL. */
struct zw_named_options {
	const struct zw_statement *of[ZW_NAMED_OPTIONS];
};

/*
 * named_syntax.c: fails unless named knows S as a statement outside any block.
 */
int zw_named_check_top(const struct zw_statement *s, struct zw_error *e);
/*
 * Fails unless S is a keyword, a name and a block.  Sets *RCLASS, unless it is
 * NULL, to a class that follows the name.
 */
int zw_named_check_head(const struct zw_statement *s, uint16_t *rclass,
    struct zw_error *e);
/* Sets OPTIONS to those in the block of S. */
int zw_named_gather(struct zw_named_options *options,
    const struct zw_statement *s, struct zw_error *e);

/*
 * named_file.c: sets PATH to where named finds NAME, given the option DIRECTORY
 * or NULL, and the path TOP of the configuration.
 */
int zw_named_locate(char *path, const char *top,
    const struct zw_statement *directory, const char *name, struct zw_error *e);
/*
 * Sets NAME to PATTERN with the first $name, %s and so on filled in for ZONE,
 * which is of TYPE.
 */
int zw_named_expand(char *name, const char *pattern,
    const struct zw_named_zone *zone, const char *type, struct zw_error *e);

#endif
