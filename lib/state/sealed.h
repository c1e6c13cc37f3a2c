/*
 * Files of the state that end in a line with their SHA-256, so that one which
 * is cut off or altered is not taken at its word.
 */
#ifndef ZW_STATE_SEALED_H
#define ZW_STATE_SEALED_H

#include "zone/lines.h"

/* Appends the last line: WORD, and the checksum of all that B holds. */
void zw_seal(struct zw_buf *b, const char *word);
/* Returns 1, and takes that line off TEXT, if it is there and right. */
int zw_unseal(struct zw_text *text, const char *word, struct zw_error *e);

/* Appends a space, and TEXT as one word. */
void zw_put_word(struct zw_buf *b, const char *text);
/* Takes such a word, as a string of less than SIZE characters. */
void zw_line_text(struct zw_line *line, char *text, size_t size);
/* Takes a number of 16 hexadecimal digits. */
uint64_t zw_line_hash(struct zw_line *line);

/*
 * What is done with a line.  One that it leaves untouched is of a later
 * release.
 */
typedef int zw_line_visit(void *arg, struct zw_line *line, struct zw_error *e);

/*
 * Visits the lines of the file NAME in DIR.  Returns 1, or 0 if it is missing
 * or damaged: then the caller should forget what it was given.
 */
int zw_sealed_read(const char *dir, const char *name, size_t limit,
    zw_line_visit *visit, void *arg, struct zw_error *e);
/* Replaces that file with TEXT and its last line. */
int zw_sealed_write(const char *dir, const char *name,
    const struct zw_buf *text, struct zw_error *e);

#endif
