/* Which RRsets a signature-only zone signs. */
#ifndef ZW_DRAFTS_SIGONLY_SELECT_H
#define ZW_DRAFTS_SIGONLY_SELECT_H

#include "dns/bitmap.h"
#include "zone/node.h"

/* The top names of some subtrees. */
struct zw_subtrees {
	uint8_t (*at)[ZW_NAME_MAX];
	size_t count, cap;
};

/* All zero selects everything. */
struct zw_selection {
	struct zw_types only_types, skip_types;
	struct zw_subtrees only_names, skip_names;
};

/* An RRset that a chain of trust or a transfer needs is always selected. */
bool zw_is_selected(const struct zw_selection *selection,
    const struct zw_codes *codes, const struct zw_node *node, uint16_t type);
/* Fails for a subtree that has no name in common with the zone. */
int zw_selection_check(const struct zw_selection *selection,
    const uint8_t *apex, struct zw_error *e);

#endif
