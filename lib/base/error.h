/*
 * A library function that can fail takes a struct zw_error last, fills it in
 * and returns -1 or NULL.  Iterators and look-ups return 1 for an item, 0 for
 * none and -1 on failure.
 */
#ifndef ZW_BASE_ERROR_H
#define ZW_BASE_ERROR_H

#include <stdarg.h>

#include "base/rules.h"

/* A place in the input.  No file means no place; line 0, the whole file. */
struct zw_where {
	const char *file;
	uint32_t line;
};

/* The "file:line: " with which a message starts.  All zero if it has none. */
struct zw_prefix {
	uint16_t len, file_len;
	uint32_t line;
};

/* A failure.  The text may hold raw input: whoever shows it escapes it. */
struct zw_error {
	char text[2048];
	enum zw_code code;
	struct zw_prefix place;
};

/*
 * "place: text".  AT may be NULL, and the arguments may point into E.  The code
 * is ZW_E_OTHER.
 */
void zw_error_vset(struct zw_error *e, const struct zw_where *at,
    const char *format, va_list ap) ZW_PRINTF(3, 0);
/* The same with the arguments in line. */
void zw_error_set(struct zw_error *e, const struct zw_where *at,
    const char *format, ...) ZW_PRINTF(3, 4);
/* The same in a variadic function, whose last named parameter is FORMAT. */
#define ZW_FORMAT(e, at, format)                  \
	do {                                      \
		va_list ap;                       \
		va_start(ap, format);             \
		zw_error_vset(e, at, format, ap); \
		va_end(ap);                       \
	} while (0)
/* Puts "text: " before the message in E, and keeps its code. */
void zw_error_within(struct zw_error *e, const char *format, ...)
    ZW_PRINTF(2, 3);
/* "text: what errno means". */
void zw_error_errno(struct zw_error *e, const char *format, ...)
    ZW_PRINTF(2, 3);

/*
 * Returns -1.  It lets a macro set an error in the argument, and still shows
 * static analysers the result.
 */
static inline int
zw_failed(int ignored)
{
	(void)ignored;
	return -1;
}

/* Each sets the error and yields -1. */
#define zw_fail_at(e, at, ...) zw_failed((zw_error_set(e, at, __VA_ARGS__), 0))
#define zw_fail(e, ...) zw_fail_at(e, NULL, __VA_ARGS__)
#define zw_fail_errno(e, ...) zw_failed((zw_error_errno(e, __VA_ARGS__), 0))
#define zw_fail_as(e, cause, ...)            \
	(zw_error_set(e, NULL, __VA_ARGS__), \
	    zw_failed((int)((e)->code = (cause))))
#define zw_fail_within(e, ...) zw_failed((zw_error_within(e, __VA_ARGS__), 0))
#define zw_fail_memory(e) zw_fail_as(e, ZW_E_MEMORY, "out of memory")

/* For a check that says no: gives the reason, and yields 0. */
#define zw_deny(why, ...) (zw_error_set(why, NULL, __VA_ARGS__), 0)

/* calloc() that explains its failure. */
void *zw_alloc(size_t count, size_t size, struct zw_error *e);

#endif
