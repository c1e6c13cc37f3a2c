#include "drafts/sigonly/select.h"

#include "dnssec/cover.h"

static bool
contains(const struct zw_subtrees *subtrees, const uint8_t *name)
{
	for (size_t i = 0; i < subtrees->count; i++)
		if (zw_name_within(name, subtrees->at[i]))
			return true;
	return false;
}

bool
zw_is_selected(const struct zw_selection *s, const struct zw_codes *codes,
    const struct zw_node *node, uint16_t type)
{
	/* Keys below the apex are for a dnskeyref, unless they are history. */
	if (type == ZW_SOA || type == ZW_DS || type == codes->dsso ||
	    type == codes->deleg ||
	    (type == ZW_DNSKEY && zw_node_find(node, ZW_TALINK) == NULL) ||
	    (node->place == ZW_APEX &&
		(zw_is_key_type(type) || type == codes->osig ||
		    type == ZW_ZONEMD)))
		return true;
	return (s->only_types.windows == 0 ||
		   zw_types_has(&s->only_types, type)) &&
	    !zw_types_has(&s->skip_types, type) &&
	    (s->only_names.count == 0 ||
		contains(&s->only_names, node->owner)) &&
	    !contains(&s->skip_names, node->owner);
}

static int
check_subtrees(const struct zw_subtrees *subtrees, const uint8_t *apex,
    struct zw_error *e)
{
	for (size_t i = 0; i < subtrees->count; i++) {
		const uint8_t *name = subtrees->at[i];

		if (!zw_name_within(name, apex) && !zw_name_within(apex, name))
			return zw_fail(e,
			    "the selected name %s is outside the zone %s: give "
			    "it in full",
			    ZW_NAME(name), ZW_NAME(apex));
	}
	return 0;
}

int
zw_selection_check(const struct zw_selection *s, const uint8_t *apex,
    struct zw_error *e)
{
	if (check_subtrees(&s->only_names, apex, e) != 0)
		return -1;
	return check_subtrees(&s->skip_names, apex, e);
}
