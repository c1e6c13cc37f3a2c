/*
 * A sequence of blocks, held in memory as far as the budget goes and in an
 * unlinked file in $TMPDIR beyond it.
 */
#ifndef ZW_ZONE_BLOCKFILE_H
#define ZW_ZONE_BLOCKFILE_H

#include "base/context.h"

/* What a block should roughly hold. */
#define ZW_BLOCK_SIZE (64 * ZW_KIB)

/* Where one block is. */
struct zw_block {
	uint8_t *data; /* NULL when it is in the file */
	uint64_t offset;
	size_t len;
};

/* Set the budget, which may be NULL, and zero the rest. */
struct zw_blockfile {
	struct zw_budget *budget;
	ZW_VECTOR(struct zw_block) blocks;
	int fd;
	uint64_t spilled; /* The file is open unless this is 0. */
};

/* The part of a budget that block files leave for sorting and merging. */
size_t zw_budget_reserve(const struct zw_budget *budget);

/* BLOCK must not be empty. */
int zw_blockfile_append(struct zw_blockfile *blockfile, struct zw_bytes block,
    struct zw_error *e);
/* For any thread.  The block may be left in SCRATCH. */
int zw_blockfile_read(const struct zw_blockfile *blockfile, size_t index,
    struct zw_buf *scratch, struct zw_bytes *block, struct zw_error *e);
/* Gives back the space of a block that will not be read again. */
void zw_blockfile_drop(struct zw_blockfile *blockfile, size_t index);
/* Frees the blocks, and leaves it empty. */
void zw_blockfile_free(struct zw_blockfile *blockfile);

#endif
