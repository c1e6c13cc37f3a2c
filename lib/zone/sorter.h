/* A stable sort of any number of items, within the context's budget. */
#ifndef ZW_ZONE_SORTER_H
#define ZW_ZONE_SORTER_H

#include "base/context.h"
#include "zone/item.h"

/* An empty sorter, which sorts on the context's workers. */
struct zw_sorter *zw_sorter_new(const struct zw_ctx *ctx, struct zw_error *e);
/* Adds a copy of ITEM. */
int zw_sorter_add(struct zw_sorter *sorter, struct zw_item item,
    struct zw_error *e);
/*
 * The next item in order, which is valid until the next call.  The first call
 * ends the adding.
 */
int zw_sorter_next(struct zw_sorter *sorter, struct zw_item *item,
    struct zw_error *e);
/* Takes NULL too. */
void zw_sorter_free(struct zw_sorter *sorter);

/* The form in which items are kept, and in which workers can hand them in. */
void zw_put_item(struct zw_buf *b, struct zw_item item);
/* Adds all that were put into ITEMS. */
int zw_sorter_add_all(struct zw_sorter *sorter, const struct zw_buf *items,
    struct zw_error *e);

#endif
