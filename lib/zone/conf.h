/* The syntax of named.conf: statements of words and blocks. */
#ifndef ZW_ZONE_CONF_H
#define ZW_ZONE_CONF_H

#include "base/arena.h"

/* More words than these in one statement are counted, and not kept. */
#define ZW_CONF_WORDS_MAX 16

/* All up to a semicolon.  Its strings have no quotes. */
struct zw_statement {
	struct zw_where at;
	const char *words[ZW_CONF_WORDS_MAX]; /* "" beyond the last */
	size_t count;
	bool has_block;
	struct zw_statement *first; /* in its blocks, or NULL */
	struct zw_statement *next;
};

/*
 * Sets *FIRST to the statements of PATH, with its includes in their places.
 * Those after the option "directory" are looked for there first.
 * With TEXT, PATH is only its name, and nothing may be included.  All lives in
 * ARENA.  No message quotes the file, which may hold secrets.
 */
int zw_conf_read(struct zw_statement **first, const char *path,
    const struct zw_text *text, struct zw_arena *arena, struct zw_error *e);
/* Sets PATH to NAME, under the option DIRECTORY if that is not NULL. */
int zw_conf_path(char *path, const struct zw_statement *directory,
    const char *name, struct zw_error *e);
/* Whether the statement starts with KEYWORD, in any case. */
bool zw_statement_is(const struct zw_statement *s, const char *keyword);
/* The first from S on of which that is true, or NULL. */
const struct zw_statement *zw_statement_find(const struct zw_statement *s,
    const char *keyword);
/* Seconds, a TTL such as 1w2d, or ISO 8601, where a month has 31 days. */
bool zw_conf_duration(const char *word, uint32_t *seconds);
/* Appends TEXT in quotes.  A backslash escapes a quote and nothing else. */
void zw_put_conf_string(struct zw_buf *b, const char *text);

#endif
