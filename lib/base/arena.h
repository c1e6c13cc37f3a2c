/* Memory for things that die together.  All zero is an empty arena. */
#ifndef ZW_BASE_ARENA_H
#define ZW_BASE_ARENA_H

#include "base/error.h"

/* Objects cannot be freed singly, and never move. */
struct zw_arena {
	struct zw_arena_chunk *used, *spare;
	size_t taken; /* of the first used chunk */
};

/* COUNT uninitialised objects, aligned for pointers and 64-bit numbers. */
void *zw_arena_alloc(struct zw_arena *arena, size_t count, size_t size,
    struct zw_error *e);
/* A copy of SIZE octets. */
void *zw_arena_copy(struct zw_arena *arena, const void *data, size_t size,
    struct zw_error *e);
/* Forgets every object, and keeps the memory for the next ones. */
void zw_arena_reset(struct zw_arena *arena);
/* Frees every object and the memory, and leaves an empty arena. */
void zw_arena_free(struct zw_arena *arena);

#endif
