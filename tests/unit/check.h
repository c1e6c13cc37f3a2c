/* The frame of a unit test, which prints its results as Bats does. */
#ifndef ZW_TESTS_CHECK_H
#define ZW_TESTS_CHECK_H

#include <stdio.h>

#include "base/buf.h"

static unsigned check_failures;

static inline bool
check_that(bool holds, const char *file, int line, const char *text)
{
	if (!holds && check_failures++ < 20)
		printf("# %s:%d: %s\n", file, line, text);
	return holds;
}

static inline void
check_run(void (*test)(void), const char *name)
{
	unsigned before = check_failures;

	test();
	printf("%sok - %s\n", check_failures > before ? "not " : "", name);
}

/* Yields whether the condition holds. */
#define CHECK(condition) check_that(condition, __FILE__, __LINE__, #condition)
#define RUN(test) check_run(test, #test)

/* A seeded number below LIMIT, by xorshift. */
static inline uint32_t
random_below(uint32_t limit)
{
	static uint64_t state = 0x2545f4914f6cdd1d;

	state ^= state << 13;
	state ^= state >> 7;
	state ^= state << 17;
	return (uint32_t)(state >> 32) % limit;
}

static inline void
put_random(struct zw_buf *b, size_t count)
{
	while (count-- > 0)
		zw_put8(b, (uint8_t)random_below(256));
}

#endif
