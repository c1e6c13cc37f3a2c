/* The list of zones that a server's configuration includes. */
#ifndef ZW_PUBLISH_LISTS_H
#define ZW_PUBLISH_LISTS_H

#include "zone/findings.h"

/* How each list starts. */
#define ZW_LIST_MARK "# Written by zone-publish"

/* Whose configuration it is. */
enum zw_list_format {
	ZW_LIST_NSD,
	ZW_LIST_KNOT,
	ZW_LIST_NAMED,
};

/* "nsd", "knot" and "named". */
extern const struct zw_mnemonic zw_list_formats[];

/* A published zone. */
struct zw_listed_zone {
	const uint8_t *name;
	const char *file;   /* absolute */
	const char *policy; /* NULL for none, as of a catalog */
};

/*
 * Whether the server would read FILE as it is written.  None is given quotes,
 * backslashes or control characters.  NSD expands %s, %1 to %3 and %x to %z,
 * and has no escape for them: it needs a link to a file with %2F in its name.
 */
bool zw_list_takes_file(enum zw_list_format format, const char *file);

/*
 * Appends the ZONES in their order; each must be there once.  WITH_TEMPLATES,
 * a zone with a policy uses the pattern or template of that name, which for
 * named takes BIND 9.21.  A zone whose file or template cannot be written is
 * left out, with an error under ZW_RULE_UNLISTED in LEFT_OUT.
 */
void zw_list_print(struct zw_buf *b, enum zw_list_format format,
    bool with_templates, const struct zw_listed_zone *zones, size_t count,
    struct zw_findings *left_out);

#endif
