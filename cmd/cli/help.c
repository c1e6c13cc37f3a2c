/* --help, which must fit a screen.  Completions are made from it. */
#include "cli/process.h"

#define WIDTH 79
#define HELP_COLUMN 26

static void
put_synopsis(struct zw_buf *b, const struct poptOption *option,
    const char *joint)
{
	if (option->shortName != '\0')
		zw_putf(b, "-%c%s", option->shortName, joint);
	zw_putf(b, "--%s", option->longName);
	if (option->argDescrip != NULL)
		zw_putf(b, option->argDescrip[0] == '[' ? "%s" : " %s",
		    option->argDescrip);
}

/* An option with a description has a line to itself. */
static void
put_described(struct zw_buf *b, const struct poptOption *table)
{
	for (const struct poptOption *option = table; option->arg != NULL;
	     option++) {
		size_t start = b->len;

		if (option->descrip == NULL)
			continue;
		zw_puts(b, "  ");
		put_synopsis(b, option, ", ");
		zw_putf(b, "%*s%s\n",
		    ZW_MAX(HELP_COLUMN - (int)(b->len - start), 2), "",
		    option->descrip);
	}
}

/* The others share lines. */
static void
put_others(struct zw_buf *b, const struct poptOption *table)
{
	size_t line = b->len;

	for (const struct poptOption *option = table; option->arg != NULL;
	     option++) {
		size_t start = b->len;

		if (option->descrip != NULL)
			continue;
		zw_puts(b, "  ");
		put_synopsis(b, option, "|");
		if (b->len - line <= WIDTH)
			continue;
		b->len = start;
		line = start + 1;
		zw_puts(b, "\n  ");
		put_synopsis(b, option, "|");
	}
}

void
zw_help_print(struct zw_buf *b, const struct zw_command *command,
    const struct poptOption *options)
{
	zw_putf(b, "usage: %s [OPTION...] %s\n%s\n\n", command->name,
	    command->operands, command->summary);
	put_described(b, options);
	zw_putf(b, "More options, which %s(1) explains:\n", command->name);
	put_others(b, options);
	zw_putf(b, "\n\nExample:\n  %s\n", command->example);
}
