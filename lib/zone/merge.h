/* Merging sorted runs of items on a tape, which is used up by that. */
#ifndef ZW_ZONE_MERGE_H
#define ZW_ZONE_MERGE_H

#include "zone/sorter.h"
#include "zone/tape.h"

/* The blocks from first up to end. */
struct zw_run {
	size_t first, end;
};

/* Of equal keys, that of the earlier run comes first. */
struct zw_merge *zw_merge_new(struct zw_tape *tape, const struct zw_run *runs,
    size_t count, struct zw_error *e);
int zw_merge_next(struct zw_merge *merge, struct zw_item *item,
    struct zw_error *e);
void zw_merge_free(struct zw_merge *merge);

#endif
