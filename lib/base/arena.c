#include "base/arena.h"

#define CHUNK_WORDS (8 * ZW_KIB)

struct zw_arena_chunk {
	struct zw_arena_chunk *next;
	size_t size;
	uint64_t words[];
};

static int
add_chunk(struct zw_arena *arena, size_t words, struct zw_error *e)
{
	struct zw_arena_chunk *chunk = arena->spare;

	if (chunk != NULL && words <= chunk->size) {
		arena->spare = chunk->next;
	} else {
		words = ZW_MAX(words, CHUNK_WORDS);
		chunk = malloc(sizeof(*chunk) + words * sizeof(uint64_t));
		if (chunk == NULL)
			return zw_fail_memory(e);
		chunk->size = words;
	}
	chunk->next = arena->used;
	arena->used = chunk;
	arena->taken = 0;
	return 0;
}

void *
zw_arena_alloc(struct zw_arena *arena, size_t count, size_t size,
    struct zw_error *e)
{
	size_t bytes, words;

	if (__builtin_mul_overflow(count, size, &bytes) ||
	    bytes > SIZE_MAX / 2) {
		zw_fail_memory(e);
		return NULL;
	}
	words = (bytes + sizeof(uint64_t) - 1) / sizeof(uint64_t);
	if ((arena->used == NULL || words > arena->used->size - arena->taken) &&
	    add_chunk(arena, words, e) != 0)
		return NULL;
	arena->taken += words;
	return arena->used->words + arena->taken - words;
}

void *
zw_arena_copy(struct zw_arena *arena, const void *data, size_t size,
    struct zw_error *e)
{
	void *copy = zw_arena_alloc(arena, 1, size, e);

	if (copy != NULL && size > 0)
		memcpy(copy, data, size);
	return copy;
}

void
zw_arena_reset(struct zw_arena *arena)
{
	struct zw_arena_chunk *chunk;

	while ((chunk = arena->used) != NULL) {
		arena->used = chunk->next;
		if (chunk->size > CHUNK_WORDS) {
			free(chunk);
			continue;
		}
		chunk->next = arena->spare;
		arena->spare = chunk;
	}
}

void
zw_arena_free(struct zw_arena *arena)
{
	struct zw_arena_chunk *chunk;

	zw_arena_reset(arena);
	while ((chunk = arena->spare) != NULL) {
		arena->spare = chunk->next;
		free(chunk);
	}
}
