#include "base/text.h"

#define ROW(id, name, traits) [ZW_RULE_##id] = { name, traits },

static const struct {
	const char *name;
	unsigned traits;
} rules[ZW_CODES] = { ZW_RULES(ROW) };

const char *
zw_rule_name(enum zw_code code)
{
	return rules[code].name;
}

bool
zw_rule_is(enum zw_code code, unsigned traits)
{
	return (rules[code].traits & traits) != 0;
}

enum zw_code
zw_rule_find(struct zw_text name, unsigned traits)
{
	for (enum zw_code code = 0; code < ZW_CODES; code++)
		if (zw_rule_is(code, traits) &&
		    zw_text_is(name, rules[code].name))
			return code;
	return ZW_E_OTHER;
}
