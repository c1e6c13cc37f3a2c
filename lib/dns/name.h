/*
 * Domain names.  A name is a pointer to its uncompressed wire form, which was
 * checked where it entered the program.  Comparisons ignore case.
 */
#ifndef ZW_DNS_NAME_H
#define ZW_DNS_NAME_H

#include "base/text.h"

#define ZW_NAME_MAX 255
#define ZW_LABEL_MAX 63
#define ZW_LABELS_MAX 127
#define ZW_NAME_TEXT_SIZE 1024
#define ZW_SORT_KEY_MAX 512
#define ZW_ROOT ((const uint8_t *)"")

/* In octets, the root label included. */
static inline size_t
zw_name_len(const uint8_t *name)
{
	size_t len = 0;

	while (name[len] != 0)
		len += name[len] + 1U;
	return len + 1;
}

/* The wire form, borrowed. */
static inline struct zw_bytes
zw_name_bytes(const uint8_t *name)
{
	return (struct zw_bytes){ name, zw_name_len(name) };
}

/* The root is its own parent. */
static inline const uint8_t *
zw_name_parent(const uint8_t *name)
{
	return name[0] != 0 ? name + name[0] + 1 : name;
}

/* Whether its first label is an asterisk (RFC 4592 2.1.1). */
static inline bool
zw_name_is_wildcard(const uint8_t *name)
{
	return name[0] == 1 && name[1] == '*';
}

/* The root has no labels. */
unsigned zw_name_labels(const uint8_t *name);
/* The end of NAME that has at most so many labels. */
const uint8_t *zw_name_suffix(const uint8_t *name, unsigned labels);

/* Each TO has room for ZW_NAME_MAX octets, and may overlap the arguments. */
void zw_name_copy(uint8_t *to, const uint8_t *name);
/* The same, in lower case. */
void zw_name_lower(uint8_t *to, const uint8_t *name);
/* These two are false when the result would be too long. */
bool zw_name_child(uint8_t *to, struct zw_text label, const uint8_t *parent);
/* Replaces the suffix FROM, which NAME must have, with ONTO. */
bool zw_name_rebase(uint8_t *to, const uint8_t *name, const uint8_t *from,
    const uint8_t *onto);

/* Whether two are one name. */
bool zw_name_equal(const uint8_t *a, const uint8_t *b);
/* Whether NAME is ANCESTOR or lies below it. */
bool zw_name_within(const uint8_t *name, const uint8_t *ancestor);
/* Whether it lies below ANCESTOR, and is not ANCESTOR itself. */
bool zw_name_below(const uint8_t *name, const uint8_t *ancestor);
/* How many labels at their ends two names have in common. */
unsigned zw_name_shared(const uint8_t *a, const uint8_t *b);
/* Canonical order (RFC 4034 6.1). */
int zw_name_compare(const uint8_t *a, const uint8_t *b);
/*
 * Writes octets that sort as the name does, and returns their number.  The key
 * of an ancestor is a prefix.
 */
size_t zw_name_key(uint8_t key[ZW_SORT_KEY_MAX], const uint8_t *name);

/* The next uncompressed name.  A bad one is an overrun, and yields the root. */
const uint8_t *zw_take_name(struct zw_cursor *c);

/* RFC 1035 5.1.  Without an ORIGIN, a relative name is an error. */
int zw_name_parse(uint8_t *name, struct zw_text text, const uint8_t *origin,
    struct zw_error *e);
/* A name outside a zone: absolute, with or without the final dot. */
int zw_name_parse_loose(uint8_t *name, struct zw_text text, struct zw_error *e);
/* The absolute, escaped form. */
void zw_put_name(struct zw_buf *b, const uint8_t *name);
/* The same; if PORTABLE, with \DDD for what a stock server takes only so. */
void zw_put_name_as(struct zw_buf *b, const uint8_t *name, bool portable);
/* The escaped form as a string.  Returns TEXT. */
char *zw_name_text(char text[ZW_NAME_TEXT_SIZE], const uint8_t *name);
/* The same in storage that lasts to the end of the block. */
#define ZW_NAME(name) zw_name_text((char[ZW_NAME_TEXT_SIZE]){ 0 }, name)

#endif
