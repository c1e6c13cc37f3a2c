/* Merging sorted runs of items in a block file, which is used up by that. */
#ifndef ZW_ZONE_MERGE_H
#define ZW_ZONE_MERGE_H

#include "zone/blockfile.h"
#include "zone/item.h"

/* The blocks from first up to end. */
struct zw_run {
	size_t first, end;
};

/* Of equal keys, that of the earlier run comes first. */
struct zw_merge *zw_merge_new(struct zw_blockfile *blockfile,
    const struct zw_run *runs, size_t count, struct zw_error *e);
/* The next item, which is valid until the next call. */
int zw_merge_next(struct zw_merge *merge, struct zw_item *item,
    struct zw_error *e);
/* Takes NULL too. */
void zw_merge_free(struct zw_merge *merge);

#endif
