/* The form of the statements that lead to zones.  No message quotes a value. */
#include "dns/type.h"
#include "state/named_parts.h"

static const char *const option_names[ZW_NAMED_OPTIONS] = {
	[ZW_NAMED_DATABASE] = "database",
	[ZW_NAMED_DIRECTORY] = "directory",
	[ZW_NAMED_DLZ] = "dlz",
	[ZW_NAMED_FILE] = "file",
	[ZW_NAMED_IN_VIEW] = "in-view",
	[ZW_NAMED_KEY_DIRECTORY] = "key-directory",
	[ZW_NAMED_POLICY] = "dnssec-policy",
	[ZW_NAMED_TEMPLATE] = "template",
	[ZW_NAMED_TYPE] = "type",
};

/* Without its semicolon, a statement swallows the next one. */
static int
check_end(const struct zw_statement *s, struct zw_error *e)
{
	static const char *const keywords[] = { "directory", "dnssec-policy",
		"include", "key-directory", "template", "view", "zone" };
	const size_t first =
	    zw_statement_is(s, "zone") || zw_statement_is(s, "view") ? 2 : 1;

	for (size_t i = first; i + 1 < ZW_MIN(s->count, ZW_CONF_WORDS_MAX); i++)
		for (size_t k = 0; k < ZW_COUNT(keywords); k++)
			if (zw_text_is(zw_text(s->words[i]), keywords[k]))
				return zw_fail_at(e, &s->at,
				    "this statement lacks its \";\" before "
				    "\"%s\"",
				    keywords[k]);
	return 0;
}

int
zw_named_check_top(const struct zw_statement *s, struct zw_error *e)
{
	static const char *const keywords[] = { "zone", "acl", "controls",
		"dlz", "dnssec-policy", "dyndb", "http", "key", "key-store",
		"logging", "managed-keys", "masters", "options",
		"parental-agents", "plugin", "primaries", "remote-servers",
		"server", "statistics-channels", "template", "tls",
		"trust-anchors", "trusted-keys", "view" };

	for (size_t i = 0; i < ZW_COUNT(keywords); i++)
		if (zw_statement_is(s, keywords[i]))
			return check_end(s, e);
	return zw_fail_at(e, &s->at,
	    "named knows no such statement outside a block");
}

int
zw_named_check_head(const struct zw_statement *s, uint16_t *rclass,
    struct zw_error *e)
{
	if (s->has_block &&
	    (s->count == 2 ||
		(s->count == 3 && rclass != NULL &&
		    zw_class_parse(zw_text(s->words[2]), rclass))))
		return 0;
	return zw_fail_at(e, &s->at, "write %s \"name\"%s { ... };",
	    s->words[0], rclass != NULL ? " [class]" : "");
}

int
zw_named_gather(struct zw_named_options *options,
    const struct zw_statement *block, struct zw_error *e)
{
	*options = (struct zw_named_options){ 0 };
	for (const struct zw_statement *s = block->first; s != NULL;
	     s = s->next) {
		size_t i = 0;

		if (check_end(s, e) != 0)
			return -1;
		while (i < ZW_NAMED_OPTIONS &&
		    !zw_statement_is(s, option_names[i]))
			i++;
		/* A view defines DLZ databases, which a zone only names. */
		if (i == ZW_NAMED_OPTIONS ||
		    (i == ZW_NAMED_DLZ && s->has_block))
			continue;
		if (s->count != 2 || s->has_block)
			return zw_fail_at(e, &s->at,
			    "%s takes one value, and then a \";\"",
			    option_names[i]);
		if (options->of[i] != NULL)
			return zw_fail_at(e, &s->at, "%s is given twice",
			    option_names[i]);
		options->of[i] = s;
	}
	return 0;
}
