#include "publish/lists.h"

const struct zw_mnemonic zw_list_formats[] = { { ZW_LIST_NSD, "nsd" },
	{ ZW_LIST_KNOT, "knot" }, { ZW_LIST_NAMED, "named" }, { 0, NULL } };

/* The text before a zone's name, file and template, and after all three. */
static const struct syntax {
	const char *name, *file, *template, *end;
} syntaxes[] = {
	[ZW_LIST_NSD] = { "zone:\n\tname: ", "\n\tzonefile: ",
	    "\n\tinclude-pattern: ", "\n" },
	[ZW_LIST_KNOT] = { "zone:\n  - domain: ", "\n    file: ",
	    "\n    template: ", "\n" },
	/* A policy in named's options would have it sign the zone again. */
	[ZW_LIST_NAMED] = { "zone ",
	    " {\n\ttype primary;\n\tdnssec-policy none;\n\tfile ",
	    ";\n\ttemplate ", ";\n};\n" },
};

/* The servers disagree on escapes, so no string may need one. */
static bool
is_plain(const char *text)
{
	for (const char *at = text; *at != '\0'; at++)
		if ((uint8_t)*at < ' ' || strchr("\"\\\177", *at) != NULL)
			return false;
	return text[0] != '\0';
}

bool
zw_list_takes_file(enum zw_list_format format, const char *file)
{
	for (const char *at = file;
	     format == ZW_LIST_NSD && (at = strchr(at, '%')) != NULL; at++)
		if (at[1] != '\0' && strchr("s123xyz", at[1]) != NULL)
			return false;
	return is_plain(file);
}

static bool
takes_template(enum zw_list_format format, const char *name)
{
	return is_plain(name) &&
	    (format != ZW_LIST_NSD || strchr(name, ' ') == NULL);
}

/* Only the escape \DDD means the same to all. */
static void
put_name(struct zw_buf *b, const uint8_t *name)
{
	zw_puts(b, name[0] == 0 ? "\"." : "\"");
	for (; name[0] != 0; name = zw_name_parent(name)) {
		for (unsigned i = 1; i <= name[0]; i++) {
			const uint8_t c = zw_lower(name[i]);

			if (zw_is_digit(c) || (c >= 'a' && c <= 'z') ||
			    c == '-' || c == '_' || c == '/')
				zw_put8(b, c);
			else
				zw_putf(b, "\\%03u", c);
		}
		zw_put8(b, '.');
	}
	zw_put8(b, '"');
}

static void
put_file(struct zw_buf *b, enum zw_list_format format, const char *file)
{
	zw_put8(b, '"');
	for (; *file != '\0'; file++) {
		if (*file == '%' && format == ZW_LIST_KNOT)
			zw_put8(b, '%');
		zw_put8(b, (uint8_t)*file);
	}
	zw_put8(b, '"');
}

void
zw_list_print(struct zw_buf *b, enum zw_list_format format, bool with_templates,
    const struct zw_listed_zone *zones, size_t count,
    struct zw_findings *left_out)
{
	const struct syntax *syntax = &syntaxes[format];

	zw_puts(b, ZW_LIST_MARK ", which replaces this file.\n");
	for (size_t i = 0; i < count; i++) {
		const struct zw_listed_zone *z = &zones[i];
		const char *template = with_templates ? z->policy : NULL;
		const bool takes_file = zw_list_takes_file(format, z->file);

		if (!takes_file ||
		    (template != NULL && !takes_template(format, template))) {
			zw_log(left_out, ZW_LEVEL_ERROR, ZW_RULE_UNLISTED, NULL,
			    "%s is left out of the list for %s, which would "
			    "misread the name \"%s\"",
			    ZW_NAME(z->name),
			    zw_mnemonic_name(zw_list_formats, format),
			    takes_file ? template : z->file);
			continue;
		}
		zw_puts(b, syntax->name);
		put_name(b, z->name);
		zw_puts(b, syntax->file);
		put_file(b, format, z->file);
		if (template != NULL)
			zw_putf(b, "%s\"%s\"", syntax->template, template);
		zw_puts(b, syntax->end);
	}
}
