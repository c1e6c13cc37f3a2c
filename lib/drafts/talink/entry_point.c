/* Where a look-up enters the history. */
#include "drafts/talink/lookup.h"

const uint8_t *
zw_history_provider(const struct zw_history_lookup *l)
{
	return l->provider != NULL ? l->provider : l->live->zone;
}

int
zw_history_entry_point(const struct zw_history_lookup *l,
    const struct zw_rrset **ends, struct zw_arena *arena, struct zw_error *e)
{
	struct zw_node node;
	int found;

	for (size_t i = 0; l->provider == NULL && i < l->nlive; i++) {
		if (l->live[i].advertised.count > 0) {
			*ends = &l->live[i].advertised;
			return 0;
		}
	}
	found = zw_store_find(l->history, zw_history_provider(l), ZW_SEEK_AT,
	    &node, arena, e);
	*ends = found > 0 ? zw_node_find(&node, ZW_TALINK) : NULL;
	return found < 0 ? -1 : 0;
}
