/* What nearly every file needs. */
#ifndef ZW_BASE_BASE_H
#define ZW_BASE_BASE_H

#include <inttypes.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#define ZW_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define ZW_MIN(a, b) ((a) < (b) ? (a) : (b))
#define ZW_MAX(a, b) ((a) > (b) ? (a) : (b))
/* -1, 0 or 1, for comparison functions. */
#define ZW_ORDER(a, b) (((a) > (b)) - ((a) < (b)))
#define ZW_PRINTF(text, first) __attribute__((format(printf, text, first)))

#define ZW_KIB ((size_t)1024)
#define ZW_MIB (1024 * ZW_KIB)

/* Borrowed octets. */
struct zw_bytes {
	const uint8_t *data;
	size_t len;
};

/* Borrowed characters, without a terminator. */
struct zw_text {
	const char *at;
	size_t len;
};

/* Orders octet strings; a prefix comes before what extends it. */
static inline int
zw_bytes_compare(struct zw_bytes a, struct zw_bytes b)
{
	size_t shared = ZW_MIN(a.len, b.len);
	int order = shared > 0 ? memcmp(a.data, b.data, shared) : 0;

	return order != 0 ? order : ZW_ORDER(a.len, b.len);
}

/* Whether both have the same length and octets. */
static inline bool
zw_bytes_equal(struct zw_bytes a, struct zw_bytes b)
{
	return a.len == b.len && zw_bytes_compare(a, b) == 0;
}

/* zw_lower() and zw_is_digit() know only ASCII, whatever the locale. */
static inline uint8_t
zw_lower(uint8_t c)
{
	return (uint8_t)(c - 'A') < 26 ? c | 0x20 : c;
}

/* Whether C is one of 0 to 9. */
static inline bool
zw_is_digit(int c)
{
	return c >= '0' && c <= '9';
}

#endif
