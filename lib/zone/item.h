/* What the sorter sorts. */
#ifndef ZW_ZONE_ITEM_H
#define ZW_ZONE_ITEM_H

#include "base/cursor.h"

/* Keys have at most 65535 octets, and sort as zw_bytes_compare() has it. */
struct zw_item {
	struct zw_bytes key, value;
};

/* Takes what zw_put_item() has written.  The item points into the input. */
static inline struct zw_item
zw_take_item(struct zw_cursor *c)
{
	size_t key_len = zw_take16(c), value_len = zw_take32(c);
	struct zw_item item;

	item.key = zw_take_bytes(c, key_len);
	item.value = zw_take_bytes(c, value_len);
	return item;
}

#endif
