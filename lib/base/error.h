/*
 * A library function that can fail takes a struct zw_error last, fills it in
 * and returns -1 or NULL.  Iterators and look-ups return 1 for an item, 0 for
 * none and -1 on failure.
 */
#ifndef ZW_BASE_ERROR_H
#define ZW_BASE_ERROR_H

#include <stdarg.h>

#include "base/base.h"

/* A place in the input.  No file means no place; line 0, the whole file. */
struct zw_where {
	const char *file;
	uint32_t line;
};

/* The text may hold raw input: whoever shows it escapes it. */
struct zw_error {
	char text[2048];
};

/* "place: text".  AT may be NULL, and the arguments may point into E. */
void zw_error_vset(struct zw_error *e, const struct zw_where *at,
    const char *format, va_list ap) ZW_PRINTF(3, 0);
void zw_error_set(struct zw_error *e, const struct zw_where *at,
    const char *format, ...) ZW_PRINTF(3, 4);
/* "text: what errno means". */
void zw_error_errno(struct zw_error *e, const char *format, ...)
    ZW_PRINTF(2, 3);

/* Its argument is there to be evaluated; analysers can see the -1. */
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
#define zw_fail_memory(e) zw_fail(e, "out of memory")

/* calloc() that explains its failure. */
void *zw_alloc(size_t count, size_t size, struct zw_error *e);

#endif
