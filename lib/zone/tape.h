/*
 * A sequence of blocks, held in memory as far as the budget goes and in an
 * unlinked file in $TMPDIR beyond it.
 */
#ifndef ZW_ZONE_TAPE_H
#define ZW_ZONE_TAPE_H

#include "base/context.h"

/* What a block should roughly hold. */
#define ZW_BLOCK_SIZE (64 * ZW_KIB)

struct zw_block {
	uint8_t *data; /* NULL when it is in the file */
	uint64_t offset;
	size_t len;
};

/* Set the budget, which may be NULL, and zero the rest. */
struct zw_tape {
	struct zw_budget *budget;
	ZW_VECTOR(struct zw_block) blocks;
	int fd;
	uint64_t spilled; /* The file is open unless this is 0. */
};

/* The part of a budget that tapes leave for sorting and merging. */
size_t zw_budget_reserve(const struct zw_budget *budget);

/* BLOCK must not be empty. */
int zw_tape_append(struct zw_tape *tape, struct zw_bytes block,
    struct zw_error *e);
/* For any thread.  The block may be left in SCRATCH. */
int zw_tape_read(const struct zw_tape *tape, size_t index,
    struct zw_buf *scratch, struct zw_bytes *block, struct zw_error *e);
/* Gives back the space of a block that will not be read again. */
void zw_tape_drop(struct zw_tape *tape, size_t index);
void zw_tape_free(struct zw_tape *tape);

#endif
