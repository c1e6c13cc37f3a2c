/* Our own small files: lines of words, of which the first says what follows. */
#ifndef ZW_ZONE_LINES_H
#define ZW_ZONE_LINES_H

#include "base/clock.h"
#include "dns/name.h"

/*
 * What is left of a line.  A missing or malformed word makes it bad for good.
 */
struct zw_line {
	struct zw_text rest;
	bool bad;
};

/* Takes the next word. */
struct zw_text zw_line_word(struct zw_line *line);
/* Takes it only if it is KEYWORD. */
bool zw_line_has(struct zw_line *line, const char *keyword);
/* Takes one of NAMES, which may be NULL, or a number up to MAX. */
uint32_t zw_line_number(struct zw_line *line, const struct zw_mnemonic *names,
    uint32_t max);
/* Takes a time from 1970 on. */
int64_t zw_line_time(struct zw_line *line);
/* Takes an absolute name. */
void zw_line_name(struct zw_line *line, uint8_t *name);
/* Takes just LEN octets in hexadecimal. */
void zw_line_hex(struct zw_line *line, uint8_t *octets, size_t len);
/* Whether the line is good, and has no word left. */
bool zw_line_ends(struct zw_line *line);

/* Appends a space, and LEN octets in hexadecimal. */
void zw_put_hex_word(struct zw_buf *b, const uint8_t *octets, size_t len);

/*
 * Appends the text of the regular file PATH.  Returns 1, or 0 if it is missing.
 */
int zw_lines_load(const char *path, size_t limit, struct zw_buf *text,
    struct zw_error *e);
/* Replaces PATH with TEXT, and frees that. */
int zw_lines_save(const char *path, struct zw_buf *text, struct zw_error *e);

#endif
