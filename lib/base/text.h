/* Words and numbers. */
#ifndef ZW_BASE_TEXT_H
#define ZW_BASE_TEXT_H

#include "base/buf.h"

/* The arguments for "%.*s" that show the start of a text in a message. */
#define ZW_SHOW(text) (int)ZW_MIN((text).len, 80), (text).at

/* Borrows STRING. */
static inline struct zw_text
zw_text(const char *string)
{
	return (struct zw_text){ string, strlen(string) };
}

/* Borrows BYTES. */
static inline struct zw_text
zw_text_of(struct zw_bytes bytes)
{
	return (struct zw_text){ (const char *)bytes.data, bytes.len };
}

/* Whether TEXT is WORD, in any case. */
bool zw_text_is(struct zw_text text, const char *word);
/* Takes PREFIX, in any case, off the front if it is there. */
bool zw_text_skip(struct zw_text *text, const char *prefix);
/*
 * Takes what comes before the next SEPARATOR off REST; false after the last
 * item.  N separators make N + 1 items, empty ones included.
 */
bool zw_text_split(struct zw_text *rest, char separator, struct zw_text *item);
/* Takes the next run of characters other than white space off REST. */
bool zw_text_word(struct zw_text *rest, struct zw_text *word);

/* Decimal digits and nothing else, up to MAX. */
bool zw_number_parse(struct zw_text text, uint32_t max, uint32_t *number);

/* A table of these ends with a NULL name.  A value's first name is printed. */
struct zw_mnemonic {
	uint16_t value;
	const char *name;
};

/* A name from TABLE, which may be NULL, or else a number up to MAX. */
bool zw_mnemonic_parse(const struct zw_mnemonic *table, struct zw_text text,
    uint32_t max, uint32_t *value);
/* NULL when VALUE has no name. */
const char *zw_mnemonic_name(const struct zw_mnemonic *table, uint32_t value);

/*
 * Appends TEXT with octal escapes for the EXTRA characters and all but
 * printable ASCII.
 */
void zw_put_visible(struct zw_buf *b, const char *text, const char *extra);

#endif
